"""Why a truck stands idle, in the yard's words."""

from dataclasses import dataclass, field

from haulboard.engine.board.bookings import Bookings, Obstacle
from haulboard.engine.board.driving import Clocks
from haulboard.engine.board.probing import (
    at_every_time,
    best_with_wood,
    crane_among,
    families,
    why_crane_stopped,
)
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.yard import CRANE, TruckGroup, Yard, clock_face
from haulboard.engine.parameters import BOARD
from haulboard.engine.text.times import DAY_MINUTES

DOWN, LONG_OVERDUE = "it is down", "it is long overdue; report its arrival or an eta"
NOT_GONE = "it has not left when told; report its departure, or that it is down"
_RESERVE = "held in reserve"


@dataclass
class _Openings:
    """What a board leaves open to a kind of truck."""

    # For each landing that pays, nearest first, the trips that there is room for.
    paying: list[list[Run]] = field(default_factory=list)
    # The last slot in which a trip to each mill meets each obstacle, or none.
    last_met: dict[tuple[Obstacle | None, str], int] = field(default_factory=dict)


def _openings(bookings: Bookings, kind: TruckGroup) -> _Openings:
    situation, found = bookings.situation, _Openings()
    margins = best_with_wood(bookings, kind, situation.wood.lanes)
    for run in sorted(margins, key=lambda run: situation.spans(run).back):
        probes = list(at_every_time(bookings, run))
        for then, obstacle in probes:
            key = obstacle, run.mill
            found.last_met[key] = max(then.slot, found.last_met.get(key, then.slot))
        found.last_met[Obstacle.DAY_ENDS, run.mill] = situation.grid.slots * 2
        if margins[run] > 0:
            found.paying.append([then for then, obstacle in probes if obstacle is None])
    return found


def _why_not_sent(bookings: Bookings, truck: str, openings: list[Run]) -> str:
    situation = bookings.situation
    legal = (Clocks(situation).legal(run._replace(truck=truck)) for run in openings)
    if not any(run and bookings.fits(run, may_queue=True) for run in legal):
        if situation.yard.is_region and not situation.yard.group_of[truck].duty:
            return "no trip from where it is would get it home within its shift"
        return "its driver has too few hours left for another trip"
    if situation.wood.keeps_books:
        is_kept = situation.wood.entered.stock and situation.wood.is_needed_next_week
        or_next = ", or take wood that next week needs" if is_kept else ""
        return f"{_RESERVE}: another trip today would add too little to the week{or_next}"
    return f"{_RESERVE}: another trip would add too little"


def _why_idle(bookings: Bookings, truck: str, openings: _Openings) -> str:
    situation = bookings.situation
    free = situation.forecast.free_slot[truck]
    open_still = [runs for runs in openings.paying if runs and runs[-1].slot >= free]
    if open_still:
        first = [
            next(a for a in runs if a.slot >= free) for runs in open_still[: BOARD.openings_tried]
        ]
        return _why_not_sent(bookings, truck, first)
    still_met = [key for key, slot in openings.last_met.items() if slot >= free]
    met = {obstacle for obstacle, _ in still_met}
    if None in met:
        wood = "there is room to fetch" if openings.paying else "is left"
        return f"the wood that {wood} would lose money"
    worst = max(filter(None, met), default=Obstacle.NO_WOOD)
    mills = {mill for obstacle, mill in still_met if obstacle is worst}
    if worst is Obstacle.CRANE_STOPPED:
        return why_crane_stopped(situation, mills)
    crane = crane_among(situation.yard, mills)
    arrive = "arrive" if situation.yard.is_region else "be back"
    shift = ", ".join(map(str, situation.yard.group_of[truck].hours))
    return {
        Obstacle.CRANE_FULL: f"{crane} is full whenever it could {arrive}",
        Obstacle.LOADER_FULL: "the loaders that have wood left are full",
        Obstacle.LOADER_STOPPED: "no loader with wood left is at work when it would get there",
        Obstacle.SHIFT: f"no wood that is left can be fetched within its shift, {shift}",
        Obstacle.DAY_ENDS: "no wood that is left can be fetched before the day ends",
    }.get(worst, "the other trucks can fetch all the wood")


def idle_trucks(bookings: Bookings, runs: list[Run]) -> dict[str, str]:
    """A reason for every truck that has no trip left on the board."""
    situation, reasons = bookings.situation, {}
    busy, openings = {run.truck for run in runs}, dict[TruckGroup, _Openings]()
    for kind in situation.yard.kinds:
        family = kind.without_home()
        for truck in (truck for truck in kind.names if truck not in busy):
            if truck not in situation.forecast.free_slot:
                reasons[truck] = why_unavailable(situation, truck)
                continue
            if family not in openings:
                openings[family] = _openings(bookings, kind)
            reasons[truck] = _why_idle(bookings, truck, openings[family])
    return reasons


def is_out_of_hours(situation: Situation, runs: list[Run]) -> bool:
    """Whether there is room for a trip that pays, and no driver is fresh or in reserve for it."""
    if situation.wood.keeps_books or not situation.team_of.keys() <= situation.at_work:
        return False
    bookings, kinds = Bookings(situation, runs), [a for a in families(situation) if a.duty]
    if not any(trips for kind in kinds for trips in _openings(bookings, kind).paying):
        return False
    idle = idle_trucks(bookings, runs + situation.pinned)
    return not any(reason.startswith(_RESERVE) for reason in idle.values())


def why_unavailable(situation: Situation, truck: str) -> str:
    if situation.day.down(truck, situation.now):
        return DOWN
    if truck in situation.forecast.given_up:
        return NOT_GONE
    last = situation.day.latest.get(truck)
    if situation.day.closed(mill := last.mill if last else CRANE, situation.now):
        return f"{situation.yard.crane_name(mill)} is closed"
    if situation.day.out(truck):
        return LONG_OVERDUE
    return "it is no longer in the fleet"


def split_shifts(yard: Yard) -> list[str]:
    """A warning if the day ends in the middle of a shift, since no trip may then cross it."""
    for hours in () if yard.overnight else (each for kind in yard.kinds for each in kind.hours):
        if (
            0
            < (yard.day_starts - hours.start) % DAY_MINUTES
            < hours.end - hours.start
            < DAY_MINUTES
        ):
            return [
                f"No trip may cross {clock_face(yard.day_starts)}, in the {hours} shift: "
                "set day_starts or overnight."
            ]
    return []
