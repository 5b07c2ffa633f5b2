"""The one program for a situation: its periods, rows and columns, put together."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.week_plan import TruckDay
from haulboard.engine.planning.columns.flow import Flow
from haulboard.engine.planning.periods import plan_periods, rates_on
from haulboard.engine.planning.program.columns import Column, Source
from haulboard.engine.planning.program.layout import Layout
from haulboard.engine.planning.program.master import Master
from haulboard.engine.planning.program.next_week import KeptWood
from haulboard.engine.planning.program.quota_rows import QuotaRows
from haulboard.engine.planning.program.rows import PeriodRows
from haulboard.engine.planning.program.search import Solution
from haulboard.engine.planning.program.station_rows import longest_queues
from haulboard.engine.planning.tables import Routes, tabulate_routes
from haulboard.engine.stock.quotas import Load


def _sources(rows: PeriodRows) -> list[Source]:
    situation, sources = rows.situation, list[Source]()
    is_idle = not (rows.period.is_today or rows.stations.works[: len(situation.yard.mills)].any())
    if is_idle or not situation.can_send or not situation.wood.lanes:
        return sources
    trucks = [team.names[0] for team in situation.teams]
    if teams := [at for at, truck in enumerate(trucks) if truck not in situation.followers]:
        sources.append(Flow(rows, teams))
    if bound := [truck for truck in trucks if truck in situation.followers]:
        # Only these trucks need numba for a plan on paper.
        from haulboard.engine.planning.columns.truck_days import TruckDays

        sources.append(TruckDays(rows, bound))
    return sources


class Program:
    """`keep` is the standing board, with the price of changing each of its departures."""

    def __init__(self, situation: Situation, routes: Routes, keep: Mapping[Run, float]) -> None:
        self.situation, layout, load = situation, Layout(), situation.load_value
        periods, self.quotas = plan_periods(situation)
        # This week's.
        self.periods = [each for each in periods if not each.is_next_week]
        self.quota_rows = QuotaRows(layout, self.quotas, routes, situation)
        rows, theirs, yard = list[PeriodRows](), routes, situation.yard
        for before, each in zip([self.periods[0], *self.periods], self.periods, strict=False):
            if rates_on(yard, each.dates[0]) != rates_on(yard, before.dates[0]):
                theirs = tabulate_routes(each.situation)
            kept = keep if each.is_today else {}
            rows.append(PeriodRows(layout, each, theirs, self.quota_rows, kept, load))
        self._next_week = [
            KeptWood(layout, each, routes, self.quota_rows, load)
            for each in periods
            if each.is_next_week and situation.wood.lanes
        ]
        sources = [source for each in rows for source in _sources(each)]
        self._todays = [source for source in sources if source.rows is rows[0]]
        self.master = Master(layout, rows[0], sources)

    def start_with(self, days: Sequence[TruckDay]) -> None:
        for source in self.master.sources:
            self.master.add(source.from_earlier_plan(days))

    def later_truck_days(self, solution: Solution) -> tuple[TruckDay, ...]:
        days = (
            day
            for source in self.master.sources
            for day in source.for_next_plan(a for a in solution.later if a.source is source)
        )
        return tuple(dict.fromkeys(days))

    def counts_of(self, runs: list[Run]) -> Counter[Column]:
        return Counter(column for source in self._todays for column in source.columns_of(runs))

    def runs_of(self, solution: Solution) -> list[Run]:
        return [
            run
            for source in self._todays
            for run in source.runs_of(
                {a: n for a, n in solution.today.items() if a.source is source}
            )
        ]

    def allow_queues(self, board: Iterable[Run], *, new_ones: bool) -> None:
        """Those that a board holds already, and in a priced yard perhaps more."""
        bookings, stations = Bookings(self.situation, board), self.situation.yard.stations
        longest = np.array([bookings.room(each.key).queue() for each in stations], float)
        if new_ones and self.situation.priced:
            longest = np.maximum(longest, longest_queues(self.situation))
        self.master.allow_queues(longest)

    def kept_for_next_week(self, solution: Solution) -> dict[Load, float]:
        return {a: n for each in self._next_week for a, n in each.loads(solution.slack).items()}

    def later_loads(self, solution: Solution) -> dict[Load, float]:
        """In fractions, and for all the days of each later period together."""
        loads: dict[Load, float] = {}
        for (source, crew, trips), count in solution.later.items():
            period, payload = source.rows.period.number, source.routes.payload[source.kinds[crew]]
            for trip in trips:
                load = Load(self.situation.wood.lanes[trip.lane], float(payload), period, period)
                loads[load] = loads.get(load, 0) + count
        return loads
