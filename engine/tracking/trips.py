"""From a truck's stays to its trips: where it left, where it loaded and where it delivered."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report
from haulboard.engine.day.ticket import QUICKEST
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.parameters import TRACKING
from haulboard.engine.tracking.fences import Fence, Site
from haulboard.engine.tracking.fixes import metres
from haulboard.engine.tracking.gaps import hidden_stay, hops_between
from haulboard.engine.tracking.stays import Stay, Track

# The board's trip for a truck that leaves at that time, if it has one.
BoundFor = Callable[[datetime], Lane | None]


@dataclass
class TrackedTrip:
    """What a truck did from leaving a mill or its home. It need not have fetched a load."""

    # When it left, or else from when its fixes are known.
    since: datetime
    origin: Stay | None = None
    # What it was sent for as it left, by the log or the board.
    sent: Lane | None = None
    # Where it loaded, or is loading.
    landing: Stay | None = None
    mill: Stay | None = None
    # Somebody has reported that it has a load, or has brought one.
    is_vouched_for: bool = False
    # It is at a base, and has not left.
    is_waiting: bool = False
    stops: list[Stay] = field(default_factory=list)


def trips_of(
    track: Track, known: Sequence[Report] = (), bound_for: BoundFor = lambda at: None
) -> list[TrackedTrip]:
    """`known` are the truck's reports from people and scales, in order of time.

    The last trip is the one that is under way, or is waiting to begin. Errands are left out.
    """
    return list(_Reading(track, known, bound_for).trips()) if track.fixes else []


def _together(stays: Sequence[Stay]) -> Iterator[list[Stay]]:
    """Where fences overlap, one stop is a stay in each."""
    group: list[Stay] = []
    for stay in stays:
        if group and stay.reached > max(each.until for each in group):
            yield group
            group = []
        group.append(stay)
    if group:
        yield group


class _Reading:
    """Goes through the stays once, with the trip that is open."""

    def __init__(self, track: Track, known: Sequence[Report], bound_for: BoundFor) -> None:
        self.track, self.known, self.bound_for = track, known, bound_for
        self.yard, self.fences = track.fences.yard, track.fences
        self.group = self.yard.group_of[track.truck]
        self.trip = TrackedTrip(track.fixes[0].at)

    def trips(self) -> Iterator[TrackedTrip]:
        for stays in _together(self.track.stays):
            yield from self._ended_by_the_log(stays[0].reached)
            if landing := self._landing_among(stays):
                yield from self._delivered_unseen(landing.reached)
                self.trip.stops.append(landing)
            elif bases := [each for each in stays if each.fence.site is not Site.LANDING]:
                yield from self._at_base(bases)
        end = self.track.fixes[-1].at
        yield from self._ended_by_the_log(end)
        yield self.trip if self.trip.is_waiting else self._closed(end)

    def _said(self, event: Event, start: datetime, end: datetime) -> list[Report]:
        return [each for each in self.known if each.event is event and start <= each.at <= end]

    def _reported_departure(self, until: datetime) -> Report | None:
        """The last one that is of the open trip."""
        for report in reversed(self.known):
            if report.at > until:
                continue
            if report.event is Event.ARRIVE and report.at < self.trip.since:
                return None
            if report.event is Event.DEPART:
                origin = self.trip.origin
                return None if origin and report.at < origin.reached - SAME_ARRIVAL else report
        return None

    def _sent(self, until: datetime) -> Lane | None:
        if departure := self._reported_departure(until):
            return Lane(str(departure.place), departure.mill or YARD, departure.product)
        return self.bound_for(self.trip.since) if self.trip.origin else None

    def _lane(self, until: datetime) -> Lane | None:
        """Where it is meant to go, after any diversions that were reported."""
        lane = self._sent(until)
        for each in self._said(Event.DIVERT, self.trip.since - SAME_ARRIVAL, until):
            if landing := each.place or (lane and lane.landing):
                lane = Lane(landing, each.mill or (lane.mill if lane else YARD))
        return lane

    def _mill_meant(self, until: datetime) -> str | None:
        if not self.yard.is_region:
            return YARD
        return lane.mill if (lane := self._lane(until)) else None

    def _least_loading(self, landing: str) -> float:
        loading = QUICKEST * self.yard.landing_named[landing].minutes_loading
        return min(max(loading, TRACKING.stop_minutes), TRACKING.sure_stop_minutes)

    def _landing_among(self, stays: list[Stay]) -> Stay | None:
        """Of landings side by side, it is at the one that it was sent to."""
        stops = [each for each in stays if each.lasted(TRACKING.stop_minutes)]
        landings = [each for each in stops if each.fence.site is Site.LANDING]
        if not landings:
            return None
        nearest = min(stops, key=lambda each: each.metres_off)
        if nearest not in landings or (self.trip.stops and len(landings) < len(stops)):
            return None
        lane = self._lane(landings[0].until)
        meant = (each for each in landings if lane and each.fence.name == lane.landing)
        long = [each for each in landings if each.lasted(self._least_loading(each.fence.name))]
        return next(meant, min(long, key=lambda each: each.metres_off, default=None))

    def _loading_stop(self, until: datetime) -> Stay | None:
        """Of several, the last that was long enough for a load, or else the longest."""

        def share(stay: Stay) -> float:
            usual = self.yard.landing_named[stay.fence.name].minutes_loading
            return min(1, stay.minutes / max(1, 0.75 * usual))

        if self.trip.stops:
            return max(reversed(self.trip.stops), key=share)
        return self._loaded_unseen(until)

    def _loaded_unseen(self, until: datetime) -> Stay | None:
        """In a gap: at the landing that it was sent to, or else at one that it was heading for."""
        track, origin = self.track, self.trip.origin
        gaps = list(hops_between(track, self.trip.since, until, TRACKING.stop_minutes + 1))
        if not gaps:
            return None

        def stays(fence: Fence) -> list[Stay]:
            least = self._least_loading(fence.name)
            return [stay for gap in gaps if (stay := hidden_stay(track, gap, fence, least))]

        lane = self._lane(until)
        if lane and (fence := self.fences.landings.get(lane.landing)) and (found := stays(fence)):
            return min(found, key=lambda each: each.metres_off)
        likely = [
            stay
            for fence in self.fences.landings.values()
            if self.yard.may_load(self.group, fence.name)
            for stay in stays(fence)
            if stay.metres_off <= fence.radius
            or (origin and stay.metres_off < TRACKING.heading_share * metres(origin.fence, fence))
        ]
        return min(likely, key=lambda each: each.metres_off, default=None)

    def _is_vouched_for(self, until: datetime) -> bool:
        """Whether the log says that it has a load, or it has had the time for one unobserved."""
        trip = self.trip
        departure = self._reported_departure(until)
        start = min(trip.since, departure.at) if departure else trip.since
        sent_on = self._said(Event.DIVERT, trip.origin.reached if trip.origin else start, until)
        if self._said(Event.LOADED, start, until) or any(a.place is None for a in sent_on):
            return True
        if (lane := self._lane(until)) is None:
            return False
        back = self.yard.roads.to_mill(lane.landing, lane.mill).minutes
        unobserved = trip.since if lane.landing in self.fences.landings else until
        return unobserved - start >= back * MINUTE and until - start >= 2 * QUICKEST * back * MINUTE

    def _closed(self, until: datetime, mill: Stay | None = None) -> TrackedTrip:
        return replace(
            self.trip,
            sent=self._sent(until),
            landing=self._loading_stop(until),
            mill=mill,
            is_vouched_for=self.trip.is_vouched_for or self._is_vouched_for(until),
        )

    def _begin_at(self, stay: Stay) -> None:
        self.trip = TrackedTrip(stay.left or stay.until, stay, is_waiting=stay.left is None)

    def _ended_by_the_log(self, until: datetime) -> Iterator[TrackedTrip]:
        """An arrival that was typed late is of the trip before."""
        while not self.trip.is_waiting:
            stops = self.trip.stops
            soonest = stops[0].reached if stops else self.trip.since + SAME_ARRIVAL + MINUTE
            if not (arrivals := self._said(Event.ARRIVE, soonest, until)):
                return
            yield replace(self._closed(arrivals[0].at), is_vouched_for=True)
            self.trip = TrackedTrip(arrivals[0].at)

    def _delivered_unseen(self, until: datetime) -> Iterator[TrackedTrip]:
        """A loaded truck that turns up at a landing or at home may have been to its mill."""
        if not self.trip.stops:
            return
        fence = self.fences.bases.get(self._mill_meant(until) or "")
        if fence is None or fence.site is not Site.MILL:
            return
        least = QUICKEST * self.yard.turnaround_at(fence.name)
        for index in hops_between(self.track, self.trip.stops[-1].until, until, least):
            if stay := hidden_stay(self.track, index, fence, least):
                yield self._closed(stay.reached, stay)
                self._begin_at(stay)
                return

    def _delivery_among(self, bases: list[Stay]) -> Stay | None:
        """At its own mill the least stop will do. At another, it may be at a traffic light."""
        meant = self._mill_meant(bases[0].until)
        for stay in bases:
            is_stop = stay.stood or stay.minutes > TRACKING.stop_minutes or stay.turned_back
            if stay.fence.name == meant and (is_stop or stay.left is None):
                return stay
        stops = [each for each in bases if _is_a_stop(each)]
        if meant and any(
            a.fence.name == self.group.home for a in stops if a.fence.site is Site.BASE
        ):
            return None
        mills = (each for each in stops if each.fence.site is Site.MILL)
        return min(mills, key=lambda each: each.metres_off, default=None)

    def _at_base(self, bases: list[Stay]) -> Iterator[TrackedTrip]:
        reached, last = bases[0].reached, max(bases, key=lambda each: each.until)
        trip = self._closed(reached)
        was_weighed = reached - trip.since > SAME_ARRIVAL and any(
            self._said(Event.ARRIVE, reached, min(last.until, reached + SAME_ARRIVAL))
        )
        if trip.landing or trip.is_vouched_for or was_weighed:
            if mill := self._delivery_among(bases):
                yield replace(trip, mill=mill, is_vouched_for=trip.is_vouched_for or was_weighed)
                self._begin_at(last)
                return
            if not any(map(_is_a_stop, bases)):
                return
            yield from self._delivered_unseen(reached)
            if self.trip.stops or (self.trip.since == trip.since and trip.is_vouched_for):
                # It is parked with its load.
                return
        if any(map(_is_a_stop, bases)) or (self.trip.origin is None and not self.trip.stops):
            homes = (each for each in bases if each.fence.name == self.group.home)
            self._begin_at(replace(last, fence=next(homes, last).fence))
        elif last.fence == (self.trip.origin and self.trip.origin.fence):
            self._begin_at(last)


def _is_a_stop(stay: Stay) -> bool:
    least = TRACKING.stop_minutes + 1
    return stay.stood >= least or stay.minutes >= TRACKING.sure_stop_minutes
