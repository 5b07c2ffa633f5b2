"""Which column a heading stands for, and in what unit."""

import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from haulboard.engine.model.units import Units
from haulboard.engine.tables.layouts import Layout, heading_key
from haulboard.engine.tables.local_units import metric_heading
from haulboard.engine.tables.time_headings import read_time_heading
from haulboard.engine.tables.units import (
    HOURS,
    LOADS,
    MINUTES,
    WEIGHTS,
    bare_unit,
    is_time_pattern,
    is_unit,
)
from haulboard.engine.text.words import printable

# With --map, a column that is not to be read.
IGNORE = "ignore"
_BRACKETS = re.compile(r"[(\[{（]([^()（）]*?)[)\]}）]+")  # noqa: RUF001
_SURE_UNIT = re.compile(r"(?<![a-z])(?:(?:utc|gmt)[-+:\d]*|kgs?|lbs?|km)(?![a-z])")
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class Column:
    """`unit` is all that the heading adds to the name. The lowest `rank` is the likeliest."""

    name: str
    index: int
    heading: str
    unit: str = ""
    rank: int = 0
    # The user gave its unit, so nothing in the file can change it.
    is_settled: bool = False


def in_quotes(heading: str) -> str:
    """Whole, so that it can be copied into --map."""
    return f'"{printable(heading[:_LONGEST_HEADING])}"'


def map_flag(heading: str, column: str) -> str:
    """As it is typed into a shell."""
    pair = printable(f"{heading[:_LONGEST_HEADING]}={column}")
    if re.search(r'[$`"\\!]', pair):
        return f"--map {shlex.quote(pair)}"
    return f'--map "{pair}"'


def is_unit_or_zone(text: str) -> bool:
    if is_unit(text):
        return True
    said = read_time_heading(text)
    # Many words look like a zone's short name, so it has to be in capitals.
    is_zone = said.zone or said.is_local or (said.short_name and text.isupper())
    return bool(is_zone) and not said.unknown


