"""What a new version of the yard changes, and what it leaves behind."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from operator import contains
from typing import Any

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.rates import Rate
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.names import listed
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.file import yard_to_document
from haulboard.engine.yard_file.parts import HAULIERS, SECTIONS, names_in, parts_by_name
from haulboard.engine.yard_file.renaming import Rename

_LABELS = {
    "products": "product ",
    "mills": "mill ",
    "orders": "the order of ",
    "homes": "home ",
    "drivers": "the driver of ",
    "rates": "rate ",
}


def _parts(yard: Yard, section: str, other: Yard) -> dict[str, Any]:
    """By the name that a change gives them. A driver's own is needed only on a shared truck."""
    if section == "orders":
        return {f"{each.product or 'wood'} for {each.mill}": each for each in yard.other_orders}
    if section == "rates":
        # One that is given an end is still the same rate.
        return {f"({replace(each, until=None).name})": each for each in yard.rates}
    if section != "drivers":
        return parts_by_name(yard, section)
    drivers = {}
    for driver in yard.drivers:
        is_shared = any(len(each.drivers_of.get(driver.truck, ())) > 1 for each in (yard, other))
        own_name = f" ({driver.name})" if is_shared and driver.name else ""
        drivers[f"{driver.truck}{own_name}"] = driver
    return drivers


def yard_changes(before: Yard, after: Yard, renames: Sequence[Rename] = ()) -> list[str]:
    """`before` has the new names already."""
    changes = []
    if renames:
        changes.append(f"renamed {listed([f'{each.old} to {each.new}' for each in renames])}")
    old, new = yard_to_document(before), yard_to_document(after)
    settings = old["yard"] | new["yard"]
    if keys := [key for key in settings if old["yard"].get(key) != new["yard"].get(key)]:
        changes.append(f"changed {', '.join(keys)}")
    for section in SECTIONS:
        was, now = _parts(before, section, after), _parts(after, section, before)
        for verb, names in (
            ("added", [name for name in now if name not in was]),
            ("removed", [name for name in was if name not in now]),
            ("changed", [name for name in now if was.get(name, now[name]) != now[name]]),
        ):
            if names:
                changes.append(f"{verb} {_LABELS.get(section, '')}{listed(names)}")
    return changes or (["changed the order"] if old != new else [])


def removal_warnings(
    day: DaySoFar, before: Yard, after: Yard, renames: Sequence[Rename]
) -> list[str]:
    """For the trucks, landings and mills that are removed in the middle of a trip."""
    renamed = {(each.section, each.old) for each in renames}
    out = [haul for truck in day.latest if (haul := day.out(truck))]
    warnings = []
    for truck in before.truck_names:
        kept = truck in after.truck_names or ("trucks", truck) in renamed
        if not kept and (haul := day.out(truck)):
            warnings.append(
                f"{truck} is out, on a trip to {haul.landing}. Its arrival can still be reported."
            )
    for landing in before.landing_names:
        kept = landing in after.landing_names or ("landings", landing) in renamed
        trucks = [haul.truck for haul in out if haul.landing == landing]
        if not kept and trucks:
            warnings.append(
                f"{landing} has trucks on the way: {listed(trucks)}. Their loads still count."
            )
    for mill in before.mill_names:
        kept = mill in after.mill_names or ("mills", mill) in renamed
        trucks = [haul.truck for haul in out if haul.mill == mill]
        if not kept and trucks:
            warnings.append(
                f"{mill} has trucks on the way: {listed(trucks)}. Their arrivals can still be "
                "reported, or `divert` sends them to another mill."
            )
    return warnings


def rates_left_behind(before: Yard, after: Yard, today: date) -> tuple[Rate, ...]:
    """A rate has to go when something that it names does, but it still pays for the past."""
    kept = (names_in(after, HAULIERS), after.landing_names, after.mill_names, after.product_names)
    known = [{None, *map(name_key, names)} for names in kept]
    # A truck that is out may come in tomorrow.
    last = today + DAY
    return tuple(
        replace(rate, until=min(rate.last, last))
        for rate in before.rates
        if rate.first <= last and not all(map(contains, known, rate.scope))
    )
