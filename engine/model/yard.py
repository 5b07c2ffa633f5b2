"""A yard: its mills, its landings and its trucks."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from haulboard.engine.model.drivers import Driver, Duty, Home
from haulboard.engine.model.hours import ALL_DAY as ALL_DAY
from haulboard.engine.model.hours import Hours as Hours
from haulboard.engine.model.hours import Shift
from haulboard.engine.model.hours import clock_face as clock_face
from haulboard.engine.model.roads import YARD, Lane, Leg, Place, Road, Roads
from haulboard.engine.model.stations import Station, VisitorWindow, Window
from haulboard.engine.model.wood import NO_LOADS, Loads, Order, OrderKey, Price, Product
from haulboard.engine.model.zones import zone_named

# The word for the yard's own crane in `close` and `open`.
CRANE = YARD
_ANY_TIME = Shift()


@dataclass(frozen=True, kw_only=True)
class Mill:
    """A place where trucks are unloaded."""

    name: str
    unloading: tuple[Window, ...]
    turnaround_minutes: float = 0
    visitors: tuple[VisitorWindow, ...] = ()

    @cached_property
    def station(self) -> Station:
        return Station(self.name, self.unloading, self.visitors, is_crane=True)


@dataclass(frozen=True, kw_only=True)
class Landing:
    """A place in the forest where trucks are loaded."""

    name: str
    short: str | None = None
    min_loads: int = 0
    max_loads: int | None = None
    min_tonnes: float = 0
    max_tonnes: float | None = None
    cost: float
    round_trip_minutes: float
    outbound_minutes: float | None = None
    loads_per_hour: float
    hours: tuple[Hours, ...] = (ALL_DAY,)
    loading_minutes: float | None = None
    stock: Loads | None = None
    produces: Loads = NO_LOADS
    room: int | None = None

    @cached_property
    def station(self) -> Station:
        return Station(self.name, tuple(Window(hours, self.loads_per_hour) for hours in self.hours))

    @property
    def minutes_out(self) -> float:
        """From the yard to the loader."""
        if self.outbound_minutes is None:
            return self.round_trip_minutes / 2
        return self.outbound_minutes

    @property
    def minutes_loading(self) -> float:
        """The part of a round trip that is not driving."""
        loading = self.loading_minutes
        if loading is None:
            loading = 60 / self.loads_per_hour if self.loads_per_hour else 0
        return min(loading, self.round_trip_minutes - self.minutes_out)

    @property
    def minutes_back(self) -> float:
        """From loaded to the yard's gate."""
        return self.round_trip_minutes - self.minutes_out - self.minutes_loading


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
    # These three have no file key. The rates replace the landings' costs.
    cost_per_hour: float | None = None
    cost_per_km: float | None = None
    mills: tuple[str, ...] | None = None

    @property
    def base(self) -> str:
        """Where its day starts and ends."""
        return self.home or YARD

    @property
    def has_rates(self) -> bool:
        return self.cost_per_hour is not None or self.cost_per_km is not None

    def delivers_to(self, mill: str) -> bool:
        return self.mills is None or mill in self.mills

    def serves(self, landing: str) -> bool:
        return self.landings is None or landing in self.landings

    def carries(self, product: str | None) -> bool:
        return self.products is None or product is None or product in self.products

    def may_haul(self, lane: Lane) -> bool:
        return (
            self.serves(lane.landing) and self.delivers_to(lane.mill) and self.carries(lane.product)
        )

    def without_home(self) -> "TruckGroup":
        """What kinds that differ only in their home have in common."""
        return replace(self, names=(), home=None)

    def of_only(self, names: tuple[str, ...]) -> "TruckGroup":
        """The same group with these trucks in it."""
        plates = tuple((truck, plate) for truck, plate in self.plates if truck in names)
        return replace(self, names=names, plates=plates)


