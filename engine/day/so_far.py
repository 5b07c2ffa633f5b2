"""The day so far, as it follows from the reports."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from operator import attrgetter

from haulboard.engine.day.reports import Event, Report, place_name
from haulboard.engine.yard.model import Landing, Yard
from haulboard.engine.yard.workday import MINUTE, WorkDay, clock


@dataclass(slots=True)
class Haul:
    """A trip that really began. Only `follow_reports` changes one."""

    truck: str
    landing: str
    departed: datetime
    due: datetime
    order: int
    planned: datetime | None = None
    loaded: datetime | None = None
    arrived: datetime | None = None
    unloaded: datetime | None = None
    # When the truck next left, which shows that it had been unloaded.
    left_again: datetime | None = None
    radioed: bool = False
    # Diverted or broken down on the way, so its duration says nothing about the landing.
    disturbed: bool = False
    empty: bool = False
    tonnes: float | None = None


@dataclass(frozen=True, slots=True)
class Outage:
    """A truck down, or a landing or the crane closed. No end means until further notice."""

    start: datetime
    end: datetime | None

    def covers(self, moment: datetime) -> bool:
        return self.start <= moment and (self.end is None or moment < self.end)


@dataclass(frozen=True, slots=True)
class Pin:
    truck: str
    landing: str
    time: datetime


@dataclass(frozen=True)
class Conflict:
    """A report that can't be true, given those before it."""

    report: Report
    reason: str


@dataclass
class DaySoFar:
    """Hauls that ended before `today` are there only as each truck's latest."""

    today: WorkDay
    hauls: list[Haul] = field(default_factory=list)
    latest: dict[str, Haul] = field(default_factory=dict)
    downs: dict[str, list[Outage]] = field(default_factory=dict)
    closures: dict[str, list[Outage]] = field(default_factory=dict)
    # Today's maximum loads and tonnes, where a report changed them.
    wood: dict[str, tuple[int | None, float | None]] = field(default_factory=dict)
    pins: list[Pin] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)

    def out(self, truck: str) -> Haul | None:
        haul = self.latest.get(truck)
        return haul if haul and haul.arrived is None else None

    def down(self, truck: str, moment: datetime) -> Outage | None:
        return _covering(self.downs.get(truck), moment)

    def closed(self, place: str, moment: datetime) -> Outage | None:
        return _covering(self.closures.get(place), moment)

    def todays_hauls(self) -> list[Haul]:
        """Those that arrived today or are still out: a load counts on the day that it arrives."""
        return [haul for haul in self.hauls if not haul.arrived or self.today.holds(haul.arrived)]

    def most(self, landing: Landing) -> tuple[int | None, float | None]:
        """Today's maximum loads and tonnes."""
        return self.wood.get(landing.name, (landing.max_loads, landing.max_tonnes))


def _covering(outages: list[Outage] | None, moment: datetime) -> Outage | None:
    return next((each for each in outages if each.covers(moment)), None) if outages else None


def haul_tonnes(yard: Yard, haul: Haul) -> float:
    """As weighed, or else the truck's payload."""
    if haul.empty:
        return 0
    return yard.group_of[haul.truck].payload_tonnes if haul.tonnes is None else haul.tonnes


def haul_margin(yard: Yard, haul: Haul) -> float:
    cost = yard.landing_named[haul.landing].cost * yard.group_of[haul.truck].cost_factor
    return (0 if haul.empty else yard.revenue(haul_tonnes(yard, haul))) - cost


def follow_reports(yard: Yard, today: WorkDay, reports: Iterable[Report]) -> DaySoFar:
    """Play the reports in the order in which things happened. An impossible one is set aside."""
    day = DaySoFar(today)
    for report in sorted(reports, key=attrgetter("at", "order")):
        if reason := _STEPS[report.event](yard, day, report):
            day.conflicts.append(Conflict(report, reason))
    return day


