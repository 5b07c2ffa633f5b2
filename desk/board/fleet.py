"""Each truck as the board shows it."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from haulboard.db.revisions import DueOut
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.lateness import due_back, minutes_late, missed_departures, shift_began
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.answers import idle_reason
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.hauls import Haul, haul_legs
from haulboard.engine.day.reports import Event
from haulboard.engine.day.so_far import Outage
from haulboard.engine.duty.clocks import DriverDay
from haulboard.engine.duty.warnings import HoursLeft, delay_warning, hours_left
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import MINUTE, clock
from haulboard.engine.model.yard import CRANE
from haulboard.engine.text.words import count_of

State = Literal["parked", "out", "waiting", "down", "off"]


@dataclass(frozen=True, slots=True)
class TruckRow:
    """Where a truck is, and what it does next."""

    name: str
    state: State
    # These three are set while it is on a trip, even if it broke down on the way.
    landing: str | None
    due: datetime | None
    # `due` with queues, slow landings and lateness allowed for; None if it can't be counted on.
    expected: datetime | None
    # Past `due`, or past the departure that it has `missed`. It is 0 unless the truck is late.
    late_minutes: int
    down: Outage | None
    next_trip: Trip | None
    # For a late truck, what its lateness puts at risk.
    at_risk: str | None
    idle_reason: str | None
    # Otherwise `next_trip` is a forecast.
    next_is_firm: bool = True
    # It is only assumed to have left home: nothing has been heard of it.
    assumed: bool = False
    # Its landing is closed, and that will keep it well past `due`.
    is_held: bool = False
    # These three are for a driver whose hours are limited.
    hours_left: HoursLeft | None = None
    hours_warning: str | None = None
    rests_until: datetime | None = None
    # The first departure that it did not make, if it still has not left.
    missed: DueOut | None = None
    is_on_shift: bool = True

    @property
    def late_landing(self) -> str:
        """Where a late truck has not come back from, or has not left for."""
        return self.missed.landing if self.missed else str(self.landing)


def _state(snapshot: Snapshot, standing: Standing, truck: str) -> State:
    forecast = standing.situation.forecast
    if snapshot.day.down(truck, snapshot.now):
        return "down"
    if snapshot.day.out(truck):
        return "out"
    waits_until = forecast.waits_until.get(truck, 0)
    if waits_until is None or waits_until > forecast.now:
        return "waiting"
    return "parked" if shift_began(standing, truck) else "off"


def _at_risk(snapshot: Snapshot, standing: Standing, truck: str) -> str:
    """Departures go to the first truck back, so a late truck often puts nothing at risk."""
    yard, grid = snapshot.yard, standing.situation.grid
    outcome = standing.outcome.items()
    if lost := [was for was, now in outcome if now is None and was.truck == truck]:
        return f"loses {count_of(len(lost), 'trip')}: {', '.join(run.landing for run in lost)}"
    following = next(((was, now) for was, now in outcome if now and now.truck == truck), None)
    if following is None:
        return "no trip at risk"
    was, now = following
    # The landing comes last, where a narrow screen may cut it.
    time = clock(yard, grid.time(was.slot))
    if now.slot != was.slot:
        return f"{time} slips to {clock(yard, grid.time(now.slot))} ({was.landing})"
    return "no trip at risk"


def _is_held(snapshot: Snapshot, haul: Haul, expected: datetime | None) -> bool:
    closure = snapshot.day.closed(haul.landing, snapshot.now)
    loads_at = haul.departed + haul_legs(snapshot.yard, haul).out * MINUTE
    if closure is None or haul.loaded or haul.radioed or loads_at < closure.start:
        return False
    return expected is None or minutes_late(snapshot.yard, haul.due, expected) > 0


def truck_rows(snapshot: Snapshot, standing: Standing, board: list[Departure]) -> list[TruckRow]:
    yard, day, now = snapshot.yard, snapshot.day, snapshot.now
    grid, arrives = standing.situation.grid, standing.situation.forecast.arrives
    next_trips = {each.trip.truck: each.trip for each in reversed(board)}
    forecasts = {each.trip for each in board if not each.is_firm}
    former = [name for group in yard.former_trucks for name in group.names if day.out(name)]
    missed = missed_departures(snapshot, standing)
    drivers = standing.situation.drivers
    rows = []
    for name in (*yard.truck_names, *former):
        haul, next_trip = day.out(name), next_trips.get(name)
        haul = haul and replace(haul, due=due_back(haul, drivers))
        state = _state(snapshot, standing, name)
        late, at_risk = 0, None
        if snapshot.seen_at:
            # Nobody is late on a day that has yet to begin.
            pass
        elif name in missed:
            late, at_risk = minutes_late(yard, missed[name].time, now), "has not left"
        elif haul and state == "out" and (late := minutes_late(yard, haul.due, now)):
            at_risk = _at_risk(snapshot, standing, name)
        expected = grid.moment(arrives[name]) if name in arrives else None
        rows.append(
            TruckRow(
                name,
                state,
                landing=haul.landing if haul else None,
                due=haul.due if haul else None,
                expected=expected,
                late_minutes=late,
                down=day.down(name, now),
                next_trip=next_trip,
                at_risk=at_risk,
                idle_reason=None if next_trip else idle_reason(snapshot, standing, name),
                next_is_firm=next_trip not in forecasts,
                assumed=haul is not None and not haul.confirmed,
                is_held=haul is not None and state == "out" and _is_held(snapshot, haul, expected),
                missed=missed.get(name),
                is_on_shift=shift_began(standing, name) is not None,
            )
        )
    return [_with_hours(standing, row, drivers.get(row.name)) for row in rows]


def _with_hours(standing: Standing, row: TruckRow, driver: DriverDay | None) -> TruckRow:
    if driver is None:
        return row
    situation, now = standing.situation, standing.situation.forecast.now
    is_resting = driver.clock.span == 0 and driver.clock.free > now
    return replace(
        row,
        hours_left=hours_left(driver, now),
        hours_warning=delay_warning(situation.yard, row.name, driver, row.late_minutes > 0),
        rests_until=situation.grid.moment(driver.clock.free) if is_resting else None,
    )


def crane_line(snapshot: Snapshot, trucks: list[TruckRow]) -> list[str]:
    """Those that wait, visitors included, first come first."""
    now, waiting = snapshot.now, {truck.name for truck in trucks if truck.state == "waiting"}
    arrivals = (each for each in snapshot.reports if each.event is Event.ARRIVE)
    turns = {each.truck: (each.at, each.order) for each in arrivals if each.truck in waiting}
    line = [(*turns.get(truck, (now, 0)), truck) for truck in waiting]
    # Nobody reports a visitor's unloading. It is done after a turnaround, unless it is held up.
    since = min([now - snapshot.yard.turnaround_minutes * MINUTE, *(each[0] for each in line)])
    if closure := snapshot.day.closed(CRANE, now):
        since = min(since, closure.start)
    for visit in snapshot.day.todays_visits():
        if since <= visit.arrived <= now and (visit.unloaded is None or visit.unloaded > now):
            name = f"{visit.name} (visitor)" if visit.name else "a visitor"
            line.append((visit.arrived, visit.order, name))
    return [name for _, _, name in sorted(line)]
