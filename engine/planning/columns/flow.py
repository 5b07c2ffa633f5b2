"""Single trips, for the trucks that have no hours or home.

A team's trucks flow from slot to slot through the remaining-day network, parked or on a trip.
"""

import math
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

import numpy as np

from haulboard.engine.board.reasons import Limit
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.roads import Lane
from haulboard.engine.planning.arrays import Floats, Ints
from haulboard.engine.planning.parameters import PRICING
from haulboard.engine.planning.program.columns import Column, Departure, Priced, Source
from haulboard.engine.planning.program.layout import NOWHERE, Block, Goal
from haulboard.engine.planning.program.rows import Market, PeriodRows
from haulboard.engine.planning.tables import free_by, hours_by_kind


def in_turn(situation: Situation, departures: Iterable[tuple[int, int, Lane]]) -> list[Run]:
    """Give each slot, team and lane to the truck that has rested longest.

    A truck that has yet to work today is called on only when no other is free.
    """
    at_work = set(situation.at_work)
    free: dict[str, float] = dict(situation.forecast.free_slot)
    if situation.repeating:
        free = dict.fromkeys(free, -math.inf)
    runs = []
    for slot, team, lane in sorted(departures, key=lambda each: each[:2]):
        ready = (truck for truck in situation.teams[team].names if free[truck] <= slot)
        truck = min(ready, key=lambda each: (each not in at_work, free[each]))
        runs.append(Run.along(slot, truck, lane))
        free[truck] = slot + situation.spans(runs[-1]).free
        at_work.add(truck)
    return runs


