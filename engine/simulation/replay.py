"""A real day played again, with each truck sent as soon as it is free.

The day is first retraced as it was driven. That takes the queues out of each trip's time, and
measures the real waits by the same model as the replay's, so that the model's errors mostly cancel.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import median
from typing import NamedTuple

from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.reports import Event
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.simulation.dispatch import Dispatch, Rule
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.nearby import Choices
from haulboard.engine.simulation.outcome import Journey, Pace
from haulboard.engine.simulation.real_day import RealDay, Sample, WeekSoFar
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.unplanned import FreeForAll
from haulboard.engine.simulation.world import World
from haulboard.engine.stock.wood import Wood

# A queue at a loader is never taken to have left a truck less than this share of its way back.
_LEAST_WAY_BACK = 0.5
# Nor is a drive taken to be quicker than this share of the yard file's.
_QUICKEST = 0.2
# A truck that waited to load drove faster than it seemed, and so came sooner and waited longer.
# Each retracing gets nearer to that.
_RETRACINGS = 3
# A driver who has worked and finds no trip is most often done, and asking again is what takes time.
_ASK_AGAIN_MINUTES = 15
# A truck that leaves in the minute in which it came has come first.
_AN_INSTANT = 1e-6


class Waits(NamedTuple):
    """A day's hours in queues and past the shifts' ends, and any minutes past drivers' limits."""

    crane: float
    loaders: float
    overtime: float
    minutes_over: float | None


@dataclass(frozen=True)
class Replay:
    """`trips` would have been made in place of the real ones. Both `Waits` are the model's."""

    trips: list[PastTrip]
    retraced: Waits
    replayed: Waits


def _pace_for(journey: Journey, minutes: float) -> Pace:
    """At which a trip takes that long to the gate, with no queue."""
    legs = journey.trip.legs
    driving = minutes - legs.loading - journey.trip.rest
    factor = max(_QUICKEST, driving / (legs.out + legs.back)) if legs.out + legs.back else 1
    return Pace(out=factor, back=factor)


class _HandsOff(Rule):
    def act(self, dispatch: Dispatch) -> None:
        """The record says who leaves."""


class _Retraced(World):
    """Each trip leaves and comes in when it really did.

    `waited` is the best guess so far at each one's minutes in the queue at its loader.
    """

    def __init__(
        self, setting: Setting, luck: Luck, real: RealDay, waited: Mapping[int, float]
    ) -> None:
        super().__init__(setting, luck, _HandsOff())
        self._real, self._waited = real, waited
        self._trips: list[PastTrip] = []
        self._trip_of: dict[int, PastTrip] = {}
        for trip in real.movable:
            self._at(real.leaves(trip) + _AN_INSTANT, self._leave, trip)

    def _leave(self, trip: PastTrip) -> bool:
        self._trips.append(trip)
        self.dispatch.ready[trip.truck] = None
        self._send(trip.truck, self._real.lane_of(trip))
        return False

    def _pace_of(self, journey: Journey) -> Pace:
        trip = self._trip_of[id(journey)] = self._trips[-1]
        return _pace_for(journey, trip.minutes - self._waited.get(len(self._trips) - 1, 0))

    def _arrival(self, journey: Journey, loading_starts: float) -> float:
        spare = (1 - _LEAST_WAY_BACK) * journey.trip.legs.back * journey.pace.back
        journey.loader_wait = min(journey.loader_wait, spare)
        return max(self.dispatch.now, self.setting.grid.minute(self._trip_of[id(journey)].arrived))

    def samples(self) -> list[Sample]:
        """A trip that broke down or was diverted says nothing of its road. It gets a usual pace."""
        found = [
            Sample(trip, _pace_for(journey, trip.minutes - journey.loader_wait))
            for trip, journey in zip(self._trips, self.journeys, strict=True)
        ]
        usual = median([pace.out for trip, pace in found if not trip.disturbed] or [1])
        return [
            Sample(a.trip, Pace(out=usual, back=usual)) if a.trip.disturbed else a for a in found
        ]

    def stays(self) -> dict[str, float]:
        """The usual minutes from a truck's turn to its being unloaded, where that was reported."""
        minutes = defaultdict(list)
        for trip, journey in zip(self._trips, self.journeys, strict=True):
            if trip.unloaded:
                turn = journey.arrived + journey.crane_wait
                minutes[trip.mill].append(self.setting.grid.minute(trip.unloaded) - turn)
        return {mill: max(0, median(theirs)) for mill, theirs in minutes.items()}


