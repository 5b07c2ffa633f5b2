"""Hauliers' statements: each trip, at the cost that was in force on its day."""

from dataclasses import asdict, dataclass
from datetime import date

from haulboard.desk.board.as_json import Json
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.records.exporting import (
    Export,
    driver_of_trip,
    origin_name,
    unused_columns,
    yes_or_no,
)
from haulboard.desk.records.report_text import dates_text
from haulboard.desk.records.reporting import day_records, period_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.pay import StatementLine, sums_of, worth_of
from haulboard.engine.tables.writing import Page, Value
from haulboard.engine.text.columns import aligned
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.words import count_of, name_key, natural_order

_HEADINGS = (
    *("date", "haulier", "truck", "landing", "product", "ticket"),
    *("tonnes", "weighed", "empty", "cost"),
    *("mill", "from", "driver", "drive_home", "assumed"),
)
_NO_HAULIER = "No haulier"


@dataclass(frozen=True)
class Statement:
    """The trips of a period by haulier. Trucks that name none are under None."""

    snapshot: Snapshot
    first: date
    last: date
    by_haulier: dict[str | None, list[StatementLine]]

    @property
    def lines(self) -> list[StatementLine]:
        return [line for lines in self.by_haulier.values() for line in lines]


def _haulier(truck: str, *yards: Yard) -> str | None:
    groups = (yard.group_of.get(truck) for yard in yards)
    return next((group.haulier for group in groups if group and group.haulier), None)


def make_statement(
    desk: Desk, first: date | None, last: date | None, haulier: str | None = None
) -> Statement:
    """A truck is the haulier's that it was on the day. If it had none yet, it is today's."""
    snapshot = desk.snapshot()
    yard = snapshot.yard
    first, last = period_of(desk, yard, first, last)
    spelling = {name_key(group.haulier): group.haulier for group in yard.trucks if group.haulier}
    by_haulier: dict[str | None, list[StatementLine]] = {}
    for record in day_records(desk, yard, first, last):
        for trip in record.trips:
            name = _haulier(trip.truck, record.yard, yard)
            name = name and spelling.setdefault(name_key(name), name)
            line = StatementLine(
                record.day.date, name, trip, worth_of(record.yard, trip, record.day.date)
            )
            by_haulier.setdefault(name, []).append(line)
    names = sorted(by_haulier, key=lambda name: (name is None, natural_order(name or "")))
    if haulier is not None:
        if not spelling:
            raise Refusal("No truck has a haulier. Name one with haulier under [[trucks]].")
        names = [NameFinder("haulier", spelling.values()).find(haulier)]
    return Statement(snapshot, first, last, {name: by_haulier.get(name, []) for name in names})


def _row(yard: Yard, line: StatementLine) -> tuple[Value, ...]:
    trip = line.trip
    return (
        *(line.date, line.haulier, trip.truck, trip.landing, trip.product, trip.ticket),
        *(line.worth.tonnes, yes_or_no(trip.tonnes is not None), yes_or_no(trip.empty)),
        *(line.worth.cost, trip.mill, origin_name(yard, trip), driver_of_trip(yard, trip)),
        *(line.worth.cost_home, yes_or_no(trip.arrival_assumed)),
    )


def _unused(yard: Yard, whole: Page) -> set[str]:
    """Where a trip starts bears on its cost only in a region, or at a truck's own rates."""
    unused = unused_columns(yard, whole) - {"product", "ticket"}
    if not (yard.is_region or any(group.has_running_costs for group in yard.trucks)):
        unused.add("from")
    return unused


def _decimals(lines: list[StatementLine]) -> int:
    """Enough for each weight to be shown in full, or the lines would not add up."""
    if all(round(line.worth.tonnes, 2) == line.worth.tonnes for line in lines):
        return 2
    return 3


def _total(lines: list[StatementLine]) -> str:
    sums = sums_of(lines)
    tonnes = f", {sums.tonnes:,.{_decimals(lines)}f} tonnes" if sums.tonnes else ""
    counts = f"{count_of(sums.trips, 'trip')}, {count_of(sums.loads, 'load')}"
    if assumed := sum(line.trip.arrival_assumed for line in lines):
        counts += f" ({assumed:,} assumed)"
    return f"{counts}{tonnes}, cost {sums.cost:,.2f}"


