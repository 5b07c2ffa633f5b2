"""A rough plan without the solver, so that there is always one."""

from collections import defaultdict
from collections.abc import Callable

from haulboard.engine.board.driving import Clocks
from haulboard.engine.board.fitting import Ledger
from haulboard.engine.board.situation import Route, Run, Situation
from haulboard.engine.model.yard import TruckGroup


def fill(situation: Situation, runs: list[Run], has_time: Callable[[], bool]) -> list[Run]:
    """Add trips after these, slot by slot: each free truck takes the best one that fits."""
    ledger, clocks, slots = Ledger(situation, runs), Clocks(situation), situation.grid.slots
    free = dict(situation.forecast.free_slot)
    for run in sorted(runs):
        clocks.drive(run)
        free[run.truck] = run.slot + situation.spans(run).free
    ready: defaultdict[int, list[str]] = defaultdict(list)
    for truck, slot in free.items():
        ready[slot].append(truck)
    filled = list(runs)
    for slot in range(situation.first_slot, slots):
        if not has_time():
            break
        # The trucks of a team share one list, so no landing is tried in vain twice.
        untried: dict[int, list[Route]] = {}
        for truck in ready.pop(slot, ()):
            if (team := situation.team_of[truck]) not in untried:
                untried[team] = _by_merit(ledger, situation.teams[team], slot)
            if added := _first_to_fit(ledger, clocks, untried[team], slot, truck):
                ledger.book(added)
                clocks.drive(added)
                filled.append(added)
                ready[slot + situation.spans(added).free].insert(0, truck)
            else:
                ready[slot + 1].append(truck)
    return filled


def _by_merit(ledger: Ledger, team: TruckGroup, slot: int) -> list[Route]:
    """Last is the trip that is most needed, then that earns most for the time it takes."""
    situation, ranked = ledger.situation, []
    for route in situation.routes.values():
        # A repeating day needs its trucks back for tomorrow.
        if situation.repeating and slot + route.free > situation.grid.slots:
            continue
        day = situation.grid.day_index(slot + route.back)
        is_needed = bool(ledger.loads_missing(route, day) or ledger.tonnes_missing(route, day))
        margin = situation.yard.margin(route.landing, team)
        if (is_needed or margin > 0) and ledger.has_wood(route, team, day):
            # Needed wood comes from far away first, while the day is long enough.
            ranked.append((is_needed, route.back if is_needed else margin / route.free, route))
    return [route for _, _, route in sorted(ranked, key=lambda each: each[:2])]


def _first_to_fit(
    ledger: Ledger, clocks: Clocks, routes: list[Route], slot: int, truck: str
) -> Run | None:
    while routes:
        run = clocks.legal(Run(slot, truck, routes[-1].landing.name))
        if run and run.slot == slot and ledger.fits(run, may_queue=False):
            return run
        routes.pop()
    return None
