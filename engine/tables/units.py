"""What a column measures, and the units that its heading or cells may name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from haulboard.engine.model.units import SHORT_TON, TONNES_A_POUND
from haulboard.engine.text.amounts import MINUTES_IN, is_currency


def _each(words: str, factor: float = 1) -> dict[str, float]:
    return dict.fromkeys(words.split(","), factor)


WEIGHTS = {
    **_each("t,tonne,tonnes,ton,tons,mt,gmt,metric ton,metric tons,metric tonnes,to"),
    **_each("kg,kgs,kilo,kilos,kilograms", 0.001),
    **_each("lb,lbs,pounds", TONNES_A_POUND),
    **_each("short ton,short tons,us ton,us tons", SHORT_TON.size),
    **_each("long ton,long tons", 2240 * TONNES_A_POUND),
}
_MINUTES = {**MINUTES_IN, **_each("s,sec,secs,seconds", 1 / 60), **_each("decimal hours,std", 60)}
_LOADS = _each("load,loads,truck,trucks,truckloads,trip,trips,count,number,n,no,qty")
_A_TRIP = _each("load,trip,round trip,truck")
_A_DAY = _each("d,day")
# They describe a column without changing how it is read.
_DESCRIPTION = re.compile(
    r"\b(?:actual|approx|average|avg|daily|est(?:imated|\.)|mean|net|gross|tare|optional|required"
    r"|total|typical|green|wet|scale|weighbridge|mill|gate|at|in|of|the|text|units?|x|id)\b\.?"
    r"|^[-–—#*?]+$"
)
_TIME_PATTERN = re.compile(r"\[?h{1,2}\]?[:h]mm(?::ss)?")
_OTHER_UNIT = re.compile(r"%|pct|percent|km|mi|miles|m3|m³|cords?|mbf|days?|weeks?|cents?|km/h")


@dataclass(frozen=True, eq=False)
class Measure:
    """`units` and `per` give the factor of what may stand before and after a "/"."""

    meaning: str
    units: Mapping[str, float]
    per: Mapping[str, float] = field(default_factory=dict)
    is_money: bool = False

    def factor(self, unit: str) -> float | None:
        """What turns a number in this unit into the column's own; None if nothing can."""
        amount, *per = (part.strip(" .") for part in re.split(r"/|\b(?:per|an?)\b", unit))
        if not amount and len(per) == 1 and per[0] in self.units.keys() - _A_TRIP.keys():
            # As scientists write it: Weight/kg.
            return self.units[per[0]]
        if len(per) > 1 or (per and per[0] not in self.per):
            return None
        divisor = self.per[per[0]] if per else 1
        if not amount or (self.is_money and _names_money(amount)):
            return 1 / divisor
        if amount in self.units:
            return self.units[amount] / divisor
        return None


def _names_money(text: str) -> bool:
    words = ("dollars", "euros", "gbp", "chf", "dkk", "pln", "czk", "brl", "zar", "cny", "currency")
    return all(is_currency(word) or word in words for word in re.findall(r"[a-z]*\$|\S+", text))


WEIGHT = Measure("tonnes", WEIGHTS, _A_TRIP | _A_DAY)
MINUTES = Measure("minutes", _MINUTES, _A_TRIP)
HOURS = Measure("hours", {unit: size / 60 for unit, size in _MINUTES.items()}, _A_DAY)
LOADS = Measure("loads", _LOADS, _A_DAY)
WEEKLY_LOADS = Measure("loads a week", _LOADS, _each("w,wk,week"))
WEEKLY_WEIGHT = Measure("tonnes a week", WEIGHTS, WEEKLY_LOADS.per)
DENSITY = Measure("tonnes a cubic metre", WEIGHTS, _each("m3,m³"))
WOOD = Measure("loads or tonnes", _LOADS | WEIGHTS, _A_DAY)
RATE = Measure("loads an hour", _LOADS, _each("h,hr,hour"))
MONEY = Measure("money a trip", {"cents": 0.01}, _A_TRIP, is_money=True)
MONEY_A_TONNE = Measure("money a tonne", {"cents": 0.01}, WEIGHTS, is_money=True)
FACTOR = Measure("a factor, such as 1.1", _each("%,pct,percent", 0.01) | _each("factor,ratio,×"))
_BY_NAME = (
    (r"revenue_per_tonne", MONEY_A_TONNE),
    (r"cost|revenue_per_load", MONEY),
    (r".*factor", FACTOR),
    (r".*per_hour", RATE),
    (r".*tonnes_per_week", WEEKLY_WEIGHT),
    (r".*per_week", WEEKLY_LOADS),
    (r"tonnes_per_m3", DENSITY),
    (r".*tonnes|.*tonnes_per_day|deck_m..", WEIGHT),
    (r".*minutes.*", MINUTES),
    (r"(?:max|rest|break)_.*hours", HOURS),
    (r".*loads|.*per_day|stock.*|room|produces.*", LOADS),
)


def measure_named(column: str) -> Measure | None:
    """What a column measures, by its name. None for one that holds no numbers."""
    return next((each for pattern, each in _BY_NAME if re.fullmatch(pattern, column)), None)


def bare_unit(text: str) -> str:
    """The unit in a heading's brackets, without words such as "net" and "approx"."""
    return " ".join(_DESCRIPTION.sub(" ", text.lower().replace(",", " ")).split())


def is_time_pattern(unit: str) -> bool:
    """Such as h:mm."""
    return bool(_TIME_PATTERN.fullmatch(unit))


def is_unit(text: str) -> bool:
    """Whether this is a unit of anything, even of something that no column holds."""
    words = [word for word in re.split(r" ?/ ?| ?\bper ", text.lower().strip()) if word]
    known = WEIGHTS.keys() | _MINUTES.keys() | _LOADS.keys()
    return bool(words) and all(
        word in known or _names_money(word) or _OTHER_UNIT.fullmatch(word) for word in words
    )