@lru_cache(maxsize=4096)
def _readings(heading: str) -> tuple[tuple[str, str], ...]:
    return tuple(_splits(heading))


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to split a heading into a name and a unit, the longest name first."""
    heading = " ".join(heading[:_LONGEST_HEADING].split())
    signs = re.search(r"[%$€£]+\W*$", heading)
    yield heading, signs[0].strip(")] ") if signs else ""
    brackets = list(_BRACKETS.finditer(heading))
    if len(brackets) > 1:
        yield heading[: brackets[-1].start()], brackets[-1][1]
    if brackets:
        yield _BRACKETS.sub(" ", heading), " ".join(each[1] for each in brackets)
        return
    for gap in reversed(
        list(re.finditer(r"[ _,]+(?:in )?|(?=/)|(?<=[a-z])(?=[A-Z])", heading))[-4:]
    ):
        rest = heading[gap.end() :].replace("_", " ")
        if rest.lower() != "to" and is_unit_or_zone(rest):
            yield heading[: gap.start()], rest


def _named(heading: str, layout: Layout) -> tuple[str, str, int] | None:
    has_brackets = _BRACKETS.search(heading[:_LONGEST_HEADING])
    for name, unit in _readings(heading):
        if not (found := layout.column(name)):
            continue
        column, unit = found[0], unit.strip().lower()
        # "Truck hours" and "Loaded km" are other things than a truck and a time.
        is_a_time = layout.holds_times(column) and not read_time_heading(unit).unknown
        if not unit or is_a_time or has_brackets or layout.measure(column):
            return column, unit, found[1]
    return None


def _target(text: str, layout: Layout) -> tuple[str, str, int] | None:
    """The column in --map. In "tonnes (t)" the brackets hold a unit, never part of a name."""
    name, unit = _BRACKETS.sub("", text), "".join(_BRACKETS.findall(text))
    found = layout.column(name)
    return (found[0], unit.lower(), found[1]) if found else None


def _same(typed: str, heading: str) -> bool:
    return (heading_key(typed) or typed.strip()) == (heading_key(heading) or heading)


def headed(typed: str, headings: Sequence[str]) -> list[int]:
    """Where a heading stands. It may be typed without its unit."""
    whole = [at for at, heading in enumerate(headings) if _same(typed, heading)]
    exact = [at for at in whole if headings[at] == typed]
    stems = (_BRACKETS.sub("", heading[:_LONGEST_HEADING]) for heading in headings)
    return exact or whole or [at for at, stem in enumerate(stems) if _same(typed, stem)]


def mapping(
    pair: tuple[str, str], headings: Sequence[str], layout: Layout
) -> tuple[list[int], str] | None:
    """The places and the column that one --map joins. Its halves may be either way round."""
    for theirs, ours in (pair, pair[::-1]):
        is_target = heading_key(ours) == IGNORE or _target(ours, layout)
        if is_target and (places := headed(theirs, headings)):
            return places, ours
    return None


def with_unit(column: Column, unit: str, layout: Layout) -> Column:
    """A minimum of loads that is given in tonnes is a minimum of tonnes."""
    weighed = column.name.replace("loads", "tonnes")
    if weighed in layout.headings and bare_unit(unit).partition("/")[0].strip() in WEIGHTS:
        return replace(column, name=weighed, unit=unit)
    return replace(column, unit=unit)


def _unit_in(heading: str) -> str:
    """Of a heading that is not known. In "Gross load" and "Last trip", the last word is none."""
    has_brackets = _BRACKETS.search(heading[:_LONGEST_HEADING])
    for _, unit in reversed(_readings(heading)):
        if unit and (has_brackets or LOADS.factor(unit.lower()) is None):
            return unit.strip().lower()
    anywhere = _SURE_UNIT.search(heading[:_LONGEST_HEADING].lower())
    return anywhere[0] if anywhere else ""


def _named_locally(heading: str, layout: Layout, units: Units) -> tuple[str, str, int] | None:
    metric = metric_heading(heading[:_LONGEST_HEADING], units)
    is_local = metric != heading[:_LONGEST_HEADING] and not layout.column(heading)
    if is_local and (found := _named(metric, layout)):
        return found[0], units.worded(found[1]), found[2]
    return _named(heading, layout)


def identify(
    index: int, heading: str, layout: Layout, target: str | None, units: Units = Units.METRIC
) -> Column | None:
    """`target` is what --map says of this heading. A unit there stands in for the file's."""
    found = _named_locally(heading, layout, units) if target is None else _target(target, layout)
    if found is None:
        return None
    name, unit, rank = found
    if target is None:
        return with_unit(Column(name, index, heading, rank=rank), unit, layout)
    column = Column(name, index, heading, is_settled=bool(unit))
    return with_unit(column, unit or _unit_in(heading), layout)


def misfit(column: Column, layout: Layout) -> str | None:
    """Why a column can't be read in the unit or zone that its heading names, and what to do."""
    if not column.unit:
        return None
    said, ignore = in_quotes(column.unit), map_flag(column.heading, IGNORE)
    if measure := layout.measure(column.name):
        unit = bare_unit(column.unit)
        is_length = measure in (MINUTES, HOURS) and is_time_pattern(unit)
        if is_length or measure.factor(unit) is not None:
            return None
        advice = f"Convert the column, or leave it out with {ignore}."
        if not is_unit(unit):
            as_it_is = map_flag(column.heading, f"{column.name} (-)")
            advice = f"If it is in {measure.meaning}, give {as_it_is}. Or else {ignore}."
        return f"{said} can't be turned into {measure.meaning}.\n{advice}"
    if not layout.holds_times(column.name):
        return None
    heading = read_time_heading(column.unit)
    local = map_flag(column.heading, f"{column.name} (local)")
    if heading.unknown:
        return (
            f"{said} is no time zone or way of writing times that is known.\n"
            f"For the yard's time give {local}, and for another add --timezone ZONE."
        )
    if heading.names_a_zone and column.name in ("hours", "shift"):
        return f"hours are by the yard's clock, not in {said}.\nIf they are the same, give {local}."
    return None
