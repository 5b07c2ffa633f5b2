"""What a day could earn with unlimited trucks, and what one more unloading slot would add.

This is the paper's network with its departure nodes contracted, so that each arc out of a landing
ends in an arrival slot. Every load goes on the kind of truck that earns the most with it.
"""

from collections import Counter
from dataclasses import dataclass

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.plan import Ceiling
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.model.yard import Landing, TruckGroup, Yard
from haulboard.engine.paper.flows import Arc
from haulboard.engine.paper.out_of_kilter import Circulation
from haulboard.engine.paper.terms import Penalties, Slots, first_guess, money_scale, most_loads
from haulboard.engine.rules.routes import margin_of

# The parking lot and the yard are one node here. Then come slots, mill hours and landings.
_YARD = 0


@dataclass(frozen=True)
class _Wood:
    """The most that a landing's loads can earn, whichever trucks fetch them."""

    landing: Landing
    loads: int
    payload: float
    margin: int
    # What they can earn in all, if its tonnes run out before its loads do.
    in_all: int | None
    room: dict[int, int]
    # What a load gives up by arriving in a slot that the best truck can't make.
    discount: dict[int, int]

    def runs(self, penalties: Penalties) -> list[tuple[int, int, int]]:
        """Its loads from the best down: how many, what each earns, and the penalty it saves."""
        paid = self.loads if self.in_all is None else self.in_all // self.margin
        runs = []
        for run, saved in penalties.steps(self.landing, self.payload, self.loads, (paid, paid + 1)):
            earns = self.margin
            if self.in_all is not None:
                earns = max(0, min(earns, self.in_all - run.start * earns))
            runs.append((len(run), earns, saved))
        return runs


def unlimited_ceiling(yard: Yard, today: WorkDay) -> Ceiling:
    """No strict plan earns more, unless it does so by missing more of the minimums."""
    slots = Slots(yard, Grid.over(yard, today))
    kinds = yard.kinds or (TruckGroup(names=()),)
    margins = [
        margin_of(yard, kind, Route(YARD, name), today.date)
        for name in yard.landing_names
        for kind in kinds
    ]
    scale = money_scale(margins)
    woods = [wood for landing in yard.landings if (wood := _wood(slots, landing, kinds, scale))]
    # More than twice what a cycle can earn, so that earnings and penalties can be told apart.
    unit = 8 * (len(woods) + 2) * round(max(map(abs, margins)) * scale + 1)
    penalties = Penalties.above(unit, slots, max(kind.payload_tonnes for kind in kinds))
    arcs, flows, earnings = _lay_out(slots, woods, penalties)
    nodes = 1 + slots.grid.slots + len(slots.mill_hours) + len(woods)
    circulation = Circulation(arcs, flows, [0] * nodes)
    circulation.bring_into_kilter()
    profit = sum(earns * flow for earns, flow in zip(earnings, circulation.flows(), strict=True))
    worth, slot = _best_extra_slot(slots, circulation, unit)
    when = None if slot is None else slots.grid.time(slot)
    return Ceiling(round(profit / scale, 2), round(worth / scale, 2), when)


def _wood(
    slots: Slots, landing: Landing, kinds: tuple[TruckGroup, ...], scale: int
) -> _Wood | None:
    room, day = slots.arrivals(landing), slots.grid.days[0].date
    margins = {
        kind: round(margin_of(slots.yard, kind, Route(YARD, landing.name), day) * scale)
        for kind in kinds
        if kind.serves(landing.name) and most_loads(landing, kind.payload_tonnes)
    }
    best_at: dict[int, int] = {}
    able = []
    for kind in sorted(margins, key=margins.__getitem__):
        if on_shift := _on_shift(slots, landing, kind, room):
            best_at |= dict.fromkeys(on_shift, margins[kind])
            able.append(kind)
    if not able:
        return None
    margin = margins[able[-1]]
    loads = max(most_loads(landing, kind.payload_tonnes) for kind in able)
    in_all = None
    if landing.max_tonnes is not None and margin > 0 and all(k.payload_tonnes for k in able):
        by_weight = landing.max_tonnes * max(margins[k] / k.payload_tonnes for k in able)
        # Earnings are whole here, so rounding to the nearest never cuts below the best.
        in_all = round(by_weight) if by_weight < loads * margin - 1 else None
    return _Wood(
        landing=landing,
        loads=loads,
        payload=max(kind.payload_tonnes for kind in able),
        margin=margin,
        in_all=in_all,
        room={slot: room[slot] for slot in room if slot in best_at},
        # Both limits at once would count the loss from a lesser truck twice.
        discount={slot: margin - best if in_all is None else 0 for slot, best in best_at.items()},
    )


