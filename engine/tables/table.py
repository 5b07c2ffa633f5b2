"""A table's rows of data, without its titles, units and totals."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.code_pages import find_encoding
from haulboard.engine.tables.delimited import text_sheets
from haulboard.engine.tables.header import Header, find_header
from haulboard.engine.tables.layouts import Layout, heading_key
from haulboard.engine.tables.sheet import Cell, Hints, Sheet, cell_text
from haulboard.engine.text.words import name_key, printable, quoted, suggestion
from haulboard.engine.yard.keys import read_name

Row = Sequence[Cell]
# Told how many rows are done, and of about how many.
Progress = Callable[[int, int], None]

_TOTAL = re.compile(
    r"(?:grand |sub-? ?)?(?:totals?|totaux|sum|summe|summa|gesamt|average|mean|合计|总计|итого)"
    r"(?P<more>\b.*?)?[ :]*|(?P<after>.+ total)",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–—#$€£%x]|[dmyhsjt]+(?:[-/.: ]+[dmyhsjt]+)+|\w+ ?/ ?\w+|per \w+|units?"
    r"|id|no\.?|t|kg|lbs?|tonnes?|tons?|h|hrs?|hours?|mins?|minutes?|loads?|trucks?|name|text|count"
    r"|date|time|date ?time|local(?: time)?|utc|cad|usd|eur",
    re.IGNORECASE,
)
_GUARDED = re.compile(r"'+[=+\-@]")
_CLOCK = re.compile(r"\d:\d\d")
_NAME_COLUMNS = ("truck", "landing", "name", "yard", "day")


class Table:
    """Whatever was skipped or assumed while reading ends up in `remarks`."""

    def __init__(self, header: Header, hints: Hints, progress: Progress | None = None) -> None:
        self.header, self.hints, self.columns = header, hints, header.columns
        self.layout, self.sheet = header.layout, header.sheet
        self.rows_read = 0
        self._progress = progress
        self._remarks: dict[str, list[int]] = {}
        self._names: dict[Cell, str] = {}
        self._first_row = header.row + 1
        self._take_units()

    def remark(self, text: str, row: int | None = None) -> None:
        self._remarks.setdefault(text, []).extend([] if row is None else [row])

    @property
    def remarks(self) -> list[str]:
        return [
            f"{rows_named(rows)}: {text}" if rows else text for text, rows in self._remarks.items()
        ]

    def fault(self, row: int, column: str, cause: object) -> Refusal:
        heading = printable(self.columns[column].heading)[:40] if column in self.columns else column
        return Refusal(f"row {row}, column {heading}: {cause}")

    def cell(self, row: Row, column: str) -> Cell:
        cell = row[self.columns[column].index] if column in self.columns else ""
        return cell.strip() if isinstance(cell, str) else cell

    def name(self, cell: Cell) -> str:
        """A name, without the apostrophe that keeps it from being a formula in a CSV file."""
        if cell not in self._names:
            text = cell_text(cell)
            if re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", text):
                raise Refusal(f"holds the spreadsheet error {text}.")
            guarded = self.sheet.separator and _GUARDED.match(text)
            self._names[cell] = read_name(text[1:] if guarded else text)
        return self._names[cell]

    def cells_in(self, columns: Iterable[str]) -> Iterator[Cell]:
        """Every cell of these columns, to look for one that settles how the others are meant."""
        indexes = [self.columns[name].index for name in columns if name in self.columns]
        for row in islice(self.sheet.rows(), self._first_row - 1, None):
            yield from (row[index] for index in indexes if index < len(row))

    def rows(self) -> Iterator[tuple[int, Row]]:
        """Each row of data with its number, as wide as the header."""
        width, height = len(self.header.headings), self.sheet.height()
        # In a comma-separated file, a cell past the last heading is half of a decimal number.
        headed = max(index for index, text in enumerate(self.header.headings) if text) + 1
        last = headed if self.sheet.separator == "," else width
        known_names = self._names
        names = [self.columns[name].index for name in _NAME_COLUMNS if name in self.columns]
        plain: set[Cell] = set()
        footer: list[tuple[int, Row]] = []
        rows = islice(enumerate(self.sheet.rows(), 1), self._first_row - 1, None)
        for number, row in rows:
            if self._progress and not number % 5000:
                self._progress(number, height)
            if len(row) < width:
                row = [*row, *[""] * (width - len(row))]
            # Most rows begin like an earlier row of data, and need no second look.
            if not (names and all(row[at] in plain and row[at] in known_names for at in names)):
                if self._is_furniture(number, row):
                    continue
                if self._may_be_footer(row, names):
                    footer.append((number, row))
                    continue
                plain.update(row[at] for at in names if not _TOTAL.fullmatch(str(row[at])[:99]))
            if len(row) > last and any(map(cell_text, row[last:])):
                raise Refusal(
                    f"row {number} has more cells than the header. Is there a "
                    f"{quoted(self.sheet.separator)} inside a name or a number?"
                )
            self.rows_read += 1 + len(footer)
            if footer:
                yield from footer
                footer.clear()
            yield number, row
        for number, _ in footer:
            self.remark("skipped as a footer below the table.", number)

    def _take_units(self) -> None:
        below = islice(enumerate(self.sheet.rows(), 1), self.header.row, self.header.row + 3)
        number, row = next(((n, row) for n, row in below if any(map(cell_text, row))), (0, ()))
        texts = [cell_text(cell)[:99] for cell in row]
        units = [bool(_UNIT.fullmatch(text)) for text in texts if text]
        if len(self.columns) < 2 or not units or sum(units) * 2 <= len(units):
            return
        if any(character.isdigit() for text in texts for character in text):
            return
        self._first_row = number + 1
        self.remark("read as a row of units.", number)
        for name, column in self.columns.items():
            if column.index < len(texts) and texts[column.index]:
                self.columns[name] = replace(column, unit=texts[column.index].strip("()[]").lower())

    def _is_furniture(self, number: int, row: Row) -> bool:
        texts = [text for text in map(cell_text, row) if text]
        if all(re.fullmatch(r"[-=_]{3,}|```", text) for text in texts):
            return True
        if all(
            heading_key(cell_text(row[column.index])) == heading_key(column.heading)
            for column in self.columns.values()
        ):
            self.remark("skipped as the header again.", number)
            return True
        total = next(filter(None, (_TOTAL.fullmatch(text[:99]) for text in texts[:2])), None)
        if total is None:
            return False
        # "Total 4" may be a real name. A row of totals has gaps, and no time of day.
        if "departed" in self.columns or "departed_time" in self.columns:
            times = (self.cell(row, name) for name in ("departed", "departed_time"))
            is_total = not any(_CLOCK.search(str(cell)) for cell in times)
        else:
            is_total = not (total["more"] or total["after"]) or not all(
                cell_text(row[self.columns[name].index])
                for name in _NAME_COLUMNS
                if name in self.columns
            )
        if is_total:
            self.remark("skipped as a row of totals.", number)
        return is_total

    def _may_be_footer(self, row: Row, names: list[int]) -> bool:
        """A sentence on its own, or sums under no name."""
        texts = [text for text in map(cell_text, row) if text]
        if len(texts) == 1 and len(self.columns) > 1 and len(texts[0].split()) > 2:
            return True
        unnamed = bool(names) and not any(cell_text(row[at]) for at in names)
        return unnamed and all(re.fullmatch(r"[\d., ]+", text) for text in texts)


def rows_named(rows: Sequence[int]) -> str:
    rows = list(dict.fromkeys(rows))
    more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
    return f"Row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:3]))}{more}"


def _chosen(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    if chosen := [sheet for sheet in sheets if name_key(sheet.name or "") == name_key(name)]:
        return chosen
    hint = suggestion(name, (printable(sheet.name or "") for sheet in sheets))
    raise Refusal(f"there is no sheet {quoted(name)}.{hint}")


def open_table(
    data: bytes,
    layouts: Sequence[Layout],
    hints: Hints,
    known_names: Collection[str] = (),
    progress: Progress | None = None,
) -> Table:
    """The table in a file's bytes, whatever its name. Known names help to tell a code page."""
    guess = None
    if data.startswith(b"PK\x03\x04"):
        from haulboard.engine.tables.workbook import workbook_sheets

        sheets = _chosen(workbook_sheets(data), hints.sheet)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal("this is an old .xls workbook, or one with a password. Save it as xlsx.")
    else:
        encoding, guess = find_encoding(data, hints.encoding, known_names)
        sheets = text_sheets(data, encoding)
    table = Table(find_header(sheets, layouts, hints), hints, progress)
    if guess:
        table.remark(guess)
    if unread := table.header.unread:
        table.remark(f"Columns not read: {', '.join(map(quoted, unread[:8]))}.")
    return table
