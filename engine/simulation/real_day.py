"""A day that really happened, put in the simulator's terms."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from math import inf
from typing import NamedTuple

from haulboard.engine.board.forecast import as_closures
from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.outages import Outage
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import is_working_day, week_start
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.queue import Closure
from haulboard.engine.simulation.decks import opening_deck
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.outcome import Pace
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.start import start_of
from haulboard.engine.stock.ledger import Ledger, Pile, first_ledger, group_of
from haulboard.engine.stock.quotas import About, Load, Tally
from haulboard.engine.stock.wood import Wood

# A real trip may leave this much before its shift, or too late by the file, and be an ordinary one.
_LEEWAY_MINUTES = 30
# A day with a smaller share of its board's loads may have been cut short.
_MOST_OF_A_BOARD = 0.8
_Outages = dict[str, list[Outage]]


class Sample(NamedTuple):
    """A real trip, and its pace without the queue at its loader."""

    trip: PastTrip
    pace: Pace


@dataclass
class WeekSoFar:
    """How the replays of a week's earlier days have left it."""

    # The loads by which each pile is larger than it really was.
    more: Counter[Pile] = field(default_factory=Counter)
    delivered: dict[date, Counter[OrderKey]] = field(default_factory=dict)
    tonnes: dict[date, dict[OrderKey, float]] = field(default_factory=dict)
    # The tonnes by which each order has had more than it really did, and so its deck too.
    more_tonnes: dict[OrderKey, float] = field(default_factory=dict)
    # For a landing that the replay goes to on a day when no real truck did.
    samples: list[Sample] = field(default_factory=list)


