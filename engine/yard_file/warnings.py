"""What is amiss with a yard as a whole. None of it is refused, so that a region can grow in steps.

A yard with one mill, no roads, no tonnes, no rates and no drivers' shifts draws no warning.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from haulboard.engine.model.hours import Hours, Shift
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.wood import Order, OrderKey
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.text.names import format_names, listed
from haulboard.engine.text.times import DAY_MINUTES
from haulboard.engine.yard_file.lanes import Piles, lanes_listed, products_listed
from haulboard.engine.yard_file.rate_warnings import rate_warnings

_ADD_A_ROAD = "Give one in minutes_to, or import the roads."


def _mill(name: str) -> str:
    return "the yard" if name == YARD else name


def _trucks(names: list[str]) -> str:
    return listed(format_names(names).split(", "))


class _Survey:
    """One yard's lanes and roads, worked out once for all the warnings."""

    def __init__(self, yard: Yard, piles: Piles) -> None:
        self.yard, self._piles = yard, piles
        self._lanes: defaultdict[OrderKey, list[Lane]] = defaultdict(list)
        for lane in lanes_listed(yard, piles):
            self._lanes[lane.mill, lane.product].append(lane)
        self._roads = [
            (landing, mill)
            for landing in yard.landing_names
            for mill in yard.mill_names
            if yard.roads.to_mill(landing, mill).is_known
        ]
        self._reached = {mill for _, mill in self._roads}

    def mills(self) -> Iterator[str]:
        yard = self.yard
        ordering = {mill for mill, _ in yard.orders}
        if cut_off := [_mill(name) for name in yard.mill_names if name not in self._reached]:
            yield f"No road leads from any landing to {listed(cut_off)}. {_ADD_A_ROAD}"
        if idle := [each.name for each in yard.other_mills if each.name not in ordering]:
            yield f"There is no order for {listed(idle)}. A mill takes only what it has ordered."
        if not yard.unloading and (priced := [a.name for a in yard.products if a.has_terms]):
            yield (
                f"The prices and orders under [[products]] for {listed(priced)} are not used, "
                "because the yard has no crane. Give them under [[orders]]."
            )

    def orders(self) -> Iterator[str]:
        yard = self.yard
        if not (yard.is_region or yard.other_orders):
            return
        own = (product.order_at(YARD) for product in yard.products if product.has_terms)
        by_cause = defaultdict(list)
        for order in (*own, *yard.other_orders):
            # A mill that no road leads to has been named already.
            if order.mill in self._reached and (cause := self._why_unfilled(order)):
                by_cause[cause].append(yard.order_name(order.key))
        for cause, names in by_cause.items():
            orders = "order" if len(names) == 1 else "orders"
            yield f"The {orders} of {listed(names)} can't be filled: {cause}."

    def _why_unfilled(self, order: Order) -> str | None:
        yard, wood = self.yard, order.product or "wood"
        if not (lanes := self._lanes[order.key]):
            held = (products_listed(yard, each, self._piles) for each in yard.landings)
            if any(order.product in products for products in held):
                return f"no landing with {wood} has a road to that mill"
            return f"no landing has {wood} in its stock, or produces it"
        allowed = [kind for kind in yard.kinds if kind.delivers_to(order.mill)]
        hauling = (kind for kind in allowed if any(yard.may_haul(kind, lane) for lane in lanes))
        if yard.trucks and not any(hauling):
            return "no truck may haul it, by its landings, products, mills and self_loading"
        price = yard.price(order.product, order.mill)
        is_owed = order.min_per_day or order.min_per_week or (order.deck and order.deck.min)
        is_owed = is_owed or order.min_tonnes_per_day or order.min_tonnes_per_week
        is_owed = is_owed or any(
            window.min_per_hour for window in yard.mill_named[order.mill].unloading
        )
        landings = (yard.landing_named[lane.landing] for lane in lanes)
        is_pushed = any(a.min_loads or a.min_tonnes or a.room is not None for a in landings)
        if not (price.per_load or price.per_tonne or is_owed or is_pushed):
            return "with no price and no minimum, no load is worth its trip"
        return None

    def weights(self) -> Iterator[str]:
        yard, unweighed, names = self.yard, dict[str, None](), []
        lacking = [kind for kind in yard.kinds if not kind.payload_tonnes]
        for key, order in yard.orders.items():
            if order.is_by_weight or order.deck:
                theirs = [a for a in lacking if any(yard.may_haul(a, b) for b in self._lanes[key])]
                unweighed |= dict.fromkeys(name for kind in theirs for name in kind.names)
                names += [yard.order_name(key)] if theirs or not yard.trucks else []
        if names:
            trucks = f"for {_trucks([*unweighed])}" if unweighed else "under [[trucks]]"
            yield (
                f"The mill counts {listed(names)} in {yard.units.weight.plural}, "
                "but a load with no payload is "
                f"planned as weighing nothing. Give payload_tonnes {trucks}."
            )
        if unused := [yard.order_name(key) for key, deck in yard.decks.items() if not deck.uses]:
            yield f"Nothing is taken off the deck of {listed(unused)}. Give its uses."

    def landings(self) -> Iterator[str]:
        yard, linked = self.yard, {landing for landing, _ in self._roads}
        if cut_off := [name for name in yard.landing_names if name not in linked]:
            yield f"No road leads from {listed(cut_off)} to any mill. {_ADD_A_ROAD}"
        unloaded = [
            landing.name
            for landing in yard.landings
            if not landing.loads_per_hour
            and not any(yard.may_load(kind, landing.name) for kind in yard.kinds)
        ]
        if unloaded:
            yield f"There is no loader at {listed(unloaded)}, and no self-loader may go there."

    def trucks(self) -> Iterator[str]:
        by_lack: defaultdict[str, list[str]] = defaultdict(list)
        for kind in self.yard.kinds:
            if lack := self._road_lacking(kind):
                by_lack[lack] += kind.names
        for lack, names in by_lack.items():
            yield f"{_trucks(names)} can't be sent, for want of a road {lack}. {_ADD_A_ROAD}"

    def _road_lacking(self, kind: TruckGroup) -> str | None:
        yard, roads = self.yard, self.yard.roads
        landings = filter(kind.serves, yard.landing_names)
        if not any(roads.to_landing(kind.base, each).is_known for each in landings):
            return "from home to a landing"
        mills = filter(kind.delivers_to, yard.mill_names)
        if not any(roads.to_home(each, kind.base).is_known for each in mills):
            return "home from a mill"
        return None

    def kilometres(self) -> Iterator[str]:
        yard, roads = self.yard, self.yard.roads
        if not (priced := [kind for kind in yard.kinds if kind.cost_per_km]):
            return
        landings = dict.fromkeys(lane.landing for lanes in self._lanes.values() for lane in lanes)
        legs = {(a, b): roads.to_mill(a, b) for a, b in self._roads if a in landings}
        for base in dict.fromkeys(kind.base for kind in priced):
            legs |= {(each, base): roads.to_landing(base, each) for each in landings}
            legs |= {(each, base): roads.to_home(each, base) for each in yard.mill_names}
        bare = [ends for ends, leg in legs.items() if leg.is_known and leg.minutes and not leg.km]
        if bare:
            named = listed([f"{origin} to {_mill(to)}" for origin, to in bare], 3)
            yield (
                f"cost_per_km adds nothing on roads that have no "
                f"{yard.units.distance.plural}: {named}. "
                "Give them in km_to, or import them."
            )


