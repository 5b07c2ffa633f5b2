"""The rest of the week as it is shown: whole loads for each later day, and the orders missed."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from operator import attrgetter

import numpy as np

from haulboard.engine.board.reasons import Cause, Limit, led_by
from haulboard.engine.board.situation import Run
from haulboard.engine.model.calendar import unloads_on, week_start
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.week_plan import LaterLoads, ShortOrder, WeekPlan
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.planning.day_program import Program
from haulboard.engine.planning.highs import Entries, Linear
from haulboard.engine.planning.parameters import LATER
from haulboard.engine.planning.program.search import Solution
from haulboard.engine.rules.room import STOPPED
from haulboard.engine.stock.course import course_of
from haulboard.engine.stock.quotas import TOLERANCE, About, Load, Quota, Tally, has_wood
from haulboard.engine.stock.wood import amount_in_words

# The causes of the shortfall in some quotas, by their numbers.
FindCauses = Callable[[list[int]], Sequence[Cause]]
_HAIR = 1e-4
_SUBJECT = attrgetter("about", "place", "product", "by_weight")


def _whole_loads(tally: Tally, shares: dict[Load, float]) -> dict[Load, int]:
    """The nearest whole loads that keep to the quotas, and to what each day was to bring in all."""
    loads = {load: math.floor(share + _HAIR) for load, share in shares.items()}
    split = [load for load, share in shares.items() if share - loads[load] > _HAIR]
    if not split:
        return loads
    whole, exact = Tally(tally.quotas), Tally(tally.quotas)
    entries, parts = [], np.array([shares[load] - loads[load] for load in split])
    for load, share in shares.items():
        whole.add(load, loads[load])
        exact.add(load, share)
    count, periods = len(tally.used), len(tally.quotas.periods)
    for column, load in enumerate(split):
        for index, amount in tally.quotas.amounts(load):
            entries += [(index, column, amount), (count + index, column, -amount)]
        entries.append((2 * count + load.arrives, column, 1))
    entries += [(count + index, len(split) + index, -1) for index in range(count)]
    used = np.add(tally.used, whole.used)
    fractions = np.add(tally.used, exact.used)
    # In tonnes, the next whole figure is up to a load away.
    heaviest = max(load.tonnes for load in split)
    sizes = np.array([heaviest if each.by_weight else 0 for each in tally.quotas.all])
    most = np.minimum(
        [a.most + TOLERANCE for a in tally.quotas.all], np.ceil(fractions - _HAIR) + sizes
    )
    most -= used
    # Rounding up must not hide a shortfall.
    reached = np.where(sizes, fractions + sizes / 2, np.floor(fractions + 0.5))
    least = (
        np.minimum([a.least * (a.about is not About.SOONER) for a in tally.quotas.all], reached)
        - used
    )
    weighed = {(a.place, a.product) for a in tally.quotas.all if a.by_weight and a.least > 0}
    a_day = np.ceil(np.bincount([load.arrives for load in split], parts, periods) - _HAIR)
    a_day += len(weighed)
    linear, none = Linear(), np.zeros(0, np.intp)
    costs = np.concatenate([0.5 - parts, np.full(count, len(split))])
    linear.add_columns(
        costs, np.append(np.ones(len(split)), [np.inf] * count), Entries(none, none, np.zeros(0))
    )
    row, columns, amounts = np.array(entries).T
    limits = np.concatenate([most.clip(0), -least, a_day])
    linear.add_rows(limits, Entries(row.astype(np.intp), columns.astype(np.intp), amounts))
    found = linear.branch(np.arange(len(costs)) < len(split), nodes=LATER.rounding_nodes).values
    for load, value in zip(split, () if found is None else found, strict=False):
        loads[load] += round(value)
    return loads


def _by_day(program: Program, runs: list[Run], solution: Solution) -> tuple[Tally, dict[Load, int]]:
    """Every quota, day by day, with all the week's loads counted; and the later days' loads."""
    situation, first = program.situation, len(program.periods[0].dates)
    days = [day for period in program.periods[1:] for day in period.dates]
    tally = Tally(situation.quotas.extended([(day,) for day in days]), map(situation.load, runs))
    shares: defaultdict[Load, float] = defaultdict(float)
    dates = {period.number: period.dates for period in program.periods}
    later = program.later_loads(solution)
    for period in program.periods[1:]:
        for load in map(period.situation.load, period.situation.pinned):
            load = load._replace(leaves=period.number, arrives=period.number)
            later[load] = later.get(load, 0) + 1
    for load, count in later.items():
        for number in (first + days.index(day) for day in dates[load.arrives]):
            shares[load._replace(leaves=number, arrives=number)] += count / len(dates[load.arrives])
    loads = _whole_loads(tally, shares)
    for load, count in loads.items():
        tally.add(load, count)
    return tally, loads


def _listed(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


class _Inquiry:
    """Why one order will be missed, or its deck will run low."""

    def __init__(self, program: Program, tally: Tally, missed: Quota) -> None:
        self.program, self.tally, self.yard = program, tally, program.situation.yard
        self.order = order = self.yard.orders[missed.place, missed.product]
        self._crane, self._by_weight = self.yard.crane_name(order.mill), missed.by_weight
        # A deck is low on one day, and wood or trucks that come after it are no help.
        self._is_deck = missed.about is About.DECK
        last = missed.period if self._is_deck else len(tally.quotas.periods) - 1
        self._until = tally.quotas.periods[last][-1]
        self._lanes = [lane for lane in program.situation.wood.lanes if lane[1:] == order.key]
        # Those that will still have some of it.
        self.left = [lane for lane in self._lanes if not self._runs_out(lane, last)]

    def _runs_out(self, lane: Lane, period: int) -> bool:
        quotas, used = self.tally.quotas, self.tally.used
        piles = (at for at in quotas.of(lane, period, period) if quotas.all[at].about is About.PILE)
        return any(quotas.all[at].most - used[at] < 1 for at in piles)

    def _works(self, place: str) -> bool:
        """At any time that is left."""
        situations = (a.situation for a in self.program.periods if a.dates[0] <= self._until)
        keys = [station.key for station in self.yard.stations if station.place == place]
        rates = (a.rooms[key].rates[a.first_slot :] for a in situations for key in keys)
        return any(rate != STOPPED for theirs in rates for rate in theirs)

    def _out_of_reach(self) -> str | None:
        """Why the wood that is left can't be fetched at all, if it can't."""
        kinds, closures = self.yard.kinds, self.program.situation.day.closures
        may_haul = self.yard.may_haul
        teams = [team for period in self.program.periods for team in period.situation.teams]
        served = [lane.landing for lane in self.left if any(may_haul(a, lane) for a in kinds)]
        if self.left and not any(kind.delivers_to(self.order.mill) for kind in kinds):
            return f"no truck may deliver to {self.order.mill}"
        if self.left and not served:
            return f"no truck that carries it may go to {_listed([a.landing for a in self.left])}"
        reached = {lane.landing for lane in self.left if any(may_haul(a, lane) for a in teams)}
        if stranded := [landing for landing in served if landing not in reached]:
            return f"every truck that may fetch it from {_listed(stranded)} is down"
        if not served or any(map(self._works, served)):
            return None
        if closed := [landing for landing in served if closures.get(landing)]:
            return f"the rest is at {_listed(closed)}, which is closed"
        return f"the rest is at {_listed(served)}, not loading in time"

    def _wording(self, cause: Limit, places: Sequence[str]) -> str:
        theirs = [lane.landing for lane in self.left]
        names = _listed([a for a in theirs if a in places] or places or theirs) or "its landings"
        if cause is Limit.WOOD:
            return self._out_of_reach() or self._wood_runs_out(places)
        if cause is Limit.MILL:
            return self._at_the_mill()
        if cause is Limit.TRUCKS and any(kind.duty for kind in self.yard.kinds):
            return "there are too few trucks to fetch it within the drivers' hours"
        return {
            Limit.TRUCKS: "there are too few trucks to fetch it in time",
            Limit.CRANE: f"{self._crane} has no room for more",
            Limit.LOADER: f"the loaders at {names} can fill no more trucks",
            Limit.MAXIMUMS: f"the daily maximum is reached at {names}",
        }[cause]

    def _wood_runs_out(self, places: Sequence[str]) -> str:
        """At these places. What is left elsewhere may lie where it can't all be fetched."""
        situation = self.program.situation
        left = [lane.landing for lane in self.left if lane.landing not in places]
        if not left:
            return "the landings will have no more of it in time"
        closed = [
            landing
            for landing in left
            for each in situation.day.closures.get(landing, ())
            if each.end is None or each.end > situation.now
        ]
        if closed:
            return f"the rest is at {_listed(closed)}, which is closed for some of the week"
        return f"the wood that is easiest to fetch runs out, and the rest is at {_listed(left)}"

    def _at_the_mill(self) -> str:
        lightest = min((kind.payload_tonnes for kind in self.yard.kinds), default=0)
        full = {
            quota.about: quota
            for quota, used in zip(self.tally.quotas.all, self.tally.used, strict=True)
            if (quota.place, quota.product) == self.order.key
            and not has_wood(quota.most - used, quota.amount(lightest))
        }
        if About.WEEKLY in full:
            if full[About.WEEKLY].by_weight:
                return "another load would take it past its maximum for the week"
            return "it reaches its maximum for the week"
        if About.DECK in full:
            return "the deck has no room for more"
        by_weight = (
            full[About.DAILY].by_weight if About.DAILY in full else self.order.max_per_day is None
        )
        most = self.order.a_day(by_weight=by_weight).most
        if most == math.inf:
            return "the mill takes no more of it in time"
        amount = amount_in_words(most, self.yard.units, by_weight=by_weight)
        return f"the mill takes only {amount} a day"

    def reason(self, causes: Sequence[Cause]) -> str:
        wood, kinds = self.program.situation.wood, self.yard.kinds
        if self._by_weight and not any(kind.payload_tonnes for kind in kinds):
            return "no truck has payload_tonnes"
        if not self._lanes and any(
            self.order.product in wood.products_at(a) for a in self.yard.landings
        ):
            return f"no landing that has it has a road to {self.order.mill}"
        if causes:
            lead, *others = (self._wording(cause.limit, cause.places) for cause in causes)
            return led_by(lead, causes, others)
        situation = self.program.situation
        if not self._works(self.order.mill):
            if situation.day.closed(self.order.mill, situation.now):
                return f"{self._crane} is closed"
            if (
                not unloads_on(self.yard, self.yard.mill_named[self.order.mill], self._until)
                and self._is_deck
            ):
                return f"{self._crane} does not work that day"
            return "there is no time left to fetch it"
        if not self.left:
            return "the landings will have no more of it in time"
        return self._out_of_reach() or "no truck that carries it has the time for one more trip"


