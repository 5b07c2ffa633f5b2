"""Whom the dispatcher must call, and with what. A call stays until it is ticked off."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from haulboard.desk.board.departures import Departure, changes
from haulboard.desk.board.told import Order, differences, heard, last_told, order_of
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.changes import Change
from haulboard.engine.board.standing import Standing
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import clock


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


def _before_changes(ahead: Trip | None, changed: list[Change]) -> Order | None:
    """A truck's next departure as it was before its `changed` trips, which come oldest first."""
    orders = {order_of(ahead)}
    for change in reversed(changed):
        if change.after is None or order_of(change.after) in orders:
            orders = orders - {order_of(change.after)} | {order_of(change.before)}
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
    return f"{text} (not {differences(snapshot.yard, known, trip, snapshot.now)})"


def calls(snapshot: Snapshot, standing: Standing, board: list[Departure]) -> list[Call]:
    """Soonest first. Later trips, and those whose truck is only a forecast, can wait."""
    day, drivers = snapshot.day, {each.truck: each for each in snapshot.yard.drivers}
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
        if told := last_told(snapshot.yard, day, truck, trip):
            known = heard(told, trip)
        else:
            known = _before_changes(trip, changed[truck])
        if known != order_of(trip):
            soonest = min(order.time for order in (known, order_of(trip)) if order)
            who = drivers.get(truck)
            name, phone = (who.name, who.phone) if who else (None, None)
            text, told_at = _text(snapshot, known, trip), told.at if told else None
            found[soonest, truck] = Call(truck, text, trip, name, phone, None, known, told_at)
    return [found[key] for key in sorted(found)]
