"""The day so far, as it follows from the reports."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from operator import attrgetter

from haulboard.engine.day.hauls import Haul, Visit, haul_legs, haul_margin, haul_tonnes
from haulboard.engine.day.outages import Outage, begin, cancel, covering, end, unfinished
from haulboard.engine.day.reports import Event, Report, Subject, place_name
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import HOUR, MINUTE, WorkDay, clock, day_of
from haulboard.engine.model.yard import Landing, Yard

__all__ = ["DaySoFar", "Haul", "Outage", "Pin", "follow_reports", "haul_margin", "haul_tonnes"]

# A trip that ends on a later day than it began, and this much too late, had a night in it.
_NIGHT_OUT = 4 * HOUR
IN_TIME_ORDER = attrgetter("at", "order")


@dataclass(frozen=True, slots=True)
class Pin:
    """A departure that no re-plan may move."""

    truck: str
    landing: str
    time: datetime
    # With none, the board chooses.
    mill: str | None = None
    product: str | None = None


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
    # Each list is in the order in which its outages end, and holds those known ahead too.
    downs: dict[str, list[Outage]] = field(default_factory=dict)
    closures: dict[str, list[Outage]] = field(default_factory=dict)
    # Today's maximum loads and tonnes, where a report changed them.
    wood: dict[str, tuple[int | None, float | None]] = field(default_factory=dict)
    pins: list[Pin] = field(default_factory=list)
    # When each deck's saw stands still, as `downs` has it.
    stops: dict[OrderKey, list[Outage]] = field(default_factory=dict)
    # Every visitor, and every `stock` and `deck` count, among the reports that were followed.
    visits: list[Visit] = field(default_factory=list)
    counts: list[Report] = field(default_factory=list)
    # By a week's Monday and an order, the report that set its minimum in loads or tonnes.
    orders: dict[tuple[date, OrderKey], Report] = field(default_factory=dict)
    # The notes that have not been cleared, oldest first.
    notes: list[Report] = field(default_factory=list)
    # What each driver was told since the truck last left, or was told of a later day. Oldest first.
    told: dict[str, tuple[Report, ...]] = field(default_factory=dict)
    # The trips that drivers can't make, whose trucks are not to be used meanwhile.
    declined: list[Report] = field(default_factory=list)
    # The time of the latest report about each truck or place.
    heard: dict[Subject, datetime] = field(default_factory=dict)
    conflicts: list[Conflict] = field(default_factory=list)

    def copy(self) -> "DaySoFar":
        """One that more reports can be played on, leaving this one as it is."""
        day = DaySoFar(**{name: copy(value) for name, value in vars(self).items()})
        day.latest = {truck: copy(haul) for truck, haul in self.latest.items()}
        day.hauls = [
            day.latest[haul.truck] if haul is self.latest[haul.truck] else haul
            for haul in self.hauls
        ]
        day.downs = {truck: list(outages) for truck, outages in self.downs.items()}
        day.closures = {place: list(outages) for place, outages in self.closures.items()}
        day.stops = {key: list(outages) for key, outages in self.stops.items()}
        return day

    def ends_by(self, moment: datetime) -> bool:
        """Whether none of its reports is later than that."""
        return max(self.heard.values(), default=moment) <= moment

    def out(self, truck: str) -> Haul | None:
        haul = self.latest.get(truck)
        return haul if haul and haul.arrived is None else None

    def down(self, truck: str, moment: datetime) -> Outage | None:
        return covering(self.downs.get(truck), moment)

    def closed(self, place: str, moment: datetime) -> Outage | None:
        return covering(self.closures.get(place), moment)

    def saws_stopped(self, moment: datetime) -> dict[OrderKey, Outage]:
        return {key: stop for key in self.stops if (stop := covering(self.stops[key], moment))}

    def todays_hauls(self) -> list[Haul]:
        """Those that arrived today or are still out: a load counts on the day that it arrives."""
        return [haul for haul in self.hauls if not haul.arrived or self.today.holds(haul.arrived)]

    def todays_visits(self) -> list[Visit]:
        return [visit for visit in self.visits if self.today.holds(visit.arrived)]

    def outages_ahead(self, now: datetime) -> list[tuple[Subject, Outage]]:
        """Those that have yet to begin, soonest first."""
        lists: dict[Subject, list[Outage]] = {(t, None): each for t, each in self.downs.items()}
        lists |= {(None, place): each for place, each in self.closures.items()}
        ahead = [(who, each) for who in lists for each in lists[who] if each.start > now]
        return sorted(ahead, key=lambda pair: pair[1].start)

    def stops_ahead(self, now: datetime) -> list[tuple[OrderKey, Outage]]:
        """The same for the saws."""
        ahead = [(key, each) for key in self.stops for each in self.stops[key] if each.start > now]
        return sorted(ahead, key=lambda pair: pair[1].start)

    def most(self, landing: Landing) -> tuple[int | None, float | None]:
        """Today's maximum loads and tonnes."""
        return self.wood.get(landing.name, (landing.max_loads, landing.max_tonnes))


