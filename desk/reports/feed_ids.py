"""A line that is sent twice counts once. Another report under the same id is refused."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice

from haulboard.db import log
from haulboard.db.names import stored_names, translated
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.json_lines import Line
from haulboard.desk.reports.order_words import start_of_week
from haulboard.desk.reports.requests import ABOUT_AN_OUTAGE, AMOUNTS_AT_A_MILL, LOOK_AHEAD, Request
from haulboard.desk.reports.weight_words import in_tonnes
from haulboard.engine.day.moments import is_dated, parse_coming, parse_past
from haulboard.engine.day.reports import CONFIRMED, SAME_ARRIVAL, Event, Report, describe
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.times import parse_iso
from haulboard.engine.text.words import quoted, tidy
from haulboard.engine.yard_file.known_names import known_names

# A sender's clock may be this far ahead of ours.
FAST_CLOCK = 5 * MINUTE
# Writers wait for a reader, so each read is kept short.
_IDS_AT_ONCE = 10_000


def new_lines(reading: Reading, yard: Yard, now: datetime, lines: list[Line]) -> list[Line]:
    first: dict[str, Line] = {}
    for line in lines:
        earlier = first.setdefault(line.uid, line) if line.uid else line
        if earlier.request != line.request:
            raise _reused(line, f"line {earlier.number}")
    uids = iter(list(first))
    while some := list(islice(uids, _IDS_AT_ONCE)):
        with reading() as connection:
            known, stored = log.entries_with_uids(connection, some), stored_names(connection)
        for entry in known:
            assert entry.report and entry.uid
            line = first.pop(entry.uid)
            if _went_to_a_ticket(line.request, entry):
                continue
            # A sender may repeat its old lines after a rename.
            readings = entry.report, translated(entry.report, stored)
            # A weight that was added to an arrival took that arrival's time.
            is_added = entry.report.event is Event.ARRIVE and entry.report.order != entry.id
            near, then = SAME_ARRIVAL if is_added else timedelta(), entry.recorded_at
            if not any(_repeats(yard, line.request, each, then, near) for each in readings):
                raise _reused(line, f'report {entry.id}, "{describe(entry.report, yard, now)}"')
    return [line for line in lines if not line.uid or first.get(line.uid) is line]


def _went_to_a_ticket(typed: Request, entry: log.Entry) -> bool:
    """Its id is then on the load as the scale has it, or on their dispute."""
    old = entry.report
    if old is None or not old.ticket or typed.event not in (Event.ARRIVE, Event.VISITOR):
        return False
    return old.event is Event.DISPUTED or old.order != entry.id


def _reused(line: Line, other: str) -> Refusal:
    return Refusal(
        f"line {line.number}: the id {quoted(line.uid)} already belongs to {other}. "
        "A different report needs an id of its own."
    )


def _repeats(yard: Yard, typed: Request, old: Report, then: datetime, near: timedelta) -> bool:
    """Whether all that a line states is what its id was recorded with, `then`.

    Its time need only be `near`.
    """
    place, mill, names = typed.place, typed.mill, known_names(yard)
    if old.event in ABOUT_AN_OUTAGE:
        place, mill = place or mill, None
    if old.place == CRANE and place and place.strip().lower() == "crane":
        place = CRANE
    # A pin goes to the nearest slot.
    slack = yard.slot_minutes * MINUTE if old.event in (Event.PIN, Event.TOLD) else timedelta()

    if old.event is Event.ORDER:
        if start_of_week(typed.time, yard, old.at) != old.time:
            return False
        typed = replace(typed, time=None)
    if old.event in AMOUNTS_AT_A_MILL and typed.tonnes:
        typed = replace(typed, tonnes=in_tonnes(typed.tonnes, yard, old.product))

    def past(text: str) -> datetime:
        return parse_past(text, yard, then, fast=FAST_CLOCK)

    def second(text: str) -> datetime:
        if old.event not in LOOK_AHEAD or old.answer == CONFIRMED:
            return parse_iso(text, yard.zone)
        after = old.starts or old.at - slack
        return parse_coming(text, yard, then, after=after, whole_days=True)

    def start(text: str) -> datetime:
        if old.event is Event.DECLINE:
            return parse_iso(text, yard.zone)
        return parse_coming(text, yard, then, after=old.at, whole_days=True)

    return (
        typed.event is old.event
        and typed.empty == old.empty
        and _is_name(typed.truck, old.truck or old.place, names.trucks)
        and _is_name(place, old.place, names.landings)
        and _is_name(mill, old.mill or CRANE, names.mills)
        and (old.driver is None or _is_name(typed.driver, old.driver, NameFinder("driver", ())))
        and _is_name(typed.product, old.product, names.products)
        and _is_time(typed.at, old.at, past, near)
        and _is_time(typed.starts, old.starts or old.at, start)
        and _is_time(typed.time, old.time, second, slack)
        and _is_figure(typed.tonnes, old.tonnes)
        and _is_figure(typed.loads, old.loads)
        and (not typed.ticket or tidy(typed.ticket) == old.ticket)
        and (not typed.text or old.event is Event.CLEAR or tidy(typed.text) == old.text)
    )


def _is_name(typed: str | None, recorded: str | None, finder: NameFinder) -> bool:
    if not typed or typed == recorded:
        return True
    if recorded is None:
        return False
    if recorded not in finder.names:
        # It is the crane, or has since been removed.
        finder = finder.with_names([*finder.names, recorded])
    return recorded in finder.fitting(typed)


def _is_time(
    typed: str | None,
    recorded: datetime | None,
    read: Callable[[str], datetime],
    slack: timedelta = timedelta(),
) -> bool:
    if not typed or not is_dated(typed):
        return True
    try:
        return recorded is not None and abs(read(typed) - recorded) <= slack
    except Refusal:
        return False


def _is_figure(typed: str | None, recorded: float | None) -> bool:
    """A change such as +2 can't be told from the total that it led to."""
    if typed is None or typed.strip().startswith(("+", "-")):
        return True
    try:
        return float(typed) == recorded
    except ValueError:
        return False
