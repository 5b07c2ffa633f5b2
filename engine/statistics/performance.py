"""How a day or a run of days went, by mill, landing, truck and driver."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo

from haulboard.engine.board.standing import Published
from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.so_far import Outage
from haulboard.engine.duty.totals import DayWorked, WeekWorked, landing_breaks
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.shifts import driver_at, watches
from haulboard.engine.model.units import Units
from haulboard.engine.model.workday import MINUTE, WorkDay
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.pay import haulier_of, worth_of
from haulboard.engine.statistics.tally import Tally
from haulboard.engine.statistics.waiting import crane_waits


@dataclass(frozen=True)
class DayRecord:
    """One working day: the yard as it was then, with today's rates, and the trips that arrived."""

    yard: Yard
    # As it is now.
    latest: Yard
    day: WorkDay
    trips: Sequence[PastTrip]
    # The board that was in force when the day began.
    opening_board: Published | None = None
    # By place.
    closures: Mapping[str, Sequence[Outage]] = field(default_factory=dict)
    visits: Sequence[Visit] = ()
    # Those of which the store had read any tickets by then.
    mills_with_a_scale: frozenset[str] = frozenset()


@dataclass
class Visitors:
    """Other people's loads. They are in no tally."""

    loads: int = 0
    tonnes: float = 0
    waiting_minutes: float = 0
    by_product: Counter[str] = field(default_factory=Counter)

    def add(self, visit: Visit, minutes_waited: float) -> None:
        self.loads += 1
        self.tonnes += visit.tonnes or 0
        self.waiting_minutes += minutes_waited
        self.by_product.update([visit.product] if visit.product else [])


@dataclass
class Performance:
    """The figures of a run of days."""

    first: date
    last: date
    zone: tzinfo
    # Stands in for the yard's own cost of an hour's waiting.
    cost_per_hour: float | None = None
    units: Units = Units.METRIC
    total: Tally = field(default_factory=Tally)
    days: dict[date, Tally] = field(default_factory=dict)
    mills: defaultdict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    landings: defaultdict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    trucks: defaultdict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    # By truck and name, for trucks that have several.
    drivers: defaultdict[tuple[str, str], Tally] = field(default_factory=lambda: defaultdict(Tally))
    # Empty for a yard with no products. None is for loads that name none.
    products: defaultdict[str | None, Tally] = field(default_factory=lambda: defaultdict(Tally))
    visitors: Visitors = field(default_factory=Visitors)
    visitors_at: defaultdict[str, Visitors] = field(default_factory=lambda: defaultdict(Visitors))
    # On the days when tickets were in use.
    no_ticket: list[PastTrip] = field(default_factory=list)
    # Those whose arrival nobody saw.
    assumed: list[PastTrip] = field(default_factory=list)
    driver_days: list[DayWorked] = field(default_factory=list)
    driver_weeks: list[WeekWorked] = field(default_factory=list)
    # For trucks that have one.
    driver_names: dict[str, str] = field(default_factory=dict)
    planned_days: set[date] = field(default_factory=set)
    priced: bool = False
    under_way: bool = False

    @property
    def has_mills(self) -> bool:
        return bool(self.mills.keys() - {YARD})

    def _tallies(self, record: DayRecord, trip: PastTrip | Trip) -> list[Tally]:
        tallies = [self.days[record.day.date], self.landings[trip.landing], self.trucks[trip.truck]]
        tallies.append(self.mills[trip.mill])
        if driver := _one_of_several(record.yard, trip):
            tallies.append(self.drivers[trip.truck, driver])
        if trip.product or record.yard.products:
            tallies.append(self.products[trip.product])
        return tallies

    def add_day(self, record: DayRecord, now: datetime) -> None:
        """A day with no loads and nothing on its board was a day off, and counts for nothing."""
        yard, day, board = record.yard, record.day, record.opening_board
        if not (record.trips or record.visits or (board and is_working_day(yard, day.date))):
            return
        grid = Grid.over(yard, day)
        self.under_way |= day.holds(now)
        self.days[day.date] = Tally()
        breaks = landing_breaks(yard, record.trips)
        for trip in record.trips:
            counted = _tally_of(trip, record, breaks.get((trip.truck, trip.departed), 0))
            for tally in self._tallies(record, trip):
                tally.add(counted)
        if board:
            self.planned_days.add(day.date)
            for planned in (each for each in board.plan.trips if day.holds(each.arrive)):
                for tally in self._tallies(record, planned):
                    tally.planned_loads += 1
        weighing = {trip.mill for trip in record.trips if trip.ticket} | record.mills_with_a_scale
        loads = [trip for trip in record.trips if not trip.empty]
        self.no_ticket += [trip for trip in loads if trip.mill in weighing and not trip.ticket]
        self.assumed += [trip for trip in loads if trip.arrival_assumed]
        self._add_waiting(record, grid, now)
        self._add_shifts(record, grid, now)
        for name in yard.mill_names:
            self.mills.setdefault(name, Tally())
        for name in yard.landing_names:
            self.landings.setdefault(name, Tally())
        for name in yard.product_names:
            self.products.setdefault(name, Tally())
        self.total.add(self.days[day.date])

    def _add_waiting(self, record: DayRecord, grid: Grid, now: datetime) -> None:
        yard = record.yard
        price = yard.waiting_cost_per_hour if self.cost_per_hour is None else self.cost_per_hour
        self.priced |= price is not None
        waits = crane_waits(yard, grid, record.trips, record.visits, record.closures, now)
        for load, minutes in waits:
            if isinstance(load, Visit):
                self.visitors.add(load, minutes)
                self.visitors_at[load.mill].add(load, minutes)
                continue
            for tally in self._tallies(record, load):
                tally.waiting_minutes += minutes
                tally.waiting_cost += minutes / 60 * (price or 0)
                tally.waits_measured += load.unloaded is not None

    def _add_shifts(self, record: DayRecord, grid: Grid, now: datetime) -> None:
        yard, day = record.yard, record.day
        length = grid.minute(now if day.holds(now) else day.end)
        for truck in {*yard.truck_names, *(trip.truck for trip in record.trips)}:
            group = yard.group_of.get(truck)
            drivers = yard.drivers_of.get(truck, ())
            for start, end, driver in watches(grid, group) if group else ((0, length, 0),):
                minutes = max(0, min(end, length) - max(start, 0))
                self.trucks[truck].shift_minutes += minutes
                self.days[day.date].shift_minutes += minutes
                if len(drivers) > 1:
                    self.drivers[truck, str(drivers[driver].name)].shift_minutes += minutes


