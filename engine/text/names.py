"""Lists of names as people type them: T1-T12, Big Red, "Smith, J"."""

import re
from collections.abc import Sequence

from haulboard.engine.limits import MOST_TRUCKS
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted

_ITEM = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,;\uff0c\u3001]*))(?:[,;\uff0c\u3001]|$)')
_RANGE = re.compile(
    r"(\D*)([0-9]{1,9})(?: ?[-\u2013\u2014] ?| to )(?:\1)?([0-9]{1,9})", re.IGNORECASE
)
_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")


def _expand(item: str) -> list[str]:
    if span := _RANGE.fullmatch(item):
        prefix, first, last = span[1], int(span[2]), int(span[3])
        if first > last:
            raise Refusal(f"{quoted(item)} counts backwards. If it is one name, put it in quotes.")
        if last - first >= MOST_TRUCKS:
            raise Refusal(f"{quoted(item)} is over the limit of {MOST_TRUCKS:,} names.")
        return [f"{prefix}{number:0{len(span[2])}}" for number in range(first, last + 1)]
    # T1 T2 T3 is three names, and Truck 7 is one.
    words = item.split()
    prefixes = {match and match[1].lower() for match in map(_NUMBERED.fullmatch, words)}
    return words if len(prefixes) == 1 and None not in prefixes else [item]


def parse_names(text: str) -> list[str]:
    """Names and ranges between commas. What stands in double quotes is one name, as it is."""
    names = []
    for literal, plain in _ITEM.findall(text):
        if literal:
            names.append(literal.replace('""', '"'))
        elif plain.strip():
            names += _expand(plain.strip())
        if len(names) > MOST_TRUCKS:
            raise Refusal(f"that is over the limit of {MOST_TRUCKS:,} names.")
    return names


def _reads_as(text: str, names: Sequence[str]) -> bool:
    try:
        return '"' not in text and parse_names(text) == list(names)
    except Refusal:
        return False


def _literal(name: str) -> str:
    return name if _reads_as(name, [name]) else '"' + name.replace('"', '""') + '"'


def _follows(name: str, before: str) -> bool:
    match = _NUMBERED.fullmatch(before)
    return match is not None and name == f"{match[1]}{int(match[2]) + 1:0{len(match[2])}}"


def format_names(names: Sequence[str]) -> str:
    """The short form that `parse_names` reads back as the same names."""
    runs: list[list[str]] = []
    for name in names:
        if runs and _follows(name, runs[-1][-1]):
            runs[-1].append(name)
        else:
            runs.append([name])
    items: list[str] = []
    for run in runs:
        span = f"{run[0]}-{run[-1]}"
        items += [span] if len(run) > 2 and _reads_as(span, run) else map(_literal, run)
    return ", ".join(items)


def listed(names: Sequence[str], most: int = 8) -> str:
    """For a message: the first few, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return f"{', '.join(names[:most])}{more}"
