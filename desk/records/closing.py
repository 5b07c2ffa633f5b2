"""Closing a period once it is paid, and opening it again after a mistake."""

from datetime import date

from sqlalchemy import Connection

from haulboard.db.closings import (
    load_items,
    mark_reopened,
    marks_now,
    save_closing,
    standing_closings,
)
from haulboard.desk.desk import Desk
from haulboard.desk.records.report_text import dates_text
from haulboard.desk.records.reporting import period_of
from haulboard.desk.records.statements import Statement, make_statement
from haulboard.engine.model.workday import DAY
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.adjustments import last_open_day
from haulboard.engine.statistics.statement import Closing, Marks, haulier_key
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.names import listed


def _described(closing: Closing) -> str:
    whose = f" for {closing.name_now(closing.haulier)}" if closing.haulier else ""
    return f"{dates_text(closing.first, closing.last)}{whose}"


def _still_holds(connection: Connection, marks: Marks) -> bool:
    """A report or an import made meanwhile does no harm: it just becomes an adjustment."""
    harmless = {"last_entry": marks.last_entry, "last_import": marks.last_import}
    return marks_now(connection)._replace(**harmless) == marks


def _refuse_view_only(desk: Desk) -> None:
    if desk.view_only:
        raise Refusal("This board is view-only.")


def refuse_to_close(desk: Desk, statement: Statement) -> None:
    """If it can't be closed. Days that are closed for one haulier can be for the others too."""
    _refuse_view_only(desk)
    if statement.last > (today := statement.snapshot.day.today.date):
        raise Refusal(f"{statement.last} is still to come. Close up to today, {today}, at most.")
    for closing in reversed(statement.closings):
        if closing.haulier is None or statement.haulier:
            advice = f" Start from {closing.last + DAY}." if closing.last < statement.last else ""
            raise Refusal(
                f"{_described(closing)} was closed already, on {closing.closed_at.date()} by "
                f"{closing.closed_by}.{advice}"
            )


def close_statement(
    desk: Desk,
    first: date | None,
    last: date | None,
    haulier: str | None = None,
    *,
    as_seen: Statement | None = None,
) -> Statement:
    """Fix a period, and return it as it will always print.

    `as_seen` is the statement that someone has agreed to. If it has changed, this is refused.
    """
    desk.write_down_assumed()
    while True:
        statement = make_statement(desk, first, last, haulier)
        yard, now, items = statement.snapshot.yard, desk.now(), statement.to_pay
        refuse_to_close(desk, statement)
        if as_seen and as_seen.to_pay != items:
            raise Refusal("The statement has changed since you saw it. Look it over again.")
        closing = Closing(
            first=statement.first,
            last=statement.last,
            haulier=statement.haulier,
            closed_at=now.astimezone(yard.zone),
            closed_by=desk.by,
            letterhead=statement.letterhead,
            marks=statement.marks,
        )
        with desk.store.writing() as connection:
            if _still_holds(connection, statement.marks):
                save_closing(connection, closing, items)
                break
    return make_statement(desk, closing.first, closing.last, closing.haulier)


def closing_remarks(desk: Desk, statement: Statement) -> list[str]:
    """What to tell whoever has just closed it."""
    whose = f" for {statement.haulier}" if statement.haulier else ""
    remarks = [f"{dates_text(statement.first, statement.last)} is now closed{whose}."]
    if statement.last == statement.snapshot.day.today.date:
        remarks.append("A load that still comes in today will be an adjustment on the next one.")
    with desk.store.reading() as connection:
        closings = standing_closings(connection)
    key = haulier_key(statement.haulier) if statement.haulier else None
    began = min((each.first for each in closings if each.is_for(key)), default=statement.first)
    if skipped := last_open_day(closings, key, began, statement.first - DAY):
        remarks.append(f"{dates_text(skipped, skipped)}, which is earlier, is still open.")
    return remarks


def _rests_on(connection: Connection, later: Closing, closing: Closing) -> bool:
    """Whether a later closing took this one's days to be paid."""
    key = closing.key_now(closing.haulier) if closing.haulier else None
    if later.overlaps(closing.first, closing.last) and later.is_for(key):
        return True
    return any(
        (each.replaces and each.replaces[0] == closing.number)
        or (
            closing.overlaps(each.line.date, each.line.date)
            and closing.is_for(later.key_now(each.line.haulier))
        )
        for each in load_items(connection, later.number).adjustments
    )


def _chosen(closings: list[Closing], first: date, last: date, haulier: str | None) -> Closing:
    if not closings:
        raise Refusal("No period is closed.")
    names = {each.name_now(each.haulier) for each in closings}
    if haulier is not None and (hauliers := sorted(filter(None, names))):
        haulier = NameFinder("haulier", hauliers).find(haulier)
    for closing in closings:
        is_theirs = closing.key_now(closing.haulier) == haulier_key(haulier)
        if is_theirs and (closing.first, closing.last) == (first, last):
            return closing
    near = [each for each in closings if each.overlaps(first, last)] or closings
    periods = listed([_described(each) for each in reversed(near)], 3)
    raise Refusal(f"Give the dates, and any haulier, as they were closed: {periods}.")


def reopen_statement(
    desk: Desk, first: date | None, last: date | None, haulier: str | None = None
) -> Closing:
    """Its days are open again, and the adjustments that it carried are due again."""
    _refuse_view_only(desk)
    first, last = period_of(desk, desk.snapshot().yard, first, last)
    with desk.store.writing() as connection:
        closings = standing_closings(connection)
        closing = _chosen(closings, first, last, haulier)
        for later in reversed(closings):
            if later.number > closing.number and _rests_on(connection, later, closing):
                raise Refusal(
                    f"{_described(later)} was closed later, and rests on it. Reopen that first."
                )
        mark_reopened(connection, closing.number, desk.now(), desk.by)
    return closing
