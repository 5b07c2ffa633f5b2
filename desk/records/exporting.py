"""The board, the drivers' slips and the trip log, for a spreadsheet or a printer."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from haulboard.desk.board.as_json import Json
from haulboard.desk.board.choosing import choose
from haulboard.desk.board.departures import Departure, departures
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.records.history import stretches, within_records
from haulboard.desk.records.slips import (
    FORECAST,
    FORECAST_MEANING,
    Slip,
    break_hours,
    slip_lines,
    slips_of,
)
from haulboard.desk.week.ahead import snapshot_for
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.shifts import driver_at, driver_named
from haulboard.engine.model.workday import clock
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.writing import Page, Value, as_csv, as_xlsx
from haulboard.engine.text.columns import PAPER_WIDTH, aligned
from haulboard.engine.yard_file.known_names import known_names

_BOARD = (
    *("depart", "truck", "landing", "due_back", "remarks", "product", "from", "firm"),
    *("mill", "driver"),
)
_SLIP = (
    *("truck", "trip", "depart", "landing", "due_back"),
    *("product", "from", "driver", "breaks", "remarks", "firm", "mill"),
)
_TRIPS = (
    *("truck", "landing", "departed", "loaded", "arrived", "unloaded", "planned"),
    *("tonnes", "empty", "product", "ticket", "assumed", "from"),
    *("mill", "driver", "departure_assumed", "arrival_assumed"),
)
# A file has each of these columns only if some row has more than this to say in it.
_USUAL: dict[str, Value] = {
    **dict.fromkeys(("product", "ticket", "driver")),
    **dict.fromkeys(("from", "mill"), YARD),
    **dict.fromkeys(("assumed", "departure_assumed", "arrival_assumed"), "no"),
    "drive_home": 0,
}
_MOST_SHEET_ROWS = 1_048_575


@dataclass(frozen=True)
class Export:
    """One table for CSV and JSON, the same rows as worksheets, and a text to print."""

    whole: Page
    pages: list[Page]
    printable: Callable[[], str]
    snapshot: Snapshot
    # Columns that only the JSON has.
    unused: Collection[str] = ()

    def as_bytes(self, form: str) -> bytes:
        if form == "text":
            return self.printable().encode()
        if form == "csv":
            text = as_csv(self.whole.without(self.unused))
            # Without the mark, Excel takes accents for a code page.
            return text.encode("utf-8" if text.isascii() else "utf-8-sig")
        if len(self.whole.rows) > _MOST_SHEET_ROWS:
            raise Refusal("That is more rows than a worksheet holds. Use --from and --to.")
        return as_xlsx([page.without(self.unused) for page in self.pages or [self.whole]])

    def json_rows(self) -> list[Json]:
        return [as_json_row(self.whole.headings, row) for row in self.whole.rows]


def as_json_row(headings: Sequence[str], row: Sequence[Value]) -> Json:
    plain = (value.isoformat() if isinstance(value, date) else value for value in row)
    return dict(zip(headings, plain, strict=True))


def saying_nothing(page: Page, *also: str) -> set[str]:
    """The columns, of the usual ones and these, that no row has anything to say in."""
    usual = _USUAL | dict.fromkeys(also)
    return {
        heading
        for index, heading in enumerate(page.headings)
        if heading in usual and all(row[index] == usual[heading] for row in page.rows)
    }


def _has_unseen_mill(yard: Yard) -> bool:
    return not all(mill.reported for mill in yard.mills)


def unused_columns(yard: Yard, page: Page, *also: str) -> set[str]:
    """Those that say nothing. A region's files name every place."""
    unused = saying_nothing(page, *also)
    if "arrival_assumed" not in unused:
        unused.discard("departure_assumed")
    elif not _has_unseen_mill(yard):
        unused.add("departure_assumed")
    if yard.is_region:
        return unused - {"from", "mill"}
    if "driver" not in also and not any(group.is_relayed for group in yard.fleet):
        unused.add("driver")
    return unused


