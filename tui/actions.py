"""Every action, once. The keys, footer, help, palette and docs/keys.md all come from here."""

from collections.abc import Callable
from functools import partial

from haulboard.engine.day.reports import Event
from haulboard.tui import paperwork
from haulboard.tui.controller import Controller
from haulboard.tui.keymap import EVERY_PAGE, OVER_THE_BOARD, Action, Keymap, Need
from haulboard.tui.pages.day_ahead import DAY_AHEAD
from haulboard.tui.pages.gantt import GANTT
from haulboard.tui.pages.hours import CRANE
from haulboard.tui.pages.landings import LANDINGS
from haulboard.tui.pages.log import LOG, is_in_log
from haulboard.tui.pages.page import Page
from haulboard.tui.pages.tickets import TICKETS
from haulboard.tui.pages.trucks import TRUCKS
from haulboard.tui.pages.week import WEEK
from haulboard.tui.refresh import Demo

_Needs = tuple[Need[Controller], ...]
_FAR = 1_000_000
_WRITING: _Needs = (Need(lambda c: not c.desk.view_only, "This board is view-only."),)
_OFFER: _Needs = (Need(lambda c: c.reporting.offers, "No forgotten departure is on offer."),)
_IN_LOG: _Needs = (
    Need(lambda c: is_in_log(c.pages.current), "Open the log with L, and choose a report."),
)
_TICKETS: _Needs = (
    Need(
        lambda c: c.reader.board.tickets or c.pages.current.page.name == TICKETS.name,
        "No ticket needs settling.",
        is_feature=True,
    ),
)
_IN_TICKETS: _Needs = (
    Need(lambda c: c.pages.current.page.name == TICKETS.name, "Open the tickets with G."),
)
_IN_NOTICES: _Needs = (
    Need(lambda c: c.pages.current.page.name == "notices", "Open the notices with i."),
)
_STOCK: _Needs = (
    Need(
        lambda c: any(each.stock is not None for each in c.desk.yard.landings),
        "No landing has a stock. S sets one up.",
        is_feature=True,
    ),
)
_PRODUCTS: _Needs = (
    Need(
        lambda c: c.desk.yard.products, "The yard has no products. S sets them up.", is_feature=True
    ),
)
_WOOD: _Needs = (
    Need(
        lambda c: c.desk.yard.products or _STOCK[0].holds(c),
        "The yard has no stock or products. S sets them up.",
        is_feature=True,
    ),
)
_DAY_AHEAD: _Needs = (Need(lambda c: c.has_day_ahead, "There is no working day within a week."),)
_DEMO: _Needs = (Need(lambda c: c.refresher.demo, "That key is for the demo.", is_feature=True),)


def _action(
    keys: str,
    name: str,
    text: str,
    run: Callable[[Controller], object],
    needs: _Needs = (),
    footer: str = "",
) -> Action[Controller]:
    """`keys` and `footer` are lists, with commas between."""
    return Action(tuple(keys.split(",")), name, text, run, needs, tuple(footer.split(",")))


def _report(
    key: str, event: Event, text: str, footer: str = "", needs: _Needs = ()
) -> Action[Controller]:
    pages = tuple(footer.split(","))
    return Action(
        (key,), event, text, lambda c: c.reporting.ask(event), _WRITING + needs, pages, event
    )


def _page(key: str, page: Page, text: str, needs: _Needs = ()) -> Action[Controller]:
    return _action(key, page.name, text, lambda c: c.pages.turn_to(page), needs, "board")


def _demo(keys: str, name: str, text: str, steer: Callable[[Demo], object]) -> Action[Controller]:
    return _action(keys, name, text, lambda c: c.steer_demo(steer), _DEMO, "demo")


def _move(keys: str, name: str, text: str, steps: int, pages: bool = False) -> Action[Controller]:
    return _action(keys, name, text, lambda c: c.pages.move(steps, pages=pages))


