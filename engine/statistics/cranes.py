"""What the records say of each mill's crane: how fast it unloads, and who else comes to it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.hours import Hours
from haulboard.engine.model.workday import day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.rates import Rate, unloading_rate
from haulboard.engine.statistics.visitors import VisitorRate, visitor_rates
from haulboard.engine.text.words import natural_order


@dataclass(frozen=True)
class CraneEstimate:
    """Each of its windows has the rate of its own hours."""

    unloading: Rate
    by_window: dict[Hours, Rate]
    visitors: list[VisitorRate]


def _crane(
    yard: Yard | None, name: str, loads: Sequence[PastTrip | Visit], now: datetime | None
) -> CraneEstimate:
    unloading = unloading_rate(loads)
    if yard is None or name not in yard.mill_names:
        return CraneEstimate(unloading, {}, [])
    mill = yard.mill_named[name]
    by_window = {window.hours: unloading for window in mill.unloading}
    if len(by_window) > 1:
        by_window = {hours: unloading_rate(loads, (yard, hours)) for hours in by_window}
    visits = [load.arrived for load in loads if isinstance(load, Visit)]
    if not (now and visits):
        return CraneEstimate(unloading, by_window, [])
    seen = (load for load in loads if isinstance(load, PastTrip) and not load.arrival_assumed)
    worked = {day_of(yard, trip.arrived).date for trip in seen}
    return CraneEstimate(unloading, by_window, visitor_rates(yard, mill, visits, worked, now))


def estimate_cranes(
    yard: Yard | None, loads: Iterable[PastTrip | Visit], now: datetime | None
) -> dict[str, CraneEstimate]:
    """By mill, for the yard's and for any other that had a load."""
    by_mill: defaultdict[str, list[PastTrip | Visit]] = defaultdict(list)
    for load in loads:
        by_mill[load.mill].append(load)
    names = sorted({*by_mill, *(yard.mill_names if yard else ())}, key=natural_order)
    return {name: _crane(yard, name, by_mill[name], now) for name in names}
