"""The keys of a yard file: how each is read, and what it means.

Files, the set-up forms and imports all read values through this table.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import time
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from haulboard.engine.limits import LONGEST_NAME, MOST_SLOTS_A_DAY
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import DAY_MINUTES, parse_clock_face
from haulboard.engine.text.words import quoted, suggestion, tidy
from haulboard.engine.yard.hours import parse_hours
from haulboard.engine.yard.model import Hours, UnloadingWindow

_MOST_MONEY = 100_000_000
_MOST_LOADS = 100_000


@dataclass(frozen=True)
class Key:
    read: Callable[[Any], Any]
    meaning: str
    required: bool = False


def read_number(value: object, most: float, *, above_zero: bool = False) -> float:
    """A finite number from 0 to `most`, which may be in quotes."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise Refusal(f"must be a number, not {quoted(value)}.")
    if isinstance(value, str) and re.fullmatch(r"\s*\d+,\d+\s*", value):
        raise Refusal(f"{quoted(value)} has a comma. Write decimals with a point, as in 1200.5.")
    try:
        number = float(value)
    except ValueError:
        raise Refusal(f"must be a number, not {quoted(value)}.") from None
    except OverflowError:
        raise Refusal(f"must be at most {most:,.0f}.") from None
    if not math.isfinite(number):
        raise Refusal(
            f"must be a finite number, not {'NaN' if math.isnan(number) else 'infinity'}."
        )
    if number < 0:
        raise Refusal(f"can't be negative, and is {number:g}.")
    if above_zero and number == 0:
        raise Refusal("must be more than 0.")
    if number > most:
        raise Refusal(f"must be at most {most:,.0f}, and is {number:g}.")
    return int(number) if number.is_integer() else number


def read_count(value: object, most: int = _MOST_LOADS) -> int:
    number = read_number(value, most)
    if not isinstance(number, int):
        raise Refusal(f"must be a whole number, not {number:g}.")
    return number


def read_flag(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "false", "yes", "no"):
        raise Refusal(f"must be true or false, not {quoted(value)}.")
    return word in ("true", "yes")


def read_name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise Refusal(f"must be a name in quotes, not {quoted(value)}.")
    name = tidy(str(value))
    if not name:
        raise Refusal("can't be empty.")
    if len(name) > LONGEST_NAME:
        raise Refusal(f"is longer than {LONGEST_NAME} characters.")
    return name


def _list_of(read: Callable[[Any], Any], value: object) -> tuple[Any, ...]:
    items = value if isinstance(value, list) else [value]
    if not items:
        raise Refusal("can't be an empty list.")
    return tuple(read(item) for item in items)


def _timezone(value: object) -> str:
    name = read_name(value)
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = {zone.lower(): zone for zone in available_timezones()}
        if name.lower() in known:
            return known[name.lower()]
        city = "/" + name.lower().replace(" ", "_")
        near = [f" Did you mean {known[key]}?" for key in sorted(known) if key.endswith(city)]
        near += [suggestion(name, sorted(known.values())), " One is America/Toronto."]
        hint = next(filter(None, near))
        raise Refusal(f"{quoted(name)} is not a time zone.{hint}") from None
    return name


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


def _refuse_overlap(spans: list[Hours]) -> None:
    ordered = sorted(spans, key=lambda hours: hours.start)
    starts = [hours.start for hours in ordered[1:]] + [ordered[0].start + DAY_MINUTES]
    for index, hours in enumerate(ordered):
        if hours.end > starts[index]:
            raise Refusal(f"{hours} overlaps {ordered[(index + 1) % len(ordered)]}.")


def _loader_hours(value: object) -> tuple[Hours, ...]:
    spans = _list_of(_hours, value)
    _refuse_overlap(list(spans))
    return spans


