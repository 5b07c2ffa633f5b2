"""What a table leaves unsaid, in a yard that goes by short tons or miles.

A heading that names tonnes, km or any other unit means it. So does one that is a yard file's key.
"""

import re

from haulboard.engine.model.units import KILOMETRE, TONNE, Units
from haulboard.engine.tables.units import WEIGHTS

TONS_ASSUMED = "Weights with no unit were read as short tons. If not, give --weights."
MILES_ASSUMED = "Distances with no unit were read as miles. If not, put km in the heading."
_TONS = re.compile(r"(?<![a-z])(?<!metric.)(?<!long.)(?<!short.)(?<!us.)(?:ton(s?)|tn)(?![a-z])")
_MILES = re.compile(r"(?<![a-z])(?:miles?|mi)(?![a-z])")
_OTHER_WEIGHTS = "|".join(WEIGHTS.keys() - {"ton", "tons", "to"})
_A_WEIGHT = re.compile(rf"tonne|^deck_(?:min|max|uses)$|(?<![a-z])(?:{_OTHER_WEIGHTS}|tkm)\b")
_A_DISTANCE = re.compile(r"km|kilomet")


def metric_heading(heading: str, units: Units) -> str:
    """A rate per ton has the same column as a rate per tonne."""
    text = heading.lower()
    text = text if units.weight.is_metric else _TONS.sub(r"tonne\1", text)
    text = text if units.distance.is_metric else _MILES.sub("km", text)
    return heading if text == heading.lower() else text


def metric_unit(unit: str, units: Units) -> str:
    """A plain ton is left for `units_meant` to weigh."""
    return unit if units.weight.is_metric else _TONS.sub("t", unit)


def units_meant(heading: str, unit: str, units: Units) -> Units:
    """The yard's own, for whatever neither the heading nor a cell's own `unit` names."""
    heading = heading.lower()
    has_weight = _A_WEIGHT.search(unit) or (_A_WEIGHT.search(heading) and not _TONS.search(unit))
    has_distance = _A_DISTANCE.search(f"{heading} {unit}") or _MILES.search(unit)
    return Units.of(
        TONNE if has_weight else units.weight, KILOMETRE if has_distance else units.distance
    )


def is_unit_named(text: str) -> bool:
    """Whether it says tons or miles."""
    return bool(_TONS.search(text.lower()) or _MILES.search(text.lower()))
