"""Alerts, notes and what is known ahead: a strip on the board, or a page of them in full."""

from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len
from rich.style import Style

from haulboard.desk.board import wording
from haulboard.desk.board.alerts import Alert
from haulboard.engine.day.outages import Outage
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import HOUR
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows, wrapped_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    MOVING,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    fit,
    paragraph,
    styled,
    width_of,
    wrap,
)
from haulboard.tui.messages import Message
from haulboard.tui.pages.page import View
from haulboard.tui.pages.trucks import idle_reasons

# A note this new, or an outage this near, outranks a shortfall.
_FRESH = 2 * HOUR
_RAGGED_EDGE, _ROOM_FOR_THE_COUNT = 4, 23


class Notice(NamedTuple):
    """One with a `key` can be chosen on the page, and removed."""

    text: str
    style: Style = PLAIN
    lead: str = " "
    key: Hashable = None


def _as_alerts(alerts: list[Alert]) -> list[Notice]:
    return [Notice(each.text, URGENT if each.is_grave else CHANGED, " ! ") for each in alerts]


def _urgent_alerts(view: View) -> list[Notice]:
    board = view.board
    alerts = _as_alerts(board.urgent_alerts)
    if board.tickets_summary:
        alerts[1:1] = _as_alerts([Alert(f"{board.tickets_summary} G shows them.")])
    return alerts


def _notes(view: View) -> list[Notice]:
    board = view.board
    return [Notice(wording.note(board.yard, note, board.now), key=note) for note in board.notes]


class SawStop(NamedTuple):
    """The key of a notice that a saw will stop."""

    deck: OrderKey
    stop: Outage


def _ahead(view: View) -> list[Notice]:
    """Soonest first."""
    board = view.board
    yard, now = board.yard, board.now
    notices = [
        (stop.start, Notice(wording.outage_ahead(yard, who, stop, now), MOVING, key=(who, stop)))
        for who, stop in board.outages_ahead
    ]
    notices += [
        (
            stop.start,
            Notice(wording.stop_ahead(yard, key, stop, now), MOVING, key=SawStop(key, stop)),
        )
        for key, stop in board.stops_ahead
    ]
    return [notice for _, notice in sorted(notices, key=lambda pair: pair[0])]


def _outlook(view: View) -> list[Notice]:
    return [Notice(text, QUIET) for text in view.board.outlook]


def _packed(notices: list[Notice], width: int) -> list[Line]:
    """Short ones share a line."""
    lines: list[Line] = []
    for notice in notices:
        own = paragraph(notice.text, width - 1, notice.style, notice.lead)
        if lines and len(own) == 1 and width_of(lines[-1]) + 2 + width_of(own[0]) <= width:
            lines[-1] = lines[-1] + styled((" │", QUIET)) + own[0]
        else:
            lines += own
    return lines


def _by_urgency(view: View) -> tuple[list[Notice], list[Notice]]:
    """Those that need attention, and those that only stand."""
    board, notes, ahead = view.board, _notes(view), _ahead(view)
    fresh = sum(board.now - note.at < _FRESH for note in board.notes)
    starts = [outage.start for _, outage in (*board.outages_ahead, *board.stops_ahead)]
    soon = sum(start < board.now + _FRESH for start in starts)
    today = max(soon, sum(start < board.today.end for start in starts))
    pressing = [Notice(board.day_off, STRONG)] if board.day_off else []
    pressing += [*_urgent_alerts(view), *ahead[:soon], *notes[:fresh]]
    pressing += [*_as_alerts(board.shortfall_alerts), *ahead[soon:today]]
    return pressing, notes[fresh:] + ahead[today:]


def _first_words(text: str, width: int) -> str:
    """Half of T14 would be another truck."""
    if cell_len(text) <= width:
        return text
    return f"{wrap(text, max(2, width - 1))[0]}…"


def _forms(notice: Notice, width: int, lines: int) -> list[Notice]:
    """Whole if that is within so many lines, then ever shorter. Its start says the most."""
    rooms = (
        lines * width - _RAGGED_EDGE,
        width - len(notice.lead) - 1,
        width - _ROOM_FOR_THE_COUNT,
    )
    return [notice._replace(text=_first_words(notice.text, room)) for room in rooms]


@lru_cache(maxsize=1)
def notice_strip(view: View, usual: int, most: int) -> list[Line]:
    """What needs attention may take `most` lines, and the rest only fills `usual`.

    No notice shows in place of a more urgent one. Remarks on the day go where there is a gap.
    """
    (pressing, standing), width = _by_urgency(view), view.width
    remarks = [] if view.board.day_off else [Notice(f"Idle {x}", QUIET) for x in idle_reasons(view)]
    ranked = pressing + standing
    every = ranked + remarks + _outlook(view)
    shown: list[Notice] = []
    lines: list[Line] = []
    for index, notice in enumerate(every[: 6 * most]):
        limit = most if index < len(pressing) else min(most, max(usual, len(lines)))
        left = len(every) - len(shown) - 1
        count = [Notice(f"i shows {left} more", QUIET)] if left else []
        forms = [notice]
        if index < len(ranked):
            # A long one leaves a line for each that still needs attention.
            share = limit - len(_packed(shown, width)) - len(pressing[index + 1 :])
            forms = _forms(notice, width, max(1, share))
        trials = ((form, _packed([*shown, form, *count], width)) for form in forms)
        if fitting := next((trial for trial in trials if len(trial[1]) <= limit), None):
            shown, lines = [*shown, fitting[0]], fitting[1]
        elif index < len(ranked):
            break
    if every and most and not shown:
        return [fit(styled((f"{every[0].lead}{every[0].text}", every[0].style)), width)]
    return lines


def trouble_lines(troubles: list[str], width: int) -> list[Line]:
    return [line for each in troubles for line in paragraph(each, width - 1, URGENT, " !! ")]


def notices_columns(history: Iterable[Message], view: View) -> list[Column]:
    width, rows = view.width - MARGINS, list[Row]()
    sections = {
        "Alerts": _urgent_alerts(view) + _as_alerts(view.board.shortfall_alerts),
        "Calls": [Notice(f"{call.who}: {call.text}") for call in view.board.calls],
        "Outlook": _outlook(view),
        "Idle": [Notice(reason) for reason in idle_reasons(view)],
        "Said at this desk": [Notice(f"{view.time(m.at)} {m.text}") for m in history][::-1],
    }
    for heading, notices in sections.items():
        if found := _rows(view, notices, width, "  "):
            rows += [*text_rows([[]] * bool(rows) + [styled((heading, STRONG))]), *found]
    panels = [Panel("Notices", rows, empty=view.none("Nothing to report."), least=3)]
    if standing := _rows(view, _notes(view) + _ahead(view), width, ""):
        hint = "choose one, and Del removes it"
        panels.insert(0, Panel("Notes and outages ahead", standing, hint, least=2))
    return [Column(view.width, panels)]


def _rows(view: View, notices: list[Notice], width: int, lead: str) -> list[Row]:
    found = (each for each in notices if view.finds(each.text))
    lines = ((paragraph(each.text, width, lead=lead), each.key) for each in found)
    return [row for text, key in lines for row in wrapped_rows(text, key)]
