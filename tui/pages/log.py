"""Today's reports, newest first, with who made each and when."""

from collections.abc import Iterable
from functools import partial

from rich.cells import cell_len

from haulboard.desk.reports.corrections import LogLine, day_log
from haulboard.engine.model.workday import clock
from haulboard.engine.text.shortening import share_room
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


def _with_names_shortened(view: View, line: LogLine, room: int) -> str:
    text, named = line.text, []
    for shortener, name in (
        (view.landings, line.report.place),
        (view.mills, view.in_region(line.report.mill or line.report.place)),
        (view.products, line.report.product),
    ):
        if name and name in text and name in shortener.names and cell_len(text) > room:
            named.append((shortener, name))
    # A reason may be cut at its end, since it is shown again in full.
    excess = cell_len(text) - cell_len(line.report.text or "") - room
    if excess <= 0:
        return text
    names_room = sum(cell_len(name) for _, name in named) - excess
    widths = share_room([shortener for shortener, _ in named], names_room)
    for (shortener, name), width in zip(named, widths, strict=True):
        text = text.replace(name, shortener.label(name, max(width, shortener.least_width)), 1)
    return text


def _ends(view: View, line: LogLine) -> tuple[Line, Line, int]:
    """What stands before and after the report, and the room between."""
    yard, at = view.board.yard, line.report.at
    record = f"  {line.recorded_by} {clock(yard, line.recorded_at, at)}"
    left = styled(
        (f"{line.number:>4} ", QUIET),
        f"{view.time(at)}  ",
        ("VOID ", URGENT) if line.voided_at else ("edited " if line.edited else "", CHANGED),
    )
    width, right = view.width - MARGINS, styled((record, QUIET))
    return left, right, max(width // 2, width - width_of(right)) - width_of(left)


def _is_cut(view: View, line: LogLine) -> bool:
    return cell_len(line.text) > _ends(view, line)[2]


def _draw(view: View, line: LogLine) -> Line:
    left, right, room = _ends(view, line)
    text = _with_names_shortened(view, line, room)
    return left + fit(styled((text, QUIET if line.voided_at else PLAIN)), room) + right


def log_panel(view: View, lines: Iterable[LogLine]) -> Panel:
    rows, width = [], view.width - MARGINS
    for line in reversed(list(lines)):
        report = line.report
        names = report.truck, report.place, view.in_region(report.mill), report.driver
        if view.finds(*names, report.product, report.event, report.text, line.recorded_by):
            row = Row(partial(_draw, view, line), line.number, report.truck, report.place)
            if view.in_region(report.place) in view.board.yard.mill_named:
                row = row._replace(landing=None, mill=report.place)
            rows.append(row)
            if line.voided_at:
                voided = f"{_INDENT}voided by {line.voided_by} {view.time(line.voided_at)}"
                rows += text_rows([styled((voided, QUIET))])
            elif report.text and _is_cut(view, line):
                rows += text_rows(paragraph(report.text, width, lead=_INDENT))
    empty = "Reading the log…" if view.read(day_log) is None else view.none("No reports today.")
    return Panel(LOG_PANEL, rows, "newest first; who recorded it, and when", empty=empty, least=2)


def log_columns(view: View) -> list[Column]:
    return [Column(view.width, [log_panel(view, view.read(day_log) or ())])]


LOG = Page("log", log_columns, (day_log,), chooses_first_row=True)


def is_in_log(current: OpenPage) -> bool:
    """On its page, or in its panel of another."""
    return current.page.name == LOG.name or current.cursor.panel == LOG_PANEL
