"""The read model: everything that the screen and `status` show, and no rules of their own."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from haulboard.db.revisions import Revision, morning_revision
from haulboard.desk.board.calls import Call, calls
from haulboard.desk.board.departures import Departure, departures
from haulboard.desk.board.fleet import TruckRow, truck_rows
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.planning.replanning import why_due
from haulboard.engine.board.figures import arrives_today, hauls_for_today
from haulboard.engine.board.fitting import Ledger
from haulboard.engine.board.inventory import InventoryHour, count_by_hour, inventory
from haulboard.engine.board.reasons import split_shifts
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.so_far import Haul, Outage, haul_tonnes
from haulboard.engine.plan import Trip
from haulboard.engine.yard.grid import capacities
from haulboard.engine.yard.model import CRANE, Landing, Yard
from haulboard.engine.yard.workday import HOUR, WorkDay, clock, hour_of

# A queue is announced if it is this long and this near.
_QUEUE_TRUCKS, _QUEUE_WITHIN = 3, 3 * HOUR


@dataclass(frozen=True)
class LandingRow:
    """Loads for today. `most_loads` and `most_tonnes` follow any report of its wood."""

    landing: Landing
    delivered: int
    on_the_road: int
    planned: int
    tonnes_delivered: float
    most_loads: int | None
    most_tonnes: float | None
    short: int
    short_reason: str | None
    closed: Outage | None
    # Above 1 when its trips run long today and the plan allows for it.
    pace: float


@dataclass(frozen=True)
class CraneHour:
    """`arrived` really came; `expected` are on the road or on the board."""

    time: datetime
    arrived: int
    expected: int
    capacity: int
    longest_queue: int


@dataclass(frozen=True)
class Board:
    yard: Yard
    now: datetime
    today: WorkDay
    # Today's latest, or None before the first plan.
    revision: Revision | None
    # Why a re-plan should run now, if one should; and when the next hourly one will.
    replan_due: str | None
    next_replan: datetime
    delivered: int
    # Delivered, on the road and on the board, for today.
    loads_in_plan: int
    trucks: list[TruckRow]
    departures: list[Departure]
    calls: list[Call]
    landings: list[LandingRow]
    # From this hour on, counting only what is still to happen.
    inventory: list[InventoryHour]
    # Every hour of the working day.
    crane: list[CraneHour]
    crane_closed: Outage | None
    hauls: list[Haul]
    # What the dispatcher should know, most urgent first.
    alerts: list[str]

    @property
    def late(self) -> list[TruckRow]:
        """Latest first."""
        late = (truck for truck in self.trucks if truck.late_minutes)
        return sorted(late, key=lambda truck: -truck.late_minutes)

    @property
    def due_in(self) -> list[TruckRow]:
        """Out and not late, soonest first."""
        out = (truck for truck in self.trucks if truck.state == "out" and not truck.late_minutes)
        return sorted(out, key=lambda truck: truck.due or self.now)

    @property
    def states(self) -> Counter[str]:
        return Counter(truck.state for truck in self.trucks)

    def can_leave(self, departure: Departure) -> bool:
        """Whether its truck is in the yard and in service."""
        truck = self.truck_named[departure.trip.truck]
        return truck.due is None and truck.down is None

    @cached_property
    def truck_named(self) -> dict[str, TruckRow]:
        return {truck.name: truck for truck in self.trucks}


def morning_trips(desk: Desk) -> tuple[Trip, ...]:
    """The day's first plan, to set against what really happened."""
    with desk.store.reading() as connection:
        revision = morning_revision(connection, desk.snapshot(connection).day.today.date)
    return revision.plan.trips if revision else ()


def read_board(snapshot: Snapshot) -> Board:
    standing = snapshot.standing()
    situation, yard, day, now = standing.situation, snapshot.yard, snapshot.day, snapshot.now
    leaving = departures(snapshot, standing)
    trucks = truck_rows(snapshot, standing, leaving)
    landings = _landing_rows(snapshot, standing)
    queue = Ledger(situation, standing.runs).crane_queue()
    queue = [length + situation.forecast.queue[slot] for slot, length in enumerate(queue)]
    returning = [truck.expected for truck in trucks if truck.expected]
    returning += [each.trip.arrive for each in leaving]
    hours = inventory(
        sum(truck.state != "down" or truck.due is not None for truck in trucks),
        sum(truck.due is not None for truck in trucks),
        (each.trip.depart for each in leaving),
        returning,
        hour_of(yard, now),
        situation.grid.days[-1].end,
        (each.down.end for each in trucks if each.down and each.down.end and not each.due),
    )
    hauls = day.todays_hauls()
    return Board(
        yard=yard,
        now=now,
        today=day.today,
        revision=snapshot.todays_revision,
        replan_due=why_due(snapshot, standing),
        next_replan=hour_of(yard, now) + HOUR,
        delivered=sum(bool(haul.arrived) and not haul.empty for haul in hauls),
        loads_in_plan=sum(row.delivered + row.on_the_road + row.planned for row in landings),
        trucks=trucks,
        departures=leaving,
        calls=calls(snapshot, standing, leaving),
        landings=landings,
        inventory=hours,
        crane=_crane_hours(standing, hauls, returning, queue),
        crane_closed=day.closed(CRANE, now),
        hauls=hauls,
        alerts=_alerts(snapshot, standing, landings, queue),
    )


