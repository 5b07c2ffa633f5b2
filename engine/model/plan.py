"""A plan: who leaves when for where, what it earns, and why it is no better."""

from dataclasses import dataclass, field
from datetime import datetime

from haulboard.engine.model.roads import YARD, Lane, Route
from haulboard.engine.model.week_plan import WeekPlan


@dataclass(frozen=True, slots=True)
class Trip:
    """A planned trip. It arrives at its mill's gate, before any queue."""

    truck: str
    landing: str
    depart: datetime
    arrive: datetime
    product: str | None = None
    # The home that it leaves from, if it is the first of such a truck's day.
    home: str | None = None
    mill: str = YARD
    # The mill that it leaves from otherwise.
    last_mill: str = YARD

    @property
    def lane(self) -> Lane:
        return Lane(self.landing, self.mill, self.product)

    @property
    def origin(self) -> str:
        return self.home or self.last_mill

    @property
    def route(self) -> Route:
        return Route(self.origin, *self.lane)


@dataclass(frozen=True, slots=True)
class Break:
    """A driver's planned break."""

    truck: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Expected:
    """How the day is likely to end. Four days in five bring from `low` to `high` loads."""

    loads: float
    low: int
    high: int
    net: float
    # From 0 to 1, by landing.
    chance_of_minimum: dict[str, float]


@dataclass(frozen=True)
class Shortfall:
    """Loads or tonnes missing from a minimum. `place` is a landing, or an hour at the crane."""

    place: str
    amount: float
    reason: str
    # Whose hour it is, if there are several mills.
    mill: str | None = None


@dataclass(frozen=True)
class Bottleneck:
    """What limits the day: `kind` is trucks, crane, loader or wood."""

    kind: str
    landing: str | None
    # What one more would earn, in the linear relaxation: an estimate.
    worth: float
    summary: str


@dataclass(frozen=True)
class Ceiling:
    """What the paper's network says, with as many trucks as it likes."""

    profit: float
    # The best use of one more unloading slot, if there is any.
    slot_worth: float
    slot_time: datetime | None


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`trips` are those still to leave. The figures cover the whole working day."""

    trips: tuple[Trip, ...]
    loads: int
    profit: float
    trucks: int
    bound: float
    proven: bool
    # With the drives home.
    cost: float = 0
    loaded_km: float = 0
    empty_km: float = 0
    short: tuple[Shortfall, ...] = ()
    short_tonnes: tuple[Shortfall, ...] = ()
    short_arrivals: tuple[Shortfall, ...] = ()
    waiting_hours: float = 0
    waiting_cost: float = 0
    fixed: int = 0
    idle: dict[str, str] = field(default_factory=dict)
    # Trucks that the plan does not count on: down, long overdue, or held by a closure.
    left_out: tuple[str, ...] = ()
    breaks: tuple[Break, ...] = ()
    expected: Expected | None = None
    bottleneck: Bottleneck | None = None
    ceiling: Ceiling | None = None
    # In a yard with stock or products: the days after this one.
    week: WeekPlan | None = None
    # Why the solver stopped before it was done, if it did.
    interrupted: str | None = None

    @property
    def shortfall(self) -> int:
        return round(sum(short.amount for short in self.short))

    @property
    def net(self) -> float:
        return round(self.profit - self.waiting_cost, 2)
