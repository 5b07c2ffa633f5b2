"""Ways of dispatching by a timetable."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from haulboard.engine.board.assumed import has_unseen_mills
from haulboard.engine.board.changes import count_changed, count_moved
from haulboard.engine.board.due import has_news, why_due
from haulboard.engine.board.standing import Published, Standing, by_truck, stand, still_to_leave
from haulboard.engine.day.hauls import is_seen_at
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.dispatch import Dispatch, Rule
from haulboard.engine.simulation.radio_log import RadioLog
from haulboard.engine.simulation.setting import Setting

# Each truck's departures in order: the earliest minute, and where to.
Timetable = Mapping[str, tuple[tuple[float, Lane], ...]]


def timetable_of(plan: Plan, setting: Setting) -> Timetable:
    return {
        truck: tuple((setting.grid.minute(trip.depart), trip.lane) for trip in trips)
        for truck, trips in by_truck(plan.trips).items()
    }


class ByTimetable(Rule):
    """A late truck leaves as soon as it can, and a trip that can no longer be made is skipped."""

    def __init__(self, timetable: Timetable) -> None:
        self.ahead = {truck: list(trips) for truck, trips in timetable.items()}

    def act(self, dispatch: Dispatch) -> None:
        for truck in list(dispatch.ready):
            trips = self.ahead.get(truck)
            while trips and trips[0][0] <= dispatch.now:
                if dispatch.may_send(truck, lane := trips.pop(0)[1]):
                    dispatch.send(truck, lane)
                    break
            else:
                if trips:
                    dispatch.wake_at(trips[0][0])


class Hourly(Rule):
    """The board itself: the same planner and turns, fed with reports and nothing else."""

    def __init__(self, setting: Setting, morning: Task, plan: Plan) -> None:
        self.setting, self.morning = setting, morning
        self.published = Published(plan, morning.now, 0)
        self.log = RadioLog(morning.yard, morning.day)
        self.changes: list[tuple[int, int]] = []
        self.ranges: list[tuple[int, int]] = []
        # The mill that each truck is really at, or bound for.
        self._mill_of: dict[str, str] = {}
        self._note_range(plan)

    def _note_range(self, plan: Plan) -> None:
        if plan.expected and plan.trips:
            self.ranges.append((plan.expected.low, plan.expected.high))

    def _report(self, event: Event, minute: float, **facts: Any) -> None:
        self.log.add(Report(event, self.setting.grid.start + int(minute) * MINUTE, **facts))

    def _is_out_of_sight(self, truck: str) -> bool:
        return truck in self._mill_of and not is_seen_at(self.morning.yard, self._mill_of[truck])

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        """From a mill that does not report, only a breakdown or a stopped crane is heard of."""
        if event is Event.VISITOR and not is_seen_at(self.morning.yard, subject):
            return
        if event in (Event.ARRIVE, Event.UNLOADED) and self._is_out_of_sight(subject):
            return
        # Word of a short stop would be taken to shorten the one that is known.
        if until and self.morning.day.closed(subject, self.setting.grid.moment(minute)):
            return
        if event is Event.DOWN:
            self.log.strike_out_unmade(subject)
            if self.log.day().out(subject):
                self._report(Event.ARRIVE, minute, truck=subject)
        time = None if until is None else self.setting.grid.moment(until)
        about = {Event.CLOSE: "place", Event.VISITOR: "mill"}.get(event, "truck")
        self._report(event, minute, time=time, **{about: subject})

    def _standing_at(self, day: DaySoFar, now: datetime) -> Standing:
        return stand(replace(self.setting.wood, day=day), now, self.published)

    def _replan(self, day: DaySoFar, now: datetime, standing: Standing) -> None:
        is_news = has_news(self.morning.yard, day, self.log.reports, self.published)
        task = replace(self.morning, day=day, now=now, published=self.published, new_facts=is_news)
        plan = plan_day(task)
        if standing.published:
            changes = standing.changes_to(plan.trips)
            self.changes.append((count_changed(changes), count_moved(changes)))
        self._note_range(plan)
        self.published = Published(plan, now, self.log.last_entry)

    def _send(self, dispatch: Dispatch, truck: str, lane: Lane) -> None:
        self._mill_of[truck] = lane.mill
        dispatch.send(truck, lane)

    def _go_as_assumed(self, dispatch: Dispatch, now: datetime) -> None:
        """A driver whom nobody sees makes each trip that the board assumes, as soon as they can."""
        if not has_unseen_mills(self.morning.yard):
            return
        self.log.assume(self.published, now)
        for truck in [truck for truck in dispatch.ready if self.log.unmade[truck]]:
            departure = self.log.unmade[truck][0]
            lane = Lane(str(departure.place), departure.mill or YARD, departure.product)
            if dispatch.may_send(truck, lane):
                self.log.unmade[truck].pop(0)
                self._send(dispatch, truck, lane)
            else:
                self.log.strike_out_unmade(truck)

    def _depart(self, dispatch: Dispatch, trip: Trip) -> None:
        if self._is_out_of_sight(trip.truck) and not trip.home:
            return
        self._send(dispatch, trip.truck, trip.lane)
        facts = {"place": trip.landing, "time": trip.depart, "home": trip.home}
        cargo = {"product": trip.product, "mill": trip.mill}
        self._report(Event.DEPART, dispatch.now, truck=trip.truck, **facts, **cargo)

    def _day(self) -> DaySoFar:
        return self.log.day()

    def _is_due(self, day: DaySoFar, now: datetime, standing: Standing | None = None) -> bool:
        since = self.log.since(self.published)
        return bool(since and why_due(self.morning.yard, now, self.published, since, standing))

    def _look_again(self, dispatch: Dispatch) -> float:
        """On the hour, and as each slot opens and comes. It returns the sooner."""
        half = self.setting.grid.slot_minutes / 2
        looks = math.ceil((dispatch.now // half + 1) * half), (dispatch.now // 60 + 1) * 60
        for minute in looks:
            dispatch.wake_at(minute)
        return min(looks)

    def act(self, dispatch: Dispatch) -> None:
        grid = self.setting.grid
        self._look_again(dispatch)
        now = grid.start + int(dispatch.now) * MINUTE
        self._go_as_assumed(dispatch, now)
        day, opens = self._day(), grid.time(grid.slot(now))
        may_leave = dispatch.ready and any(
            trip.depart <= opens for trip in still_to_leave(self.published, day)
        )
        if not (may_leave or self._is_due(day, now)):
            return
        standing = self._standing_at(day, now)
        if self._is_due(day, now, standing):
            self._replan(day, now, standing)
            self._go_as_assumed(dispatch, now)
            standing = self._standing_at(self._day(), now)
        for was, run in standing.outcome.items():
            if not run or run.slot != standing.situation.first_slot:
                continue
            # A departure that is behind its time goes as soon as the board says NOW.
            is_time = was.slot * grid.slot_minutes <= dispatch.now
            if is_time and run.truck in dispatch.ready and dispatch.may_send(run.truck, run.lane):
                trip = standing.situation.trip(run)
                self._depart(dispatch, replace(trip, depart=grid.time(was.slot)))
