"""An estimate in words, for the terminal and the screen alike. Its sentences fit 76 columns."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime

from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.estimate import JOINT_CONFIDENCE, Estimate, LandingEstimate
from haulboard.engine.statistics.intervals import KINDS, SIGNIFICANT, Interval
from haulboard.engine.statistics.production import Quota
from haulboard.engine.statistics.proposals import FEWEST_TRIPS, Proposal
from haulboard.engine.statistics.rates import QUEUEING, Rate
from haulboard.engine.statistics.screening import Flag
from haulboard.engine.statistics.spread import FEWEST
from haulboard.engine.text.columns import aligned
from haulboard.engine.text.shortening import Shortener
from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.known_names import known_names

WIDTH = 76
NOTHING_TO_CHANGE = (
    f"Nothing to change: the yard agrees with the records, or has under {FEWEST_TRIPS} trips "
    "a landing."
)
_MOST_FLAGS = 20
_LONGEST_BAR = 40
_KIND_NAMES = {"normal": "even", "log": "skewed", "rank": "as seen"}
# Expected of every such trip, so they are counted and not listed.
_ROUTINE = ("assumed", "from home")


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
    hours = "with a queue" if rate.basis == QUEUEING else "with no queue"
    least = number(rate.lower_limit, 1)
    return f"at least {least} an hour, mean {rate.mean:.1f} (from {rate.hours:,} h {hours})"


def _quota(quota: Quota) -> str:
    if quota.reason:
        return f"not known: {quota.reason}"
    source = "production" if quota.basis == "production" else "loads hauled"
    stock = f", stock {quota.stock:.3g}" if quota.stock else ""
    return f"min {quota.min_loads}, max {quota.max_loads} ({quota.days} days of {source}{stock})"


def _spread(found: Estimate) -> list[str]:
    spread, p = found.spread, found.equal_variance_p
    if spread.value is None:
        lines = [f"Spread      not known: needs {FEWEST} trips, and has {spread.trips}"]
    else:
        meaning = f"each leg of a trip varies by about {spread.value:.0%}"
        lines = [f"Spread      {spread.value:.2f}: {meaning} ({spread.trips:,} {spread.basis})"]
    if p is not None and p < SIGNIFICANT:
        lines.append("            Round trips vary by more minutes at some landings than at others")
    elif p is not None:
        lines.append("            No sign that round trips vary more at one landing than another")
    return lines


def _landings_first(yard: Yard | None) -> dict[int, Shortener] | None:
    return {0: known_names(yard).shortener("landings")} if yard else None


def _overview(found: Estimate, yard: Yard | None, width: int) -> list[str]:
    span = " to ".join(f"{_local(found, end):%Y-%m-%d}" for end in found.span or ())
    table = [["landing", "trips", "mean", *_KIND_NAMES.values(), "best fit"]]
    for each in found.landings:
        intervals = [between(each.prediction.intervals[kind]) for kind in KINDS]
        suits = _KIND_NAMES.get(each.prediction.suits or "", "-")
        table.append([each.name, f"{each.n:,}", number(each.mean, 1), *intervals, suits])
    lines = [
        f"{found.trips:,} trips, {span}" if span else "No trips",
        "",
        "Round trips in minutes, and where 95 in 100 of the next will fall",
        *aligned(table, "<>>>>><", width, _landings_first(yard)),
        "even: short and long alike; skewed: a tail of long trips; as seen: any shape",
        "",
        f"Unloading   {_rate(found.unloading)}",
    ]
    if len(found.unloading_by_window) > 1 and found.unloading.mean:
        lines += [f"  {hours}  {_rate(rate)}" for hours, rate in found.unloading_by_window.items()]
    for came in found.visitors:
        counted = f"{came.visitors:,} in {round(came.hours_watched, 1):,g} h"
        lines.append(f"Visitors    {came.per_hour:.2f} an hour, {came.hours} ({counted})")
    lines += _spread(found)
    if found.slot_minutes:
        widest = f'the widest range under "even" spans {found.slot_minutes} min'
        lines.append(f"Roughness   {widest}")
    chance = f"{JOINT_CONFIDENCE:.0%} that trip time, wood and rates all keep in range"
    return [*lines, f"Chance      {chance}"]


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
    lines.append(f"  Best fit  {suits}{prediction.because}")
    lines += [
        f"  {_KIND_NAMES[kind].capitalize():9} {why}" for kind, why in prediction.reasons.items()
    ]
    lines.append(f"  Loading   {_rate(landing.loading)}")
    if cutting := landing.cutting:
        loads = sum(cutting.by_product.values())
        lines.append(
            f"  Cuts      {loads:.1f} loads a day ({cutting.days} days of {cutting.basis})"
        )
    else:
        lines.append(f"  Loads     {_quota(landing.quota)}")
    return lines


def _flags(found: Estimate, flags: Sequence[Flag], heading: str) -> list[str]:
    if not flags:
        return []
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in Counter(flag.kind for flag in flags).items())
    lines = ["", f"{heading}: {kinds}"]
    flags = [flag for flag in flags if flag.kind not in _ROUTINE]
    for flag in flags[:_MOST_FLAGS]:
        trip = flag.trip
        row = f"row {trip.row}, " if trip.row else ""
        truck = f"{trip.truck} " if trip.truck else ""
        left = f"{_local(found, trip.departed):%Y-%m-%d %H:%M}"
        lines.append(f"  {row}{truck}to {trip.landing}, {left}: {flag.reason}")
    return lines + _the_rest(len(flags))


def _the_rest(count: int) -> list[str]:
    more = count - _MOST_FLAGS
    return [f"  and {more:,} more, which estimate --json lists"] if more > 0 else []


def _unreadable(rows: Sequence[tuple[int, str]]) -> list[str]:
    if not rows:
        return []
    shown = [f"  row {row}, {cause}" for row, cause in rows[:_MOST_FLAGS]]
    heading = f"Left out: {count_of(len(rows), 'row')} that could not be read"
    return ["", heading, *shown, *_the_rest(len(rows))]


def estimate_lines(
    found: Estimate, yard: Yard | None, width: int, block: str = "#", *, brief: bool = False
) -> list[str]:
    """Histograms are drawn with `block`. A brief one has no part for each landing."""
    if not (found.landings or found.visitors):
        return ["There are no trips to learn from. Report some, or import a file of them."]
    lines = _overview(found, yard, width) + _unreadable(found.unreadable)
    lines += _flags(found, [flag for flag in found.flags if not flag.counted], "Left out")
    lines += _flags(found, [flag for flag in found.flags if flag.counted], "Counted, but odd")
    for landing in () if brief else found.landings:
        lines += _landing(landing, block)
    return lines


def proposal_lines(
    proposals: Sequence[Proposal], yard: Yard | None, width: int
) -> tuple[str, list[list[str]]]:
    """A heading, and for each proposal a line for each of its keys."""
    table = [["place", "key", "old", "new", "from"]]
    for each in proposals:
        for index, (key, old, new) in enumerate(each.values):
            place, evidence = ("", "") if index else (each.place, each.evidence)
            table.append([place, key, "-" if old is None else f"{old:g}", f"{new:g}", evidence])
    lines = iter(aligned(table, "<<>><", width, _landings_first(yard)))
    return next(lines), [[next(lines) for _ in each.values] for each in proposals]