_REPORTS = (
    _report("a", Event.ARRIVE, "A truck is at the gate", "board,truck"),
    _report("d", Event.DEPART, "A truck left; d Enter sends the top one", "board,truck"),
    _report("e", Event.ETA, "A driver radioed a new arrival time", "board,truck"),
    _report("x", Event.DOWN, "A breakdown: a truck is out of service", "board,truck"),
    _report("u", Event.UP, "A truck is back in service"),
    _report("l", Event.LOADED, "A truck is loaded and heading home"),
    _report("U", Event.UNLOADED, "The crane has finished with a truck"),
    _report("v", Event.DIVERT, "A truck is going to another landing"),
    _report("c", Event.CLOSE, "A landing or the crane has stopped", "landing,crane"),
    _report("o", Event.OPEN, "It is working again", "landing,crane"),
    _report("w", Event.WOOD, "A landing has more or less wood today", "landing"),
    _report("p", Event.PIN, "Hold a departure through every re-plan", "next day"),
    _report("P", Event.UNPIN, "Let re-plans move it again"),
    _report("b", Event.STOCK, "A count of the loads at a roadside", needs=_STOCK),
    _report("B", Event.ORDER, "This week's order for a product has changed", needs=_PRODUCTS),
    _report("f", Event.VISITOR, "A truck that is not ours is at the gate"),
    _report("H", Event.CANCEL, "An outage known ahead is called off"),
    _report("n", Event.NOTE, "Put a note on the board"),
    _report("K", Event.CLEAR, "Clear a note from the board"),
)
_CORRECTIONS = (
    _action(
        "z",
        "undo",
        "Take back your last report of today",
        lambda c: c.correcting.undo(),
        _WRITING,
        "board,log",
    ),
    _action("Z", "redo", "Put back what undo took", lambda c: c.correcting.redo(), _WRITING, "log"),
    _action(
        "y",
        "add departure",
        "Add a forgotten departure, when offered",
        Controller.take_offer,
        _WRITING + _OFFER,
    ),
    _action(
        "enter",
        "edit",
        "In the log: correct the chosen report",
        lambda c: c.correcting.edit(),
        _WRITING + _IN_LOG,
        "log",
    ),
    _action(
        "V",
        "void",
        "In the log: strike out the chosen report",
        lambda c: c.correcting.ask_to_void(),
        _WRITING + _IN_LOG,
        "log",
    ),
    _action(
        "delete",
        "void now",
        "The same, without asking first",
        lambda c: c.correcting.void(),
        _WRITING + _IN_LOG,
    ),
    _action(
        "enter",
        "settle",
        "In the tickets: say whose load it was",
        lambda c: c.correcting.settle_ticket(),
        _WRITING + _TICKETS + _IN_TICKETS,
        "tickets",
    ),
    _action(
        "delete",
        "remove",
        "In the notices: remove a note or an outage",
        lambda c: c.correcting.remove_notice(),
        _WRITING + _IN_NOTICES,
        "notices",
    ),
)
_THE_PLAN = (
    _action(
        "T",
        "told",
        "Tick off a call: the driver has been told",
        paperwork.ask_who_was_told,
        _WRITING,
    ),
    _action(
        "r",
        "re-plan",
        "Re-plan the rest of the day now",
        lambda c: c.queue.then(partial(c.refresher.ask_for_replan, c.pages.day)),
        _WRITING,
        "board,next day",
    ),
    _action(
        "F",
        "print",
        "Print or save the board or the slips",
        paperwork.ask_to_print,
        _WRITING,
        "next day",
    ),
    _action("/", "find", "Show only a truck, a landing or a word", Controller.find, (), EVERY_PAGE),
)
_PAGES = (
    _page("L", LOG, "Today's reports, to edit or void"),
    _page("g", GANTT, "Each truck's day, planned against actual"),
    _page("h", CRANE, "Arrivals against crane capacity, by the hour"),
    _page("t", TRUCKS, "Every truck, and why any stands idle"),
    _page("s", LANDINGS, "The stock of wood at every landing"),
    _action(
        ">",
        DAY_AHEAD.name,
        "The next working day's board",
        lambda c: c.pages.turn_to(DAY_AHEAD),
        _DAY_AHEAD,
    ),
    _page("W", WEEK, "This week's orders, and how they stand", _WOOD),
    _page("G", TICKETS, "The scale's tickets that need settling", _TICKETS),
    _action(
        "i", "notices", "All alerts, calls and recent answers", Controller.show_notices, (), "board"
    ),
    _action(
        "S",
        "set-up",
        "Change the yard, its quotas or its trucks",
        lambda c: c.terminal.open_setup(),
        _WRITING,
    ),
    _action(
        "E", "estimate", "Trip times as the records show them", lambda c: c.terminal.open_estimate()
    ),
    _action("R", "report", "How the yard has done", lambda c: c.terminal.open_report()),
)
_MOVING_ABOUT = (
    _move("down,j", "next row", "Choose the next row, or scroll", 1),
    _move("up,k", "row before", "Choose the row before", -1),
    _move("pagedown", "page down", "A panel's length down", 1, pages=True),
    _move("pageup", "page up", "A panel's length up", -1, pages=True),
    _move("home", "first row", "The first row", -_FAR),
    _move("end", "last row", "The last row", _FAR),
    _action(
        "tab,right",
        "next panel",
        "The next panel",
        lambda c: c.pages.change_panel(1),
        (),
        "truck,landing",
    ),
    _action(
        "shift+tab,left", "panel before", "The panel before", lambda c: c.pages.change_panel(-1)
    ),
    _action(
        "enter",
        "details",
        "The chosen truck's or landing's day",
        lambda c: c.pages.show_details(),
        (),
        "trucks,landings,gantt",
    ),
    _action(
        "escape",
        "back",
        "Back out of a prompt, a search or a page",
        Controller.back,
        (),
        OVER_THE_BOARD,
    ),
    _action(
        ":,ctrl+p",
        "palette",
        "Any action, truck or landing, by name",
        Controller.open_palette,
        (),
        "board",
    ),
    _action("ctrl+l", "redraw", "Draw the screen afresh", lambda c: c.terminal.redraw()),
    _action("?,f1", "help", "Every key", Controller.show_help, (), EVERY_PAGE),
    _action(
        "q,ctrl+c", "quit", "Quit, once what was typed is saved", Controller.leave, (), EVERY_PAGE
    ),
)
_IN_THE_DEMO = (
    _demo(" ", "pause", "Stop or start the clock", lambda demo: demo.toggle_pause()),
    _demo("+,=", "faster", "A faster clock", lambda demo: demo.faster()),
    _demo("-", "slower", "A slower clock", lambda demo: demo.slower()),
    _demo(
        "m",
        "take over",
        "Make the reports yourself, or hand them back",
        lambda demo: demo.toggle_driving(),
    ),
)
KEYMAP = Keymap(
    {
        "Reports": _REPORTS,
        "Corrections": _CORRECTIONS,
        "The plan": _THE_PLAN,
        "Pages": _PAGES,
        "Moving about": _MOVING_ABOUT,
        "In the demo": _IN_THE_DEMO,
    }
)
