"""Why a minimum is missed, in the yard's words.

The planner finds the limit by lifting each in turn. Where it has not been asked, or no lift helps,
the reason is whatever stands in the way of one more trip.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from haulboard.engine.board.bookings import Bookings, Obstacle
from haulboard.engine.board.probing import (
    at_every_time,
    best_with_wood,
    closure,
    crane_among,
    families,
    mills_with,
    trial_run,
    why_crane_stopped,
)
from haulboard.engine.board.situation import HourlyMinimum, Run, Situation
from haulboard.engine.day.reports import mill_name
from haulboard.engine.model.plan import Shortfall
from haulboard.engine.model.workday import clock
from haulboard.engine.model.yard import ALL_DAY, Landing, clock_face
from haulboard.engine.rules.routes import round_trip_minutes
from haulboard.engine.stock.quotas import About, Quota
from haulboard.engine.text.times import DAY_MINUTES
from haulboard.engine.text.words import count_of

Shortfalls = tuple[Shortfall, ...]


class Limit(Enum):
    """What can hold loads back. Each value ends the words "with ..., 3 more would come"."""

    WOOD = "more wood"
    MAXIMUMS = "higher daily maximums at the landings"
    MILL = "a higher maximum at the mill"
    LOADER = "faster loading"
    CRANE = "a faster crane"
    TRUCKS = "more trucks"


class Cause(NamedTuple):
    """A limit, and the loads that would come if it and those before it were lifted."""

    limit: Limit
    loads: int
    # Where it binds, which may be at another landing than the one that is short.
    places: tuple[str, ...] = ()


# For each minimum that is missed, by what it is about and where, the limits that matter most.
Causes = Mapping[tuple[About, str], Sequence[Cause]]


def led_by(lead: str, causes: Sequence[Cause], others: Iterable[str]) -> str:
    """`lead` words the first cause, and `others` the rest. Two or more each get their share."""
    if len(causes) < 2:
        return lead
    first = causes[0]
    then = "; and ".join(list(others)[:2])
    if not first.loads:
        return f"{lead}, and also {then}"
    return f"{lead}; with {first.limit.value}, {first.loads} more would come, and then {then}"


def _loader_limit(situation: Situation, landing: Landing) -> str:
    if closed := closure(situation, landing.name):
        return f"it is {closed}"
    rate = f"loads {landing.loads_per_hour:g} an hour"
    if landing.hours == (ALL_DAY,):
        return f"its loader {rate}, too few for the hours when trucks can come and go"
    last = max(landing.hours, key=lambda hours: hours.end)
    start = min(hours.start for hours in landing.hours)
    return (
        f"its loader stops at {clock_face(last.end % DAY_MINUTES or DAY_MINUTES)} "
        f"(it starts at {clock_face(start)} and {rate})"
    )


def _takers(situation: Situation, landing: Landing) -> set[str]:
    return {lane.mill for lane in situation.wood.lanes if lane.landing == landing.name}


def _unwanted(situation: Situation, landing: Landing) -> str:
    mills, who = _takers(situation, landing), "the mill wants"
    if situation.yard.is_region:
        who = f"{mill_name(mills.pop())} wants" if len(mills) == 1 else "the mills want"
    return f"{who} no more of what lies there"


def _crane_full(situation: Situation, mills: Collection[str]) -> str:
    return f"{crane_among(situation.yard, mills)} is full whenever its loads could arrive"


def _no_wood(situation: Situation, landing: Landing, quota: Quota | None) -> str:
    wood, (loads, tonnes) = situation.wood, situation.day.most(landing)
    if quota and quota.about is About.TONNES:
        weight = situation.yard.units.weight
        return f"another load would take it past its {weight.in_full(tonnes or 0)}"
    if quota and not quota.is_at_landing:
        return _unwanted(situation, landing)
    if (lying := wood.stock_at(landing.name)) is not None:
        lying += wood.sent[landing.name]
        loads = lying if loads is None else min(loads, lying)
    if loads and loads >= wood.least_loads(landing) > 0 and not landing.min_tonnes:
        return "too little of what lies there can be taken today"
    return f"it has only {count_of(loads or 0, 'load')} of wood today"


def _wording(situation: Situation, landing: Landing, limit: Limit) -> str:
    if limit is Limit.LOADER:
        return _loader_limit(situation, landing)
    if limit is Limit.CRANE:
        return _crane_full(situation, _takers(situation, landing))
    if limit is Limit.MILL:
        return _unwanted(situation, landing)
    if limit is not Limit.TRUCKS:
        return _no_wood(situation, landing, None)
    if any(kind.duty for kind in situation.yard.kinds):
        return "there are too few trucks to fetch it within the drivers' hours"
    return "there are too few trucks to fetch it in time"


def _cause_in_words(situation: Situation, landing: Landing, cause: Cause) -> str:
    if cause.limit is Limit.LOADER and cause.places and landing.name not in cause.places:
        return f"the trucks that could fetch it are held back by the loader at {cause.places[0]}"
    return _wording(situation, landing, cause.limit)


def _has_free_truck(bookings: Bookings, trials: Iterable[Run], board: list[Run]) -> bool:
    """Whether any truck has the time for such a trip, room or no room."""
    situation, busy = bookings.situation, defaultdict[str, set[int]](set)
    for run in board:
        busy[run.truck].update(range(run.slot, run.slot + situation.spans(run).free))
    return situation.repeating or any(
        run.slot >= free and busy[truck].isdisjoint(range(run.slot, run.slot + span))
        for run in trials
        for span in [situation.spans(run).free]
        for truck, free in situation.forecast.free_slot.items()
        if situation.kind_of[truck] == situation.kind_of[run.truck]
    )


def _in_the_way(bookings: Bookings, landing: Landing, runs: list[Run], board: list[Run]) -> str:
    situation = bookings.situation
    probes = [probe for run in runs for probe in at_every_time(bookings, run)]
    met = {obstacle for _, obstacle in probes} or {Obstacle.DAY_ENDS}
    if None in met:
        if not any(situation.yard.may_load(team, landing.name) for team in situation.teams):
            return "every truck that may go there is down or out"
        return _wording(situation, landing, Limit.TRUCKS)
    worst = max(filter(None, met))
    mills = mills_with(probes, worst)
    in_time = (run for run, obstacle in probes if obstacle and obstacle >= Obstacle.LOADER_FULL)
    if worst >= Obstacle.LOADER_FULL and not _has_free_truck(bookings, in_time, board):
        full = crane_among(situation.yard, mills) if worst is Obstacle.CRANE_FULL else "its loader"
        return f"no truck has time for it, and {full} has no room"
    if worst is Obstacle.CRANE_FULL:
        return _crane_full(situation, mills)
    if worst is Obstacle.CRANE_STOPPED:
        return why_crane_stopped(situation, mills)
    if worst >= Obstacle.LOADER_STOPPED:
        return _loader_limit(situation, landing)
    trip = "a trip there"
    if not situation.yard.is_region:
        trip = f"its {round_trip_minutes(situation.yard, landing.name):g}-minute trip"
    if worst is Obstacle.SHIFT:
        return f"{trip} does not fit in what is left of any truck's shift"
    return f"{trip} would end after the day does"


def _why_short(
    bookings: Bookings, landing: Landing, board: list[Run], causes: Sequence[Cause]
) -> str:
    situation = bookings.situation
    kinds = [kind for kind in families(situation) if situation.yard.may_load(kind, landing.name)]
    lanes = [lane for lane in situation.wood.lanes if lane.landing == landing.name]
    allowed = [run for kind in kinds for lane in lanes if (run := trial_run(situation, kind, lane))]
    if not kinds:
        return "no truck may go there"
    if lanes and not allowed:
        return "no truck that may go there carries what lies there"
    stranded = [
        a for a in lanes if not any(situation.yard.may_haul(team, a) for team in situation.teams)
    ]
    stranded = [a for a in stranded if any(best_with_wood(bookings, b, [a]) for b in kinds)]
    if 0 < len(stranded) < len(lanes) and stranded[0].product:
        return f"every truck that may fetch its {stranded[0].product} is down or out"
    if len(causes) > 1 or (causes and causes[0].limit not in (Limit.WOOD, Limit.MAXIMUMS)):
        lead, *others = (_cause_in_words(situation, landing, cause) for cause in causes)
        return led_by(lead, causes, others)
    runs = [run for kind in kinds for run in best_with_wood(bookings, kind, lanes)]
    if not runs:
        full = filter(None, (bookings.tally.full(situation.load(run)) for run in allowed))
        return _no_wood(situation, landing, min(full, key=lambda a: a.is_at_landing, default=None))
    if closed := closure(situation, landing.name):
        return f"it is {closed}"
    return _in_the_way(bookings, landing, runs, board)


def _why_unfed(bookings: Bookings, hour: HourlyMinimum) -> str:
    situation, met = bookings.situation, set[Obstacle | None]()
    if hour.slots.stop <= situation.first_slot:
        return "the hour has passed"
    in_the_way = list[Quota | None]()
    for kind in families(situation):
        for lane in situation.wood.lanes:
            run = trial_run(situation, kind, lane) if lane.mill == hour.mill else None
            in_the_way += [bookings.tally.full(situation.load(run))] if run else []
            for slot in hour.slots if run else ():
                assert run
                then = run._replace(slot=slot - situation.spans(run).back)
                if situation.repeating or then.slot >= situation.first_slot:
                    met.add(bookings.obstacle_at_any_time(then) or bookings.obstacle_then(then))
    if None in met:
        return "there are too few trucks to bring more then"
    if Obstacle.NO_WOOD in met and not met & {Obstacle.LOADER_FULL, Obstacle.CRANE_FULL}:
        if all(in_the_way) and any(each and not each.is_at_landing for each in in_the_way):
            return "the mill has reached its maximum of the wood that is left"
        return "the landings within reach have no more wood"
    crane = "its crane" if situation.yard.is_region else "the crane"
    return {
        Obstacle.CRANE_FULL: f"{crane} takes no more when trucks could arrive",
        Obstacle.LOADER_FULL: "the loaders can't fill more trucks in time",
        Obstacle.CRANE_STOPPED: f"{crane} is closed",
        Obstacle.LOADER_STOPPED: "no loader is at work in time",
        Obstacle.SHIFT: "no trip that arrives then fits a truck's shift",
    }.get(max(filter(None, met), default=Obstacle.DAY_ENDS), "no truck can be back that early")


def shortfalls(
    bookings: Bookings, board: list[Run], causes: Causes
) -> tuple[Shortfalls, Shortfalls, Shortfalls]:
    """What today's minimums lack: the landings' loads, their tonnes, and the hours' arrivals."""
    situation, wood = bookings.situation, bookings.situation.wood
    yard, grid = situation.yard, situation.grid
    short: dict[About, list[Shortfall]] = {About.LOADS: [], About.TONNES: []}
    for index, quota in enumerate(situation.quotas.all):
        if quota.period or quota.about not in short or not (lacks := bookings.tally.lacks(index)):
            continue
        landing = yard.landing_named[quota.place]
        reason = _why_short(bookings, landing, board, causes.get((quota.about, quota.place), ()))
        if quota.by_weight and not any(kind.payload_tonnes for kind in yard.kinds):
            reason = "no truck has payload_tonnes"
        if not quota.by_weight and wood.least_loads(landing) - lacks < wood.overflow_minimum(
            landing
        ):
            reason += ", so it will fill up and stop its crew"
        amount = round(lacks, 3) if quota.by_weight else round(lacks)
        short[quota.about].append(Shortfall(quota.place, amount, reason))
    unfed = (
        Shortfall(
            clock(yard, grid.time(hour.slots.start)),
            missing,
            _why_unfed(bookings, hour),
            hour.mill if yard.is_region else None,
        )
        for hour in situation.arrivals_needed()
        if hour.slots.start < grid.slots_today and (missing := bookings.arrivals_missing(hour))
    )
    return tuple(short[About.LOADS]), tuple(short[About.TONNES]), tuple(unfed)
