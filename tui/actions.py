"""Every action, once. The keys, footer, help, palette and docs/keys.md all come from here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from haulboard.engine.day.reports import Event
from haulboard.tui.pages.details import fleet_columns
from haulboard.tui.pages.gantt import gantt_columns
from haulboard.tui.pages.inventories import crane_columns, landings_columns
from haulboard.tui.pages.log import log_columns
from haulboard.tui.pages.page import Page

if TYPE_CHECKING:
    from haulboard.tui.controller import Controller

Need = Literal["writing", "offer", "log", "demo"]
_KEY_NAMES = {
    " ": "Space",
    "escape": "Esc",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "delete": "Del",
    "f1": "F1",
}
_EVERYWHERE = "every page"
_FAR = 1_000_000


@dataclass(frozen=True)
class Action:
    """A key is a character, or Textual's name for it. `footer` lists the pages that show it."""

    keys: tuple[str, ...]
    name: str
    help: str
    run: Callable[["Controller"], object]
    needs: tuple[Need, ...] = ()
    footer: tuple[str, ...] = ()
    # For a report, what its prompt records.
    event: Event | None = None

    @property
    def key_names(self) -> list[str]:
        return [_KEY_NAMES.get(key, key.title() if len(key) > 1 else key) for key in self.keys]

    def is_in_footer(self, page: str) -> bool:
        return page in self.footer or _EVERYWHERE in self.footer


def _report(key: str, event: Event, help_text: str, *footer: str) -> Action:
    return Action((key,), event, help_text, lambda c: c.ask(event), ("writing",), footer, event)


def _page(key: str, page: Page, help_text: str) -> Action:
    return Action((key,), page.name, help_text, lambda c: c.turn_to(page), footer=("board",))


def _demo(keys: str, name: str, help_text: str, run: Callable[["Controller"], object]) -> Action:
    return Action(tuple(keys), name, help_text, run, ("demo",))


_BOARD = ("board",)
_WRITING: tuple[Need, ...] = ("writing",)
_LISTS = ("trucks", "landings", "gantt", "truck", "landing")

