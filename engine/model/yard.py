"""A yard: its crane, its landings and its trucks."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from zoneinfo import ZoneInfo

from haulboard.engine.model.drivers import Driver, Duty, Home
from haulboard.engine.model.hours import ALL_DAY as ALL_DAY
from haulboard.engine.model.hours import Hours as Hours
from haulboard.engine.model.hours import Shift
from haulboard.engine.model.hours import clock_face as clock_face
from haulboard.engine.model.wood import NO_LOADS, Loads, Price, Product
from haulboard.engine.model.zones import zone_named

# The word for the crane in `close` and `open`, so no landing may take it.
CRANE = "yard"
_ANY_TIME = Shift()


@dataclass(frozen=True)
class UnloadingWindow:
    """Hours in which the crane works at one rate."""

    hours: Hours
    per_hour: float
    min_per_hour: float = 0


@dataclass(frozen=True)
class VisitorWindow:
    """Hours in which other people's trucks come to the crane at one rate."""

    hours: Hours
    per_hour: float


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
    # No file key: the price of the mix of products that a day is to fetch from here.
    revenue: Price | None = None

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
    def minutes_home(self) -> float:
        """From loaded to the gate: the rest of the trip, less the loading that it has room for."""
        rest = self.round_trip_minutes - self.minutes_out
        if self.loading_minutes is not None:
            return rest - self.minutes_loading
        return max(rest - self.minutes_loading, min(rest, self.minutes_out))

    def minutes_from(self, home: Home) -> float:
        """From a home to the loader: by the direct road, or else past the yard."""
        return dict(home.minutes_to).get(self.name, home.minutes_to_yard + self.minutes_out)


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
    # No file key: the most loads a day, by landing, for the products that it carries.
    most_loads: tuple[tuple[str, int], ...] = ()

    @cached_property
    def most_at(self) -> dict[str, int]:
        return dict(self.most_loads)

    def serves(self, landing: str) -> bool:
        return self.landings is None or landing in self.landings

    def carries(self, product: str | None) -> bool:
        return self.products is None or product is None or product in self.products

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
    unloading: tuple[UnloadingWindow, ...]
    visitors: tuple[VisitorWindow, ...] = ()
    products: tuple[Product, ...] = ()
    landings: tuple[Landing, ...]
    trucks: tuple[TruckGroup, ...] = ()
    homes: tuple[Home, ...] = ()
    drivers: tuple[Driver, ...] = ()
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

    def home_of(self, group: TruckGroup) -> Home | None:
        return self.home_named.get(group.home or "")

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

    def price(self, product: str | None = None) -> Price:
        """A product's own price if it has one, or else the yard's."""
        own = self.product_named.get(product or "")
        if own is None or (own.revenue_per_load is None and own.revenue_per_tonne is None):
            return Price(self.revenue_per_load, self.revenue_per_tonne)
        return Price(own.revenue_per_load or 0, own.revenue_per_tonne or 0)

    def revenue(self, tonnes: float, product: str | None = None) -> float:
        return self.price(product).of(tonnes)

    def revenue_from(self, landing: Landing, tonnes: float, product: str | None = None) -> float:
        if landing.revenue and product is None:
            return landing.revenue.of(tonnes)
        return self.revenue(tonnes, product)

    def margin(self, landing: Landing, group: TruckGroup, product: str | None = None) -> float:
        """What a trip earns, less its cost."""
        revenue = self.revenue_from(landing, group.payload_tonnes, product)
        return revenue - landing.cost * group.cost_factor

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
