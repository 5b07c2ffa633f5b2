"""Each driver's slip: the trips and breaks still to come, for paper or a message."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import groupby, pairwise

from haulboard.desk.board.calls import Seat, is_settled, seat_of
from haulboard.desk.board.departures import Departure, departures
from haulboard.desk.board.told import way_of, who_of
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.changes import leaves_unseen
from haulboard.engine.day.so_far import has_no_night
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.plan import Break
from haulboard.engine.model.shifts import shift_driver, watch_at, watches
from haulboard.engine.model.workday import clock
from haulboard.engine.text.columns import PAPER_WIDTH, aligned
from haulboard.engine.text.words import natural_order
from haulboard.engine.yard_file.known_names import known_names

FORECAST = "forecast"
FORECAST_MEANING = "A forecast trip goes to the first truck back, which may be another."


@dataclass(frozen=True)
class HandOver:
    """A line on how a shared truck comes to a driver, or leaves them."""

    at: datetime
    text: str


@dataclass(frozen=True)
class Slip:
    """What one driver has still to do in a day."""

    truck: str
    departures: list[Departure]
    breaks: list[Break]
    # For a truck that has several.
    driver: str | None = None
    hand_overs: list[HandOver] = field(default_factory=list)

    @property
    def who(self) -> str:
        return who_of(self.truck, self.driver)

    @property
    def has_forecasts(self) -> bool:
        return not all(each.is_firm for each in self.departures)

    def in_time_order(self) -> list[Departure | Break | HandOver]:
        def start(item: Departure | Break | HandOver) -> datetime:
            if isinstance(item, HandOver):
                return item.at
            return item.start if isinstance(item, Break) else item.trip.depart

        return sorted([*self.hand_overs, *self.departures, *self.breaks], key=start)

    def breaks_with(self, index: int) -> list[Break]:
        """Those from one trip's departure to the next. The first trip has any before it too."""
        starts = [each.trip.depart for each in self.departures[1:]]
        return [each for each in self.breaks if sum(at <= each.start for at in starts) == index]


def slips_of(snapshot: Snapshot) -> dict[str, Slip]:
    """For each driver who has a trip to make, by `Slip.who`."""
    yard, standing = snapshot.yard, snapshot.standing()
    leaving: defaultdict[Seat, list[Departure]] = defaultdict(list)
    for each in departures(snapshot, standing):
        seat = seat_of(yard, each.trip)
        is_next = not leaving[seat] and is_settled(snapshot, seat, each)
        is_firm = each.is_firm or is_next or leaves_unseen(yard, each.trip)
        leaving[seat].append(replace(each, is_firm=is_firm))
    breaks: defaultdict[Seat, list[Break]] = defaultdict(list)
    for rest in standing.breaks():
        if rest.end > snapshot.now:
            breaks[rest.truck, shift_driver(yard, rest.truck, rest.start)].append(rest)
    slips = []
    for seat in sorted(leaving, key=lambda seat: natural_order(seat[0])):
        truck, driver = seat
        hand_overs = _hand_overs(snapshot, truck, leaving[seat]) if driver else []
        slips.append(Slip(truck, leaving[seat], breaks[seat], driver, hand_overs))
    return {slip.who: slip for slip in slips}


def _hand_overs(snapshot: Snapshot, truck: str, own: list[Departure]) -> list[HandOver]:
    """They follow from the shifts alone, so that the other driver's trips change no slip.

    After a night with the truck parked, nobody is there to take it over from.
    """
    yard, last = snapshot.yard, snapshot.day.latest.get(truck)
    grid, group = Grid.over(yard, snapshot.day.today), yard.group_of[truck]
    rota, names = watches(grid, group), [each.name for each in yard.drivers_of[truck]]
    hand_overs = [
        (giver, taker)
        for giver, taker in pairwise(rota)
        if giver.driver != taker.driver
        and has_no_night(None, grid.moment(giver.end), grid.moment(taker.start))
    ]
    taken_from = {taker: names[giver.driver] for giver, taker in hand_overs}
    given_to = {giver: names[taker.driver] for giver, taker in hand_overs}
    lines = []
    for watch, trips in groupby(own, lambda a: watch_at(grid, group, grid.minute(a.trip.depart))):
        if watch is None:
            continue
        has_begun = last and last.driver == names[watch.driver]
        has_begun = last and has_begun and grid.minute(last.arrived or last.due) > watch.start
        if watch in taken_from and not has_begun:
            text = f"Take over from {taken_from[watch]} at {group.base}"
            lines.append(HandOver(next(trips).trip.depart, text))
        end = grid.moment(watch.end)
        text = f"Then back to {group.base} by {clock(yard, end, snapshot.now)}"
        if watch in given_to:
            text += f", for {given_to[watch]} to take over"
        lines.append(HandOver(end, text))
    return lines


