"""The units in which a yard types and reads weights and distances. All that is kept is metric."""

import re
from dataclasses import dataclass
from enum import StrEnum

# To the kilogram and the metre. A price needs more, because it is multiplied by both.
_DECIMALS, _PRICE_DECIMALS = 3, 6


@dataclass(frozen=True)
class Unit:
    """`size` is one of it in the metric unit, of which `decimals` places are kept."""

    size: float
    symbol: str = ""
    plural: str = ""
    decimals: int = _DECIMALS

    @property
    def is_metric(self) -> bool:
        return self.size == 1

    def kept(self, typed: float) -> float:
        """The metric figure for one in this unit."""
        return typed if self.is_metric else round(typed * self.size, self.decimals)

    def shown(self, metric: float) -> float:
        """The shortest figure in this unit that would be kept as this one: 31.5 stays 31.5."""
        if self.is_metric:
            return metric
        exact, kept = metric / self.size, round(metric, self.decimals)
        figures = (round(exact, places) for places in range(self.decimals + 2))
        return next((each for each in figures if self.kept(each) == kept), exact)

    def text(self, metric: float, style: str = "g") -> str:
        """31.5 t"""
        return f"{self.shown(metric):{style}} {self.symbol}"

    def word(self, metric: float, style: str = "g") -> str:
        """31.5t, for a narrow column or a line to type."""
        return f"{self.shown(metric):{style}}{self.symbol}"

    def in_full(self, metric: float, style: str = "g") -> str:
        """31.5 tonnes"""
        return f"{self.shown(metric):{style}} {self.plural}"


TONNES_A_POUND = 0.00045359237
TONNE = Unit(1, "t", "tonnes")
SHORT_TON = Unit(2000 * TONNES_A_POUND, "tn", "tons")
KILOMETRE = Unit(1, "km", "km")
MILE = Unit(1.609344, "mi", "miles")
_IN_TONS = ((r"\b([Tt])onne(s?)\b", r"\1on\2"), (r"(?<=\d)t\b", "tn"))
_IN_MILES = (
    (r"(?:(?<=\ba )|(?<=\bper )|(?<=and the )|(?<=-))km\b|\bkilometre\b", "mile"),
    (r"\bkm\b|\bkilometres\b", "miles"),
    (r"\bKilometres\b", "Miles"),
)


class Units(StrEnum):
    """A yard's choice, as its file gives it."""

    METRIC = "metric"
    US = "us"
    TONS_AND_KM = "short tons, km"
    TONNES_AND_MILES = "tonnes, miles"

    @classmethod
    def of(cls, weight: Unit, distance: Unit) -> "Units":
        return next(each for each in cls if (each.weight, each.distance) == (weight, distance))

    @property
    def weight(self) -> Unit:
        return SHORT_TON if self in (Units.US, Units.TONS_AND_KM) else TONNE

    @property
    def distance(self) -> Unit:
        return MILE if self in (Units.US, Units.TONNES_AND_MILES) else KILOMETRE

    def of_key(self, key: str) -> Unit:
        """For the figure under a key, whose name says what it measures: per_tonne_km, km_to."""
        words, weight, distance = key.split("_"), self.weight, self.distance
        if "tonnes" in words or key in ("deck_min", "deck_max"):
            return weight
        if "km" in words and "per" not in words:
            return distance
        each = (weight.size if "tonne" in words else 1) * (distance.size if "km" in words else 1)
        return Unit(1 / each, decimals=_PRICE_DECIMALS)

    def worded(self, text: str) -> str:
        """A label or a hint that is written for a metric yard. It must hold no name of a user's."""
        changes = () if self.weight.is_metric else _IN_TONS
        for metric, ours in (*changes, *(() if self.distance.is_metric else _IN_MILES)):
            text = re.sub(metric, ours, text)
        return text
