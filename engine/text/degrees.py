"""Latitudes and longitudes, as people and programs write them."""

import re

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted

_FIGURE = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d\d?)?)"
_MINUTES = rf"(?:{_FIGURE} ?['\u2032’] ?(?:{_FIGURE} ?[\"″”])?)?"
_DEGREES = re.compile(rf"([-+−nsew]?) ?{_FIGURE} ?(?:[°º] ?{_MINUTES})? ?([nsew]?)")


def _read(value: object, most: int, sides: str, example: str) -> float:
    """South and west are below 0."""
    found = _DEGREES.fullmatch(" ".join(str(value)[:99].lower().split()).removeprefix("'"))
    side = found[1] + found[5] if found else "?"
    if not found or side not in ("", "+", "-", "−", *sides):
        raise Refusal(f"must be degrees, such as {example}, not {quoted(value)}.")
    parts = (float((each or "0").replace(",", ".")) for each in found.groups()[1:4])
    degrees = round(sum(part / 60**place for place, part in enumerate(parts)), 8)
    degrees *= -1 if side in ("-", "−", sides[1]) else 1
    if abs(degrees) > most:
        raise Refusal(f"must be from -{most} to {most}, and is {degrees:g}.")
    return degrees


def read_latitude(value: object) -> float:
    return _read(value, 90, "ns", "49.7670")


def read_longitude(value: object) -> float:
    return _read(value, 180, "ew", "-94.4872")
