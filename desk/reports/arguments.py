"""A command's arguments, which the shell split with no knowledge of the yard's names."""

from dataclasses import replace
from typing import Any

from haulboard.desk.reports.mill_words import refuse_mistyped_mill, split_mill, with_mills
from haulboard.desk.reports.name_words import count_of_name, count_of_product, one_product_only
from haulboard.desk.reports.order_words import (
    split_saw,
    split_week,
    with_units_joined,
)
from haulboard.desk.reports.requests import (
    ABOUT_A_SAW,
    ABOUT_AN_OUTAGE,
    AMOUNTS_AT_A_MILL,
    OUTAGES,
    Request,
)
from haulboard.desk.reports.weight_words import (
    as_meant,
    goes_by_tons,
    is_amount,
    is_bare_load,
    is_weight,
    is_weight_of_a_load,
    with_weights_joined,
)
from haulboard.desk.reports.words import count_of_time
from haulboard.engine.day.moments import BARE_HOUR, is_day
from haulboard.engine.day.reports import Event
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted
from haulboard.engine.yard_file.known_names import known_names

# The argument that takes all the words that are left.
_THE_REST = "words"
_WEIGHED = (Event.ARRIVE, Event.VISITOR, Event.WOOD)


def with_arguments(
    request: Request, fields: list[str], rest: list[str], yard: Yard
) -> tuple[Request, list[str]]:
    """The request with each name made whole, and the words that are of no use.

    `fields` are the command's arguments in order. Each has been given one word, and `rest` follows.
    """
    given = [each for each in fields if each != _THE_REST and getattr(request, each) is not None]
    words = [*(getattr(request, field) for field in given), *rest]
    values: dict[str, Any] = {}
    if request.event in ABOUT_A_SAW:
        return _with_saws_words(request, words, yard)
    if request.event is Event.ORDER and not request.time:
        values["time"], words = split_week(words)
    if request.event in AMOUNTS_AT_A_MILL:
        words = with_units_joined(words, yard)
    if request.event in _WEIGHED and goes_by_tons(yard):
        request, words = _with_weight(request, words, yard)
        given = [field for field in given if getattr(request, field) is not None]
    if request.mill and request.event in ABOUT_AN_OUTAGE:
        # The flag stands for the first argument, so that word belongs to the reason.
        values, given = dict.fromkeys(given), []
    elif not request.mill:
        first = (_count_of("truck", words, request, yard) or 1) if "truck" in given else 0
        values["mill"], others = split_mill(words[first:], yard, request.event)
        words = words[:first] + others
        if others and not (values["mill"] or count_of_time(others[-1:])):
            refuse_mistyped_mill(others[-1], yard, request.event)
    if request.event in AMOUNTS_AT_A_MILL and len(words) == 1 and is_amount(words[0], yard):
        values["product"], given = None, fields[-1:]
    for field in given:
        count = _count_of(field, words, request, yard) or 1
        values[field], words = " ".join(words[:count]) or None, words[count:]
    request = replace(request, **values)
    if request.event is Event.ORDER and not request.tonnes and is_weight(request.loads or "", yard):
        request = replace(request, loads=None, tonnes=as_meant(str(request.loads), yard))
    if request.event is Event.DECK and request.tonnes:
        request = replace(request, tonnes=as_meant(request.tonnes, yard))
    if request.event is Event.DEPART and request.place and not (words or request.product):
        request = _with_product_for_landing(request, request.place, yard)
    if _THE_REST in fields:
        return _with_last_words(request, words, yard), []
    if request.event in (Event.PIN, Event.TOLD) and request.place and not request.time:
        request = _with_time_for_landing(request, request.place, yard)
    return request, words


def _with_weight(request: Request, words: list[str], yard: Yard) -> tuple[Request, list[str]]:
    """--tonnes is metric, so a yard of tons types its weight as a word, as on the board."""
    joined, first = with_weights_joined(words, yard), request.event is not Event.VISITOR
    weights = [word for word in joined[first:] if is_weight_of_a_load(word, yard)]
    if request.event is Event.ARRIVE:
        weights += [word for word in joined[first:] if is_bare_load(word, yard)]
    if not weights:
        return request, words
    if weights[1:] or request.tonnes is not None:
        raise Refusal(f"Can't use {quoted(weights[-1])} here: a weight is given already.")
    rest = joined[:first] + [word for word in joined[first:] if word not in weights]
    request = replace(request, tonnes=as_meant(weights[0], yard))
    if request.event is Event.WOOD and count_of_name(rest, known_names(yard).landings) == len(rest):
        request = replace(request, loads=None)
    return request, rest


