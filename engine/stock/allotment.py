"""A day's allotment in the terms that the day's planner knows: minimums, maximums and prices."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from haulboard.engine.board.standing import Published
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import is_hauled_on, is_working_day
from haulboard.engine.model.week_plan import Lot, WeekPlan
from haulboard.engine.model.wood import Price
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Landing, TruckGroup, Yard
from haulboard.engine.stock.ledger import ANY_TRUCK
from haulboard.engine.stock.wood import Wood, limit


def kinds_of(yard: Yard) -> dict[str | None, TruckGroup]:
    """Each kind of truck, by the truck that stands for it in a lot."""
    return {kind.names[0]: kind for kind in yard.kinds} or {None: ANY_TRUCK}


def stands_for(yard: Yard) -> dict[str, str]:
    """For each truck, the one that stands for its kind."""
    return {truck: kind.names[0] for kind in yard.kinds for truck in kind.names}


def by_the_calendar(yard: Yard, day: date) -> Yard:
    """A landing owes no minimum on a day when it can't be hauled from, nor does an idle crane."""
    landings = tuple(
        replace(each, min_loads=0, min_tonnes=0)
        if (each.min_loads or each.min_tonnes) and not is_hauled_on(yard, each, day)
        else each
        for each in yard.landings
    )
    windows = yard.unloading
    if not is_working_day(yard, day):
        windows = tuple(replace(window, min_per_hour=0) for window in windows)
    if (landings, windows) == (yard.landings, yard.unloading):
        return yard
    return replace(yard, landings=landings, unloading=windows)


class _Offer:
    """Lots that are still to be fetched, kept within the stock and the mill's maximums."""

    def __init__(self, wood: Wood) -> None:
        self.wood = wood
        self.lots: defaultdict[str, list[Lot]] = defaultdict(list)
        self._of_product: Counter[str | None] = Counter()

    def loads_at(self, landing: str) -> int:
        return sum(lot.loads for lot in self.lots[landing])

    def add(self, lot: Lot, *, past_maximum: bool = False) -> int:
        """Add as much of it as there is, and say how much that was."""
        wood, here = self.wood, self.lots[lot.landing]
        most, _ = wood.day.most(wood.yard.landing_named[lot.landing])
        taken = sum(each.loads for each in here if each.product == lot.product)
        loads = min(
            lot.loads,
            limit(most) - wood.sent[lot.landing] - self.loads_at(lot.landing),
            wood.lying(lot.landing, lot.product) - taken,
            math.inf if past_maximum else self._wanted(lot.product),
        )
        if (whole := max(0, int(loads))) > 0:
            here.append(replace(lot, loads=whole, needed=min(lot.needed, whole)))
            self._of_product[lot.product] += whole
        return whole

    def _wanted(self, product: str | None) -> float:
        return self.wood.wanted_today(product) - self._of_product[product]

    def top_up(
        self, landing: Landing, truck: str | None, loads: int, *, past_maximum: bool = False
    ) -> None:
        """Add up to that many loads of whatever such a truck can fetch there."""
        kind = kinds_of(self.wood.yard)[truck]
        for product in filter(kind.carries, self.wood.ranked_products(kind, landing)):
            lot = Lot(landing.name, product, truck, loads)
            loads -= self.add(lot, past_maximum=past_maximum)


def _less_what_was_sent(wood: Wood, lots: Iterable[Lot]) -> list[Lot]:
    yard, kind_of = wood.yard, stands_for(wood.yard)
    kinds, places = kinds_of(yard), set(yard.landing_names)
    products = yard.product_names or (None,)
    piles: defaultdict[tuple[str, str | None], list[Lot]] = defaultdict(list)
    for lot in lots:
        # The yard may have changed since the lots were made.
        truck = kind_of.get(lot.truck or "")
        if lot.landing in places and lot.product in products and truck in kinds:
            piles[lot.landing, lot.product].append(replace(lot, truck=truck))
    for haul, product in wood.entered.loads:
        pile = piles[haul.landing, product]
        if open_lots := [at for at, lot in enumerate(pile) if lot.loads]:
            at = min(open_lots, key=lambda at: pile[at].truck != kind_of.get(haul.truck))
            lot = pile[at]
            pile[at] = replace(lot, loads=lot.loads - 1, needed=max(0, lot.needed - 1))
    return [lot for pile in piles.values() for lot in pile if lot.loads]


def _all_that_pays(offer: _Offer) -> None:
    """With no week's plan, whatever lies there is on offer, the best paid first."""
    wood, yard = offer.wood, offer.wood.yard
    choices = [
        (yard.margin(landing, kind, product), Lot(landing.name, product, truck, _reach(landing)))
        for landing in yard.landings
        for truck, kind in kinds_of(yard).items()
        for product in wood.products_at(landing)
        if kind.serves(landing.name) and kind.carries(product)
    ]
    for margin, lot in sorted(choices, key=lambda choice: -choice[0]):
        if margin > 0:
            offer.add(lot)


def _reach(landing: Landing) -> int:
    """More than its loader can fill in a day."""
    return math.ceil(25 * landing.loads_per_hour)


