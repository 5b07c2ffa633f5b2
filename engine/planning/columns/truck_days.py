"""Whole truck-days, for the trucks whose hours or home tie each trip to the ones before it."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.driving import as_they_leave, driven
from haulboard.engine.board.reasons import Limit
from haulboard.engine.board.situation import Run
from haulboard.engine.board.turns import minutes_worked
from haulboard.engine.duty.following import UNKNOWN
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.week_plan import TruckDay
from haulboard.engine.planning.arrays import Ints, records
from haulboard.engine.planning.columns import labelling
from haulboard.engine.planning.columns.labelling import (
    BEST,
    NONE,
    Homes,
    Hunt,
    Memory,
    Outlook,
    Start,
    Terms,
)
from haulboard.engine.planning.compiling import compiled
from haulboard.engine.planning.parameters import CHANGES, PRICING
from haulboard.engine.planning.program.columns import Column, Departure, Priced, Source
from haulboard.engine.planning.program.layout import Block, Goal
from haulboard.engine.planning.program.rows import Market, Offers, PeriodRows
from haulboard.engine.planning.tables import day_limits, free_by, hours_by_kind
from haulboard.engine.rules.duty import Clock, limits_from

_best_day, _fill_outlook = compiled(labelling.best_day), compiled(labelling.fill_outlook)
# Stands in for the cost of a road that there is not.
_DEAR = 1e12


@dataclass(frozen=True)
class _Pool:
    """Trucks that can each work any of the same days: the same kind, place, clock and pins."""

    trucks: list[str]
    kind: int
    start: Start
    pins: list[Departure]
    # Whether a trip would add to the trucks that work today.
    is_spare: bool
    # By slot and lane: what it saves by keeping a standing departure of its own.
    own: dict[tuple[int, int], float]


class TruckDays(Source):
    """Each crew is a pool, and may work as many days as it has trucks."""

    def __init__(self, rows: PeriodRows, trucks: list[str]) -> None:
        super().__init__(rows)
        situation, layout, period = self.situation, rows.layout, rows.period
        # A driver's day may cross the end of a day that repeats.
        self._laps = 2 if situation.repeating else 1
        self._slots = range(self._laps * rows.slots)
        self._hours = hours_by_kind(situation, self._slots)
        self._mills = list(situation.yard.mill_named)
        alike: defaultdict[object, list[str]] = defaultdict(list)
        for truck in trucks:
            alone = truck in situation.appointments and truck
            standing = situation.kind_of[truck], self._ready(truck), truck in situation.at_work
            alike[standing, alone].append(truck)
        self._pools = [self._pool(each) for each in alike.values()]
        self._crew_of = {truck: at for at, pool in enumerate(self._pools) for truck in pool.trucks}
        self.kinds = np.array([pool.kind for pool in self._pools])
        self._families = self._by_family()
        sizes = [len(pool.trucks) * period.days for pool in self._pools]
        self._cells, crews = layout.ceilings(sizes, fills=True)
        for row in crews[:, None]:
            layout.hold_back(Limit.TRUCKS, None, row, period.days, is_today=period.is_today)
        self._likely_over: dict[Column, float] = {}
        self._loose: set[Column] = set()
        self._memories: dict[int, Memory] = {}

    def _by_family(self) -> list[Ints]:
        """The kinds that fare alike on every trip from a mill, whatever their home."""
        routes, families = self.routes, defaultdict[object, list[int]](list)
        for kind in sorted(set(self.kinds.tolist())):
            group = self.situation.yard.kinds[kind]
            tables = routes.cost[:, :-1], routes.revenue, routes.loader, self.rows.quotas.amounts
            hours = group.shift, group.crew, group.duty
            families[hours, *(table[kind].tobytes() for table in tables)].append(kind)
        return [np.array(kinds, np.intp) for kinds in families.values()]

    def _ready(self, truck: str) -> tuple[int, int, Clock]:
        """The slot, the place and the clock with which a truck's day goes on."""
        situation = self.situation
        slot, (place, clock) = (
            situation.forecast.free_slot[truck],
            situation.drivers[truck].position,
        )
        if clock.span > 0:
            return slot, self._mills.index(place), clock._replace(over=0.0)
        if truck in situation.appointments:
            return slot, len(self._mills), clock._replace(over=0.0)
        return max(slot, situation.grid.up(max(0, clock.free))), len(self._mills), UNKNOWN

    def _departure(self, run: Run, *, begins_day: bool) -> Departure:
        place = len(self._mills) if begins_day else self._mills.index(run.last_mill)
        return Departure(run.slot, place, self.rows.lane_number[run.lane], int(run.rest > 0))

    def _departures(self, runs: Iterable[Run]) -> dict[Run, Departure]:
        """For these runs and the pins."""
        trips = driven(self.situation, runs).trips()
        return {run: self._departure(run, begins_day=not a.before.span) for run, a in trips.items()}

    def _pool(self, trucks: list[str]) -> _Pool:
        situation, truck, slots = self.situation, trucks[0], len(self._slots)
        slot, place, clock = self._ready(truck)
        pinned = self._departures(()) if truck in situation.appointments else {}
        theirs = [trip for run, trip in pinned.items() if run.truck == truck]
        pins, over_by = (
            records(labelling.PinnedTrip, slots + 1),
            free_by(situation, truck, self._slots),
        )
        pins.next = slots
        for pin in reversed(theirs):
            pins[: pin.slot + 1] = pin.slot, pin.place, self.routes.road[pin.lane], pin.rests
        if clock.span == 0 and situation.yard.group_of[truck].home:
            # A trip from home is taken to have left once its time has passed.
            slot = max(slot, situation.grid.up(situation.forecast.now))
        slot = min([slot, self.rows.slots, *(pin.slot for pin in theirs)])
        start = Start(slot, place, Clock(*map(float, clock)), over_by, pins)
        own = {a: price for each in trucks for a, price in self.rows.own.get(each, {}).items()}
        is_spare = self.rows.period.is_today and truck not in situation.at_work
        return _Pool(trucks, situation.kind_of[truck], start, theirs, is_spare, own)

    def _cost_home(self, pool: _Pool, trips: Iterable[Departure]) -> float:
        """Of each drive home, with these trips and the pins."""
        base, routes, day = len(self._mills), self.routes, sorted([*trips, *pool.pins])
        places = [pool.start.place, *(routes.crane[routes.road[trip.lane]] for trip in day)]
        ends = zip(places, [*(trip.place for trip in day), base], strict=True)
        return float(sum(routes.cost_home[pool.kind, mill] for mill, then in ends if then == base))

    def block(self, columns: Sequence[Column]) -> Block:
        block = self.shared_block(columns)[0]
        minute_over = CHANGES.hour_over * self.rows.load_value / 60
        has_home_costs = self.routes.cost_home.any()
        for at, column in enumerate(columns):
            pool = self._pools[column.crew]
            own = sum(pool.own.get((trip.slot, trip.lane), 0) for trip in column.trips)
            block.costs[Goal.UPSET, at] = minute_over * self._likely_over[column] - own
            block.costs[Goal.TRUCKS, at] = pool.is_spare
            if has_home_costs:
                more = self._cost_home(pool, column.trips) - self._cost_home(pool, ())
                block.costs[Goal.LOSS, at] += more
        cells = self._cells[[column.crew for column in columns]]
        own_rows = np.arange(len(columns)), cells, 1
        return Block.of(block.costs, (block.column, block.cell, block.amount), own_rows)

    def lighter(self, column: Column) -> list[Column]:
        runs, found = [self._run(self._pools[column.crew].trucks[0], a) for a in column.trips], []
        for left_out in runs if len(runs) > 1 else ():
            if rest := as_they_leave(self.situation, [run for run in runs if run is not left_out]):
                found += self.columns_of(rest)
        return found

    def from_earlier_plan(self, days: Iterable[TruckDay]) -> list[Column]:
        bookings, found = Bookings(self.situation), []
        for truck, trips in (day for day in days if day.truck in self._crew_of):
            pool, runs = (
                self._pools[self._crew_of[truck]],
                [Run.along(a, truck, b) for a, b in trips],
            )
            is_free = not (pool.pins or pool.start.clock.span) and pool.start.slot <= runs[0].slot
            if is_free and all(run.lane in self.situation.lanes for run in runs):
                runs = as_they_leave(self.situation, runs) or []
                if all(bookings.fits(run, may_queue=True) for run in runs) and self._in_turn(runs):
                    found += self.columns_of(runs)
        return found

    def _in_turn(self, runs: list[Run]) -> bool:
        """Whether each is over before the next leaves."""
        return all(a.slot + self.situation.spans(a).free <= b.slot for a, b in pairwise(runs))

    def for_next_plan(self, columns: Iterable[Column]) -> list[TruckDay]:
        lanes = self.situation.wood.lanes
        return [
            TruckDay(self._pools[crew].trucks[0], tuple((a.slot, lanes[a.lane]) for a in trips))
            for _, crew, trips in columns
        ]

    def is_real(self, column: Column) -> bool:
        return column not in self._loose

    def priced(self, market: Market, known: Container[Column]) -> Priced:
        """In turns, each pool's best day. Each makes what it uses dearer, so the next differ."""
        trucks = market.room[self._cells]
        crews, prices = np.flatnonzero(trucks > 1e-6).tolist(), _Prices(self, market)
        wanted = max(PRICING.days_a_round, min(trucks.sum(), len(self._crew_of)) / 2)
        # A wide search is slow, and only has a few days left to find.
        wanted *= PRICING.labels[0] / PRICING.labels[market.depth]
        columns, most_gained = [], 0.0
        for turn in range(max(1, int(wanted / max(1, len(crews))))):
            gaining = []
            for crew in crews:
                column, gain, most = prices.best_day(crew)
                most_gained += 0 if turn else trucks[crew] * most
                if column and column not in known:
                    columns.append(column)
                    gaining.append((crew, column, gain))
                    if not market.is_loose:
                        prices.mark_up(column, gain)
            for _, column, gain in gaining if market.is_loose else ():
                prices.mark_up(column, gain)
            crews = [crew for crew, _, _ in gaining]
        return Priced(columns, most_gained)

    def _memory(self, width: int) -> Memory:
        if width not in self._memories:
            ready = records(labelling.Label, len(self._slots), len(self._mills) + 1, width)
            gains = np.empty((len(self.routes.road), 2))
            spare, least = records(labelling.Label, 2), np.zeros(ready.shape[:2])
            filed = np.zeros(least.shape, np.intp)
            self._memories[width] = Memory(ready, spare, filed, least, gains, np.zeros(2))
        return self._memories[width]

    def columns_of(self, runs: Iterable[Run]) -> list[Column]:
        theirs = [run for run in runs if run.truck in self._crew_of]
        clocks, departures = driven(self.situation, theirs), self._departures(theirs)
        days: defaultdict[str, list[Departure]] = defaultdict(list)
        for run in theirs:
            days[run.truck].append(departures[run])
        columns = [Column(self, self._crew_of[a], tuple(sorted(day))) for a, day in days.items()]
        for truck, column in zip(days, columns, strict=True):
            self._likely_over[column] = clocks.likely_over(truck)
        return columns

    def runs_of(self, counts: Mapping[Column, int]) -> list[Run]:
        days: defaultdict[int, list[Column]] = defaultdict(list)
        for column, count in counts.items():
            days[column.crew] += [column] * count
        worked = minutes_worked(self.situation)
        return [
            self._run(truck, trip)
            for crew, theirs in days.items()
            for truck, day in self._shared_out(self._pools[crew], theirs, worked).items()
            for trip in day.trips
        ]

    def _shared_out(
        self, pool: _Pool, days: list[Column], worked: Mapping[str, int]
    ) -> dict[str, Column]:
        """A day goes to the truck that had most of it. The rest go to the least worked."""
        waiting = dict(enumerate(sorted(days, key=lambda day: (-len(day.trips), day.trips))))
        shared = [
            (-count, at, truck)
            for truck in pool.trucks
            if (own := self.rows.own.get(truck))
            for at, day in waiting.items()
            if (count := sum((trip.slot, trip.lane) in own for trip in day.trips))
        ]
        given: dict[str, Column] = {}
        for _, at, truck in sorted(shared):
            if at in waiting and truck not in given:
                given[truck] = waiting.pop(at)
        others = sorted((a for a in pool.trucks if a not in given), key=worked.__getitem__)
        return given | dict(zip(others, waiting.values(), strict=False))

    def _run(self, truck: str, trip: Departure) -> Run:
        situation = self.situation
        run = Run.along(trip.slot, truck, situation.wood.lanes[trip.lane])
        run = run._replace(rest=round(trip.rests * situation.followers[truck].limits.break_minutes))
        if trip.place < len(self._mills):
            return run._replace(last_mill=self._mills[trip.place])
        return run._replace(home=situation.yard.group_of[truck].home, last_mill=YARD)


