"""An estimate in words, for the terminal and the screen alike. Its sentences fit 76 columns."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime

from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.cranes import CraneEstimate
from haulboard.engine.statistics.estimate import JOINT_CONFIDENCE, Estimate, LandingEstimate
from haulboard.engine.statistics.intervals import KINDS, SIGNIFICANT, Interval
from haulboard.engine.statistics.least_squares import Part
from haulboard.engine.statistics.production import Quota
from haulboard.engine.statistics.proposal import FEWEST_TRIPS, Proposal
from haulboard.engine.statistics.rates import QUEUEING, Rate
from haulboard.engine.statistics.roads import BACK, BOTH_WAYS, OUT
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
# Past this many roads, those with too few trips to change the yard are only counted.
_FEW_ROADS = 30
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


def _round_trips(found: Estimate, yard: Yard | None, width: int) -> list[str]:
    table = [["landing", "trips", "mean", *_KIND_NAMES.values(), "best fit"]]
    for each in found.landings:
        intervals = [between(each.prediction.intervals[kind]) for kind in KINDS]
        suits = _KIND_NAMES.get(each.prediction.suits or "", "-")
        table.append([each.name, f"{each.n:,}", number(each.mean, 1), *intervals, suits])
    which = "Round trips from the yard" if found.has_mills else "Round trips in minutes"
    return [
        f"{which}, and where 95 in 100 of the next will fall",
        *aligned(table, "<>>>>><", width, _landings_first(yard)),
        "even: short and long alike; skewed: a tail of long trips; as seen: any shape",
        "",
    ]


def _minutes_found(part: Part) -> list[str]:
    return [number(part.minutes), between(part.interval), "" if part.is_told_apart else "*"]


def _roads(found: Estimate, yard: Yard | None, width: int) -> list[str]:
    shown = found.roads
    if len(shown) > _FEW_ROADS:
        shown = [each for each in shown if each.trips >= FEWEST_TRIPS]
    table = [["landing", "road", "trips", "file", "found", "range", ""]]
    for each in shown:
        way = {OUT: "from", BACK: "to", BOTH_WAYS: "to and from"}[each.road.way]
        figures = f"{each.trips:,}", number(each.in_file), *_minutes_found(each.found)
        table.append([each.road.landing, f"{way} {each.road.place}", *figures])
    for landing in (each for each in found.landings if each.tracked_stops):
        in_file = yard.landing_named.get(landing.name) if yard else None
        counts = f"{landing.tracked_stops:,}", number(in_file.minutes_loading if in_file else None)
        if part := landing.loading_minutes:
            table.append([landing.name, "loading", *counts, *_minutes_found(part)])
    order = {each.name: at for at, each in enumerate(found.landings)}
    table[1:] = sorted(table[1:], key=lambda row: order[row[0]])
    names = {1: Shortener(()), **(_landings_first(yard) or {0: Shortener(())})}
    lines = ["Roads in minutes one way, and the range that holds the true mean, 95 in 100"]
    lines += aligned(table, "<<>>>><", width, names) if table[1:] else []
    if not all(each.found.is_told_apart for each in shown):
        lines.append("* Timed only along with another road. The file's figures help to split them.")
    if any(each.in_file is None for each in shown):
        lines.append("- The yard has no such road, and --apply adds none.")
    if others := len(found.roads) - len(shown):
        roads = count_of(others, "other road")
        lines.append(f"{roads} had under {FEWEST_TRIPS} trips. estimate --json lists them.")
    return [*lines, ""] if found.roads else []


def _crane(crane: CraneEstimate) -> list[str]:
    lines = [f"Unloading   {_rate(crane.unloading)}"]
    if len(crane.by_window) > 1 and crane.unloading.mean:
        lines += [f"  {hours}  {_rate(rate)}" for hours, rate in crane.by_window.items()]
    for came in crane.visitors:
        counted = f"{came.visitors:,} in {round(came.hours_watched, 1):,g} h"
        lines.append(f"Visitors    {came.per_hour:.2f} an hour, {came.hours} ({counted})")
    return lines


def _cranes(found: Estimate) -> list[str]:
    if not found.has_mills:
        return _crane(found.own_crane)
    known = {name: a for name, a in found.cranes.items() if a.unloading.mean or a.visitors}
    lines = []
    for name, crane in known.items():
        lines += [f"Mill {name}", *(f"  {line}" for line in _crane(crane))]
    if others := len(found.cranes) - len(known):
        mills = count_of(others, "other mill" if known else "mill")
        lines.append(f"Unloading   not known at {mills}: needs unloaded times in a queue")
    return lines


def _overview(found: Estimate, yard: Yard | None, width: int) -> list[str]:
    span = " to ".join(f"{_local(found, end):%Y-%m-%d}" for end in found.span or ())
    lines = [f"{found.trips:,} trips, {span}" if span else "No trips", ""]
    lines += _roads(found, yard, width)
    if not found.has_mills or any(each.n for each in found.landings):
        lines += _round_trips(found, yard, width)
    lines += _cranes(found)
    lines += _spread(found)
    if found.slot_minutes:
        widest = f'the widest range under "even" spans {found.slot_minutes} min'
        lines.append(f"Roughness   {widest}")
    chance = f"{JOINT_CONFIDENCE:.0%} that trip time, wood and rates all keep in range"
    return [*lines, f"Chance      {chance}"]


def _shape(landing: LandingEstimate, block: str) -> list[str]:
    """Of its round trips."""
    prediction = landing.prediction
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
    lines = [line.replace("  to  ", " to ") for line in aligned(bars, "><>><")]
    suits = f"{_KIND_NAMES[prediction.suits]}: " if prediction.suits else "can't tell: "
    lines.append(f"  Best fit  {suits}{prediction.because}")
    lines += [
        f"  {_KIND_NAMES[kind].capitalize():9} {why}" for kind, why in prediction.reasons.items()
    ]
    return lines


def _landing(landing: LandingEstimate, block: str, has_mills: bool) -> list[str]:
    lines = ["", landing.name]
    if landing.n or not has_mills:
        trips = count_of(landing.n, "round trip" if has_mills else "trip")
        lines = ["", f"{landing.name}: {trips}", *_shape(landing, block)]
    lines.append(f"  Loading   {_rate(landing.loading)}")
    if stop := landing.loading_minutes:
        minutes = f"{stop.minutes:.0f} min ({between(stop.interval)})"
        source = "by the trackers" if landing.tracked_stops else "with any queue"
        lines.append(f"            A truck stands there for {minutes}, {source}")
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
    if not (found.landings or any(crane.visitors for crane in found.cranes.values())):
        return ["There are no trips to learn from. Report some, or import a file of them."]
    lines = _overview(found, yard, width) + _unreadable(found.unreadable)
    lines += _flags(found, [flag for flag in found.flags if not flag.counted], "Left out")
    lines += _flags(found, [flag for flag in found.flags if flag.counted], "Counted, but odd")
    for landing in () if brief else found.landings:
        lines += _landing(landing, block, found.has_mills)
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
