"""A rough plan without the solver, so that there is always one."""

from collections import defaultdict

from haulboard.engine.board.mending import Mender
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.yard.model import TruckGroup


def fill(situation: Situation, runs: list[Run]) -> list[Run]:
    """Add trips after these, slot by slot: each free truck takes the best one that fits."""
    mender, slots = Mender(situation, runs), situation.grid.slots
    free = dict(situation.forecast.free_slot)
    for run in runs + situation.pinned:
        free[run.truck] = max(free[run.truck], mender.ends(run))
    ready: defaultdict[int, list[str]] = defaultdict(list)
    for truck, slot in free.items():
        ready[slot].append(truck)
    kind_of = {name: kind for kind in situation.yard.kinds for name in kind.names}
    # A repeating day needs its trucks back for tomorrow.
    free_by = slots if situation.repeating else 2 * slots
    filled = list(runs)
    for slot in range(situation.first_slot, slots):
        nothing_fits: list[TruckGroup] = []
        for truck in ready.pop(slot, ()):
            stuck = any(kind is kind_of[truck] for kind in nothing_fits)
            if not stuck and (added := mender.best_trip(truck, slot, slot, free_by)):
                mender.ledger.book(added)
                filled.append(added)
                ready[mender.ends(added)].insert(0, truck)
                continue
            if not stuck:
                nothing_fits.append(kind_of[truck])
            ready[slot + 1].append(truck)
    return filled
