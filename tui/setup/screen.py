"""The set-up screen: a menu of pages over one draft, which is saved whole or not at all."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.screen import ModalScreen

from haulboard.desk.errors_log import log_unexpected
from haulboard.desk.files import load_yard, starter_toml
from haulboard.desk.machine_zone import machine_timezone
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.names import parse_names
from haulboard.engine.text.words import count_of, printable
from haulboard.engine.yard.draft import Draft, Fault, draft_of, first_draft, without_blanks, yard_of
from haulboard.engine.yard.file import parse_yard
from haulboard.engine.yard.model import Yard
from haulboard.tui.setup.drawing import Lines, form_lines
from haulboard.tui.setup.form import Form
from haulboard.tui.setup.line import Line
from haulboard.tui.setup.menu import Choice, Menu
from haulboard.tui.setup.pages import CRANE, LANDINGS, TRUCKS, YARD, Page, quotas_page

_PAGES = (YARD, CRANE, LANDINGS, TRUCKS)
_NOTE_LINES = 3


class SetupScreen(ModalScreen[bool]):
    """`yard` is None on a first run. `save` runs in a thread. The result is whether it saved."""

    CSS_PATH = Path(__file__).with_name("setup.tcss")

    def __init__(self, yard: Yard | None, save: Callable[[Yard], object]) -> None:
        super().__init__()
        self._first_run, self._save = yard is None, save
        self.draft = draft_of(yard) if yard else first_draft(machine_timezone())
        self._saved = without_blanks(self.draft)
        self._undo: deque[tuple[Draft, Form | None, int, int]] = deque(maxlen=100)
        # On a first run, the end of one page leads to the next.
        self._guided = False
        # Saving, or on the way out: keys do nothing.
        self._busy = False
        self._message = ""
        self._lines = Lines()
        # A Line asks for the name of a yard file.
        self.view: Menu | Form | Line = self._contents() if yard else self._welcome()

    def compose(self) -> ComposeResult:
        yield self._lines

    def on_resize(self) -> None:
        self._draw()

    def on_key(self, event: events.Key) -> None:
        event.stop().prevent_default()
        self._attempt(
            partial(self._press, event.key, str(event.character) if event.is_printable else "")
        )

    def on_paste(self, event: events.Paste) -> None:
        if not isinstance(self.view, Menu):
            self._attempt(partial(self._press, "", ", ".join(event.text.strip().splitlines())))

    def _attempt(self, step: Callable[[], object]) -> None:
        if self._busy:
            return
        self._message = ""
        try:
            step()
        except Refusal as refusal:
            self._message = f"! {refusal}"
            if isinstance(refusal, Fault):
                self._show_fault(refusal)
        except Exception as error:
            self._message = f"! {log_unexpected(error)}"
        self._draw()

    def _press(self, key: str, typed: str) -> None:
        view = self.view
        if key == "ctrl+s":
            self._start_saving()
        elif key == "ctrl+z":
            self._take_back()
        elif key in ("escape", "ctrl+c"):
            view.back() if isinstance(view, Menu) else self._show_contents()
        elif isinstance(view, Menu):
            view.press(key)
        elif isinstance(view, Form):
            self._press_in_form(view, key, typed)
        elif key == "enter":
            self._load(view.text.strip())
        else:
            view.insert(typed) if typed else view.press(key)

    def _press_in_form(self, form: Form, key: str, typed: str) -> None:
        if typed:
            form.type(typed)
        elif key == "ctrl+d":
            self._message = f"Removed {form.remove_row()[:80]}. Ctrl+Z puts it back."
        elif key != "enter":
            form.press(key)
        elif form.enter():
            if self._guided and form.page in _PAGES[:-1]:
                self._open(_PAGES[_PAGES.index(form.page) + 1])
            else:
                self._show_contents(on_save=True)

    def _open(self, page: Page) -> Form:
        self.view = Form(page, self.draft, self._remember)
        return self.view

    def _show_fault(self, fault: Fault) -> None:
        if not (isinstance(self.view, Form) and self.view.go_to(fault)):
            self._open(next(page for page in _PAGES if page.section == fault.section)).go_to(fault)

    def _remember(self) -> None:
        copy = {section: [dict(row) for row in rows] for section, rows in self.draft.items()}
        form = self.view if isinstance(self.view, Form) else None
        self._undo.append((copy, form, form.row if form else 0, form.column if form else 0))

    def _take_back(self) -> None:
        if not self._undo:
            raise Refusal("There is nothing to undo.")
        copy, form, row, column = self._undo.pop()
        self.draft.update(copy)
        if form:
            self._open(form.page).go(row, column)
        else:
            self._show_contents()

    @property
    def _changed(self) -> bool:
        return without_blanks(self.draft) != self._saved

    def _welcome(self) -> Menu:
        choices = [
            Choice("1", "Set up my yard", "four short pages", self._guide),
            Choice("2", "Start from a sample", "a made-up yard, to try or to change", self._sample),
            Choice("3", "Load a yard file", "one that you already have", self._ask_for_file),
            Choice("q", "Leave", "", self._leave),
        ]
        return Menu("There is no store yet. Set one up now?", choices, self._leave)

    def _contents(self) -> Menu:
        typed = without_blanks(self.draft)
        landings, settings = typed["landings"], typed["yard"][0]
        fleet = "none: as many as the plan needs" if self._first_run else "none"
        with suppress(Refusal):
            if trucks := sum(len(parse_names(row.get("names", ""))) for row in typed["trucks"]):
                fleet = f"{count_of(trucks, 'truck')} in {count_of(len(typed['trucks']), 'group')}"
        in_tonnes = any(key.endswith("_tonnes") for row in landings for key in row)
        details = {
            quotas_page(in_tonnes=in_tonnes): "every landing's minimum and maximum, on one page",
            YARD: f"{settings.get('name', 'no name yet')}, {settings.get('timezone', '')}",
            CRANE: ", ".join(row.get("hours", "") for row in typed["unloading"]),
            LANDINGS: count_of(len(landings), "landing"),
            TRUCKS: fleet,
        }
        choices = [
            Choice(str(number), page.title, detail, partial(self._open, page))
            for number, (page, detail) in enumerate(details.items(), 1)
            if landings or not page.row_label
        ]
        outcome = "and open the board" if self._first_run else "and re-plan the day"
        choices += [
            Choice("f", "Load a yard file", "in place of these pages", self._ask_for_file),
            Choice("s", "Save", outcome, self._start_saving),
            Choice("q", "Leave", "without saving", self._leave),
        ]
        return Menu("Choose a page. Nothing changes until you save.", choices, self._leave)

    def _show_contents(self, *, on_save: bool = False) -> None:
        fresh = self._first_run and not self._changed
        self.view = menu = self._welcome() if fresh else self._contents()
        if on_save and not fresh:
            menu.cursor = [choice.key for choice in menu.choices].index("s")

    def _guide(self) -> None:
        self._guided = True
        self._open(YARD)

    def _ask_for_file(self) -> None:
        self.view = Line()

    def _load(self, name: str) -> None:
        if not name:
            raise Refusal("Type the file's name, such as yard.toml.")
        self._start_from(load_yard(Path(name).expanduser()))

    def _sample(self) -> None:
        self._start_from(parse_yard(starter_toml().encode()))

    def _start_from(self, yard: Yard) -> None:
        self._remember()
        loaded = draft_of(yard)
        # As with `update`, a file with no trucks leaves the fleet as it is.
        self.draft.update(loaded | {"trucks": loaded["trucks"] or self.draft["trucks"]})
        self._guided = False
        self._show_contents(on_save=True)
        self._message = f"Loaded {yard.name}. Look it over, then save."

    def _leave(self) -> None:
        if not self._changed:
            self._finish(saved=False)
            return
        choices = [
            Choice("k", "Keep editing", "", self._show_contents),
            Choice("s", "Save", "", self._start_saving),
            Choice("x", "Throw the changes away", "", partial(self._finish, saved=False)),
        ]
        self.view = Menu("Your changes are not saved.", choices, self._show_contents)

    def _finish(self, *, saved: bool) -> None:
        self._busy = True
        self.dismiss(saved)

    def _start_saving(self) -> None:
        yard = yard_of(self.draft, needs_trucks=not self._first_run)
        self._busy, self._message = True, "Saving..."
        self.run_worker(self._save_in_thread(yard), name="save the yard")

    async def _save_in_thread(self, yard: Yard) -> None:
        try:
            await asyncio.to_thread(self._save, yard)
        except Exception as error:
            why = error if isinstance(error, Refusal) else log_unexpected(error)
            self._busy, self._message = False, f"! {why}"
            self._draw()
        else:
            self._finish(saved=True)

    def _draw(self) -> None:
        view, (width, height) = self.view, self.app.size
        room = max(1, height - 3 - _NOTE_LINES)
        title, hint = "Set-up", ""
        if isinstance(view, Menu):
            about, body = view.about, view.lines()
            keys = "Up/Down move   Enter or its key chooses   Esc back"
        elif isinstance(view, Form):
            page = view.page
            step = f" {_PAGES.index(page) + 1} of 4" if self._guided and page in _PAGES else ""
            title, about = f"Set-up{step}: {page.title}", page.about
            body, hint = form_lines(view, width, room), view.hint()
            removes = "Ctrl+D remove  " if page.row_noun else ""
            keys = f"Enter next  Tab across  {removes}Ctrl+Z undo  Ctrl+S save  Esc menu"
        else:
            about, keys = "Which yard file?", "Enter load   Esc menu"
            body = [Text(), Text.assemble("> ", view.shown(max(1, width - 4)))]
        heading = f" {title}{'   (not saved)' if self._changed else ''}"
        note = Text(printable(self._message or hint), "bold" if self._message else "")
        notes = [
            Text.assemble(" ", line) for line in note.wrap(self.app.console, max(8, width - 2))
        ]
        self._lines.show(
            [
                Text(heading.ljust(width), "bold reverse"),
                Text(f" {about}"[:width]),
                *(body + [Text()] * room)[:room],
                *(notes + [Text()] * _NOTE_LINES)[:_NOTE_LINES],
                Text(f" {keys}".ljust(width), "reverse"),
            ]
        )
