"""How a yard file names its units."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar

from haulboard.engine.model.units import KILOMETRE, MILE, SHORT_TON, TONNE, Unit, Units
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted
from haulboard.engine.yard_file.values import located

_T = TypeVar("_T")
_SYSTEMS = {"metric|si": Units.METRIC, "usa?|us customary|customary|american|imperial": Units.US}
_SPELLINGS = {
    "weight": {"(?:metric )?tonnes?|metric tons?|t": TONNE, "(?:short |us )?tons?|tn": SHORT_TON},
    "distance": {"kms?|kilomet(?:re|er)s?": KILOMETRE, "miles?|mi": MILE},
}
_CHOICES = {"weight": '"tonnes" or "short tons"', "distance": '"km" or "miles"'}


def _plain(value: object) -> str:
    return " ".join(re.sub("[-_]", " ", str(value)[:80].lower().replace(".", "")).split())


def _spelt(text: str, spellings: Mapping[str, _T]) -> _T | None:
    return next((each for pattern, each in spellings.items() if re.fullmatch(pattern, text)), None)


def _unit(measure: str, value: object) -> Unit:
    if system := _spelt(_plain(value), _SYSTEMS):
        return system.weight if measure == "weight" else system.distance
    if unit := _spelt(_plain(value), _SPELLINGS[measure]):
        return unit
    raise Refusal(f"must be {_CHOICES[measure]}, not {quoted(value)}.")


def _chosen(value: object) -> dict[str, Unit]:
    """Nothing, unless all of it can be read."""
    if isinstance(value, dict):
        chosen = {}
        for measure in value if value.keys() <= _SPELLINGS.keys() else ():
            with located(measure):
                chosen[measure] = _unit(measure, value[measure])
        return chosen
    text = _plain(",".join(map(str, value)) if isinstance(value, list) else value)
    words = re.split(r" ?(?:[,/&+]|\band\b) ?| (?=mi|k)", text)
    named = {a: unit for a, b in _SPELLINGS.items() for word in words if (unit := _spelt(word, b))}
    return named if len(named) == len(words) else {}


def read_units(value: object) -> Units:
    """A system, or a weight and a distance. One that is left out is metric."""
    if system := _spelt(_plain(value), _SYSTEMS):
        return system
    if chosen := _chosen(value):
        return Units.of(chosen.get("weight", TONNE), chosen.get("distance", KILOMETRE))
    raise Refusal(
        'must be "metric", "us" (short tons and miles), "short tons, km" or "tonnes, miles", '
        f"not {quoted(value)}."
    )


def with_units_as_one(table: Mapping[str, Any]) -> dict[str, Any]:
    """[yard], with any weight_unit and distance_unit taken into its units."""
    settings, chosen = dict(table), {}
    for measure in _SPELLINGS:
        if (key := f"{measure}_unit") in settings:
            with located(key):
                chosen[measure] = _unit(measure, settings.pop(key))
    if chosen:
        with located("units"):
            usual = read_units(settings.get("units", Units.METRIC))
        weight, distance = (
            chosen.get("weight", usual.weight),
            chosen.get("distance", usual.distance),
        )
        settings["units"] = Units.of(weight, distance)
    return settings
