"""Whom the dispatcher must call, and with what. A call stays until it is ticked off."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime

from haulboard.desk.board.departures import Departure, changes
from haulboard.desk.board.told import (
    Order,
    differences,
    driver_told,
    heard,
    last_told,
    order_of,
    way_of,
    who_of,
)
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.changes import Change, leaves_unseen
from haulboard.engine.board.standing import Standing
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.shifts import driver_named, shift_driver
from haulboard.engine.model.workday import clock
from haulboard.engine.model.yard import Yard

# A truck, and the name of one of its drivers if it has several.
Seat = tuple[str, str | None]


@dataclass(frozen=True)
class Call:
    """A driver whose next departure is not the one that they were told."""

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


def _text(snapshot: Snapshot, known: Order | None, trip: Trip | None) -> str:
    yard = snapshot.yard

    def when(moment: datetime) -> str:
        return clock(yard, moment, snapshot.now)

    if trip is None:
        assert known
        return f"Cancel {when(known.time)} to {way_of(yard, known.landing, known.mill)}"
    is_overdue = trip.depart < snapshot.now.replace(second=0)
    text = f"Leave {'now' if is_overdue else when(trip.depart)}"
    text += f" from {trip.origin}" if yard.is_region else ""
    text += f" for {way_of(yard, trip.landing, trip.mill)}"
    text += f", {trip.product}" if trip.product else ""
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
        if told := last_told(yard, day, truck, trip, driver):
            known = heard(told, trip)
        else:
            known = _before_changes(trip, changed[seat])
        if known != order_of(trip):
            soonest = min(order.time for order in (known, order_of(trip)) if order)
            who = driver_named(yard, truck, driver)
            name, phone = (who.name, who.phone) if who else (None, None)
            text, told_at = _text(snapshot, known, trip), told.at if told else None
            call = Call(truck, text, trip, name, phone, None, known, told_at, driver)
            found[soonest, call.who] = call
    return [found[key] for key in sorted(found)]
