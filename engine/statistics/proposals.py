"""What an estimate would change in a yard."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.statistics.cutting import Cutting
from haulboard.engine.statistics.estimate import Estimate, LandingEstimate
from haulboard.engine.statistics.rates import QUEUEING, Rate
from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.file import Document, yard_from_document, yard_to_document

FEWEST_TRIPS = 5
_FEWEST_HOURS = 5
_VISITORS = "visitors"
# The old and new value of each key. One product's part of a key is as in TOML: produces.pulp.
Values = tuple[tuple[str, float | None, float], ...]


@dataclass(frozen=True)
class Proposal:
    """New values that go together: a landing's, a window's, or with neither the yard's own."""

    landing: str | None
    window: str | None
    values: Values
    evidence: str

    @property
    def place(self) -> str:
        if self.window and self.values[0][0] != _VISITORS:
            return f"crane {self.window}"
        return self.landing or self.window or "yard"


def _planning_rate(rate: Rate, yard: Yard) -> float | None:
    """A strict plan needs the rate that it can count on. A priced one allows for queues itself."""
    value = rate.lower_limit if yard.waiting_cost_per_hour is None else rate.mean
    if value is None or rate.basis != QUEUEING or rate.hours < _FEWEST_HOURS:
        return None
    return round(value, 1) or None


def _rate_evidence(rate: Rate, yard: Yard) -> str:
    kind = "lower limit" if yard.waiting_cost_per_hour is None else "mean"
    return f"{kind} of {rate.hours} busy hours"


def _of(landing: Landing, new: Mapping[str, float]) -> Values:
    return tuple((key, getattr(landing, key), value) for key, value in new.items())


def _times(landing: Landing, typical: float) -> Values:
    minutes = max(1, round(typical))
    times: dict[str, float] = {"round_trip_minutes": minutes}
    if minutes != landing.round_trip_minutes:
        out = minutes / 2
        if landing.outbound_minutes is not None and landing.round_trip_minutes:
            share = landing.outbound_minutes / landing.round_trip_minutes
            out = times["outbound_minutes"] = round(share * minutes)
        if landing.loading_minutes is not None:
            times["loading_minutes"] = min(landing.loading_minutes, math.floor(minutes - out))
    return _of(landing, times)


def _limits(landing: Landing, least: int, most: int, tonnes_a_load: float | None) -> Values:
    limits: dict[str, float] = {}
    if landing.max_loads is not None:
        limits |= {"min_loads": least, "max_loads": most}
    if tonnes_a_load and (landing.max_tonnes is not None or landing.min_tonnes):
        limits["min_tonnes"] = round(least * tonnes_a_load)
        if landing.max_tonnes is not None:
            limits["max_tonnes"] = round(most * tonnes_a_load)
    return _of(landing, limits)


def _produces(yard: Yard, landing: Landing, cutting: Cutting) -> Values:
    values: Values = ()
    for product, loads in cutting.by_product.items():
        key = f"produces.{product}" if len(yard.products) > 1 else "produces"
        values += ((key, landing.produces.of(product), round(loads, 1)),)
    if cutting.room and landing.stock and cutting.room >= landing.stock.total:
        values += _of(landing, {"room": max(1, math.floor(cutting.room))})
    return values


def _for_landing(found: LandingEstimate, yard: Yard) -> Iterator[tuple[Values, str]]:
    landing, quota = yard.landing_named[found.name], found.quota
    if found.typical and found.n >= FEWEST_TRIPS:
        yield _times(landing, found.typical), count_of(found.n, "trip")
    if rate := _planning_rate(found.loading, yard):
        yield _of(landing, {"loads_per_hour": rate}), _rate_evidence(found.loading, yard)
    if cutting := found.cutting:
        yield _produces(yard, landing, cutting), f"{cutting.days} days of {cutting.basis}"
    # Loads hauled follow from the old quotas, and a stock sets each day's limits by itself.
    has_limits = quota.basis == "production" and landing.stock is None
    if has_limits and quota.min_loads is not None and quota.max_loads is not None:
        limits = _limits(landing, quota.min_loads, quota.max_loads, found.tonnes_a_load)
        yield limits, f"{quota.days} days of production"


def _candidates(found: Estimate, yard: Yard) -> Iterator[Proposal]:
    for each in found.landings:
        if each.name in yard.landing_names:
            yield from (Proposal(each.name, None, *change) for change in _for_landing(each, yard))
    for window in yard.unloading:
        rate = found.unloading_by_window.get(window.hours)
        if rate and (per_hour := _planning_rate(rate, yard)):
            least = window.min_per_hour
            values: Values = (
                ("per_hour", window.per_hour, per_hour),
                ("min_per_hour", least, min(least, per_hour)),
            )
            yield Proposal(None, str(window.hours), values, _rate_evidence(rate, yard))
    expected = {window.hours: window.per_hour for window in yard.visitors}
    for came in found.visitors:
        values = ((_VISITORS, expected.get(came.hours), round(came.per_hour, 2)),)
        evidence = f"{came.visitors:,} in {round(came.hours_watched, 1):,g} hours"
        yield Proposal(None, str(came.hours), values, evidence)
    if (spread := found.spread).value is not None:
        values = (("spread", yard.spread, min(1, round(spread.value, 2))),)
        yield Proposal(None, None, values, f"{spread.trips:,} {spread.basis}")


def propose(found: Estimate, yard: Yard) -> list[Proposal]:
    return [
        Proposal(each.landing, each.window, changed, each.evidence)
        for each in _candidates(found, yard)
        if (changed := tuple(value for value in each.values if value[1] != value[2]))
    ]


def _change(document: Document, proposal: Proposal, key: str, new: float) -> None:
    table = document["yard"]
    if proposal.landing:
        table = next(each for each in document["landings"] if each["name"] == proposal.landing)
    elif proposal.window:
        windows = table.setdefault(_VISITORS if key == _VISITORS else "unloading", [])
        if not windows:
            windows.append({"hours": proposal.window})
        table = next(each for each in windows if each["hours"] == proposal.window)
    name, _, product = key.partition(".")
    if product:
        table.setdefault(name, {})[product] = new
    else:
        table["per_hour" if key == _VISITORS else key] = new


def with_proposals(yard: Yard, proposals: Iterable[Proposal]) -> Yard:
    """The changed yard, checked as its file would be."""
    document = yard_to_document(yard)
    for proposal in proposals:
        for key, _, new in proposal.values:
            _change(document, proposal, key, new)
    return yard_from_document(document)
