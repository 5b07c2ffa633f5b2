"""Nobody sees a truck leave home, so its first trip is assumed to begin when it was planned to."""

from collections.abc import Iterable
from datetime import datetime

from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Yard


def assumed_departures(
    yard: Yard,
    day: DaySoFar,
    logged: Iterable[Report],
    trips: Iterable[Trip],
    planned_at: datetime,
    now: datetime,
) -> list[Report]:
    """The published trips from home whose time has passed, and that the log knows nothing of.

    `logged` holds the void reports too: a departure that was called off is not assumed again.
    """
    known = {(each.truck, each.time) for each in logged if each.assumed}
    published = planned_at.replace(second=0)
    found: dict[str, Report] = {}
    for trip in trips:
        at = max(trip.depart, published)
        if not trip.home or trip.truck in found or at + MINUTE > now or not day.today.holds(at):
            continue
        if trip.truck not in yard.truck_names or (trip.truck, trip.depart) in known:
            continue
        if _was_at_home(day, trip.truck, at, max(published, day.today.start)):
            found[trip.truck] = Report(
                Event.DEPART,
                at,
                trip.truck,
                trip.landing,
                trip.depart,
                product=trip.product,
                home=trip.home,
                mill=trip.mill if yard.is_region else None,
                assumed=True,
            )
    return list(found.values())


def _was_at_home(day: DaySoFar, truck: str, at: datetime, since: datetime) -> bool:
    """Whether it was fit to leave then, and nothing reported says that it did otherwise."""
    last = day.latest.get(truck)
    if last and (last.arrived is None or (last.departed >= since and last.home)):
        return False
    return not day.down(truck, at) and day.heard.get((truck, None), at) <= at
