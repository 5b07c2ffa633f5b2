"""What limits the day, and what one more of it would earn, by the relaxation."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from haulboard.engine.plan import Bottleneck
from haulboard.engine.planning.program import Floats, Goal, Ints
from haulboard.engine.planning.search import Search
from haulboard.engine.planning.side_rows import places_in
from haulboard.engine.planning.stations import Room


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
    fleet = sum(len(pool.names) for pool in network.pools)
    for index in range(len(network.pools)):
        entry = (
            network.fleet_rows
            if situation.repeating
            else network.flow_rows[:, situation.first_slot]
        )
        rows = kept(entry[index : index + 1])
        machines.append(_Limit("trucks", None, prices[rows].sum() * fleet, rows, np.ones(1)))
    wood, payload = [], max(pool.payload_tonnes for pool in network.pools)
    for number, (name, route) in enumerate(situation.routes.items()):
        columns = (
            none if situation.priced else network.open_trips[network.open_trips[:, 1] == number, 3]
        )
        machines.append(station("loader", name, route.room, sides.loaders[number], columns))
        rows = program.row_index[sides.wood[number]]
        amounts = np.array([1, payload])[rows >= 0]
        rows = rows[rows >= 0]
        wood.append(_Limit("wood", name, prices[rows] @ amounts, rows, amounts))
    for limits, most in ((machines, 3), (wood, 2)):
        binding = sorted(
            (each for each in limits if each.share > 1e-6), key=lambda each: -each.share
        )
        yield from binding[:most]


def _sentence(limit: _Limit, worth: float, shortfall: float) -> str:
    subject, more = {
        "trucks": ("the trucks", "one more truck"),
        "crane": ("the crane", "one more load an hour"),
        "loader": (f"the loader at {limit.landing}", "one more load an hour"),
        "wood": ("wood", f"one more load at {limit.landing}"),
    }[limit.kind]
    effect = f"{'earn' if worth >= 0 else 'cost'} about {abs(worth):,.0f}"
    if shortfall > 0.05:
        effect += f" and cut the shortfall by about {shortfall:.2g}"
    return f"The bottleneck is {subject}: {more} would {effect}."


def find_bottleneck(search: Search) -> Bottleneck:
    relaxation, program = search.relaxation, search.program
    cost = search.weights[: Goal.TRUCKS] @ program.costs[: Goal.TRUCKS]
    relaxation.unbound()
    relaxation.minimise(cost)
    base = relaxation.solve(afresh=True)
    for limit in [] if base is None else list(_limits(search)):
        upper = program.upper.copy()
        upper[limit.columns] += limit.amounts[len(limit.rows) :]
        relaxation.bound(relaxation.lower, upper)
        relaxation.widen(limit.rows, limit.amounts[: len(limit.rows)])
        more = relaxation.solve()
        relaxation.widen(limit.rows, np.zeros(len(limit.rows)))
        if base is not None and more is not None and cost @ (base - more) > 1e-3:
            gains = program.costs @ (base - more)
            worth = round(float(gains[Goal.LOSS]), 2)
            summary = _sentence(limit, worth, float(gains[Goal.SHORTFALL]))
            return Bottleneck(limit.kind, limit.landing, worth, summary)
    summary = "The bottleneck is wood that pays and is in reach: more trucks or crane would earn 0."
    return Bottleneck("wood", None, 0, summary)