SECTIONS: dict[str, tuple[Action, ...]] = {
    "Reports": (
        _report("a", Event.ARRIVE, "A truck is at the gate", "board", "truck"),
        _report("d", Event.DEPART, "A truck left; d Enter sends the top one", "board", "truck"),
        _report("e", Event.ETA, "A driver radioed a new arrival time", "board", "truck"),
        _report("x", Event.DOWN, "A breakdown: a truck is out of service", "board", "truck"),
        _report("u", Event.UP, "A truck is back in service"),
        _report("l", Event.LOADED, "A truck is loaded and heading home"),
        _report("U", Event.UNLOADED, "The crane has finished with a truck"),
        _report("v", Event.DIVERT, "A truck is going to another landing"),
        _report("c", Event.CLOSE, "A landing or the crane has stopped", "landing", "crane"),
        _report("o", Event.OPEN, "It is working again", "landing", "crane"),
        _report("w", Event.WOOD, "A landing has more or less wood today", "landing"),
        _report("p", Event.PIN, "Hold a departure through every re-plan"),
        _report("P", Event.UNPIN, "Let re-plans move it again"),
        _report("n", Event.NOTE, "Write a note in the log"),
    ),
    "Corrections": (
        Action(
            ("z",),
            "undo",
            "Take back the last report",
            lambda c: c.reports.undo(),
            _WRITING,
            ("board", "log"),
        ),
        Action(
            ("Z",),
            "redo",
            "Put back what undo took",
            lambda c: c.reports.redo(),
            _WRITING,
            ("log",),
        ),
        Action(
            ("y",),
            "add departure",
            "Add a forgotten departure, when offered",
            lambda c: c.take_offer(),
            ("writing", "offer"),
        ),
        Action(
            ("enter",),
            "edit",
            "In the log: correct the chosen report",
            lambda c: c.edit_report(),
            ("writing", "log"),
            ("log",),
        ),
        Action(
            ("V", "delete"),
            "void",
            "In the log: strike out the chosen report",
            lambda c: c.void_report(),
            ("writing", "log"),
            ("log",),
        ),
    ),
    "The plan": (
        Action(
            ("r",),
            "re-plan",
            "Re-plan the rest of the day now",
            lambda c: c.ask_for_replan(),
            _WRITING,
            _BOARD,
        ),
        Action(
            ("/",),
            "find",
            "Show only a truck, a landing or a word",
            lambda c: c.find(),
            footer=(_EVERYWHERE,),
        ),
    ),
    "Pages": (
        _page(
            "L", Page("log", log_columns, needs_history=True), "Today's reports, to edit or void"
        ),
        _page(
            "g",
            Page("gantt", gantt_columns, needs_history=True),
            "Each truck's day, planned against actual",
        ),
        _page("h", Page("crane", crane_columns), "Arrivals against crane capacity, by the hour"),
        _page("t", Page("trucks", fleet_columns), "Every truck, and why any stands idle"),
        _page("s", Page("landings", landings_columns), "The stock of wood at every landing"),
        Action(
            ("i",),
            "notices",
            "All alerts, calls and recent answers",
            lambda c: c.show_notices(),
            footer=_BOARD,
        ),
        Action(
            ("S",),
            "set-up",
            "Change the yard, its quotas or its trucks",
            lambda c: c.terminal.open_setup(),
            _WRITING,
        ),
        Action(
            ("E",),
            "estimate",
            "Trip times as the records show them",
            lambda c: c.terminal.open_estimate(),
        ),
        Action(("R",), "report", "How the yard has done", lambda c: c.terminal.open_report()),
    ),
    "Moving about": (
        Action(("down", "j"), "next row", "Choose the next row, or scroll", lambda c: c.move(1)),
        Action(("up", "k"), "row before", "Choose the row before", lambda c: c.move(-1)),
        Action(
            ("pagedown",), "page down", "A panel's length down", lambda c: c.move(1, pages=True)
        ),
        Action(("pageup",), "page up", "A panel's length up", lambda c: c.move(-1, pages=True)),
        Action(("home",), "first row", "The first row", lambda c: c.move(-_FAR)),
        Action(("end",), "last row", "The last row", lambda c: c.move(_FAR)),
        Action(
            ("tab", "right"),
            "next panel",
            "The next panel",
            lambda c: c.change_panel(1),
            footer=("truck", "landing"),
        ),
        Action(
            ("shift+tab", "left"), "panel before", "The panel before", lambda c: c.change_panel(-1)
        ),
        Action(
            ("enter",),
            "details",
            "The chosen truck's or landing's day",
            lambda c: c.show_details(),
            footer=_LISTS[:3],
        ),
        Action(
            ("escape",),
            "back",
            "Back out of a prompt, a search or a page",
            lambda c: c.back(),
            footer=(*_LISTS, "log", "crane", "notices", "help"),
        ),
        Action(
            (":", "ctrl+p"),
            "palette",
            "Any action, truck or landing, by name",
            lambda c: c.open_palette(),
            footer=_BOARD,
        ),
        Action(("ctrl+l",), "redraw", "Draw the screen afresh", lambda c: c.terminal.redraw()),
        Action(("?", "f1"), "help", "Every key", lambda c: c.show_help(), footer=(_EVERYWHERE,)),
        Action(
            ("q", "ctrl+c"),
            "quit",
            "Quit, once what was typed is saved",
            lambda c: c.leave(),
            footer=(_EVERYWHERE,),
        ),
    ),
    "In the demo": (
        _demo(
            " ",
            "pause",
            "Stop or start the clock",
            lambda c: c.steer_demo(lambda d: d.toggle_pause()),
        ),
        _demo("+=", "faster", "A faster clock", lambda c: c.steer_demo(lambda d: d.faster())),
        _demo("-", "slower", "A slower clock", lambda c: c.steer_demo(lambda d: d.slower())),
        _demo(
            "m",
            "take over",
            "Make the reports yourself, or hand them back",
            lambda c: c.steer_demo(lambda d: d.toggle_driving()),
        ),
    ),
}
ACTIONS = tuple(action for section in SECTIONS.values() for action in section)


def action_for(key: str, in_log: bool) -> Action | None:
    """Where two share a key, the log's own comes first in the log, and last elsewhere."""
    bound = [action for action in ACTIONS if key in action.keys]
    return min(bound, key=lambda action: ("log" in action.needs) != in_log, default=None)
