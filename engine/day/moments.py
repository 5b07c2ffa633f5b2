"""Which moment a typed time means, given the time now and the working day."""

import re
from datetime import datetime, time

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import (
    NEAR_DAYS,
    WEEKDAYS,
    clock_readings,
    is_day_word,
    minutes_on_face,
    parse_iso,
    plain_form,
)
from haulboard.engine.text.words import quoted
from haulboard.engine.yard.model import Yard
from haulboard.engine.yard.workday import DAY, HOUR, MINUTE, clock, day_of

_RELATIVE = re.compile(r"([+-])(\d{1,4})(?:m|min)?", re.ASCII)
# Just after midnight, 23:50 means last night. At nine in the morning it is a slip.
_LAST_NIGHT = 6 * HOUR


def _occurrences(text: str, yard: Yard, now: datetime) -> list[datetime]:
    """Every moment near now that the text could mean, earliest first."""
    plain = plain_form(text)
    if relative := _RELATIVE.fullmatch(plain):
        return [now.replace(second=0, microsecond=0) + int(relative[1] + relative[2]) * MINUTE]
    if plain == "now":
        return [now.replace(second=0, microsecond=0)]
    date_now, days = now.astimezone(yard.zone).date(), [-1, 0, 1]
    word, _, rest = plain.partition(" ")
    if is_day_word(word) and word in NEAR_DAYS:
        plain, days = rest, [NEAR_DAYS[word]]
    elif is_day_word(word):
        weekday = [day[:3] for day in WEEKDAYS].index(word[:3])
        plain, days = rest, [(weekday - date_now.weekday() + 3) % 7 - 3]
    minutes = minutes_on_face(plain)
    if minutes is None:
        return [parse_iso(text, yard.zone)]
    today = datetime.combine(date_now, time()) + minutes * MINUTE
    moments = [each for day in days for each in clock_readings(today + day * DAY, yard.zone)]
    if not moments:
        raise Refusal(f"There is no {quoted(text)}: the clocks skip it.")
    return moments


def parse_past(text: str, yard: Yard, now: datetime) -> datetime:
    """When something happened. A time in the future is refused."""
    moments = _occurrences(text, yard, now)
    past = [moment for moment in moments if moment <= now]
    if past and len(moments) == 1:
        return past[0]
    midnight = now.astimezone(yard.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    if past and past[-1] >= min(now - _LAST_NIGHT, day_of(yard, now).start, midnight):
        return past[-1]
    ahead = next((moment for moment in moments if moment > now), None)
    if ahead is None or (len(moments) > 1 and ahead >= midnight + DAY):
        raise Refusal(f"There is no {quoted(text)} today: the clocks skip it.")
    hint = (
        f" Or type: yesterday {clock(yard, ahead)}." if ahead - now > _LAST_NIGHT and past else ""
    )
    raise Refusal(
        f"{clock(yard, ahead, now)} is in the future: it is {clock(yard, now)} now.{hint}"
    )


def parse_coming(text: str, yard: Yard, now: datetime, *, within_hours: int = 23) -> datetime:
    """When something will happen. A clock time further off than `within_hours` has just passed."""
    moments = _occurrences(text, yard, now)
    this_minute = now.replace(second=0, microsecond=0)
    ahead = [moment for moment in moments if moment >= this_minute]
    if ahead and (len(moments) == 1 or ahead[0] - now <= within_hours * HOUR):
        return ahead[0]
    passed = max((moment for moment in moments if moment < this_minute), default=now)
    if len(moments) > 1 and now - passed > 12 * HOUR and ahead and ahead[0] - passed > DAY + HOUR:
        raise Refusal(f"There is no {quoted(text)} today: the clocks skip it.")
    raise Refusal(f"{clock(yard, passed, now)} has passed: it is {clock(yard, now)} now.")
