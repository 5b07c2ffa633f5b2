"""A key's value as one line of text, as it is typed in a form or a table's cell, and back."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from haulboard.engine.model.hours import split_spans
from haulboard.engine.model.units import Units
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.amounts import parse_hour_count, parse_minutes, parse_number
from haulboard.engine.text.names import format_names, parse_names
from haulboard.engine.text.words import name_key, quoted

# Given a section and a typed name, the name that was meant.
Find = Callable[[str, str], str]

# Every other key is a number, unless one of the tables below has it.
_WORDS = (
    "name",
    "short",
    "timezone",
    "units",
    "overnight",
    "day_starts",
    "duty",
    "haulier",
    "phone",
    "notify",
    "reported",
    "self_loading",
    "from",
    "until",
    "lat",
    "lon",
)
_ONE_OF = {
    "home": "bases",
    "truck": "trucks",
    "mill": "mills",
    "product": "products",
    "landing": "landings",
}
_SOME_OF = {"landings": "landings", "products": "products", "mills": "mills"}
# The key of each window's rate, and what that counts, with an example.
_WINDOWS = {
    "unloading": ("per_hour", "loads", 4),
    "visitors": ("per_hour", "loads", 4),
    "deck_uses": ("tonnes_per_hour", "tonnes", 20),
}
# The section that a table's names come from, and an example.
_PAIRS = {
    "stock": ("products", "spruce 9, pulp 3"),
    "produces": ("products", "spruce 4, pulp 2"),
    "minutes_to": ("places", "L1 43, L4 70"),
    "km_to": ("places", "L1 38, L4 61"),
    "plates": ("trucks", "T1 = AB 123, T2 = CD 456"),
    "trackers": ("trucks", "T1 = 356938, T2 = 356941"),
}
# Their values are text, even where they look like figures.
_IDS = ("plates", "trackers")
_QUOTED = r'"(?:[^"]|"")*"'
_ITEM = re.compile(rf"(?:{_QUOTED}|[^,;\n])+")
_WITH_EQUALS = re.compile(rf"({_QUOTED}|[^=]+?)\s*=\s*(.+)")
_FIGURE_LAST = re.compile(r"(.+?):?\s+([-\d.:h]+)")
_FIGURE_FIRST = re.compile(r"([-\d.]+)\s+(.+)")
_WINDOW = re.compile(
    r"(?P<hours>.+?)(?: at |[@=])\s*(?P<per_hour>[-+\d.e]+)"
    r"(?: loads?| ?t(?:onnes?|ons?|n)?)?(?: ?/ ?h\w*| an hour| per hour)?"
    r"(?: min(?:imum)? (?P<min_per_hour>[-+\d.e]+))?",
    re.IGNORECASE,
)
_BAND = re.compile(
    r"(?:up to )?(?P<up_to_km>[\d.]+) ?(?:km|mi(?:les?)?)?(?: at | ?[@=:] ?| )(?P<per_tonne>\S+)",
    re.IGNORECASE,
)


_UNIT_TYPED = re.compile(r"\d ?(km|mi(?:les?)?|tonnes?|tons?|tn)\b", re.IGNORECASE)


def is_number(key: str) -> bool:
    lists = ("names", "hours", "shift", "holidays", "bands")
    return key not in (*_WORDS, *_ONE_OF, *_SOME_OF, *_PAIRS, *_WINDOWS, *lists)


def _number(key: str, text: str) -> float:
    with suppress(ValueError):
        return float(text)
    if "minutes" in key:
        return parse_minutes(text)
    if key.endswith("_hours"):
        return parse_hour_count(text)
    if key == "fuel_percent":
        return parse_number(text.removesuffix("%"))
    if key == "spread" and text.endswith("%"):
        return parse_number(text[:-1]) / 100
    return parse_number(text)


def _unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text


def _pair(key: str, item: str) -> tuple[str, str]:
    if match := _WITH_EQUALS.fullmatch(item):
        return match[1], match[2]
    if key not in _IDS:
        if match := _FIGURE_LAST.fullmatch(item):
            return match[1], match[2]
        if match := _FIGURE_FIRST.fullmatch(item):
            return match[2], match[1]
    raise Refusal(f"{quoted(item)} must look like {_PAIRS[key][1]}.")


def _items(text: str) -> list[str]:
    return [item for item in map(str.strip, _ITEM.findall(text)) if item]


def without_pair(key: str, text: str, name: str) -> str:
    """The same line, less what it says of this name. An item that can't be read stays."""

    def is_about(item: str) -> bool:
        with suppress(Refusal):
            return name_key(_unquoted(_pair(key, item[:400])[0])) == name_key(name)
        return False

    return ", ".join(item for item in _items(text) if not is_about(item))


