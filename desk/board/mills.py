"""Each mill as the board shows it: its loads, its crane and its orders."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from haulboard.desk.board.departures import Departure
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.desk import Snapshot
from haulboard.desk.week.text import is_short
from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.figures import hauls_for_today
from haulboard.engine.board.inventory import count_by_hour
from haulboard.engine.board.situation import Situation
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import Event
from haulboard.engine.day.so_far import Outage
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.units import Units
from haulboard.engine.model.workday import HOUR, MINUTE, hour_of
from haulboard.engine.model.yard import Mill
from haulboard.engine.rules.room import fixed_turns
from haulboard.engine.stock.deck_outlook import DeckRow
from haulboard.engine.stock.outlook import OrderRow, Outlook


class CraneHour(NamedTuple):
    """`arrived` really came; `expected` are on the road or on the board."""

    time: datetime
    arrived: int
    expected: int
    capacity: int
    longest_queue: int


@dataclass(frozen=True)
class MillRow:
    """Loads for today, on the yard's own trucks."""

    mill: Mill
    delivered: int
    on_the_road: int
    planned: int
    # Nobody saw some of those that were delivered.
    has_assumed: bool
    closed: Outage | None
    # The names of the trucks and visitors at its crane, first come first.
    line: list[str]
    # By slot: the queue to expect, and the part of it that the board's own trips will make.
    queue: list[int]
    planned_queue: list[int]
    # Every hour of the working day.
    hours: list[CraneHour]
    # For the week.
    orders: list[OrderRow]
    units: Units

    @property
    def name(self) -> str:
        return self.mill.name

    @property
    def loads(self) -> int:
        return self.delivered + self.on_the_road + self.planned

    @property
    def short(self) -> bool:
        return any(map(is_short, self.orders))


def _crane_line(snapshot: Snapshot, mill: str, waiting: set[str]) -> list[str]:
    now = snapshot.now
    reports = snapshot.reports if waiting else ()
    arrivals = (each for each in (*reports, *snapshot.assumed) if each.event is Event.ARRIVE)
    turns = {each.truck: (each.at, each.order) for each in arrivals if each.truck in waiting}
    line = [(*turns.get(truck, (now, 0)), truck) for truck in waiting]
    # Nobody reports a visitor's unloading. It is done after a turnaround, unless it is held up.
    since = min([now - snapshot.yard.turnaround_at(mill) * MINUTE, *(each[0] for each in line)])
    if closure := snapshot.day.closed(mill, now):
        since = min(since, closure.start)
    for visit in snapshot.day.todays_visits():
        is_there = visit.unloaded is None or visit.unloaded > now
        if visit.mill == mill and since <= visit.arrived <= now and is_there:
            name = f"{visit.name} (visitor)" if visit.name else "a visitor"
            line.append((visit.arrived, visit.order, name))
    return [name for _, _, name in sorted(line)]


class _Hours:
    """Counts each crane's day by the hour."""

    def __init__(self, situation: Situation) -> None:
        grid, today = situation.grid, situation.day.today
        self._situation, self._start = situation, hour_of(situation.yard, today.start)
        self._count = -((self._start - today.end) // HOUR)
        self._hour_of_slot = [(grid.time(slot) - self._start) // HOUR for slot in range(grid.slots)]

    def at(
        self, mill: Mill, came: Iterable[datetime], coming: Iterable[datetime], queue: list[int]
    ) -> list[CraneHour]:
        start, room = self._start, self._situation.rooms[mill.name]
        arrived, expected = count_by_hour(came, start), count_by_hour(coming, start)
        capacity, longest = Counter[int](), Counter[int]()
        turns = fixed_turns(self._situation.grid, replace(mill.station, visitors=()))
        for slot, (hour, places) in enumerate(zip(self._hour_of_slot, turns, strict=True)):
            capacity[hour] += (places or 0) * room.works(slot)
            longest[hour] = max(longest[hour], queue[slot])
        return [
            CraneHour(start + n * HOUR, arrived[n], expected[n], capacity[n], longest[n])
            for n in range(self._count)
        ]


def _lacks_a_plan(snapshot: Snapshot) -> bool:
    """Until the plan is out, nobody knows what will be short."""
    return not snapshot.todays_revision and is_working_day(snapshot.yard, snapshot.day.today.date)


def deck_rows(snapshot: Snapshot, week: Outlook | None) -> list[DeckRow]:
    decks = week.decks if week else []
    if _lacks_a_plan(snapshot):
        return [replace(row, low_on=None, reason=None) for row in decks]
    return decks


def mill_rows(
    snapshot: Snapshot,
    standing: Standing,
    trucks: list[TruckRow],
    board: list[Departure],
    week: Outlook | None,
) -> list[MillRow]:
    """A mill that has left the yard file has a row while today's loads concern it."""
    situation, yard, day = standing.situation, snapshot.yard, snapshot.day
    hauls = [haul for haul in hauls_for_today(situation) if not haul.empty]
    delivered = Counter(haul.mill for haul in hauls if haul.arrived)
    on_the_road = Counter(haul.mill for haul in hauls if not haul.arrived)
    planned = Counter(run.mill for run in standing.board if situation.arrives_today(run))
    came, coming = defaultdict[str, list[datetime]](list), defaultdict[str, list[datetime]](list)
    for haul in day.todays_hauls():
        came[haul.mill] += [haul.arrived] if haul.arrived else []
    for truck in trucks:
        if truck.mill and truck.expected:
            coming[truck.mill].append(truck.expected)
    for each in board:
        coming[each.trip.mill].append(each.trip.arrive)
    bookings, hours, rows = Bookings(situation, standing.runs), _Hours(situation), []
    orders = week.orders if week else []
    if _lacks_a_plan(snapshot):
        orders = [
            replace(a, short=0, reason=None, tonnes=a.tonnes and replace(a.tonnes, short=0))
            for a in orders
        ]
    for name, mill in yard.mill_named.items():
        if name not in yard.mill_names and name not in came:
            continue
        planned_queue, waits = bookings.room(name).queue(), situation.forecast.queue[name]
        queue = [length + waits[slot] for slot, length in enumerate(planned_queue)]
        waiting = {each.name for each in trucks if each.state == "waiting" and each.place == name}
        rows.append(
            MillRow(
                mill,
                delivered[name],
                on_the_road[name],
                planned[name],
                has_assumed=any(haul.arrival_assumed for haul in hauls if haul.mill == name),
                closed=day.closed(name, snapshot.now),
                line=_crane_line(snapshot, name, waiting),
                queue=queue,
                planned_queue=planned_queue,
                hours=hours.at(mill, came[name], coming[name], queue),
                orders=[order for order in orders if order.mill == name],
                units=yard.units,
            )
        )
    return rows