def break_hours(snapshot: Snapshot, rest: Break) -> str:
    return f"{clock(snapshot.yard, rest.start, snapshot.now)}-{clock(snapshot.yard, rest.end)}"


def _break_place(slip: Slip, rest: Break) -> str:
    trips = (each.trip for each in slip.departures)
    during = next((trip for trip in trips if trip.depart < rest.start < trip.arrive), None)
    return f"Break at {during.landing}, once loaded" if during else "Break"


def _home_to_name(snapshot: Snapshot, slip: Slip) -> str | None:
    """In a region, a truck with no home may still have to drive back to the yard."""
    group = snapshot.yard.group_of[slip.truck]
    if slip.hand_overs or not slip.departures:
        return None
    if snapshot.yard.is_region:
        return None if slip.departures[-1].trip.mill == group.base else group.base
    return group.home


def slip_lines(snapshot: Snapshot, slip: Slip) -> list[str]:
    """For paper, in columns."""
    yard, now = snapshot.yard, snapshot.now
    due = "due in" if yard.is_region else "due back"
    table = [["trip", "depart", "from", "landing", "mill", "product", due, ""]]
    for number, each in enumerate(slip.departures, 1):
        trip, remark = each.trip, "" if each.is_firm else FORECAST
        leaves, back = clock(yard, trip.depart, now), clock(yard, trip.arrive, now)
        route = [trip.origin, trip.landing, trip.mill, trip.product or ""]
        table.append([str(number), leaves, *route, back, remark])
    used = [True] * len(table[0])
    used[2] = yard.is_region or any(each.trip.home for each in slip.departures)
    used[4] = yard.is_region
    used[5] = any(each.trip.product for each in slip.departures)
    table = [[cell for cell, keep in zip(row, used, strict=True) if keep] for row in table]
    names = known_names(yard).in_columns(table[0])
    heading, *rows = aligned(table, "<" * sum(used), PAPER_WIDTH, names)
    lines, trip_lines = [heading], iter(rows)
    for item in slip.in_time_order():
        if isinstance(item, Break):
            lines.append(f"      {break_hours(snapshot, item)}  {_break_place(slip, item)}")
        elif isinstance(item, HandOver):
            lines.append(f"      {item.text}")
        else:
            lines.append(next(trip_lines))
    if home := _home_to_name(snapshot, slip):
        lines.append(f"      Then home to {home}")
    return [*lines, "", FORECAST_MEANING] if slip.has_forecasts else lines


def slip_message(snapshot: Snapshot, slip: Slip) -> str:
    """Short enough for a phone. It changes only when the driver's day does."""
    yard, day = snapshot.yard, snapshot.day.today.date
    lines = [f"{yard.name}, {day:%a} {day.day} {day:%b}, {slip.who}:"]
    for item in slip.in_time_order():
        if isinstance(item, Break):
            lines.append(f"{break_hours(snapshot, item)} {_break_place(slip, item)}")
        elif isinstance(item, HandOver):
            lines.append(item.text)
        else:
            lines.append(trip_in_a_line(snapshot, item))
    if not slip.departures:
        lines.append("No trips to make.")
    if yard.is_region and (home := _home_to_name(snapshot, slip)):
        lines.append(f"Then home to {home}")
    return "\n".join(lines)


def trip_in_a_line(snapshot: Snapshot, departure: Departure) -> str:
    yard, now, trip = snapshot.yard, snapshot.now, departure.trip
    origin, due = (trip.origin, "due") if yard.is_region else (trip.home, "back")
    words = [clock(yard, trip.depart, now), origin and f"from {origin}"]
    words += [f"to {way_of(yard, trip.landing, trip.mill)}", trip.product and f"for {trip.product}"]
    line = f"{' '.join(filter(None, words))}, {due} {clock(yard, trip.arrive, now)}"
    return line if departure.is_firm else f"{line} ({FORECAST})"
