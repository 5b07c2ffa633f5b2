"""What an action can need before it runs. They add up, as in `WRITING + IN_LOG`."""

from collections.abc import Callable

from haulboard.desk.messages.sending import has_addresses
from haulboard.engine.stock.ledger import keeps_books
from haulboard.tui.controller import Controller
from haulboard.tui.keymap import Need
from haulboard.tui.pages.log import is_in_log
from haulboard.tui.pages.map import has_a_map
from haulboard.tui.pages.trucks import TRUCKS_PANEL

Needs = tuple[Need[Controller], ...]


def _state(holds: Callable[[Controller], object], otherwise: str) -> Needs:
    return (Need(holds, otherwise),)


def _feature(holds: Callable[[Controller], object], otherwise: str) -> Needs:
    return (Need(holds, otherwise, is_feature=True),)


def _kind_of_yard(holds: Callable[[Controller], object]) -> Needs:
    return (Need(holds, "That is for another kind of yard.", is_feature=True, binds=True),)


def _is_on(controller: Controller, page: str) -> bool:
    return controller.pages.current.page.name == page


WRITING = _state(lambda c: not c.desk.view_only, "This board is view-only.")
OFFER = _state(lambda c: c.reporting.offers, "No forgotten departure is on offer.")
IN_LOG = _state(lambda c: is_in_log(c.pages.current), "Open the log with L, and choose a report.")
IN_NOTICES = _state(lambda c: _is_on(c, "notices"), "Open the notices with i.")
IN_TICKETS = _state(lambda c: _is_on(c, "tickets"), "Open the tickets with G.")
IN_MAP = _state(lambda c: _is_on(c, "map"), "Open the map with #.")
IN_TRUCKS = _state(
    lambda c: _is_on(c, "trucks") or TRUCKS_PANEL in c.pages.current.cursor.heights,
    "Open the trucks with t.",
)
HAS_DAY_AHEAD = _state(lambda c: c.has_day_ahead, "There is no working day within a week.")

HAS_TICKETS = _feature(
    lambda c: c.reader.board.tickets or _is_on(c, "tickets"), "No ticket needs settling."
)
HAS_STOCK = _feature(
    lambda c: any(each.stock is not None for each in c.desk.yard.landings),
    "No landing has a stock. S sets one up.",
)
HAS_PRODUCTS = _feature(
    lambda c: c.desk.yard.products or c.desk.yard.other_orders,
    "The yard has no products. S adds them.",
)
HAS_WOOD = _feature(lambda c: keeps_books(c.desk.yard), "The yard has no stock or products.")
HAS_ADDRESSES = _feature(
    lambda c: has_addresses(c.desk.yard), "No driver has an address for messages. S adds them."
)
HAS_DECKS = _kind_of_yard(lambda c: c.desk.yard.decks)
HAS_MILLS = _kind_of_yard(lambda c: c.desk.yard.is_region)
HAS_MAP = _kind_of_yard(lambda c: has_a_map(c.desk.yard))
HAS_ONE_MILL = _kind_of_yard(lambda c: not c.desk.yard.is_region)
DEMO = _feature(lambda c: c.refresher.demo, "That key is for the demo.")
