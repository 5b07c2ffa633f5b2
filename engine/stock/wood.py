"""Today's wood: what lies at the roadside, what has been sent for, and what is ordered."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import is_hauled_on
from haulboard.engine.model.yard import Landing, TruckGroup, Yard
from haulboard.engine.stock.ledger import Entered, Ledger, cut_on, enter, products_at
from haulboard.engine.stock.orders import Order, order_for, todays_share
from haulboard.engine.text.words import count_of


def limit(most: float | None) -> float:
    return math.inf if most is None else most


@dataclass(frozen=True)
class Wood:
    """The day's ledger with the day so far entered in it."""

    yard: Yard
    day: DaySoFar
    ledger: Ledger
    # For comparison: plan this day alone, with its share of what is left of each order.
    alone: bool = False

    @cached_property
    def entered(self) -> Entered:
        counts = (count for count in self.day.counts if self.day.today.holds(count.at))
        return enter(self.yard, self.ledger, self.day.todays_hauls(), counts)

    @cached_property
    def sent(self) -> Counter[str]:
        """Today's loads by landing, in or on the road."""
        return Counter(haul.landing for haul, _ in self.entered.loads)

    @cached_property
    def taken_today(self) -> Counter[str | None]:
        """Today's loads by product, in or on the road, visitors' included."""
        loads = Counter(product for _, product in self.entered.loads)
        loads.update(visit.product for visit in self.day.todays_visits() if visit.product)
        return loads

    @cached_property
    def taken_this_week(self) -> Counter[str | None]:
        return sum(self.ledger.delivered.values(), self.taken_today)

    @cached_property
    def orders(self) -> dict[str, Order]:
        yard = self.yard
        orders = {each.name: order_for(yard, each, self.ledger, self.day) for each in yard.products}
        if not self.alone:
            return orders
        before = sum(self.ledger.delivered.values(), Counter[str | None]())
        share = todays_share(yard, self.ledger.day)
        return {
            name: Order(before[name] + math.ceil(share * (a.least - before[name]) - 1e-9), a.most)
            for name, a in orders.items()
        }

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

    def wanted_today(self, product: str | None) -> float:
        """How many more loads of it the mill will take today."""
        if (known := self.yard.product_named.get(product or "")) is None:
            return math.inf
        return min(
            limit(known.max_per_day) - self.taken_today[product],
            self.orders[known.name].most - self.taken_this_week[product],
        )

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

    def ranked_products(self, group: TruckGroup, landing: Landing) -> list[str | None]:
        """What such a truck would best fetch: an order that is open, then the best price."""

        def merit(product: str | None) -> tuple[bool, bool, bool, bool, float]:
            order = self.orders.get(product or "")
            return (
                group.carries(product),
                self.lying(landing.name, product) >= 1,
                self.wanted_today(product) >= 1,
                order is not None and self.taken_this_week[product] < order.least,
                self.yard.revenue(group.payload_tonnes, product),
            )

        return sorted(self.products_at(landing), key=merit, reverse=True)

    def warnings(self, haul: Haul) -> list[str]:
        """What is amiss with a haul that has just been entered."""
        product = next((each for sent, each in self.entered.loads if sent is haul), haul.product)
        counts = (count for count in self.day.counts if self.day.today.holds(count.at))
        others = (each for each in self.day.todays_hauls() if each is not haul)
        piles = enter(self.yard, self.ledger, others, counts).stock.get(haul.landing)
        found = []
        if piles is not None and piles.get(product, 0) < 1:
            found.append(f"By the last count, {haul.landing} has no {product or 'wood'} left.")
        if not self.yard.group_of[haul.truck].carries(product):
            found.append(f"{haul.truck} is not listed for {product}.")
        if product and self.wanted_today(product) < 0:
            most, span = limit(self.yard.product_named[product].max_per_day), "a day"
            if self.taken_today[product] <= most:
                most, span = self.orders[product].most, "this week"
            found.append(f"{product} is over its maximum of {count_of(most, 'load')} {span}.")
        return found