def _depart(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    assert report.truck and report.place
    truck, landing, at = report.truck, yard.landing_named[report.place], report.at
    if haul := day.out(truck):
        return (
            f"{truck} is already out: it left {clock(yard, haul.departed, at)} for {haul.landing}"
        )
    if outage := day.down(truck, at):
        return f"{truck} is down, since {clock(yard, outage.start, at)}"
    if truck in day.latest:
        day.latest[truck].left_again = at
    due = at + landing.round_trip_minutes * MINUTE
    day.latest[truck] = Haul(truck, landing.name, at, due, report.order, planned=report.time)
    day.hauls.append(day.latest[truck])
    # A pin is spent by the trip that it asked for, or by any that keeps the truck away then.
    if day.pins:
        day.pins = [
            pin
            for pin in day.pins
            if pin.truck != truck
            or (pin.time >= due if pin.landing == landing.name else pin.time > at)
        ]
    return None


def _on_the_road(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    assert report.truck
    haul, at = day.out(report.truck), report.at
    if haul is None:
        last = day.latest.get(report.truck)
        since = f": it arrived {clock(yard, last.arrived, at)}" if last and last.arrived else ""
        return f"{report.truck} is not out{since}"
    if report.event is Event.ARRIVE:
        haul.arrived, haul.empty, haul.tonnes = at, report.empty, report.tonnes
    elif report.event is Event.ETA:
        assert report.time
        haul.due, haul.radioed = report.time, True
    elif report.event is Event.LOADED:
        haul.loaded, haul.radioed = at, False
        haul.due = at + yard.landing_named[haul.landing].minutes_home * MINUTE
    else:
        assert report.place
        landing = yard.landing_named[report.place]
        haul.landing, haul.loaded, haul.radioed, haul.disturbed = landing.name, None, False, True
        haul.due = max(
            haul.departed + landing.round_trip_minutes * MINUTE,
            at + (landing.round_trip_minutes - landing.minutes_out) * MINUTE,
        )
    return None


def _unloaded(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    haul = day.latest.get(str(report.truck))
    if haul is None:
        return f"{report.truck} has brought nothing to unload"
    if haul.arrived is None:
        return f"{report.truck} is still out; report its arrival first"
    if haul.unloaded:
        return f"{report.truck} was already unloaded, {clock(yard, haul.unloaded, report.at)}"
    haul.unloaded = report.at
    return None


def _end_outage(outages: list[Outage], at: datetime) -> bool:
    if outages and outages[-1].covers(at):
        outages[-1] = Outage(outages[-1].start, at)
        return True
    return False


def _begin_outage(outages: list[Outage], report: Report) -> None:
    """A second report of the same outage only changes when it ends."""
    start = outages.pop().start if outages and outages[-1].covers(report.at) else report.at
    outages.append(Outage(start, report.time))


def _down_or_up(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    assert report.truck
    outages = day.downs.setdefault(report.truck, [])
    if report.event is Event.UP:
        return None if _end_outage(outages, report.at) else f"{report.truck} is not down"
    _begin_outage(outages, report)
    if haul := day.out(report.truck):
        haul.disturbed = True
    return None


def _close_or_open(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    outages = day.closures.setdefault(str(report.place), [])
    if report.event is Event.CLOSE:
        _begin_outage(outages, report)
    elif not _end_outage(outages, report.at):
        return f"{place_name(report.place)} is not closed"
    return None


def _wood(yard: Yard, day: DaySoFar, report: Report) -> None:
    landing = yard.landing_named[str(report.place)]
    if not day.today.holds(report.at):
        return
    loads, tonnes = day.most(landing)
    # Where a landing has both limits and only one is reported, the other keeps in step.
    if report.tonnes is not None:
        if loads is not None and landing.max_loads and landing.max_tonnes:
            loads = round(landing.max_loads * report.tonnes / landing.max_tonnes)
        tonnes = report.tonnes
    elif report.loads is not None and landing.max_tonnes is not None:
        share = report.loads / landing.max_loads if landing.max_loads else None
        tonnes = None if share is None else landing.max_tonnes * share
    day.wood[landing.name] = (loads if report.loads is None else report.loads, tonnes)


def _pin_or_unpin(yard: Yard, day: DaySoFar, report: Report) -> None:
    day.pins = [
        pin for pin in day.pins if pin.truck != report.truck or report.time not in (None, pin.time)
    ]
    if report.event is Event.PIN:
        assert report.truck and report.place and report.time
        day.pins.append(Pin(report.truck, report.place, report.time))


def _note(yard: Yard, day: DaySoFar, report: Report) -> None:
    """A note is for people: it changes nothing."""


_STEPS = {
    Event.DEPART: _depart,
    Event.LOADED: _on_the_road,
    Event.ETA: _on_the_road,
    Event.DIVERT: _on_the_road,
    Event.ARRIVE: _on_the_road,
    Event.UNLOADED: _unloaded,
    Event.DOWN: _down_or_up,
    Event.UP: _down_or_up,
    Event.CLOSE: _close_or_open,
    Event.OPEN: _close_or_open,
    Event.WOOD: _wood,
    Event.PIN: _pin_or_unpin,
    Event.UNPIN: _pin_or_unpin,
    Event.NOTE: _note,
}
