"""A table's rows of data, without its titles, units and totals."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.code_pages import find_encoding
from haulboard.engine.tables.columns import is_unit_or_zone, misfit, with_unit
from haulboard.engine.tables.delimited import text_sheets
from haulboard.engine.tables.header import Header, find_header, listed_headings
from haulboard.engine.tables.layouts import Layout, heading_key
from haulboard.engine.tables.sheet import (
    DAMAGE,
    Ambiguous,
    Cell,
    CutRow,
    DoubtfulRow,
    ErrorCell,
    Hints,
    RowFault,
    Sheet,
    cell_text,
    rows_named,
)
from haulboard.engine.tables.units import bare_unit, is_unit
from haulboard.engine.tables.writing import SPREADSHEET_ERROR, unguarded
from haulboard.engine.text.words import name_key, printable, quoted
from haulboard.engine.yard_file.keys import read_name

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
_ZONE_IN_TITLE = re.compile(
    r"(?i:\btime ?zone[ :=]*|\btimes (?:are |shown )*in )"
    r"((?i:utc|gmt)[-+:\d]*|\w+/[\w/-]+|[A-Z]{1,4}T\b)"
)
_ZERO_BYTES = "it is damaged by zero bytes, as after a power cut, so a row may be lost here."
_CLOCK = re.compile(r"\d:\d\d")
_FIRST_MOMENTS = (("departed", "departed_time"), ("arrived", "arrived_time"))
_NAME_COLUMNS = ("truck", "landing", "name", "yard", "day")


def _raise(fault: RowFault) -> None:
    raise fault


class Table:
    """Whatever was skipped or assumed while reading ends up in `remarks`."""

    def __init__(
        self,
        header: Header,
        hints: Hints,
        known_names: Collection[str] = (),
        progress: Progress | None = None,
    ) -> None:
        self._known_names = known_names
        # The same sheet at each separator that it might use.
        self.readings = [header.sheet]
        self.header, self.hints, self.columns = header, hints, header.columns
        self.layout, self.sheet = header.layout, header.sheet
        self.rows_read = 0
        self._progress = progress
        self._remarks: dict[str, list[int]] = {}
        self._names: dict[Cell, str] = {}
        self._first_row = header.row + 1
        self._take_units()
        misfits = [
            str(self.fault(header.row, column.name, cause))
            for column in self.columns.values()
            if (cause := misfit(column, self.layout))
        ]
        if misfits:
            raise Ambiguous("\n".join(misfits))

    @cached_property
    def zone_in_title(self) -> str:
        """As in a line above the header that says "All times in UTC"."""
        above = islice(self.sheet.rows(), self.header.row - 1)
        lines = (" ".join(map(cell_text, row))[:500] for row in above)
        return next((said[1] for line in lines if (said := _ZONE_IN_TITLE.search(line))), "")

    def under(self, header: Header) -> "Table":
        """Another header's table in the same file. It shares this one's title and remarks."""
        table = Table(header, self.hints, self._known_names, self._progress)
        table.zone_in_title = table.zone_in_title or self.zone_in_title
        self._remarks |= table._remarks
        table._remarks = self._remarks
        return table

    def remark(self, text: str, row: int | None = None) -> None:
        self._remarks.setdefault(text, []).extend([] if row is None else [row])

    @property
    def remarks(self) -> list[str]:
        return [
            f"{rows_named(rows)}: {text}" if rows else text for text, rows in self._remarks.items()
        ]

    def fault(self, row: int, column: str, cause: object) -> Refusal:
        """A RowFault, unless the cause is a doubt about the whole file."""
        heading = self.columns[column].heading if column in self.columns else column
        fault = RowFault(row, str(cause), printable(heading[:200]))
        return Ambiguous(str(fault)) if isinstance(cause, Ambiguous) else fault

    @contextmanager
    def noting(self, faults: list[RowFault], row: int, column: str = "") -> Iterator[None]:
        """Add a refusal to `faults` and go on, unless it is a doubt about the whole file."""
        try:
            yield
        except RowFault as fault:
            # Its traceback would keep the whole row alive.
            fault.__context__ = None
            faults.append(fault.with_traceback(None))
        except Refusal as refusal:
            placed = self.fault(row, column, refusal) if column else refusal
            if isinstance(placed, Ambiguous):
                raise placed from None
            faults.append(placed if isinstance(placed, RowFault) else RowFault(row, str(placed)))

    def cell(self, row: Row, column: str) -> Cell:
        cell = row[self.columns[column].index] if column in self.columns else ""
        return cell.strip() if isinstance(cell, str) else cell

    def text(self, cell: Cell) -> str:
        """A short text, without the apostrophe that keeps it from being a formula in a CSV file."""
        text, is_error = cell_text(cell), isinstance(cell, ErrorCell)
        if self.sheet.separator:
            # A text file can't tell an error from a name that is spelt like one.
            is_error = bool(SPREADSHEET_ERROR.fullmatch(text)) and text not in self._known_names
            text = unguarded(text)
        if is_error:
            raise Refusal(f"holds the spreadsheet error {text}.")
        return read_name(text)

    def name(self, cell: Cell) -> str:
        """As `text`, for a cell that many rows repeat."""
        if cell not in self._names:
            self._names[cell] = self.text(cell)
        return self._names[cell]

    def cells_in(self, columns: Iterable[str]) -> Iterator[Cell]:
        """Every cell of these columns, to look for one that settles how the others are meant."""
        indexes = [self.columns[name].index for name in columns if name in self.columns]
        for row in islice(self.sheet.rows(), self._first_row - 1, None):
            yield from (row[index] for index in indexes if index < len(row))

    def rows(
        self,
        on_fault: Callable[[RowFault], None] = _raise,
        skip: Callable[[int, Row], bool] | None = None,
    ) -> Iterator[tuple[int, Row]]:
        """Each row of data with its number, as wide as the header.

        One that can't be split into its cells is raised, or else handed to `on_fault`.
        Rows for which `skip` is true cost next to nothing, for a file that is read again.
        """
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
            fault = None
            if isinstance(row, CutRow):
                on_fault(RowFault(number, _ZERO_BYTES))
                if len(row) < width:
                    continue
            elif isinstance(row, DoubtfulRow) and row.mended:
                self.remark(row.cause, number)
            elif isinstance(row, DoubtfulRow):
                fault = RowFault(number, row.cause)
            if len(row) < width:
                row = [*row, *[""] * (width - len(row))]
            if skip and skip(number, row):
                continue
            # Most rows begin like an earlier row of data, and need no second look.
            is_usual = names and all(row[at] in plain and row[at] in known_names for at in names)
            if not (is_usual or fault):
                if self._is_furniture(number, row):
                    continue
                if self._may_be_footer(row, names):
                    footer.append((number, row))
                    continue
                plain.update(row[at] for at in names if not _TOTAL.fullmatch(str(row[at])[:99]))
            if not fault and len(row) > last and any(map(cell_text, row[last:])):
                question = f"Is there a {quoted(self.sheet.separator)} inside a name or a number?"
                fault = RowFault(number, f"it has more cells than the header. {question}")
            if not fault and self.sheet.may_be_damaged:
                fault = self._damage_in(number, row)
            self.rows_read += 1 + len(footer)
            if footer:
                yield from footer
                footer.clear()
            if fault is None:
                yield number, row
            else:
                on_fault(fault)
        for number, _ in footer:
            self.remark("skipped as a footer below the table.", number)

    def refuse_if_empty(self) -> None:
        """Once it has been read."""
        if not self.rows_read:
            raise Refusal(f"it has a header of {self.layout.name}, but no rows below it.")

    def _damage_in(self, number: int, row: Row) -> RowFault | None:
        """A stray byte in a column that is not read does no harm."""
        for column in self.columns.values():
            if DAMAGE in (text := str(row[column.index])):
                cause = f"{quoted(text)} is damaged: it holds a byte that is no letter. Retype it."
                return RowFault(number, cause, printable(column.heading[:200]))
        return None

    def _take_units(self) -> None:
        below = islice(enumerate(self.sheet.rows(), 1), self.header.row, self.header.row + 3)
        number, row = next(((n, row) for n, row in below if any(map(cell_text, row))), (0, ()))
        texts = [cell_text(cell)[:99] for cell in row]
        units = [bool(_UNIT.fullmatch(text)) or is_unit_or_zone(text) for text in texts if text]
        if len(self.columns) < 2 or not units or sum(units) * 2 <= len(units):
            return
        with_digits = (text.strip("()[]") for text in texts if re.search(r"\d", text))
        if not all(is_unit(text) or text[:3].lower() in ("utc", "gmt") for text in with_digits):
            return
        self._first_row = number + 1
        self.remark("read as a row of units.", number)
        for column in list(self.columns.values()):
            unit = "".join(texts[column.index : column.index + 1]).strip("()[]").lower()
            if bare_unit(unit) and not column.is_settled:
                # A zone in the heading still holds above a pattern such as hh:mm.
                kept = column.unit if self.layout.holds_times(column.name) else ""
                changed = with_unit(column, f"{kept} {unit}".strip(), self.layout)
                del self.columns[column.name]
                self.columns.setdefault(changed.name, changed)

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
        if moment := next((pair for pair in _FIRST_MOMENTS if self.columns.keys() & pair), None):
            is_total = not any(_CLOCK.search(str(self.cell(row, name))) for name in moment)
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


def _chosen(sheets: list[Sheet], hints: Hints) -> list[Sheet]:
    if (name := hints.sheet) is None:
        return sheets
    if chosen := [sheet for sheet in sheets if name_key(sheet.name or "") == name_key(name)]:
        return chosen
    if hints.is_shared:
        return sheets
    there = listed_headings([sheet.name or "" for sheet in sheets])
    raise Refusal(f"there is no sheet {quoted(name)}. It has {there}.")


def sheets_in(
    data: bytes, hints: Hints, known_names: Collection[str] = ()
) -> tuple[list[Sheet], str | None]:
    """A file's sheets, whatever its name, and a remark if its code page was guessed."""
    if data.startswith(b"PK\x03\x04"):
        from haulboard.engine.tables.workbook import workbook_sheets

        return _chosen(workbook_sheets(data), hints), None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal("this is an old .xls workbook, or one with a password. Save it as xlsx.")
    encoding, guess = find_encoding(data, hints.encoding, known_names)
    return text_sheets(data, encoding), guess


def table_at(
    header: Header,
    sheets: Sequence[Sheet],
    guess: str | None,
    hints: Hints,
    known_names: Collection[str] = (),
    progress: Progress | None = None,
) -> Table:
    table = Table(header, hints, known_names, progress)
    table.readings = [sheet for sheet in sheets if sheet.name == table.sheet.name]
    if guess:
        table.remark(guess)
    if unread := table.header.unread:
        table.remark(f"Columns not read: {listed_headings(unread)}.")
    return table


def open_table(
    data: bytes,
    layouts: Sequence[Layout],
    hints: Hints,
    known_names: Collection[str] = (),
    progress: Progress | None = None,
) -> Table:
    """The table in a file's bytes. Known names help to tell a code page."""
    sheets, guess = sheets_in(data, hints, known_names)
    header = find_header(sheets, layouts, hints)
    return table_at(header, sheets, guess, hints, known_names, progress)
