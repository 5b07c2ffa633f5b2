"""A landing's minimum and maximum loads, from its daily production and its stock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from haulboard.engine.statistics.intervals import Interval, normal_interval

_FEWEST_DAYS = 3


@dataclass(frozen=True)
class ProductionDay:
    """`stock` is what lay there as the day ended, and `room` how much may."""

    landing: str
    day: date
    amount: float
    in_tonnes: bool = False
    stock: float | None = None
    room: float | None = None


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
    daily = normal_interval(loads) if len(loads) >= _FEWEST_DAYS else None
    if daily is None:
        reason = f"needs {_FEWEST_DAYS} days, and has {len(loads)}"
        return Quota(basis, len(loads), stock, reason=reason)
    low, high = max(0, daily[0]), daily[1]
    overflow = 0 if room is None else max(0, stock - room)
    least, most = math.floor(low + overflow + 1e-9), math.ceil(high + stock - 1e-9)
    return Quota(basis, len(loads), stock, (low, high), least, most)


def quota_from_production(
    days: Sequence[ProductionDay], tonnes_a_load: float | None, stock: float | None
) -> Quota:
    """The latest stock and room count, unless a stock in loads is given."""
    per_load = tonnes_a_load if days[0].in_tonnes else 1
    if not per_load:
        return Quota("production", len(days), reason="it is in tonnes, and no load was weighed")
    latest_first = sorted(days, key=lambda each: each.day, reverse=True)
    if stock is None:
        stock = next((day.stock / per_load for day in latest_first if day.stock is not None), 0)
    room = next((day.room / per_load for day in latest_first if day.room is not None), None)
    return quota("production", [day.amount / per_load for day in days], stock, room)
