"""Which deck and which saw a report is about."""

from dataclasses import replace

from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.requests import Request
from haulboard.engine.day.reports import Event, mill_name
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.names import listed
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.known_names import known_names

# As the `starts` of a request: whichever stop is ahead.
THE_STOP_AHEAD = "ahead"


def decks_meant(yard: Yard, mill: str | None, product: str | None) -> list[OrderKey]:
    """All of one mill's, or the one for a product. With no mill named, the yard is first."""
    if not yard.decks:
        raise Refusal("This yard has no deck. Give a product or an order one in the yard file.")
    keys = [key for key in yard.decks if mill in (None, key[0]) and product in (None, key[1])]
    if not keys:
        wanted = f"{f' of {product}' if product else ''}{f' at {mill_name(mill)}' if mill else ''}"
        there = listed([yard.order_name(key) for key in yard.decks])
        raise Refusal(f"There is no deck{wanted}, only of {there}.")
    keys = [key for key in keys if key[0] == YARD] or keys
    if len(mills := list(dict.fromkeys(key[0] for key in keys))) > 1:
        raise Refusal(f"Say which mill: {' or '.join(mills)}.")
    return keys


def as_meant(snapshot: Snapshot, request: Request) -> Request:
    """`cancel saw` is about the saw, and so is `cancel` alone if no other stop is ahead."""
    yard, day, now = snapshot.yard, snapshot.day, snapshot.now
    named = request.truck or request.place or ""
    if not yard.decks or known_names(yard).trucks_and_landings.is_whole(named):
        return request
    is_saw, about_saw = name_key(named) == "saw", replace(request, truck=None, place=None)
    if request.event is Event.CANCEL:
        is_only = not (named or day.outages_ahead(now)) and day.stops_ahead(now)
        if is_saw or is_only:
            mills = {key[0] for key, _ in day.stops_ahead(now)}
            mill = request.mill or (mills.pop() if len(mills) == 1 else None)
            starts = request.starts or THE_STOP_AHEAD
            return replace(about_saw, event=Event.START, mill=mill, starts=starts)
    elif is_saw and request.event in (Event.CLOSE, Event.OPEN):
        raise Refusal("For the saw, use stop and start. On the board, their keys are X and A.")
    return request
