"""One page of a draft under the cursor: moving about it, and changing it."""

from collections.abc import Callable
from functools import lru_cache

from rich.cells import cell_len

from haulboard.engine.limits import LONGEST_NAME
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.names import parse_names
from haulboard.engine.text.shortening import Shortener
from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.draft import (
    Draft,
    Fault,
    Row,
    check_needed,
    drop_roads_to,
    follow_units,
    is_blank,
    read_cell,
    read_row,
    units_of,
)
from haulboard.engine.yard_file.parts import AMONG
from haulboard.tui.drawing.editor import LineEditor
from haulboard.tui.drawing.text import widest
from haulboard.tui.setup.pages import Field, Page

_PAGE_ROWS = 10
_WIDEST = 22


@lru_cache(maxsize=1)
def _shortener(names: tuple[str, ...]) -> Shortener:
    return Shortener(name for name in names if name.strip() and len(name) <= 2 * LONGEST_NAME)


class Form:
    """It changes the draft in place, and calls `before_change` first, for undo."""

    def __init__(self, page: Page, draft: Draft, before_change: Callable[[], None]) -> None:
        self.page, self.draft = page, draft
        self.row = self.column = 0
        self.line = LineEditor()
        self._before_change = before_change
        self._changing = False
        follow_units(draft)
        # Set once, so that the columns stand still while someone types.
        self.widths = [
            max(field.width, widest(self._cells(field), _WIDEST)) for field in page.fields
        ]
        self.go(0, 0)

    def _cells(self, field: Field) -> list[str]:
        return [row.get(field.key, "")[: 2 * _WIDEST] for row in self.rows]

    def shown(self, row: int, key: str, width: int) -> str:
        """A value for a cell of this width. Only a name is shortened here."""
        text = self.rows[row].get(key, "")
        if key == "name" and self.page.is_table and width < cell_len(text) <= 2 * LONGEST_NAME:
            return _shortener(tuple(each.get(key, "") for each in self.rows)).label(text, width)
        return text[: 2 * width]

    def worded(self, text: str) -> str:
        return units_of(self.draft).worded(text)

    def _is_usual(self, field: Field) -> bool:
        row = self.rows[self.row]
        if field.in_place_of and not any(row.get(key, "").strip() for key in field.in_place_of):
            return True
        return not field.rare or (field.usual_if_used and any(self._cells(field)))

    @property
    def rows(self) -> list[Row]:
        return self.draft[self.page.section]

    @property
    def field(self) -> Field:
        return self.page.fields[self.column]

    @property
    def row_count(self) -> int:
        """Only a page that can add rows shows the blank one at the end."""
        return len(self.rows) - bool(self.page.row_label and is_blank(self.rows[-1]))

    def _keep_a_blank_row(self) -> None:
        if self.page.is_table and not (self.rows and is_blank(self.rows[-1])):
            self.rows.append({})

    def go(self, row: int, column: int) -> None:
        follow_units(self.draft)
        self._keep_a_blank_row()
        self.row = max(0, min(row, self.row_count - 1))
        self.column = max(0, min(column, len(self.page.fields) - 1))
        self.line = LineEditor(self.rows[self.row].get(self.field.key, ""))
        self._changing = False

    def go_to(self, fault: Fault) -> bool:
        """Put the cursor on the value at fault, if this page has it."""
        keys = [field.key for field in self.page.fields]
        if here := fault.section == self.page.section and fault.key in keys:
            self.go(fault.row, keys.index(fault.key))
        return here

    def fault_at(self, row: int, field: Field) -> Fault | None:
        """What is wrong with a value that has been typed."""
        try:
            if self.rows[row].get(field.key, "").strip():
                read_cell(self.draft, self.page.section, row, field.key)
        except Fault as fault:
            return fault
        return None

    def hint(self) -> str:
        """What the value under the cursor means, and how a list of names has been read."""
        page, field, text = self.page, self.field, self.line.text
        hint = self.worded(page.hint(field))
        if page.row_noun and is_blank(self.rows[self.row]):
            return f"Type here to add {page.a_row}, or press Enter if there are no more. {hint}"
        if field.key == "names" and not self.fault_at(self.row, field) and text.strip():
            names = parse_names(text)
            shown = names if len(names) <= 8 else [*names[:5], "...", *names[-2:]]
            return f"{hint} Read as {count_of(len(names), 'truck')}: {', '.join(shown)}"
        return f"{hint} It reads: {text}" if cell_len(text) > self.widths[self.column] else hint

    def type(self, text: str) -> None:
        self.line.insert(text)
        self._keep_line()

    def press(self, key: str) -> None:
        if self.line.press(key):
            self._keep_line()
        elif key in ("tab", "right", "shift+tab", "left"):
            step, across = 1 if key in ("tab", "right") else -1, len(self.page.fields)
            place = self.row * across + self.column + step
            self.go(*divmod(place % (self.row_count * across), across))
        elif step := {"up": -1, "down": 1, "pageup": -_PAGE_ROWS, "pagedown": _PAGE_ROWS}.get(
            key, 0
        ):
            down, across = (step, 0) if self.page.is_table else (0, step)
            self.go(self.row + down, self.column + across)

    def _keep_line(self) -> None:
        row = self.rows[self.row]
        if self.line.text == row.get(self.field.key, ""):
            return
        if not self._changing:
            self._before_change()
            self._changing = True
        if is_blank(row):
            above = self.rows[self.row - 1] if self.row else {}
            carried = (field for field in self.page.fields if field.carried)
            row.update({field.key: above.get(field.key, field.carried) for field in carried})
        row[self.field.key] = self.line.text
        self._keep_a_blank_row()

    def _drop_row_if_emptied(self) -> None:
        """A new row that was begun and rubbed out again still has what it carried from above."""
        carried = {field.key for field in self.page.fields if field.carried}
        typed = {key for key, text in self.rows[self.row].items() if text.strip()}
        if self.page.row_noun and typed and typed <= carried:
            del self.rows[self.row]
            self.go(len(self.rows), 0)

    def enter(self) -> bool:
        """Check the value and move to the next that most yards need. True at the page's end."""
        section, fields = self.page.section, self.page.fields
        self._drop_row_if_emptied()
        if self.page.is_table and is_blank(self.rows[self.row]):
            return True
        read_cell(self.draft, section, self.row, self.field.key)
        check_needed(self.draft, section, self.row, self.field.key)
        for column in range(self.column + 1, len(fields)):
            if not self._is_usual(self.field) or self._is_usual(fields[column]):
                self.go(self.row, column)
                return False
        read_row(self.draft, section, self.row)
        if self.row + 1 == self.row_count:
            return True
        self.go(self.row + 1, 0)
        return False

    def remove_row(self) -> str:
        """Remove the row under the cursor, and return its first value."""
        if not self.page.row_noun:
            raise Refusal("There is nothing to remove on this page.")
        if is_blank(self.rows[self.row]):
            raise Refusal("This row is empty.")
        self._before_change()
        removed = self.rows.pop(self.row)
        if self.page.section in AMONG["places"] and removed.get("name", "").strip():
            drop_roads_to(self.draft, removed["name"])
        self.go(self.row, self.column)
        return removed.get(self.page.fields[0].key) or f"the {self.page.row_noun}"
