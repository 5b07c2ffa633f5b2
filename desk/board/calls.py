"""Whom the dispatcher must call, and with what. A call stays until it is ticked off."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime

from haulboard.desk.board.departures import Departure, changes
from haulboard.desk.board.told import (
    SENT,
    Order,
    differences,
    driver_told,
    heard,
    last_run,
    order_of,
    state_of,
    told_about,
    way_of,
    who_of,
)
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.changes import Change, leaves_unseen
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import Report
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.shifts import driver_named, shift_driver
from haulboard.engine.model.workday import MINUTE, clock
from haulboard.engine.model.yard import Yard

# A truck, and the name of one of its drivers if it has several.
Seat = tuple[str, str | None]
# A driver who is to leave this soon has no time to miss a change.
ABOUT_TO_LEAVE = 15 * MINUTE
_TIME_TO_ANSWER = 3 * MINUTE


@dataclass(frozen=True)
class Call:
    """A driver whose next departure is not the one that they were told, or is unconfirmed."""

    truck: str
    # It starts with its verb, so that no cut can turn a cancellation into an order.
    text: str
    # The departure that they are to be told of, or None if they have none for now.
    trip: Trip | None = None
    driver: str | None = None
    phone: str | None = None
    # Why a message could not take its place.
    failure: str | None = None
    # The departure that they know of, if any, and when they were told, if the log says.
    known: Order | None = None
    told_at: datetime | None = None
    # The driver's name again, if the truck has several.
    shift_driver: str | None = None
    # Its message has had no answer, so another would be of no use.
    by_radio: bool = False

    @property
    def seat(self) -> Seat:
        return self.truck, self.shift_driver

    @property
    def who(self) -> str:
        return who_of(*self.seat)


def _before_changes(ahead: Trip | None, changed: list[Change]) -> Order | None:
    """A truck's next departure as it was before its `changed` trips, which come oldest first."""
    orders = {order_of(ahead)}
    for change in reversed(changed):
        if change.after is None or order_of(change.after) in orders:
            orders = orders - {order_of(change.after)} | {order_of(change.before)}
    return min(filter(None, orders), key=lambda order: order[:2], default=None)


def _text(snapshot: Snapshot, known: Order | None, trip: Trip | None, *, by_radio: bool) -> str:
    yard = snapshot.yard

    def when(moment: datetime) -> str:
        return clock(yard, moment, snapshot.now)

    unanswered = " (no answer: use the radio)" * by_radio
    if trip is None and known is None:
        return f"Cancel its trip{unanswered}"
    if trip is None:
        assert known
        return f"Cancel {when(known.time)} to {way_of(yard, known.landing, known.mill)}{unanswered}"
    is_overdue = trip.depart < snapshot.now.replace(second=0)
    text = f"Leave {'now' if is_overdue else when(trip.depart)}"
    text += f" from {trip.origin}" if yard.is_region else ""
    text += f" for {way_of(yard, trip.landing, trip.mill)}"
    text += f", {trip.product}" if trip.product else ""
    if by_radio:
        return text + unanswered
    if known is None:
        return f"{text} (new)"
    return f"{text} (not {differences(yard, known, trip, snapshot.now)})"


def next_departures(yard: Yard, board: list[Departure]) -> dict[Seat, Departure]:
    return {seat_of(yard, each.trip): each for each in reversed(board)}


def seat_of(yard: Yard, trip: Trip) -> Seat:
    return trip.truck, shift_driver(yard, trip.truck, trip.depart)


def is_settled(snapshot: Snapshot, seat: Seat, ahead: Departure | None) -> bool:
    """Whether a driver is to be told now of their next departure, or that they have none.

    One who is on the road is told on getting in, unless nobody will see them get in.
    """
    truck, driver = seat
    yard, haul = snapshot.yard, snapshot.day.out(truck)
    if driver and not (haul and haul.driver == driver):
        return True
    if haul and not yard.mill_named[haul.mill].reported:
        return True
    if ahead:
        return ahead.is_firm or leaves_unseen(yard, ahead.trip)
    return haul is None


def _changes_by_seat(snapshot: Snapshot, standing: Standing) -> defaultdict[Seat, list[Change]]:
    """A change is its earlier trip's driver's. The next driver's trip is nothing to them."""
    yard, changed = snapshot.yard, defaultdict[Seat, list[Change]](list)
    for change in changes(snapshot, standing):
        seat = change.truck, shift_driver(yard, change.truck, change.time)
        before, after = (
            trip if trip and seat_of(yard, trip) == seat else None
            for trip in (change.before, change.after)
        )
        changed[seat].append(replace(change, before=before, after=after))
    return changed


def _before_unanswered(told: list[Report], trip: Trip | None) -> Order | None:
    """What a driver who has not answered may still be going by."""
    while told and state_of(run := last_run(told, trip)) == SENT:
        told = told[: -len(run)]
        if told and (order := heard(told[-1], trip)):
            return order
    return None


def _is_for_the_radio(snapshot: Snapshot, told: list[Report], trip: Trip | None) -> bool:
    """Whether a message is still unanswered shortly before the old time or the new."""
    now, run = snapshot.now, last_run(told, trip)
    if not run or state_of(run) != SENT or now - run[-1].at < _TIME_TO_ANSWER:
        return False
    if trip is None and snapshot.day.down(str(run[0].truck), now):
        return False
    orders = (order_of(trip), _before_unanswered(told, trip))
    times = [each.time for each in orders if each and (not trip or each.time >= run[-1].at)]
    return min(times, default=now) - now <= ABOUT_TO_LEAVE


def calls(snapshot: Snapshot, standing: Standing, board: list[Departure]) -> list[Call]:
    """Soonest first. Later trips, and those whose truck is only a forecast, can wait."""
    yard, day = snapshot.yard, snapshot.day
    next_of, changed = next_departures(yard, board), _changes_by_seat(snapshot, standing)
    were_told = {(truck, driver_told(yard, each)) for truck in day.told for each in day.told[truck]}
    found: dict[tuple[datetime, str], Call] = {}
    for seat in changed.keys() | were_told:
        (truck, driver), ahead = seat, next_of.get(seat)
        trip = ahead.trip if ahead else None
        if not is_settled(snapshot, seat, ahead):
            continue
        told = told_about(yard, day, truck, trip.depart if trip else None, driver)
        known = heard(told[-1], trip) if told else _before_changes(trip, changed[seat])
        told_at, by_radio = told[-1].at if told else None, known == order_of(trip)
        if by_radio:
            if not _is_for_the_radio(snapshot, told, trip):
                continue
            known, told_at = known or _before_unanswered(told, trip), None
        soonest = min((a.time for a in (known, order_of(trip)) if a), default=snapshot.now)
        who = driver_named(yard, truck, driver)
        name, phone = (who.name, who.phone) if who else (None, None)
        text = _text(snapshot, known, trip, by_radio=by_radio)
        call = Call(truck, text, trip, name, phone, None, known, told_at, driver, by_radio)
        found[soonest, call.who] = call
    return [found[key] for key in sorted(found)]
