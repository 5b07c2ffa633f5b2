"""The set-up screen as lines of text."""

from haulboard.engine.yard_file.draft import is_blank
from haulboard.tui.drawing.editor import LineEditor
from haulboard.tui.drawing.text import (
    CURSOR,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    cell,
    fit,
    paragraph,
    styled,
)
from haulboard.tui.setup.form import Form
from haulboard.tui.setup.menu import Menu

_LABEL_WIDTH = 24
_NOTE_LINES = 3


def _value(form: Form, row: int, column: int, width: int) -> Line:
    """The value after its margin, where ! marks one that can't be read."""
    if (row, column) == (form.row, form.column):
        return [*styled(" "), *fit(form.line.draw(width), width)]
    field = form.page.fields[column]
    text = cell(form.shown(row, field.key, width), width)
    return styled((f"!{text}", URGENT) if form.fault_at(row, field) else f" {text}")


def _list_lines(form: Form, height: int) -> list[Line]:
    lines: list[Line] = [[]]
    at = 0
    for column, field in enumerate(form.page.fields):
        if field.rare and not form.page.fields[column - 1].rare:
            lines += [[], styled(("  Seldom changed (Down reaches them)", STRONG))]
        at = len(lines) if column == form.column else at
        label = ("> " if column == form.column else "  ") + form.worded(field.label).ljust(
            _LABEL_WIDTH
        )
        lines.append([*styled(label), *_value(form, 0, column, field.width)])
    return lines[max(0, at + 1 - height) :]


def _columns_shown(form: Form, room: int) -> list[int]:
    """Those that fit, a screenful at a time. A row's name stays in view."""
    kept = [] if form.page.row_label else [0]
    shown = list(kept)
    for column in range(len(kept), len(form.widths)):
        if sum(form.widths[each] + 1 for each in (*shown, column)) > room:
            if form.column in shown:
                break
            shown = list(kept)
        shown.append(column)
    return shown


def _table_lines(form: Form, width: int, height: int) -> list[Line]:
    page = form.page
    margin = _LABEL_WIDTH + 2 if page.row_label else 1
    shown = _columns_shown(form, width - margin)
    lines = []
    for part in (0, 1):
        labels = {at: form.worded(page.fields[at].label).split("|")[part] for at in shown}
        words = (cell(label, form.widths[at]) for at, label in labels.items())
        lines.append(styled((" " * (margin + 1) + " ".join(words), STRONG)))
    # It turns a page at a time, so that most moves redraw two lines.
    room = max(1, height - 3)
    first = form.row // room * room
    last = min(first + room, form.row_count)
    for row in range(first, last):
        line = styled(">" if row == form.row else " ")
        if page.row_label:
            line += styled(" " + cell(form.shown(row, page.row_label, _LABEL_WIDTH), _LABEL_WIDTH))
        if row != form.row and is_blank(form.rows[row]):
            line += styled((f" (add {page.a_row} here)", QUIET))
        else:
            line += [part for at in shown for part in _value(form, row, at, form.widths[at])]
        lines.append(line)
    more = []
    if first or last < form.row_count:
        more.append(f"Rows {first + 1}-{last} of {form.row_count}. PgUp and PgDn show more.")
    if len(shown) < len(page.fields):
        more.append("Tab reaches more columns.")
    return [*lines, styled(("  " + " ".join(more), QUIET))]


def screen_lines(
    view: Menu | Form | LineEditor, title: str, message: str, width: int, height: int
) -> list[Line]:
    room, hint = max(1, height - 3 - _NOTE_LINES), ""
    if isinstance(view, Menu):
        about, body = view.about, [*view.lines(), []]
        body += [line for note in view.notes for line in paragraph(note, width - 1, lead=" ")]
        if len(body) > room and view.notes:
            body[room - 1] = styled((" ...", QUIET))
        keys = "Up/Down move   Enter or its key chooses   Esc back"
    elif isinstance(view, Form):
        about, hint = view.page.about, view.hint()
        body = _table_lines(view, width, room) if view.page.is_table else _list_lines(view, room)
        removes = "Ctrl+D remove  " if view.page.row_noun else ""
        keys = f"Enter next  Tab across  {removes}Ctrl+Z undo  Ctrl+S save  Esc menu"
    else:
        about, keys = "Which yard file?", "Enter load   Esc menu"
        body = [[], [*styled("> "), *view.draw(max(1, width - 4))]]
    note = (message or hint)[: width * _NOTE_LINES]
    notes = paragraph(note, width - 1, STRONG if message else PLAIN, lead=" ")
    lines = [
        styled((cell(f" {title}", width), CURSOR + STRONG)),
        styled(f" {about}"),
        *(body + [[]] * room)[:room],
        *(notes + [[]] * _NOTE_LINES)[:_NOTE_LINES],
        styled((cell(f" {keys}", width), CURSOR)),
    ]
    return [fit(line, width) for line in lines]
