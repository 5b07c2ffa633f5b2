"""Rates that can't pay a load as their contract would have it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from haulboard.engine.model.rates import Rate, RateBook
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.names import listed

_NO_KM = "A rate goes by distance on roads that have no km: {}. Give them in km_to, or import them."
_TOO_LONG = "These hauls are longer than their rate's last band, and get its price: {}."
_NO_PAYLOAD = (
    "A rate goes by weight for trucks that have no payload_tonnes: {}. "
    "Until a load is weighed, it counts as 0 tonnes."
)
_NO_RATE = "These hauls have no rate, and their landing has no cost: {}. They are planned as free."


def _needs(rate: Rate) -> Hashable:
    longest = rate.bands[-1].up_to_km if rate.bands else None
    return rate.scope, rate.needs_km, rate.needs_tonnes, bool(rate.min_tonnes), longest


def _faults(yard: Yard, lanes: Iterable[Lane]) -> Iterator[tuple[str, str]]:
    """Each warning, with something that it is to name."""
    # Years of changes of price would all give the same warnings.
    book = RateBook(list({_needs(rate): rate for rate in yard.rates}.values()))
    fleet = {kind.without_home(): kind for kind in yard.kinds}.values()
    for lane in lanes:
        km = round(yard.roads.to_mill(lane.landing, lane.mill).km, 6)
        haul = f"{lane.landing} to {lane.mill}" if yard.is_region else lane.landing
        for kind in (each for each in fleet if yard.may_haul(each, lane)):
            rates = book.fitting(kind.haulier, lane)
            has_cost = kind.has_running_costs or yard.landing_named[lane.landing].cost is not None
            if not (rates or has_cost):
                yield _NO_RATE, f"{haul} by {kind.haulier or kind.names[0]}"
            for rate in rates:
                if rate.needs_km and not km:
                    yield _NO_KM, haul
                if rate.bands and km > rate.bands[-1].up_to_km:
                    yield _TOO_LONG, haul
                if rate.needs_tonnes and not (kind.payload_tonnes or rate.min_tonnes):
                    yield _NO_PAYLOAD, kind.haulier or kind.names[0]
                if not (rate.since or rate.until):
                    # It always holds, so no less specific one ever does.
                    break


def rate_warnings(yard: Yard, lanes: Iterable[Lane]) -> Iterator[str]:
    if not yard.rates:
        return
    numbered = enumerate(yard.rates, 1)
    if free := [f"rate {at}" for at, rate in numbered if not (rate.per_load or rate.needs_tonnes)]:
        yield (
            f"There is no price for the haul in {listed(free)}. A load is paid by one rate alone, "
            "so give each rate all of its prices."
        )
    named: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for warning, name in _faults(yard, lanes):
        named[warning][name] = None
    for warning, names in named.items():
        yield yard.units.worded(warning).format(listed(list(names), 3))