class Flow(Source):
    """Each crew is a team. For each slot: parked after + leaving ≤ parked before + coming free."""

    is_listable = True

    def __init__(self, rows: PeriodRows, teams: list[int]) -> None:
        super().__init__(rows)
        situation, routes, self._teams = self.situation, self.routes, teams
        names = [situation.teams[team].names for team in teams]
        self.kinds = np.array([situation.kind_of[each[0]] for each in names])
        self._trucks = [len(each) * rows.period.days for each in names]
        self._place = len(situation.yard.mill_named)
        # By crew and slot; and in a day that repeats, by crew for the trucks at the day's end.
        self._cells = np.full((len(teams), rows.slots), NOWHERE)
        self._fleet = np.full(len(teams), NOWHERE)
        for crew, trucks in enumerate(names):
            self._add_network(crew, trucks)
        self._own = [
            {trip: price for truck in each for trip, price in rows.own.get(truck, {}).items()}
            for each in names
        ]
        first = -rows.slots if situation.repeating else situation.first_slot
        slots, hours = range(first, rows.slots), hours_by_kind(situation, range(first, rows.slots))
        # For each crew, the slots in which it may leave for any road, and by road whether it may.
        self._open: list[tuple[Ints, Ints]] = []
        for kind, trucks in zip(self.kinds, names, strict=True):
            _, back, free = routes.spans[kind, self._place, :, 0].T[:, :, None]
            arrives, ends = np.array(slots) + back, np.array(slots) + free
            is_open = (arrives >= 0) & (arrives <= hours[kind].last_arrival)
            is_open &= ends <= free_by(situation, trucks[0], slots)
            is_open &= np.isfinite(routes.cost[kind, self._place])[:, None]
            used = is_open.any(axis=0)
            self._open.append((np.array(slots, np.intp)[used], is_open[:, used]))

    def _add_network(self, crew: int, trucks: Sequence[str]) -> None:
        situation, layout, period = self.situation, self.rows.layout, self.rows.period
        first = situation.first_slot
        cells, rows = layout.ceilings(np.zeros(self.rows.slots - first), fills=False)
        self._cells[crew, first:], parked = cells, layout.slack(np.full(len(cells), np.inf))
        layout.enter(parked, cells, 1)
        layout.enter(parked[:-1], cells[1:], -1)
        if situation.repeating:
            # The fleet is counted at the day's end: those parked, and those on the road.
            fleet, rows = layout.ceilings(0, fills=False)
            self._fleet[crew] = fleet[0]
            layout.enter(parked[-1], [cells[0], fleet[0]], [-1, 1])
        layout.hold_back(Limit.TRUCKS, None, rows[:1], period.days, is_today=period.is_today)
        free = situation.forecast.free_slot
        joining = Counter((free[truck], truck in situation.at_work) for truck in trucks)
        for (slot, is_at_work), count in joining.items():
            joins = layout.slack(count * period.days)
            layout.enter(joins, self._fleet[crew] or self._cell(crew, np.array(slot)), -1)
            layout.cost(Goal.TRUCKS, joins, period.is_today and not is_at_work)

    def _cell(self, crew: Ints | int, slot: Ints) -> Ints:
        cells = self._cells[crew, slot % self.rows.slots]
        return np.where(self.situation.repeating | (slot < self.rows.slots), cells, NOWHERE)

    def _day_ends(self, leaves: Ints, ends: Ints) -> Ints:
        """How many ends of a repeating day find the truck on this trip."""
        return ends // self.rows.slots - leaves // self.rows.slots

    def block(self, columns: Sequence[Column]) -> Block:
        block, (kind, slot, place, lane, _), column = self.shared_block(columns)
        crew = np.array([each.crew for each in columns])
        ends = slot + self.routes.spans[kind, place, self.routes.road[lane], 0, 2]
        if any(self._own):
            trips = zip(crew.tolist(), slot.tolist(), lane.tolist(), strict=True)
            block.costs[Goal.UPSET] -= [self._own[a].get((b, c), 0) for a, b, c in trips]
        return Block.of(
            block.costs,
            (block.column, block.cell, block.amount),
            (column, self._cell(crew, slot), 1),
            (column, self._cell(crew, ends), -1),
            (column, self._fleet[crew], self._day_ends(slot, ends)),
        )

    def _gains(self, market: Market, *, every_lane: bool) -> Iterator[tuple[int, Ints, Floats]]:
        """For each crew: its lanes, and by lane and slot what a trip gains, or -inf."""
        rows, routes, stations = self.rows, self.routes, self.rows.station_prices(market)
        for crew, (kind, (slots, is_open)) in enumerate(zip(self.kinds, self._open, strict=True)):
            offers = rows.offers(market, kind, every_lane=every_lane)
            roads = offers.roads
            loads, arrives, ends = slots + routes.spans[kind, self._place, roads, 0].T[:, :, None]
            cost = np.nan_to_num(routes.cost[kind, self._place, roads], posinf=0)
            gains = np.take_along_axis(offers.worth, rows.when(slots, arrives), axis=1)
            gains += (
                offers.leaving[slots % rows.slots].T - market.weights[Goal.LOSS] * cost[:, None]
            )
            gains -= stations[routes.loader[kind, roads, None], loads % rows.slots]
            gains -= stations[routes.crane[roads, None], arrives % rows.slots]
            gains += market.prices[self._cell(crew, ends)] - market.prices[self._cell(crew, slots)]
            gains -= market.prices[self._fleet[crew]] * self._day_ends(slots, ends)
            self.work += 0.3 + gains.size / 1e4
            yield crew, offers.lanes, np.where(is_open[roads], gains, -np.inf)

    def _column(self, crew: int, slot: int, lane: int) -> Column:
        return Column(self, crew, (Departure(slot, self._place, lane),))

    def priced(self, market: Market, known: Container[Column]) -> Priced:
        # Its own standing departures are worth more than is seen here, so they are all offered.
        columns = [self._column(at, *trip) for at, own in enumerate(self._own) for trip in own]
        columns = [each for each in columns if market.weights[Goal.UPSET] and each not in known]
        most_gained = 0.0
        for crew, lanes, gains in self._gains(market, every_lane=False):
            slots, trucks = self._open[crew][0], self._trucks[crew]
            lane, slot = np.nonzero(gains > PRICING.least_gain)
            order = np.argsort(-gains[lane, slot], kind="stable")
            lane, slot = lane[order], slot[order]
            # Each lane's best comes before any lane's second, and so for each slot.
            order = np.argsort(
                np.minimum(_places_in_line(lane), _places_in_line(slot)), kind="stable"
            )
            wanted, best = len(columns) + max(PRICING.trips_a_round, trucks), 0.0
            for at, then in zip(lane[order].tolist(), slot[order].tolist(), strict=True):
                if (column := self._column(crew, int(slots[then]), int(lanes[at]))) not in known:
                    columns.append(column)
                    best = max(best, gains[at, then])
                    if len(columns) >= wanted:
                        best = gains.max()
                        break
            shortest = self.routes.spans[self.kinds[crew], self._place, :, 0, 2].min(initial=10**6)
            most_gained += best * trucks * (len(slots) // max(1, shortest) + 1)
        return Priced(columns, most_gained)

    def every_column(self, market: Market, most: int) -> list[Column] | None:
        lanes_a_road = np.bincount(self.routes.road, minlength=len(self.routes.crane))
        if sum(is_open.sum(axis=1) @ lanes_a_road for _, is_open in self._open) > most:
            return None
        return [
            self._column(crew, slot, lane)
            for crew, lanes, gains in self._gains(market, every_lane=True)
            for at, then in [np.nonzero(np.isfinite(gains))]
            for lane, slot in zip(
                lanes[at].tolist(), self._open[crew][0][then].tolist(), strict=True
            )
        ]

    def columns_of(self, runs: Iterable[Run]) -> list[Column]:
        crews, team_of = (
            {team: crew for crew, team in enumerate(self._teams)},
            self.situation.team_of,
        )
        return [
            self._column(crews[team_of[run.truck]], run.slot, self.rows.lane_number[run.lane])
            for run in runs
            if team_of[run.truck] in crews
        ]

    def runs_of(self, counts: Mapping[Column, int]) -> list[Run]:
        lanes = self.situation.wood.lanes
        departures = sorted(
            (trip.slot, self._teams[column.crew], trip.lane)
            for column, count in counts.items()
            for trip in column.trips * count
        )
        return in_turn(self.situation, ((slot, team, lanes[at]) for slot, team, at in departures))


def _places_in_line(groups: Ints) -> Ints:
    """For each element, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return places
