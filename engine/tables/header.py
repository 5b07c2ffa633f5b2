"""Finding a table's header among titles and notes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import dropwhile, islice, zip_longest

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.columns import (
    Column,
    headed,
    identify,
    in_quotes,
    map_flag,
    mapping,
    misfit,
)
from haulboard.engine.tables.layouts import Layout, heading_key
from haulboard.engine.tables.sheet import MOST_COLUMNS, Hints, Sheet, cell_text
from haulboard.engine.text.words import quoted, suggestion

_ROWS_SEARCHED = 60


class NoTable(Refusal):
    """Nothing looks like a header at all."""


@dataclass
class Header:
    """A row of a sheet, taken as the header of one layout."""

    sheet: Sheet
    layout: Layout
    # The last row of the header, from 1.
    row: int
    headings: list[str]
    columns: dict[str, Column] = field(default_factory=dict)
    # Columns that have as good a claim as one in `columns`.
    doubled: list[Column] = field(default_factory=list)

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
        # Any kind of table may have a column headed "Unit".
        return len(self.columns.keys() - {"weight_unit"}), -len(self.missing)

    @property
    def convincing(self) -> bool:
        """A lone column of names is a table only where there is nothing else."""
        return not self.missing and len(self.columns) >= (2 if self.unread else 1)


def _header(sheet: Sheet, layout: Layout, row: int, headings: list[str], hints: Hints) -> Header:
    mapped = filter(None, (mapping(pair, headings, layout) for pair in hints.columns))
    targets = {index: target for places, target in mapped for index in places}
    claims: dict[str, list[Column]] = {}
    for index, heading in enumerate(headings):
        if heading and (
            column := identify(index, heading, layout, targets.get(index), hints.units)
        ):
            claims.setdefault(column.name, []).append(column)

    def claim(column: Column) -> tuple[bool, bool, int]:
        # Of "Round trip (km)" and "Round trip (min)", only one can be meant.
        return column.index not in targets, misfit(column, layout) is not None, column.rank

    # "Unit" heads a weight's unit, unless nothing else says which truck it is.
    units = [each for each in claims.get("weight_unit", ()) if heading_key(each.heading) == "unit"]
    if units and not claims.keys() & {"truck", "plate"} and units[0].index not in targets:
        claims["truck"] = [replace(units[0], name="truck")]
        claims["weight_unit"].remove(units[0])
        claims = {name: rivals for name, rivals in claims.items() if rivals}

    header = Header(sheet, layout, row, headings)
    for name, rivals in claims.items():
        best = header.columns[name] = min(rivals, key=claim) if len(rivals) > 1 else rivals[0]
        header.doubled += [each for each in rivals if each != best and claim(each) == claim(best)]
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
    rows = dropwhile(lambda numbered: not numbered[1], enumerate(sheet.rows(), 1))
    for number, row in islice(rows, _ROWS_SEARCHED):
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


def listed_headings(headings: Sequence[str]) -> str:
    return ", ".join(in_quotes(text) for text in headings if text)


def lacking(header: Header, names: Sequence[str]) -> Refusal:
    """For a header that has none of these columns."""
    hint = suggestion(names[0], (text[:200] for text in header.unread if text.isprintable()))
    flags = " ".join(map_flag("HEADING", name) for name in names)
    return Refusal(
        f"row {header.row}: this table of {header.layout.name} has no column "
        f"{' or '.join(names)}.{hint}\n"
        f"Its headings are {listed_headings(header.headings)}. Match them with {flags}."
    )


def _unrecognised(header: Header, layouts: Sequence[Layout]) -> Refusal:
    if len(header.columns) >= 2 or (header.columns and len(layouts) == 1 and header.missing):
        return lacking(header, header.missing)
    first = layouts[0]
    wanted = [next(iter(first.headings)), *(group[0] for group in first.required)]
    wanted += ["day", "unloads_per_hour", "hour_1", "hour_2"] if first.hourly else []
    *others, last = (layout.name for layout in layouts)
    kinds = f"{', '.join(others)} or {last}" if others else last
    return NoTable(
        f"no header of {kinds} was found. Row {header.row} has "
        f"{listed_headings(header.headings)}.\n"
        f"A table of {first.name} has {', '.join(dict.fromkeys(wanted))}. "
        f"Match each of yours with a flag such as {map_flag('HEADING', wanted[0])}."
    )


def _check_map(header: Header, hints: Hints) -> None:
    layout, headings = header.layout, header.headings
    for theirs, ours in hints.columns:
        if mapping((theirs, ours), headings, layout):
            continue
        if not headed(theirs, headings):
            raise Refusal(
                f"--map: the file has no heading {in_quotes(theirs)}.\n"
                f"Its headings are {listed_headings(headings)}."
            )
        hint = suggestion(ours, layout.headings) or f" They have {', '.join(layout.headings)}."
        raise Refusal(f"--map: {layout.name} have no column {quoted(ours)}.{hint}")


def _refuse_doubled(header: Header) -> None:
    for other in header.doubled:
        first = header.columns[other.name]
        advice = f"Choose one, as with {map_flag(first.heading, first.name)}."
        if first.heading == other.heading:
            advice = "Rename one of them."
        raise Refusal(
            f"row {header.row}: two columns hold {first.name}: "
            f"{listed_headings([first.heading, other.heading])}. {advice}"
        )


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
        names = listed_headings([each.sheet.name or "" for each in tables])
        raise Refusal(f"more than one sheet holds a table: {names}. Choose one with --sheet.")
    best = max(headers, key=_merit)
    if best.sheet.name and tables:
        best = tables[0]
    if len(best.columns) > 1 and not hints.is_shared:
        _check_map(best, hints)
    if not best.convincing and (best.missing or not best.columns or len(layouts) > 1):
        raise _unrecognised(best, layouts)
    if len(layouts) > 1 and [heading_key(text) for text in best.headings if text] == ["name"]:
        raise Refusal("these names could be landings or trucks. Say which with --as.")
    _refuse_doubled(best)
    return best
