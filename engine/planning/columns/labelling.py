"""One truck's most valuable day at given prices. numba compiles these functions as they stand.

A label is a day so far, filed by the slot and the place in which its truck stands ready. Slot by
slot, each waits or takes a trip, as long as its outlook can beat the best day known. A label goes
when another is worth as much and has no more on its clock. Where a slot has no room, the one that
promises least goes.
"""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

from haulboard.engine.planning.arrays import Floats, Ints
from haulboard.engine.planning.program.rows import Offers
from haulboard.engine.planning.tables import Hours, Routes, legs_along
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.duty import Clock, Limits

NONE = -1
# A memory's two spare labels: the one in the making, and the best day so far.
NEW, BEST = range(2)
# Its tally: the labels and trips looked at, and the highest promise dropped for lack of room.
STEPS, LOST = range(2)
# More than any day is worth: the outlook of a truck that has another day ahead of it.
_ANOTHER_DAY = 1e7
# The shares of the most that a day could gain by which it may fall short, in each search.
_WINDOWS = (0.1, 0.4, 1.0)
_CLOCK_FIELDS, _MEASURES = len(Clock._fields), 6


class Label:
    """Its last trip, by which of the offers it was, and where the label that took it is filed."""

    slot: int
    place: int
    offer: int
    rests: int
    when: int
    parent: int
    # A bit for each offer whose last load it has taken. Labels compare only if these do.
    emptied: int
    # The minutes over the limits to expect; what it is worth; and what it will be at most.
    likely_over: float
    value: float
    promise: float
    clock: Any = _CLOCK_FIELDS
    # What it has used of each limit that there is. Less is better.
    used: Any = _MEASURES


class PinnedTrip:
    """By slot. `next` is the first slot from there on with a pin, and the rest is that pin's."""

    next: int
    place: int
    road: int
    rests: int


class Terms(NamedTuple):
    """What holds for one kind of truck. Prices are in loads."""

    kind: int
    # Its place among the outlook's homes.
    home: int
    limits: Limits
    hours: Hours
    # By slot, which of the period's days it is in.
    day: Ints
    # The price of money, and of a likely minute over the limits as legs stray by `spread`.
    money: float
    minute_over: float
    spread: float
    # The last minute by which it must be free, for a day that ends at home.
    last_free: float
    # A loose search also tries landing breaks that are not needed, and counts no quota's loads.
    is_loose: bool


class Start(NamedTuple):
    """Where a truck stands, and by slot what it has to fit in with."""

    slot: int
    place: int
    clock: Clock
    free_by: Ints
    pins: Sequence[PinnedTrip]


class Outlook(NamedTuple):
    """By slot, mill and step: the most that a truck can still gain, by one limit at a time.

    It rounds in the truck's favour and leaves out breaks, so no day gains more.
    """

    by_driving: Floats
    by_end: Floats
    # By slot, place and home, less the drive home. With no homes, this limit is left out.
    by_home: Floats


class Homes(NamedTuple):
    """The kinds of truck that share an outlook, and by mill and kind what it takes to get home."""

    kinds: Ints
    price: Floats
    # Minutes, or -inf where being at that mill's gate is enough.
    minutes: Floats


class Memory(NamedTuple):
    """The labels by slot and place, and room to work in."""

    ready: Any
    spare: Any
    # By slot and place: the labels filed so far, and their least promise, or -inf if there is room.
    filed: Ints
    least_promise: Floats
    gains: Floats
    tally: Floats


class Hunt(NamedTuple):
    """All that one search works with. `extra` is what its truck can gain beyond the outlook."""

    routes: Routes
    terms: Terms
    start: Start
    offers: Offers
    # By station and slot: the price of a turn.
    stations: Floats
    outlook: Outlook
    memory: Memory
    extra: float