def follow_reports(yard: Yard, today: WorkDay, reports: Iterable[Report]) -> DaySoFar:
    """Play the reports in the order in which things happened. An impossible one is set aside."""
    day = DaySoFar(today)
    for report in sorted(reports, key=IN_TIME_ORDER):
        follow(yard, day, report)
    return day


def follow(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    """Play one more report on a day, and say why it is impossible, if it is."""
    day.heard[report.subject] = report.at
    if reason := _STEPS[report.event](yard, day, report):
        day.conflicts.append(Conflict(report, reason))
    return reason


def followed_on(yard: Yard, day: DaySoFar, reports: Iterable[Report]) -> DaySoFar:
    """A new day, with reports played that come after all that their subjects had."""
    day = day.copy()
    for report in sorted(reports, key=IN_TIME_ORDER):
        follow(yard, day, report)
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
    haul = Haul(truck, landing.name, at, at, report.order, at, (at, report.order), report.time)
    haul.product, haul.home, haul.mill = report.product, report.home, report.mill or YARD
    if yard.group_of[truck].is_relayed and (driver := driver_at(yard, truck, at)):
        haul.driver = report.driver or driver.name
    if last := day.latest.get(truck):
        last.left_again = at
        if last.mill != YARD and follows_on(yard, last, haul):
            haul.last_mill = last.mill
    haul.due = due = at + haul_legs(yard, haul).to_gate * MINUTE
    haul.assumed, haul.confirmed = report.assumed, not report.assumed
    day.latest[truck] = haul
    day.hauls.append(haul)
    if truck in day.told:
        _use_up_told(yard, day, haul)
    _forget_declined(day, truck, at, due)
    # A pin is spent by the trip that it asked for, or by any that keeps the truck away then.
    if day.pins:
        day.pins = [
            pin
            for pin in day.pins
            if pin.truck != truck
            or (pin.time >= due if pin.landing == landing.name else pin.time > at)
        ]
    return None


def follows_on(yard: Yard, last: Haul, haul: Haul) -> bool:
    """Whether a truck has stayed at its last mill, and has not been driven back to its base."""
    arrived = last.arrived or haul.departed
    if haul.home or haul.driver != last.driver:
        return False
    return has_no_night(yard, arrived, haul.departed)


def has_no_night(yard: Yard | None, arrived: datetime, left: datetime) -> bool:
    """Whether a stop at a mill lies within one working day, or is too short for a night."""
    return left - arrived < _NIGHT_OUT or (yard is not None and day_of(yard, left).holds(arrived))


def _use_up_told(yard: Yard, day: DaySoFar, haul: Haul) -> None:
    """A departure is the end of what its driver was told, but for word of a later day."""
    later_day = max(haul.due, day_of(yard, haul.departed).end)
    for_later = []
    for told in day.told.pop(haul.truck):
        if told.time and told.time >= later_day:
            for_later.append(told)
        elif told.driver and told.driver != haul.driver:
            # The truck's other driver has yet to leave, unless that time has passed.
            if (told.time or day_of(yard, told.at).end) > haul.departed:
                for_later.append(told)
        elif haul.planned is None or told.at <= haul.planned:
            haul.told = told.time if told.place == haul.landing else None
    if for_later:
        day.told[haul.truck] = tuple(for_later)


def _on_the_road(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    assert report.truck
    haul, at = day.out(report.truck), report.at
    if haul is None:
        last = day.latest.get(report.truck)
        if last and _is_turned_away(yard, last, report):
            _send_on(yard, last, report)
            return None
        since = f": it arrived {clock(yard, last.arrived, at)}" if last and last.arrived else ""
        return f"{report.truck} is not out{since}"
    haul.confirmed = not report.assumed
    if report.event is Event.ARRIVE:
        haul.arrived, haul.empty, haul.tonnes = at, report.empty, report.tonnes
        haul.product, haul.ticket = report.product or haul.product, report.ticket
        haul.arrival_order, haul.arrival_assumed = report.order, report.assumed
        haul.mill = report.mill or haul.mill
        haul.disturbed |= _was_parked_out(yard, haul, at)
        return None
    haul.heard_at = at
    if report.event is Event.ETA:
        assert report.time
        haul.due, haul.radioed = report.time, True
    elif report.event is Event.LOADED:
        haul.reached, haul.loaded, haul.radioed = report.time, at, False
        haul.due = at + haul_legs(yard, haul).back * MINUTE
    elif report.place is None:
        _send_on(yard, haul, report)
    else:
        landing, haul.mill = yard.landing_named[report.place], report.mill or haul.mill
        haul.landing, haul.loaded, haul.radioed, haul.disturbed = landing.name, None, False, True
        haul.product, haul.sent, haul.reached = report.product, (at, report.order), None
        legs = haul_legs(yard, haul)
        haul.due = max(
            haul.departed + legs.to_gate * MINUTE, at + (legs.loading + legs.back) * MINUTE
        )
    return None


def _is_turned_away(yard: Yard, last: Haul, report: Report) -> bool:
    """Whether a truck at a gate is sent to another mill with its load still aboard."""
    assert last.arrived
    if report.event is not Event.DIVERT or report.place or report.mill == last.mill:
        return False
    is_off = last.empty or last.unloaded or last.ticket
    return not is_off and day_of(yard, report.at).holds(last.arrived)


def _send_on(yard: Yard, haul: Haul, report: Report) -> None:
    """To another mill. The nearer it is to the first, the more its way leads past that."""
    assert report.mill
    at, old, across = (
        report.at,
        haul_legs(yard, haul).back,
        yard.roads.to_home(haul.mill, report.mill),
    )
    to_go = 0 if haul.arrived else max(0, (haul.due - at) / MINUTE)
    haul.mill, haul.product = report.mill, report.product or haul.product
    new = haul_legs(yard, haul).back
    if to_go >= old:
        minutes = to_go - old + new
    else:
        between = across.minutes if across.is_known else old + new
        minutes = between + (new - between) * to_go / old
    haul.due, haul.heard_at, haul.radioed = at + round(minutes) * MINUTE, at, False
    haul.arrived, haul.arrival_order, haul.arrival_assumed = None, 0, False
    haul.disturbed = haul.confirmed = True


def _was_parked_out(yard: Yard, haul: Haul, arrived: datetime) -> bool:
    extra = arrived - haul.departed - haul_legs(yard, haul).to_gate * MINUTE
    return extra > _NIGHT_OUT and not day_of(yard, arrived).holds(haul.departed)


def _unloaded(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    haul = day.latest.get(str(report.truck))
    if haul is None:
        return f"{report.truck} has brought nothing to unload"
    if haul.arrived is None:
        return f"{report.truck} is still out; report its arrival first"
    if haul.unloaded:
        return f"{report.truck} was already unloaded, {clock(yard, haul.unloaded, report.at)}"
    haul.unloaded, haul.confirmed = report.at, True
    return None


def _outage(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    lists, name = (day.downs, report.truck) if report.truck else (day.closures, str(report.place))
    outages = lists.setdefault(name, [])
    if report.event is Event.CANCEL:
        cancel(outages, report)
    elif report.event in (Event.DOWN, Event.CLOSE):
        begin(outages, report)
    elif covering(outages, report.at):
        end(outages, report.at)
    else:
        state = f"{name} is not down" if report.truck else f"{place_name(name)} is not closed"
        is_ahead = unfinished(outages, report.at)
        return f"{state} yet. To call off the stop ahead, use cancel" if is_ahead else state
    if report.event is Event.DOWN and not report.starts and (haul := day.out(name)):
        haul.disturbed = haul.confirmed = True
    return None


def _wood(yard: Yard, day: DaySoFar, report: Report) -> None:
    landing = yard.landing_named[str(report.place)]
    if not day.today.holds(report.at):
        return
    if report.loads is None and report.tonnes is None:
        day.wood.pop(landing.name, None)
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
        day.pins.append(Pin(report.truck, report.place, report.time, report.mill, report.product))
        _forget_declined(day, report.truck, report.time, report.time + MINUTE)


def _decline(yard: Yard, day: DaySoFar, report: Report) -> None:
    """Its driver then knows of no trip, and no pin holds them to it."""
    assert report.starts
    day.declined.append(report)
    day.pins = [pin for pin in day.pins if (pin.truck, pin.time) != (report.truck, report.starts)]
    begins = day_of(yard, report.starts).start
    later_day = begins if begins > report.at else None
    told = Report(Event.TOLD, report.at, report.truck, time=later_day, order=report.order)
    _told(yard, day, replace(told, driver=report.driver))


def _forget_declined(day: DaySoFar, truck: str, start: datetime, end: datetime) -> None:
    """A truck that leaves or is pinned in that time can be used after all."""
    if day.declined:
        day.declined = [
            each
            for each in day.declined
            if each.truck != truck or (each.starts or end) >= end or (each.time or end) <= start
        ]


def _count(yard: Yard, day: DaySoFar, report: Report) -> None:
    day.counts.append(report)


def _order(yard: Yard, day: DaySoFar, report: Report) -> None:
    monday = week_start(day_of(yard, report.time or report.at).date)
    if monday >= week_start(day.today.date):
        day.orders[monday, (report.mill or YARD, report.product)] = report


def _saw(yard: Yard, day: DaySoFar, report: Report) -> str | None:
    """With no product, it is of all the mill's decks. A start with `starts` calls off that stop."""
    mill = report.mill or YARD
    decks = [key for key in yard.decks if key[0] == mill and report.product in (None, key[1])]
    # What was said of a deck that has since been removed is no fault in the log.
    was_stopped = not decks
    for key in decks:
        outages = day.stops.setdefault(key, [])
        was_stopped |= covering(outages, report.at) is not None
        if report.event is Event.STOP:
            begin(outages, report)
        elif report.starts:
            cancel(outages, report)
        else:
            end(outages, report.at)
    is_idle_start = report.event is Event.START and not (report.starts or was_stopped)
    return "The saw is not stopped" if is_idle_start else None


def _visitor(yard: Yard, day: DaySoFar, report: Report) -> None:
    cargo = report.tonnes, report.product, report.ticket
    day.visits.append(
        Visit(report.text, report.at, report.time, *cargo, report.order, report.mill or YARD)
    )


def _ticket(yard: Yard, day: DaySoFar, report: Report) -> None:
    """A ticket that is on no trip, or is disputed, changes nothing until it is settled."""


def _told(yard: Yard, day: DaySoFar, report: Report) -> None:
    truck = str(report.truck)
    day.told[truck] = (*day.told.get(truck, ()), report)


def _note(yard: Yard, day: DaySoFar, report: Report) -> None:
    if report.stands:
        day.notes.append(report)


def _clear(yard: Yard, day: DaySoFar, report: Report) -> None:
    cleared = report.time, report.truck, report.text
    day.notes = [note for note in day.notes if (note.at, note.truck, note.text) != cleared]


_STEPS = {
    Event.DEPART: _depart,
    Event.LOADED: _on_the_road,
    Event.ETA: _on_the_road,
    Event.DIVERT: _on_the_road,
    Event.ARRIVE: _on_the_road,
    Event.UNLOADED: _unloaded,
    Event.DOWN: _outage,
    Event.UP: _outage,
    Event.CLOSE: _outage,
    Event.OPEN: _outage,
    Event.CANCEL: _outage,
    Event.WOOD: _wood,
    Event.STOCK: _count,
    Event.DECK: _count,
    Event.STOP: _saw,
    Event.START: _saw,
    Event.ORDER: _order,
    Event.VISITOR: _visitor,
    Event.UNPLACED: _ticket,
    Event.WITHDRAWN: _ticket,
    Event.DISPUTED: _ticket,
    Event.PIN: _pin_or_unpin,
    Event.UNPIN: _pin_or_unpin,
    Event.TOLD: _told,
    Event.DECLINE: _decline,
    Event.NOTE: _note,
    Event.CLEAR: _clear,
}
