"""Today's wood: what lies at the roadside, what has been sent for, and what is ordered."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import is_hauled_on, week_start
from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.model.units import Units
from haulboard.engine.model.wood import OrderKey, Wanted
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Landing, TruckGroup, Yard
from haulboard.engine.rules.routes import has_roads, margin_of
from haulboard.engine.stock.decks import Change, Sawing
from haulboard.engine.stock.ledger import (
    Entered,
    Ledger,
    cut_on,
    deck_changes,
    enter,
    first_ledger,
    keeps_books,
    loads_by_order,
    products_at,
    tonnes_by_order,
)
from haulboard.engine.stock.orders import owed_in, todays_share
from haulboard.engine.text.words import count_of


def amount_in_words(amount: float, units: Units, *, by_weight: bool, decimals: int = 1) -> str:
    if not by_weight:
        return count_of(amount, "load")
    return f"{round(units.weight.shown(amount), decimals):,.10g} {units.weight.symbol}"


@dataclass(frozen=True)
class Wood:
    """The day's ledger with the day so far entered in it."""

    yard: Yard
    day: DaySoFar
    ledger: Ledger
    # For comparison: plan this day alone, with its share of what is left of each order.
    alone: bool = False

    @classmethod
    def of(cls, yard: Yard, day: DaySoFar, ledger: Ledger | None = None) -> "Wood":
        """With no ledger, the file's stock is what lies there as the day starts."""
        return cls(yard, day, ledger or first_ledger(yard, day.today.date))

    @property
    def keeps_books(self) -> bool:
        return keeps_books(self.yard)

    @property
    def monday(self) -> date:
        return week_start(self.ledger.day)

    @cached_property
    def _counts(self) -> list[Report]:
        return [count for count in self.day.counts if self.day.today.holds(count.at)]

    @cached_property
    def entered(self) -> Entered:
        return enter(self.yard, self.ledger, self.day.todays_hauls(), self._counts)

    @cached_property
    def sent(self) -> Counter[str]:
        """Today's loads by landing, in or on the road."""
        return Counter(haul.landing for haul, _ in self.entered.loads)

    @cached_property
    def taken_today(self) -> Counter[OrderKey]:
        """Today's loads by mill and product, in or on the road, visitors' included."""
        return loads_by_order(self.entered, self.day.todays_visits())

    @cached_property
    def taken_this_week(self) -> Counter[OrderKey]:
        return sum(self.ledger.delivered.values(), self.taken_today)

    @cached_property
    def tonnes_today(self) -> dict[OrderKey, float]:
        """What `taken_today` weighs."""
        return tonnes_by_order(self.yard, self.day.todays_hauls(), self.day.todays_visits())

    def today(self, key: OrderKey, *, by_weight: bool) -> float:
        """What an order has had today, in or on the road."""
        return self.tonnes_today.get(key, 0) if by_weight else self.taken_today[key]

    def before_today(self, key: OrderKey, *, by_weight: bool) -> float:
        """What it had on the week's earlier days."""
        days = self.ledger.tonnes if by_weight else self.ledger.delivered
        return sum(day.get(key, 0) for day in days.values())

    def owed(self, key: OrderKey, *, by_weight: bool, monday: date | None = None) -> Wanted:
        """For the whole of this week, or of the one that starts on that Monday."""
        yard, order, monday = self.yard, self.yard.orders[key], monday or self.monday
        least, most = owed_in(yard, order, self.ledger, self.day, monday, by_weight=by_weight)
        if self.alone and monday == self.monday:
            before = self.before_today(key, by_weight=by_weight)
            share = todays_share(yard, order, self.ledger.day)
            least = before + math.ceil(share * (least - before) - 1e-9)
        return Wanted(least, most)

    @cached_property
    def is_needed_next_week(self) -> bool:
        """Whether this week could leave the next one short."""
        monday = self.monday + 7 * DAY
        return bool(self.yard.decks) or any(
            order.a_day(by_weight=each).least or self.owed(key, by_weight=each, monday=monday).least
            for key, order in (self.yard.orders.items() if self.entered.stock else ())
            for each in (False, True)
        )

    def is_by_weight(self, key: OrderKey) -> bool:
        """Whether an order is in tonnes this week, by the yard file or by a report."""
        return self.yard.orders[key].is_by_weight or self.owed(key, by_weight=True).least > 0

    def _over_maximum(self, key: OrderKey, loads: int, tonnes: float) -> str | None:
        """The maximum that an order would be over with so much more, if any."""
        if (order := self.yard.orders.get(key)) is None:
            return None
        for by_weight, more in (False, loads), (True, tonnes):
            today = self.today(key, by_weight=by_weight) + more
            week = today + self.before_today(key, by_weight=by_weight)
            for taken, most, span in (
                (today, order.a_day(by_weight=by_weight).most, "a day"),
                (week, self.owed(key, by_weight=by_weight).most, "this week"),
            ):
                if taken > most + 1e-6:
                    return f"{amount_in_words(most, self.yard.units, by_weight=by_weight)} {span}"
        return None

    def _is_owed_more(self, key: OrderKey) -> bool:
        return key in self.yard.orders and any(
            self.today(key, by_weight=each) + self.before_today(key, by_weight=each)
            < self.owed(key, by_weight=each).least
            for each in (False, True)
        )

    @cached_property
    def deck_changes(self) -> dict[OrderKey, list[Change]]:
        """Today's so far."""
        day = self.day
        return deck_changes(self.yard, day.todays_hauls(), self._counts, day.todays_visits())

    def sawing(self, key: OrderKey, day: date | None = None) -> Sawing:
        return Sawing.on(self.yard, key, day or self.ledger.day, self.day.stops)

    def on_deck(self, key: OrderKey, until: datetime, more: Iterable[Change] = ()) -> float:
        """At a moment of today, with these loads to come too."""
        opening = self.ledger.decks.get(key, self.yard.decks[key].tonnes)
        return self.sawing(key).leaves(opening, [*self.deck_changes[key], *more], until)

    @cached_property
    def lanes(self) -> list[Lane]:
        """Every way from a landing's wood to a mill that takes it."""
        yard = self.yard
        return [
            Lane(landing.name, mill, product)
            for landing in yard.landings
            for mill in yard.mill_names
            if yard.roads.to_mill(landing.name, mill).is_known
            for product in self.products_at(landing)
            if (mill, product) in yard.orders
        ]

    def products_at(self, landing: Landing) -> list[str | None]:
        return products_at(self.yard, landing, self.entered.stock)

    def lying(self, landing: str, product: str | None) -> float:
        """Loads with no truck sent for them. A landing with no stock never runs out."""
        piles = self.entered.stock.get(landing)
        return math.inf if piles is None else piles.get(product, 0)

    def stock_by_product(self, landing: str) -> dict[str, int] | None:
        """Whole loads. None for a landing with no stock, or a yard with no products."""
        if landing not in self.entered.stock or not self.yard.products:
            return None
        products = self.products_at(self.yard.landing_named[landing])
        return {str(each): int(self.lying(landing, each)) for each in products}

    def stock_at(self, landing: str) -> int | None:
        if landing not in self.entered.stock:
            return None
        products = self.products_at(self.yard.landing_named[landing])
        return sum(int(self.lying(landing, each)) for each in products)

    def overflow_minimum(self, landing: Landing) -> int:
        """The loads that must leave a landing today, in all, for its crew to go on cutting."""
        cut = sum(cut_on(self.yard, landing, self.ledger.day).values())
        if landing.room is None or not cut or (lying := self.stock_at(landing.name)) is None:
            return 0
        too_many = sum(self.entered.stock[landing.name].values()) + cut - landing.room
        return max(0, self.sent[landing.name] + min(lying, math.ceil(too_many - 1e-9)))

    def least_loads(self, landing: Landing) -> int:
        """Today's minimum: the landing's own, or what its room calls for."""
        if not is_hauled_on(self.yard, landing, self.ledger.day):
            return 0
        return max(landing.min_loads, self.overflow_minimum(landing))

    def likely_lane(
        self,
        group: TruckGroup,
        landing: str,
        board: Iterable[Lane] = (),
        mill: str | None = None,
        product: str | None = None,
    ) -> Lane:
        """What such a truck would best fetch, and for where, as far as that is not given.

        The board's wood comes first, then an open order, and then the best margin.
        """
        yard, planned = self.yard, set(board)

        def merit(lane: Lane) -> tuple[float, ...]:
            key, route = (lane.mill, lane.product), Route(lane.mill, *lane)
            return (
                key in yard.orders,
                group.carries(lane.product),
                self.lying(landing, lane.product) >= 1,
                group.delivers_to(lane.mill) and has_roads(yard, route),
                not self._over_maximum(key, 1, group.payload_tonnes),
                lane in planned,
                self._is_owed_more(key),
                margin_of(yard, group, route, self.ledger.day),
            )

        products = [product] if product else self.products_at(yard.landing_named[landing]) or [None]
        mills = [mill] if mill else yard.mill_names
        return max((Lane(landing, a, b) for a in mills for b in products), key=merit)

    def warnings(self, haul: Haul) -> list[str]:
        """What is amiss with a haul that has just been entered."""
        yard = self.yard
        product = next((each for sent, each in self.entered.loads if sent is haul), haul.product)
        others = (each for each in self.day.todays_hauls() if each is not haul)
        piles = enter(self.yard, self.ledger, others, self._counts).stock.get(haul.landing)
        found = []
        if piles is not None and piles.get(product, 0) < 1:
            found.append(f"By the last count, {haul.landing} has no {product or 'wood'} left.")
        if not self.yard.group_of[haul.truck].carries(product):
            found.append(f"{haul.truck} is not listed for {product}.")
        if most := self._over_maximum(key := (haul.mill, product), 0, 0):
            found.append(f"{yard.order_name(key)} is over its maximum of {most}.")
        return found
