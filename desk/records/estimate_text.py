"""An estimate in words, for the terminal and the screen alike. It fits 78 columns."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime

from haulboard.engine.statistics.estimate import JOINT_CONFIDENCE, Estimate, LandingEstimate
from haulboard.engine.statistics.intervals import KINDS, Interval
from haulboard.engine.statistics.production import Quota
from haulboard.engine.statistics.proposals import FEWEST_TRIPS, Proposal
from haulboard.engine.statistics.rates import QUEUEING, Rate
from haulboard.engine.statistics.screening import Flag
from haulboard.engine.text.columns import aligned
from haulboard.engine.text.words import count_of

WIDTH = 78
NOTHING_TO_CHANGE = (
    f"Nothing to change: the yard agrees with the records, or has under {FEWEST_TRIPS} trips "
    "a landing."
)
_MOST_FLAGS = 20
_LONGEST_BAR = 40
_KIND_NAMES = {"normal": "normal", "log": "on logs", "rank": "by ranks"}


def number(value: float | None, decimals: int = 0) -> str:
    return "-" if value is None else f"{value:,.{decimals}f}"


def between(interval: Interval | None, decimals: int = 0) -> str:
    if interval is None:
        return "-"
    return (" to " if interval[0] < 0 else "-").join(f"{end:.{decimals}f}" for end in interval)


def _local(found: Estimate, moment: datetime) -> datetime:
    return moment.astimezone(found.zone or UTC)


def _rate(rate: Rate) -> str:
    if rate.mean is None:
        return f"not known: {rate.reason}"
    hours = "with a queue" if rate.basis == QUEUEING else "of work; it may do more"
    least = number(rate.lower_limit, 1)
    return f"at least {least} an hour, mean {rate.mean:.1f} ({rate.hours:,} h {hours})"


def _quota(quota: Quota) -> str:
    if quota.reason:
        return f"not known: {quota.reason}"
    source = "production" if quota.basis == "production" else "loads hauled"
    stock = f", stock {quota.stock:.3g}" if quota.stock else ""
    return f"min {quota.min_loads}, max {quota.max_loads} ({quota.days} days of {source}{stock})"


def _spreads(p: float | None) -> str:
    if p is None:
        return "not tested: it needs two landings with several trips each"
    verdict = "they differ between landings" if p < 0.05 else "no sign that they differ"
    return f"{verdict} (Levene's test, p = {p:.2g})"


def _overview(found: Estimate) -> list[str]:
    span = " to ".join(f"{_local(found, end):%Y-%m-%d}" for end in found.span or ())
    table = [["landing", "trips", "mean", *_KIND_NAMES.values(), "suits"]]
    for each in found.landings:
        intervals = [between(each.prediction.intervals[kind]) for kind in KINDS]
        suits = _KIND_NAMES.get(each.prediction.suits or "", "-")
        table.append([each.name, f"{each.n:,}", number(each.mean, 1), *intervals, suits])
    lines = [
        f"{found.trips:,} trips, {span}" if span else "No trips",
        "",
        "Round trips in minutes, and where 95 in 100 of the next will fall",
        *aligned(table, "<>>>>><", WIDTH),
        "",
        f"Unloading   {_rate(found.unloading)}",
    ]
    if len(found.unloading_by_window) > 1 and found.unloading.mean:
        lines += [f"  {hours}  {_rate(rate)}" for hours, rate in found.unloading_by_window.items()]
    lines.append(f"Spreads     {_spreads(found.equal_variance_p)}")
    if found.slot_minutes:
        lines.append(
            f"Slot width  {found.slot_minutes} min holds the widest interval (advice only)"
        )
    lines.append(
        f"Confidence  {JOINT_CONFIDENCE:.0%} that trip times, production and rates all hold"
    )
    return lines


def _landing(landing: LandingEstimate, block: str) -> list[str]:
    prediction = landing.prediction
    lines = ["", f"{landing.name}: {count_of(landing.n, 'trip')}"]
    most = max((bar.trips for bar in landing.histogram), default=1)
    bars = [
        [
            f"  {bar.low:g}",
            "to",
            f"{bar.high:g} min",
            f"{bar.trips:,}",
            block * -(-bar.trips * _LONGEST_BAR // max(most, 10)),
        ]
        for bar in landing.histogram
    ]
    lines += [line.replace("  to  ", " to ") for line in aligned(bars, "><>><")]
    suits = f"{_KIND_NAMES[prediction.suits]}: " if prediction.suits else "can't tell: "
    lines.append(f"  Suits     {suits}{prediction.because}")
    lines += [
        f"  {_KIND_NAMES[kind].capitalize():9} {why}" for kind, why in prediction.reasons.items()
    ]
    lines.append(f"  Loading   {_rate(landing.loading)}")
    lines.append(f"  Loads     {_quota(landing.quota)}")
    return lines


def _flags(found: Estimate, flags: Sequence[Flag], heading: str) -> list[str]:
    if not flags:
        return []
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in Counter(flag.kind for flag in flags).items())
    lines = ["", f"{heading}: {kinds}"]
    for flag in flags[:_MOST_FLAGS]:
        trip = flag.trip
        row = f"row {trip.row}, " if trip.row else ""
        truck = f"{trip.truck} " if trip.truck else ""
        left = f"{_local(found, trip.departed):%Y-%m-%d %H:%M}"
        lines.append(f"  {row}{truck}to {trip.landing}, {left}: {flag.reason}")
    if len(flags) > _MOST_FLAGS:
        lines.append(f"  and {len(flags) - _MOST_FLAGS:,} more, which estimate --json lists")
    return lines


def estimate_lines(found: Estimate, block: str = "#", *, brief: bool = False) -> list[str]:
    """Histograms are drawn with `block`. A brief one has no part for each landing."""
    if not found.landings:
        return ["There are no trips to learn from. Report some, or import a file of them."]
    lines = _overview(found)
    lines += _flags(found, [flag for flag in found.flags if not flag.counted], "Left out")
    lines += _flags(found, [flag for flag in found.flags if flag.counted], "Counted, but odd")
    for landing in () if brief else found.landings:
        lines += _landing(landing, block)
    return lines


def proposal_lines(
    proposals: Sequence[Proposal], width: int = WIDTH
) -> tuple[str, list[list[str]]]:
    """A heading, and for each proposal a line for each of its keys."""
    table = [["place", "key", "old", "new", "from"]]
    for each in proposals:
        for index, (key, old, new) in enumerate(each.values):
            place, evidence = ("", "") if index else (each.place, each.evidence)
            table.append([place, key, "-" if old is None else f"{old:g}", f"{new:g}", evidence])
    lines = iter(aligned(table, "<<>><", width))
    return next(lines), [[next(lines) for _ in each.values] for each in proposals]
