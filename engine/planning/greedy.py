"""A rough plan without the solver, so that there is always one."""

from collections import defaultdict
from collections.abc import Callable

from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.driving import Clocks
from haulboard.engine.board.probing import best_with_wood
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.yard import TruckGroup


def fill(situation: Situation, runs: list[Run], has_time: Callable[[], bool]) -> list[Run]:
    """Add trips after these, slot by slot: each free truck takes the best one that fits."""
    bookings, clocks = Bookings(situation, runs), Clocks(situation)
    free = dict(situation.forecast.free_slot)
    for run in sorted(runs, key=lambda run: run.slot):
        clocks.drive(run)
        free[run.truck] = run.slot + situation.spans(run).free
    ready: defaultdict[int, list[str]] = defaultdict(list)
    for truck, slot in free.items():
        ready[slot].append(truck)
    filled, families = list(runs), [kind.without_home() for kind in situation.yard.kinds]
    for slot in range(situation.first_slot, situation.grid.slots):
        if not has_time():
            break
        ranked: dict[TruckGroup, list[Lane]] = {}
        # The trucks of a team share one list, so no lane is tried in vain twice.
        untried: dict[int, list[Lane]] = {}
        for truck in ready.pop(slot, ()):
            kind, team = situation.kind_of[truck], situation.team_of[truck]
            if families[kind] not in ranked:
                ranked[families[kind]] = _by_merit(bookings, situation.yard.kinds[kind], slot)
            lanes = untried.setdefault(team, ranked[families[kind]][:])
            if added := _first_to_fit(bookings, clocks, lanes, slot, truck):
                bookings.book(added)
                clocks.drive(added)
                filled.append(added)
                ready[slot + situation.spans(added).free].insert(0, truck)
            else:
                ready[slot + 1].append(truck)
    return filled


def _by_merit(bookings: Bookings, kind: TruckGroup, slot: int) -> list[Lane]:
    """Last is the trip that is most needed, then that earns most for the time it takes."""
    situation, ranked = bookings.situation, []
    for run, margin in best_with_wood(bookings, kind, situation.wood.lanes).items():
        spans, is_needed = situation.spans(run), bookings.tally.is_needed(situation.load(run))
        # A repeating day needs its trucks back for tomorrow.
        is_in_time = not situation.repeating or slot + spans.free <= situation.grid.slots
        if is_in_time and (is_needed or margin > 0):
            # Needed wood comes from far away first, while the day is long enough.
            ranked.append((is_needed, spans.back if is_needed else margin / spans.free, run.lane))
    return [lane for _, _, lane in sorted(ranked, key=lambda each: each[:2])]


def _first_to_fit(
    bookings: Bookings, clocks: Clocks, lanes: list[Lane], slot: int, truck: str
) -> Run | None:
    while lanes:
        run = clocks.legal(Run.along(slot, truck, lanes[-1]))
        if run and run.slot == slot and bookings.fits(run, may_queue=False):
            return run
        lanes.pop()
    return None