def _one_of_several(yard: Yard, trip: PastTrip | Trip) -> str | None:
    """Its driver's name, if its truck has more than one."""
    if isinstance(trip, PastTrip) and trip.driver:
        return trip.driver
    if len(yard.drivers_of.get(trip.truck, ())) < 2:
        return None
    driver = driver_at(yard, trip.truck, trip.depart if isinstance(trip, Trip) else trip.departed)
    return driver.name if driver else None


def _tally_of(trip: PastTrip, record: DayRecord, rest: float) -> Tally:
    """`rest` is the minutes of a break that the trip held."""
    yard, board = record.yard, record.opening_board
    haulier, grace = haulier_of(trip.truck, yard, record.latest), yard.late_after_minutes
    worth = worth_of(yard, trip, record.day.date, haulier, record.latest)
    tally = Tally(tonnes=worth.tonnes, revenue=worth.revenue, cost=worth.cost or 0)
    tally.loaded_km, tally.empty_km = worth.loaded_km, worth.empty_km
    if worth.has_km:
        tally.measured, tally.loaded_km_measured, tally.km_measured = 1, tally.loaded_km, tally.km
    tally.minutes_out, tally.assumed = trip.minutes, int(trip.arrival_assumed and not trip.empty)
    tally.empty, tally.loads = int(trip.empty), int(not trip.empty)
    tally.loads_on_planned_days = tally.loads if board else 0
    # A board lists only trips still to leave. It counted on those that had left.
    if board and not _on_board(trip, board):
        has_left = trip.departed < max(board.planned_at, record.day.start)
        is_known_empty = trip.empty and trip.arrived <= board.planned_at
        tally.planned_loads = int(has_left and not is_known_empty)
    if trip.assumed:
        return tally
    # A driver may have had word of the board's time without anybody ticking it off.
    if times := [time for time in (trip.told, trip.planned) if time]:
        tally.boarded = 1
        tally.left_on_time = int(min(abs(trip.departed - time) for time in times) <= grace * MINUTE)
    # With one mill, these are its round trips. In a region, any trip may start anywhere.
    if not trip.arrival_assumed and (yard.is_region or trip.home is None):
        tally.timed, tally.minutes_timed = 1, max(0, trip.minutes - rest)
        if legs := trip.legs(yard):
            allowed = round(legs.to_gate, 6)
            tally.due, tally.minutes_allowed = 1, allowed
            tally.back_on_time = int(tally.minutes_timed <= allowed + grace)
    return tally


def _on_board(trip: PastTrip, board: Published) -> bool:
    """A departure can be reported after the board is made, with a time before it."""
    return any(each.truck == trip.truck and each.depart < trip.arrived for each in board.plan.trips)
