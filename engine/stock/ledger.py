"""The stock ledger: what lies at each landing and on each deck, carried from day to day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from haulboard.engine.day.hauls import Haul, Visit
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.calendar import holds_on, week_start
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.wood import Loads, OrderKey
from haulboard.engine.model.workday import DAY, work_day
from haulboard.engine.model.yard import Landing, TruckGroup, Yard
from haulboard.engine.stock.decks import Change, Sawing, Stops, deck_for

# A landing and a product. The product is None in a yard with no products.
Pile = tuple[str, str | None]
# Loads by product, for each landing that keeps a stock.
Stock = dict[str, dict[str | None, float]]
# A moment, and the place in the log that settles ties.
Mark = tuple[datetime, int]
ANY_TRUCK = TruckGroup(names=())


@dataclass(frozen=True)
class Ledger:
    """The books as a working day starts. A haul is entered on the day that it ends."""

    day: date
    stock: Stock = field(default_factory=dict)
    # Each pile's last count. It has allowed for the trucks that were sent before it.
    counted: dict[Pile, Mark] = field(default_factory=dict)
    # Loads by mill and product on each earlier day of this week, visitors' included.
    delivered: dict[date, Counter[OrderKey]] = field(default_factory=dict)
    # The first day that each product was hauled for, which sets its share of its first week.
    since: dict[str, date] = field(default_factory=dict)
    # What the `delivered` loads weighed.
    tonnes: dict[date, dict[OrderKey, float]] = field(default_factory=dict)
    # What lies on each deck; and what lay there as each earlier day of this week started.
    decks: dict[OrderKey, float] = field(default_factory=dict)
    earlier_decks: dict[date, dict[OrderKey, float]] = field(default_factory=dict)


def keeps_books(yard: Yard) -> bool:
    return bool(yard.products or yard.other_orders) or any(
        landing.stock is not None for landing in yard.landings
    )


def _piles_in(loads: Loads) -> dict[str | None, float]:
    return {product: count for product, count in loads.by_product if count}


def with_yard(ledger: Ledger, before: Yard | None, yard: Yard, first_day: date) -> Ledger:
    """Take in a new version of the yard. A `stock` or `tonnes` that has changed is a count."""
    stock, counted = dict(ledger.stock), dict(ledger.counted)
    earlier = {landing.name: landing.stock for landing in before.landings} if before else {}
    day_starts = work_day(yard, ledger.day).start
    for landing in yard.landings:
        name, was = landing.name, earlier.get(landing.name)
        if landing.stock is None:
            stock.pop(name, None)
        elif was is None or _piles_in(was) != _piles_in(landing.stock):
            piles, stock[name] = stock.get(name, {}), dict(landing.stock.by_product)
            for product in yard.product_names or (None,):
                if was and product in piles and was.of(product) == landing.stock.of(product):
                    stock[name][product] = piles[product]
                else:
                    counted[name, product] = day_starts, 0
    since = {name: ledger.since.get(name, first_day) for name in yard.product_names}
    given = {key: deck.tonnes for key, deck in before.decks.items()} if before else {}
    decks = {
        key: ledger.decks.get(key, deck.tonnes) if given.get(key) == deck.tonnes else deck.tonnes
        for key, deck in yard.decks.items()
    }
    return replace(ledger, stock=stock, counted=counted, since=since, decks=decks)


def first_ledger(yard: Yard, day: date) -> Ledger:
    """The books of a yard that starts on this day, as its file gives them."""
    return with_yard(Ledger(day), None, yard, day)


def products_at(yard: Yard, landing: Landing, stock: Stock) -> list[str | None]:
    """What a landing has, or will have. One with no stock may give any product."""
    products: list[str | None] = [*yard.product_names] or [None]
    if landing.name not in stock:
        return products
    return [each for each in products if each in stock[landing.name] or landing.produces.of(each)]


def group_of(yard: Yard, truck: str) -> TruckGroup:
    """A truck that the yard doesn't know, such as one that it is lent, carries anything."""
    return yard.group_of.get(truck, ANY_TRUCK)


def _product_of(yard: Yard, haul: Haul, stock: Stock) -> str | None:
    """A load whose product was never said comes off the largest pile that its truck may carry."""
    if not yard.products:
        return None
    if haul.product or haul.landing not in stock:
        return haul.product
    piles, group = stock[haul.landing], group_of(yard, haul.truck)
    return max(piles, key=lambda each: (group.carries(each), piles[each]), default=None)


def _when(entry: Haul | Report) -> Mark:
    if isinstance(entry, Report):
        return entry.at, entry.order
    return entry.sent


@dataclass(frozen=True)
class Entered:
    """A ledger with a day's hauls and counts entered in it."""

    stock: Stock
    counted: dict[Pile, Mark]
    # Each haul that brings wood, and the pile that it came off.
    loads: list[tuple[Haul, str | None]]


