"""The slots of a planning horizon, and the hours that fall in it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property
from zoneinfo import ZoneInfo

from haulboard.engine.model.hours import ALL_DAY, Hours
from haulboard.engine.model.workday import DAY, MINUTE, WorkDay, wall_time, work_day
from haulboard.engine.model.yard import Mill, Yard


@dataclass(frozen=True)
class Grid:
    """Slot 0 begins with the first working day. Minutes count from there too."""

    days: tuple[WorkDay, ...]
    slot_minutes: int
    zone: ZoneInfo
    holidays: frozenset[date] = frozenset()
    # The minutes after midnight for which the night before a holiday works on.
    night_ends: int = 0

    @classmethod
    def over(cls, yard: Yard, today: WorkDay, days: int = 1) -> "Grid":
        later = (work_day(yard, today.date + ahead * DAY) for ahead in range(1, days))
        holidays = frozenset(yard.holidays)
        night_ends = _night_ends(yard) if holidays else 0
        return cls((today, *later), yard.slot_minutes, yard.zone, holidays, night_ends)

    @cached_property
    def start(self) -> datetime:
        return self.days[0].start

    @cached_property
    def slots(self) -> int:
        return self.up(self.minute(self.days[-1].end))

    @cached_property
    def slots_today(self) -> int:
        return self.up(self.minute(self.days[0].end))

    def minute(self, moment: datetime) -> float:
        return (moment - self.start).total_seconds() / 60

    def moment(self, minute: float) -> datetime:
        return self.start + round(minute) * MINUTE

    def time(self, slot: int) -> datetime:
        return self.start + slot * self.slot_minutes * MINUTE

    def up(self, minutes: float) -> int:
        return math.ceil(minutes / self.slot_minutes - 1e-9)

    def nearest(self, minutes: float) -> int:
        return math.floor(minutes / self.slot_minutes + 0.5)

    def slot(self, moment: datetime) -> int:
        """The slot that a real time goes to."""
        return self.nearest(self.minute(moment))

    def day_index(self, slot: int) -> int:
        """Which day's quota a load that arrives in this slot counts against."""
        return 0 if slot < self.slots_today else len(self.days) - 1

    def stretches(self, hours: Hours) -> Iterator[tuple[float, float]]:
        """Each time that these hours come round, in minutes, from two days before the horizon."""
        for ahead in range(-2, len(self.days) + 2):
            day = self.days[0].date + ahead * DAY
            end = hours.end
            if day in self.holidays:
                # What works round the clock sees out the night before.
                sees_out_night = hours == ALL_DAY and day - DAY not in self.holidays
                end = self.night_ends if sees_out_night else hours.start
            if hours.starts_on(day) and end > hours.start:
                yield (
                    self.minute(wall_time(self.zone, day, hours.start)),
                    self.minute(wall_time(self.zone, day, end)),
                )

    def windows(self, hours: Hours) -> Iterator[range]:
        """The slots of each half-open window that touches the horizon. They may stick out."""
        for start, end in self.stretches(hours):
            if self.up(end) > 0 and self.up(start) < self.slots:
                yield range(self.up(start), self.up(end))


def _night_ends(yard: Yard) -> int:
    hours = [window.hours for station in yard.stations for window in station.windows]
    hours += [each for group in yard.fleet for each in group.hours]
    return max(yard.day_starts, *(each.end - ALL_DAY.end for each in hours))


def loads_in(per_hour: float, minutes: int) -> int:
    """How many loads a window has taken after its first minutes: the rate, rounded up."""
    return math.ceil(Fraction(str(per_hour)) * minutes / 60)


def arrival_minimums(grid: Grid, mill: Mill) -> list[tuple[range, int]]:
    """The loads that must arrive in each hour of a window that has `min_per_hour`."""
    # Slots that don't divide an hour are judged over the shortest run that ends on one.
    step = math.lcm(60, grid.slot_minutes) // grid.slot_minutes
    minimums = []
    for window in mill.unloading:
        for slots in grid.windows(window.hours) if window.min_per_hour else ():
            for first in slots[::step]:
                hour = range(max(first, 0), min(first + step, slots.stop, grid.slots))
                before, after = (
                    loads_in(window.min_per_hour, (slot - slots.start) * grid.slot_minutes)
                    for slot in (hour.start, hour.stop)
                )
                if after > before:
                    minimums.append((hour, after - before))
    return minimums
