"""Prediction intervals: where the next value will fall. SciPy loads only when one is asked for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from haulboard.engine.text.words import count_of

Interval = tuple[float, float]
CONFIDENCE = 0.95
KINDS = ("normal", "log", "rank")
_FEWEST_FOR_SHAPE = 8
_MOST_FOR_SHAPE = 5000
SIGNIFICANT = 0.05
# Iglewicz and Hoaglin's cut-off for a score built on the median.
_OUTLYING = 3.5


def mean_and_spread(values: Sequence[float]) -> tuple[float, float]:
    mean = math.fsum(values) / len(values)
    squares = math.fsum((value - mean) ** 2 for value in values)
    return mean, math.sqrt(squares / max(1, len(values) - 1))


def _t(probability: float, n: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(n - 1, probability))


def normal_interval(values: Sequence[float]) -> Interval | None:
    if (n := len(values)) < 2:
        return None
    mean, spread = mean_and_spread(values)
    reach = _t((1 + CONFIDENCE) / 2, n) * spread * math.sqrt((n + 1) / n)
    return mean - reach, mean + reach


def log_interval(values: Sequence[float]) -> Interval | None:
    logs = normal_interval([math.log(value) for value in values])
    return logs and (math.exp(logs[0]), math.exp(logs[1]))


def _tail() -> Fraction:
    return (1 - Fraction(str(CONFIDENCE))) / 2


def rank_interval(values: Sequence[float]) -> Interval | None:
    places = len(values) + 1
    low, high = math.floor(_tail() * places), math.ceil((1 - _tail()) * places)
    ordered = sorted(values)
    return (ordered[low - 1], ordered[high - 1]) if low else None


def lower_limit(values: Sequence[float]) -> float | None:
    """One-sided: the next value will be at least this."""
    if (n := len(values)) < 2:
        return None
    mean, spread = mean_and_spread(values)
    return max(0, mean - _t(CONFIDENCE, n) * spread * math.sqrt((n + 1) / n))


def mean_interval(values: Sequence[float]) -> Interval | None:
    """A confidence interval: where the true mean lies."""
    if (n := len(values)) < 2:
        return None
    mean, spread = mean_and_spread(values)
    reach = _t((1 + CONFIDENCE) / 2, n) * spread / math.sqrt(n)
    return mean - reach, mean + reach


@dataclass(frozen=True)
class Prediction:
    """Each kind of interval for the next trip, and which of them suits the times."""

    intervals: dict[str, Interval | None]
    # Why, for each interval that is missing.
    reasons: dict[str, str]
    suits: str | None
    because: str


def predict(minutes: Sequence[float]) -> Prediction:
    found = normal_interval(minutes), log_interval(minutes), rank_interval(minutes)
    intervals = dict(zip(KINDS, found, strict=True))
    needed = {"normal": 2, "log": 2, "rank": math.ceil(1 / _tail()) - 1}
    reasons = {
        kind: f"needs {needed[kind]} trips, and has {len(minutes)}"
        for kind in KINDS
        if intervals[kind] is None
    }
    return Prediction(intervals, reasons, *_suited(minutes, intervals["rank"] is not None))


def _suited(minutes: Sequence[float], can_rank: bool) -> tuple[str | None, str]:
    """By Shapiro and Wilk's test, of the times and of their logs."""
    if len(minutes) < _FEWEST_FOR_SHAPE:
        return None, f"too few trips to judge their shape ({count_of(len(minutes), 'trip')})"
    sample = minutes[:: math.ceil(len(minutes) / _MOST_FOR_SHAPE)]
    if max(sample) == min(sample):
        return None, "every trip took the same time"
    from scipy.stats import shapiro

    plain, logs = (shapiro(each).pvalue for each in (sample, list(map(math.log, sample))))
    if plain >= max(logs, SIGNIFICANT):
        return "normal", "the times spread evenly about their mean"
    if logs >= SIGNIFICANT:
        return "log", "the times lean towards long trips"
    if can_rank:
        return "rank", "the times have no simple shape"
    return None, "the times have no simple shape, and are too few to go by as seen"


def equal_variance_p(groups: Sequence[Sequence[float]]) -> float | None:
    """Levene's test, centred on medians. A small p says that the spreads differ."""
    groups = [group for group in groups if len(group) >= 2]
    # Two values lie equally far from their median, which leaves nothing to test against.
    if len(groups) < 2 or not any(len(group) > 2 and max(group) > min(group) for group in groups):
        return None
    import numpy as np
    from scipy.stats import levene

    with np.errstate(all="ignore"):
        p = float(levene(*groups, center="median").pvalue)
    return p if math.isfinite(p) else None


def usual_range(minutes: Sequence[float]) -> Interval | None:
    """Outside this, a trip is an outlier. It rests on medians, which outliers can't drag."""
    if len(minutes) < 5:
        return None
    logs = sorted(map(math.log, minutes))
    middle = logs[len(logs) // 2]
    spread = sorted(abs(each - middle) for each in logs)[len(logs) // 2] / 0.6745
    # Times that are written to the quarter hour can have no spread at all.
    reach = _OUTLYING * max(spread, 0.08)
    return math.exp(middle - reach), math.exp(middle + reach)


def without_outliers(minutes: Sequence[float]) -> list[float]:
    low, high = usual_range(minutes) or (0, math.inf)
    return [each for each in minutes if low <= each <= high]
