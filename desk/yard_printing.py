"""The store's yard as a file, which says so where its stock is no longer today's."""

import math
from collections import Counter
from dataclasses import replace

from haulboard.desk.desk import Snapshot
from haulboard.desk.files import yard_as_toml
from haulboard.engine.model.wood import Loads
from haulboard.engine.model.yard import Landing
from haulboard.engine.stock.wood import Wood
from haulboard.engine.text.words import count_of

_AS_GIVEN = """\
# Each `stock` below is the figure that you last gave, and not today's.
# `update` keeps the running figure unless you change it here.
# For a file with today's stock, use `haulboard yard --today`.
"""
_OF_TODAY = """\
# Each `stock` below is that of {day:%a %Y-%m-%d}: as the day began, or else as it lies
# since that day's count. On a later day, `update` would take it for a new count.
"""


def _lying(wood: Wood, landing: str) -> dict[str | None, int]:
    return {each: math.floor(loads + 1e-9) for each, loads in wood.entered.stock[landing].items()}


def _has_moved(wood: Wood, landing: Landing) -> bool:
    if landing.stock is None:
        return False
    return any(landing.stock.of(each) != n for each, n in _lying(wood, landing.name).items())


def _with_todays_stock(wood: Wood, landing: Landing) -> Landing:
    """The figures that `update` would today take for what lies there now.

    It takes today's loads off a new figure, unless that wood has been counted today.
    """
    if landing.stock is None:
        return landing
    name, today = landing.name, wood.day.today
    counted = {a.product for a in wood.day.counts if a.place == name and today.holds(a.at)}
    sent = Counter(
        product
        for haul, product in wood.entered.loads
        if haul.landing == name and haul.sent[0] >= today.start and product not in counted
    )
    morning = wood.ledger.stock[name]
    piles = {
        product: min(loads + sent[product], max(loads, math.floor(morning.get(product, 0) + 1e-9)))
        for product, loads in _lying(wood, name).items()
    }
    # A yard file can't hold more than the landing's room, though a count may.
    if landing.room is not None and sum(piles.values()) > landing.room:
        return landing
    return replace(landing, stock=Loads(tuple(piles.items())))


def _lying_in_words(wood: Wood, landing: str) -> str:
    piles = _lying(wood, landing).items()
    return ", ".join(f"{a} {loads}" if a else count_of(loads, "load") for a, loads in piles)


def printed_yard(snapshot: Snapshot, *, todays_stock: bool = False) -> tuple[str, list[str]]:
    """Its text, and the landings whose `stock` in it is the one last given but not today's."""
    yard, wood = snapshot.yard, snapshot.wood
    moved = [each for each in yard.landings if wood and _has_moved(wood, each)]
    if not (wood and moved):
        return yard_as_toml(yard), []
    heading = _AS_GIVEN
    if todays_stock:
        yard = replace(yard, landings=tuple(_with_todays_stock(wood, a) for a in yard.landings))
        heading = _OF_TODAY.format(day=wood.day.today.date)
    differing = (each.name for each in yard.landings if _has_moved(wood, each))
    remarks = {("landings", a, "stock"): f"now {_lying_in_words(wood, a)}" for a in differing}
    stale = [each.name for each in moved if yard.landing_named[each.name] is each]
    return f"{heading}\n{yard_as_toml(yard, remarks)}", stale