def _driver_name(yard: Yard, truck: str, leaves: datetime) -> str | None:
    driver = driver_at(yard, truck, leaves)
    return driver.name if driver else None


def driver_of_trip(yard: Yard, trip: PastTrip) -> str | None:
    return trip.driver or _driver_name(yard, trip.truck, trip.departed)


def origin_name(yard: Yard, trip: PastTrip) -> str:
    """A home keeps its name here, even if the yard no longer has it."""
    return trip.home or trip.route(yard).origin


def _in_columns(yard: Yard, page: Page, now: datetime, width: int | None = None) -> list[str]:
    """A row's departure has its date, and its other times show a day only if it is another."""
    table = [[heading.replace("_", " ") for heading in page.headings]]
    if yard.is_region:
        table[0] = ["due in" if heading == "due back" else heading for heading in table[0]]
    for row in page.rows:
        day = now
        table.append([])
        for heading, value in zip(page.headings, row, strict=True):
            if not isinstance(value, datetime):
                table[-1].append("" if value is None else str(value))
            elif heading == "departed":
                day = value
                table[-1].append(f"{value:%Y-%m-%d %H:%M}")
            else:
                table[-1].append(clock(yard, value, day))
    if not page.rows:
        return ["No trips."]
    return aligned(table, "<" * len(page.headings), width, known_names(yard).in_columns(table[0]))


def _stamp(snapshot: Snapshot) -> str:
    """Which day a paper is for, and how fresh it is."""
    seen = clock(snapshot.yard, snapshot.seen_at or snapshot.now, snapshot.now)
    verb = "as planned on" if snapshot.seen_at else "as it stands at"
    stamp = f"{snapshot.day.today.date:%a %d %b %Y}, {verb} {seen}"
    if revision := snapshot.todays_revision:
        stamp += f" (plan {revision.number})"
    return stamp


def _paper(snapshot: Snapshot, title: str, lines: Sequence[str]) -> str:
    if not is_working_day(snapshot.yard, snapshot.day.today.date):
        lines = ["The yard does not work on this day.", *lines]
    return "\n".join([f"{snapshot.yard.name}: {title}", _stamp(snapshot), "", *lines, ""])


def _truck_named(snapshot: Snapshot, truck: str | None) -> str | None:
    return known_names(snapshot.yard).trucks.find(truck) if truck else None


def _board_row(yard: Yard, departure: Departure) -> tuple[Value, ...]:
    trip = departure.trip
    remarks = [None if departure.is_firm else FORECAST, departure.warning, departure.change]
    remarks.append("pinned" if departure.pinned else None)
    leaves, back = trip.depart.astimezone(yard.zone), trip.arrive.astimezone(yard.zone)
    return (
        *(leaves, trip.truck, trip.landing, back, ", ".join(filter(None, remarks)) or None),
        *(trip.product, trip.origin, departure.is_firm),
        *(trip.mill, _driver_name(yard, trip.truck, trip.depart)),
    )


def export_board(desk: Desk, truck: str | None = None, day: date | None = None) -> Export:
    snapshot = snapshot_for(desk, day)
    yard, name = snapshot.yard, _truck_named(snapshot, truck)
    board = departures(snapshot, snapshot.standing())
    board = [each for each in board if name in (None, each.trip.truck)]
    page = Page("Departures", _BOARD, [_board_row(yard, each) for each in board])
    unused = unused_columns(yard, page) | {"firm"}

    def printable() -> str:
        order = ("depart", "truck", "from", "landing", "mill", "product", "due_back", "remarks")
        # A long remark may run over the edge, and costs no name its words.
        longest = max((len(str(row[0] or "")) for row in page.only(("remarks",)).rows), default=0)
        width = PAPER_WIDTH + max(0, longest - len(FORECAST))
        lines = _in_columns(yard, page.only(order).without(unused), snapshot.now, width)
        if not all(each.is_firm for each in board):
            lines += ["", FORECAST_MEANING]
        return _paper(snapshot, page.title, lines)

    return Export(page, [page], printable, snapshot, unused)


