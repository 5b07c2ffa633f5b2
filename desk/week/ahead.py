"""The store as it is expected to be when a later working day starts."""

from dataclasses import replace
from datetime import date

from sqlalchemy import Connection

from haulboard.db import revisions
from haulboard.desk.desk import Desk, Snapshot
from haulboard.engine.model.calendar import next_working_day, week_start
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.model.workday import DAY
from haulboard.engine.refusal import Refusal
from haulboard.engine.stock.foreseeing import next_ledger, next_morning, played_out
from haulboard.engine.text.times import NEAR_DAYS, WEEKDAYS, is_day_word, parse_date, plain_form

MOST_DAYS_AHEAD = 7


def read_day(text: str, today: date) -> date:
    """A date, `today`, `tomorrow`, or a weekday, which is the next one."""
    word = plain_form(text)
    if word in NEAR_DAYS:
        return today + NEAR_DAYS[word] * DAY
    if is_day_word(word):
        weekday = [name[:3] for name in WEEKDAYS].index(word[:3])
        return today + (weekday - today.weekday()) % 7 * DAY
    return parse_date(text)


def read_week(text: str, today: date) -> date:
    """The Monday of this week or the next: named as such, or by any of its days."""
    monday, word = week_start(today), plain_form(text).removesuffix(" week")
    day = {"this": monday, "next": monday + 7 * DAY}.get(word) or read_day(text, today)
    if day < monday:
        raise Refusal(f"The week of {day} has passed. `haulboard report` tells of past days.")
    if week_start(day) > monday + 7 * DAY:
        raise Refusal(f"{day} is too far off: the plan looks no further than next week.")
    return week_start(day)


def check_within_reach(day: date, today: date) -> None:
    if day < today:
        raise Refusal(
            f"{day} has passed. For what happened then, use `haulboard log --date {day}`."
        )
    if (day - today).days > MOST_DAYS_AHEAD:
        raise Refusal(f"{day} is too far off: a board can be made up to a week ahead.")


def snapshot_for(desk: Desk, day: date | None, connection: Connection | None = None) -> Snapshot:
    """Today's snapshot, or a later day's as it will start if the days before it go to plan."""
    if connection is None:
        with desk.store.reading() as own:
            return snapshot_for(desk, day, own)
    return looking_ahead(connection, desk.snapshot(connection), day)


def looking_ahead(connection: Connection, snapshot: Snapshot, day: date | None) -> Snapshot:
    if day is None:
        return snapshot
    check_within_reach(day, snapshot.day.today.date)
    week = None
    while snapshot.day.today.date < day:
        if revision := snapshot.todays_revision:
            week = revision.plan.week
        snapshot = _day_after(connection, snapshot, week)
    return snapshot


def days_to_plan_first(desk: Desk, day: date | None) -> list[date]:
    """The days without whose plans nobody knows what wood a later day will find.

    They are today and, if that day is in the next week, that week's first working day.
    """
    if day is None or (snapshot := desk.snapshot()).ledger is None:
        return []
    today = snapshot.day.today.date
    check_within_reach(day, today)
    days = [today]
    if week_start(day) > today:
        days.append(next_working_day(snapshot.yard, week_start(day) - DAY) or day)
    return [each for each in days if each < day and not snapshot_for(desk, each).todays_revision]


def _day_after(connection: Connection, snapshot: Snapshot, week: WeekPlan | None) -> Snapshot:
    """A day with no board of its own is taken to haul what the week's plan gives it."""
    yard, today, ledger = snapshot.yard, snapshot.day.today.date, snapshot.ledger
    has_board = snapshot.todays_revision is not None
    trips = snapshot.standing().trips() if has_board else []
    evening = played_out(yard, snapshot.day, snapshot.now, trips)
    if ledger:
        later = week.later if week and not has_board else ()
        ledger = next_ledger(yard, evening, ledger, (a for a in later if a.date == today))
    morning = next_morning(yard, evening)
    revision, revision_id = snapshot.revision, snapshot.revision_id
    if (latest := revisions.latest_revision_id(connection, morning.today.date)) != revision_id:
        revision = revisions.load_revision(connection, latest) if latest else None
    return replace(
        snapshot,
        now=morning.today.start,
        seen_at=snapshot.seen_at or snapshot.now,
        day=morning,
        ledger=ledger,
        revision=revision,
        revision_id=latest,
        assumed=(),
    )
