"""From the pools' days to named trucks' runs and breaks."""

from collections.abc import Iterator
from operator import attrgetter

from haulboard.engine.board.situation import Run
from haulboard.engine.duty.breaks import breaks_of
from haulboard.engine.duty.following import Driven, Follower
from haulboard.engine.model.plan import Break
from haulboard.engine.planning.truck_days.pools import Pool, legs_of_run
from haulboard.engine.planning.truck_days.problem import Problem, TruckDay
from haulboard.engine.rules.duty import limits_from


def name_trucks(problem: Problem, days: list[TruckDay]) -> tuple[list[Run], tuple[Break, ...]]:
    runs: list[Run] = []
    breaks: list[Break] = []
    for pool in problem.pools:
        given = _share_out(problem, pool, [day for day in days if day.pool is pool])
        for truck in pool.trucks:
            theirs = list(_runs(problem, truck, given[truck])) if truck in given else []
            runs += (run._replace(slot=run.slot - _laps(problem, run)) for run in theirs)
            if truck in problem.situation.drivers:
                breaks += _breaks(problem, truck, theirs)
    return runs, tuple(sorted(breaks, key=attrgetter("start")))


def _share_out(problem: Problem, pool: Pool, days: list[TruckDay]) -> dict[str, TruckDay]:
    """A day goes to the truck that had most of it, and the rest to the trucks in their order."""
    days = sorted(days, key=attrgetter("errands"))
    shared = [
        (-count, at, place)
        for place, truck in enumerate(pool.trucks)
        if problem.standing[truck]
        for at, day in enumerate(days)
        if (count := sum(errand[:2] in problem.standing[truck] for errand in day.errands))
    ]
    given: dict[str, TruckDay] = {}
    waiting = dict(enumerate(days))
    for _, at, place in sorted(shared):
        if at in waiting and pool.trucks[place] not in given:
            given[pool.trucks[place]] = waiting.pop(at)
    others = [truck for truck in pool.trucks if truck not in given]
    return given | dict(zip(others, waiting.values(), strict=False))


def _runs(problem: Problem, truck: str, day: TruckDay) -> Iterator[Run]:
    landings, pool = list(problem.situation.routes), day.pool
    pause = round(limits_from(pool.roads.limits).break_minutes)
    for slot, landing, from_home, rests in day.errands:
        home = pool.kind.home if from_home else None
        yield Run(slot, truck, landings[landing], home, pause * rests)


def _laps(problem: Problem, run: Run) -> int:
    """In a day that repeats, the slots by which a run is moved to arrive within the day."""
    slots = problem.situation.grid.slots
    return (run.slot + problem.situation.spans(run).back) // slots * slots


def _breaks(problem: Problem, truck: str, runs: list[Run]) -> Iterator[Break]:
    situation, driver = problem.situation, problem.situation.drivers[truck]
    yard, grid = situation.yard, situation.grid
    follower, clock = Follower(yard, yard.group_of[truck], grid.start), driver.clock
    trips = list(driver.trips)
    for run in sorted(runs + [pin for pin in situation.pinned if pin.truck == truck]):
        leaves, legs = run.slot * grid.slot_minutes, legs_of_run(situation, run.landing, run.home)
        if not situation.repeating:
            clock = follower.clock_at(clock, leaves)
        trips.append(Driven(clock, leaves, legs, run.rest))
        clock = trips[-1].after(driver.limits)
    for start, end in breaks_of(driver.limits, trips):
        moved = start - start % grid.minute(grid.days[0].end) if situation.repeating else 0
        if end > situation.forecast.now:
            yield Break(truck, grid.moment(start - moved), grid.moment(end - moved))
