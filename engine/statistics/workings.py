"""How a load's cost came about, and what a paymaster should look at before paying it."""

from collections.abc import Iterator
from enum import StrEnum

from haulboard.engine.model.units import Units
from haulboard.engine.rules.rates import Charge, as_written


class Flag(StrEnum):
    """A doubt about a line of a statement."""

    UNWEIGHED = "unweighed"
    ASSUMED = "assumed"
    DISPUTED = "disputed"
    NO_RATE = "no rate"
    NO_ROAD = "no road"
    PAST_BANDS = "past bands"
    NO_UNLOADED = "no unloaded time"


def _figure(number: float) -> str:
    return f"{as_written(number).normalize():f}"


def _price(money: float) -> str:
    """In full, since a price may go to parts of a cent."""
    return f"{money:.2f}" if round(money, 2) == money else _figure(money)


def weight_text(tonnes: float, units: Units) -> str:
    return f"{_figure(units.weight.shown(tonnes))} {units.weight.symbol}"


def _distance_text(km: float, units: Units) -> str:
    return f"{_figure(units.distance.shown(km))} {units.distance.symbol}"


def _weight_paid(charge: Charge, units: Units) -> str:
    if charge.tonnes == charge.carried:
        return weight_text(charge.tonnes, units)
    bound = "minimum" if charge.tonnes > charge.carried else "maximum"
    return f"{weight_text(charge.tonnes, units)} {bound}"


def _prices_a_tonne(charge: Charge, units: Units) -> Iterator[str]:
    def price(key: str, money: float) -> str:
        return _price(units.of_key(key).shown(money))

    rate = charge.rate
    if rate.per_tonne:
        yield price("per_tonne", rate.per_tonne)
    if band := charge.band:
        yield f"{price('per_tonne', band.per_tonne)} up to {_distance_text(band.up_to_km, units)}"
    if rate.per_tonne_km:
        yield f"{_distance_text(charge.km, units)} x {price('per_tonne_km', rate.per_tonne_km)}"
    if rate.per_tonne_hour:
        an_hour = price("per_tonne_hour", rate.per_tonne_hour)
        yield f"{_figure(charge.round_trip_minutes)} min x {an_hour}/h"


def _bracketed(terms: list[str]) -> str:
    return f"({' + '.join(terms)})" if len(terms) > 1 else terms[0]


def workings(charge: Charge, units: Units) -> str:
    """A sum that can be checked on a calculator. Only a converted figure is rounded for show."""
    if charge.is_empty:
        return "no load, so no pay"
    rate = charge.rate
    terms = [f"{_price(rate.per_load)} a load"] if rate.per_load else []
    if prices := list(_prices_a_tonne(charge, units)):
        terms.append(f"{_weight_paid(charge, units)} x {_bracketed(prices)}")
    if terms and rate.fuel_percent:
        terms = [_bracketed(terms), f"{_figure(rate.fuel_percent)}% fuel"]
    if seconds := charge.seconds_waiting:
        time = f"{seconds // 60} min" + (f" {seconds % 60} s" if seconds % 60 else "")
        terms.append(f"{time} waiting x {_price(rate.waiting_per_hour)}/h")
    return " + ".join(terms) or "the rate has no price for it"


def doubts_about(charge: Charge) -> Iterator[Flag]:
    rate = charge.rate
    if charge.is_empty:
        return
    if (rate.needs_km and not charge.km) or (rate.per_tonne_hour and not charge.round_trip_minutes):
        yield Flag.NO_ROAD
    if rate.bands and charge.km > rate.bands[-1].up_to_km:
        yield Flag.PAST_BANDS
    if rate.waiting_per_hour and charge.minutes_at_mill is None:
        yield Flag.NO_UNLOADED
