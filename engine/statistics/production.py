"""A landing's minimum and maximum loads, from its daily production and its stock."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from haulboard.engine.model.units import TONNE, Unit
from haulboard.engine.statistics.intervals import Interval, normal_interval

FEWEST_DAYS = 3


@dataclass(frozen=True)
class ProductionDay:
    """`stock` is what lay there as the day ended, and `room` how much may."""

    landing: str
    day: date
    amount: float
    in_tonnes: bool = False
    stock: float | None = None
    room: float | None = None
    product: str | None = None


@dataclass(frozen=True)
class Quota:
    """In loads. `basis` is "production", or "hauled" where loads hauled stand in for it."""

    basis: str
    days: int
    stock: float = 0
    daily: Interval | None = None
    min_loads: int | None = None
    max_loads: int | None = None
    reason: str | None = None


def quota(basis: str, loads: Sequence[float], stock: float = 0, room: float | None = None) -> Quota:
    """At least a poor day's production and any stock that has no room; at most all there is."""
    daily = normal_interval(loads) if len(loads) >= FEWEST_DAYS else None
    if daily is None:
        reason = f"needs {FEWEST_DAYS} days, and has {len(loads)}"
        return Quota(basis, len(loads), stock, reason=reason)
    low, high = max(0, daily[0]), daily[1]
    overflow = 0 if room is None else max(0, stock - room)
    least, most = math.floor(low + overflow + 1e-9), math.ceil(high + stock - 1e-9)
    return Quota(basis, len(loads), stock, (low, high), least, most)


def latest(rows: Sequence[ProductionDay], column: str) -> float | None:
    """The stock or the room on the last day that has one. Products' stocks add up."""
    given = [(row.day, value) for row in rows if (value := getattr(row, column)) is not None]
    last = max((day for day, _ in given), default=None)
    values: list[float] = [value for day, value in given if day == last]
    if not values:
        return None
    return sum(values) if column == "stock" else max(values)


def quota_from_production(
    rows: Sequence[ProductionDay],
    tonnes_a_load: float | None,
    stock: float | None,
    weight: Unit = TONNE,
) -> Quota:
    """The latest stock and room count, unless a stock in loads is given."""
    by_day: defaultdict[date, float] = defaultdict(float)
    for row in rows:
        by_day[row.day] += row.amount
    per_load = tonnes_a_load if rows[0].in_tonnes else 1
    if not per_load:
        reason = f"it is in {weight.plural}, and no load was weighed"
        return Quota("production", len(by_day), reason=reason)
    if stock is None:
        stock = (latest(rows, "stock") or 0) / per_load
    room = latest(rows, "room")
    loads = [amount / per_load for amount in by_day.values()]
    return quota("production", loads, stock, room and room / per_load)
