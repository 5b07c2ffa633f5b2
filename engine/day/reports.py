"""Reports: what came over the radio, one fact each."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from haulboard.engine.model.units import Unit
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import MINUTE, clock
from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.text.words import count_of


class Event(StrEnum):
    """What a report says has happened."""

    DEPART = "depart"
    LOADED = "loaded"
    ARRIVE = "arrive"
    UNLOADED = "unloaded"
    ETA = "eta"
    DIVERT = "divert"
    DOWN = "down"
    UP = "up"
    CLOSE = "close"
    OPEN = "open"
    CANCEL = "cancel"
    WOOD = "wood"
    STOCK = "stock"
    ORDER = "order"
    # A count of a mill's deck, and its saw standing still or running again.
    DECK = "deck"
    STOP = "stop"
    START = "start"
    VISITOR = "visitor"
    # A scale's ticket that fits no trip, and one that the scale has voided.
    UNPLACED = "unplaced"
    WITHDRAWN = "withdrawn"
    # What was said against a ticketed load: the ticket's landing, or the cargo that was typed.
    DISPUTED = "disputed"
    PIN = "pin"
    UNPIN = "unpin"
    TOLD = "told"
    # A driver can't make a trip.
    DECLINE = "decline"
    NOTE = "note"
    CLEAR = "clear"


# What a driver has said to a message that can be answered.
AWAITED, CONFIRMED = "awaited", "confirmed"

# These are for people, and change no plan.
REMARKS = frozenset({Event.NOTE, Event.CLEAR, Event.TOLD})
REMARKS |= {Event.UNPLACED, Event.WITHDRAWN, Event.DISPUTED}
_ROUTINE = REMARKS | {Event.DEPART, Event.LOADED, Event.ARRIVE, Event.UNLOADED, Event.VISITOR}

# A ticket and a typed arrival that are this close, either way, are of the same load.
SAME_ARRIVAL = 20 * MINUTE

# A truck, or else a place, or else neither. What happens to one never binds another.
Subject = tuple[str | None, str | None]


@dataclass(frozen=True, slots=True)
class Report:
    """One fact in the log."""

    event: Event
    at: datetime
    truck: str | None = None
    # A landing, or a mill for `close`, `open` and `cancel`.
    place: str | None = None
    # Its second moment: an eta, the end of `down` or `close`, a departure that was pinned or told,
    # the board's time for `depart`, when a visitor was unloaded, or when a cleared note was made.
    # For a driver who was told that a later day has no trip, it is that day's start. For an
    # order, it is the start of its week if that is not the week of `at`. It is also a stop's end.
    # For `loaded`, it is when a tracker saw the truck reach the landing.
    time: datetime | None = None
    empty: bool = False
    tonnes: float | None = None
    loads: int | None = None
    # A note, an outage's reason, a visitor's name, or a ticket's truck as the scale wrote it.
    text: str | None = None
    # When an outage that is known ahead begins. `cancel` names the outage by it.
    # A declined trip lasts from this to `time`.
    starts: datetime | None = None
    product: str | None = None
    ticket: str | None = None
    # The home that a departure was from, if not the yard.
    home: str | None = None
    # Nobody saw this departure or arrival, so its time is a guess. Or only the scale has seen
    # this visitor.
    assumed: bool = False
    # A note that shows until it is cleared, as those of the first release do not.
    stands: bool = False
    # Where a load goes or went, or whose order it is. If it is not said, a departure, a visitor
    # and an order are the yard's own.
    mill: str | None = None
    # Who left with a truck that has several drivers.
    driver: str | None = None
    # For `told`: AWAITED or CONFIRMED. What was told by voice needs none.
    answer: str | None = None
    # It follows from the truck's positions.
    tracked: bool = False
    # Its place in the log, which settles ties in `at`. An edit keeps the original's.
    order: int = 0

    @property
    def disrupts(self) -> bool:
        """Whether it calls for a re-plan without waiting for the hour."""
        return self.empty or self.event not in _ROUTINE

    @property
    def subject(self) -> Subject:
        return self.truck, None if self.truck else self.place


def place_name(place: str | None) -> str:
    return "The crane" if place == CRANE else str(place)


def mill_name(mill: str | None) -> str:
    """Within a sentence."""
    return "the yard" if mill == CRANE else str(mill)


def saw_name(yard: Yard, key: OrderKey) -> str:
    """To start a sentence."""
    mill, product = key
    return (
        f"The saw{_if(product, f' for {product}')}{_if(yard.is_region, f' at {mill_name(mill)}')}"
    )


def bound_for(landing: str | None, mill: str | None, product: str | None) -> str:
    """As in: L4, pulp to Kenora. A yard with one crane names no mill."""
    if mill is None:
        return f"{landing}{_if(product, f', {product}')}"
    return f"{landing}, {product or 'then'} to {mill_name(mill)}"


def _if(value: object, words: str) -> str:
    return words if value else ""


def _cargo(report: Report, weight: Unit) -> str:
    if report.empty:
        return " empty"
    parts = [_if(report.tonnes is not None, weight.text(report.tonnes or 0)), report.product]
    return _if(any(parts), " with " + " of ".join(filter(None, parts)))


def _wood(report: Report, weight: Unit) -> str:
    parts = [] if report.loads is None else [count_of(report.loads, "load")]
    parts += [] if report.tonnes is None else [weight.text(report.tonnes, ".10g")]
    return " and ".join(parts)


def describe(report: Report, yard: Yard, now: datetime) -> str:
    """A report as a short sentence without its full stop."""
    return _sentence(report, yard, now) + _if(report.tracked, " (tracker)")


def _sentence(report: Report, yard: Yard, now: datetime) -> str:
    truck, place, at = report.truck, place_name(report.place), clock(yard, report.at, now)
    time = clock(yard, report.time, now) if report.time else ""
    starts = clock(yard, report.starts, now) if report.starts else ""
    text, product = report.text, report.product
    until_and_why = _if(time, f" until {time}") + _if(text, f": {text}")
    ticket = _if(report.ticket, f", ticket {report.ticket}")
    trip = bound_for(report.place, report.mill, product)
    at_mill, assumed = (
        _if(report.mill, f" at {mill_name(report.mill)}"),
        _if(report.assumed, " (assumed)"),
    )
    if report.driver:
        truck = f"{truck} ({report.driver})"
    saw = saw_name(yard, (report.mill or CRANE, product))
    cargo, wood = _cargo(report, yard.units.weight), _wood(report, yard.units.weight)
    match report.event:
        case Event.DEPART:
            return f"{truck} left{_if(report.home, ' home')} {at} for {trip}{assumed}"
        case Event.LOADED | Event.UNLOADED:
            return f"{truck} {report.event} {at}"
        case Event.ARRIVE:
            origin = _if(report.place, f" from {place}")
            return f"{truck} arrived {at}{at_mill}{cargo}{origin}{ticket}{assumed}"
        case Event.ETA:
            return f"{truck} now due {time}"
        case Event.DIVERT if report.place is None:
            return f"{truck} diverted {at} to {mill_name(report.mill)}{cargo}"
        case Event.DIVERT:
            return f"{truck} diverted {at} to {trip}"
        case Event.DOWN if starts:
            return f"{truck} will be down from {starts}{until_and_why}"
        case Event.DOWN:
            return f"{truck} down {at}{until_and_why}"
        case Event.UP:
            return f"{truck} back in service {at}"
        case Event.CLOSE if starts:
            return f"{place} will be closed from {starts}{until_and_why}"
        case Event.CLOSE:
            return f"{place} closed {at}{until_and_why}"
        case Event.OPEN:
            return f"{place} opened {at}"
        case Event.CANCEL if truck:
            return f"{truck} will not be down from {starts} after all"
        case Event.CANCEL:
            return f"{place} will not close {starts} after all"
        case Event.WOOD if not wood:
            return f"{place} is back to the yard's own maximum"
        case Event.WOOD:
            return f"{place} has {wood} in all today"
        case Event.STOCK:
            return f"{place} has {wood}{_if(product, f' of {product}')} at the roadside"
        case Event.ORDER:
            week = "Next" if report.time and now < report.time else "This"
            return f"{week} week's order for {product or 'wood'}{at_mill} is {wood}"
        case Event.DECK:
            return f"The deck of {product or 'wood'}{at_mill} has {wood}"
        case Event.STOP if starts:
            return f"{saw} will stop from {starts}{until_and_why}"
        case Event.STOP:
            return f"{saw} stopped {at}{until_and_why}"
        case Event.START if starts:
            return f"{saw} will not stop {starts} after all"
        case Event.START:
            return f"{saw} started {at}"
        case Event.VISITOR:
            return f"Visitor{_if(text, f' {text}')} arrived {at}{at_mill}{cargo}{ticket}"
        case Event.UNPLACED | Event.WITHDRAWN:
            fate = "is unplaced" if report.event is Event.UNPLACED else "was voided at the scale"
            return f"Ticket {report.ticket}, {text} at {at}{cargo}, {fate}"
        case Event.DISPUTED:
            return f"Ticket {report.ticket}, {truck or 'a visitor'} at {at}, is disputed: {text}"
        case Event.PIN:
            return f"{truck} pinned to leave {time} for {trip}"
        case Event.UNPIN:
            return f"{truck} unpinned" + _if(time, f" from {time}")
        case Event.DECLINE:
            return f"{truck} declined {starts} for {trip}"
        case Event.TOLD if report.answer == CONFIRMED:
            what = f"{time} for {trip}" if report.place else "that it has no trip"
            return f"{truck} confirmed {what}"
        case Event.TOLD if report.place:
            return f"{truck} was told to leave {time} for {trip}"
        case Event.TOLD if report.time:
            day = report.time.astimezone(yard.zone)
            return f"{truck} was told that it has no trip on {day:%a %d %b}"
        case Event.TOLD:
            return f"{truck} was told that it has no trip"
        case Event.NOTE:
            return f"Note{_if(truck, f' on {truck}')}: {text}"
        case Event.CLEAR:
            return f"Note{_if(truck, f' on {truck}')} cleared: {text}"
