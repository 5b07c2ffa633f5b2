"""The hourly board with a tracker in every truck, whose fixes it reads as the real board does."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import Any

from haulboard.engine.board.due import is_due_for_a_delay
from haulboard.engine.board.standing import Standing, still_to_leave
from haulboard.engine.day.assumptions import binds
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER, DaySoFar
from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.parameters import TRACKING
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.detection import Detection, detection_of
from haulboard.engine.simulation.dispatch import Dispatch
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.simulation.planned import Hourly
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.trackers import Trackers
from haulboard.engine.simulation.world import World
from haulboard.engine.tracking.fences import Fence
from haulboard.engine.tracking.fixes import Fix, Sighting
from haulboard.engine.tracking.implied import reports_of
from haulboard.engine.tracking.outranking import outranked
from haulboard.engine.tracking.progress import sighting_of, with_progress
from haulboard.engine.tracking.stays import Track
from haulboard.engine.tracking.trips import trips_of

# A track is read from so long before the truck's last arrival that is at least so old.
_LEAD_IN = 30 * MINUTE
_COMINGS_AND_GOINGS = (Event.DEPART, Event.ARRIVE, Event.UNLOADED)


@dataclass(frozen=True)
class TrackedOutcome(Outcome):
    """A day's figures, with nothing typed."""

    detection: Detection = field(default_factory=Detection)


@dataclass
class _Followed:
    """What the office has of one truck."""

    fixes: list[Fix] = field(default_factory=list)
    # The trips that it was sent on, by when it left.
    sent: dict[datetime, Trip] = field(default_factory=dict)
    within: tuple[Fence, ...] = ()
    # The minute until which each of its fixes is read, and that of its next reading after that.
    is_watched_until: float = 0
    next_reading: float = 0


