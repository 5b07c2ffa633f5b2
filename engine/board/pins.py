"""The dispatcher's pinned departures: each holds, or says why it can't."""

from haulboard.engine.board.driving import Clocks
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.day.so_far import Pin
from haulboard.engine.model.workday import clock
from haulboard.engine.rules.stations import take_place


def hold_pins(situation: Situation, board: list[Run]) -> dict[Pin, str]:
    """Book the pins that can hold, ahead of all other trips. Return the rest, with the reasons.

    A pin outranks shifts and a full slot, since the dispatcher may know better.
    """
    grid, broken = situation.grid, {}
    busy_until: dict[str, int] = {}
    for pin in sorted(situation.day.pins, key=lambda pin: pin.time):
        run = Run(grid.slot(pin.time), pin.truck, pin.landing)
        if not 0 <= run.slot < grid.slots:
            continue
        if run.landing in situation.routes:
            run = _shaped(situation, board, run)
        if reason := _obstacle(situation, run, busy_until.get(pin.truck, 0)):
            broken[pin] = reason
            continue
        route, spans = situation.routes[run.landing], situation.spans(run)
        arrives = run.slot + spans.back
        for place, room, slot in (
            (f"{run.landing}'s loader", route.room, run.slot + spans.out),
            ("the crane", situation.crane, arrives),
        ):
            if take_place(room, slot) != slot:
                situation.pins_that_queue.setdefault(pin, place)
        payload = situation.yard.group_of[run.truck].payload_tonnes
        route.quotas[grid.day_index(arrives)].take(payload)
        situation.forecast.arrivals[arrives] += 1
        situation.pinned.append(run)
        busy_until[run.truck] = run.slot + spans.free
        situation.appointments.setdefault(run.truck, []).append(
            range(run.slot, run.slot + spans.free)
        )
    return broken


def _shaped(situation: Situation, board: list[Run], pin: Run) -> Run:
    """As its driver's hours make it, after the trips that the board has for that truck first."""
    clocks = Clocks(situation)
    for run in board if pin.truck in situation.drivers else ():
        is_theirs = run.truck == pin.truck and run.landing in situation.routes
        if is_theirs and situation.first_slot <= run.slot <= pin.slot - situation.spans(run).free:
            clocks.drive(run)
    return clocks.shaped(pin)


def _obstacle(situation: Situation, run: Run, busy_until: int) -> str | None:
    yard, grid, day = situation.yard, situation.grid, situation.day
    route, free = situation.routes.get(run.landing), situation.forecast.free_slot.get(run.truck)
    if route is None or run.truck not in yard.truck_names:
        return f"{run.truck if route else run.landing} is no longer in the yard"
    if run.slot < situation.first_slot:
        return "its time has passed"
    if free is None or free > run.slot:
        state = "still out" if day.out(run.truck) else "waiting at the crane"
        state = "down" if day.down(run.truck, situation.now) else state
        until = "" if free is None else f", free about {clock(yard, grid.time(free))}"
        return f"{run.truck} is {state}{until}"
    if busy_until > run.slot:
        return f"{run.truck} is then on another pinned trip"
    spans = situation.spans(run)
    if situation.clashes(run.truck, run.slot, spans):
        return f"{run.truck} is to be out of service before it would be back"
    arrives = run.slot + spans.back
    if arrives >= grid.slots:
        return "it would arrive after the day ends"
    if route.room[run.slot + spans.out] is None:
        return f"{run.landing} is not loading at {clock(yard, grid.time(run.slot + spans.out))}"
    if situation.crane[arrives] is None:
        return f"the crane is not working at {clock(yard, grid.time(arrives))}"
    quota = route.quotas[grid.day_index(arrives)]
    if quota.most_loads < 1 or quota.most_tonnes < yard.group_of[run.truck].payload_tonnes:
        return f"{run.landing} has no wood left"
    return None
