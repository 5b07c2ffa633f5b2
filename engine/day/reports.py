"""Reports: what came over the radio, one fact each."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from haulboard.engine.text.words import count_of
from haulboard.engine.yard.model import CRANE, Yard
from haulboard.engine.yard.workday import clock


class Event(StrEnum):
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
    WOOD = "wood"
    PIN = "pin"
    UNPIN = "unpin"
    NOTE = "note"


_ROUTINE = frozenset({Event.DEPART, Event.LOADED, Event.ARRIVE, Event.UNLOADED, Event.NOTE})


@dataclass(frozen=True, slots=True)
class Report:
    event: Event
    at: datetime
    truck: str | None = None
    # A landing, or CRANE for `close` and `open`.
    place: str | None = None
    # The moment looked ahead to: an eta, the end of `down` or `close`, a pinned departure,
    # or, for `depart`, the time that the board gave it.
    time: datetime | None = None
    empty: bool = False
    tonnes: float | None = None
    loads: int | None = None
    text: str | None = None
    # Its place in the log, which settles ties in `at`. An edit keeps the original's.
    order: int = 0

    @property
    def disrupts(self) -> bool:
        """Whether it calls for a re-plan without waiting for the hour."""
        return self.empty or self.event not in _ROUTINE


def place_name(place: str | None) -> str:
    return "The crane" if place == CRANE else str(place)


def describe(report: Report, yard: Yard, now: datetime) -> str:
    """A report as a short sentence without its full stop."""
    truck, place, at = report.truck, place_name(report.place), clock(yard, report.at, now)
    time = clock(yard, report.time, now) if report.time else ""
    until = f" until {time}" if time else ""
    tonnes = f"{report.tonnes:g} t" if report.tonnes is not None else ""
    wood = [count_of(report.loads, "load") if report.loads is not None else "", tonnes]
    cargo = " empty" if report.empty else f" with {tonnes}" if tonnes else ""
    return {
        Event.DEPART: f"{truck} left {at} for {place}",
        Event.LOADED: f"{truck} loaded {at}",
        Event.ARRIVE: f"{truck} arrived {at}{cargo}" + (f" from {place}" if report.place else ""),
        Event.UNLOADED: f"{truck} unloaded {at}",
        Event.ETA: f"{truck} now due {time}",
        Event.DIVERT: f"{truck} diverted {at} to {place}",
        Event.DOWN: f"{truck} down {at}{until}",
        Event.UP: f"{truck} back in service {at}",
        Event.CLOSE: f"{place} closed {at}{until}",
        Event.OPEN: f"{place} opened {at}",
        Event.WOOD: f"{place} has {' and '.join(filter(None, wood))} in all today",
        Event.PIN: f"{truck} pinned to leave {time} for {place}",
        Event.UNPIN: f"{truck} unpinned" + (f" from {time}" if time else ""),
        Event.NOTE: "Note" + (f" on {truck}" if truck else "") + f": {report.text}",
    }[report.event]