def _slip_page(snapshot: Snapshot, slip: Slip) -> Page:
    zone, driver = (
        snapshot.yard.zone,
        driver_named(snapshot.yard, slip.truck, slip.driver),
    )
    rows: list[Sequence[Value]] = []
    for index, each in enumerate(slip.departures):
        trip = each.trip
        leaves, back = trip.depart.astimezone(zone), trip.arrive.astimezone(zone)
        breaks = ", ".join(break_hours(snapshot, rest) for rest in slip.breaks_with(index))
        row: list[Value] = [slip.truck, index + 1, leaves, trip.landing, back, trip.product]
        row += [trip.origin, driver.name if driver else None, breaks or None]
        rows.append([*row, None if each.is_firm else FORECAST, each.is_firm, trip.mill])
    return Page(slip.who, _SLIP, rows)


def export_slips(desk: Desk, truck: str | None = None, day: date | None = None) -> Export:
    """For each driver, the trips that they have still to make."""
    snapshot = snapshot_for(desk, day)
    chosen = choose(snapshot.yard, truck)
    slips = [slip for slip in slips_of(snapshot).values() if chosen.has((slip.truck, slip.driver))]
    pages = [_slip_page(snapshot, slip) for slip in slips]
    whole = Page("Slips", _SLIP, [row for page in pages for row in page.rows])

    def printable() -> str:
        papers = []
        for slip in slips:
            driver = driver_named(snapshot.yard, slip.truck, slip.driver)
            names = [slip.truck, driver.name, driver.phone] if driver else [slip.truck]
            title = ", ".join(filter(None, names))
            papers.append(_paper(snapshot, title, slip_lines(snapshot, slip)))
        none = _paper(snapshot, chosen.truck or whole.title, ["No trips."])
        return f"\n{'- ' * 30}cut\n\n".join(papers) or none

    unused = unused_columns(snapshot.yard, whole, "driver", "breaks", "remarks") | {"firm"}
    return Export(whole, pages, printable, snapshot, unused)


def yes_or_no(fact: bool) -> str:
    return "yes" if fact else "no"


def _trip_row(yard: Yard, trip: PastTrip) -> tuple[Value, ...]:
    moments = trip.departed, trip.loaded, trip.arrived, trip.unloaded, trip.planned
    # Beside such a mill most departures are guesses, and the mark is for loads to be settled.
    is_assumed = trip.arrival_assumed or (trip.assumed and not _has_unseen_mill(yard))
    return (
        *(trip.truck, trip.landing, *(each and each.astimezone(yard.zone) for each in moments)),
        *(trip.tonnes, yes_or_no(trip.empty), trip.product, trip.ticket),
        *(yes_or_no(is_assumed), origin_name(yard, trip), trip.mill),
        *(driver_of_trip(yard, trip), yes_or_no(trip.assumed), yes_or_no(trip.arrival_assumed)),
    )


def export_trips(
    desk: Desk, first: date | None = None, last: date | None = None, truck: str | None = None
) -> Export:
    """The trips that arrived in a range, or ever, under the headings that `import` reads."""
    snapshot = desk.snapshot()
    yard = snapshot.yard
    rows: list[tuple[Value, ...]] = []
    for stretch in stretches(desk, yard, *within_records(desk, yard, first, last)):
        rows += [_trip_row(yard, trip) for trip in stretch.trips]
    if truck:
        names = (*yard.truck_names, *(str(row[0]) for row in rows))
        name = known_names(yard).trucks.with_names(names).find(truck)
        rows = [row for row in rows if row[0] == name]
    page = Page("Trips", _TRIPS, rows)
    unused = unused_columns(yard, page)

    def printable() -> str:
        lines = _in_columns(yard, page.without(unused), snapshot.now)
        stamp = f"{snapshot.now.astimezone(yard.zone):%a %d %b %Y %H:%M}"
        return "\n".join([f"{yard.name}: {page.title}", stamp, "", *lines, ""])

    return Export(page, [page], printable, snapshot, unused)
