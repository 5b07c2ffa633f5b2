"""How one value of a yard file is read and checked, whatever its key."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from haulboard.engine.limits import LONGEST_NAME
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, quoted, suggestion, tidy

MOST_LOADS = 100_000
MOST_TONNES = 10_000_000


@dataclass(frozen=True)
class Key:
    """How a key's value is read, and what it means."""

    read: Callable[[Any], Any]
    meaning: str
    required: bool = False


class PartRefusal(Refusal):
    """One part does not fit the rest of the yard. `index` is its place in its section."""

    def __init__(self, message: str, section: str, index: int, key: str) -> None:
        super().__init__(message)
        self.section, self.index, self.key = section, index, key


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


def read_count(value: object, most: int = MOST_LOADS) -> int:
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


def read_list(read: Callable[[Any], Any], value: object) -> tuple[Any, ...]:
    items = value if isinstance(value, list) else [value]
    if not items:
        raise Refusal("can't be an empty list.")
    return tuple(read(item) for item in items)


def read_timezone(value: object) -> str:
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


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any refusal raised inside."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from None


def read_pairs(read: Callable[[Any], Any], example: str, value: object) -> tuple[Any, ...]:
    """A table of names, as pairs of a name and its value."""
    if not isinstance(value, dict):
        raise Refusal(f"must look like {example}.")
    pairs = {}
    for key, item in value.items():
        name = read_name(key)
        if name_key(name) in pairs:
            raise Refusal(f"{name} is given twice.")
        with located(name):
            pairs[name_key(name)] = name, read(item)
    return tuple(pairs.values())


def refuse_above(part: object, *pairs: tuple[str, str]) -> None:
    """Refuse a part in which the first key of a pair is above the second."""
    for low, high in pairs:
        least, most = getattr(part, low), getattr(part, high)
        if least is not None and most is not None and least > most:
            raise Refusal(f"{low} ({least:g}) is above {high} ({most:g}).")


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
