"""Every action, once. The keys, footer, help, palette and key reference all come from here."""

from collections.abc import Callable
from functools import partial

from haulboard.engine.day.reports import Event
from haulboard.tui import paperwork
from haulboard.tui.controller import Controller
from haulboard.tui.keymap import EVERY_PAGE, OVER_THE_BOARD, Action, Keymap
from haulboard.tui.needs import (
    DEMO,
    HAS_ADDRESSES,
    HAS_DAY_AHEAD,
    HAS_DECKS,
    HAS_MAP,
    HAS_MILLS,
    HAS_ONE_MILL,
    HAS_PRODUCTS,
    HAS_STOCK,
    HAS_TICKETS,
    HAS_WOOD,
    IN_LOG,
    IN_MAP,
    IN_NOTICES,
    IN_TICKETS,
    IN_TRUCKS,
    OFFER,
    WRITING,
    Needs,
)
from haulboard.tui.pages.day_ahead import DAY_AHEAD
from haulboard.tui.pages.gantt import GANTT
from haulboard.tui.pages.hours import CRANE
from haulboard.tui.pages.landings import LANDINGS
from haulboard.tui.pages.log import LOG
from haulboard.tui.pages.map import MAP
from haulboard.tui.pages.mills import MILLS
from haulboard.tui.pages.page import Page
from haulboard.tui.pages.tickets import TICKETS
from haulboard.tui.pages.trucks import TRUCKS
from haulboard.tui.pages.week import NEXT_WEEK, WEEK, week_to_open
from haulboard.tui.refresh import Demo

_FAR = 1_000_000


def _action(
    keys: str,
    name: str,
    text: str,
    run: Callable[[Controller], object],
    needs: Needs = (),
    footer: str = "",
) -> Action[Controller]:
    """`keys` and `footer` are lists, with commas between."""
    return Action(tuple(keys.split(",")), name, text, run, needs, tuple(footer.split(",")))


def _report(
    key: str, event: Event, text: str, footer: str = "", needs: Needs = ()
) -> Action[Controller]:
    pages = tuple(footer.split(","))
    return Action(
        (key,), event, text, lambda c: c.reporting.ask(event), WRITING + needs, pages, event
    )


def _page(key: str, page: Page, text: str, needs: Needs = ()) -> Action[Controller]:
    return _action(key, page.name, text, lambda c: c.pages.turn_to(page), needs, "board")


def _turn_to_week(controller: Controller) -> object:
    """From next week's page it always leads to this week, even on a Sunday evening."""
    shown, board = controller.pages.current.page, controller.reader.board
    return controller.pages.turn_to(WEEK if shown in (WEEK, NEXT_WEEK) else week_to_open(board))


def _demo(
    keys: str, name: str, text: str, steer: Callable[[Demo], object], needs: Needs = ()
) -> Action[Controller]:
    return _action(keys, name, text, lambda c: c.steer_demo(steer), DEMO + needs, "demo")


def _move(keys: str, name: str, text: str, steps: int, pages: bool = False) -> Action[Controller]:
    return _action(keys, name, text, lambda c: c.pages.move(steps, pages=pages))


def _zoom(keys: str, name: str, text: str, steps: int) -> Action[Controller]:
    return _action(keys, name, text, lambda c: c.pages.zoom(steps), HAS_MAP + IN_MAP, "map")