@dataclass(frozen=True, kw_only=True)
class Yard:
    """Everything that a yard file says."""

    name: str
    timezone: str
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
    unloading: tuple[Window, ...]
    visitors: tuple[VisitorWindow, ...] = ()
    products: tuple[Product, ...] = ()
    landings: tuple[Landing, ...]
    trucks: tuple[TruckGroup, ...] = ()
    homes: tuple[Home, ...] = ()
    drivers: tuple[Driver, ...] = ()
    # These three have no file key. A file's crane, products and round trips give the yard's own.
    other_mills: tuple[Mill, ...] = ()
    other_orders: tuple[Order, ...] = ()
    other_roads: tuple[Road, ...] = ()
    # Removed from the yard but not from its log: never planned, still understood.
    former_landings: tuple[Landing, ...] = ()
    former_trucks: tuple[TruckGroup, ...] = ()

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
        return {name: group for group in self.former_trucks + self.trucks for name in group.names}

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
    def driver_of(self) -> dict[str, Driver]:
        """The driver of each truck that has one."""
        return {driver.truck: driver for driver in self.drivers}

    @cached_property
    def plate_of(self) -> dict[str, str]:
        """The plate of each truck that has one."""
        return {truck: plate for group in self.trucks for truck, plate in group.plates}

    @cached_property
    def mills(self) -> tuple[Mill, ...]:
        own = Mill(
            name=YARD,
            unloading=self.unloading,
            turnaround_minutes=self.turnaround_minutes,
            visitors=self.visitors,
        )
        return (own, *self.other_mills) if self.unloading else self.other_mills

    @cached_property
    def mill_named(self) -> dict[str, Mill]:
        return {mill.name: mill for mill in self.mills}

    @cached_property
    def stations(self) -> tuple[Station, ...]:
        """The cranes, and then the loaders."""
        places: tuple[Mill | Landing, ...] = (*self.mills, *self.landings)
        return tuple(place.station for place in places)

    @cached_property
    def orders(self) -> dict[OrderKey, Order]:
        """What each mill takes. With no products, the yard's own takes any wood."""
        own = [product.order_at(YARD) for product in self.products] or [Order(mill=YARD)]
        orders = (*own, *self.other_orders)
        return {order.key: order for order in orders if order.mill in self.mill_named}

    @cached_property
    def roads(self) -> Roads:
        roads, yard = [], Place(YARD)
        for name, landing in self.landing_named.items():
            place = Place(name, is_landing=True)
            roads.append(Road(yard, place, Leg(landing.minutes_out)))
            roads.append(Road(place, yard, Leg(landing.minutes_back)))
        for home in self.homes:
            roads.append(Road(Place(home.name), yard, Leg(home.minutes_to_yard)))
            for name, minutes in home.minutes_to:
                roads.append(Road(Place(home.name), Place(name, is_landing=True), Leg(minutes)))
        return Roads([*roads, *self.other_roads])

    @cached_property
    def known_legs(self) -> dict[object, Any]:
        """Where `rules.routes` keeps its answers, since a board asks for each many times."""
        return {}

    def is_bound(self, group: TruckGroup) -> bool:
        """Whether these trucks' days hang together: by hours, or by a drive home at the end."""
        may_end_away = any(group.delivers_to(mill.name) for mill in self.other_mills)
        return group.duty is not None or group.home is not None or may_end_away

    @cached_property
    def kinds(self) -> tuple[TruckGroup, ...]:
        """The fleet, with groups merged that differ in nothing that bears on a plan."""
        kinds: dict[TruckGroup, TruckGroup] = {}
        for group in self.trucks:
            kind = replace(group, names=(), haulier=None, plates=())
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
        """This yard, remembering the landings and trucks that the one before had and it lacks."""
        landings, trucks = set(self.landing_names), set(self.truck_names)
        groups = (
            group.of_only(tuple(name for name in group.names if name not in trucks))
            for group in before.former_trucks + before.trucks
        )
        return replace(
            self,
            former_landings=tuple(
                landing for name, landing in before.landing_named.items() if name not in landings
            ),
            former_trucks=tuple(group for group in groups if group.names),
        )
