"""Ways of dispatching by a timetable."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from haulboard.engine.board.standing import (
    Published,
    by_truck,
    changes_between,
    stand,
    still_to_leave,
)
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar, follow_reports
from haulboard.engine.plan import Plan
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.world import Dispatch, Rule
from haulboard.engine.yard.model import Landing
from haulboard.engine.yard.workday import MINUTE

# Each truck's departures in order: the earliest minute, and where to.
Timetable = Mapping[str, tuple[tuple[float, Landing], ...]]


def timetable_of(plan: Plan, setting: Setting) -> Timetable:
    return {
        truck: tuple(
            (setting.grid.minute(trip.depart), setting.yard.landing_named[trip.landing])
            for trip in trips
        )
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
                if dispatch.may_send(truck, landing := trips.pop(0)[1]):
                    dispatch.send(truck, landing)
                    break
            else:
                if trips:
                    dispatch.wake_at(trips[0][0])


class Hourly(Rule):
    """The board itself: the same planner and repairs, fed with reports and nothing else."""

    def __init__(self, setting: Setting, morning: Task, plan: Plan) -> None:
        self.setting, self.morning = setting, morning
        self.published = Published(plan, morning.now, 0)
        self.reports: list[Report] = []
        self.changes: list[int] = []
        self._is_disrupted, self._hour = False, 0

    def _report(self, event: Event, minute: float, **facts: Any) -> None:
        at = self.setting.grid.start + int(minute) * MINUTE
        self.reports.append(Report(event, at, order=len(self.reports) + 1, **facts))
        self._is_disrupted |= self.reports[-1].disrupts

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        time = None if until is None else self.setting.grid.moment(until)
        self._report(
            event, minute, time=time, **{"place" if event is Event.CLOSE else "truck": subject}
        )

    def _replan(self, day: DaySoFar, now: datetime) -> None:
        is_news = len(self.reports) > self.published.last_entry
        plan = plan_day(
            replace(self.morning, day=day, now=now, published=self.published, new_facts=is_news)
        )
        if (promised := still_to_leave(self.published, day)) and is_news:
            changes = changes_between(promised, plan.trips)
            self.changes.append(sum(change.before is not None for change in changes))
        self.published = Published(plan, now, len(self.reports))

    def act(self, dispatch: Dispatch) -> None:
        yard, grid = self.setting.yard, self.setting.grid
        # The board is looked at on the hour, and as each slot opens and comes.
        half = grid.slot_minutes / 2
        dispatch.wake_at(math.ceil((dispatch.now // half + 1) * half))
        dispatch.wake_at((dispatch.now // 60 + 1) * 60)
        is_due = bool(self.reports) and (self._is_disrupted or dispatch.now // 60 > self._hour)
        self._is_disrupted, self._hour = False, int(dispatch.now // 60)
        if not (is_due or dispatch.ready):
            return
        now = grid.start + int(dispatch.now) * MINUTE
        day = follow_reports(yard, self.morning.day.today, self.reports)
        standing = stand(yard, day, now, self.published)
        if is_due or standing.calls_for_stand_in(self.published.planned_at):
            self._replan(day, now)
            standing = stand(yard, day, now, self.published)
        for run in sorted(standing.runs):
            if run.slot != standing.situation.first_slot or run.truck not in dispatch.ready:
                continue
            # A truck that is behind its time goes as soon as the board says NOW.
            is_time = run.slot * grid.slot_minutes <= dispatch.now or run not in standing.outcome
            if is_time and dispatch.may_send(run.truck, landing := yard.landing_named[run.landing]):
                dispatch.send(run.truck, landing)
                self._report(Event.DEPART, dispatch.now, truck=run.truck, place=run.landing)
