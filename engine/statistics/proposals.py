"""What an estimate would change in a yard."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from haulboard.engine.statistics.estimate import Estimate, LandingEstimate
from haulboard.engine.statistics.rates import QUEUEING, Rate
from haulboard.engine.text.words import count_of
from haulboard.engine.yard.file import yard_from_document, yard_to_document
from haulboard.engine.yard.model import Landing, Yard

FEWEST_TRIPS = 5
_FEWEST_HOURS = 5


@dataclass(frozen=True)
class Proposal:
    """New values for keys of a landing, or of the crane's window, that go together."""

    landing: str | None
    window: str | None
    # The old and new value of each key.
    values: tuple[tuple[str, float | None, float], ...]
    evidence: str

    @property
    def place(self) -> str:
        return self.landing or f"crane {self.window}"


def _planning_rate(rate: Rate, yard: Yard) -> float | None:
    """A strict plan needs the rate that it can count on. A priced one allows for queues itself."""
    value = rate.lower_limit if yard.waiting_cost_per_hour is None else rate.mean
    if value is None or rate.basis != QUEUEING or rate.hours < _FEWEST_HOURS:
        return None
    return round(value, 1) or None


def _rate_evidence(rate: Rate, yard: Yard) -> str:
    kind = "lower limit" if yard.waiting_cost_per_hour is None else "mean"
    return f"{kind} of {rate.hours} busy hours"


def _for_landing(
    found: LandingEstimate, landing: Landing, yard: Yard
) -> Iterator[tuple[dict[str, float], str]]:
    if found.typical and found.n >= FEWEST_TRIPS:
        minutes = max(1, round(found.typical))
        times: dict[str, float] = {"round_trip_minutes": minutes}
        if landing.outbound_minutes is not None and minutes != landing.round_trip_minutes:
            share = landing.outbound_minutes / landing.round_trip_minutes
            times["outbound_minutes"] = round(share * minutes)
        yield times, count_of(found.n, "trip")
    if rate := _planning_rate(found.loading, yard):
        yield {"loads_per_hour": rate}, _rate_evidence(found.loading, yard)
    quota = found.quota
    # Loads hauled follow from the old quotas, so they would only confirm them.
    if quota.basis == "production" and quota.min_loads is not None and quota.max_loads is not None:
        limits: dict[str, float] = {}
        if landing.max_loads is not None:
            limits |= {"min_loads": quota.min_loads, "max_loads": quota.max_loads}
        if found.tonnes_a_load and (landing.max_tonnes is not None or landing.min_tonnes):
            limits["min_tonnes"] = round(quota.min_loads * found.tonnes_a_load)
            if landing.max_tonnes is not None:
                limits["max_tonnes"] = round(quota.max_loads * found.tonnes_a_load)
        yield limits, f"{quota.days} days of production"


def propose(found: Estimate, yard: Yard) -> list[Proposal]:
    proposals = []
    for each in found.landings:
        if each.name in yard.landing_names:
            landing = yard.landing_named[each.name]
            for new, evidence in _for_landing(each, landing, yard):
                pairs = ((key, getattr(landing, key), value) for key, value in new.items())
                if values := tuple(pair for pair in pairs if pair[1] != pair[2]):
                    proposals.append(Proposal(each.name, None, values, evidence))
    for window in yard.unloading:
        rate = found.unloading_by_window.get(window.hours)
        if rate and (per_hour := _planning_rate(rate, yard)) and per_hour != window.per_hour:
            values = (("per_hour", window.per_hour, per_hour),)
            if window.min_per_hour > per_hour:
                values += (("min_per_hour", window.min_per_hour, per_hour),)
            proposals.append(Proposal(None, str(window.hours), values, _rate_evidence(rate, yard)))
    return proposals


def with_proposals(yard: Yard, proposals: Iterable[Proposal]) -> Yard:
    """The changed yard, checked as its file would be."""
    document = yard_to_document(yard)
    landings = {table["name"]: table for table in document["landings"]}
    windows = {table["hours"]: table for table in document["yard"]["unloading"]}
    for proposal in proposals:
        table = landings[proposal.landing] if proposal.landing else windows[proposal.window]
        table.update((key, new) for key, _, new in proposal.values)
    return yard_from_document(document)