def _with_saws_words(request: Request, words: list[str], yard: Yard) -> tuple[Request, list[str]]:
    names, words = split_saw(words, yard)
    for field, name in names.items():
        if getattr(request, field):
            raise Refusal(f"Can't use {quoted(name)} here: --{field} is given too.")
    request = replace(request, **dict[str, Any](names))
    if request.event is Event.START:
        return request, words
    return _with_last_words(request, words, yard), []


def _count_of(field: str, words: list[str], request: Request, yard: Yard) -> int:
    """How many first words make up the name that an argument holds."""
    names, event = known_names(yard), request.event
    ends_in_tonnes = event is Event.DECK and request.tonnes is not None
    if ends_in_tonnes or (request.loads is not None and request.tonnes is None):
        # In `wood Spur 2`, the 2 is the loads.
        words = words[:-1]
    if field == "product":
        return count_of_name(words, names.products)
    if field == "place":
        places = with_mills(names.landings, yard) if event in ABOUT_AN_OUTAGE else names.landings
        return count_of_name(words, places, [names.products], before_text=event in OUTAGES)
    if field != "truck":
        return 1
    if event is Event.CANCEL:
        return count_of_name(words, with_mills(names.trucks_and_landings, yard))
    return count_of_name(words, names.trucks, [names.landings], before_text=event in OUTAGES)


def _with_last_words(request: Request, words: list[str], yard: Yard) -> Request:
    """The words after a command's names are its text or its product."""
    text = " ".join(words)
    if request.event in (Event.DEPART, Event.DIVERT):
        if text and (request.product or not yard.products):
            raise Refusal(f"Can't use {quoted(text)} here.")
        return replace(request, product=request.product or text or None)
    if request.event is Event.VISITOR and not request.product:
        return _with_visitors_product(request, words, yard)
    if request.event in OUTAGES:
        _refuse_unless_a_reason(text, yard)
        if not request.time and (end := _end_of_stop(words)):
            return replace(request, time=words[-1], text=" ".join(words[:end]))
    return replace(request, text=text or None)


def _end_of_stop(words: list[str]) -> int:
    """Where a reason gives way to its time, in `road ban until 11`. With no such time, 0."""
    if len(words) < 3 or words[-2].lower() not in ("until", "till"):
        return 0
    is_time = count_of_time(words[-1:]) or is_day(words[-1]) or BARE_HOUR.fullmatch(words[-1])
    return len(words) - 2 if is_time else 0


def _with_visitors_product(request: Request, words: list[str], yard: Yard) -> Request:
    name: list[str] = []
    while words:
        count = count_of_product(words, known_names(yard).products, follows_name=bool(name))
        if not count:
            name.append(words[0])
        elif request.product:
            raise one_product_only(request.product, " ".join(words[:count]))
        else:
            request = replace(request, product=" ".join(words[:count]))
        words = words[count or 1 :]
    return replace(request, text=" ".join(name) or None)


def _with_product_for_landing(request: Request, word: str, yard: Yard) -> Request:
    """`depart 12 pulp` leaves the landing out."""
    names = known_names(yard)
    if names.products.fitting(word) and not names.landings.fitting(word):
        return replace(request, place=None, product=word)
    return request


def _with_time_for_landing(request: Request, word: str, yard: Yard) -> Request:
    """`pin 12 9:00` leaves the landing out."""
    if count_of_time(word.split()) and not known_names(yard).landings.fitting(word):
        return replace(request, place=None, time=word)
    return request


def _refuse_unless_a_reason(text: str, yard: Yard) -> None:
    """A time or a name in the reason's place has lost its flag or its command."""
    words = text.split()
    if words and len(words) == max(count_of_time(words), is_day(words[0])):
        raise Refusal(f"{quoted(text)} is a time, not a reason. Put --from or --until before it.")
    if words[1:] and words[0].lower() in ("from", "until") and count_of_time(words[1:]):
        raise Refusal(f"Write --{words[0].lower()}, with its two dashes.")
    if known_names(yard).trucks_and_landings.is_whole(text):
        raise Refusal(f"{quoted(text)} needs a report of its own.")
