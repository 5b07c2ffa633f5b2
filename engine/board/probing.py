"""Trying one more trip against a board, at every time, to see what stands in its way."""

from collections.abc import Collection, Iterable, Iterator

from haulboard.engine.board.bookings import Bookings, Obstacle
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.workday import clock
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules.routes import has_roads, margin_of

# A trip, and what stops it if anything does.
Probe = tuple[Run, Obstacle | None]


def trial_run(situation: Situation, kind: TruckGroup, lane: Lane) -> Run | None:
    """Such a truck's trip from the lane's own mill, if it may make one."""
    run = Run.along(0, kind.names[0], lane)._replace(last_mill=lane.mill)
    if situation.yard.may_haul(kind, lane) and has_roads(situation.yard, run.route):
        return run
    return None


def at_every_time(bookings: Bookings, run: Run) -> Iterator[Probe]:
    """The same trip in each slot from which it would arrive within the horizon, wood aside."""
    situation, back = bookings.situation, bookings.situation.spans(run).back
    first = -back if situation.repeating else situation.first_slot
    for slot in range(first, situation.grid.slots - back):
        yield (then := run._replace(slot=slot)), bookings.obstacle_then(then)


def best_with_wood(bookings: Bookings, kind: TruckGroup, lanes: Iterable[Lane]) -> dict[Run, float]:
    """For each landing and mill, the best-paid trip that there is wood for, and its margin."""
    situation, best = bookings.situation, dict[tuple[str, str], tuple[float, Run]]()
    for lane in lanes:
        if (run := trial_run(situation, kind, lane)) and not bookings.obstacle_at_any_time(run):
            found = margin_of(situation.yard, kind, run.route, situation.day.today.date), run
            best[lane[:2]] = max(best.get(lane[:2], found), found, key=lambda each: each[0])
    return {run: margin for margin, run in best.values()}


def families(situation: Situation) -> list[TruckGroup]:
    """One kind for all those that differ only in their home."""
    return list({kind.without_home(): kind for kind in situation.yard.kinds}.values())


def closure(situation: Situation, place: str) -> str | None:
    outage = situation.day.closed(place, situation.now)
    if outage is None:
        return None
    return "closed" + (f" until {clock(situation.yard, outage.end)}" if outage.end else "")


def crane_among(yard: Yard, mills: Collection[str]) -> str:
    """As the subject of a sentence, whether they are one mill or several."""
    if yard.is_region and len(set(mills)) != 1:
        return "each mill's crane"
    return yard.crane_name(next(iter(mills), YARD))


def why_crane_stopped(situation: Situation, mills: Collection[str]) -> str:
    """`mills` are those that the trips would go to."""
    crane, closures = crane_among(situation.yard, mills), {closure(situation, a) for a in mills}
    if all(closures):
        return f"{crane} is {closures.pop() if len(closures) == 1 else 'closed'}"
    return f"no trip would arrive while {crane if len(set(mills)) == 1 else 'a crane'} works"


def mills_with(probes: Iterable[Probe], obstacle: Obstacle | None) -> set[str]:
    return {run.mill for run, met in probes if met is obstacle}
