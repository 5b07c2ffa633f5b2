"""The keys of a yard file: how each is read, and what it means.

Files, the set-up forms and imports all read values through this table.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time
from functools import partial
from itertools import pairwise
from typing import Any

from haulboard.engine.limits import MOST_BANDS, MOST_HOLIDAYS, MOST_SLOTS_A_DAY, MOST_SPANS
from haulboard.engine.model.drivers import DUTY_PRESETS, Duty
from haulboard.engine.model.hours import Hours, Shift, parse_hours, refuse_overlap
from haulboard.engine.model.rates import Band
from haulboard.engine.model.stations import VisitorWindow, Window
from haulboard.engine.model.wood import Deck, Loads, Use
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.degrees import read_latitude, read_longitude
from haulboard.engine.text.times import DAY_MINUTES, parse_clock_face, parse_date
from haulboard.engine.text.words import quoted, suggestion
from haulboard.engine.yard_file.units import read_units
from haulboard.engine.yard_file.values import (
    MOST_LOADS,
    MOST_TONNES,
    read_list,
    read_pairs,
    read_timezone,
    refuse_above,
)
from haulboard.engine.yard_file.values import Key as Key
from haulboard.engine.yard_file.values import read_count as read_count
from haulboard.engine.yard_file.values import read_flag as read_flag
from haulboard.engine.yard_file.values import read_name as read_name
from haulboard.engine.yard_file.values import read_number as read_number
from haulboard.engine.yard_file.values import read_table as read_table

_MOST_MONEY = 100_000_000
MOST_KM = 10_000
_NARROWEST_FENCE_M, _WIDEST_FENCE_M = 10, 20_000
_MOST_DAYS_KEPT = 3_660


def _slot_minutes(value: object) -> int:
    minutes = read_count(value, DAY_MINUTES)
    if minutes == 0 or DAY_MINUTES % minutes:
        raise Refusal(f"must divide 24 hours, as 15, 30 and 60 do; {minutes} does not.")
    if DAY_MINUTES // minutes > MOST_SLOTS_A_DAY:
        raise Refusal(f"gives more than the limit of {MOST_SLOTS_A_DAY} slots a day.")
    return minutes


def _time_of_day(value: object) -> int:
    return (
        parse_clock_face(f"{value:%H:%M}" if isinstance(value, time) else str(value)) % DAY_MINUTES
    )


def _hours(value: object) -> Hours:
    return parse_hours(str(value))


def _spans(read: Callable[[Any], Any], value: object) -> tuple[Any, ...]:
    """A list of hours, or of windows that have hours, of which none overlap."""
    if isinstance(value, list) and len(value) > MOST_SPANS:
        raise Refusal(f"is over the limit of {MOST_SPANS:,} spans of hours.")
    items = read_list(read, value)
    refuse_overlap(getattr(item, "hours", item) for item in items)
    return items


def _shift(value: object) -> Shift:
    return Shift(_spans(_hours, value))


def _window(value: object) -> Window:
    if not isinstance(value, dict):
        raise Refusal('must look like [{ hours = "06:00-22:00", per_hour = 8 }].')
    window = Window(**read_table(value, WINDOW_KEYS))
    refuse_above(window, ("min_per_hour", "per_hour"))
    return window


def _visitor_window(value: object) -> VisitorWindow:
    if not isinstance(value, dict):
        raise Refusal('must look like [{ hours = "Mon-Fri 07:00-15:00", per_hour = 2 }].')
    return VisitorWindow(**read_table(value, VISITOR_KEYS))


def _visitors(value: object) -> tuple[VisitorWindow, ...]:
    return () if value == [] else _spans(_visitor_window, value)


def _use(value: object) -> Use:
    if not isinstance(value, dict):
        raise Refusal('must look like [{ hours = "Mon-Fri 06:00-22:00", tonnes_per_hour = 20 }].')
    return Use(**read_table(value, USE_KEYS))


def _uses(value: object) -> tuple[Use, ...]:
    return () if value == [] else _spans(_use, value)


def _deck(value: object) -> Deck:
    if not isinstance(value, dict):
        raise Refusal("must look like { tonnes = 1200, min = 600, max = 2500, uses = [...] }.")
    deck = Deck(**read_table(value, DECK_KEYS))
    refuse_above(deck, ("min", "max"))
    return deck


def _holidays(value: object) -> tuple[date, ...]:
    days = value if isinstance(value, list) else [value]
    if len(days) > MOST_HOLIDAYS:
        raise Refusal(f"is over the limit of {MOST_HOLIDAYS:,} dates.")
    if any(isinstance(day, datetime) for day in days):
        raise Refusal("must be dates with no time of day, such as [2027-01-01].")
    return tuple(sorted({parse_date(str(day)) for day in days}))


def _date(value: object) -> date:
    if isinstance(value, datetime):
        raise Refusal("must be a date with no time of day, such as 2027-01-15.")
    return parse_date(str(value))


def _band(value: object) -> Band:
    if not isinstance(value, dict):
        raise Refusal("must look like [{ up_to_km = 40, per_tonne = 7.35 }].")
    return Band(**read_table(value, BAND_KEYS))


def _bands(value: object) -> tuple[Band, ...]:
    if isinstance(value, list) and len(value) > MOST_BANDS:
        raise Refusal(f"is over the limit of {MOST_BANDS} bands.")
    bands = () if value == [] else read_list(_band, value)
    for near, far in pairwise(band.up_to_km for band in bands):
        if far <= near:
            raise Refusal(f"they must go from short to long, but {far:g} km follows {near:g} km.")
    return bands


def _loads(read: Callable[[Any], float], value: object) -> Loads:
    if value == {}:
        value = 0
    if isinstance(value, dict):
        return Loads(read_pairs(read, "{ spruce = 9, pulp = 3 }", value))
    return Loads(((None, read(value)),))


def _preset(value: object) -> str:
    name = read_name(value).lower().replace(" ", "-").replace("_", "-")
    if name not in DUTY_PRESETS:
        hint = suggestion(name, DUTY_PRESETS) or f" The presets are {', '.join(DUTY_PRESETS)}."
        raise Refusal(f"there is no preset {quoted(value)}.{hint}")
    return name


def _duty(value: object) -> Duty | None:
    if value == {}:
        return None
    if not isinstance(value, dict):
        return DUTY_PRESETS[_preset(value)]
    values = read_table(value, DUTY_KEYS)
    duty = replace(DUTY_PRESETS.get(values.get("preset", ""), Duty()), **values)
    if (duty.break_after_driving_hours or duty.break_after_work_hours) and not duty.break_minutes:
        raise Refusal("break_minutes is missing (how long a break is).")
    return duty


def _address(value: object) -> str:
    # The value is left out of the message, because it may hold a secret.
    if "://" in str(value):
        raise Refusal(
            "must be an address, such as a phone number or a topic. A gateway's URL may hold a "
            "secret, so it goes in the gateways file: see `haulboard send --help`."
        )
    return read_name(value)


def _radius(value: object) -> float:
    if (radius := read_number(value, _WIDEST_FENCE_M)) < _NARROWEST_FENCE_M:
        raise Refusal(f"must be at least {_NARROWEST_FENCE_M} metres, and is {radius:g}.")
    return radius


def _days_kept(value: object) -> int:
    if days := read_count(value, _MOST_DAYS_KEPT):
        return days
    raise Refusal("must be at least 1, because a trip is found from the positions before it.")


_money = partial(read_number, most=_MOST_MONEY)
_minutes = partial(read_number, most=DAY_MINUTES)
_rate = partial(read_number, most=10_000)
_tonnes = partial(read_number, most=MOST_TONNES)
_payload = partial(read_number, most=1_000)
_names = partial(read_list, read_name)
_duty_hours = partial(read_number, most=24, above_zero=True)

_SHORT = Key(read_name, "a name for narrow columns, which can be typed too")
_ROADS = {
    "minutes_to": Key(
        partial(read_pairs, _minutes, "{ L1 = 43 }"), "minutes to each place with a direct road"
    ),
    "km_to": Key(
        partial(read_pairs, partial(read_number, most=MOST_KM), "{ L1 = 38 }"),
        "kilometres to each place with a direct road",
    ),
}
MAP_KEYS = {
    "lat": Key(read_latitude, "degrees north, such as 49.7670; south is below 0"),
    "lon": Key(read_longitude, "degrees east; west is below 0, such as -94.4872"),
    "radius_m": Key(_radius, "a truck within so many metres is there"),
}
WINDOW_KEYS = {
    "hours": Key(_hours, "when the crane works", required=True),
    "per_hour": Key(partial(read_number, most=10_000), "loads unloaded an hour", required=True),
    "min_per_hour": Key(partial(read_number, most=10_000), "loads that the mill needs an hour"),
}
VISITOR_KEYS = {
    "hours": Key(_hours, "when other people's trucks come", required=True),
    "per_hour": Key(partial(read_number, most=10_000), "how many come an hour", required=True),
}
YARD_KEYS = {
    "name": Key(read_name, "the yard's name", required=True),
    "timezone": Key(read_timezone, "the yard's time zone, such as America/Toronto", required=True),
    "slot_minutes": Key(_slot_minutes, "minutes between departure times"),
    "revenue_per_load": Key(_money, "what a load earns"),
    "revenue_per_tonne": Key(_money, "what a tonne earns"),
    "turnaround_minutes": Key(_minutes, "from arrival until a truck can leave again"),
    "overnight": Key(read_flag, "whether trips may run into the next day"),
    "day_starts": Key(_time_of_day, "when one working day ends and the next begins"),
    "late_after_minutes": Key(_minutes, "minutes past due before a truck shows as late"),
    "waiting_cost_per_hour": Key(_money, "the cost of a queued truck; none for strict plans"),
    "spread": Key(partial(read_number, most=1), "how much trip times vary: 0.2 is by a fifth"),
    "holidays": Key(_holidays, "dates with no work, such as 2027-01-01"),
    "units": Key(read_units, "the units that are typed and shown"),
    "keep_positions_days": Key(_days_kept, "for how many days the trucks' positions are kept"),
    "unloading": Key(partial(_spans, _window), "the crane's hours and rate"),
    "visitors": Key(_visitors, "other people's trucks at the crane"),
    **_ROADS,
    **MAP_KEYS,
}
MILL_KEYS = {
    "name": Key(read_name, "the mill's name", required=True),
    "short": _SHORT,
    "unloading": replace(YARD_KEYS["unloading"], required=True),
    "turnaround_minutes": Key(_minutes, "from arrival until a truck can leave; else the yard's"),
    "visitors": YARD_KEYS["visitors"],
    "reported": Key(read_flag, "whether arrivals and departures there are reported"),
    **_ROADS,
    **MAP_KEYS,
}
USE_KEYS = {
    "hours": Key(_hours, "when the saw works", required=True),
    "tonnes_per_hour": Key(
        partial(read_number, most=100_000), "tonnes that it takes an hour", required=True
    ),
}
DECK_KEYS = {
    "tonnes": Key(_tonnes, "the tonnes on the deck as the day starts", required=True),
    "min": Key(_tonnes, "the least tonnes on the deck at the end of a day"),
    "max": Key(_tonnes, "the most tonnes on the deck at the end of a day"),
    "uses": Key(_uses, "when the saw works, and the tonnes that it takes an hour"),
}
_TERMS = {
    "revenue_per_load": Key(_money, "what a load earns; the yard's price if left out"),
    "revenue_per_tonne": Key(_money, "what a tonne earns; the yard's price if left out"),
    "min_per_day": Key(read_count, "loads that the mill needs each working day"),
    "max_per_day": Key(read_count, "the most loads that the mill takes in a day"),
    "min_per_week": Key(read_count, "loads ordered for each week, from Monday"),
    "max_per_week": Key(read_count, "the most loads that the mill takes in a week"),
    "min_tonnes_per_day": Key(_tonnes, "tonnes that the mill needs each working day"),
    "max_tonnes_per_day": Key(_tonnes, "the most tonnes that the mill takes in a day"),
    "min_tonnes_per_week": Key(_tonnes, "tonnes ordered for each week, from Monday"),
    "max_tonnes_per_week": Key(_tonnes, "the most tonnes that the mill takes in a week"),
    "deck": Key(_deck, "the wood in the mill's own yard"),
}
PRODUCT_KEYS = {
    "name": Key(read_name, "the product's name", required=True),
    "short": _SHORT,
    "tonnes_per_m3": Key(
        partial(read_number, most=5, above_zero=True), "what a cubic metre weighs, in tonnes"
    ),
    **_TERMS,
}
ORDER_KEYS = {
    "mill": Key(read_name, "the mill that takes the wood", required=True),
    "product": Key(read_name, "the product that it takes"),
    **_TERMS,
}
LANDING_KEYS = {
    "name": Key(read_name, "the landing's name", required=True),
    "short": _SHORT,
    "min_loads": Key(read_count, "loads that must come out today"),
    "max_loads": Key(read_count, "loads that are there to fetch"),
    "min_tonnes": Key(_tonnes, "tonnes that must come out today"),
    "max_tonnes": Key(_tonnes, "tonnes that are there to fetch"),
    "cost": Key(_money, "the cost of one round trip"),
    "round_trip_minutes": Key(partial(_minutes, above_zero=True), "yard to yard, loading included"),
    "outbound_minutes": Key(_minutes, "yard to loader; half the round trip if left out"),
    "loads_per_hour": Key(_rate, "how fast the loader works"),
    "hours": Key(partial(_spans, _hours), "when the loader works; all day if left out"),
    "loading_minutes": Key(_minutes, "the part of a round trip that is loading, not driving"),
    "stock": Key(partial(_loads, read_count), "loads at the roadside, which carry over"),
    "produces": Key(
        partial(_loads, partial(read_number, most=MOST_LOADS)), "loads cut on each day it works"
    ),
    "room": Key(read_count, "the most loads that the roadside holds"),
    **_ROADS,
    **MAP_KEYS,
}
DUTY_KEYS = {
    "preset": Key(_preset, "the rules to start from"),
    "max_driving_hours": Key(_duty_hours, "the most driving in a day"),
    "max_work_hours": Key(_duty_hours, "the most work in a day, breaks left out"),
    "max_span_hours": Key(_duty_hours, "the longest day, from start to end"),
    "rest_hours": Key(partial(read_number, most=24), "the least rest between two days"),
    "break_minutes": Key(_minutes, "how long a break is"),
    "break_after_driving_hours": Key(_duty_hours, "the most driving without a break"),
    "break_after_work_hours": Key(_duty_hours, "the most work without a break"),
    "max_week_hours": Key(
        partial(read_number, most=7 * 24, above_zero=True), "hours in a week that bring a warning"
    ),
}
TRUCK_KEYS = {
    "names": Key(_names, "the trucks in this group", required=True),
    "shift": Key(_shift, "when they may be on the road; all day if left out"),
    "payload_tonnes": Key(_payload, "tonnes in a load"),
    "cost_factor": Key(partial(read_number, most=100), "multiplies each trip's cost"),
    "landings": Key(_names, "where they may go; anywhere if left out"),
    "products": Key(_names, "what they may carry; anything if left out"),
    "duty": Key(_duty, f"limits on drivers' hours: {', '.join(DUTY_PRESETS)}"),
    "home": Key(read_name, "where they spend the night; the yard if left out"),
    "haulier": Key(read_name, "who is paid for their trips"),
    "plates": Key(partial(read_pairs, read_name, '{ T1 = "AB 123" }'), "what the scale calls them"),
    "trackers": Key(partial(read_pairs, read_name, '{ T1 = "356938" }'), "their trackers' ids"),
    "cost_per_hour": Key(_money, "the cost of an hour's driving, loading or turning round"),
    "cost_per_km": Key(_money, "the cost of a kilometre"),
    "mills": Key(_names, "where they may deliver; anywhere if left out"),
    "self_loading": Key(read_flag, "whether they load themselves, and need no loader"),
}
HOME_KEYS = {
    "name": Key(read_name, "the home's name", required=True),
    "minutes_to_yard": Key(_minutes, "the drive between here and the yard"),
    **_ROADS,
    **MAP_KEYS,
}
DRIVER_KEYS = {
    "truck": Key(read_name, "the truck that they drive", required=True),
    "name": Key(read_name, "the driver's name"),
    "phone": Key(read_name, "the number to call"),
    "notify": Key(_address, "the address for messages"),
    "shift": Key(_shift, "when they drive; the truck's whole shift if left out"),
}
BAND_KEYS = {
    "up_to_km": Key(
        partial(read_number, most=MOST_KM, above_zero=True), "its longest haul", required=True
    ),
    "per_tonne": Key(_money, "the pay for each tonne", required=True),
}
# The keys of a rate that pay for the haul itself.
PRICES = ("per_load", "per_tonne", "per_tonne_km", "per_tonne_hour", "bands")
RATE_KEYS = {
    "haulier": Key(read_name, "whose loads it is for; anyone's if left out"),
    "landing": Key(read_name, "the landing that it is for; any if left out"),
    "mill": Key(read_name, "the mill that it is for; any if left out"),
    "product": Key(read_name, "the product that it is for; any if left out"),
    "from": Key(_date, "its first day, such as 2027-01-15"),
    "until": Key(_date, "its last day, such as 2027-01-31"),
    "per_load": Key(_money, "the pay for each load"),
    "per_tonne": Key(_money, "the pay for each tonne"),
    "per_tonne_km": Key(_money, "the pay for each tonne and each loaded kilometre"),
    "per_tonne_hour": Key(_money, "the pay for each tonne and each hour of the planned round trip"),
    "bands": Key(_bands, "the pay for each tonne, by the length of the haul"),
    "min_tonnes": Key(_payload, "a lighter load is paid as this weight"),
    "max_tonnes": Key(partial(_payload, above_zero=True), "a heavier load is paid as this weight"),
    "fuel_percent": Key(partial(read_number, most=1_000), "the per cent that is added for fuel"),
    "waiting_per_hour": Key(_money, "the pay for an hour between arrival and unloaded"),
    "free_minutes": Key(_minutes, "the minutes after arrival that are not paid as waiting"),
}
