"""A report as it was typed, and its outline: whom it is about, and when it happened."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.mill_words import find_mill, own_crane, with_mills
from haulboard.engine.day.moments import parse_coming, parse_past
from haulboard.engine.day.reports import Event, Report, Subject
from haulboard.engine.model.workday import HOUR, clock
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.parts import CRANE_WORDS

ABOUT_A_PLACE = (Event.CLOSE, Event.OPEN, Event.WOOD, Event.STOCK)
OUTAGES = (Event.DOWN, Event.CLOSE, Event.STOP)
AMOUNTS_AT_A_MILL = (Event.ORDER, Event.DECK)
ABOUT_A_SAW = (Event.STOP, Event.START)
# No truck has to be named in these.
ABOUT_THE_YARD = (
    *(*AMOUNTS_AT_A_MILL, *ABOUT_A_SAW, Event.VISITOR, Event.NOTE, Event.CLEAR, Event.CANCEL),
    *(Event.UNPLACED, Event.WITHDRAWN, Event.DISPUTED),
)
# Their second time is typed, and is yet to come.
LOOK_AHEAD = (Event.ETA, *OUTAGES, Event.PIN, Event.UNPIN, Event.TOLD)
_ON_THE_ROAD = (Event.ARRIVE, Event.LOADED, Event.ETA, Event.DIVERT, Event.UNLOADED)
ABOUT_AN_OUTAGE = (Event.CLOSE, Event.OPEN, Event.CANCEL)
# A landing's number that would be a time this recent may have been meant as one.
_LIKELY_AGO = 3 * HOUR
_LIKELY_AHEAD_HOURS = 12


@dataclass(frozen=True, slots=True)
class Request:
    """A report as typed. `time` and `starts` are as in a report."""

    event: Event
    truck: str | None = None
    place: str | None = None
    at: str | None = None
    time: str | None = None
    empty: bool = False
    tonnes: str | None = None
    loads: str | None = None
    text: str | None = None
    starts: str | None = None
    product: str | None = None
    ticket: str | None = None
    home: str | None = None
    assumed: bool = False
    tracked: bool = False
    mill: str | None = None
    driver: str | None = None
    answer: str | None = None
    # The later working day that a pin is for, if its time does not say.
    day: str | None = None
    # What is left out is meant: `wood` goes back to the yard's maximum, and `told` had no trip.
    is_blank: bool = False
    # The word taken for `place` can be read as a time too, as 117 can.
    place_may_be_time: bool = False


class NotOut(Refusal):
    """An arrival with no departure. `departure` is the likeliest one, to be added with it."""

    def __init__(self, message: str, departure: Request) -> None:
        super().__init__(message)
        self.departure = departure


def find_truck(typed: str, snapshot: Snapshot, event: Event) -> str:
    """A truck that has left the fleet can still finish its last trip."""
    trucks = known_names(snapshot.yard).trucks
    may_be_former = event in _ON_THE_ROAD and typed not in trucks.names
    if may_be_former and (former := snapshot.day.latest.keys() - trucks.names.keys()):
        trucks = trucks.with_names([*trucks.names, *sorted(former)])
    return trucks.find(typed)


def find_place(typed: str, yard: Yard, event: Event) -> str:
    landings = known_names(yard).landings
    if event not in ABOUT_AN_OUTAGE:
        return landings.find(typed)
    if name_key(typed) in CRANE_WORDS and not landings.is_whole(typed):
        return own_crane(yard)
    return with_mills(landings, yard).find(typed)


def _refuse_for_want_of_a_place(yard: Yard, event: Event) -> None:
    if yard.is_region and event in (*ABOUT_AN_OUTAGE, Event.DIVERT):
        raise Refusal("Say which landing or mill.")
    crane = ", or yard for the crane" if event in ABOUT_AN_OUTAGE else ""
    raise Refusal(f"Say which landing{crane}.")


def outline(
    snapshot: Snapshot, request: Request, heard: dict[Subject, datetime], fast: timedelta
) -> Report:
    """Its event, names and time. `heard` holds the time of each subject's latest report."""
    yard, now, event = snapshot.yard, snapshot.now, request.event
    mill = find_mill(request.mill, yard)
    truck: str | None
    place: str | None
    if event in ABOUT_AN_OUTAGE and request.mill:
        if request.place or request.truck:
            raise Refusal(f"{quoted(request.place or request.truck)} needs a report of its own.")
        truck, place, mill = None, mill or own_crane(yard), None
    elif event is Event.CANCEL and not request.place:
        truck, place = _whose_outage(snapshot, request.truck)
    else:
        truck = find_truck(request.truck, snapshot, event) if request.truck else None
        place = find_place(request.place, yard, event) if request.place else None
    if truck is None and event not in (*ABOUT_A_PLACE, *ABOUT_THE_YARD):
        raise Refusal("Say which truck.")
    if not (place or mill) and event in (*ABOUT_A_PLACE, Event.DIVERT):
        _refuse_for_want_of_a_place(yard, event)
    if request.place_may_be_time:
        _refuse_two_readings(snapshot, request, str(place))
    if request.at:
        return Report(event, parse_past(request.at, yard, now, fast=fast), truck, place, mill=mill)
    # The whole minute, unless that would put it before an earlier report's seconds.
    minute = now.replace(second=0)
    last = heard.get((truck, None if truck else place), minute)
    return Report(event, last if minute < last <= now else minute, truck, place, mill=mill)


def _whose_outage(snapshot: Snapshot, typed: str | None) -> Subject:
    outages = snapshot.day.outages_ahead(snapshot.now)
    ahead = {truck or str(place): (truck, place) for (truck, place), _ in outages}
    if typed is None and len(ahead) == 1:
        return ahead.popitem()[1]
    if typed is None:
        raise Refusal(f"Say which: {', '.join(ahead)}." if ahead else "No stop is known ahead.")
    yard = snapshot.yard
    finder = with_mills(known_names(yard).trucks_and_landings, yard)
    fits = finder.fitting(typed)
    if not fits and name_key(typed) in CRANE_WORDS:
        return None, own_crane(yard)
    likely = [name for name in fits if name in ahead]
    name = finder.with_names(likely or finder.names).find(typed)
    return ahead.get(name) or ((name, None) if name in yard.truck_names else (None, name))


def _refuse_two_readings(snapshot: Snapshot, request: Request, landing: str) -> None:
    yard, now, word = snapshot.yard, snapshot.now, str(request.place)
    try:
        if request.event in (Event.PIN, Event.TOLD):
            moment = parse_coming(word, yard, now, within_hours=_LIKELY_AHEAD_HOURS)
        else:
            moment = parse_past(word, yard, now)
    except Refusal:
        return
    if now - moment <= _LIKELY_AGO or (word.startswith("0") and word not in landing):
        time = clock(yard, moment)
        raise Refusal(f"{quoted(word)} could be {landing} or the time {time}. Type one of those.")


def typed_time(yard: Yard, moment: datetime, now: datetime, after: datetime | None = None) -> str:
    """A moment as short as it can be typed and still be read back: as coming, if `after` is set."""
    for text in (clock(yard, moment), clock(yard, moment, now)):
        try:
            if after and parse_coming(text, yard, now, after=after, within_hours=12) == moment:
                return text
            if not after and parse_past(text, yard, now) == moment:
                return text
        except Refusal:
            continue
    return moment.astimezone(yard.zone).isoformat()