def _in_the_week(hours: Hours) -> list[range]:
    """Each time that they come round, in minutes from Monday."""
    days = (day * DAY_MINUTES for day in hours.days)
    return [range(day + hours.start, day + hours.end) for day in days]


@lru_cache(maxsize=256)
def _shift_fault(driver: Shift, truck: Shift) -> str | None:
    """A day on which the truck does not work at all is plainly a day off."""
    week = 7 * DAY_MINUTES
    open_minutes = {at % week for hours in truck for span in _in_the_week(hours) for at in span}
    spans = [span for hours in driver for span in _in_the_week(hours)]
    shares = [sum(at % week in open_minutes for at in span) / len(span) for span in spans]
    if not any(shares):
        return "wholly outside the truck's, so it is never driven"
    if any(0 < share < 1 for share in shares):
        return "partly outside the truck's, and only the part inside is driven"
    return None


def _shifts(yard: Yard) -> Iterator[str]:
    by_fault = defaultdict(list)
    for driver in yard.drivers:
        if driver.shift and (
            fault := _shift_fault(driver.shift, yard.group_of[driver.truck].shift)
        ):
            by_fault[fault].append(f"{driver.name or 'the driver'} on {driver.truck}")
    for fault, names in by_fault.items():
        yield f"The shift of {listed(names)} lies {fault}. Widen the shift under [[trucks]]."


def yard_warnings(yard: Yard, piles: Piles = ()) -> list[str]:
    """`piles` is wood that has been counted at the landings, beyond what the file lists."""
    survey = _Survey(yard, piles)
    return [
        *survey.mills(),
        *survey.orders(),
        *survey.weights(),
        *survey.landings(),
        *survey.trucks(),
        *survey.kilometres(),
        *rate_warnings(yard, lanes_listed(yard, piles)),
        *_shifts(yard),
    ]


def _not_taken(yard: Yard) -> list[str]:
    if not yard.unloading:
        return []
    return [name for name in yard.product_names if (YARD, name) not in yard.orders]


def own_crane_notes(before: Yard | None, after: Yard) -> list[str]:
    """Said once, when another mill's order first takes a product away from the yard's crane."""
    known = _not_taken(before) if before else []
    if not (lost := [name for name in _not_taken(after) if name not in known]):
        return []
    return [
        f"The yard's own crane takes no {listed(lost)}, which only another mill orders. "
        "To take some here too, give the product a price or an order of its own."
    ]