def pins_on(wood: Wood, day: date) -> Counter[tuple[str, str]]:
    """That day's pins, by landing and by the truck that stands for their kind."""
    yard, kind_of, ahead = wood.yard, stands_for(wood.yard), day - wood.ledger.day
    return Counter(
        (pin.landing, kind_of[pin.truck])
        for pin in wood.day.pins
        if pin.truck in kind_of
        and pin.landing in yard.landing_names
        and wood.day.today.holds(pin.time - ahead)
    )


@dataclass(frozen=True)
class Allotment:
    """What is left of a day's lots, and the yard and day that the planner is to see."""

    wood: Wood
    week: WeekPlan | None

    @cached_property
    def lots(self) -> dict[str, list[Lot]]:
        """By landing. A pin, or a landing's minimum, gets wood even if the week gave it none."""
        wood, offer = self.wood, _Offer(self.wood)
        if self.week is None:
            _all_that_pays(offer)
        else:
            for lot in sorted(_less_what_was_sent(wood, self.week.lots), key=lambda a: -a.needed):
                offer.add(lot)
        for (name, pinned), pins in pins_on(wood, wood.ledger.day).items():
            kind = kinds_of(wood.yard)[pinned]
            meant = sum(lot.loads for lot in offer.lots[name] if kind.carries(lot.product))
            offer.top_up(wood.yard.landing_named[name], pinned, pins - meant, past_maximum=True)
        for landing in wood.yard.landings:
            owed = wood.least_loads(landing) - wood.sent[landing.name]
            for truck, kind in kinds_of(wood.yard).items() if owed > 0 else ():
                if kind.serves(landing.name):
                    offer.top_up(landing, truck, owed - offer.loads_at(landing.name))
        return offer.lots

    def _most_today(self, landing: str) -> int:
        return self.wood.sent[landing] + sum(lot.loads for lot in self.lots[landing])

    def _most_tomorrow(self, landing: Landing) -> int:
        """An overnight yard's board reaches into tomorrow, with the wood that lies there now."""
        wood, tomorrow = self.wood, self.wood.ledger.day + DAY
        later = self.week.later if self.week else ()
        planned = sum(a.loads for a in later if (a.date, a.landing) == (tomorrow, landing.name))
        lying = limit(wood.stock_at(landing.name)) + wood.sent[landing.name]
        return int(max(0, min(planned, lying - self._most_today(landing.name))))

    def _price(self, landing: str) -> Price | None:
        """That of the loads which the planner is free to leave, since it must fetch the others."""
        lots, yard = self.lots[landing], self.wood.yard
        weights = [lot.loads - lot.needed for lot in lots]
        if not any(weights):
            weights = [lot.loads for lot in lots]
        if not (lots and yard.products):
            return None
        mix = [(yard.price(lot.product), n) for lot, n in zip(lots, weights, strict=True)]
        return Price(
            round(sum(price.per_load * n for price, n in mix) / sum(weights), 2),
            round(sum(price.per_tonne * n for price, n in mix) / sum(weights), 2),
        )

    def _landing(self, landing: Landing) -> Landing:
        wood, name = self.wood, landing.name
        least = wood.least_loads(landing)
        if needed := sum(lot.needed for lot in self.lots[name]):
            least = max(least, wood.sent[name] + needed)
        most = self._most_tomorrow(landing) if wood.yard.overnight else self._most_today(name)
        return replace(landing, min_loads=least, max_loads=most, revenue=self._price(name))

    def _group(self, group: TruckGroup) -> TruckGroup:
        """Where it can't carry all that is allotted, a kind may fetch only its own lots."""
        if group.products is None or not group.names:
            return group
        truck = stands_for(self.wood.yard)[group.names[0]]
        most = {
            landing: sum(a.loads for a in lots if a.truck == truck and group.carries(a.product))
            for landing, lots in self.lots.items()
            if not all(group.carries(lot.product) for lot in lots)
        }
        for (landing, pinned), pins in pins_on(self.wood, self.wood.ledger.day).items():
            if pinned == truck and landing in most:
                most[landing] = max(most[landing], pins)
        served = (name for name in self.wood.yard.landing_names if group.serves(name))
        return replace(
            group,
            landings=tuple(name for name in served if most.get(name) != 0),
            most_loads=tuple(sorted((name, loads) for name, loads in most.items() if loads)),
        )

    @cached_property
    def yard(self) -> Yard:
        yard = by_the_calendar(self.wood.yard, self.wood.ledger.day)
        return replace(
            yard,
            landings=tuple(self._landing(landing) for landing in yard.landings),
            trucks=tuple(self._group(group) for group in yard.trucks),
        )

    @cached_property
    def repeating_yard(self) -> Yard:
        """For a day on its own, where tomorrow is the same as today."""
        landings = (replace(a, max_loads=self._most_today(a.name)) for a in self.yard.landings)
        return replace(self.yard, landings=tuple(landings))

    @cached_property
    def day(self) -> DaySoFar:
        """A reported `wood` is already allowed for in the lots, and must not override them."""
        day = self.wood.day
        most = {
            landing.name: (self._most_today(landing.name), day.most(landing)[1])
            for landing in self.wood.yard.landings
        }
        return replace(day, wood=dict(most))


def week_in(published: Published | None, wood: Wood) -> WeekPlan | None:
    """A plan's week, if it was made for this day."""
    week = published.plan.week if published else None
    return week if week and week.date == wood.ledger.day else None
