"""A form as lines of text, and the widget that shows them."""

from collections.abc import Sequence
from itertools import zip_longest

from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from haulboard.engine.yard.draft import is_blank
from haulboard.tui.setup.form import Form
from haulboard.tui.setup.line import fitted

_LABEL_WIDTH = 24


class Lines(Widget):
    """Sends the terminal only the lines that changed, for the sake of a slow link."""

    ALLOW_SELECT = False
    shown: Sequence[Text] = ()

    def show(self, lines: Sequence[Text]) -> None:
        before, self.shown = self.shown, lines
        for y, (old, new) in enumerate(zip_longest(before, lines)):
            if old != new or old.style != new.style:
                self.refresh(Region(0, y, self.size.width, 1))

    def render_line(self, y: int) -> Strip:
        line = self.shown[y] if y < len(self.shown) else Text()
        strip = Strip(Text.assemble(line).render(self.app.console))
        return strip.adjust_cell_length(self.size.width).apply_style(self.rich_style)


def _cell(form: Form, row: int, column: int, width: int) -> Text:
    """The value after its margin, where ! marks one that can't be read."""
    if (row, column) == (form.row, form.column):
        return Text.assemble(" ", form.line.shown(width))
    field = form.page.fields[column]
    text = fitted(form.rows[row].get(field.key, ""), width)
    return Text(f"!{text}", "bold red") if form.fault_at(row, field) else Text(f" {text}")


def _list_lines(form: Form, height: int) -> list[Text]:
    lines, at = [Text()], 0
    for column, field in enumerate(form.page.fields):
        if field.rare and not form.page.fields[column - 1].rare:
            lines += [Text(), Text("  Seldom changed (Down reaches them)", "bold")]
        at = len(lines) if column == form.column else at
        label = (">" if column == form.column else " ") + " " + field.label.ljust(_LABEL_WIDTH)
        lines.append(Text.assemble(label, _cell(form, 0, column, field.width)))
    return lines[max(0, at + 1 - height) :]


def _table_lines(form: Form, width: int, height: int) -> list[Text]:
    page = form.page
    widths = [field.width for field in page.fields]
    if not page.row_label:
        # Names take whatever room a wider terminal has.
        widths[0] += min(20, max(0, width - 80))
    margin = " " * (_LABEL_WIDTH + 2 if page.row_label else 1)
    headings = zip(*(field.label.split("|") for field in page.fields), strict=True)
    lines = [
        Text(
            margin + "".join(f" {fitted(*each)}" for each in zip(words, widths, strict=True)),
            "bold",
        )
        for words in headings
    ]
    # It turns a page at a time, so that most moves redraw two lines.
    room = max(1, height - 3)
    first = form.row // room * room
    last = min(first + room, form.row_count)
    for row in range(first, last):
        line = Text(">" if row == form.row else " ")
        if page.row_label:
            line.append(" " + fitted(form.rows[row].get(page.row_label, ""), _LABEL_WIDTH))
        if row != form.row and is_blank(form.rows[row]):
            line.append(f" (add a {page.row_noun} here)", "dim")
        else:
            for column, each in enumerate(widths):
                line.append_text(_cell(form, row, column, each))
        lines.append(line)
    if first or last < form.row_count:
        lines.append(
            Text(f"  Rows {first + 1}-{last} of {form.row_count}. PgUp and PgDn show more.")
        )
    return lines


def form_lines(form: Form, width: int, height: int) -> list[Text]:
    return _table_lines(form, width, height) if form.page.is_table else _list_lines(form, height)
