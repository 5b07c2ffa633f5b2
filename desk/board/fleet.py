"""Each truck as the board shows it."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from haulboard.db.revisions import DueOut
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.lateness import (
    due_back,
    minutes_late,
    missed_departures,
    shift_began,
)
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.answers import idle_reason
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.hauls import Haul, haul_legs, is_seen_at
from haulboard.engine.day.so_far import Outage
from haulboard.engine.duty.clocks import DriverDay
from haulboard.engine.duty.warnings import HoursLeft, delay_warning, hours_left
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.workday import MINUTE, clock
from haulboard.engine.text.words import count_of

State = Literal["parked", "out", "waiting", "down", "off"]
_WORTH_SAYING = 20 * MINUTE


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
    # Nobody saw it leave, or reach the mill where it stands, and nothing has been heard of it.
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
    # While it is on a trip, the mill that it is bound for. Otherwise, the mill or home where it is.
    mill: str | None = None
    place: str | None = None
    driver: str | None = None

    @property
    def is_behind(self) -> bool:
        """Whether it is expected so long after it is due that this is worth saying."""
        return bool(self.due and self.expected and self.expected - self.due >= _WORTH_SAYING)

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


def _place(standing: Standing, truck: str, state: State, next_trip: Trip | None) -> str:
    """Where a truck stands that is not on a trip."""
    situation = standing.situation
    if state == "waiting":
        return situation.day.latest[truck].mill
    if next_trip and situation.grid.slot(next_trip.depart) <= situation.first_slot:
        return next_trip.origin
    if driver := situation.drivers.get(truck):
        return driver.position.place
    return situation.yard.group_of[truck].base


def _is_assumed(last: Haul | None, place: str | None) -> bool:
    if last is None:
        return False
    if last.arrived:
        return last.arrival_assumed and last.mill == place
    return not last.confirmed


def _driver(snapshot: Snapshot, truck: str, state: State) -> str | None:
    """A driver who is running late keeps the truck, though the next one's shift has begun."""
    last = snapshot.day.latest.get(truck)
    if last and last.driver and (state == "waiting" or not last.arrived):
        return last.driver
    driver = driver_at(snapshot.yard, truck, snapshot.now)
    return driver.name if driver else None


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
        elif haul and state == "out" and is_seen_at(yard, haul.mill):
            late = minutes_late(yard, haul.due, now)
            at_risk = _at_risk(snapshot, standing, name) if late else None
        place = None if haul else _place(standing, name, state, next_trip)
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
                assumed=_is_assumed(day.latest.get(name), place),
                is_held=haul is not None and state == "out" and _is_held(snapshot, haul, expected),
                missed=missed.get(name),
                is_on_shift=shift_began(standing, name) is not None,
                mill=haul.mill if haul else None,
                place=place,
                driver=_driver(snapshot, name, state),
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
