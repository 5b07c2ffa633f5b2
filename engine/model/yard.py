"""A yard: its mills, its landings and its trucks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from zoneinfo import ZoneInfo

from haulboard.engine.model.drivers import Driver, Duty
from haulboard.engine.model.hours import ALL_DAY as ALL_DAY
from haulboard.engine.model.hours import Hours as Hours
from haulboard.engine.model.hours import Shift
from haulboard.engine.model.hours import clock_face as clock_face
from haulboard.engine.model.places import AnyPlace, Home, OnTheMap, roads_between, with_its_roads
from haulboard.engine.model.places import Landing as Landing
from haulboard.engine.model.places import Mill as Mill
from haulboard.engine.model.rates import Rate
from haulboard.engine.model.roads import YARD, Lane, Legs, Roads, RoadsTo
from haulboard.engine.model.stations import Station, VisitorWindow, Window
from haulboard.engine.model.units import Units
from haulboard.engine.model.wood import Deck, Order, OrderKey, Price, Product
from haulboard.engine.model.zones import zone_named

# The word for the yard's own crane in `close` and `open`.
CRANE = YARD
_ANY_TIME = Shift()


@dataclass(frozen=True, kw_only=True)
class TruckGroup:
    """Trucks that work alike."""

    names: tuple[str, ...]
    shift: Shift = _ANY_TIME
    payload_tonnes: float = 0
    cost_factor: float = 1
    landings: tuple[str, ...] | None = None
    products: tuple[str, ...] | None = None
    duty: Duty | None = None
    home: str | None = None
    haulier: str | None = None
    # Each truck's name, and what the scale calls it.
    plates: tuple[tuple[str, str], ...] = ()
    # Each truck's name, and the id of its tracker.
    trackers: tuple[tuple[str, str], ...] = ()
    # They replace the landings' costs.
    cost_per_hour: float | None = None
    cost_per_km: float | None = None
    mills: tuple[str, ...] | None = None
    self_loading: bool = False
    # The shifts of each truck's drivers, if they have any. It has no key: see `Yard.fleet`.
    crew: tuple[Shift, ...] = ()

    @property
    def base(self) -> str:
        """Where its day starts and ends."""
        return self.home or YARD

    @property
    def has_running_costs(self) -> bool:
        return self.cost_per_hour is not None or self.cost_per_km is not None

    @property
    def is_relayed(self) -> bool:
        """Whether drivers hand each truck over to one another."""
        return len(self.crew) > 1

    @property
    def hours(self) -> list[Hours]:
        """Its drivers' shifts, or else its own."""
        return [hours for shift in self.crew or (self.shift,) for hours in shift]

    def delivers_to(self, mill: str) -> bool:
        return self.mills is None or mill in self.mills

    def serves(self, landing: str) -> bool:
        return self.landings is None or landing in self.landings

    def carries(self, product: str | None) -> bool:
        return self.products is None or product is None or product in self.products

    def without_home(self) -> "TruckGroup":
        """What kinds that differ only in their home have in common."""
        return replace(self, names=(), home=None)

    def of_only(self, names: tuple[str, ...]) -> "TruckGroup":
        """The same group with these trucks in it."""
        plates = tuple((truck, plate) for truck, plate in self.plates if truck in names)
        trackers = tuple((truck, each) for truck, each in self.trackers if truck in names)
        return replace(self, names=names, plates=plates, trackers=trackers)


