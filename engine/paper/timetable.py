"""The paper's plan: its network's optimum as a timetable (§7.4), and the trucks for it (§7.5)."""

from collections import Counter
from fractions import Fraction
from heapq import heappop, heappush

from haulboard.engine.model.plan import Ceiling, Plan, Shortfall, Trip
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.workday import WorkDay, clock
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.paper.ceiling import unlimited_ceiling
from haulboard.engine.paper.generator import PaperNetwork
from haulboard.engine.paper.terms import Slots, most_loads
from haulboard.engine.rules.routes import margin_of, round_trip
from haulboard.engine.text.words import count_of


def network_plan(yard: Yard, today: WorkDay) -> Plan:
    """The most profitable strict day with as many trucks as it takes, named T1 to Tn."""
    paper = PaperNetwork(yard, today)
    slots, payload = paper.slots, paper.payload
    loads = dict(zip(yard.landings, paper.best_loads(), strict=True))
    fetched = {landing: sum(each.values()) for landing, each in loads.items()}
    profit = round(sum(count * paper.margins[each] for each, count in fetched.items()), 2)
    short, short_tonnes = [], []
    for landing, count in fetched.items():
        tonnes = float(Fraction(str(landing.min_tonnes)) - count * Fraction(str(payload)))
        if count < landing.min_loads:
            reason = _why_short(slots, landing, count, payload)
            short.append(Shortfall(landing.name, landing.min_loads - count, reason))
        if tonnes > 0:
            reason = _why_short(slots, landing, count, payload) if payload else _NO_PAYLOAD
            short_tonnes.append(Shortfall(landing.name, tonnes, reason))
    ceiling = unlimited_ceiling(yard, today)
    return Plan(
        trips=_trips(slots, loads),
        loads=sum(fetched.values()),
        profit=profit,
        trucks=_most_out(slots, loads),
        bound=max(profit, _bound(yard, today, ceiling)),
        # Another optimum of the same network may need fewer trucks.
        proven=False,
        short=tuple(short),
        short_tonnes=tuple(short_tonnes),
        short_arrivals=_short_arrivals(slots, loads),
        ceiling=ceiling,
    )


_NO_PAYLOAD = "no truck has a payload_tonnes"
_Loads = dict[Landing, dict[int, int]]


def _bound(yard: Yard, today: WorkDay, ceiling: Ceiling) -> float:
    """What the yard's own trucks could earn at most, which may be more than the network's do."""
    if yard.waiting_cost_per_hour is None:
        return ceiling.profit
    # A queue gets round the slots' limits, and leaves only the wood as one.
    fleet = yard.kinds or yard.with_numbered_trucks(1).trucks
    total = 0.0
    for landing in yard.landings:
        if able := [kind for kind in fleet if kind.serves(landing.name)]:
            loads = max(most_loads(landing, kind.payload_tonnes) for kind in able)
            total += loads * max(
                0, *(margin_of(yard, kind, Route(YARD, landing.name), today.date) for kind in able)
            )
    return round(total, 2)


def _busy(slots: Slots, landing: Landing) -> int:
    return slots.grid.up(
        round_trip(slots.yard, landing.name).to_gate + slots.yard.turnaround_minutes
    )


def _trips(slots: Slots, loads: _Loads) -> tuple[Trip, ...]:
    """Each departure goes to the truck that has been parked longest, or to a new one."""
    departures = [
        (arrives - slots.away(landing), arrives, landing, count)
        for landing, by_slot in loads.items()
        for arrives, count in by_slot.items()
    ]
    free_from: list[tuple[int, int]] = []
    trips = []
    for leaves, arrives, landing, count in sorted(departures, key=lambda each: each[:2]):
        times = slots.grid.time(leaves), slots.grid.time(arrives)
        for _ in range(count):
            parked = free_from and free_from[0][0] <= leaves
            truck = heappop(free_from)[1] if parked else len(free_from) + 1
            heappush(free_from, (leaves + _busy(slots, landing), truck))
            trips.append(Trip(f"T{truck}", landing.name, *times))
    return tuple(trips)


def _most_out(slots: Slots, loads: _Loads) -> int:
    """The peak. In a day that repeats, tonight's departures for tomorrow count towards it."""
    out: Counter[int] = Counter()
    for landing, by_slot in loads.items():
        for arrives, count in by_slot.items():
            leaves = arrives - slots.away(landing)
            for slot in range(leaves, leaves + _busy(slots, landing)):
                out[slot % slots.grid.slots if slots.yard.overnight else slot] += count
    return max(out.values(), default=0)


def _why_short(slots: Slots, landing: Landing, fetched: int, payload: float) -> str:
    if fetched == most_loads(landing, payload):
        weight = slots.yard.units.weight.in_full(payload)
        return f"its wood makes only {count_of(fetched, 'load')} of {weight}"
    at_work = [slot for slot, room in enumerate(slots.crane) if room]
    if not at_work:
        return "the crane does not work today"
    if at_work[-1] < slots.first_arrival(landing):
        return "a truck can't get there and back before the crane stops"
    room = slots.arrivals(landing)
    if fetched < sum(room.values()):
        return "the crane is full whenever its loads could arrive"
    hours = ", ".join(map(str, landing.hours))
    loads = f"only {count_of(fetched, 'load')}" if fetched else "no load"
    return f"its loader ({hours}) can fill {loads} in time for the crane"


def _short_arrivals(slots: Slots, loads: _Loads) -> tuple[Shortfall, ...]:
    arriving: Counter[int] = Counter()
    for by_slot in loads.values():
        arriving.update(by_slot)
    room: Counter[int] = Counter()
    for landing in loads:
        room.update(slots.arrivals(landing))
    short = []
    for hour, least in slots.mill_hours:
        arrived = sum(arriving[slot] for slot in hour)
        if arrived >= least:
            continue
        if not any(room[slot] for slot in hour):
            reason = "no truck can be loaded and back by then"
        elif arrived == sum(min(room[slot], slots.crane[slot] or 0) for slot in hour):
            reason = "the loaders and the crane can't pass more loads in that hour"
        else:
            reason = "there is not enough wood to feed every hour"
        place = clock(slots.yard, slots.grid.time(hour.start))
        short.append(Shortfall(place, least - arrived, reason))
    return tuple(short)
