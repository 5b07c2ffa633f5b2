"""How one board differs from another."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime

from haulboard.engine.model.plan import Trip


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
        """Whether a published departure went, or got another time or landing."""
        return self.before is not None and not is_same_departure(self.before, self.after)


def is_same_departure(one: Trip | None, other: Trip | None) -> bool:
    if one is None or other is None:
        return one is other
    return (one.depart, one.landing) == (other.depart, other.landing)


# What makes a new departure the same as an old one, likeliest first.
_LIKENESSES: tuple[Callable[[Trip], Hashable], ...] = (
    lambda trip: (trip.depart, trip.landing, trip.truck),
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