@dataclass(frozen=True, kw_only=True)
class Yard(OnTheMap):
    """Everything that a yard file says."""

    name: str
    timezone: str
    units: Units = Units.METRIC
    slot_minutes: int = 15
    revenue_per_load: float = 0
    revenue_per_tonne: float = 0
    turnaround_minutes: float = 0
    overnight: bool = False
    day_starts: int = 0
    late_after_minutes: float = 10
    waiting_cost_per_hour: float | None = None
    spread: float = 0.2
    holidays: tuple[date, ...] = ()
    keep_positions_days: int = 30
    unloading: tuple[Window, ...] = ()
    visitors: tuple[VisitorWindow, ...] = ()
    minutes_to: RoadsTo = ()
    km_to: RoadsTo = ()
    products: tuple[Product, ...] = ()
    landings: tuple[Landing, ...]
    trucks: tuple[TruckGroup, ...] = ()
    homes: tuple[Home, ...] = ()
    drivers: tuple[Driver, ...] = ()
    rates: tuple[Rate, ...] = ()
    # The file's [[mills]] and [[orders]]. Its crane and its products give the yard's own.
    other_mills: tuple[Mill, ...] = ()
    other_orders: tuple[Order, ...] = ()
    # Removed from the yard but not from its log: never planned, still understood.
    former_landings: tuple[Landing, ...] = ()
    former_trucks: tuple[TruckGroup, ...] = ()
    former_mills: tuple[Mill, ...] = ()

    @cached_property
    def zone(self) -> ZoneInfo:
        return zone_named(self.timezone)

    @cached_property
    def truck_names(self) -> tuple[str, ...]:
        return tuple(name for group in self.trucks for name in group.names)

    @cached_property
    def landing_names(self) -> tuple[str, ...]:
        return tuple(landing.name for landing in self.landings)

    @cached_property
    def landing_named(self) -> dict[str, Landing]:
        """Every landing by name, former ones too."""
        return {landing.name: landing for landing in self.former_landings + self.landings}

    @cached_property
    def group_of(self) -> dict[str, TruckGroup]:
        """Every truck's group by the truck's name, former ones too."""
        return {name: group for group in self.former_trucks + self.fleet for name in group.names}

    @cached_property
    def product_names(self) -> tuple[str, ...]:
        return tuple(product.name for product in self.products)

    @cached_property
    def product_named(self) -> dict[str, Product]:
        return {product.name: product for product in self.products}

    @cached_property
    def home_named(self) -> dict[str, Home]:
        return {home.name: home for home in self.homes}

    @cached_property
    def drivers_of(self) -> dict[str, tuple[Driver, ...]]:
        """For each truck that has any."""
        drivers: defaultdict[str, tuple[Driver, ...]] = defaultdict(tuple)
        for driver in self.drivers:
            drivers[driver.truck] += (driver,)
        return dict(drivers)

    @cached_property
    def fleet(self) -> tuple[TruckGroup, ...]:
        """The groups, split where their trucks' drivers have shifts of their own."""
        return tuple(each for group in self.trucks for each in self._by_crew(group))

    def _by_crew(self, group: TruckGroup) -> Iterator[TruckGroup]:
        alike: defaultdict[tuple[Shift, ...], list[str]] = defaultdict(list)
        for truck in group.names:
            drivers = self.drivers_of.get(truck, ())
            alike[tuple(each.shift for each in drivers if each.shift)].append(truck)
        for crew, names in alike.items():
            yield replace(group.of_only(tuple(names)), crew=crew or group.crew)

    @cached_property
    def plate_of(self) -> dict[str, str]:
        """The plate of each truck that has one."""
        return {truck: plate for group in self.trucks for truck, plate in group.plates}

    @property
    def is_region(self) -> bool:
        """Whether its wood goes to any mill but its own."""
        return bool(self.other_mills)

    @cached_property
    def mills(self) -> tuple[Mill, ...]:
        own = Mill(name=YARD, unloading=self.unloading, visitors=self.visitors)
        own = replace(own, lat=self.lat, lon=self.lon, radius_m=self.radius_m)
        return (own, *self.other_mills) if self.unloading else self.other_mills

    @cached_property
    def mill_names(self) -> tuple[str, ...]:
        return tuple(mill.name for mill in self.mills)

    @cached_property
    def mill_named(self) -> dict[str, Mill]:
        """Every mill by name, and after them the former ones, where a truck may still stand."""
        return {mill.name: mill for mill in self.mills + self.former_mills}

    def turnaround_at(self, mill: str) -> float:
        own = self.mill_named[mill].turnaround_minutes
        return self.turnaround_minutes if own is None else own

    @cached_property
    def has_self_loaders(self) -> bool:
        return any(group.self_loading for group in self.trucks)

    @cached_property
    def stations(self) -> tuple[Station, ...]:
        """The cranes in the order of `mill_named`, the loaders, and any roadsides."""
        places: tuple[Mill | Landing, ...] = (*self.mill_named.values(), *self.landings)
        roadsides = (each.roadside for each in self.landings if self.has_self_loaders)
        return (*(place.station for place in places), *roadsides)

    def loader_for(self, group: TruckGroup, landing: str) -> Station:
        """Where such a truck takes its turn at a landing."""
        place = self.landing_named[landing]
        return place.roadside if group.self_loading else place.station

    def may_load(self, group: TruckGroup, landing: str) -> bool:
        """A landing with no loader is for trucks that load themselves."""
        has_loader = self.landing_named[landing].loads_per_hour > 0
        return group.serves(landing) and (has_loader or group.self_loading)

    def may_haul(self, group: TruckGroup, lane: Lane) -> bool:
        is_allowed = group.delivers_to(lane.mill) and group.carries(lane.product)
        return is_allowed and self.may_load(group, lane.landing)

    @cached_property
    def orders(self) -> dict[OrderKey, Order]:
        """What each mill takes.

        The yard's own crane takes any wood, but for a product that has no terms of its own and
        that has an order.
        """
        ordered = {order.product for order in self.other_orders}
        own = [a.order_at(YARD) for a in self.products if a.has_terms or a.name not in ordered]
        orders = (*(own if self.products else [Order(mill=YARD)]), *self.other_orders)
        return {order.key: order for order in orders if order.mill in self.mill_names}

    @cached_property
    def decks(self) -> dict[OrderKey, Deck]:
        return {key: order.deck for key, order in self.orders.items() if order.deck}

    @cached_property
    def usual_payload(self) -> float:
        """The fleet's mean, which stands in for a visitor's load that nobody weighed."""
        payloads = [a.payload_tonnes for a in self.trucks for _ in a.names if a.payload_tonnes]
        return round(sum(payloads) / max(1, len(payloads)), 3)

    def crane_name(self, mill: str) -> str:
        if not self.is_region:
            return "the crane"
        return "the yard's crane" if mill == YARD else f"the crane at {mill}"

    def order_name(self, key: OrderKey) -> str:
        """As in: pulp for Kenora. A yard with one mill need not name it."""
        mill, product = key
        return f"{product or 'wood'} for {mill}" if self.is_region else product or "wood"

    @property
    def _places(self) -> tuple[AnyPlace, ...]:
        own = Home(name=YARD, minutes_to=self.minutes_to, km_to=self.km_to)
        return (*self.landing_named.values(), *self.mill_named.values(), *self.homes, own)

    @cached_property
    def roads(self) -> Roads:
        return roads_between(self._places)

    @cached_property
    def known_legs(self) -> dict[tuple[str | None, ...], Legs]:
        """Where `rules.routes` keeps its answers, since a board asks for each many times."""
        return {}

    def is_bound(self, group: TruckGroup) -> bool:
        """Whether these trucks' days hang together: by hours, or by a drive home at the end."""
        return bool(group.duty or group.home or group.is_relayed or self.is_region)

    @cached_property
    def kinds(self) -> tuple[TruckGroup, ...]:
        """The fleet, with groups merged that differ in nothing that bears on a plan."""
        kinds: dict[TruckGroup, TruckGroup] = {}
        paid_apart = {rate.haulier for rate in self.rates}
        for group in self.fleet:
            haulier = group.haulier if group.haulier in paid_apart else None
            kind = replace(group, names=(), haulier=haulier, plates=(), trackers=())
            daily = group.duty and replace(group.duty, preset=None, max_week_hours=None)
            key = replace(kind, duty=daily)
            so_far = kinds.get(key, kind)
            kinds[key] = replace(so_far, names=so_far.names + group.names)
        return tuple(kinds.values())

    def price(self, product: str | None = None, mill: str = YARD) -> Price:
        """An order's own price if it has one, or else the yard's."""
        own = self.orders.get((mill, product))
        if own is None or (own.revenue_per_load is None and own.revenue_per_tonne is None):
            return Price(self.revenue_per_load, self.revenue_per_tonne)
        return Price(own.revenue_per_load or 0, own.revenue_per_tonne or 0)

    def revenue(self, tonnes: float, product: str | None = None, mill: str = YARD) -> float:
        return self.price(product, mill).of(tonnes)

    def with_numbered_trucks(self, count: int) -> "Yard":
        """This yard with a fleet of T1 to Tn."""
        names = tuple(f"T{number}" for number in range(1, count + 1))
        return replace(self, trucks=(TruckGroup(names=names),), drivers=())

    def succeeding(self, before: "Yard") -> "Yard":
        """This yard, remembering the places and trucks that the one before had and it lacks."""
        landings, trucks = set(self.landing_names), set(self.truck_names)
        groups = (
            group.of_only(tuple(name for name in group.names if name not in trucks))
            for group in before.former_trucks + before.trucks
        )
        return replace(
            self,
            former_landings=tuple(
                with_its_roads(landing, before._places)
                for name, landing in before.landing_named.items()
                if name not in landings
            ),
            former_mills=tuple(
                with_its_roads(mill, before._places)
                for name, mill in before.mill_named.items()
                if name not in self.mill_names
            ),
            former_trucks=tuple(group for group in groups if group.names),
        )
