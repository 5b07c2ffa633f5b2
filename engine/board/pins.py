"""The dispatcher's pinned departures: each holds, or says why it can't."""

from haulboard.engine.board.driving import Clocks
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.day.so_far import Pin
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.workday import clock
from haulboard.engine.stock.quotas import has_wood


def hold_pins(situation: Situation, board: list[Run]) -> dict[Pin, str]:
    """Book the pins that can hold, ahead of all other trips. Return the rest, with the reasons.

    A pin outranks shifts, hours, a full slot and a mill's maximum, since the dispatcher may know
    better.
    """
    yard, grid, broken = situation.yard, situation.grid, {}
    for pin in sorted(situation.day.pins, key=lambda pin: pin.time):
        run = Run(grid.slot(pin.time), pin.truck, pin.landing)
        if not 0 <= run.slot < grid.slots:
            continue
        if pin.truck not in yard.truck_names or pin.landing not in yard.landing_names:
            gone = pin.truck if pin.landing in yard.landing_names else pin.landing
            broken[pin] = f"{gone} is no longer in the yard"
            continue
        if pin.mill and pin.mill not in yard.mill_names:
            broken[pin] = f"{pin.mill} is no longer in the yard"
            continue
        clocks = _clocks_before(situation, board, run)
        run = clocks.shaped(Run.along(run.slot, run.truck, _lane(situation, board, pin)))
        if reason := _obstacle(situation, run):
            broken[pin] = reason
            continue
        warnings = [clocks.rule_broken(run), _book(situation, run)]
        if any(warnings):
            situation.pin_warnings[pin] = " ".join(filter(None, warnings))
    return broken


def _book(situation: Situation, run: Run) -> str | None:
    """Say where it will have to queue, if it will."""
    (loader, loads), (mill, arrives) = situation.turns(run)
    queues = [
        station
        for station, place, slot in (
            (f"{run.landing}'s loader", loader, loads),
            (situation.yard.crane_name(mill), mill, arrives),
        )
        if situation.rooms[place].take_place(slot) != slot
    ]
    situation.quotas.take(situation.load(run))
    situation.forecast.arrivals[mill, arrives] += 1
    situation.pinned.append(run)
    taken = range(run.slot, run.slot + situation.spans(run).free)
    situation.appointments.setdefault(run.truck, []).append(taken)
    return f"{run.truck} will have to queue at {queues[0]}." if queues else None


def _lane(situation: Situation, board: list[Run], pin: Pin) -> Lane:
    """The board's own for that departure if it has the wood, or else the likeliest that has."""
    yard, wood, slot = situation.yard, situation.wood, situation.grid.slot(pin.time)
    group, theirs = yard.group_of[pin.truck], (slot, pin.truck, pin.landing)
    lanes = [run.lane for run in board if run[:3] == theirs and run.lane in situation.lanes]
    planned = (run.lane for run in board)
    lanes.append(wood.likely_lane(group, pin.landing, planned, pin.mill, pin.product))
    lanes += (a for a in wood.lanes if a.landing == pin.landing and yard.may_haul(group, a))
    lanes = [a for a in lanes if pin.mill in (None, a.mill) and pin.product in (None, a.product)]
    with_wood = (a for a in lanes if _has_wood(situation, Run.along(slot, pin.truck, a)))
    return next(with_wood, lanes[0])


def _has_wood(situation: Situation, run: Run) -> bool:
    quotas = situation.quotas
    return all(
        has_wood(quotas.all[index].most, amount)
        for index, amount in quotas.amounts(situation.load(run))
        if quotas.all[index].is_at_landing
    )


def _clocks_before(situation: Situation, board: list[Run], pin: Run) -> Clocks:
    """After the trips that the board has for that truck first."""
    clocks = Clocks(situation)
    for run in board if pin.truck in situation.drivers else ():
        is_theirs = run.truck == pin.truck and run.lane in situation.lanes
        if is_theirs and situation.first_slot <= run.slot <= pin.slot - situation.spans(run).free:
            clocks.drive(run)
    return clocks


def _obstacle(situation: Situation, run: Run) -> str | None:
    yard, grid, day = situation.yard, situation.grid, situation.day
    free = situation.forecast.free_slot.get(run.truck)
    if run.slot < situation.first_slot:
        return "its time has passed"
    if free is None or free > run.slot:
        state = "still out" if day.out(run.truck) else "waiting at the crane"
        state = "down" if day.down(run.truck, situation.now) else state
        until = "" if free is None else f", free about {clock(yard, grid.time(free))}"
        return f"{run.truck} is {state}{until}"
    earlier = (each for each in situation.pinned if each.truck == run.truck)
    if any(each.slot + situation.spans(each).free > run.slot for each in earlier):
        return f"{run.truck} is then on another pinned trip"
    if situation.clashes(run):
        return f"{run.truck} is to be out of service before it would be back"
    (loader, loads), (_, arrives) = situation.turns(run)
    if arrives >= grid.slots:
        return "it would arrive after the day ends"
    if not (
        yard.landing_named[run.landing].loads_per_hour or yard.group_of[run.truck].self_loading
    ):
        return f"{run.landing} has no loader, and {run.truck} can't load itself"
    if not situation.rooms[loader].works(loads):
        return f"{run.landing} is not loading at {clock(yard, grid.time(loads))}"
    if not situation.rooms[run.mill].works(arrives):
        return f"{yard.crane_name(run.mill)} is not working at {clock(yard, grid.time(arrives))}"
    return None if _has_wood(situation, run) else f"{run.landing} has no wood left"
