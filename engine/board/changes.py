"""How one board differs from another."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest

from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.yard import Yard


@dataclass(frozen=True)
class Change:
    """A trip that is new (no `before`), gone (no `after`) or altered."""

    truck: str
    before: Trip | None
    after: Trip | None
    # It follows a driver, from what they were told to what they do next. Otherwise it follows a
    # departure, whichever truck takes that.
    is_call: bool = True

    @property
    def time(self) -> datetime:
        return min(trip.depart for trip in (self.before, self.after) if trip)

    @property
    def is_move(self) -> bool:
        """Whether a published departure went, or got another time, landing or mill."""
        return self.before is not None and not is_same_departure(self.before, self.after)


def is_same_departure(one: Trip | None, other: Trip | None) -> bool:
    if one is None or other is None:
        return one is other
    return (one.depart, one.landing, one.mill) == (other.depart, other.landing, other.mill)


# What makes a new departure the same as an old one, likeliest first.
_LIKENESSES: tuple[Callable[[Trip], Hashable], ...] = (
    lambda trip: (trip.depart, trip.landing, trip.mill, trip.truck),
    lambda trip: (trip.depart, trip.landing, trip.mill),
    lambda trip: (trip.depart, trip.landing),
    lambda trip: trip.landing,
    lambda trip: trip.depart,
)


def changes_between(before: Iterable[Trip], after: Iterable[Trip]) -> list[Change]:
    """The departures that came, went, moved or changed truck, soonest first."""
    old, new, changes = list(before), list(after), []
    for likeness in _LIKENESSES:
        alike: defaultdict[Hashable, list[Trip]] = defaultdict(list)
        for trip in new:
            alike[likeness(trip)].append(trip)
        unmatched = []
        for was in old:
            found = alike[likeness(was)]
            now = min(found, key=lambda trip: abs(trip.depart - was.depart), default=None)
            if now is None or abs(now.depart - was.depart) > was.arrive - was.depart:
                unmatched.append(was)
                continue
            found.remove(now)
            if now.truck != was.truck or not is_same_departure(was, now):
                changes.append(Change(now.truck, was, now, is_call=False))
        old, new = unmatched, [trip for trips in alike.values() for trip in trips]
    changes += [Change(trip.truck, trip, None, is_call=False) for trip in old]
    changes += [Change(trip.truck, None, trip, is_call=False) for trip in new]
    return _soonest_first(changes)


def calls_between(told: Mapping[str, Trip], given: Mapping[str, Trip]) -> list[Change]:
    """For each driver whose next trip is not the one that they were told, soonest first."""
    return _soonest_first(
        Change(truck, told.get(truck), given.get(truck))
        for truck in told.keys() | given.keys()
        if _is_news(told.get(truck), given.get(truck))
    )


def leaves_unseen(yard: Yard, trip: Trip) -> bool:
    """Whether it leaves a mill that nobody reports from, so that its driver goes by the slip."""
    mill = None if trip.home else yard.mill_named.get(trip.last_mill)
    return mill is not None and not mill.reported


def later_calls(
    yard: Yard, day: DaySoFar, before: Iterable[Trip], after: Iterable[Trip]
) -> list[Change]:
    """For trips that nobody will give their drivers when the time comes. Both boards are in order.

    They are those that leave unseen, and the first of a driver who has yet to take a truck over.
    """
    if not (yard.is_region or any(group.is_relayed for group in yard.fleet)):
        return []
    trips_of: defaultdict[str, tuple[list[Trip], list[Trip]]] = defaultdict(lambda: ([], []))
    for side, trips in enumerate((before, after)):
        for trip in trips:
            trips_of[trip.truck][side].append(trip)
    changes = []
    for truck, (old, new) in trips_of.items():
        first, haul = min(trip.depart for trip in (*old, *new)), day.out(truck)
        at_the_wheel = haul.driver if haul else shift_driver(yard, truck, first)
        for driver in {shift_driver(yard, truck, trip.depart) for trip in (*old, *new)}:
            was, now = (
                [trip for trip in trips if shift_driver(yard, truck, trip.depart) == driver]
                for trips in (old, new)
            )
            if driver != at_the_wheel:
                changes += _altered(truck, was[:1], now[:1])
            changes += [
                each
                for each in _altered(truck, was, now)
                if any(trip and leaves_unseen(yard, trip) for trip in (each.before, each.after))
            ]
    return _soonest_first(changes)


def _altered(truck: str, old: list[Trip], new: list[Trip]) -> list[Change]:
    gone = [was for was in old if all(_is_news(was, now) for now in new)]
    come = [now for now in new if all(_is_news(was, now) for was in old)]
    return [Change(truck, was, now) for was, now in zip_longest(gone, come)]


def is_ended_by(yard: Yard, call: Change, haul: Haul) -> bool:
    """A call ends when its truck leaves, unless it is one of the `later_calls` and still ahead."""
    trips = [trip for trip in (call.after, call.before) if trip]
    is_anothers = shift_driver(yard, call.truck, call.time) != haul.driver
    is_later = is_anothers or any(leaves_unseen(yard, trip) for trip in trips)
    return not (is_later and trips[0].depart > max(haul.departed, haul.planned or haul.departed))


def _is_news(told: Trip | None, given: Trip | None) -> bool:
    if told and given and told.product and told.product != given.product:
        return True
    return not is_same_departure(told, given)


def count_changed(changes: Iterable[Change]) -> int:
    """Published departures that moved, went or changed truck."""
    return sum(change.before is not None and not change.is_call for change in changes)


def count_moved(changes: Iterable[Change]) -> int:
    """Published departures that moved or went, whichever truck takes them."""
    return sum(change.is_move and not change.is_call for change in changes)


def _soonest_first(changes: Iterable[Change]) -> list[Change]:
    return sorted(changes, key=lambda change: (change.time, change.truck))