def _fill_gains(
    routes: Routes,
    terms: Terms,
    offers: Offers,
    stations: Floats,
    kind: int,
    slot: int,
    place: int,
    gains: Floats,
) -> None:
    """What each trip that leaves then from there gains, by offer and landing break."""
    slots, last = stations.shape[1], terms.hours.last_arrival[slot]
    ways = 1 + rules.takes_breaks(terms.limits)
    for offer in range(len(offers.lanes)):
        road = offers.roads[offer]
        cost, gains[offer, 1] = routes.cost[kind, place, road], -inf
        for rests in range(ways):
            spans, gain = routes.spans[kind, place, road, rests], -inf
            if slot + spans[1] <= last and cost < inf:
                arrives = slot + spans[1]
                gain = (
                    offers.worth[offer, terms.day[slot] + terms.day[arrives]] - terms.money * cost
                )
                gain += offers.leaving[min(slot, len(offers.leaving) - 1), offer]
                gain -= stations[routes.loader[kind, road], min(slot + spans[0], slots - 1)]
                gain -= stations[routes.crane[road], arrives]
            gains[offer, rests] = gain


def fill_outlook(
    routes: Routes,
    terms: Terms,
    offers: Offers,
    stations: Floats,
    gains: Floats,
    outlook: Outlook,
    homes: Homes,
) -> None:
    if len(homes.kinds):
        _fill_by_home(routes, terms, offers, stations, gains, outlook.by_home, homes)
    if outlook.by_end.size:
        _fill_by_hours(routes, terms, offers, stations, gains, outlook)


def _fill_by_home(
    routes: Routes,
    terms: Terms,
    offers: Offers,
    stations: Floats,
    gains: Floats,
    by_home: Floats,
    homes: Homes,
) -> None:
    hours, slots, base = terms.hours, len(terms.day), by_home.shape[1] - 1
    for slot in range(slots, -1, -1):
        next_turn = hours.next_turn[min(slot, slots - 1)]
        for home in range(len(homes.kinds)):
            by_home[slot, base, home] = by_home[slot + 1, base, home] if slot < slots else 0.0
            for mill in range(base):
                gain = by_home[next_turn, base, home] - homes.price[mill, home]
                if slot + 1 < next_turn:
                    gain = max(gain, by_home[slot + 1, mill, home])
                by_home[slot, mill, home] = gain
        if slot == slots or hours.last_arrival[slot] <= slot:
            continue
        # From a mill all kinds go alike, so those come first. Then each goes from its own home.
        for start in range(base + len(homes.kinds)):
            place, first = min(start, base), max(0, start - base)
            kind, last = homes.kinds[first], len(homes.kinds) if place < base else first + 1
            _fill_gains(routes, terms, offers, stations, kind, slot, place, gains)
            for offer in range(len(offers.lanes)):
                gain, road = max(gains[offer, 0], gains[offer, 1]), offers.roads[offer]
                if gain == -inf:
                    continue
                spans, to = routes.spans[kind, place, road, 0], routes.crane[road]
                free = min(slots, slot + spans[2])
                spare = hours.home_by[slot] - (slot + spans[1]) * terms.limits.slot + 1e-3
                spare -= legs_along(routes, kind, place, road).turnaround
                here, there = by_home[slot, place], by_home[free, to]
                later = by_home[max(free, next_turn), base]
                for home in range(first, last):
                    then = max(there[home], later[home] - homes.price[to, home])
                    then = then if homes.minutes[to, home] <= spare else -inf
                    here[home] = max(here[home], gain + then)


