"""The minutes of the parts of trips, when only their sums were timed.

It is a weighted least-squares fit that starts from a guess at each part. Where the timings can't
tell two parts apart, each stays as near to its guess as the sum allows. numpy loads only to fit.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean, median
from typing import NamedTuple

from haulboard.engine.statistics.intervals import (
    CONFIDENCE,
    Interval,
    mean_and_spread,
    usual_range,
)

# The parts that a timing adds up, by their places among the guesses. One may be there twice.
Sum = tuple[int, ...]
# Clocks are read to the minute, so no timing is surer than this, in minutes.
_LEAST_NOISE = 1.0
_OUTLIER_ROUNDS = 2
_REACH = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)


class Guess(NamedTuple):
    """`doubt` is a standard deviation. With none, the part is held at its guess."""

    minutes: float
    doubt: float


@dataclass(frozen=True)
class Part:
    """What the timings say of one part."""

    minutes: float
    # Where its true mean lies, 95 times in 100.
    interval: Interval
    # Whether the timings alone fix it, and not only its sum with other parts.
    is_told_apart: bool
    # Whether it has moved from its guess by more than chance would move it.
    differs: bool


@dataclass(frozen=True)
class Fit:
    """The parts in the order of their guesses, and for each sum the minutes that are no outlier."""

    parts: list[Part]
    usual: dict[Sum, Interval]


class _Sample(NamedTuple):
    """The timings of one sum."""

    parts: Sum
    minutes: float
    timings: int


def _variance(parts: Sum, minutes: Sequence[float], spread: float) -> float:
    """Of one timing. Each part varies on its own, by the same share of its length."""
    return max(_LEAST_NOISE**2, spread**2 * sum(minutes[part] ** 2 for part in parts))


def _solve(
    guesses: Sequence[Guess], samples: Sequence[_Sample], lengths: Sequence[float], spread: float
) -> list[Part]:
    """A sample weighs by the `lengths` of its parts, since its own time would favour short ones."""
    import numpy as np

    guessed, doubts = np.array(guesses, dtype=float).T
    design = np.zeros((len(samples), len(guesses)))
    for row, sample in enumerate(samples):
        np.add.at(design[row], list(sample.parts), 1)
    weights = np.array([each.timings / _variance(each.parts, lengths, spread) for each in samples])
    surprises = np.array([each.minutes for each in samples]) - design @ guessed
    # In units of each part's doubt, so that a part with none drops out.
    scaled = design * doubts
    evidence = scaled.T @ (scaled * weights[:, None])
    covariance = np.linalg.inv(evidence + np.eye(len(guesses)))
    shifts = doubts * (covariance @ (scaled.T @ (weights * surprises)))
    reach = _REACH * doubts
    errors = reach * np.sqrt(np.diag(covariance))
    chance = reach * np.sqrt(np.diag(covariance @ evidence @ covariance).clip(0))
    free = design * (doubts > 0)
    counts = free.T @ free
    told_apart = np.isclose(np.diag(np.linalg.pinv(counts, 1e-10, hermitian=True) @ counts), 1)
    parts = []
    for at, minutes in enumerate((guessed + shifts).clip(0).tolist()):
        interval = max(0.0, minutes - float(errors[at])), minutes + float(errors[at])
        differs = bool(abs(shifts[at]) > chance[at])
        parts.append(Part(minutes, interval, bool(told_apart[at]), differs))
    return parts


def _spread_within(
    timings: Mapping[Sum, Sequence[float]], lengths: Sequence[float], usual: float
) -> float:
    """From how the timings of each sum differ. The usual spread counts as one more of them."""
    freedom, total = 1, usual**2
    for parts, minutes in timings.items():
        squares = sum(lengths[part] ** 2 for part in parts)
        if len(minutes) > 1 and squares:
            freedom += len(minutes) - 1
            total += (len(minutes) - 1) * mean_and_spread(minutes)[1] ** 2 / squares
    return math.sqrt(total / freedom)


def _usual(timings: Mapping[Sum, Sequence[float]], lengths: Sequence[float]) -> dict[Sum, Interval]:
    """A sum with few timings is judged with all the others, each against its fitted minutes."""
    fitted = {parts: max(_LEAST_NOISE, sum(lengths[part] for part in parts)) for parts in timings}
    shares = [each / fitted[parts] for parts, minutes in timings.items() for each in minutes]
    low, high = usual_range(shares) or (0, math.inf)
    return {parts: (low * minutes, high * minutes) for parts, minutes in fitted.items()}


def fit_parts(
    guesses: Sequence[Guess], timings: Mapping[Sum, Sequence[float]], spread: float
) -> Fit:
    """Every timing is above zero. `spread` is how much a part is thought to vary."""
    samples = [_Sample(parts, median(minutes), len(minutes)) for parts, minutes in timings.items()]
    found = _solve(guesses, samples, [guess.minutes for guess in guesses], spread)
    for _ in range(_OUTLIER_ROUNDS):
        lengths = [part.minutes for part in found]
        usual = _usual(timings, lengths)
        kept = {}
        for parts, (low, high) in usual.items():
            if minutes := [each for each in timings[parts] if low <= each <= high]:
                kept[parts] = minutes
        samples = [_Sample(parts, fmean(minutes), len(minutes)) for parts, minutes in kept.items()]
        found = _solve(guesses, samples, lengths, _spread_within(kept, lengths, spread))
    return Fit(found, usual)
