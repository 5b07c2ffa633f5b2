"""Alerts, the day's limit and the reasons for idle trucks: a strip on the board, or in full."""

from collections.abc import Iterable

from haulboard.tui.drawing.panels import MARGINS, Column, Panel, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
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
from haulboard.tui.pages.traffic import idle_reasons


def _limit(view: View) -> list[str]:
    revision = view.board.revision
    return [revision.plan.bottleneck.summary] if revision and revision.plan.bottleneck else []


def notice_strip(view: View, troubles: list[str], most: int) -> list[Line]:
    """Trouble with the store is given whole. The rest get a line each, while there is room."""
    width = view.width
    lines = [line for each in troubles for line in paragraph(each, width - 1, URGENT, " !! ")]
    notices = [styled((f" ! {alert}", CHANGED)) for alert in view.board.alerts]
    notices += [styled((f" {limit}", QUIET)) for limit in _limit(view)]
    notices += [styled((f" Idle {reason}", QUIET)) for reason in idle_reasons(view)]
    shown = notices[: max(0, most - len(lines))]
    if shown and len(notices) > len(shown):
        more = styled((f"  i: {len(notices) - len(shown)} more ", QUIET))
        shown[-1] = fit(shown[-1], width - width_of(more)) + more
    return lines + shown


def notices_columns(history: Iterable[Message], view: View) -> list[Column]:
    board, width = view.board, view.width - MARGINS
    sections = {
        "Alerts": board.alerts,
        "Call": [f"{call.truck}: {call.text}" for call in board.calls],
        "What limits the day": _limit(view),
        "Idle": idle_reasons(view),
        "Message at this desk": [f"{view.time(said.at)} {said.text}" for said in history][::-1],
    }
    lines: list[Line] = []
    for heading, texts in sections.items():
        if found := [text for text in texts if view.finds(text)]:
            lines += [*([[]] if lines else []), styled((heading, STRONG))]
            lines += [line for text in found for line in paragraph(text, width, lead="  ")]
    panel = Panel("Notices", text_rows(lines), empty=view.none("Nothing to report."))
    return [Column(view.width, [panel])]
