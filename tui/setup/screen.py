"""The set-up screen: a menu of pages over one draft, which is saved whole or not at all."""

import asyncio
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from haulboard.desk.errors_log import log_unexpected
from haulboard.desk.files import load_yard, starter_toml
from haulboard.desk.machine_zone import machine_timezone
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.draft import (
    Draft,
    Fault,
    draft_of,
    first_draft,
    follow_units,
    is_region,
    units_of,
    without_blanks,
    yard_of,
)
from haulboard.engine.yard_file.file import parse_yard
from haulboard.engine.yard_file.renaming import Rename
from haulboard.engine.yard_file.warnings import own_crane_notes, yard_warnings
from haulboard.tui.drawing.canvas import FullScreen
from haulboard.tui.drawing.editor import LineEditor
from haulboard.tui.drawing.text import Line
from haulboard.tui.setup.contents import (
    main_pages,
    more_pages,
    page_choices,
    position_pages,
    region_pages,
)
from haulboard.tui.setup.drawing import screen_lines
from haulboard.tui.setup.form import Form
from haulboard.tui.setup.menu import Choice, Menu
from haulboard.tui.setup.new_names import NewNames
from haulboard.tui.setup.pages import EVERY_PAGE, MAIN_PAGES, YARD, Page

Warnings = Callable[[Yard, Sequence[Rename]], list[str]]


