"""Alerts, notes and what is known ahead: a strip on the board, or a page of them in full."""

from collections.abc import Hashable, Iterable
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from rich.style import Style

from haulboard.desk.board import wording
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
)
from haulboard.tui.messages import Message
from haulboard.tui.pages.page import View
from haulboard.tui.pages.trucks import idle_reasons


class Notice(NamedTuple):
    """One with a `key` can be chosen on the page, and removed."""

    text: str
    style: Style = PLAIN
    lead: str = " "
    key: Hashable = None


def _alerts(view: View) -> list[Notice]:
    summary = view.board.tickets_summary
    alerts = list(view.board.alerts)
    if summary:
        alerts.insert(1, f"{summary} G shows them.")
    return [Notice(alert, CHANGED, " ! ") for alert in alerts]


def _notes(view: View) -> list[Notice]:
    board = view.board
    return [Notice(wording.note(board.yard, note, board.now), key=note) for note in board.notes]


def _ahead(view: View) -> list[Notice]:
    board = view.board
    return [
        Notice(wording.outage_ahead(board.yard, *each, board.now), MOVING, key=each)
        for each in board.outages_ahead
    ]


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


@lru_cache(maxsize=1)
def notice_strip(view: View, usual: int, most: int) -> list[Line]:
    """Whole sentences. What needs attention may take `most` lines; the rest only fills `usual`."""
    day_off = [Notice(view.board.day_off, STRONG)] if view.board.day_off else []
    # They take turns, so that many of one kind don't hide the first of another.
    ahead, ends = _ahead(view), view.board.today.end
    for_today = sum(outage.start < ends for _, outage in view.board.outages_ahead)
    turns = zip_longest(_alerts(view), _notes(view), ahead[:for_today])
    pressing = day_off + [notice for turn in turns for notice in turn if notice] + ahead[for_today:]
    idle = [] if day_off else [Notice(f"Idle {each}", QUIET) for each in idle_reasons(view)]
    every, width = pressing + idle + _outlook(view), view.width
    shown: list[Notice] = []
    lines: list[Line] = []
    for index, notice in enumerate(every[: 6 * most]):
        left = len(every) - len(shown) - 1
        trial = _packed(
            [*shown, notice, *[Notice(f"i shows {left} more", QUIET)] * bool(left)], width
        )
        if len(trial) <= (most if index < len(pressing) else max(usual, len(lines))):
            shown, lines = [*shown, notice], trial
    if every and most and not shown:
        return [fit(styled((f"{every[0].lead}{every[0].text}", every[0].style)), width)]
    return lines


def trouble_lines(troubles: list[str], width: int) -> list[Line]:
    return [line for each in troubles for line in paragraph(each, width - 1, URGENT, " !! ")]


def notices_columns(history: Iterable[Message], view: View) -> list[Column]:
    width, rows = view.width - MARGINS, list[Row]()
    sections = {
        "Alerts": _alerts(view),
        "Calls": [Notice(f"{call.truck}: {call.text}") for call in view.board.calls],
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
