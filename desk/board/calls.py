"""Whom the dispatcher must call, and with what. A call stays until it is ticked off."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from haulboard.desk.board.departures import Departure, changes
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.changes import Change
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import Report
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import clock, day_of


class Order(NamedTuple):
    """A departure as its driver hears it."""

    time: datetime
    landing: str
    product: str | None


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


def _order(trip: Trip | None) -> Order | None:
    return Order(trip.depart, trip.landing, trip.product) if trip else None


def _told(snapshot: Snapshot, truck: str, ahead: Trip | None) -> Report | None:
    """Unless it was about another day, such as tomorrow's slip while there is work left today."""
    if (told := snapshot.day.told.get(truck)) is None:
        return None
    days = snapshot.day.today, day_of(snapshot.yard, ahead.depart if ahead else snapshot.now)
    if told.time is None:
        # "No trip" names no day, so it is taken for the latest word on this board.
        published = snapshot.todays_revision
        is_current = days[0].holds(told.at) or (published and told.order > published.last_entry)
        return told if is_current else None
    return told if any(day.holds(told.time) for day in days) else None


def _heard(told: Report | None, ahead: Trip | None) -> Order | None:
    """A report that names no product is taken to mean the board's."""
    if not (told and told.time and told.place):
        return None
    return Order(told.time, told.place, told.product or (ahead.product if ahead else None))


def was_told(snapshot: Snapshot, trip: Trip) -> bool:
    return _heard(snapshot.day.told.get(trip.truck), trip) == _order(trip)


def _before_changes(ahead: Trip | None, changed: list[Change]) -> Order | None:
    """A truck's next departure as it was before its `changed` trips, which come oldest first."""
    orders = {_order(ahead)}
    for change in reversed(changed):
        if change.after is None or _order(change.after) in orders:
            orders = orders - {_order(change.after)} | {_order(change.before)}
    return min(filter(None, orders), key=lambda order: order[:2], default=None)


def _text(snapshot: Snapshot, known: Order | None, trip: Trip | None) -> str:
    def when(moment: datetime) -> str:
        return clock(snapshot.yard, moment, snapshot.now)

    if trip is None:
        assert known
        return f"Cancel {when(known.time)} to {known.landing}"
    is_overdue = trip.depart < snapshot.now.replace(second=0)
    text = f"Leave {'now' if is_overdue else when(trip.depart)} for {trip.landing}"
    text += f", {trip.product}" if trip.product else ""
    if known is None:
        return f"{text} (new)"
    was = [when(known.time)] if known.time != trip.depart else []
    was += [known.landing] if known.landing != trip.landing else []
    return f"{text} (not {' '.join(was) or known.product})"


def calls(snapshot: Snapshot, standing: Standing, board: list[Departure]) -> list[Call]:
    """Soonest first. Later trips, and those whose truck is only a forecast, can wait."""
    day, drivers = snapshot.day, snapshot.yard.driver_of
    next_of = {each.trip.truck: each for each in reversed(board)}
    changed: defaultdict[str, list[Change]] = defaultdict(list)
    for change in changes(snapshot, standing):
        changed[change.truck].append(change)
    found: dict[tuple[datetime, str], Call] = {}
    for truck in changed.keys() | day.told.keys():
        ahead = next_of.get(truck)
        trip = ahead.trip if ahead else None
        is_settled = ahead.is_firm if ahead else not day.out(truck)
        if not is_settled:
            continue
        if told := _told(snapshot, truck, trip):
            known = _heard(told, trip)
        else:
            known = _before_changes(trip, changed[truck])
        if known != _order(trip):
            soonest = min(order.time for order in (known, _order(trip)) if order)
            who = drivers.get(truck)
            name, phone = (who.name, who.phone) if who else (None, None)
            found[soonest, truck] = Call(truck, _text(snapshot, known, trip), trip, name, phone)
    return [found[key] for key in sorted(found)]
