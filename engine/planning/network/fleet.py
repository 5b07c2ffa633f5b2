"""The time-expanded network with the fleet in it.

A team's trucks flow from slot to slot, parked or on a trip. Side rows hold each slot's room at the
loaders and the crane, and each landing's wood.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from haulboard.engine.board.fitting import open_slots
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.parameters import HAND_OVER_SHARE
from haulboard.engine.planning.network.program import Floats, Goal, Ints, ProgramBuilder
from haulboard.engine.planning.network.side_rows import Loads, SideRows, places_in

# Stands in for no limit on a column, and keeps sums of limits finite.
_PLENTY = 1e7


class FleetNetwork:
    """`keep` is the standing board, with the price of changing each of its departures."""

    def __init__(self, situation: Situation, keep: Mapping[Run, float] | None = None) -> None:
        self.situation, keep = situation, keep or {}
        self.routes = list(situation.routes.values())
        self.route_index = {name: index for index, name in enumerate(situation.routes)}
        self.slots = situation.grid.slots
        self._spans = np.array([route.spans for route in self.routes])
        self._builder = ProgramBuilder()
        self._add_flow()
        # One row a trip: its team, route, slot and column.
        self.trips = self._add_trips()
        self._add_trucks()
        team, route, slot, columns = self.trips.T
        out, back, _ = self._spans[route].T
        payloads = np.array([each.payload_tonnes for each in situation.teams], float)[team]
        loads = Loads(columns, route, (slot + out) % self.slots, slot + back, payloads)
        self.limits = SideRows(self._builder, situation, list(keep), loads)
        self._add_margins()
        self._add_shares()
        self._add_kept(keep)
        self.program = self._builder.build()

    def _flow_row(self, team: Ints | int, slot: Ints | int) -> Ints:
        rows = self.flow_rows[team, np.mod(slot, self.slots)]
        return np.where(self.situation.repeating | (np.asarray(slot) < self.slots), rows, -1)

    def _add_flow(self) -> None:
        """For each team and slot: parked after + leaving = parked before + coming back."""
        situation, build, first = self.situation, self._builder, self.situation.first_slot
        self.flow_rows = np.full((len(situation.teams), self.slots), -1)
        self.fleet_rows = np.full(len(situation.teams), -1)
        for team in range(len(situation.teams)):
            rows = self.flow_rows[team, first:] = build.rows(np.zeros(self.slots - first), 0)
            parked = build.columns(np.full(len(rows), _PLENTY))
            build.enter(rows, parked)
            build.enter(rows[1:], parked[:-1], -1)
            if situation.repeating:
                # The fleet is counted at the day's end: those parked, and those on the road.
                build.enter(rows[0], parked[-1], -1)
                self.fleet_rows[team] = build.rows(0, 0)[0]
                build.enter(self.fleet_rows[team], parked[-1])

    def _add_trips(self) -> Ints:
        """Trips that any truck of a team may take."""
        situation, build = self.situation, self._builder
        blocks = [np.zeros((0, 3), np.intp)]
        for index, each in enumerate(situation.teams):
            for number, route in enumerate(self.routes):
                if slots := open_slots(situation, each, route):
                    blocks.append(np.column_stack(np.broadcast_arrays(index, number, slots)))
        team, route_at, slot = (trips := np.concatenate(blocks)).T
        out, back, _ = self._spans[route_at].T
        loaders = np.array([places_in(route.room) for route in self.routes])
        loader = loaders[route_at, (slot + out) % self.slots]
        crane = places_in(situation.crane)[slot + back]
        wood = np.array([[quota.most_loads for quota in route.quotas] for route in self.routes])
        has_room = situation.priced | (np.minimum(loader, crane) >= 1)
        usable = has_room & (wood[route_at, self._day(slot + back)] >= 1)
        fleet = np.array([len(each.names) for each in situation.teams], int)[team]
        team, route_at, slot = trips[usable].T
        # With one team, this limit stands in for the loader's row.
        columns = build.columns((fleet if situation.priced else loader)[usable], choice=True)
        ends = slot + self._spans[route_at, 2]
        build.enter(self._flow_row(team, slot), columns)
        build.enter(self._flow_row(team, ends), columns, -1)
        build.enter(self.fleet_rows[team], columns, ends // self.slots - slot // self.slots)
        return np.column_stack([team, route_at, slot, columns])

    def _day(self, arrival_slots: Ints) -> Ints:
        return (arrival_slots >= self.situation.grid.slots_today).astype(np.intp)

    def _add_trucks(self) -> None:
        """Each column counts the trucks that join a team in one slot."""
        situation, build = self.situation, self._builder
        together: defaultdict[tuple[int, int, bool], list[str]] = defaultdict(list)
        for truck, team in situation.team_of.items():
            slot = situation.forecast.free_slot[truck]
            together[team, slot, truck in situation.at_work].append(truck)
        for (team, slot, is_at_work), trucks in together.items():
            column = build.columns(len(trucks), whole=True)
            row = self.fleet_rows[team] if situation.repeating else self._flow_row(team, slot)
            build.enter(row, column, -1)
            build.cost(Goal.TRUCKS, column, not is_at_work)

    def _add_margins(self) -> None:
        situation, (team, route, slot, columns) = self.situation, self.trips.T
        table = [
            [situation.yard.margin(each.landing, kind) for each in self.routes]
            for kind in situation.teams
        ]
        margins = np.array(table).reshape(len(situation.teams), len(self.routes))[team, route]
        self._builder.cost(Goal.LOSS, columns, -margins)
        self._tomorrows_margins = (columns, margins * self._day(slot + self._spans[route, 1]))

    def _add_shares(self) -> None:
        """Trucks that carry only some products may fetch only so much from a landing."""
        situation, (team, route, _, columns) = self.situation, self.trips.T
        kinds = np.array([situation.kind_of[each.names[0]] for each in situation.teams], int)[team]
        for index, kind in enumerate(situation.yard.kinds):
            for landing in kind.most_at:
                if math.isfinite(left := situation.share_left(kind.names[0], landing)):
                    theirs = (kinds == index) & (route == self.route_index[landing])
                    self._builder.enter(self._builder.rows(-np.inf, max(0, left)), columns[theirs])

    def _add_kept(self, keep: Mapping[Run, float]) -> None:
        """A published departure is kept if a truck leaves then for there: best, one of its team."""
        if not keep:
            return
        build, (team, route, slot, columns) = self._builder, self.trips.T
        share = HAND_OVER_SHARE if len(self.situation.teams) > 1 else 0
        own = np.zeros((len(self.situation.teams), len(self.routes), self.slots))
        rows = np.full((len(self.routes), self.slots), -1)
        for run, price in keep.items():
            place = self.route_index[run.landing], run.slot
            if rows[place] < 0:
                rows[place] = build.rows(-np.inf, 0)[0]
            kept = build.columns(1)
            build.enter(rows[place], kept)
            build.cost(Goal.CHANGES, kept, -price * (1 - share))
            own[self.situation.team_of[run.truck], *place] = price * share
        build.cost(Goal.CHANGES, columns, -own[team, route, slot])
        build.enter(rows[route, slot], columns, -1)

    def todays_loss(self) -> Floats:
        """The LOSS goal without the loads that arrive tomorrow."""
        loss: Floats = self.program.costs[Goal.LOSS].copy()
        np.add.at(loss, *self._tomorrows_margins)
        return loss
