"""One sampled day of a board. numba compiles these functions as they stand.

The rules are those of `board/turns.py`, first back first out, but in real minutes.
"""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np

from haulboard.engine.planning.arrays import Flags, Floats, Ints, records
from haulboard.engine.planning.rehearsal.given import NONE, Given, amount_of, is_open
from haulboard.engine.planning.rehearsal.on_paper import (
    Departure,
    Paper,
    book,
    has_place,
    turns_of,
)
from haulboard.engine.planning.rehearsal.sampling import AT_GATE, AT_LOADER, IS_SPARE, Days, Truck
from haulboard.engine.planning.tables import legs_along
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.queue import next_turn
from haulboard.engine.rules.routes import Legs
from haulboard.engine.stock.quotas import has_wood


class Progress:
    day: int
    events: int
    spares: int
    # Departures before `due` have come due, and those before `first_open` are past taking.
    due: int
    first_open: int
    loads: int
    late: int
    costs: float
    earned: float
    earned_today: float
    minutes_over: float


class Play(NamedTuple):
    """A day in the middle of its play. It is all made beforehand, so playing asks for no memory."""

    # One record.
    progress: Sequence[Progress]
    trucks: Any
    # The events to come, as a heap: when, and to which truck.
    times: Floats
    whose: Ints
    # The trucks that have nothing to do; which departures are taken; and each team's next.
    spare: Ints
    taken: Flags
    next_own: Ints
    # By station, when it is free; by mill, its next visitor; and by quota, what has been sent for.
    free_at: Floats
    visitor: Ints
    hauled: Floats


def new_play(given: Given, days: Days) -> Play:
    fleet = days.trucks.shape[1]
    return Play(
        records(Progress, 1),
        records(Truck, fleet),
        np.zeros(fleet),
        np.zeros(fleet, np.intp),
        np.zeros(fleet, np.intp),
        np.zeros(days.luck.shape[1], bool),
        np.zeros(len(given.teams), np.intp),
        given.free_at.copy(),
        np.zeros(days.visitors.shape[1], np.intp),
        np.zeros(len(given.quotas)),
    )


def play_day(
    given: Given, days: Days, paper: Paper, play: Play, board: Sequence[Departure], day: int
) -> float:
    """The day's score: what the board's trips earn, less queues, overtime and the prices."""
    terms, progress = given.terms, play.progress[0]
    _begin(given, days, paper, play, len(board), day)
    while progress.events or progress.due < len(board):
        next_free = play.times[0] + terms.turnaround if progress.events else inf
        is_due = progress.due < len(board)
        if is_due and (board[progress.due].slot + 0.5) * terms.slot_minutes < next_free:
            number, row = _stand_in(given, paper, play, board, progress.due), progress.due
            progress.due += 1
        else:
            number, row = _next_event(play), NONE
            if _take_step(given, days, play, number):
                row = _take_turn(given, paper, play, board, number)
        if number != NONE and row != NONE:
            _send(given, days, play, board[row], number)
            play.taken[row] = True
    missing = 0.0
    for index in range(len(given.quotas)):
        quota = given.quotas[index]
        lacks = max(0.0, quota.least - play.hauled[index])
        missing += lacks / terms.heaviest if quota.by_weight else lacks
    prices = terms.shortfall * missing + terms.lateness * progress.late
    prices += terms.over_hours * progress.minutes_over
    return float(progress.earned - progress.costs - prices)


def _begin(given: Given, days: Days, paper: Paper, play: Play, departures: int, day: int) -> None:
    progress = play.progress[0]
    progress.day = day
    progress.events = progress.spares = progress.due = progress.first_open = 0
    progress.loads = progress.late = 0
    progress.costs = progress.earned = progress.earned_today = progress.minutes_over = 0.0
    for row in range(departures):
        play.taken[row] = False
    for team in range(len(play.next_own)):
        play.next_own[team] = paper.first[team]
    for station in range(len(play.free_at)):
        play.free_at[station] = given.free_at[station]
    for mill in range(len(play.visitor)):
        play.visitor[mill] = 0
    for quota in range(len(play.hauled)):
        play.hauled[quota] = 0.0
    for number in range(len(play.trucks)):
        play.trucks[number] = days.trucks[day, number]
        if play.trucks[number].step == IS_SPARE:
            play.spare[progress.spares] = number
            progress.spares += 1
        else:
            # Trucks that come free together keep their order.
            _schedule(play, number, play.trucks[number].minute + number * 1e-9)


