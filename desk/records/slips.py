"""Each driver's slip: the trips and breaks still to come, for paper or a message."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from haulboard.desk.board.departures import Departure, departures
from haulboard.desk.desk import Snapshot
from haulboard.engine.model.plan import Break
from haulboard.engine.model.workday import clock
from haulboard.engine.text.columns import PAPER_WIDTH, aligned
from haulboard.engine.text.words import natural_order
from haulboard.engine.yard_file.known_names import known_names

FORECAST = "forecast"
FORECAST_MEANING = "A forecast trip goes to the first truck back, which may be another."


@dataclass(frozen=True)
class Slip:
    """What one truck has still to do in a day."""

    truck: str
    departures: list[Departure]
    breaks: list[Break]

    @property
    def has_forecasts(self) -> bool:
        return not all(each.is_firm for each in self.departures)

    def in_time_order(self) -> list[Departure | Break]:
        def start(item: Departure | Break) -> datetime:
            return item.start if isinstance(item, Break) else item.trip.depart

        return sorted([*self.departures, *self.breaks], key=start)

    def breaks_with(self, index: int) -> list[Break]:
        """Those from one trip's departure to the next. The first trip has any before it too."""
        starts = [each.trip.depart for each in self.departures[1:]]
        return [each for each in self.breaks if sum(at <= each.start for at in starts) == index]


def slips_of(snapshot: Snapshot) -> dict[str, Slip]:
    """For each truck that has a trip to make."""
    leaving: defaultdict[str, list[Departure]] = defaultdict(list)
    standing = snapshot.standing()
    for each in departures(snapshot, standing):
        leaving[each.trip.truck].append(each)
    breaks: defaultdict[str, list[Break]] = defaultdict(list)
    for rest in standing.breaks():
        if rest.end > snapshot.now:
            breaks[rest.truck].append(rest)
    trucks = sorted(leaving, key=natural_order)
    return {truck: Slip(truck, leaving[truck], breaks[truck]) for truck in trucks}


def break_hours(snapshot: Snapshot, rest: Break) -> str:
    return f"{clock(snapshot.yard, rest.start, snapshot.now)}-{clock(snapshot.yard, rest.end)}"


def _break_place(slip: Slip, rest: Break) -> str:
    trips = (each.trip for each in slip.departures)
    during = next((trip for trip in trips if trip.depart < rest.start < trip.arrive), None)
    return f"Break at {during.landing}, once loaded" if during else "Break"


def slip_lines(snapshot: Snapshot, slip: Slip) -> list[str]:
    """For paper, in columns."""
    yard, now = snapshot.yard, snapshot.now
    table = [["trip", "depart", "from", "landing", "product", "due back", ""]]
    for number, each in enumerate(slip.departures, 1):
        trip, remark = each.trip, "" if each.is_firm else FORECAST
        leaves, back = clock(yard, trip.depart, now), clock(yard, trip.arrive, now)
        route = [trip.home or "yard", trip.landing, trip.product or ""]
        table.append([str(number), leaves, *route, back, remark])
    used = [True] * len(table[0])
    used[2] = any(each.trip.home for each in slip.departures)
    used[4] = any(each.trip.product for each in slip.departures)
    table = [[cell for cell, keep in zip(row, used, strict=True) if keep] for row in table]
    names = known_names(yard).in_columns(table[0])
    heading, *rows = aligned(table, "<" * sum(used), PAPER_WIDTH, names)
    lines, trip_lines = [heading], iter(rows)
    for item in slip.in_time_order():
        if isinstance(item, Break):
            lines.append(f"      {break_hours(snapshot, item)}  {_break_place(slip, item)}")
        else:
            lines.append(next(trip_lines))
    if home := yard.group_of[slip.truck].home:
        lines.append(f"      Then home to {home}")
    return [*lines, "", FORECAST_MEANING] if slip.has_forecasts else lines


def slip_message(snapshot: Snapshot, slip: Slip) -> str:
    """Short enough for a phone. It changes only when the driver's day does."""
    yard, now, day = snapshot.yard, snapshot.now, snapshot.day.today.date
    lines = [f"{yard.name}, {day:%a} {day.day} {day:%b}, {slip.truck}:"]
    for item in slip.in_time_order():
        if isinstance(item, Break):
            lines.append(f"{break_hours(snapshot, item)} {_break_place(slip, item)}")
            continue
        trip = item.trip
        words = [clock(yard, trip.depart, now), trip.home and f"from {trip.home}"]
        words += [f"to {trip.landing}", trip.product and f"for {trip.product}"]
        back = f"back {clock(yard, trip.arrive, now)}" + ("" if item.is_firm else f" ({FORECAST})")
        lines.append(f"{' '.join(filter(None, words))}, {back}")
    if not slip.departures:
        lines.append("No trips to make.")
    return "\n".join(lines)
