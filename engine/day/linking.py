"""How each truck's past trips join up: where each began, and which ended in a drive home."""

from collections.abc import Iterable
from operator import attrgetter

from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.so_far import has_no_night
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Yard


def _follows_on(yard: Yard | None, last: PastTrip, trip: PastTrip) -> bool:
    """Whether they are of one driver's day."""
    if last.driver and trip.driver and last.driver != trip.driver:
        return False
    return has_no_night(yard, last.arrived, trip.departed)


def _start_the_day(yard: Yard | None, trip: PastTrip) -> None:
    """A truck that the yard does not know is taken to come from the mill that it goes to."""
    group = yard.group_of.get(trip.truck) if yard else None
    if group:
        trip.home, trip.last_mill = group.home, YARD
    else:
        trip.last_mill = trip.mill


def link_trips(yard: Yard | None, trips: Iterable[PastTrip]) -> None:
    """Fill in each origin that was not given, and each trip's `drives_home`."""
    latest: dict[str, PastTrip] = {}
    for trip in sorted(trips, key=attrgetter("departed")):
        last = latest.get(trip.truck)
        if last and not (trip.truck and _follows_on(yard, last, trip)):
            last = None
        if not trip.has_origin and last:
            trip.last_mill = last.mill
        elif not trip.has_origin:
            _start_the_day(yard, trip)
        if last and last.mill == (trip.home or trip.last_mill):
            last.drives_home = False
        trip.drives_home, latest[trip.truck] = True, trip