def enter(yard: Yard, ledger: Ledger, hauls: Iterable[Haul], counts: Iterable[Report]) -> Entered:
    """A load leaves the stock when its truck is sent, unless that truck comes back empty."""
    stock = {landing: dict(piles) for landing, piles in ledger.stock.items()}
    entered = Entered(stock, dict(ledger.counted), [])
    entries: list[Haul | Report] = [*(haul for haul in hauls if not haul.empty), *counts]
    for entry in sorted(entries, key=_when):
        if isinstance(entry, Report):
            if entry.place in stock:
                stock[entry.place][entry.product] = entry.loads or 0
                entered.counted[entry.place, entry.product] = _when(entry)
            continue
        product, piles = _product_of(yard, entry, stock), stock.get(entry.landing, {})
        entered.loads.append((entry, product))
        counted = entered.counted.get((entry.landing, product))
        if product in piles and (counted is None or counted < _when(entry)):
            piles[product] = max(0, piles[product] - 1)
    return entered


def loads_by_order(entered: Entered, visits: Iterable[Visit]) -> Counter[OrderKey]:
    """A load whose product was never said fills no product's order."""
    loads: Counter[OrderKey] = Counter((haul.mill, haul.product) for haul, _ in entered.loads)
    loads.update((visit.mill, visit.product) for visit in visits if visit.product)
    return loads


def _weight(yard: Yard, load: Haul | Visit) -> float:
    """As weighed, or else a payload."""
    if load.tonnes is not None:
        return load.tonnes
    return (
        group_of(yard, load.truck).payload_tonnes if isinstance(load, Haul) else yard.usual_payload
    )


def tonnes_by_order(
    yard: Yard, hauls: Iterable[Haul], visits: Iterable[Visit]
) -> dict[OrderKey, float]:
    """Of the loads that `loads_by_order` counts."""
    tonnes: defaultdict[OrderKey, float] = defaultdict(float)
    loads: list[Haul | Visit] = [
        *(a for a in hauls if not a.empty),
        *(a for a in visits if a.product),
    ]
    for load in loads:
        tonnes[load.mill, load.product] += _weight(yard, load)
    return {key: round(total, 6) for key, total in tonnes.items() if total}


def deck_changes(
    yard: Yard, hauls: Iterable[Haul], counts: Iterable[Report], visits: Iterable[Visit]
) -> dict[OrderKey, list[Change]]:
    """A load is on its deck from when it reaches the gate."""
    changes: dict[OrderKey | None, list[Change]] = defaultdict(list)
    for haul in hauls if yard.decks else ():
        if haul.arrived and not haul.empty:
            change = Change(haul.arrived, haul.arrival_order, _weight(yard, haul))
            changes[deck_for(yard, haul.mill, haul.product)].append(change)
    for visit in visits:
        change = Change(visit.arrived, visit.order, _weight(yard, visit))
        changes[deck_for(yard, visit.mill, visit.product)].append(change)
    for count in (each for each in counts if each.event is Event.DECK):
        change = Change(count.at, count.order, count.tonnes or 0, is_count=True)
        changes[count.mill or YARD, count.product].append(change)
    return {key: changes[key] for key in yard.decks}


def cut_on(yard: Yard, landing: Landing, day: date) -> dict[str | None, float]:
    """What a landing's crew cuts on a day, if it has the room."""
    return dict(landing.produces.by_product) if holds_on(yard, landing.hours, day) else {}


def _add_cut(yard: Yard, landing: Landing, day: date, piles: dict[str | None, float]) -> None:
    cut = cut_on(yard, landing, day)
    if landing.room is not None:
        # The crew stops when the landing is full, and the main product loses most.
        too_many = min(sum(cut.values()), sum(piles.values()) + sum(cut.values()) - landing.room)
        while too_many > 1e-9:
            main = max(cut, key=cut.__getitem__)
            lost = min(max(1, too_many // len(cut)), too_many, cut[main])
            cut[main] -= lost
            too_many -= lost
    for product, loads in cut.items():
        piles[product] = round(piles.get(product, 0) + loads, 6)


def next_day(
    yard: Yard,
    ledger: Ledger,
    hauls: Sequence[Haul],
    counts: Sequence[Report],
    visits: Sequence[Visit],
    stops: Stops,
) -> Ledger:
    """Close a day. What was cut on it can be hauled from the next."""
    entered, day = enter(yard, ledger, hauls, counts), ledger.day
    for landing in yard.landings:
        if landing.name in entered.stock:
            _add_cut(yard, landing, day, entered.stock[landing.name])
    decks = {
        key: Sawing.on(yard, key, day, stops).leaves(ledger.decks.get(key, 0), changes)
        for key, changes in deck_changes(yard, hauls, counts, visits).items()
    }
    tomorrow = Ledger(day + DAY, entered.stock, entered.counted, since=ledger.since, decks=decks)
    if week_start(tomorrow.day) == tomorrow.day:
        return tomorrow
    return replace(
        tomorrow,
        delivered=ledger.delivered | {day: loads_by_order(entered, visits)},
        tonnes=ledger.tonnes | {day: tonnes_by_order(yard, hauls, visits)},
        earlier_decks=ledger.earlier_decks | {day: ledger.decks},
    )