class _Replayed(World):
    """The nth trip to a landing goes as the nth real one did. Any more go as others did."""

    def __init__(
        self,
        setting: Setting,
        luck: Luck,
        rule: FreeForAll,
        retraced: _Retraced,
        earlier: Sequence[Sample],
    ) -> None:
        super().__init__(setting, luck, rule)
        self._samples, self._stays = retraced.samples(), retraced.stays()
        self._loads = [each for each in (*self._samples, *earlier) if not each.trip.empty]
        self._sent: Counter[str] = Counter()
        self._like: list[PastTrip] = []

    def _sample_for(self, landing: str) -> Sample:
        own = [each for each in self._samples if each.trip.landing == landing]
        nth = self._sent[landing]
        self._sent[landing] += 1
        if nth < len(own):
            return own[nth]
        if loads := [each for each in self._loads if each.trip.landing == landing]:
            return loads[nth % len(loads)]
        return self._loads[len(self._like) % len(self._loads)]

    def _pace_of(self, journey: Journey) -> Pace:
        like, pace = self._sample_for(journey.lane.landing)
        self._like.append(like)
        if like.empty:
            self.dispatch.sent.add(self.setting.load(journey.truck, journey.lane), -1)
        return pace

    def _turnaround(self, mill: str) -> float:
        return max(super()._turnaround(mill), self._stays.get(mill, 0))

    def _tonnes(self, journey: Journey, like: PastTrip) -> float | None:
        """As full, for its truck, as the real load was."""
        own, theirs = (self.setting.yard.group_of[a.truck].payload_tonnes for a in (journey, like))
        return like.tonnes * own / theirs if like.tonnes and own and theirs else like.tonnes

    def _as_recorded(self, journey: Journey, like: PastTrip) -> PastTrip:
        """With no more known of it than of the real trip, so that both are priced alike."""
        yard, grid, (landing, mill, product) = self.setting.yard, self.setting.grid, journey.lane
        left, is_first = grid.moment(journey.left), not journey.trip.before.span
        unloaded = journey.arrived + journey.crane_wait + self._stays.get(mill, 0)
        return PastTrip(
            journey.truck,
            landing,
            left,
            grid.moment(journey.arrived),
            unloaded=grid.moment(unloaded) if like.unloaded and mill in self._stays else None,
            tonnes=self._tonnes(journey, like),
            empty=like.empty,
            product=product if like.product else None,
            home=yard.group_of[journey.truck].home if is_first else None,
            mill=mill,
            last_mill=YARD if is_first else journey.trip.route.origin,
            driver=shift_driver(yard, journey.truck, left),
            drives_home=journey.ends_shift,
        )

    def trips(self) -> list[PastTrip]:
        return [self._as_recorded(*pair) for pair in zip(self.journeys, self._like, strict=True)]

    def loads(self) -> list[PastTrip]:
        """Each with its product, even where the real trip named none."""
        pairs = zip(self.journeys, self.trips(), strict=True)
        return [replace(trip, product=a.lane.product) for a, trip in pairs if not trip.empty]


class AsSoonAsFree(FreeForAll):
    """Only in the hours in which the yard really worked, and not to a crane that stands still."""

    def __init__(self, first: float, last: float) -> None:
        self.first, self.last = first, last
        self.crane_back: dict[str, float] = {}
        self.ask_again: dict[str, float] = {}

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        if event is Event.CLOSE and until:
            self.crane_back[subject] = until
        elif event is Event.OPEN:
            self.ask_again.clear()

    def act(self, dispatch: Dispatch) -> None:
        if dispatch.now < self.first:
            dispatch.wake_at(self.first)
        elif dispatch.now <= self.last:
            super().act(dispatch)

    def choices_for(self, dispatch: Dispatch, truck: str, lanes: list[Lane]) -> Choices:
        if dispatch.now < self.ask_again.get(truck, 0):
            return {}
        choices, back = super().choices_for(dispatch, truck, lanes), self.crane_back
        last = self.last + dispatch.setting.grace
        if not choices and truck in dispatch.last_trip:
            self.ask_again[truck] = dispatch.now + _ASK_AGAIN_MINUTES
        return {
            a: trip for a, trip in choices.items() if back.get(a.mill, 0) <= trip.arrives <= last
        }


def _played(world: World, unseen: set[str]) -> Waits:
    outcome = world.run()
    crane = sum(each.crane_wait for each in world.journeys if each.lane.mill not in unseen)
    loaders = outcome.loader_wait * outcome.loads
    return Waits(crane / 60, loaders / 60, outcome.overtime_hours, outcome.minutes_over)


def unseen_mills(trips: Sequence[PastTrip]) -> set[str]:
    """Those at which most arrivals were only assumed, so that nobody knows their real queue."""
    assumed = Counter(trip.mill for trip in trips if trip.arrival_assumed)
    arrivals = Counter(trip.mill for trip in trips)
    return {mill for mill, count in assumed.items() if 2 * count > arrivals[mill]}


def _carried_on(week: WeekSoFar, real: RealDay, morning: Wood, made: list[PastTrip]) -> WeekSoFar:
    """`made` are the replay's trips. The `morning` holds the day's visitors."""
    day, lanes, more = morning.ledger.day, real.lanes_of(made), week.more.copy()
    more.update((lane.landing, lane.product) for lane in real.lanes_of(real.trips))
    more.subtract((lane.landing, lane.product) for lane in lanes)
    loads = morning.taken_today + Counter(lane[1:] for lane in lanes)
    own, really, orders = real.tonnes_of(made), real.tonnes_of(real.trips), real.yard.orders
    tonnes = {key: own[key] + morning.tonnes_today.get(key, 0) for key in orders}
    more_tonnes = {key: week.more_tonnes.get(key, 0) + own[key] - really[key] for key in orders}
    return replace(
        week,
        more=more,
        delivered=week.delivered | {day: loads},
        tonnes=week.tonnes | {day: tonnes},
        more_tonnes=more_tonnes,
    )


def replay(real: RealDay, week: WeekSoFar, last: date) -> tuple[Replay, WeekSoFar]:
    """The day or its week must have a movable load. `last` is the last day to be replayed."""
    setting, unseen = real.setting(week, last), unseen_mills(real.trips)
    luck = real.luck(setting)
    waited: dict[int, float] = {}
    for _ in range(_RETRACINGS):
        retraced = _Retraced(setting, luck, real, waited)
        as_driven = _played(retraced, unseen)
        waited = dict(enumerate(journey.loader_wait for journey in retraced.journeys))
    replayed = _Replayed(setting, luck, AsSoonAsFree(*real.hours), retraced, week.samples)
    as_replayed = _played(replayed, unseen)
    found = Replay([*replayed.trips(), *real.fixed], as_driven, as_replayed)
    week = replace(week, samples=retraced.samples() + week.samples)
    return found, _carried_on(week, real, setting.wood, [*replayed.loads(), *real.fixed])
