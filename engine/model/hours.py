"""Hours on the wall clock and the weekdays on which they hold, as people write them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import DAY_MINUTES, WEEKDAYS, minutes_on_face, plain_form
from haulboard.engine.text.words import quoted

EVERY_DAY = tuple(range(7))
_DAY_GROUPS = {"daily": "mon-sun", "weekdays": "mon-fri", "weekends": "sat-sun"}
_TO = "[-~\u301c]| to "


@dataclass(frozen=True)
class Hours:
    """A stretch on the wall clock, in minutes after midnight. It may end the next day."""

    start: int
    end: int
    # The weekdays on which it starts. Monday is 0.
    days: tuple[int, ...] = EVERY_DAY

    def __str__(self) -> str:
        end = self.end - DAY_MINUTES if self.end > DAY_MINUTES else self.end
        span = f"{clock_face(self.start)}-{clock_face(end)}"
        return span if self.days == EVERY_DAY else f"{_days_text(self.days)} {span}"

    def starts_on(self, day: date) -> bool:
        return day.weekday() in self.days


ALL_DAY = Hours(0, DAY_MINUTES)


@dataclass(frozen=True)
class Shift:
    """All the hours in which a group of trucks may be on the road."""

    spans: tuple[Hours, ...] = (ALL_DAY,)

    def __iter__(self) -> Iterator[Hours]:
        return iter(self.spans)

    def __str__(self) -> str:
        return ", ".join(map(str, self.spans))


def clock_face(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _days_text(days: tuple[int, ...]) -> str:
    runs: list[list[str]] = []
    for day in days:
        if day - 1 not in days:
            runs.append([])
        runs[-1].append(WEEKDAYS[day][:3].title())
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(run) for run in runs)


def _weekday(word: str) -> int:
    stem = word.strip(" .").removesuffix("s")
    for number, name in enumerate(WEEKDAYS):
        if len(stem) > 1 and name.startswith(stem):
            return number
    raise Refusal(f"{quoted(word.strip())} is not a day. Write days as in Mon-Fri 06:00-22:00.")


def _parse_days(text: str) -> tuple[int, ...]:
    """Mon-Fri, Sat or Mon,Wed. A range may run over Sunday."""
    days: set[int] = set()
    for item in re.sub(r"[,/&+]| and ", " ", re.sub(f" *(?:{_TO}) *", "-", text)).split():
        first, _, last = _DAY_GROUPS.get(item, item).partition("-")
        start = _weekday(first)
        end = _weekday(last) if last or item.endswith("-") else start
        days.update((start + ahead) % 7 for ahead in range((end - start) % 7 + 1))
    return tuple(sorted(days)) or EVERY_DAY


def parse_hours(text: str) -> Hours:
    """06:00-22:00, or Mon-Fri 06:00-22:00. An end before the start is on the next day."""
    plain = " ".join(plain_form(text).split())
    span = re.sub(r"^\D*", "", plain)
    # 6h is six o'clock only here: in a report it could mean six hours from now.
    parts = re.split(_TO, re.sub(r"h\b", "h00", span))
    ends = [minutes_on_face(part.strip()) for part in parts]
    start, end = ends if len(ends) == 2 else (None, None)
    if start is None or end is None:
        raise Refusal(
            f"{quoted(text)} is not a span of hours, such as 06:00-22:00 or Mon-Fri 06:00-22:00."
        )
    if start == end:
        raise Refusal(f"{quoted(text)} starts when it ends. For all day, write 00:00-24:00.")
    days = _parse_days(plain.removesuffix(span).rstrip(": "))
    start %= DAY_MINUTES
    return Hours(start, end if end > start else end + DAY_MINUTES, days)


def split_spans(text: str) -> list[str]:
    """Each span in a line of them. The comma in Mon,Wed parts nothing."""
    spans = [""]
    for piece in re.split(r"[,;|\n]", text):
        if re.search(r"\d", spans[-1]):
            spans.append("")
        spans[-1] = ",".join(filter(None, (spans[-1], piece.strip())))
    return [span for span in spans if span]


def refuse_overlap(spans: Iterable[Hours]) -> None:
    week = sorted(
        ((day * DAY_MINUTES + hours.start, hours) for hours in spans for day in hours.days),
        key=lambda each: each[0],
    )
    next_week = [(start + 7 * DAY_MINUTES, hours) for start, hours in week[:1]]
    for (start, hours), (next_start, following) in pairwise(week + next_week):
        if start + hours.end - hours.start > next_start:
            raise Refusal(f"{hours} overlaps {following}.")