def _on_shift(slots: Slots, landing: Landing, kind: TruckGroup, room: dict[int, int]) -> list[int]:
    minutes = slots.grid.slot_minutes
    away = slots.away(landing) * minutes
    return [
        slot
        for start, end in shifts(slots.grid, kind)
        if end >= 0 and start < slots.grid.slots * minutes
        for slot in room
        if start + away <= slot * minutes <= end
    ]


def _after_crane(slots: Slots, slot: int) -> int:
    hour = slots.mill_hour_of.get(slot)
    return _YARD if hour is None else 1 + slots.grid.slots + hour


def _lay_out(
    slots: Slots, woods: list[_Wood], penalties: Penalties
) -> tuple[list[Arc], list[int], list[int]]:
    """The arcs, a first guess at their flows, and what a load earns on each.

    Meeting a minimum is a reward here, not a bound, so there is nothing to overflow.
    """
    runs = [wood.runs(penalties) for wood in woods]
    worths = [
        (earns + saved, number, count)
        for number, each in enumerate(runs)
        for count, earns, saved in each
    ]
    guess = first_guess(slots, [wood.room for wood in woods], worths)
    arcs, flows, earnings = [], [], []
    entering: Counter[int] = Counter()

    def lay(tail: int, head: int, room: int, flow: int, earns: int = 0, saved: int = 0) -> None:
        arcs.append(Arc(tail, head, 0, room, -earns - saved))
        flows.append(flow)
        earnings.append(earns)
        entering[head] += flow

    first_hour = 1 + slots.grid.slots
    first_landing = first_hour + len(slots.mill_hours)
    for node, (wood, its_runs, loads) in enumerate(
        zip(woods, runs, guess, strict=True), first_landing
    ):
        for count, earns, saved in its_runs:
            lay(_YARD, node, count, min(count, sum(loads.values()) - entering[node]), earns, saved)
        for slot, room in wood.room.items():
            lay(node, 1 + slot, room, loads[slot], -wood.discount[slot])
    for slot, at_crane in enumerate(slots.crane):
        lay(1 + slot, _after_crane(slots, slot), at_crane or 0, entering[1 + slot])
    plenty = sum(wood.loads for wood in woods) + 1
    for node, (_, least) in enumerate(slots.mill_hours, first_hour):
        lay(node, _YARD, least, min(least, entering[node]), saved=penalties.arrival)
        lay(node, _YARD, plenty, max(0, entering[node] - least))
    return arcs, flows, earnings


def _best_extra_slot(slots: Slots, circulation: Circulation, unit: int) -> tuple[int, int | None]:
    """One more turn at the crane closes a cycle: the cheapest path back to its slot."""
    paths: dict[int, dict[int, int]] = {}
    best: tuple[int, int | None] = (0, None)
    for slot, room in enumerate(slots.crane):
        if room is None:
            continue
        start = _after_crane(slots, slot)
        if start not in paths:
            paths[start] = circulation.cheapest_paths(start)
        gain = -paths[start].get(1 + slot, 0)
        earns = (gain + unit // 2) % unit - unit // 2
        if gain > 0 and earns > best[0]:
            best = (earns, slot)
    return best
