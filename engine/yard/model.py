"""A yard: its crane, its landings and its trucks."""

from dataclasses import dataclass, replace
from functools import cached_property
from zoneinfo import ZoneInfo

from haulboard.engine.text.times import DAY_MINUTES

# The word for the crane in `close` and `open`, so no landing may take it.
CRANE = "yard"


@dataclass(frozen=True)
class Hours:
    """A daily stretch on the wall clock, in minutes after midnight. It may end the next day."""

    start: int
    end: int

    def __str__(self) -> str:
        end = self.end - DAY_MINUTES if self.end > DAY_MINUTES else self.end
        return f"{clock_face(self.start)}-{clock_face(end)}"


ALL_DAY = Hours(0, DAY_MINUTES)


def clock_face(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


@dataclass(frozen=True)
class UnloadingWindow:
    hours: Hours
    per_hour: float
    min_per_hour: float = 0


@dataclass(frozen=True, kw_only=True)
class Landing:
    name: str
    min_loads: int = 0
    max_loads: int | None = None
    min_tonnes: float = 0
    max_tonnes: float | None = None
    cost: float
    round_trip_minutes: float
    outbound_minutes: float | None = None
    loads_per_hour: float
    hours: tuple[Hours, ...] = (ALL_DAY,)

    @property
    def minutes_out(self) -> float:
        """From the yard to the loader."""
        if self.outbound_minutes is None:
            return self.round_trip_minutes / 2
        return self.outbound_minutes

    @property
    def minutes_home(self) -> float:
        """From loaded to the gate: the rest of the trip, less the loading that it has room for."""
        rest = self.round_trip_minutes - self.minutes_out
        loading = 60 / self.loads_per_hour if self.loads_per_hour else 0
        return max(rest - loading, min(rest, self.minutes_out))


@dataclass(frozen=True, kw_only=True)
class TruckGroup:
    names: tuple[str, ...]
    shift: Hours = ALL_DAY
    payload_tonnes: float = 0
    cost_factor: float = 1
    landings: tuple[str, ...] | None = None

    def serves(self, landing: str) -> bool:
        return self.landings is None or landing in self.landings


@dataclass(frozen=True, kw_only=True)
class Yard:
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
    unloading: tuple[UnloadingWindow, ...]
    landings: tuple[Landing, ...]
    trucks: tuple[TruckGroup, ...] = ()
    # Removed from the yard but not from its log: never planned, still understood.
    former_landings: tuple[Landing, ...] = ()
    former_trucks: tuple[TruckGroup, ...] = ()

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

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
    def kinds(self) -> tuple[TruckGroup, ...]:
        """The fleet with groups that differ only in their names merged."""
        names: dict[TruckGroup, tuple[str, ...]] = {}
        for group in self.trucks:
            kind = replace(group, names=())
            names[kind] = names.get(kind, ()) + group.names
        return tuple(replace(kind, names=each) for kind, each in names.items())

    def revenue(self, tonnes: float) -> float:
        return self.revenue_per_load + self.revenue_per_tonne * tonnes

    def margin(self, landing: Landing, group: TruckGroup) -> float:
        return self.revenue(group.payload_tonnes) - landing.cost * group.cost_factor

    def with_numbered_trucks(self, count: int) -> "Yard":
        """This yard with a fleet of T1 to Tn."""
        names = tuple(f"T{number}" for number in range(1, count + 1))
        return replace(self, trucks=(TruckGroup(names=names),))

    def succeeding(self, before: "Yard") -> "Yard":
        """This yard, remembering the landings and trucks that the one before had and it lacks."""
        landings, trucks = set(self.landing_names), set(self.truck_names)
        groups = (
            replace(group, names=tuple(name for name in group.names if name not in trucks))
            for group in before.former_trucks + before.trucks
        )
        return replace(
            self,
            former_landings=tuple(
                landing for name, landing in before.landing_named.items() if name not in landings
            ),
            former_trucks=tuple(group for group in groups if group.names),
        )