class Tracked(Hourly):
    """Unless it `is_typed`, nobody reports a departure, an arrival or an unloading."""

    def __init__(
        self, setting: Setting, morning: Task, plan: Plan, trackers: Trackers, *, is_typed: bool
    ) -> None:
        super().__init__(setting, morning, plan)
        self.trackers, self.is_typed = trackers, is_typed
        self.sightings: dict[str, Sighting] = {}
        self._followed: defaultdict[str, _Followed] = defaultdict(_Followed)
        self._made: defaultdict[tuple[str, Event], list[tuple[float, float]]] = defaultdict(list)
        self._next_look = 0.0

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        if event not in (Event.ARRIVE, Event.VISITOR):
            self._next_look = minute
        super().hear(event, minute, subject, until)

    def _report(self, event: Event, minute: float, **facts: Any) -> None:
        if self.is_typed or event not in _COMINGS_AND_GOINGS:
            super()._report(event, minute, **facts)

    def _go_as_assumed(self, dispatch: Dispatch, now: datetime) -> None:
        """A tracker sees every mill."""

    def _depart(self, dispatch: Dispatch, trip: Trip) -> None:
        self._followed[trip.truck].sent[self.setting.grid.moment(dispatch.now)] = trip
        if self._is_out_of_sight(trip.truck) and not trip.home:
            self._send(dispatch, trip.truck, trip.lane)
        else:
            super()._depart(dispatch, trip)

    def _day(self) -> DaySoFar:
        return with_progress(self.trackers.fences, self.log.day(), self.sightings)

    def _is_due(self, day: DaySoFar, now: datetime, standing: Standing | None = None) -> bool:
        is_delayed = is_due_for_a_delay(self.morning.yard, day, now, self.published)
        return is_delayed or super()._is_due(day, now, standing)

    def _trip_at(self, truck: str, at: datetime) -> Trip | None:
        """The one that it was sent on then. To the board, a drive home may look like its next."""
        trips = self._followed[truck].sent
        if not any(abs(left - at) <= _LEAD_IN for left in trips):
            ahead = still_to_leave(self.published, self.log.day())
            trips = {each.depart: each for each in ahead if each.truck == truck}
        left = min(trips, key=lambda each: abs(each - at), default=None)
        return trips[left] if left and abs(left - at) <= HOUR else None

    def _bound_for(self, truck: str, at: datetime) -> Lane | None:
        return trip.lane if (trip := self._trip_at(truck, at)) else None

    def _completed(self, report: Report) -> Report:
        """With the board's time for it, or else the likeliest mill and product."""
        if report.place is None:
            return report
        truck, yard = str(report.truck), self.morning.yard
        trip = self._trip_at(truck, report.at) if report.event is Event.DEPART else None
        if trip and trip.landing == report.place:
            return replace(report, time=trip.depart, product=report.product or trip.product)
        lane = self.setting.wood.likely_lane(yard.group_of[truck], report.place, (), report.mill)
        return replace(report, mill=lane.mill if yard.is_region else None, product=lane.product)

    def _read(self, truck: str, earliest: datetime, minute: float) -> bool:
        """Bring the log in step with the truck's track. Return whether that changed it."""
        followed, grid = self._followed[truck], self.setting.grid
        story = sorted(filter(binds, self.log.of(truck)), key=IN_TIME_ORDER)
        arrivals = (a.at for a in story if a.event is Event.ARRIVE and a.at <= earliest - _LEAD_IN)
        start = max(arrivals, default=grid.start - MINUTE)
        followed.fixes = [each for each in followed.fixes if each.at >= start - _LEAD_IN]
        track = Track.of(self.trackers.fences, truck, followed.fixes)
        old = [each for each in story if each.tracked and each.at > start]
        known = [each for each in story if each not in old]
        if not (trips := trips_of(track, known, partial(self._bound_for, truck))):
            return False
        self.sightings[truck] = sighting_of(track, trips[-1])
        if trips[-1].is_waiting:
            followed.next_reading = math.inf
        seen = outranked(track.fences.yard, reports_of(track, trips, known), known).values()
        added = self.log.revise(old, [self._completed(each) for each in seen if each.at > start])
        for report in added:
            self._made[truck, report.event].append((grid.minute(report.at), minute))
        return bool(added)

    def _listen(self, minute: float) -> bool:
        """To save time, a truck that has crossed no fence lately is read only now and then."""
        is_news = False
        for truck, fixes in self.trackers.fixes_until(minute).items():
            followed, last = self._followed[truck], fixes[-1]
            near = self.trackers.fences.near(last)
            within = tuple(each for each in near if not each.metres_from(last))
            was_silent = not followed.fixes or last.at - followed.fixes[-1].at > MINUTE
            if within != followed.within or was_silent:
                stop = TRACKING.sure_stop_minutes if within else TRACKING.stop_minutes
                followed.is_watched_until = minute + stop + 1
            followed.within = within
            followed.fixes += fixes
            if minute <= followed.is_watched_until or minute >= followed.next_reading:
                step = TRACKING.due_step_minutes
                followed.next_reading = (minute // step + 1) * step
                is_news |= self._read(truck, fixes[0].at, minute)
        return is_news

    def _look_again(self, dispatch: Dispatch) -> float:
        self._next_look = super()._look_again(dispatch)
        return self._next_look

    def act(self, dispatch: Dispatch) -> None:
        dispatch.wake_at(dispatch.now // 1 + 1)
        if self._listen(dispatch.now) or dispatch.now >= self._next_look:
            super().act(dispatch)

    def detection(self) -> Detection:
        """Once the day is over. The trucks that were still out are followed in."""
        first, last = int(self.setting.day_ends), int(self.trackers.last_minute)
        for minute in range(first, last + 1):
            self._listen(minute)
        hauls = self.log.day().hauls
        return detection_of(self.setting.grid, self.trackers.as_driven(), hauls, self._made)


def tracked_world(luck: Luck, rule: Tracked) -> World:
    world = World(rule.setting, luck, rule)
    rule.trackers.journeys = world.journeys
    return world