def _short(
    program: Program, tally: Tally, find: FindCauses, *abouts: About
) -> tuple[ShortOrder, ...]:
    """For each order, by the first of these that it misses."""
    missed: dict[OrderKey, Quota] = {}
    for about in abouts:
        for index, quota in enumerate(tally.quotas.all):
            if quota.about is about and tally.lacks(index):
                missed.setdefault((quota.place, quota.product), quota)

    def is_same(quota: Quota, other: Quota) -> bool:
        is_then = quota.about is not About.DECK or quota.period == other.period
        return is_then and _SUBJECT(quota) == _SUBJECT(other)

    found = []
    for (mill, product), quota in missed.items():
        theirs = [at for at, other in enumerate(program.quotas.all) if is_same(quota, other)]
        found.append(
            ShortOrder(product, _Inquiry(program, tally, quota).reason(find(theirs)), mill)
        )
    return tuple(found)


def week_plan(program: Program, runs: list[Run], solution: Solution, find: FindCauses) -> WeekPlan:
    """`solution` has these runs today."""
    situation = program.situation
    tally, loads = _by_day(program, runs, solution)
    board = [*runs, *situation.pinned]
    loads |= Counter(situation.load(run) for run in board if not situation.arrives_today(run))
    later: defaultdict[tuple[date, Lane], list[float]] = defaultdict(list)
    for load, count in loads.items():
        later[tally.quotas.periods[load.arrives][0], load.lane] += [load.tonnes] * count
    return WeekPlan(
        situation.day.today.date,
        tuple(
            LaterLoads(day, lane.landing, lane.product, len(each), lane.mill, round(sum(each), 3))
            for (day, lane), each in later.items()
            if each and week_start(day) == situation.wood.monday
        ),
        _short(program, tally, find, About.WEEKLY, About.DAILY),
        course_of(situation.wood, map(situation.trip, board)),
        _short(program, tally, find, About.DECK),
        program.later_truck_days(solution),
    )