def _window(key: str, text: str, units: Units) -> dict[str, Any]:
    rate, unit, usual = _WINDOWS[key]
    if not (match := _WINDOW.fullmatch(" ".join(text[:400].split()))):
        example = f"Mon-Fri 06:00-18:00 at {usual}"
        raise Refusal(f"{quoted(text)} needs its {units.worded(unit)} an hour, as in {example}.")
    rates = {rate: match["per_hour"], "min_per_hour": match["min_per_hour"]}
    figures = {name: _number(name, figure) for name, figure in rates.items() if figure}
    return {"hours": match["hours"].strip()} | figures


def _window_text(key: str, window: Mapping[str, Any]) -> str:
    least = f" min {window['min_per_hour']}" if "min_per_hour" in window else ""
    return f"{window['hours']} at {window[_WINDOWS[key][0]]}{least}"


def _band(text: str, units: Units) -> dict[str, Any]:
    if not (match := _BAND.fullmatch(" ".join(text[:400].split()))):
        example = units.worded("40 km at 7.35, 80 km at 9.10")
        raise Refusal(f"{quoted(text)} must look like {example}.")
    return {key: _number(key, figure) for key, figure in match.groupdict().items()}


def _pairs(key: str, text: str, find: Find) -> dict[str, Any]:
    pairs: dict[str, Any] = {}
    for item in _items(text):
        typed, value = map(_unquoted, _pair(key, item[:400]))
        name = find(_PAIRS[key][0], typed)
        if name in pairs:
            raise Refusal(f"{name} is given twice.")
        pairs[name] = value if key in _IDS else _number(key, value)
    return pairs


def _converted(key: str, value: Any, convert: Callable[[str, float], float]) -> Any:
    """A key's value, with each figure in it converted by the key that it stands under."""
    if isinstance(value, list):
        return [_converted(key, item, convert) for item in value]
    if isinstance(value, dict):
        return {a: _converted(key if key in _PAIRS else a, b, convert) for a, b in value.items()}
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    figure = convert(key, value)
    return int(figure) if figure != value and float(figure).is_integer() else figure


def as_kept(key: str, typed: Any, units: Units) -> Any:
    return _converted(key, typed, lambda name, figure: units.of_key(name).kept(figure))


def as_shown(key: str, metric: Any, units: Units) -> Any:
    return _converted(key, metric, lambda name, figure: units.of_key(name).shown(figure))


def _refuse_other_units(text: str, units: Units) -> None:
    for word in map(str.lower, _UNIT_TYPED.findall(text)):
        unit = units.weight if word.startswith("t") else units.distance
        if word.startswith(("km", "tonne")) != unit.is_metric:
            raise Refusal(f"must be in {unit.plural}, not in {word}.")


def value_of(key: str, text: str, find: Find, units: Units = Units.METRIC) -> Any:
    """The text as a yard file would give it, but with its figures still in these units."""
    if is_number(key):
        return _number(key, text)
    if key in _PAIRS:
        if _PAIRS[key][0] == "products" and re.fullmatch(r"-?[\d.,]+", text):
            return _number(key, text)
        return _pairs(key, text, find)
    if key in _WINDOWS:
        windows = [_window(key, span, units) for span in split_spans(text)]
        _refuse_other_units(text, units)
        return windows
    if key == "bands":
        # Between semicolons, a comma is a decimal mark.
        items = text.split(";") if ";" in text else re.split(r",(?!\d+\s*(?:,|$))|\n", text)
        bands = [_band(item, units) for item in items if item.strip()]
        _refuse_other_units(text, units)
        return bands
    if key in _ONE_OF:
        return find(_ONE_OF[key], text)
    if key in _SOME_OF:
        return [find(_SOME_OF[key], name) for name in parse_names(text)]
    if key == "names":
        return parse_names(text)
    if key == "holidays":
        return re.findall(r"[^,;\s]+", text)
    if key in ("hours", "shift"):
        spans = split_spans(text)
        return spans[0] if len(spans) == 1 else spans
    return text


def _word(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search('[,;=:"]', text) else text


def _pairs_text(key: str, pairs: Mapping[str, Any]) -> str:
    items = []
    for name, value in pairs.items():
        plain = key not in _IDS and not re.search('[="]|\\de', f"{_word(name)} {value}")
        items.append(f"{_word(name)}{' ' if plain else ' = '}{_word(str(value))}")
    return ", ".join(items)


def text_of(key: str, value: Any, units: Units = Units.METRIC) -> str:
    """What `value_of` reads back as this value of a yard file."""
    if isinstance(value, dict):
        return _pairs_text(key, value)
    if key in _WINDOWS:
        return ", ".join(_window_text(key, each) for each in value)
    if key == "bands":
        unit = units.distance.plural
        return ", ".join(f"{band['up_to_km']} {unit} at {band['per_tonne']}" for band in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return format_names(value) if key in ("names", *_SOME_OF) else ", ".join(value)
    return "" if value is None else str(value)
