"""The board's facts in plain words, the same on the screen and in `status`."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import date, datetime

from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.landings import LandingRow
from haulboard.desk.week.text import is_in_loads, weight, weight_figure
from haulboard.engine.board.inventory import InventoryHour
from haulboard.engine.day.reports import Report, Subject, mill_name, saw_name
from haulboard.engine.day.so_far import Outage
from haulboard.engine.model.plan import Expected, Shortfall, Trip
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.units import Units
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import clock
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.deck_outlook import DeckRow
from haulboard.engine.stock.outlook import OrderRow
from haulboard.engine.text.words import count_of

_LIMITS = {"driving": "of driving", "work": "of work", "span": "of the day"}


def until_and_why(yard: Yard, outage: Outage, now: datetime) -> str:
    until = f" until {clock(yard, outage.end, now)}" if outage.end else ""
    return until + (f": {outage.reason}" if outage.reason else "")


def as_subject(yard: Yard, place: str) -> str:
    """A landing or a mill's crane, to start a sentence."""
    if place not in yard.mill_named:
        return place
    crane = yard.crane_name(place)
    return crane[0].upper() + crane[1:]


def outage_ahead(yard: Yard, who: Subject, outage: Outage, now: datetime) -> str:
    truck, place = who
    what = f"{truck} will be down" if truck else f"{as_subject(yard, str(place))} will be closed"
    return f"{what} from {clock(yard, outage.start, now)}{until_and_why(yard, outage, now)}."


def stop_ahead(yard: Yard, key: OrderKey, stop: Outage, now: datetime) -> str:
    when = f"from {clock(yard, stop.start, now)}{until_and_why(yard, stop, now)}"
    return f"{saw_name(yard, key)} will stop {when}."


def deck_remark(today: date, stopped: Container[OrderKey], row: DeckRow) -> str:
    if row.low_on:
        return "low today" if row.low_on == today else f"low {row.low_on:%a}"
    return "stopped" if (row.mill, row.product) in stopped else ""


def note(yard: Yard, report: Report, now: datetime) -> str:
    about = f" on {report.truck}" if report.truck else ""
    return f"Note{about}, {clock(yard, report.at, now)}: {report.text}"


def odds(expected: Expected) -> str:
    low, high = expected.low, expected.high
    if low == high:
        return f"Expect {count_of(low, 'load')} in all."
    about = round(expected.loads)
    return f"Expect about {about} loads in all: 4 such days in 5 end with {low} to {high}."


def chance(share: float) -> str:
    """In tenths, since a hundred sampled days can't say more."""
    tenths = round(10 * share)
    if 0 < tenths < 10:
        return f"{tenths} in 10"
    return "near certain" if tenths else "almost none"


def was_due(yard: Yard, truck: TruckRow, now: datetime) -> str:
    """The time that a late truck is late for."""
    if truck.missed:
        return f"told {clock(yard, truck.missed.time, now)}"
    return f"due {clock(yard, truck.due or now, now)}"


def back_or_due(yard: Yard) -> str:
    """The word before a trip's arrival. In a region, a truck may not come back."""
    return "due" if yard.is_region else "back"


def relay_driver(yard: Yard, trip: Trip) -> str:
    """Who drives a trip, if its truck has several drivers."""
    if len(yard.drivers_of.get(trip.truck, ())) < 2:
        return ""
    driver = driver_at(yard, trip.truck, trip.depart)
    return (driver and driver.name) or ""


def doubt_about_due(truck: TruckRow) -> str:
    """A word for why a truck's due time can't be relied on."""
    if truck.is_held:
        return "held"
    return "assumed" if truck.assumed else ""


def hours_left(truck: TruckRow) -> str:
    if (left := truck.hours_left) is None:
        return ""
    hours, minutes = divmod(abs(left.minutes), 60)
    length = f"{hours} h {minutes:02}" if hours else f"{minutes} min"
    text = f"{length} {_LIMITS[left.limit]} {'left' if left.minutes >= 0 else 'too much'}"
    return f"{text} once back" if truck.due else text


def drivers_hours(yard: Yard, truck: TruckRow) -> str:
    """It says whose they are, if the truck has several drivers."""
    whose = f"{truck.driver} has " if yard.group_of[truck.name].is_relayed else ""
    return whose + hours_left(truck)


def least(row: LandingRow) -> str:
    tonnes = row.landing.min_tonnes
    return row.weight.word(tonnes) if tonnes and not row.least_loads else str(row.least_loads)


def most(row: LandingRow) -> str:
    if row.most_loads is not None:
        return str(row.most_loads)
    return "" if row.most_tonnes is None else row.weight.word(row.most_tonnes)


def stock(row: LandingRow) -> str:
    if row.stock is None:
        return ""
    lasts = "" if row.days_left is None else f", enough for {row.days_left:.1f} days"
    return f"{count_of(row.stock, 'load')} at the roadside{lasts}."


def order_so_far(order: OrderRow, units: Units) -> str:
    """What is in this week, out of what was ordered."""
    figures, short = [], [str(order.short)] if order.short else []
    if is_in_loads(order):
        figures.append(f"{order.delivered}{f'/{order.ordered}' if order.ordered else ''}")
    if tonnes := order.tonnes:
        figures.append(weight_so_far(tonnes.delivered, tonnes.ordered, units))
        short += [weight(tonnes.short, units)] if tonnes.short else []
    text = f"{order.product or 'wood'} {' and '.join(figures)}"
    return f"{text} ({' and '.join(short)} short)" if short else text


def weight_so_far(delivered: float, ordered: float, units: Units) -> str:
    return (
        f"{weight_figure(delivered, units)}/{weight(ordered, units)}"
        if ordered
        else weight(delivered, units)
    )


def hours_short(shortfalls: Iterable[Shortfall]) -> Iterator[tuple[str | None, str]]:
    """Each sentence, with its mill in a region. There, hours that share a reason share one."""
    alike: defaultdict[tuple[str, str], list[Shortfall]] = defaultdict(list)
    for each in shortfalls:
        if each.mill:
            alike[each.mill, each.reason].append(each)
        else:
            yield None, f"The {each.place} hour is {each.amount:g} short: {each.reason}."
    for (mill, reason), hours in alike.items():
        name, first, loads = mill_name(mill), hours[0].place, sum(each.amount for each in hours)
        text = f"The {first} hour at {name} is {loads:g} short"
        if hours[1:]:
            text = f"{len(hours)} hours at {name} are {loads:g} short in all, the first at {first}"
        yield mill, f"{text}: {reason}."


def inventory_rows(hours: Sequence[InventoryHour]) -> dict[str, list[int]]:
    """By their labels. The crane's queue has a row only if there is one."""
    waiting = [hour.waiting or 0 for hour in hours]
    return {
        "parked": [hour.parked for hour in hours],
        **({"waiting": waiting} if any(waiting) else {}),
        "out": [hour.out for hour in hours],
        "leaving": [hour.departures for hour in hours],
        "arriving": [hour.arrivals for hour in hours],
    }