@dataclass(frozen=True)
class RealDay:
    """`day` is as it ended, `ledger` as it began, and `trips` are those that arrived in it."""

    yard: Yard
    day: DaySoFar
    trips: Sequence[PastTrip]
    # Imported history has neither. All that is known of it is what was hauled.
    board: Plan | None = None
    ledger: Ledger | None = None
    # The outages that were reported ahead: each truck or place, with the start.
    announced: frozenset[tuple[str, datetime]] = frozenset()

    @cached_property
    def _wood(self) -> Wood:
        monday = first_ledger(self.yard, week_start(self.day.today.date))
        return Wood(self.yard, self.day, self.ledger or replace(monday, day=self.day.today.date))

    @cached_property
    def _on_paper(self) -> Setting:
        return Setting(Wood.of(self.yard, DaySoFar(self.day.today)))

    def lane_of(self, trip: PastTrip) -> Lane:
        """With the likeliest product, if nobody said which."""
        if trip.product or not self.yard.products or trip.legs(self.yard) is None:
            return Lane(trip.landing, trip.mill, trip.product if self.yard.products else None)
        return self._wood.likely_lane(group_of(self.yard, trip.truck), trip.landing, mill=trip.mill)

    def leaves(self, trip: PastTrip) -> float:
        """The minute of its departure, or of the start of its shift if that is soon after."""
        setting = self._on_paper
        left = setting.grid.minute(trip.departed)
        minutes = (left + wait for wait in range(_LEEWAY_MINUTES + 1))
        return next((at for at in minutes if setting.shift_ends(trip.truck, at) > -inf), inf)

    def _fits_the_file(self, trip: PastTrip) -> bool:
        yard, today, legs = self.yard, self.day.today, trip.legs(self.yard)
        is_known = trip.truck in yard.truck_names and trip.landing in yard.landing_names
        if not (is_known and legs and today.start <= trip.departed < trip.arrived):
            return False
        lane, leaves = self.lane_of(trip), self.leaves(trip)
        if lane[1:] not in yard.orders or not yard.may_haul(yard.group_of[trip.truck], lane):
            return False
        return leaves < inf and any(
            self._on_paper.has_time(trip.truck, trip.route(yard), minute, legs, 0)
            for minute in (leaves, leaves - _LEEWAY_MINUTES)
        )

    @cached_property
    def movable(self) -> list[PastTrip]:
        """The trips that the simulator could have made, in the order in which they left."""
        if not is_working_day(self.yard, self.day.today.date):
            return []
        return sorted(filter(self._fits_the_file, self.trips), key=lambda trip: trip.departed)

    @cached_property
    def fixed(self) -> list[PastTrip]:
        """The others stay as they were: a lent truck's, say, or one that left the day before."""
        movable = set(map(id, self.movable))
        return [trip for trip in self.trips if id(trip) not in movable]

    @cached_property
    def hours(self) -> tuple[float, float]:
        """The minutes between which the yard worked. If it did its board, it could go on."""
        if not self.movable:
            return 0, inf
        first = min(map(self.leaves, self.movable))
        if self.board and len(self.trips) >= _MOST_OF_A_BOARD * self.board.loads:
            return first, inf
        return first, max(self._on_paper.grid.minute(trip.arrived) for trip in self.movable)

    def lanes_of(self, trips: Sequence[PastTrip]) -> list[Lane]:
        """One for each load."""
        return [self.lane_of(trip) for trip in trips if not trip.empty]

    def tonnes_of(self, trips: Sequence[PastTrip]) -> defaultdict[OrderKey, float]:
        """By order: as weighed, or else each truck's payload."""
        tonnes: defaultdict[OrderKey, float] = defaultdict(float)
        for trip in (each for each in trips if not each.empty):
            payload = group_of(self.yard, trip.truck).payload_tonnes
            tonnes[self.lane_of(trip)[1:]] += payload if trip.tonnes is None else trip.tonnes
        return tonnes

    def _outages(self, outages: _Outages, *, foreseen: bool) -> _Outages:
        first, dawn = self._on_paper.grid.moment(self.hours[0]), self.day.today.start
        return {
            name: [
                each
                for each in theirs
                if (each.end is None or each.end > dawn)
                and (each.start <= first or (name, each.start) in self.announced) == foreseen
            ]
            for name, theirs in outages.items()
        }

    def _absent(self) -> set[str]:
        """Trucks that did no work, unless it was the board that left them idle."""
        called = (trip.truck for trip in self.board.trips) if self.board else self.yard.truck_names
        return set(called) - {trip.truck for trip in self.trips}

    def _known_downs(self) -> _Outages:
        yard, today = self.yard, self.day.today
        downs = self._outages(self.day.downs, foreseen=True)
        away = [(truck, Outage(today.start, None)) for truck in self._absent()]
        for trip in self.fixed:
            stays = yard.turnaround_at(trip.mill) if trip.mill in yard.mill_named else 0
            away.append((trip.truck, Outage(trip.departed, trip.arrived + stays * MINUTE)))
        # It was due in, and nobody reported that it came.
        lost = (haul for haul in self.day.hauls if not haul.arrived and haul.due < today.end)
        away += [(haul.truck, Outage(haul.departed, None)) for haul in lost]
        for truck, outage in away:
            downs.setdefault(truck, []).append(outage)
        return downs

    def _known_closures(self) -> _Outages:
        closures = self._outages(self.day.closures, foreseen=True)
        if self.board is None:
            used = {place for trip in self.trips for place in (trip.landing, trip.mill)}
            unused = {*self.yard.landing_names, *self.yard.mill_names} - used
            closures |= {place: [Outage(self.day.today.start, None)] for place in unused}
        return closures

    def _ledger(self, week: WeekSoFar) -> Ledger:
        """The wood that was there is what was hauled and what was left, by the latest count."""
        wood = self._wood
        hauled = Counter((lane.landing, lane.product) for lane in self.lanes_of(self.trips))
        stock = {}
        for landing, piles in wood.entered.stock.items():
            products = [*piles, *(product for place, product in hauled if place == landing)]
            left = piles if self.ledger else {}
            stock[landing] = {
                each: max(0, left.get(each, 0) + hauled[landing, each] + week.more[landing, each])
                for each in products
            }
        delivered, tonnes = wood.ledger.delivered | week.delivered, wood.ledger.tonnes | week.tonnes
        decks = {
            key: max(0, opening_deck(wood, key) + week.more_tonnes.get(key, 0))
            for key in self.yard.decks
        }
        return replace(wood.ledger, stock=stock, delivered=delivered, tonnes=tonnes, decks=decks)

    def setting(self, week: WeekSoFar, last: date) -> Setting:
        """It leaves the wood and the orders that the board kept for the days after `last`."""
        morning = replace(
            start_of(self.yard, self.day, None, self.day.today.start).day,
            downs=self._known_downs(),
            closures=self._known_closures(),
            counts=[],
        )
        planned = self.board.week if self.board else None
        kept = tuple(each for each in planned.later if each.date > last) if planned else ()
        wood = Wood(self.yard, morning, self._ledger(week), alone=not kept)
        setting = Setting(wood, replace(planned, later=kept) if planned and kept else None)
        self._allow_what_was_hauled(setting, week)
        for load in self._loads(self.fixed):
            setting.quotas.take(load)
        return setting

    def _loads(self, trips: Sequence[PastTrip]) -> list[Load]:
        return [
            Load(self.lane_of(trip), group_of(self.yard, trip.truck).payload_tonnes)
            for trip in trips
            if not trip.empty
        ]

    def _allow_what_was_hauled(self, setting: Setting, week: WeekSoFar) -> None:
        """A maximum that the real day went past does not hold the replay back either."""
        carried = (About.PILE, About.WEEKLY) if self.ledger else (About.PILE,)
        hauled = Tally(setting.quotas, self._loads(self.trips))
        for quota, used in zip(setting.quotas.all, hauled.used, strict=True):
            ahead = week.more_tonnes.get((quota.place, quota.product), 0)
            if quota.about not in carried:
                quota.most = max(quota.most, used - ahead * (quota.about is About.DECK))

    def luck(self, setting: Setting) -> Luck:
        """Its visitors and its troubles. A fixed trip takes its turn at the crane as a visitor."""
        yard, grid = self.yard, setting.grid

        def unforeseen(outages: _Outages, names: Sequence[str]) -> dict[str, list[Closure]]:
            theirs = self._outages(outages, foreseen=False)
            return {name: as_closures(grid, theirs[name]) for name in names if name in theirs}

        luck = Luck(yard, grid, Weather(spread=0), "")
        luck.downs |= unforeseen(self.day.downs, yard.truck_names)
        luck.closures |= unforeseen(self.day.closures, (*yard.landing_names, *yard.mill_names))
        others: list[Visit | PastTrip] = [*self.day.todays_visits()]
        others += [trip for trip in self.fixed if not trip.empty]
        luck.visitors = {
            mill: [grid.minute(each.arrived) for each in others if each.mill == mill]
            for mill in yard.mill_names
        }
        return luck
