"""The store's yard as a file, which says so where its stock or decks are no longer today's."""

import math
from collections import Counter
from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from haulboard.desk.desk import Snapshot
from haulboard.desk.files import yard_as_toml
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.wood import Loads, Order, OrderKey, Product
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.stock.wood import Wood
from haulboard.engine.text.names import listed
from haulboard.engine.text.words import count_of

Part = TypeVar("Part", Product, Order)
_FIGURES = {"stock": "`stock`", "deck": "deck's `tonnes`"}
_AS_GIVEN = """\
# Each {what} below is the figure that you last gave, and not today's.
# `update` keeps the running figure unless you change it here.
# For a file with today's figures, use `haulboard yard --today`.
"""
_OF_TODAY = """\
# Each {what} below is that of {day:%a %Y-%m-%d}:
# as the day began, or else as it lies since that day's count.
# On a later day, `update` would take it for a new count.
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


def _with_todays_deck(wood: Wood, now: datetime, key: OrderKey, terms: Part) -> Part:
    """As with stock, `update` takes today's loads and sawing into a new figure."""
    if terms.deck is None or key not in wood.yard.decks:
        return terms
    is_counted = any(change.is_count for change in wood.deck_changes[key])
    tonnes = wood.on_deck(key, now) if is_counted else wood.ledger.decks[key]
    return replace(terms, deck=replace(terms.deck, tonnes=round(tonnes, 3)))


def _of_today(wood: Wood, now: datetime) -> Yard:
    yard = wood.yard
    return replace(
        yard,
        landings=tuple(_with_todays_stock(wood, each) for each in yard.landings),
        products=tuple(_with_todays_deck(wood, now, (YARD, a.name), a) for a in yard.products),
        other_orders=tuple(_with_todays_deck(wood, now, a.key, a) for a in yard.other_orders),
    )


def _remarks(wood: Wood, now: datetime, yard: Yard) -> dict[tuple[str, int], tuple[str, str]]:
    """For each figure in this yard that is not what lies there now."""
    remarks = {
        ("landings", place): ("stock", f"now {_lying_in_words(wood, landing.name)}")
        for place, landing in enumerate(yard.landings)
        if _has_moved(wood, landing)
    }
    own = [product.order_at(YARD) for product in yard.products]
    for section, orders in ("products", own), ("orders", yard.other_orders):
        for place, order in enumerate(orders):
            if order.deck and order.key in yard.decks:
                tonnes = round(wood.on_deck(order.key, now))
                if tonnes != round(order.deck.tonnes):
                    remarks[section, place] = "deck", f"now {tonnes} t"
    return remarks


def printed_yard(snapshot: Snapshot, *, todays_stock: bool = False) -> tuple[str, str | None]:
    """Its text, and a note for whoever asked if any figure in it is not today's."""
    yard, wood, now = snapshot.yard, snapshot.wood, snapshot.now
    if not (wood and (remarks := _remarks(wood, now, yard))):
        return yard_as_toml(yard), None
    keys = {key for key, _ in remarks.values()}
    what = " and ".join(words for key, words in _FIGURES.items() if key in keys)
    if not todays_stock:
        note = f"each {what} is as you last gave it.\nFor today's, add --today."
        return f"{_AS_GIVEN.format(what=what)}\n{yard_as_toml(yard, remarks)}", note
    todays = _of_today(wood, now)
    pairs = zip(yard.landings, todays.landings, strict=True)
    full = [old.name for old, new in pairs if old is new and _has_moved(wood, old)]
    heading = _OF_TODAY.format(what=what, day=wood.day.today.date)
    return (
        f"{heading}\n{yard_as_toml(todays, _remarks(wood, now, todays))}",
        f"{listed(full)} would be over its `room`, and keeps the stock last given."
        if full
        else None,
    )
