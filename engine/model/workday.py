"""Working days and wall-clock hours as real moments. All arithmetic is in UTC."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from haulboard.engine.model.yard import Yard

MINUTE = timedelta(minutes=1)
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)


@dataclass(frozen=True)
class WorkDay:
    """From one `day_starts` to the next: 23 or 25 hours when the clocks change."""

    date: date
    start: datetime
    end: datetime

    def holds(self, moment: datetime) -> bool:
        return self.start <= moment < self.end


def wall_time(zone: ZoneInfo, day: date, minutes: int) -> datetime:
    """The moment when the wall clock shows that many minutes after the day's midnight."""
    return (datetime.combine(day, time(), zone) + minutes * MINUTE).astimezone(UTC)


def work_day(yard: Yard, day: date) -> WorkDay:
    start, end = (wall_time(yard.zone, each, yard.day_starts) for each in (day, day + DAY))
    return WorkDay(day, start, end)


def day_of(yard: Yard, moment: datetime) -> WorkDay:
    day = work_day(yard, moment.astimezone(yard.zone).date())
    return day if moment >= day.start else work_day(yard, day.date - DAY)


def hour_of(yard: Yard, moment: datetime) -> datetime:
    """When the yard's clock last struck the hour."""
    return moment.astimezone(yard.zone).replace(minute=0, second=0, microsecond=0).astimezone(UTC)


def iso(yard: Yard, moment: datetime) -> str:
    """A moment as JSON gives it: yard time, with the offset."""
    return moment.astimezone(yard.zone).isoformat(timespec="seconds")


def clock(yard: Yard, moment: datetime, now: datetime | None = None) -> str:
    """09:40 in yard time. Given `now`, a moment on another date gets its day in front."""
    local = moment.astimezone(yard.zone)
    face = f"{local.hour:02}:{local.minute:02}"
    if now is None or local.date() == now.astimezone(yard.zone).date():
        return face
    return f"{local:%a} {face}" if abs(moment - now) < 6 * DAY else f"{local:%Y-%m-%d} {face}"