def _landing_rows(snapshot: Snapshot, standing: Standing) -> list[LandingRow]:
    situation, yard, day = standing.situation, snapshot.yard, snapshot.day
    hauls = [haul for haul in hauls_for_today(situation) if not haul.empty]
    delivered = Counter(haul.landing for haul in hauls if haul.arrived)
    on_the_road = Counter(haul.landing for haul in hauls if not haul.arrived)
    tonnes = dict.fromkeys(yard.landing_named, 0.0)
    for haul in hauls:
        tonnes[haul.landing] += haul_tonnes(yard, haul) if haul.arrived else 0
    runs = standing.runs + situation.pinned
    planned = Counter(run.landing for run in runs if arrives_today(situation, run))
    revision = snapshot.todays_revision
    reasons = {short.place: short.reason for short in revision.plan.short} if revision else {}
    rows = []
    former = (
        each for each in yard.former_landings if delivered[each.name] + on_the_road[each.name]
    )
    for landing in (*yard.landings, *former):
        name = landing.name
        counts = delivered[name], on_the_road[name], planned[name]
        short = (
            max(0, landing.min_loads - sum(counts)) if name in situation.routes and revision else 0
        )
        reason = reasons.get(name, "a trip was lost since the last re-plan") if short else None
        closed, pace = day.closed(name, snapshot.now), situation.paces.get(name, 1)
        rows.append(
            LandingRow(
                landing, *counts, tonnes[name], *day.most(landing), short, reason, closed, pace
            )
        )
    return rows


def _crane_hours(
    standing: Standing, hauls: list[Haul], returning: list[datetime], queue: list[int]
) -> list[CraneHour]:
    situation = standing.situation
    yard, grid, today = situation.yard, situation.grid, situation.day.today
    start = hour_of(yard, today.start)
    arrived = count_by_hour((haul.arrived for haul in hauls if haul.arrived), start)
    expected = count_by_hour(returning, start)
    capacity, longest = Counter[int](), Counter[int]()
    rates = tuple((window.hours, window.per_hour) for window in yard.unloading)
    for slot, places in enumerate(capacities(grid, rates)):
        hour = (grid.time(slot) - start) // HOUR
        capacity[hour] += 0 if situation.crane[slot] is None else places or 0
        longest[hour] = max(longest[hour], queue[slot])
    return [
        CraneHour(start + hour * HOUR, arrived[hour], expected[hour], capacity[hour], longest[hour])
        for hour in range(-((start - today.end) // HOUR))
    ]


def _until(yard: Yard, outage: Outage, now: datetime) -> str:
    return f" until {clock(yard, outage.end, now)}" if outage.end else ""


def _alerts(
    snapshot: Snapshot, standing: Standing, landings: list[LandingRow], queue: list[int]
) -> list[str]:
    situation, yard, now = standing.situation, snapshot.yard, snapshot.now
    plan, alerts = snapshot.todays_revision and snapshot.todays_revision.plan, []
    if plan and plan.interrupted:
        alerts.append(f"This is the best plan so far: {plan.interrupted}.")
    if outage := snapshot.day.closed(CRANE, now):
        alerts.append(f"The crane is closed{_until(yard, outage, now)}.")
    for pin, reason in standing.broken_pins.items():
        if now - pin.time < HOUR:
            time = clock(yard, pin.time, now)
            alerts.append(f"{pin.truck}'s pin, {time} to {pin.landing}, can't hold: {reason}.")
    ahead = range(situation.first_slot, min(len(queue), situation.grid.slot(now + _QUEUE_WITHIN)))
    worst = max(ahead, key=queue.__getitem__, default=None)
    if worst is not None and queue[worst] >= _QUEUE_TRUCKS:
        time = clock(yard, situation.grid.time(worst), now)
        alerts.append(f"Queue coming: {queue[worst]} trucks waiting at the crane by {time}.")
    for row in landings:
        if row.closed:
            alerts.append(f"{row.landing.name} is closed{_until(yard, row.closed, now)}.")
        if row.short:
            alerts.append(f"{row.landing.name} is {row.short} short: {row.short_reason}.")
    if plan:
        alerts += [f"{s.place} is {s.amount:g} t short: {s.reason}." for s in plan.short_tonnes]
        alerts += [
            f"The {short.place} hour is {short.amount:g} short: {short.reason}."
            for short in plan.short_arrivals
            if short.reason != "the hour has passed"
        ]
    if slow := [f"{row.landing.name} +{row.pace - 1:.0%}" for row in landings if row.pace > 1]:
        alerts.append(f"Trips run long today, and the plan allows for it: {', '.join(slow)}.")
    return alerts + split_shifts(yard)