class _Prices:
    """One round's prices, as the labelling takes them."""

    def __init__(self, source: TruckDays, market: Market) -> None:
        self._source, self._market = source, market
        self._stations = np.tile(source.rows.station_prices(market), source._laps)
        self._memory = source._memory(PRICING.labels[market.depth])
        self._offers: list[Offers] = []
        self._of_kind: dict[int, tuple[Terms, Offers, Outlook]] = {}
        for kinds in source._families:
            terms = [self._terms_for(kind, home) for home, kind in enumerate(kinds.tolist())]
            offers, outlook = self._look_ahead(terms)
            self._offers.append(offers)
            self._of_kind |= {each.kind: (each, offers, outlook) for each in terms}

    def _terms_for(self, kind: int, home: int) -> Terms:
        source, weights = self._source, self._market.weights
        hours, routes = source._hours[kind], source.routes
        limits = day_limits(source.situation, limits_from(routes.limits[kind].tolist()))
        last_free = hours.home_by[hours.last_arrival >= 0].max(initial=-math.inf)
        return Terms(
            kind=kind,
            home=home,
            limits=limits,
            hours=hours,
            day=np.tile(source.rows.day, source._laps),
            money=float(weights[Goal.LOSS]),
            minute_over=float(
                weights[Goal.UPSET] * CHANGES.hour_over * source.rows.load_value / 60
            ),
            spread=float(source.situation.yard.spread),
            last_free=math.inf if limits.ends_at_gate else float(last_free),
            is_loose=self._market.is_loose,
        )

    def _homes(self, family: list[Terms]) -> Homes:
        routes, kinds = self._source.routes, np.array([each.kind for each in family], np.intp)
        minutes = routes.way_home[kinds]
        ends_at_gate = np.array([each.limits.ends_at_gate > 0 for each in family], bool)
        minutes[ends_at_gate[:, None] & (minutes == 0)] = -math.inf
        price = self._market.weights[Goal.LOSS] * routes.cost_home[kinds, :-1]
        return Homes(kinds, price.T.copy(), minutes.T.copy())

    def _likeliest(self, offers: Offers, family: list[Terms]) -> Offers:
        """Those that come nearest to being the best way to their mill, from some place or other."""
        if len(offers.lanes) <= PRICING.lanes_at_first:
            return offers
        source, routes, terms = self._source, self._source.routes, family[0]
        mills = len(source._mills)
        kinds = np.array([terms.kind] * mills + [each.kind for each in family])[:, None]
        places = np.arange(len(kinds)).clip(0, mills)[:, None]
        working = max(1, (terms.hours.last_arrival >= 0).sum())
        a_slot = self._market.prices[source._cells].mean() / working
        gains = offers.worth.max(axis=1) - a_slot * routes.spans[kinds, places, offers.roads, 0, 2]
        gains -= terms.money * routes.cost[kinds, places, offers.roads].clip(max=_DEAR)
        best, to = np.full((mills, len(kinds)), -np.inf), routes.crane[offers.roads]
        np.maximum.at(best, to, gains.T)
        behind = np.where(offers.leaving.any(axis=0), -1, (best[to] - gains.T).min(axis=1))
        count = PRICING.lanes_at_first + (behind < 0).sum()
        return offers.only(np.sort(np.argsort(behind, kind="stable")[:count]))

    def _look_ahead(self, family: list[Terms]) -> tuple[Offers, Outlook]:
        """By the limits that can tell one day from another: the hours, the way home, or both."""
        source, terms = self._source, family[0]
        offers = source.rows.offers(self._market, terms.kind)
        if not (self._market.depth or self._market.is_loose):
            offers = self._likeliest(offers, family)
        slots, mills, steps = len(source._slots) + 1, len(source._mills), 1
        homes = self._homes(family if mills > 1 or terms.limits.is_relayed else [])
        if min(terms.limits.driving, terms.limits.span) < math.inf:
            steps = PRICING.outlook_steps
        elif len(homes.kinds):
            steps = 0
        by_hours = np.zeros((2, slots, mills, steps))
        outlook = Outlook(by_hours[0], by_hours[1], np.zeros((slots, mills + 1, len(homes.kinds))))
        gains = self._memory.gains
        _fill_outlook(source.routes, terms, offers, self._stations, gains, outlook, homes)
        source.work += 0.3 + len(offers.lanes) * (by_hours[0].size + outlook.by_home.size) / 1e6
        return offers, outlook

    def best_day(self, crew: int) -> tuple[Column | None, float, float]:
        """If it gains; what it gains; and the most that any day of the pool could."""
        source, market, memory = self._source, self._market, self._memory
        pool = source._pools[crew]
        terms, offers, outlook = self._of_kind[pool.kind]
        cost = market.prices[source._cells[crew]] + market.weights[Goal.TRUCKS] * pool.is_spare
        cost -= terms.money * source._cost_home(pool, ())
        own = self._own(pool, offers)
        for place, price in own.items():
            offers.leaving[place] += price
        floor, extra = cost + PRICING.least_gain, sum(own.values(), 0.0)
        hunt = Hunt(
            source.routes, terms, pool.start, offers, self._stations, outlook, memory, extra
        )
        _best_day(hunt, floor)
        for place, price in own.items():
            offers.leaving[place] -= price
        steps, lost = memory.tally.tolist()
        source.work += 0.1 + steps / 5e4
        best = label = memory.spare[BEST]
        value, trips = float(best.value), []
        while label.offer != NONE:
            slot, place, offer, rests, _, parent, *_ = label.item()
            trips.append(Departure(slot, place, int(offers.lanes[offer]), rests))
            label = memory.ready[slot, place, parent]
        if not trips:
            return None, 0, max(0, lost - floor)
        column = Column(source, crew, tuple(trips[::-1]))
        if market.is_loose and column not in source._likely_over and any(a.rests for a in trips):
            source._loose.add(column)
        elif not market.is_loose:
            source._loose.discard(column)
        source._likely_over[column] = float(best.likely_over)
        return column, value - cost, max(value, lost) - cost

    def _own(self, pool: _Pool, offers: Offers) -> dict[tuple[int, int], float]:
        """By slot and offer."""
        weight, own = self._market.weights[Goal.UPSET], {}
        for (slot, lane), price in pool.own.items() if weight else ():
            at = int(np.searchsorted(offers.lanes, lane))
            if at < len(offers.lanes) and offers.lanes[at] == lane:
                own[slot, at] = weight * price
        return own

    def mark_up(self, column: Column, gain: float) -> None:
        routes, kind = self._source.routes, self._source.kinds[column.crew]
        amount = gain / len(column.trips)
        for slot, place, lane, rests in column.trips:
            road = routes.road[lane]
            out, back, _ = routes.spans[kind, place, road, rests].tolist()
            self._stations[routes.loader[kind, road], slot + out] += amount * PRICING.mark_up
            self._stations[routes.crane[road], slot + back] += amount * PRICING.crane_mark_up
            for offers in self._offers:
                offers.worth[offers.lanes == lane] -= amount * PRICING.mark_up
