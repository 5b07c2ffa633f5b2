"""Keep a board feasible between re-plans, at once and without the solver."""

from collections import defaultdict
from collections.abc import Iterable

from haulboard.engine.board.fitting import Ledger
from haulboard.engine.board.situation import Route, Run, Situation

# A trip that would have to wait longer than this for room gives way to another.
_LONGEST_HOLD_MINUTES = 60
# A lost trip this near is replaced at once. One further off waits for the next re-plan.
_REPLACE_WITHIN_MINUTES = 90


class Mender:
    """Books trips for named trucks, around their pins."""

    def __init__(self, situation: Situation, runs: Iterable[Run] = ()) -> None:
        self.situation = situation
        self.ledger = Ledger(situation, runs)
        self._pins: defaultdict[str, list[Run]] = defaultdict(list)
        for pin in situation.pinned:
            self._pins[pin.truck].append(pin)

    def ends(self, run: Run) -> int:
        return run.slot + self.situation.routes[run.landing].free

    def fits(self, run: Run, *, may_queue: bool) -> bool:
        route = self.situation.routes.get(run.landing)
        if route is None:
            return False
        for pin in self._pins.get(run.truck, ()):
            if run.slot < self.ends(pin) and pin.slot < run.slot + route.free:
                return False
        group = self.situation.yard.group_of[run.truck]
        return self.ledger.obstacle(group, route, run.slot, may_queue=may_queue) is None

    def earliest(self, run: Run, last: int, *, may_queue: bool) -> Run | None:
        """The trip at its own slot, or at the first up to `last` where it fits."""
        for slot in range(run.slot, last + 1):
            if self.fits(moved := Run(slot, run.truck, run.landing), may_queue=may_queue):
                return moved
        return None

    def best_trip(self, truck: str, first: int, last: int, free_by: int) -> Run | None:
        """The trip that is most needed, then that earns most for the time it takes."""
        situation, ledger = self.situation, self.ledger
        group, ranked = situation.yard.group_of[truck], []
        for route in situation.routes.values():
            day = situation.grid.day_index(first + route.back)
            if first + route.free > free_by or not ledger.has_wood(route, group, day):
                continue
            needed = bool(ledger.loads_missing(route, day) or ledger.tonnes_missing(route, day))
            margin = situation.yard.margin(route.landing, group)
            if needed or margin > 0:
                # Needed wood comes from far away first, while the day is long enough.
                ranked.append((needed, route.back if needed else margin / route.free, route))
        for _, _, route in sorted(ranked, key=lambda each: each[:2], reverse=True):
            if run := self._earliest_on(route, truck, first, min(last, free_by - route.free)):
                return run
        return None

    def _earliest_on(self, route: Route, truck: str, first: int, last: int) -> Run | None:
        last = min(last, self.situation.departures(route).stop - 1)
        return self.earliest(Run(first, truck, route.landing.name), last, may_queue=False)


def repair(situation: Situation, published: Iterable[Run]) -> dict[Run, Run | None]:
    """What becomes of each published trip: it stays, waits, goes elsewhere, or is lost (None).

    Trips that can stay where they are have first call on the room.
    """
    mender, grid = Mender(situation), situation.grid
    outcome: dict[Run, Run | None] = {}
    free = dict(situation.forecast.free_slot)
    pinned = set(situation.pinned)
    chains: defaultdict[str, list[Run]] = defaultdict(list)
    for run in sorted(set(published) - pinned):
        stays = run.slot >= free.get(run.truck, grid.slots) and mender.fits(
            run, may_queue=situation.priced
        )
        outcome[run] = run if stays else None
        if stays:
            mender.ledger.book(run)
        if not stays or run.truck in chains:
            chains[run.truck].append(run)
        if stays and run.truck not in chains:
            free[run.truck] = mender.ends(run)
    for truck, chain in chains.items():
        if truck in free:
            _mend_chain(mender, chain, free[truck], outcome)
    return outcome


def _mend_chain(
    mender: Mender, chain: list[Run], free: int, outcome: dict[Run, Run | None]
) -> None:
    """Book again one truck's trips, from the first that could not stay."""
    situation, grid = mender.situation, mender.situation.grid
    for run in chain:
        if outcome[run]:
            mender.ledger.cancel(run)
    hold = grid.up(_LONGEST_HOLD_MINUTES)
    soon = situation.first_slot + grid.up(_REPLACE_WITHIN_MINUTES)
    for index, run in enumerate(chain):
        first = max(run.slot, free)
        mended = mender.earliest(run._replace(slot=first), first + hold, may_queue=situation.priced)
        if mended is None and first <= soon:
            free_by = chain[index + 1].slot if index + 1 < len(chain) else 2 * grid.slots
            mended = mender.best_trip(run.truck, first, first + hold, free_by)
        outcome[run] = mended
        if mended:
            mender.ledger.book(mended)
            free = mender.ends(mended)