def _schedule(play: Play, number: int, minute: float) -> None:
    index = play.progress[0].events
    play.progress[0].events += 1
    while index and play.times[(index - 1) // 2] > minute:
        parent = (index - 1) // 2
        play.times[index], play.whose[index] = play.times[parent], play.whose[parent]
        index = parent
    play.times[index], play.whose[index] = minute, number


def _next_event(play: Play) -> int:
    play.progress[0].events -= 1
    first, last, index = int(play.whose[0]), play.progress[0].events, 0
    while 2 * index + 1 < last:
        child = 2 * index + 1
        child += child + 1 < last and play.times[child + 1] < play.times[child]
        if play.times[child] >= play.times[last]:
            break
        play.times[index], play.whose[index], index = play.times[child], play.whose[child], child
    play.times[index], play.whose[index] = play.times[last], play.whose[last]
    return first


def _serve(given: Given, play: Play, station: int, arrives: float, pace: float) -> float:
    """When its turn begins."""
    ready = max(arrives, play.free_at[station])
    begins, minutes = next_turn(given.hours, given.first_hours[station], ready)
    if begins < inf:
        play.free_at[station] = begins + minutes * pace
    return begins


def _take_step(given: Given, days: Days, play: Play, number: int) -> bool:
    """Whether the truck is then ready for a departure. One at a closed station never is."""
    terms, progress, truck = given.terms, play.progress[0], play.trucks[number]
    now = truck.minute
    if truck.step == AT_LOADER:
        begins = _serve(given, play, truck.loader, now, truck.pace)
        if begins < inf:
            progress.costs += terms.waiting * (begins - now)
            truck.stood += begins - now
            truck.step, truck.minute = AT_GATE, max(terms.now, begins + truck.to_gate)
            _schedule(play, number, truck.minute)
        return False
    if truck.step == AT_GATE:
        visitors = days.visitors[progress.day, truck.crane]
        while visitors[play.visitor[truck.crane]] < now:
            _serve(given, play, truck.crane, visitors[play.visitor[truck.crane]], 1.0)
            play.visitor[truck.crane] += 1
        begins = _serve(given, play, truck.crane, now, 1.0)
        if begins == inf:
            return False
        truck.free, over = begins + truck.turnaround, max(0.0, now - truck.overtime_from)
        if truck.team != NONE and given.teams[truck.team].is_bound:
            progress.minutes_over += _end_trip(given, truck, now)
        progress.costs += terms.waiting * (begins - now) + terms.overtime * over
    return bool(truck.team != NONE)


def _end_trip(given: Given, truck: Truck, at_gate: float) -> float:
    """Move a driver's clock on to the end of a trip. Return the minutes that this put it over."""
    limits = rules.limits_from(given.routes.limits[given.teams[truck.team].kind])
    before = rules.clock_from(truck.clock)
    if truck.left == -inf:
        # It was out already, and its clock has it reaching the gate at minute `drove`.
        delay = at_gate - truck.drove - truck.stood
        after = rules.after_leg(limits, before, delay, truck.free - before.free - delay)
    else:
        back = at_gate - truck.left - truck.drove - truck.stood - truck.rest
        legs = Legs(truck.drove, truck.stood, back, truck.free - at_gate, truck.way_home)
        after = rules.after_trip(limits, before, truck.left, legs, truck.rest)
    for index in range(len(after)):
        truck.clock[index] = after[index]
    truck.place = truck.crane
    return max(0.0, rules.minutes_over(limits, after) - rules.minutes_over(limits, before))


def _take_turn(
    given: Given, paper: Paper, play: Play, board: Sequence[Departure], number: int
) -> int:
    """The first departure that a truck may take: its team's, or any that is overdue. Or NONE."""
    terms, progress, truck = given.terms, play.progress[0], play.trucks[number]
    too_old = truck.minute / terms.slot_minutes - terms.patience_slots - 1
    while progress.first_open < progress.due and (
        play.taken[progress.first_open] or board[progress.first_open].slot < too_old
    ):
        progress.first_open += 1
    own = play.next_own[truck.team]
    while own != NONE and (play.taken[own] or board[own].slot < too_old):
        own = play.next_own[truck.team] = board[own].following
    # A truck that is alone would leave its own departures with nobody to take them.
    row = progress.due if own != NONE and given.teams[truck.team].is_alone else progress.first_open
    while row < progress.due or own != NONE:
        if row < progress.due:
            tried, row = row, row + 1
        else:
            tried, own = own, board[own].following
        if not play.taken[tried] and _may_take(given, paper, play, board[tried], truck):
            return int(tried)
    play.spare[progress.spares] = number
    progress.spares += 1
    return NONE


def _stand_in(given: Given, paper: Paper, play: Play, board: Sequence[Departure], row: int) -> int:
    """The spare truck for a departure that has come due: its team's first. Or NONE."""
    progress = play.progress[0]
    spares = 0 if play.taken[row] else progress.spares
    for attempt in range(2 * spares):
        place = attempt if attempt < spares else attempt - spares
        number = play.spare[place]
        is_own = play.trucks[number].team == board[row].team
        if is_own == (attempt < spares) and _may_take(
            given, paper, play, board[row], play.trucks[number]
        ):
            for index in range(place, spares - 1):
                play.spare[index] = play.spare[index + 1]
            progress.spares -= 1
            return int(number)
    return NONE


def _may_take(given: Given, paper: Paper, play: Play, trip: Departure, truck: Truck) -> bool:
    """If so, the truck's record is left saying when it leaves, from where, and with what break."""
    terms, routes, kind = given.terms, given.routes, given.teams[truck.team].kind
    road, place = routes.road[trip.lane], routes.cost.shape[1] - 1
    truck.left, truck.rest = max(trip.slot * terms.slot_minutes, truck.free), 0.0
    clock = rules.clock_from(truck.clock)
    if given.teams[truck.team].is_bound:
        limits = rules.limits_from(routes.limits[kind])
        clock = rules.clock_at(limits, clock, truck.left, given.turned[kind, trip.slot])
        place = truck.place if clock.span > 0 else place
        legs = legs_along(routes, kind, place, road)
        if clock.driven + legs.out + legs.back + legs.way_home > limits.driving + 1:
            return False
        home_by = given.home_by[kind, trip.slot]
        truck.left = rules.earliest_departure(limits, clock, truck.left, legs, home_by)
        if truck.left == inf:
            return False
        truck.rest = rules.landing_break(limits, clock, truck.left, legs)
    if truck.left / terms.slot_minutes + 0.5 >= min(
        trip.slot + terms.patience_slots + 1, len(given.day)
    ):
        return False
    slot, rests = int(truck.left / terms.slot_minutes + 0.5), int(truck.rest > 0)
    is_as_planned = slot == trip.slot and place == trip.place and rests == trip.rests
    if not (is_as_planned and truck.team == trip.team):
        if not is_open(given, truck.team, trip.lane, slot, place, rests):
            return False
        spans = routes.spans[kind, place, road, rests]
        if not (terms.may_queue or _has_room(given, paper, trip, slot + spans[0], slot + spans[1])):
            return False
    for quota in given.uses[trip.lane, trip.when]:
        if quota != NONE:
            amount = amount_of(given.quotas[quota], routes.payload[kind])
            if not has_wood(given.quotas[quota].most - play.hauled[quota], amount):
                return False
    truck.place = place
    for index in range(len(clock)):
        truck.clock[index] = clock[index]
    return True


def _has_room(given: Given, paper: Paper, trip: Departure, loads: int, arrives: int) -> bool:
    """In these slots, in place of those that the board has for it."""
    loader, booked_to_load, crane, booked_to_arrive = turns_of(given, trip)
    has_room = True
    for station, booked, slot in (
        (loader, booked_to_load, loads),
        (crane, booked_to_arrive, arrives),
    ):
        if has_room and slot != booked:
            book(given, paper, station, booked, -1)
            has_room = has_place(given, paper, station, slot)
            book(given, paper, station, booked, 1)
    return has_room


def _send(given: Given, days: Days, play: Play, trip: Departure, number: int) -> None:
    progress, truck, routes = play.progress[0], play.trucks[number], given.routes
    kind, road = given.teams[truck.team].kind, routes.road[trip.lane]
    truck.loader, truck.crane = routes.loader[kind, road], routes.crane[road]
    margin = routes.revenue[kind, trip.lane] - routes.cost[kind, truck.place, road]
    margin -= routes.cost_home[kind, truck.crane] - routes.cost_home[kind, truck.place]
    for quota in given.uses[trip.lane, trip.when]:
        if quota != NONE:
            play.hauled[quota] += amount_of(given.quotas[quota], routes.payload[kind])
    progress.earned += margin
    if trip.when == 0:
        progress.earned_today += margin
        progress.loads += 1
    legs, luck = legs_along(routes, kind, truck.place, road), days.luck[progress.day, trip.luck]
    truck.drove, truck.pace, truck.stood = legs.out * luck[0], luck[1], legs.loading * luck[1]
    truck.to_gate = truck.stood + truck.rest + legs.back * luck[2]
    truck.turnaround, truck.way_home = legs.turnaround, legs.way_home
    slot = int(truck.left / given.terms.slot_minutes + 0.5)
    progress.late += slot > trip.slot
    truck.overtime_from = given.overtime_from[kind, slot]
    truck.step, truck.minute = AT_LOADER, truck.left + truck.drove
    _schedule(play, number, truck.minute)
