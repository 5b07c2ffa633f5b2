"""Trying one more trip against a board, at every time, to see what stands in its way."""

from collections.abc import Iterable, Iterator

from haulboard.engine.board.bookings import Bookings, Obstacle
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.workday import clock
from haulboard.engine.model.yard import TruckGroup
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
            found = margin_of(situation.yard, kind, run.route), run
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


def why_crane_stopped(situation: Situation) -> str:
    if all(closures := [closure(situation, mill) for mill in situation.yard.mill_names]):
        return f"the crane is {closures[0]}"
    return "no trip would arrive while the crane works"
