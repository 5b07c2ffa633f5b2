"""Mills, landings and homes, and the roads that they give."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from haulboard.engine.model.hours import ALL_DAY, Hours
from haulboard.engine.model.roads import YARD, Place, Roads, RoadsTo, Table, both_ways
from haulboard.engine.model.stations import Station, VisitorWindow, Window
from haulboard.engine.model.wood import NO_LOADS, Loads

# Where a landing has no loader and gives no `loading_minutes`.
_SELF_LOADING_MINUTES = 30
# So many that no truck ever waits for another.
_ANY_NUMBER_AN_HOUR = 6000


@dataclass(frozen=True, kw_only=True)
class OnTheMap:
    """Where a place lies, in degrees, and how near a truck must be to be there."""

    lat: float | None = None
    lon: float | None = None
    radius_m: float = 300


@dataclass(frozen=True, kw_only=True)
class Mill(OnTheMap):
    """A place where trucks are unloaded. With no turnaround of its own, it has the yard's."""

    name: str
    short: str | None = None
    unloading: tuple[Window, ...]
    turnaround_minutes: float | None = None
    visitors: tuple[VisitorWindow, ...] = ()
    # Whether anyone tells the office when trucks come and go there.
    reported: bool = True
    minutes_to: RoadsTo = ()
    km_to: RoadsTo = ()

    @cached_property
    def station(self) -> Station:
        return Station(self.name, self.unloading, self.visitors, is_crane=True)


@dataclass(frozen=True, kw_only=True)
class Landing(OnTheMap):
    """A place in the forest where trucks are loaded. It has no loader if that loads none."""

    name: str
    short: str | None = None
    min_loads: int = 0
    max_loads: int | None = None
    min_tonnes: float = 0
    max_tonnes: float | None = None
    cost: float | None = None
    round_trip_minutes: float | None = None
    outbound_minutes: float | None = None
    loads_per_hour: float = 0
    hours: tuple[Hours, ...] = (ALL_DAY,)
    loading_minutes: float | None = None
    stock: Loads | None = None
    produces: Loads = NO_LOADS
    room: int | None = None
    minutes_to: RoadsTo = ()
    km_to: RoadsTo = ()

    @cached_property
    def station(self) -> Station:
        return Station(self.name, tuple(Window(hours, self.loads_per_hour) for hours in self.hours))

    @cached_property
    def roadside(self) -> Station:
        """Where trucks load themselves. With no loader, `hours` can only be the landing's own."""
        hours = (ALL_DAY,) if self.loads_per_hour else self.hours
        windows = tuple(Window(each, _ANY_NUMBER_AN_HOUR) for each in hours)
        return Station(self.name, windows, is_roadside=True)

    def _minutes_out(self, round_trip: float) -> float:
        return round_trip / 2 if self.outbound_minutes is None else self.outbound_minutes

    @property
    def minutes_loading(self) -> float:
        """The part of a trip that is not driving."""
        loading, whole = self.loading_minutes, self.round_trip_minutes
        if loading is None:
            loading = 60 / self.loads_per_hour if self.loads_per_hour else _SELF_LOADING_MINUTES
        return loading if whole is None else min(loading, whole - self._minutes_out(whole))

    def round_trip_roads(self) -> Table:
        """The drives from the yard and back that its round trip stands for."""
        if (whole := self.round_trip_minutes) is None:
            return {}
        yard, here, out = Place(YARD), Place(self.name, is_landing=True), self._minutes_out(whole)
        return {(yard, here): out, (here, yard): whole - out - self.minutes_loading}


@dataclass(frozen=True, kw_only=True)
class Home(OnTheMap):
    """Where trucks spend the night."""

    name: str
    minutes_to_yard: float | None = None
    minutes_to: RoadsTo = ()
    km_to: RoadsTo = ()


AnyPlace = Mill | Landing | Home
_OnePlace = TypeVar("_OnePlace", Mill, Landing)


def roads_between(places: Iterable[AnyPlace]) -> Roads:
    """A road in `minutes_to` outranks one that a round trip or `minutes_to_yard` stands for."""
    places = list(places)
    landings = {each.name for each in places if isinstance(each, Landing)}
    homes = {each.name for each in places if isinstance(each, Home)}

    def named(name: str) -> Iterator[Place]:
        yield Place(name, is_landing=name in landings)
        if name in landings and name in homes:
            yield Place(name)

    def given(key: str) -> Table:
        return {
            (Place(each.name, isinstance(each, Landing)), to): figure
            for each in places
            for name, figure in getattr(each, key)
            for to in named(name)
        }

    implied: dict[tuple[Place, Place], float] = {}
    for each in places:
        if isinstance(each, Landing):
            implied |= each.round_trip_roads()
        elif isinstance(each, Home) and each.minutes_to_yard is not None:
            implied[Place(each.name), Place(YARD)] = each.minutes_to_yard
    return Roads(both_ways(implied) | both_ways(given("minutes_to")), both_ways(given("km_to")))


def with_its_roads(place: _OnePlace, others: Iterable[AnyPlace]) -> _OnePlace:
    """A place that is removed takes along the roads to it, which its history still needs."""
    others = [each for each in others if each is not place]

    def table(key: str) -> RoadsTo:
        theirs = {
            each.name: figure
            for each in others
            for name, figure in getattr(each, key)
            if name == place.name
        }
        return tuple((theirs | dict(getattr(place, key))).items())

    return replace(place, minutes_to=table("minutes_to"), km_to=table("km_to"))
