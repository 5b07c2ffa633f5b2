"""From the relaxation to whole columns: round up a few at a time, and down where up costs more."""

import math

import numpy as np

from haulboard.engine.planning.arrays import Floats, Ints
from haulboard.engine.planning.highs import Point
from haulboard.engine.planning.parameters import SEARCH
from haulboard.engine.planning.program.master import HAIR, Master

_WHOLE = 1e-5


def _rounded_up(master: Master, values: Floats, picked: Ints) -> Floats:
    """The lower bounds, with each picked column in turn raised to its next whole value if it fits.

    What overfills a row is plain without a solve, and a solve that finds no point is the slowest.
    """
    room, raised = master.row_room(), master.lower.copy()
    is_picked = np.zeros(len(raised), bool)
    is_picked[picked] = True
    entries = master.runs.entries(master.block.only(is_picked))
    columns = np.flatnonzero(is_picked)[entries.column]
    for column in picked.tolist():
        theirs, more = columns == column, math.ceil(values[column]) - raised[column]
        rows, takes = entries.row[theirs], entries.amount[theirs] * more
        np.subtract.at(room, rows, takes)
        if (room[rows] >= -HAIR).all():
            raised[column] += more
        else:
            np.add.at(room, rows, takes)
    return raised


def _step(master: Master, lower: Floats, upper: Floats, target: float) -> Point | None:
    master.settle(lower, upper)
    return master.improve(rounds=SEARCH.dive_rounds, target=target)


def _cost(point: Point | None) -> float:
    return point.cost if point else math.inf


def dive(master: Master, point: Point | None, patience: float, cutoff: float) -> Point | None:
    """From a point within the master's bounds, to a whole one that costs less than `cutoff`."""
    batch, tires = SEARCH.batch, master.work + patience
    while point and point.cost < cutoff:
        point = master.prune(point)
        lower, upper, values = master.lower, master.upper, point.values
        whole = np.where(master.whole, np.floor(values + _WHOLE), 0)
        parts = np.where(master.whole, values - whole, 0)
        split = np.flatnonzero(parts > _WHOLE)
        if not len(split):
            return point
        order = split[np.argsort(-parts[split], kind="stable")]
        picked = order[: max(1, int(len(order) * batch))]
        if batch == SEARCH.batch:
            # While all goes well, what is already whole is kept, which shortens each solve.
            master.settle(whole, upper)
        raised = _rounded_up(master, values, picked)
        cheap = SEARCH.cheap * (len(split) if master.work > tires else 1)
        up = None
        if (raised[picked] > lower[picked]).any():
            up = _step(master, raised, upper, point.cost + _WHOLE)
        if _cost(up) <= point.cost + cheap and _cost(up) < cutoff:
            point, batch = up, min(SEARCH.batch, batch * 2)
            continue
        if len(picked) > 1 or batch == SEARCH.batch:
            master.settle(lower, upper)
            point, batch = _grown(master, point), batch / 4
            continue
        lowered = upper.copy()
        lowered[picked] = np.floor(values[picked])
        # A price rewards every load alike, so a day may have more of them than are needed.
        if column := master.columns[picked[0]]:
            master.add(column.source.lighter(column))
        down = _step(master, lower, lowered, point.cost + _WHOLE)
        if up and up.cost <= _cost(down):
            master.settle(raised, upper)
            down = _grown(master, up)
        point = down
    return None


def _grown(master: Master, point: Point) -> Point:
    """The same point, with none of the columns that have been added since."""
    more = (0, len(master.columns) - len(point.values))
    values, reduced = np.pad(point.values, more), np.pad(point.reduced_costs, more)
    return point._replace(values=values, reduced_costs=reduced)