class SetupScreen(FullScreen[bool]):
    """`yard` is None on a first run. The result is whether it saved.

    `save` runs in a thread. It is given the yard, and `renames` if there are any.
    """

    def __init__(
        self, yard: Yard | None, save: Callable[..., object], warnings: Warnings | None = None
    ) -> None:
        super().__init__()
        self._first_run, self._save, self._warnings = yard is None, save, warnings
        # These stand under the menu, and only new ones hold up a save.
        self._known_warnings = yard_warnings(yard) if yard else []
        self.draft = draft_of(yard) if yard else first_draft(machine_timezone())
        self._saved = without_blanks(self.draft)
        self._new_names = NewNames(yard, self.draft)
        self._undo: deque[tuple[Draft, Form | None, int, int]] = deque(maxlen=100)
        # On a first run, the end of one page leads to the next.
        self._guided = False
        # Saving, or on the way out: keys do nothing.
        self._busy = False
        self._message = ""
        # A LineEditor asks for the name of a yard file.
        self.view: Menu | Form | LineEditor = self._contents() if yard else self._welcome()

    def press(self, key: str) -> None:
        self._attempt(partial(self._press, key, key if len(key) == 1 else ""))

    def paste(self, text: str) -> None:
        if not isinstance(self.view, Menu):
            self._attempt(partial(self._press, "", ", ".join(text.strip().splitlines())))

    def _attempt(self, step: Callable[[], object]) -> None:
        if self._busy:
            return
        self._message = ""
        try:
            step()
        except Refusal as refusal:
            self._message = f"! {refusal}"
            if isinstance(refusal, Fault):
                self._message = f"! {refusal.worded(units_of(self.draft))}"
                self._show_fault(refusal)
        except Exception as error:
            self._message = f"! {log_unexpected(error)}"

    def _press(self, key: str, typed: str) -> None:
        view = self.view
        if key == "ctrl+s":
            self._start_saving()
        elif key == "ctrl+z":
            self._take_back()
        elif key in ("escape", "ctrl+c"):
            self._go_back()
        elif isinstance(view, Menu):
            view.press(key)
        elif isinstance(view, Form):
            self._press_in_form(view, key, typed)
        elif key == "enter":
            self._load(view.text.strip())
        elif typed:
            view.insert(typed)
        else:
            view.press(key)

    def _go_back(self) -> None:
        if isinstance(self.view, Menu):
            self.view.back()
        else:
            self._show_contents()

    def _press_in_form(self, form: Form, key: str, typed: str) -> None:
        if typed:
            form.type(typed)
        elif key == "ctrl+d":
            self._message = f"Removed {form.remove_row()[:80]}. Ctrl+Z puts it back."
        elif key != "enter":
            form.press(key)
        elif form.enter():
            if self._guided and form.page in MAIN_PAGES[:-1]:
                self._open(MAIN_PAGES[MAIN_PAGES.index(form.page) + 1])
            else:
                self._show_contents(on_save=True)

    def _open(self, page: Page) -> Form:
        self.view = Form(page, self.draft, self._remember)
        return self.view

    def _show_fault(self, fault: Fault) -> None:
        if isinstance(self.view, Form) and self.view.go_to(fault):
            return
        for page in EVERY_PAGE:
            if page.section == fault.section and self._open(page).go_to(fault):
                return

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
        choices = page_choices(main_pages(self.draft, first_run=self._first_run), self._open)
        more = "products, stock, drivers, hours, homes, visitors"
        outcome = "and open the board" if self._first_run else "and re-plan the day"
        if is_region(self.draft):
            choices.append(self._region_choice())
        choices += [
            Choice("m", "More pages", more, self._show_more),
            Choice("f", "Load a yard file", "in place of these pages", self._ask_for_file),
            Choice("s", "Save", outcome, self._start_saving),
            Choice("q", "Leave", "without saving", self._leave),
        ]
        about = "Choose a page. Nothing changes until you save."
        notes = [] if self._changed else self._known_warnings
        return Menu(about, choices, self._leave, notes=notes)

    def _region_choice(self) -> Choice:
        detail = "other mills, orders, roads, costs, self-loaders"
        return Choice("r", "Mills and roads", detail, self._show_region)

    def _show_region(self) -> None:
        choices = page_choices(region_pages(self.draft), self._open)
        self.view = Menu("For wood that goes to other mills too.", choices, self._show_contents)

    def _show_positions(self) -> None:
        choices = page_choices(position_pages(self.draft), self._open)
        self.view = Menu("For trucks that have trackers.", choices, self._show_contents)

    def _show_more(self) -> None:
        choices = [*page_choices(more_pages(self.draft), self._open), self._region_choice()]
        detail = "trucks that report themselves"
        choices.append(Choice("p", "Positions", detail, self._show_positions))
        self.view = Menu("A yard can do without any of these.", choices, self._show_contents)

    def _show_contents(self, *, on_save: bool = False) -> None:
        follow_units(self.draft)
        fresh = self._first_run and not self._changed
        self.view = menu = self._welcome() if fresh else self._contents()
        if on_save and not fresh:
            menu.cursor = [choice.key for choice in menu.choices].index("s")

    def _guide(self) -> None:
        self._guided = True
        self._open(YARD)

    def _ask_for_file(self) -> None:
        self.view = LineEditor()

    def _load(self, name: str) -> None:
        if not name:
            raise Refusal("Type the file's name, such as yard.toml.")
        self._start_from(load_yard(Path(name).expanduser()))

    def _sample(self) -> None:
        self._start_from(parse_yard(starter_toml().encode()))

    def _start_from(self, yard: Yard) -> None:
        self._remember()
        loaded = draft_of(yard)
        self.draft["yard"][0]["units"] = yard.units
        follow_units(self.draft)
        # As with `update`, a file with no trucks leaves the fleet as it is.
        self.draft.update(loaded | {"trucks": loaded["trucks"] or self.draft["trucks"]})
        self._new_names.start_from(self.draft)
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
        self._new_names.forget_answers()
        self._ask_or_save()

    def _ask_or_save(self) -> None:
        if question := self._new_names.question(self.draft, self._ask_or_save, self._show_contents):
            self.view = question
            return
        renames = self._new_names.renames(self.draft)
        yard = yard_of(self.draft, needs_trucks=not self._first_run, renames=renames)
        self._begin_saving(yard, self._new_warnings)

    def _new_warnings(self, yard: Yard, renames: Sequence[Rename]) -> list[str]:
        found = [each for each in yard_warnings(yard) if each not in self._known_warnings]
        if self._first_run:
            found += own_crane_notes(None, yard)
        if self._warnings:
            found += self._warnings(yard, renames)
        return found

    def _begin_saving(self, yard: Yard, warnings: Warnings | None) -> None:
        self._busy, self._message = True, "Saving..."
        self.run_worker(self._save_in_thread(yard, warnings), name="save the yard")

    async def _save_in_thread(self, yard: Yard, warnings: Warnings | None) -> None:
        renames = self._new_names.renames_in_history(self.draft)
        save = partial(self._save, renames=renames) if renames else self._save
        try:
            if warnings and (found := await asyncio.to_thread(warnings, yard, renames)):
                self._warn(yard, found)
            else:
                await asyncio.to_thread(save, yard)
                self._finish(saved=True)
                return
        except Exception as error:
            why = error if isinstance(error, Refusal) else log_unexpected(error)
            self._message = f"! {why}"
        self._busy = False
        self.draw()

    def _warn(self, yard: Yard, warnings: list[str]) -> None:
        choices = [
            Choice("k", "Keep editing", "", self._show_contents),
            Choice("y", "Save all the same", "", partial(self._begin_saving, yard, None)),
        ]
        about = "Before you save, there is something to know."
        self.view = Menu(about, choices, self._show_contents, notes=warnings)
        self._message = ""

    def lines(self, width: int, height: int) -> list[Line]:
        title = "Set-up"
        if isinstance(self.view, Form):
            page = self.view.page
            if self._guided and page in MAIN_PAGES:
                title += f" {MAIN_PAGES.index(page) + 1} of {len(MAIN_PAGES)}"
            title += f": {page.title}"
        title += "   (not saved)" if self._changed else ""
        return screen_lines(self.view, title, self._message, width, height)
