"""Which positions are kept: those of the last so many days, and of a driver's shift."""

import time
from collections.abc import Iterable
from datetime import UTC, date, datetime

from haulboard.db import positions
from haulboard.desk.desk import Desk, Snapshot
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import DAY, HOUR, day_of
from haulboard.engine.model.yard import Yard

# A trip that outlasts its shift is followed for so long.
_OVERTIME = 3 * HOUR
_LONG_AGO = datetime.fromtimestamp(0, UTC)
# Other terminals get their turn at the store after this long.
SECONDS_LOCKED = 0.15


class Shifts:
    """When each truck has a driver at work."""

    def __init__(self, yard: Yard) -> None:
        self.yard = yard
        self._spans: dict[tuple[object, date], list[tuple[datetime, datetime]]] = {}

    def _near(self, truck: str, moment: datetime) -> list[tuple[datetime, datetime]]:
        group = self.yard.group_of[truck]
        key = id(group), moment.date()
        if key not in self._spans:
            grid = Grid.over(self.yard, day_of(self.yard, moment))
            self._spans[key] = [(grid.moment(a), grid.moment(b)) for a, b in shifts(grid, group)]
        return self._spans[key]

    def is_on(self, truck: str, moment: datetime) -> bool:
        return any(start <= moment <= end for start, end in self._near(truck, moment))

    def is_overtime(self, truck: str, moment: datetime) -> bool:
        """Whether it is just after a shift."""
        is_after = (end < moment <= end + _OVERTIME for _, end in self._near(truck, moment))
        return any(is_after) and not self.is_on(truck, moment)

    def last_end(self, truck: str, moment: datetime) -> datetime:
        ends = (end for _, end in self._near(truck, moment) if end < moment)
        return max(ends, default=moment - _OVERTIME)


def kept_since(yard: Yard, now: datetime) -> datetime:
    return now - yard.keep_positions_days * DAY


def _unfinished_overtime(snapshot: Snapshot) -> Iterable[tuple[str, datetime, datetime]]:
    """What was kept for a trip that has since been reported in, or has never ended."""
    hours, now = Shifts(snapshot.yard), snapshot.now
    for truck, seen in snapshot.sightings.items():
        is_followed = snapshot.day.out(truck) and hours.is_overtime(truck, now)
        if not (is_followed or hours.is_on(truck, seen.at)):
            yield truck, hours.last_end(truck, seen.at), seen.at


def forget_old_positions(desk: Desk) -> None:
    with desk.store.reading() as connection:
        oldest = kept_since(desk.yard, desk.now())
        trucks = positions.trucks_with_fixes_before(connection, oldest)
        spans = [(truck, _LONG_AGO, oldest) for truck in trucks]
        spans += _unfinished_overtime(desk.snapshot(connection))
    while spans:
        with desk.store.writing() as connection:
            deadline = time.monotonic() + SECONDS_LOCKED
            while spans and time.monotonic() < deadline:
                positions.forget_fixes(connection, *spans.pop())
        time.sleep(SECONDS_LOCKED if spans else 0)