def _fill_by_hours(
    routes: Routes, terms: Terms, offers: Offers, stations: Floats, gains: Floats, outlook: Outlook
) -> None:
    by_driving, by_end = outlook.by_driving, outlook.by_end
    slots, mills, steps = len(terms.day), by_end.shape[1], by_end.shape[2]
    for slot in range(slots - 1, -1, -1):
        for mill in range(mills):
            for step in range(steps):
                by_driving[slot, mill, step] = by_driving[slot + 1, mill, step]
                by_end[slot, mill, step] = by_end[slot + 1, mill, step]
            if terms.hours.last_arrival[slot] <= slot:
                continue
            _fill_gains(routes, terms, offers, stations, terms.kind, slot, mill, gains)
            for offer in range(len(offers.lanes)):
                road = offers.roads[offer]
                legs, to = legs_along(routes, terms.kind, mill, road), routes.crane[road]
                # A trip that loses can still be worth making, for where it leaves the truck.
                to_beat = 0.0 if to == mill else -inf
                for rests in range(2):
                    gain = gains[offer, rests]
                    if gain <= to_beat:
                        continue
                    free = min(slots, slot + routes.spans[terms.kind, mill, road, rests, 2])
                    used = int((legs.out + legs.back) / terms.limits.driving * (steps - 1))
                    here, then, to_beat = by_driving[slot, mill], by_driving[free, to], gain
                    for step in range(used, steps):
                        here[step] = max(here[step], gain + then[step - used])
                    here, then = by_end[slot, mill], by_end[free, to]
                    for step in range(free * (steps - 1) // slots, steps):
                        here[step] = max(here[step], gain + then[step])


def _last_step(terms: Terms, outlook: Outlook, clock: Clock) -> int:
    """The step by which a day that has begun must leave the truck free for good."""
    slots, limits = len(terms.day), terms.limits
    minute = min(terms.last_free, clock.free + limits.span - clock.span)
    slot = int(max(0.0, min(minute / limits.slot + 1, slots)))
    return int(slot * (outlook.by_end.shape[2] - 1) // slots)


def _still_to_gain(
    terms: Terms, outlook: Outlook, slot: int, mill: int, driven: float, end: int
) -> float:
    """From a slot on. `end` is the day's `_last_step`."""
    if not outlook.by_end.size:
        return _ANOTHER_DAY
    left = max(0.0, 1 - (driven - 1e-6) / terms.limits.driving)
    step = min(int(left * (outlook.by_end.shape[2] - 1)), outlook.by_end.shape[2] - 1)
    gain: float = min(outlook.by_driving[slot, mill, step], outlook.by_end[slot, mill, end])
    return gain


def _later_days(terms: Terms, slot: int) -> float:
    return _ANOTHER_DAY if terms.hours.turned[slot] < terms.hours.turned[-1] else 0.0


def _by_home(hunt: Hunt, slot: int, place: int) -> float:
    """A pin may take a truck where the outlook does not."""
    by_home, slots = hunt.outlook.by_home, len(hunt.terms.day)
    if not by_home.size or hunt.start.pins[slot].next < slots:
        return inf
    gain: float = hunt.extra + by_home[slot, place, hunt.terms.home]
    return gain


def _set_clock(label: Label, limits: Limits, clock: Clock, minute: float) -> None:
    now, pause = rules.parked_until(limits, clock, minute), 0.0
    if rules.takes_breaks(limits) and clock.span > 0:
        pause = min(limits.break_minutes, minute - clock.free)
    used = (
        now.driven * (limits.driving < inf),
        now.span * (limits.span < inf),
        now.worked * (limits.work < inf),
        now.stint_driven * (limits.stint_driving < inf),
        now.stint_worked * (limits.stint_work < inf),
        -pause,
    )
    for field in range(_CLOCK_FIELDS):
        label.clock[field] = clock[field]
    for field in range(_MEASURES):
        label.used[field] = used[field]


def _admit(others: Any, label: Label) -> float:
    """File a label among a slot's. Return the promise of any that has to go for lack of room."""
    worst = 0
    for index in range(len(others)):
        other = others[index]
        if other.promise > -inf:
            beats = label.value >= other.value and label.emptied & ~other.emptied == 0
            is_beaten = other.value >= label.value and other.emptied & ~label.emptied == 0
            for field in range(_MEASURES):
                beats &= label.used[field] <= other.used[field]
                is_beaten &= label.used[field] >= other.used[field]
            # The day with no trips stays: only that one may break a rule to keep a pin.
            if is_beaten and label.offer != NONE:
                return -inf
            if beats and other.offer != NONE:
                other.promise = -inf
        if other.promise < others[worst].promise:
            worst = index
    lost: float = min(others[worst].promise, label.promise)
    if label.promise > others[worst].promise:
        others[worst] = label
    return lost


def _stand_ready(hunt: Hunt, clock: Clock, slot: int, place: int) -> None:
    """File the new label, under a later slot and at its base if its driver has gone off duty."""
    terms, memory, next_pin = hunt.terms, hunt.memory, hunt.start.pins[slot].next
    limits, label, turned = terms.limits, memory.spare[NEW], terms.hours.turned
    slots, has_trips = len(turned), label.offer != NONE
    at_home = label.value - terms.money * hunt.routes.cost_home[terms.kind, place]
    if at_home > memory.spare[BEST].value and next_pin == slots:
        memory.spare[BEST] = label
        memory.spare[BEST].value = at_home
    if slot < slots and clock.span > 0:
        rested = rules.clock_at(limits, clock, slot * limits.slot, turned[slot])
        if rested.span == 0:
            # No plan gives a driver two days within one.
            is_done = has_trips and clock.free >= turned[slot] and not limits.is_relayed
            done_with = turned[slot] if is_done else inf
            clock, place, label.value = rested, memory.ready.shape[1] - 1, at_home
            while slot < next_pin and (
                slot * limits.slot < clock.free or turned[slot] == done_with
            ):
                slot += 1
    if slot == slots:
        return
    label.promise = inf
    if clock.span > 0 and (has_trips or next_pin == slots):
        end = _last_step(terms, hunt.outlook, clock)
        label.promise = label.value + hunt.extra + _later_days(terms, slot)
        label.promise += _still_to_gain(terms, hunt.outlook, slot, place, clock.driven, end)
    label.promise = min(label.promise, label.value + _by_home(hunt, slot, place))
    if label.promise > memory.spare[BEST].value:
        _set_clock(label, limits, clock, slot * limits.slot)
        _file(memory, label, slot, place)


def _file(memory: Memory, label: Label, slot: int, place: int) -> None:
    filed, width = memory.filed[slot, place], memory.ready.shape[2]
    if filed < width:
        memory.ready[slot, place, filed].promise = -inf
    others = memory.ready[slot, place, : filed + 1]
    memory.tally[STEPS] += len(others) + 10
    memory.tally[LOST] = max(memory.tally[LOST], _admit(others, label))
    if filed < width and others[filed].promise > -inf:
        filed = memory.filed[slot, place] = filed + 1
    if filed == width:
        least = inf
        for index in range(width):
            least = min(least, others[index].promise)
        memory.least_promise[slot, place] = least


def _loads_left(offers: Offers, ready: Any, label: Label, offer: int, when: int) -> float:
    """In an offer's tightest quota, after the trips of this label."""
    least = inf
    for cell in offers.cells[offer, when]:
        left, earlier = offers.loads_left[cell], label
        while left < inf and earlier.offer != NONE:
            for theirs in offers.cells[earlier.offer, earlier.when]:
                left -= theirs == cell
            earlier = ready[earlier.slot, earlier.place, earlier.parent]
        least = min(least, left)
    return least


def _wait_or_keep_pin(hunt: Hunt, label: Label, slot: int, place: int) -> None:
    """What a label does if it takes no trip of its own in this slot."""
    routes, terms, pin = hunt.routes, hunt.terms, hunt.start.pins[slot]
    limits, clock, minute = terms.limits, rules.clock_from(label.clock), slot * terms.limits.slot
    after, free = clock, slot + 1
    if pin.next == slot:
        legs, rest = (
            legs_along(routes, terms.kind, pin.place, pin.road),
            pin.rests * limits.break_minutes,
        )
        after = rules.after_planned(limits, clock, minute, legs, rest)
        # Its room is booked, so earlier trips must leave it as it is, and legal.
        is_same = legs_along(routes, terms.kind, place, pin.road).out == legs.out
        is_same &= rules.landing_break(limits, clock, minute, legs) == rest
        is_legal = rules.is_legal(limits, clock, minute, after, terms.hours.home_by[slot])
        if label.offer != NONE and not (is_same and is_legal):
            return
        free = slot + routes.spans[terms.kind, pin.place, pin.road, pin.rests, 2]
        place = routes.crane[pin.road]
    hunt.memory.spare[NEW] = label
    _stand_ready(hunt, after, min(free, len(terms.day)), place)


def _take_trips(hunt: Hunt, label: Label, slot: int, place: int, index: int) -> None:
    """File a new label for each trip that this one can make now and that might be the best."""
    routes, terms, offers, memory = hunt.routes, hunt.terms, hunt.offers, hunt.memory
    limits, slots, gains, new = terms.limits, len(terms.day), memory.gains, memory.spare[NEW]
    clock, minute = rules.clock_from(label.clock), slot * limits.slot
    end = _last_step(terms, hunt.outlook, rules.parked_until(limits, clock, minute))
    so_far = label.value + hunt.extra + _later_days(terms, slot)
    memory.tally[STEPS] += len(offers.lanes)
    for offer in range(len(offers.lanes)):
        hope, road = so_far + max(gains[offer, 0], gains[offer, 1]), offers.roads[offer]
        if hope == -inf:
            continue
        legs, mill = legs_along(routes, terms.kind, place, road), routes.crane[road]
        spans, driven = routes.spans[terms.kind, place, road], clock.driven + legs.out + legs.back
        free = min(slots, slot + spans[0, 2])
        hope += _still_to_gain(terms, hunt.outlook, free, mill, driven, end)
        if free < terms.hours.next_turn[slot]:
            gain = max(gains[offer, 0], gains[offer, 1])
            hope = min(hope, label.value + gain + _by_home(hunt, free, mill))
        if hope <= memory.spare[BEST].value or driven + legs.way_home > limits.driving + 1:
            continue
        if free < slots and hope <= memory.least_promise[free, mill] and not terms.is_loose:
            continue
        needed = int(rules.landing_break(limits, clock, minute, legs) > 0)
        for rests in range(needed, 2 if terms.is_loose else needed + 1):
            rest, free = rests * limits.break_minutes, min(slots, slot + spans[rests, 2])
            if gains[offer, rests] == -inf or free > hunt.start.free_by[slot]:
                continue
            after = rules.after_planned(limits, clock, minute, legs, rest)
            when = terms.day[slot] + terms.day[slot + spans[rests, 1]]
            left = inf if terms.is_loose else _loads_left(offers, memory.ready, label, offer, when)
            if left > 0 and rules.is_legal(limits, clock, minute, after, terms.hours.home_by[slot]):
                over = rules.likely_over(limits, clock, minute, legs, rest, terms.spread)
                new.slot, new.place, new.parent = slot, place, index
                new.offer, new.rests, new.when = offer, rests, when
                new.emptied = label.emptied | (left == 1) << offer % 63
                new.likely_over = label.likely_over + over
                new.value = label.value + gains[offer, rests] - over * terms.minute_over
                _stand_ready(hunt, after, free, mill)


def _go_through_day(hunt: Hunt) -> None:
    terms, start, memory, ready = hunt.terms, hunt.start, hunt.memory, hunt.memory.ready
    _stand_ready(hunt, start.clock, start.slot, start.place)
    for slot in range(start.slot, len(terms.day)):
        for place in range(ready.shape[1]):
            has_gains = False
            for index in range(memory.filed[slot, place]):
                label = ready[slot, place, index]
                if label.promise <= memory.spare[BEST].value:
                    continue
                _wait_or_keep_pin(hunt, label, slot, place)
                if terms.hours.last_arrival[slot] > slot:
                    if not has_gains:
                        _fill_gains(
                            hunt.routes,
                            terms,
                            hunt.offers,
                            hunt.stations,
                            terms.kind,
                            slot,
                            place,
                            memory.gains,
                        )
                    has_gains = True
                    _take_trips(hunt, label, slot, place, index)


def best_day(hunt: Hunt, floor: float) -> None:
    """Leave in its memory the best day that is worth more than `floor`, if there is one.

    Where the outlook says how good that day can be, days nearly so good are sought first.
    """
    memory, ready, start = hunt.memory, hunt.memory.ready, hunt.start
    new, best = memory.spare[NEW], memory.spare[BEST]
    most = inf
    if start.slot < hunt.terms.hours.next_turn[0] and not hunt.outlook.by_end.size:
        most = _by_home(hunt, start.slot, start.place)
    best.offer, memory.tally[STEPS], memory.tally[LOST] = NONE, 0, -inf
    for share in _WINDOWS:
        if best.offer != NONE or (share < 1 and not floor < most < inf):
            continue
        for slot in range(start.slot, len(ready)):
            for place in range(ready.shape[1]):
                memory.filed[slot, place], memory.least_promise[slot, place] = 0, -inf
        new.offer, new.emptied, new.value, new.likely_over = NONE, 0, 0.0, 0.0
        best.value = floor if share == 1 else most - share * (most - floor)
        _go_through_day(hunt)