_REPORTS = (
    _report("a", Event.ARRIVE, "A truck is at the gate", "board,truck,mill"),
    _report("d", Event.DEPART, "A truck left; d Enter sends the top one", "board,truck,mill"),
    _report("e", Event.ETA, "A driver radioed a new arrival time", "board,truck"),
    _report("x", Event.DOWN, "A breakdown: a truck is out of service", "board,truck"),
    _report("u", Event.UP, "A truck is back in service"),
    _report("l", Event.LOADED, "A truck is loaded and heading home"),
    _report("U", Event.UNLOADED, "The crane has finished with a truck"),
    _report("v", Event.DIVERT, "A truck is going to another landing"),
    _report("c", Event.CLOSE, "A landing or the crane has stopped", "landing,crane,mill,mills"),
    _report("o", Event.OPEN, "It is working again", "landing,crane,mill,mills"),
    _report("w", Event.WOOD, "A landing has more or less wood today", "landing"),
    _report("p", Event.PIN, "Hold a departure through every re-plan", "next day"),
    _report("P", Event.UNPIN, "Let re-plans move it again"),
    _report("b", Event.STOCK, "A count of the loads at a roadside", needs=HAS_STOCK),
    _report(
        "B", Event.ORDER, "A product's order, for this week or next", "week,next week", HAS_PRODUCTS
    ),
    _report("D", Event.DECK, "A count of the wood on a mill's deck", "week", HAS_DECKS),
    _report("X", Event.STOP, "The saw has stopped, or will stop", needs=HAS_DECKS),
    _report("A", Event.START, "The saw runs again", needs=HAS_DECKS),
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
        WRITING,
        "board,log",
    ),
    _action("Z", "redo", "Put back what undo took", lambda c: c.correcting.redo(), WRITING, "log"),
    _action(
        "y",
        "add departure",
        "Add a forgotten departure, when offered",
        Controller.take_offer,
        WRITING + OFFER,
    ),
    _action(
        "enter",
        "edit",
        "In the log: correct the chosen report",
        lambda c: c.correcting.edit(),
        WRITING + IN_LOG,
        "log",
    ),
    _action(
        "V",
        "void",
        "In the log: strike out the chosen report",
        lambda c: c.correcting.ask_to_void(),
        WRITING + IN_LOG,
        "log",
    ),
    _action(
        "delete",
        "void now",
        "The same, without asking first",
        lambda c: c.correcting.void(),
        WRITING + IN_LOG,
    ),
    _action(
        "enter",
        "settle",
        "In the tickets: say whose load it was",
        lambda c: c.correcting.settle_ticket(),
        WRITING + HAS_TICKETS + IN_TICKETS,
        "tickets",
    ),
    _action(
        "delete",
        "remove",
        "In the notices: remove a note or an outage",
        lambda c: c.correcting.remove_notice(),
        WRITING + IN_NOTICES,
        "notices",
    ),
)
_THE_PLAN = (
    _action(
        "T",
        "told",
        "Tick off a call: the driver has been told",
        paperwork.ask_who_was_told,
        WRITING,
    ),
    _action(
        "r",
        "re-plan",
        "Re-plan the rest of the day now",
        lambda c: c.queue.then(partial(c.refresher.ask_for_replan, c.pages.day)),
        WRITING,
        "board,next day",
    ),
    _action(
        "F",
        "print",
        "Print or save the board or the slips",
        paperwork.ask_to_print,
        WRITING,
        "next day",
    ),
    _action(
        "M",
        "send",
        "Send the drivers their slips",
        paperwork.ask_to_send,
        WRITING + HAS_ADDRESSES,
        "next day",
    ),
    _action(
        "@",
        "mill",
        "Narrow the board to one mill's gate",
        Controller.ask_for_mill,
        HAS_MILLS,
        "board,mills",
    ),
    _action("/", "find", "Show only a truck, a landing or a word", Controller.find, (), EVERY_PAGE),
)
_PAGES = (
    _page("m", MILLS, "Every mill, with its queue and its orders", HAS_MILLS),
    _page("#", MAP, "The places, and where each truck was seen", HAS_MAP),
    _page("L", LOG, "Today's reports, to edit or void"),
    _page("g", GANTT, "Each truck's day, planned against actual"),
    _page("h", CRANE, "The crane and the trucks, by the hour"),
    _page("t", TRUCKS, "Every truck, and why any stands idle"),
    _page("s", LANDINGS, "The stock of wood at every landing"),
    _action(
        ">",
        DAY_AHEAD.name,
        "The next working day's board",
        lambda c: c.pages.turn_to(DAY_AHEAD),
        HAS_DAY_AHEAD,
    ),
    _action(
        "W",
        WEEK.name,
        "This week's orders, and how they stand",
        _turn_to_week,
        HAS_WOOD,
        "board,next week",
    ),
    _action(
        "N",
        NEXT_WEEK.name,
        "The same for next week",
        lambda c: c.pages.turn_to(NEXT_WEEK),
        HAS_WOOD,
        WEEK.name,
    ),
    _page("G", TICKETS, "The scale's tickets that need settling", HAS_TICKETS),
    _action(
        "i", "notices", "All alerts, calls and recent answers", Controller.show_notices, (), "board"
    ),
    _action(
        "S",
        "set-up",
        "Change the yard, its quotas or its trucks",
        lambda c: c.terminal.open_setup(),
        WRITING,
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
    _zoom("+,=", "closer", "On the map: zoom in on the chosen row", 1),
    _zoom("-", "wider", "On the map: zoom out again", -1),
    _action(
        "tab,right",
        "next panel",
        "The next panel",
        lambda c: c.pages.change_panel(1),
        (),
        "truck,landing,mill,map",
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
        "trucks,landings,gantt,mills,map",
    ),
    _action(
        "O",
        "sort",
        "In the trucks: sort by the next column",
        lambda c: c.pages.sort_trucks(),
        IN_TRUCKS,
        "trucks",
    ),
    _action(
        "I",
        "reverse",
        "In the trucks: turn the order round",
        lambda c: c.pages.reverse_trucks(),
        IN_TRUCKS,
        "trucks",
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
        HAS_ONE_MILL,
    ),
    _demo(
        "Y",
        "take over",
        "Take over the reports in a made-up region",
        lambda demo: demo.toggle_driving(),
        HAS_MILLS,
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
