"""What limits the day, and what one more of it would earn, by the relaxation."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from haulboard.engine.board.situation import Situation
from haulboard.engine.model.plan import Bottleneck
from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.network.program import MINIMUMS, Floats, Goal, Ints
from haulboard.engine.planning.network.side_rows import places_in
from haulboard.engine.planning.solving.relaxation import Relaxation
from haulboard.engine.planning.solving.search import Search
from haulboard.engine.planning.task import Task
from haulboard.engine.rules.stations import Room

# Each trial solves a relaxation again, and only small programs are built again for one.
_MOST_TRIED, _SMALL = 3, 3000
_GAINS = [Goal.LOSS, Goal.SHORTFALL]


@dataclass(frozen=True)
class _Limit:
    kind: str
    landing: str | None
    # How much of the day's value its shadow prices account for.
    share: float
    # One more of it widens these rows and columns by these amounts.
    rows: Ints
    amounts: Floats
    columns: Ints = field(default_factory=lambda: np.zeros(0, np.intp))


def _limits(search: Search) -> Iterator[_Limit]:
    """Those that bind, likeliest first. Wood comes last: some landing's always runs out."""
    network, program = search.network, search.program
    situation, sides = network.situation, network.limits
    prices = np.append(np.abs(search.relaxation.row_prices()[: len(program.row_upper)]), 0)
    sizes = np.append(np.nan_to_num(program.row_upper, posinf=0), 0)
    held_back = (-search.relaxation.reduced_costs()).clip(0) * program.upper

    def kept(rows: Ints) -> Ints:
        found = program.row_index[rows[rows >= 0]]
        return found[found >= 0]

    def station(kind: str, landing: str | None, room: Room, rows: Ints, columns: Ints) -> _Limit:
        places, rows = places_in(room), kept(rows)
        # One more an hour, spread over the slots that take any.
        each = situation.grid.slot_minutes / 60 * (places >= 0).sum() / max(1, (places > 0).sum())
        share = prices[rows] @ sizes[rows] + held_back[columns].sum()
        return _Limit(kind, landing, share, rows, np.full(len(rows) + len(columns), each), columns)

    none = np.zeros(0, np.intp)
    machines = [station("crane", None, situation.crane, sides.crane, none)]
    fleet = sum(len(team.names) for team in situation.teams)
    for index in range(len(situation.teams)):
        entry = (
            network.fleet_rows
            if situation.repeating
            else network.flow_rows[:, situation.first_slot]
        )
        rows = kept(entry[index : index + 1])
        machines.append(_Limit("trucks", None, prices[rows].sum() * fleet, rows, np.ones(1)))
    wood, payload = [], max(team.payload_tonnes for team in situation.teams)
    for number, (name, route) in enumerate(situation.routes.items()):
        columns = none if situation.priced else network.trips[network.trips[:, 1] == number, 3]
        machines.append(station("loader", name, route.room, sides.loaders[number], columns))
        rows = program.row_index[sides.wood[number]]
        amounts = np.array([1, payload])[rows >= 0]
        rows = rows[rows >= 0]
        wood.append(_Limit("wood", name, prices[rows] @ amounts, rows, amounts))
    for limits, most in ((machines, _MOST_TRIED), (wood, 2)):
        binding = sorted(
            (each for each in limits if each.share > 1e-6), key=lambda each: -each.share
        )
        yield from binding[:most]


def named(kind: str, landing: str | None, worth: float, shortfall: float) -> Bottleneck:
    """A limit, with what one more of it would earn and cut from the shortfall."""
    subject, more = {
        "trucks": ("the trucks", "one more truck"),
        "crane": ("the crane", "one more load an hour"),
        "loader": (f"the loader at {landing}", "one more load an hour"),
        "wood": ("wood", f"one more load at {landing}"),
    }[kind]
    worth = round(float(worth), 2)
    effect = f"{'earn' if worth >= 0 else 'cost'} about {abs(worth):,.0f}"
    if shortfall > 0.05:
        effect += f" and cut the shortfall by about {shortfall:.2g}"
    return Bottleneck(kind, landing, worth, f"The bottleneck is {subject}: {more} would {effect}.")


def _faster_yards(situation: Situation) -> Iterator[tuple[str, str | None, Yard]]:
    """One more an hour, where a rate is so slow that some slots take no load at all.

    The program has no trips for those slots, so no shadow price shows what they hold back.
    """
    yard, first = situation.yard, situation.first_slot
    if 0 in situation.crane[first:]:
        windows = (replace(each, per_hour=each.per_hour + 1) for each in yard.unloading)
        yield "crane", None, replace(yard, unloading=tuple(windows))
    slow = [
        route.landing
        for route in situation.routes.values()
        if 0 in route.room[first:] and route.quotas[0].most_loads >= 1
    ]
    for landing in sorted(slow, key=lambda each: each.loads_per_hour)[:_MOST_TRIED]:
        faster = replace(landing, loads_per_hour=landing.loads_per_hour + 1)
        landings = (faster if each is landing else each for each in yard.landings)
        yield "loader", landing.name, replace(yard, landings=tuple(landings))


def _best_goals(task: Task, weights: Floats) -> Floats | None:
    program = FleetNetwork(task.standing().situation).program
    relaxation = Relaxation(program)
    relaxation.minimise(weights @ program.costs[: Goal.TRUCKS])
    values = relaxation.solve(afresh=True)
    return None if values is None else program.costs @ values


def find_bottleneck(search: Search, task: Task) -> Bottleneck | None:
    relaxation, program, situation = search.relaxation, search.program, search.network.situation
    weights = search.weights[: Goal.TRUCKS]
    relaxation.unbound()
    cost = weights @ program.costs[: Goal.TRUCKS]
    if search.best.goals[: Goal.LOSS].sum() < 1e-6:
        # The same optimum, put as the proof put it, so that its solve may not need repeating.
        cost = weights[Goal.LOSS] * program.costs[Goal.LOSS]
        for goal in MINIMUMS:
            relaxation.hold(goal, 0)
    relaxation.minimise(cost)
    if (base := relaxation.solve(afresh=True)) is None:
        return None
    goals = program.costs @ base

    def pays(better: Floats) -> bool:
        return bool(weights @ (goals - better)[: Goal.TRUCKS] > 1e-3)

    for limit in list(_limits(search)):
        upper = program.upper.copy()
        upper[limit.columns] += limit.amounts[len(limit.rows) :]
        relaxation.bound(relaxation.lower, upper)
        relaxation.widen(limit.rows, limit.amounts[: len(limit.rows)])
        more = relaxation.solve()
        relaxation.widen(limit.rows, np.zeros(len(limit.rows)))
        if more is not None and pays(program.costs @ more):
            return named(limit.kind, limit.landing, *(goals - program.costs @ more)[_GAINS])
    is_worth_trying = len(program.upper) <= _SMALL and not situation.day.closed(
        CRANE, situation.now
    )
    for kind, landing, yard in _faster_yards(situation) if is_worth_trying else ():
        if (better := _best_goals(replace(task, yard=yard), weights)) is not None and pays(better):
            return named(kind, landing, *(goals - better)[_GAINS])
    return nothing_pays(situation)


def nothing_pays(situation: Situation) -> Bottleneck:
    """The bottleneck when one more of no limit would earn anything."""
    if situation.day.closed(CRANE, situation.now):
        return Bottleneck("crane", None, 0, "The bottleneck is the crane: it is closed.")
    summary = "The bottleneck is wood that pays and is in reach: one more truck would earn nothing."
    return Bottleneck("wood", None, 0, summary)