def _tonnes(line: StatementLine, decimals: int) -> str:
    if line.trip.empty:
        return "empty "
    if line.trip.tonnes is not None:
        return f"{line.worth.tonnes:.{decimals}f} "
    return f"{line.worth.tonnes:.{decimals}f}*" if line.worth.tonnes else "- "


def _cost(line: StatementLine) -> str:
    return "?" if line.worth.cost is None else f"{line.worth.cost:,.2f}"


def _remarks(line: StatementLine) -> str | None:
    remarks = {"+home": line.worth.cost_home, "assumed": line.trip.arrival_assumed}
    return " ".join(word for word, holds in remarks.items() if holds) or None


def _table(yard: Yard, lines: list[StatementLine]) -> list[str]:
    if not lines:
        return ["No trips."]
    decimals = _decimals(lines)
    whole = Page("", _HEADINGS, [_row(yard, line) for line in lines])
    page = whole.only(("date", "truck", "from", "landing", "mill", "product", "ticket"))
    page = page.without(unused_columns(yard, page) | _unused(yard, whole))
    table = [[*page.headings, "tonnes ", "cost", ""]]
    for line, row in zip(lines, page.rows, strict=True):
        cells = *row, _tonnes(line, decimals), _cost(line), _remarks(line)
        table.append([str(cell or "") for cell in cells])
    text = [*aligned(table, "<" * len(page.headings) + ">><"), ""]
    if any(_tonnes(line, decimals).endswith("*") for line in lines):
        text.append("* Not weighed: this is the truck's payload.")
    if any(line.worth.cost is None for line in lines):
        unknown = "landing, mill or truck" if yard.is_region else "landing"
        text.append(f"? The yard has no such {unknown}, so there is no cost.")
    if any(line.worth.cost_home for line in lines):
        text.append("+home: The cost includes the drive home after it.")
    if any(line.trip.arrival_assumed for line in lines):
        text.append("assumed: Nobody saw it arrive, and no ticket has settled it.")
    return [*text, f"Total: {_total(lines)}"]


def _text(statement: Statement) -> str:
    yard, dates = statement.snapshot.yard, dates_text(statement.first, statement.last)
    parts = []
    for haulier, lines in (statement.by_haulier or {None: []}).items():
        whose = f"for {haulier}" if haulier else "of trips"
        if haulier is None and len(statement.by_haulier) > 1:
            whose = "for trucks with no haulier"
        parts.append(
            "\n".join([f"{yard.name}: statement {whose}", dates, "", *_table(yard, lines), ""])
        )
    if len(parts) > 1:
        parts.append(f"All together: {_total(statement.lines)}\n")
    return "\n".join(parts)


def statement_export(statement: Statement) -> Export:
    """A CSV file has the trips alone. A workbook has a sheet for each haulier, with its total."""
    yard, pages = statement.snapshot.yard, []
    for haulier, lines in statement.by_haulier.items():
        sums = sums_of(lines)
        total: dict[str, Value] = {"date": "Total", "tonnes": sums.tonnes, "cost": sums.cost}
        rows = [*(_row(yard, line) for line in lines), list(map(total.get, _HEADINGS))]
        pages.append(Page(haulier or _NO_HAULIER, _HEADINGS, rows))
    whole = Page("Statement", _HEADINGS, [_row(yard, line) for line in statement.lines])
    return Export(whole, pages, lambda: _text(statement), statement.snapshot, _unused(yard, whole))


def statement_json(statement: Statement) -> Json:
    """All but the trips, which are the export's rows."""
    totals = asdict(sums_of(statement.lines))
    hauliers = [
        {"name": name, **asdict(sums_of(lines))} for name, lines in statement.by_haulier.items()
    ]
    span = {"from": str(statement.first), "to": str(statement.last)}
    return {**span, "totals": totals, "hauliers": hauliers}