def _window(value: object) -> UnloadingWindow:
    if not isinstance(value, dict):
        raise Refusal('must look like [{ hours = "06:00-22:00", per_hour = 8 }].')
    window = UnloadingWindow(**read_table(value, WINDOW_KEYS))
    if window.min_per_hour > window.per_hour:
        raise Refusal(
            f"min_per_hour ({window.min_per_hour:g}) is above per_hour ({window.per_hour:g})."
        )
    return window


def _windows(value: object) -> tuple[UnloadingWindow, ...]:
    windows = _list_of(_window, value)
    _refuse_overlap([window.hours for window in windows])
    return windows


def read_table(table: Mapping[str, Any], keys: Mapping[str, Key]) -> dict[str, Any]:
    """A table's values, read and checked. An error starts with the key at fault."""
    values = {}
    for name, value in table.items():
        if name not in keys:
            hint = suggestion(name, keys) or f" The keys here are {', '.join(keys)}."
            raise Refusal(f"unknown key {quoted(name)}.{hint}")
        try:
            values[name] = keys[name].read(value)
        except Refusal as refusal:
            raise Refusal(f"{name}: {refusal}") from None
    for name, key in keys.items():
        if key.required and name not in values:
            raise Refusal(f"{name} is missing ({key.meaning}).")
    return values


_money = partial(read_number, most=_MOST_MONEY)
_minutes = partial(read_number, most=DAY_MINUTES)
_rate = partial(read_number, most=10_000, above_zero=True)
_tonnes = partial(read_number, most=10_000_000)
_names = partial(_list_of, read_name)

WINDOW_KEYS = {
    "hours": Key(_hours, "when the crane works", required=True),
    "per_hour": Key(partial(read_number, most=10_000), "loads unloaded an hour", required=True),
    "min_per_hour": Key(partial(read_number, most=10_000), "loads that the mill needs an hour"),
}
YARD_KEYS = {
    "name": Key(read_name, "the yard's name", required=True),
    "timezone": Key(_timezone, "the yard's time zone, such as America/Toronto", required=True),
    "slot_minutes": Key(_slot_minutes, "minutes between departure times"),
    "revenue_per_load": Key(_money, "what a load earns"),
    "revenue_per_tonne": Key(_money, "what a tonne earns"),
    "turnaround_minutes": Key(_minutes, "from arrival until a truck can leave again"),
    "overnight": Key(read_flag, "whether trips may run into the next day"),
    "day_starts": Key(_time_of_day, "when one working day ends and the next begins"),
    "late_after_minutes": Key(_minutes, "minutes past due before a truck shows as late"),
    "waiting_cost_per_hour": Key(_money, "the cost of a queued truck; none for strict plans"),
    "unloading": Key(_windows, "the crane's hours and rate", required=True),
}
LANDING_KEYS = {
    "name": Key(read_name, "the landing's name", required=True),
    "min_loads": Key(read_count, "loads that must come out today"),
    "max_loads": Key(read_count, "loads that are there to fetch"),
    "min_tonnes": Key(_tonnes, "tonnes that must come out today"),
    "max_tonnes": Key(_tonnes, "tonnes that are there to fetch"),
    "cost": Key(_money, "the cost of one round trip", required=True),
    "round_trip_minutes": Key(
        partial(_minutes, above_zero=True), "yard to yard, loading included", required=True
    ),
    "outbound_minutes": Key(_minutes, "yard to loader; half the round trip if left out"),
    "loads_per_hour": Key(_rate, "how fast the loader works", required=True),
    "hours": Key(_loader_hours, "when the loader works; all day if left out"),
}
TRUCK_KEYS = {
    "names": Key(_names, "the trucks in this group", required=True),
    "shift": Key(_hours, "when they may be on the road; all day if left out"),
    "payload_tonnes": Key(partial(read_number, most=1_000), "tonnes in a load"),
    "cost_factor": Key(partial(read_number, most=100), "multiplies each trip's cost"),
    "landings": Key(_names, "where they may go; anywhere if left out"),
}
