"""Which closed days may no longer come to what was paid.

Working out years of them takes minutes. But each closing settled all that was due for the days
before it, so only what has changed since then can matter.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

from sqlalchemy import Connection

from haulboard.db.closings import earliest_change, marks_now
from haulboard.db.yards import load_former_rates, load_yard_version
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.rates import first_difference
from haulboard.engine.rules.routes import loaded_km
from haulboard.engine.statistics.adjustments import last_open_day
from haulboard.engine.statistics.pay import haulier_of
from haulboard.engine.statistics.statement import Closing

# A trip's cost can turn on where its truck goes next.
_REACH = 2 * DAY


def _settled_by(closing: Closing, closings: Sequence[Closing]) -> Closing:
    """The latest closing that carried every adjustment to this one's days."""
    if closing.haulier:
        keys = {closing.key_now(closing.haulier)}
    else:
        keys = {each.key_now(each.haulier) for each in closings}
    for at, later in reversed(list(enumerate(closings))):
        if later is closing:
            break
        days = later.first, later.last
        if later.first > closing.last and all(
            later.is_for(key) and last_open_day(closings[:at], key, *days) for key in keys
        ):
            return later
    return closing


def _bears_on_the_past(before: Yard, after: Yard) -> bool:
    """A past day has its own yard, but for the working day and for what that yard left out."""
    lanes = (Lane(landing, mill) for landing in before.landing_named for mill in before.mill_named)
    return (
        (before.timezone, before.day_starts) != (after.timezone, after.day_starts)
        or any(haulier_of(truck, before) != haulier_of(truck, after) for truck in before.group_of)
        or any(loaded_km(before, lane) != loaded_km(after, lane) for lane in lanes)
    )


def _names(yard: Yard) -> set[str]:
    return {*yard.group_of, *yard.landing_named, *yard.mill_named}


def _changes_since(connection: Connection, yard: Yard, closing: Closing) -> Iterator[date | None]:
    """For each kind of change, the first day that it may bear on."""
    then, now, new_names = closing.marks, marks_now(connection), set[str]()
    # The day on which it was closed had yet to end.
    yield closing.closed_at.date() - _REACH
    is_renamed = any(old != new for (_, old), new in closing.new_names.items())
    if is_renamed or then.reopened != now.reopened:
        yield date.min
    if then.yard_version != now.yard_version:
        before = load_yard_version(connection, then.yard_version)
        new_names = _names(yard) - _names(before)
        yield date.min if _bears_on_the_past(before, yard) else None
        yield first_difference(
            before.rates + load_former_rates(connection, before, then.yard_version),
            yard.rates + load_former_rates(connection, yard),
        )
    if moment := earliest_change(connection, then, new_names):
        yield day_of(yard, moment).date - _REACH


def days_to_recheck(
    connection: Connection, yard: Yard, closings: Sequence[Closing]
) -> list[tuple[date, date]]:
    """Runs of days, in order and apart."""
    by_number = {closing.number: closing for closing in closings}

    @cache
    def since(number: int) -> date:
        return min(filter(None, _changes_since(connection, yard, by_number[number])))

    spans = ((max(a.first, since(_settled_by(a, closings).number)), a.last) for a in closings)
    runs: list[tuple[date, date]] = []
    for first, last in sorted(span for span in spans if span[0] <= span[1]):
        if runs and first <= runs[-1][1] + DAY:
            runs[-1] = runs[-1][0], max(runs[-1][1], last)
        else:
            runs.append((first, last))
    return runs
