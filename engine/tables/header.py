"""Finding a table's header among titles, and what each of its columns holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.layouts import Layout, heading_key
from haulboard.engine.tables.sheet import MOST_COLUMNS, Hints, Sheet, cell_text
from haulboard.engine.text.words import quoted, suggestion

_ROWS_SEARCHED = 60
_WITH_UNIT = re.compile(
    r"(.+?)(?:[(\[](.*)[)\]]|[ _,](?:in )?(kg|lbs?|t|tonnes|h|hrs?|hours|mins?|minutes|utc))",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str = ""
    rank: int = 0


@dataclass
class Header:
    sheet: Sheet
    layout: Layout
    # The last row of the header, from 1.
    row: int
    headings: list[str]
    columns: dict[str, Column] = field(default_factory=dict)
    doubled: list[str] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        groups = self.layout.required
        return [group[0] for group in groups if not any(name in self.columns for name in group)]

    @property
    def unread(self) -> list[str]:
        read = {column.index for column in self.columns.values()}
        return [text for index, text in enumerate(self.headings) if text and index not in read]

    @property
    def fit(self) -> tuple[int, int]:
        return len(self.columns), -len(self.missing)

    @property
    def convincing(self) -> bool:
        """A lone column of names is a table only where there is nothing else."""
        return not self.missing and len(self.columns) >= (2 if self.unread else 1)


def _identify(heading: str, layout: Layout, hints: Hints) -> tuple[str, str, int] | None:
    """The column, its unit and its rank."""
    split = _WITH_UNIT.fullmatch(heading[:200])
    unit = (split[2] or split[3] or "").strip().lower() if split else ""
    for pair in hints.columns:
        for theirs, ours in (pair, pair[::-1]):
            if heading_key(theirs) == heading_key(heading) and (found := layout.column(ours)):
                return found[0], unit, -1 if (theirs, ours) == pair else 0
    if found := layout.column(heading):
        return found[0], "", found[1]
    if split and (found := layout.column(split[1])):
        return found[0], unit, found[1]
    return None


def _header(sheet: Sheet, layout: Layout, row: int, headings: list[str], hints: Hints) -> Header:
    header = Header(sheet, layout, row, headings)
    for index, heading in enumerate(headings):
        if heading and (found := _identify(heading, layout, hints)):
            name, unit, rank = found
            rival = header.columns.get(name)
            if rival is None or rank < rival.rank:
                header.columns[name] = Column(index, heading, unit, rank)
            elif rank == rival.rank:
                header.doubled.append(name)
    return header


def _stacked(upper: list[str], lower: list[str]) -> list[str] | None:
    """Two rows as one header, where "Departed" stands over "Date" and "Time"."""
    if not {"date", "time"} <= {text.lower() for text in lower}:
        return None
    headings, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        headings.append(f"{group} {below}" if below.lower() in ("date", "time") else below or above)
    return headings


def _candidates(sheet: Sheet, layouts: Sequence[Layout], hints: Hints) -> Iterator[Header]:
    above: list[str] = []
    for number, row in enumerate(islice(sheet.rows(), _ROWS_SEARCHED), 1):
        texts = [cell_text(cell) for cell in row[:MOST_COLUMNS]]
        for headings in (texts, _stacked(above, texts)):
            if headings and any(headings):
                yield from (_header(sheet, each, number, headings, hints) for each in layouts)
        above = texts


def _best_in(sheet: Sheet, layouts: Sequence[Layout], hints: Hints) -> Header | Refusal | None:
    best = None
    try:
        for header in _candidates(sheet, layouts, hints):
            # Counts of arrivals look like hours, but they repeat, and come after the header.
            if header.layout.hourly and best and (header.doubled or len(best.columns) > 3):
                continue
            if best is None or _merit(header) > _merit(best):
                best = header
    except Refusal as refusal:
        # With the wrong separator, or below a header, the fault is not this search's to report.
        return best if best and best.convincing else refusal
    return best


def _merit(header: Header) -> tuple[int, int, int]:
    # Where nothing is recognised, the widest row is the one to show.
    return *header.fit, 0 if header.columns else len(header.unread)


def _unrecognised(header: Header, layouts: Sequence[Layout]) -> Refusal:
    shown = ", ".join(quoted(text) for text in [each for each in header.headings if each][:6])
    if len(header.columns) >= 2 or (header.columns and len(layouts) == 1 and header.missing):
        name = header.missing[0]
        hint = suggestion(name, (text[:40] for text in header.unread if text.isprintable()))
        return Refusal(
            f"row {header.row}: this table of {header.layout.name} has no column "
            f"{' or '.join(header.missing)}.{hint}\n"
            f'Its headings are {shown}. Name the right one with --map "HEADING={name}".'
        )
    kinds = " or ".join(layout.name for layout in layouts)
    wanted = list(layouts[0].headings)[:2] + [group[0] for group in layouts[0].required]
    wanted += ["unloads_per_hour", "hour_1", "hour_2"] if layouts[0].hourly else []
    return Refusal(
        f"no header of {kinds} was found. Row {header.row} has {shown}.\n"
        f"A table of {layouts[0].name} has {', '.join(dict.fromkeys(wanted))}. "
        f'Match yours to them with --map "HEADING={wanted[0]}".'
    )


def _check_map(header: Header, hints: Hints) -> None:
    keys = {heading_key(text) for text in header.headings}
    for pair in hints.columns:
        if not any(
            heading_key(a) in keys and header.layout.column(b) for a, b in (pair, pair[::-1])
        ):
            if heading_key(pair[0]) not in keys:
                raise Refusal(f"--map: the file has no heading {quoted(pair[0])}.")
            hint = suggestion(pair[1], header.layout.headings)
            raise Refusal(f"--map: {header.layout.name} have no column {quoted(pair[1])}.{hint}")


def find_header(sheets: Sequence[Sheet], layouts: Sequence[Layout], hints: Hints) -> Header:
    """The row, of any sheet, that looks most like the header of one of these layouts."""
    found = [_best_in(sheet, layouts, hints) for sheet in sheets]
    headers = [each for each in found if isinstance(each, Header)]
    faults = [each for each in found if isinstance(each, Refusal)]
    tables = [each for each in headers if each.convincing and len(each.columns) > 1]
    # A worksheet that could not be read may be the very one that was meant.
    if faults and (not tables or sheets[0].name):
        raise faults[0]
    if not headers:
        raise Refusal("the file is empty.")
    if len(tables) > 1 and tables[0].sheet.name:
        names = ", ".join(quoted(each.sheet.name) for each in tables[:6])
        raise Refusal(f"more than one sheet holds a table: {names}. Choose one with --sheet.")
    best = max(headers, key=_merit)
    if best.sheet.name and tables:
        best = tables[0]
    if len(best.columns) > 1:
        _check_map(best, hints)
    if not best.convincing and (best.missing or not best.columns or len(layouts) > 1):
        raise _unrecognised(best, layouts)
    if len(layouts) > 1 and [heading_key(text) for text in best.headings if text] == ["name"]:
        raise Refusal("these names could be landings or trucks. Say which with --as.")
    if best.doubled:
        raise Refusal(f"row {best.row}: two columns hold {best.doubled[0]}. Rename one of them.")
    return best
