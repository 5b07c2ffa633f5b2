"""How a day or a run of days went, by landing and by truck."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from datetime import date, datetime

from haulboard.engine.board.standing import Published
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.so_far import Outage
from haulboard.engine.statistics.waiting import crane_waits
from haulboard.engine.yard.grid import Grid, shifts
from haulboard.engine.yard.model import Yard
from haulboard.engine.yard.workday import MINUTE, WorkDay


@dataclass
class Tally:
    """Sums only, so that tallies add up. Shares and means follow from them."""

    loads: int = 0
    empty: int = 0
    tonnes: float = 0
    profit: float = 0
    # Loads on the first board of each day that had one, and those delivered on such days.
    planned_loads: int = 0
    loads_on_planned_days: int = 0
    minutes_out: float = 0
    shift_minutes: float = 0
    # Trips to a landing that the yard knows, and so with a time at which they were due.
    due: int = 0
    minutes_allowed: float = 0
    back_on_time: int = 0
    # Trips that had a time on the board.
    boarded: int = 0
    left_on_time: int = 0
    waiting_minutes: float = 0
    waiting_cost: float = 0
    waits_measured: int = 0

    def add(self, other: "Tally") -> None:
        for name in _SUMS:
            setattr(self, name, getattr(self, name) + getattr(other, name))

    @property
    def trips(self) -> int:
        return self.loads + self.empty

    @property
    def round_trip(self) -> float | None:
        return _share(self.minutes_out, self.trips)

    @property
    def planned_round_trip(self) -> float | None:
        return _share(self.minutes_allowed, self.due)

    @property
    def arrivals_on_time(self) -> float | None:
        return _share(self.back_on_time, self.due)

    @property
    def departures_on_time(self) -> float | None:
        return _share(self.left_on_time, self.boarded)

    @property
    def use(self) -> float | None:
        """The share of the shift that was spent on trips. One that began before it adds no more."""
        return _share(min(self.minutes_out, self.shift_minutes), self.shift_minutes)


_SUMS = [each.name for each in fields(Tally)]


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class DayRecord:
    """One working day: the yard as it was then, and the trips that arrived."""

    yard: Yard
    day: WorkDay
    trips: Sequence[PastTrip]
    first_board: Published | None = None
    crane_closures: Sequence[Outage] = ()


@dataclass
class Performance:
    first: date
    last: date
    # Stands in for the yard's own cost of an hour's waiting.
    cost_per_hour: float | None = None
    total: Tally = field(default_factory=Tally)
    days: dict[date, Tally] = field(default_factory=dict)
    landings: defaultdict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    trucks: defaultdict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    planned_days: set[date] = field(default_factory=set)
    priced: bool = False
    under_way: bool = False

    def add_day(self, record: DayRecord, now: datetime) -> None:
        """A day with no trips and no board was a day off, and counts for nothing."""
        yard, day, board = record.yard, record.day, record.first_board
        if not (record.trips or board):
            return
        grid = Grid.over(yard, day)
        price = yard.waiting_cost_per_hour if self.cost_per_hour is None else self.cost_per_hour
        self.priced |= price is not None
        self.under_way |= day.holds(now)
        whole_day = self.days[day.date] = Tally()
        for trip in record.trips:
            for tally in (whole_day, self.landings[trip.landing], self.trucks[trip.truck]):
                _count(tally, trip, yard, board)
        for trip, minutes in crane_waits(yard, grid, record.trips, record.crane_closures, now):
            for tally in (whole_day, self.landings[trip.landing], self.trucks[trip.truck]):
                tally.waiting_minutes += minutes
                tally.waiting_cost += minutes / 60 * (price or 0)
                tally.waits_measured += trip.unloaded is not None
        if board:
            self.planned_days.add(day.date)
            for planned in (each for each in board.plan.trips if day.holds(each.arrive)):
                for tally in (
                    whole_day,
                    self.landings[planned.landing],
                    self.trucks[planned.truck],
                ):
                    tally.planned_loads += 1
        length = grid.minute(now if day.holds(now) else day.end)
        for truck in {*yard.truck_names, *(trip.truck for trip in record.trips)}:
            group = yard.group_of.get(truck)
            stretches = shifts(grid, group.shift) if group else ((0, length),)
            minutes = sum(max(0, min(end, length) - max(start, 0)) for start, end in stretches)
            self.trucks[truck].shift_minutes += minutes
            whole_day.shift_minutes += minutes
        for name in yard.landing_names:
            self.landings.setdefault(name, Tally())
        self.total.add(whole_day)


def _count(tally: Tally, trip: PastTrip, yard: Yard, board: Published | None) -> None:
    landing, group = yard.landing_named.get(trip.landing), yard.group_of.get(trip.truck)
    minutes, grace = trip.minutes, yard.late_after_minutes
    tally.minutes_out += minutes
    if trip.empty:
        tally.empty += 1
    else:
        payload = group.payload_tonnes if group else 0
        tonnes = payload if trip.tonnes is None else trip.tonnes
        tally.loads += 1
        tally.tonnes += tonnes
        tally.profit += yard.revenue(tonnes) if landing else 0
        tally.loads_on_planned_days += board is not None
    # A board lists only trips still to leave. It counted on those that had left.
    if board and trip.departed < board.planned_at and not _on_board(trip, board):
        tally.planned_loads += not (trip.empty and trip.arrived <= board.planned_at)
    if landing:
        tally.profit -= landing.cost * (group.cost_factor if group else 1)
        tally.due += 1
        tally.minutes_allowed += landing.round_trip_minutes
        tally.back_on_time += minutes <= landing.round_trip_minutes + grace
    if trip.planned:
        tally.boarded += 1
        tally.left_on_time += abs(trip.departed - trip.planned) <= grace * MINUTE


def _on_board(trip: PastTrip, board: Published) -> bool:
    """A departure can be reported after the board is made, with a time before it."""
    return any(each.truck == trip.truck and each.depart < trip.arrived for each in board.plan.trips)
