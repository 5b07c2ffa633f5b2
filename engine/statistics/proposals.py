"""What an estimate would change in a yard."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from haulboard.engine.model.places import Mill
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.statistics.cranes import CraneEstimate
from haulboard.engine.statistics.cutting import Cutting
from haulboard.engine.statistics.estimate import Estimate, LandingEstimate
from haulboard.engine.statistics.proposal import (
    FEWEST_TRIPS,
    VISITORS,
    Proposal,
    Values,
    of_landing,
)
from haulboard.engine.statistics.proposed_times import (
    loader_values,
    road_proposals,
    round_trip_values,
)
from haulboard.engine.statistics.rates import QUEUEING, Rate
from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.file import Document, yard_from_document, yard_to_document

_FEWEST_HOURS = 5


def _planning_rate(rate: Rate, yard: Yard) -> float | None:
    """A strict plan needs the rate that it can count on. A priced one allows for queues itself."""
    value = rate.lower_limit if yard.waiting_cost_per_hour is None else rate.mean
    if value is None or rate.basis != QUEUEING or rate.hours < _FEWEST_HOURS:
        return None
    return round(value, 1) or None


def _rate_evidence(rate: Rate, yard: Yard) -> str:
    kind = "lower limit" if yard.waiting_cost_per_hour is None else "mean"
    return f"{kind} of {rate.hours} busy hours"


def _limits(landing: Landing, least: int, most: int, tonnes_a_load: float | None) -> Values:
    limits: dict[str, float] = {}
    if landing.max_loads is not None:
        limits |= {"min_loads": least, "max_loads": most}
    if tonnes_a_load and (landing.max_tonnes is not None or landing.min_tonnes):
        limits["min_tonnes"] = round(least * tonnes_a_load)
        if landing.max_tonnes is not None:
            limits["max_tonnes"] = round(most * tonnes_a_load)
    return of_landing(landing, limits)


def _produces(yard: Yard, landing: Landing, cutting: Cutting) -> Values:
    values: Values = ()
    for product, loads in cutting.by_product.items():
        key = f"produces.{product}" if len(yard.products) > 1 else "produces"
        values += ((key, landing.produces.of(product), round(loads, 1)),)
    if cutting.room and landing.stock and cutting.room >= landing.stock.total:
        values += of_landing(landing, {"room": max(1, math.floor(cutting.room))})
    return values


def _for_landing(found: LandingEstimate, yard: Yard) -> Iterator[tuple[Values, str]]:
    landing, quota = yard.landing_named[found.name], found.quota
    if rate := _planning_rate(found.loading, yard):
        yield loader_values(found, yard, rate), _rate_evidence(found.loading, yard)
    if cutting := found.cutting:
        yield _produces(yard, landing, cutting), f"{cutting.days} days of {cutting.basis}"
    # Loads hauled follow from the old quotas, and a stock sets each day's limits by itself.
    has_limits = quota.basis == "production" and landing.stock is None
    if has_limits and quota.min_loads is not None and quota.max_loads is not None:
        limits = _limits(landing, quota.min_loads, quota.max_loads, found.tonnes_a_load)
        yield limits, f"{quota.days} days of production"


def _for_crane(found: CraneEstimate, yard: Yard, mill: Mill) -> Iterator[Proposal]:
    name = None if mill.name == YARD else mill.name
    for window in mill.unloading:
        rate = found.by_window.get(window.hours)
        if rate and (per_hour := _planning_rate(rate, yard)):
            least = window.min_per_hour
            values: Values = (
                ("per_hour", window.per_hour, per_hour),
                ("min_per_hour", least, min(least, per_hour)),
            )
            yield Proposal(values, _rate_evidence(rate, yard), mill=name, window=str(window.hours))
    expected = {window.hours: window.per_hour for window in mill.visitors}
    for came in found.visitors:
        values = ((VISITORS, expected.get(came.hours), round(came.per_hour, 2)),)
        evidence = f"{came.visitors:,} in {round(came.hours_watched, 1):,g} hours"
        yield Proposal(values, evidence, mill=name, window=str(came.hours))


def _candidates(found: Estimate, yard: Yard) -> Iterator[Proposal]:
    for each in (each for each in found.landings if each.name in yard.landing_names):
        if found.has_mills or each.tracked_stops >= FEWEST_TRIPS:
            yield from road_proposals(each, yard)
        elif each.typical and each.n >= FEWEST_TRIPS:
            times = round_trip_values(yard, yard.landing_named[each.name], each.typical)
            yield Proposal(times, count_of(each.n, "trip"), each.name)
        yield from (Proposal(*change, each.name) for change in _for_landing(each, yard))
    for mill in yard.mills:
        yield from _for_crane(found.cranes[mill.name], yard, mill)
    if (spread := found.spread).value is not None:
        values = (("spread", yard.spread, min(1, round(spread.value, 2))),)
        yield Proposal(values, f"{spread.trips:,} {spread.basis}")


def propose(found: Estimate, yard: Yard) -> list[Proposal]:
    return [
        replace(each, values=changed)
        for each in _candidates(found, yard)
        if (changed := tuple(value for value in each.values if value[1] != value[2]))
    ]


def _change(document: Document, proposal: Proposal, key: str, new: float) -> None:
    table = document["yard"]
    places = {"landings": proposal.landing, "mills": proposal.mill, "homes": proposal.home}
    for section, place in places.items():
        if place:
            table = next(each for each in document[section] if each["name"] == place)
    if proposal.window:
        windows = table.setdefault(VISITORS if key == VISITORS else "unloading", [])
        if not windows:
            windows.append({"hours": proposal.window})
        table = next(each for each in windows if each["hours"] == proposal.window)
    name, _, part = key.partition(".")
    if part:
        table.setdefault(name, {})[part] = new
    else:
        table["per_hour" if key == VISITORS else key] = new


def with_proposals(yard: Yard, proposals: Iterable[Proposal]) -> Yard:
    """The changed yard, checked as its file would be."""
    document = yard_to_document(yard)
    for proposal in proposals:
        for key, _, new in proposal.values:
            _change(document, proposal, key, new)
    return yard_from_document(document)
