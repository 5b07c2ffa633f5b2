"""Today's reports, newest first, with who made each and when."""

from collections.abc import Iterable
from functools import partial

from haulboard.desk.reports.corrections import LogLine, day_log
from haulboard.engine.model.workday import clock
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    PLAIN,
    QUIET,
    URGENT,
    Line,
    fit,
    paragraph,
    styled,
    width_of,
)
from haulboard.tui.pages.open_page import OpenPage
from haulboard.tui.pages.page import Page, View

LOG_PANEL = "Log"
_INDENT = " " * 12


def _draw(view: View, line: LogLine) -> Line:
    yard, at = view.board.yard, line.report.at
    record = f"  {line.recorded_by} {clock(yard, line.recorded_at, at)}"
    left = styled(
        (f"{line.number:>4} ", QUIET),
        f"{view.time(at)}  ",
        ("VOID ", URGENT) if line.voided_at else ("edited " if line.edited else "", CHANGED),
        (line.text, QUIET if line.voided_at else PLAIN),
    )
    width, right = view.width - MARGINS, styled((record, QUIET))
    return fit(left, max(width // 2, width - width_of(right))) + right


def log_panel(view: View, lines: Iterable[LogLine]) -> Panel:
    rows, width = [], view.width - MARGINS
    for line in reversed(list(lines)):
        report = line.report
        if view.finds(report.truck, report.place, report.event, report.text, line.recorded_by):
            rows.append(Row(partial(_draw, view, line), line.number, report.truck, report.place))
            if line.voided_at:
                voided = f"{_INDENT}voided by {line.voided_by} {view.time(line.voided_at)}"
                rows += text_rows([styled((voided, QUIET))])
            elif report.text and len(report.text) > width - 40:
                rows += text_rows(paragraph(report.text, width, lead=_INDENT))
    empty = "Reading the log…" if view.read(day_log) is None else view.none("No reports today.")
    return Panel(LOG_PANEL, rows, "newest first; who recorded it, and when", empty=empty, least=2)


def log_columns(view: View) -> list[Column]:
    return [Column(view.width, [log_panel(view, view.read(day_log) or ())])]


LOG = Page("log", log_columns, (day_log,), chooses_first_row=True)


def is_in_log(current: OpenPage) -> bool:
    """On its page, or in its panel of another."""
    return current.page.name == LOG.name or current.cursor.panel == LOG_PANEL
