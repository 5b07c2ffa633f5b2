"""The time-expanded network with the fleet in it.

Trucks of a kind flow from slot to slot, parked or on a trip. Side rows hold each slot's room at
the loaders and the crane, and each landing's wood.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import Standing
from haulboard.engine.planning.delays import Delays
from haulboard.engine.planning.lanes import Lane, change_prices, lanes
from haulboard.engine.planning.network.program import Floats, Goal, Ints, ProgramBuilder
from haulboard.engine.planning.network.side_rows import Loads, SideRows, places_in
from haulboard.engine.planning.tastes import Tastes, typical_margin
from haulboard.engine.yard.grid import shifts
from haulboard.engine.yard.model import TruckGroup

# Stands in for no limit on a column, and keeps sums of limits finite.
_PLENTY = 1e7


@dataclass(frozen=True)
class Joining:
    """Trucks that may join their pool in the same slot. The column counts those that do."""

    pool: int
    slot: int
    trucks: list[str]
    column: int


class FleetNetwork:
    def __init__(self, standing: Standing, tastes: Tastes, *, by_taste: bool = False) -> None:
        situation = self.situation = standing.situation
        self.standing, self.tastes = standing, tastes
        self.routes = list(situation.routes.values())
        self.route_index = {name: index for index, name in enumerate(situation.routes)}
        self.load_value = typical_margin(situation)
        self.slots = situation.grid.slots
        self.pools = self._pools()
        self.pool_of = {name: at for at, pool in enumerate(self.pools) for name in pool.names}
        self._spans = np.array([(route.out, route.back, route.free) for route in self.routes])
        self._loader_places = np.array([places_in(route.room) for route in self.routes])
        self._crane_places = places_in(situation.crane)
        self._builder = ProgramBuilder()
        self._add_flow()
        # One row a trip that a column makes: its pool, route, slot and column.
        self.open_trips = self._add_open_trips()
        self.joinings: list[Joining] = []
        self.lanes: dict[int, Lane] = {}
        self.all_trips = np.concatenate([self.open_trips, self._add_trucks()])
        pool, route, slot, columns = self.all_trips.T
        out, back, _ = self._spans[route].T
        payloads = np.array([kind.payload_tonnes for kind in self.pools], float)[pool]
        loads = Loads(columns, route, slot, (slot + out) % self.slots, slot + back, payloads)
        delays_priced = by_taste and (situation.priced or situation.unsteady) and len(columns) > 0
        worth = self._add_money(delays_priced=delays_priced)
        self.limits = SideRows(self._builder, standing, tastes, loads, delays_priced=delays_priced)
        if delays_priced:
            Delays(self._builder, situation, tastes, loads).add(self._shift_ends(), worth)
        self.program = self._builder.build()

    def _pools(self) -> list[TruckGroup]:
        """The kinds of truck. A truck with a pin is a pool of one, so the pin stays its own."""
        free, pinned = self.situation.forecast.free_slot, self.situation.pinned
        alone, pools = {pin.truck for pin in pinned}, []
        for kind in self.situation.yard.kinds:
            ready = [name for name in kind.names if name in free]
            groups = [[name for name in ready if name not in alone]]
            groups += [[name] for name in ready if name in alone]
            pools += [replace(kind, names=tuple(names)) for names in groups if names]
        return pools

    def _flow_row(self, pool: Ints | int, slot: Ints | int) -> Ints:
        rows = self.flow_rows[pool, np.mod(slot, self.slots)]
        return np.where(self.situation.repeating | (np.asarray(slot) < self.slots), rows, -1)

    def _add_flow(self) -> None:
        """For each pool and slot: parked after + leaving = parked before + coming back."""
        situation, build, first = self.situation, self._builder, self.situation.first_slot
        self.flow_rows = np.full((len(self.pools), self.slots), -1)
        self.fleet_rows = np.full(len(self.pools), -1)
        for index in range(len(self.pools)):
            supply = np.zeros(self.slots + 1)
            for pin in situation.pinned:
                if self.pool_of[pin.truck] == index:
                    supply[pin.slot] -= 1
                    supply[min(pin.slot + situation.routes[pin.landing].free, self.slots)] += 1
            rows = build.rows(supply[first:-1], supply[first:-1])
            self.flow_rows[index, first:] = rows
            parked = build.columns(np.full(len(rows), _PLENTY))
            build.enter(rows, parked)
            build.enter(rows[1:], parked[:-1], -1)
            if situation.repeating:
                # The fleet is counted at the day's end: those parked, and those on the road.
                build.enter(rows[0], parked[-1], -1)
                self.fleet_rows[index] = build.rows(0, 0)[0]
                build.enter(self.fleet_rows[index], parked[-1])

    def _add_open_trips(self) -> Ints:
        """Trips that any truck of a pool may take."""
        situation, build = self.situation, self._builder
        blocks = [np.zeros((0, 3), np.intp)]
        for index, pool in enumerate(self.pools):
            for number, route in enumerate(self.routes):
                for slots in (
                    situation.shift_slots(pool, route) if pool.serves(route.landing.name) else ()
                ):
                    if slots:
                        block = np.broadcast_arrays(
                            index, number, np.arange(slots.start, slots.stop)
                        )
                        blocks.append(np.column_stack(block))
        pool_at, route_at, slot = (trips := np.concatenate(blocks)).T
        out, back, _ = self._spans[route_at].T
        loader, crane = (
            self._loader_places[route_at, (slot + out) % self.slots],
            self._crane_places[slot + back],
        )
        wood = np.array([[quota.most_loads for quota in route.quotas] for route in self.routes])
        least = 0 if situation.priced else 1
        usable = (np.minimum(loader, crane) >= least) & (
            wood[route_at, self._day(slot + back)] >= 1
        )
        fleet = np.array([len(pool.names) for pool in self.pools], int)[pool_at]
        pool_at, route_at, slot = trips[usable].T
        # With one pool, this limit stands in for the loader's row.
        columns = build.columns((fleet if situation.priced else loader)[usable], choice=True)
        ends = slot + self._spans[route_at, 2]
        build.enter(self._flow_row(pool_at, slot), columns)
        build.enter(self._flow_row(pool_at, ends), columns, -1)
        build.enter(self.fleet_rows[pool_at], columns, ends // self.slots - slot // self.slots)
        return np.column_stack([pool_at, route_at, slot, columns])

    def _day(self, arrival_slots: Ints) -> Ints:
        return (arrival_slots >= self.situation.grid.slots_today).astype(np.intp)

    def _add_trucks(self) -> Ints:
        """Let each truck in, by a lane or directly. Return the trips that lanes make."""
        situation, build = self.situation, self._builder
        free, pinned = situation.forecast.free_slot, {pin.truck for pin in situation.pinned}
        at_work = pinned | {haul.truck for haul in situation.day.todays_hauls()}
        options = list(lanes(self.standing, self.tastes, free.keys() - pinned))
        columns = build.columns(np.ones(len(options)), choice=True)
        self.lanes = dict(zip(columns.tolist(), options, strict=True))
        one_lane = {
            truck: build.rows(-np.inf, 1)[0]
            for truck in dict.fromkeys(each.truck for each in options)
        }
        pools = np.array([self.pool_of[lane.truck] for lane in options], np.intp)
        build.enter([one_lane[lane.truck] for lane in options], columns)
        build.enter(
            self._flow_row(pools, np.array([self.lane_end(lane) for lane in options], np.intp)),
            columns,
            -1,
        )
        build.cost(Goal.TRUCKS, columns, [lane.truck not in at_work for lane in options])
        build.cost(Goal.TASTE, columns, [-lane.kept * self.load_value for lane in options])
        published = self.standing.outcome
        build.cost(
            Goal.KEPT, columns, [-sum(run in published for run in each.runs) for each in options]
        )
        together: defaultdict[tuple[int, int, bool], list[str]] = defaultdict(list)
        for truck, pool in self.pool_of.items():
            if truck not in one_lane:
                together[pool, free[truck], truck in at_work].append(truck)
        for (pool, slot, is_at_work), trucks in together.items():
            column = build.columns(len(trucks), whole=True)
            row = self.fleet_rows[pool] if situation.repeating else self._flow_row(pool, slot)
            build.enter(row, column, -1)
            build.cost(Goal.TRUCKS, column, not is_at_work)
            self.joinings.append(Joining(pool, slot, trucks, int(column[0])))
        trips = [
            (self.pool_of[lane.truck], self.route_index[run.landing], run.slot, column)
            for column, lane in self.lanes.items()
            for run in lane.runs
        ]
        return np.array(trips, np.intp).reshape(-1, 4)

    def lane_end(self, lane: Lane) -> int:
        if not lane.runs:
            return self.situation.forecast.free_slot[lane.truck]
        return lane.runs[-1].slot + self.situation.routes[lane.runs[-1].landing].free

    def _shift_ends(self) -> Floats:
        """For each trip, the minute at which the shift that it leaves in ends."""
        grid, (pool, _, slot, _) = self.situation.grid, self.all_trips.T
        leaves, ends = slot * grid.slot_minutes, np.full(len(slot), np.inf)
        for index, kind in enumerate(self.pools):
            for start, end in shifts(grid, kind.shift):
                ends[(pool == index) & (start <= leaves) & (leaves <= end)] = end
        return ends

    def _add_money(self, *, delays_priced: bool) -> Floats:
        """Return what each trip is worth, with the reward for moving its load."""
        situation, build, tastes = self.situation, self._builder, self.tastes
        pool, route, slot, columns = self.all_trips.T
        margins = np.array(
            [
                [situation.yard.margin(each.landing, kind) for each in self.routes]
                for kind in self.pools
            ]
        ).reshape(len(self.pools), len(self.routes))[pool, route]
        build.cost(Goal.LOSS, columns, -margins)
        tomorrow = self._day(slot + self._spans[route, 1])
        self._tomorrows_margins = (columns, margins * tomorrow)
        # Never so much that it outweighs a trip's own margin.
        hours = (slot - situation.first_slot) * situation.grid.slot_minutes / 60
        worth = np.where(margins > 0, np.minimum(margins, self.load_value), self.load_value)
        revenues = np.array([situation.yard.revenue(kind.payload_tonnes) for kind in self.pools])
        rewards = tastes.load_reward * revenues[pool] * (margins > 0) * delays_priced
        lateness = (hours - 24 * tomorrow).clip(0) * tastes.hour_later_price * worth
        build.cost(Goal.TASTE, columns, -rewards if delays_priced else lateness)
        if self.standing.outcome:
            new = slice(len(self.open_trips))
            build.cost(Goal.TASTE, columns[new], tastes.new_trip_price * worth[new])
            alone = {pin.truck for pin in situation.pinned}
            for run, price in change_prices(self.standing, tastes).items():
                if run.truck in alone and (column := self.open_column(run)) is not None:
                    build.cost(Goal.TASTE, np.array([column]), -price * self.load_value)
                    build.cost(Goal.KEPT, np.array([column]), -(run in self.standing.outcome))
        return np.asarray(margins + rewards, float)

    def todays_loss(self) -> Floats:
        """The LOSS goal without the loads that arrive tomorrow."""
        loss: Floats = self.program.costs[Goal.LOSS].copy()
        np.add.at(loss, *self._tomorrows_margins)
        return loss

    def open_column(self, run: Run) -> int | None:
        key = (self.pool_of[run.truck], self.route_index.get(run.landing, -1), run.slot)
        found = self.open_trips[(self.open_trips[:, :3] == key).all(axis=1), 3]
        return int(found[0]) if len(found) else None
