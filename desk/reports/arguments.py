"""A command's arguments, which the shell split with no knowledge of the yard's names."""

from dataclasses import replace

from haulboard.desk.reports.requests import Request
from haulboard.desk.reports.words import count_of_name, count_of_time, is_exactly
from haulboard.engine.day.moments import is_day
from haulboard.engine.day.reports import Event
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import names_fitting, quoted


def with_last_words(request: Request, words: list[str], yard: Yard) -> Request:
    """The words after a command's names are its text or its product, or the rest of a name."""
    if request.place and (count := count_of_name([request.place, *words], yard.landing_names)):
        request = replace(request, place=" ".join([request.place, *words[: count - 1]]))
        words = words[count - 1 :]
    text = " ".join(words)
    if request.event is Event.DEPART:
        if text and (request.product or not yard.products):
            raise Refusal(f"Can't use {quoted(text)} here.")
        return replace(request, product=request.product or text or None)
    if request.event in (Event.DOWN, Event.CLOSE):
        _refuse_unless_a_reason(text, yard)
    if request.event in (Event.PIN, Event.TOLD) and request.place and not request.time:
        return _with_time_for_landing(request, request.place, yard)
    return replace(request, text=text or None)


def _with_time_for_landing(request: Request, word: str, yard: Yard) -> Request:
    """`pin 12 9:00` leaves the landing out."""
    if count_of_time(word.split()) and not names_fitting(word, yard.landing_names):
        return replace(request, place=None, time=word)
    return request


def _refuse_unless_a_reason(text: str, yard: Yard) -> None:
    """A time or a name in the reason's place has lost its flag or its command."""
    words = text.split()
    if words and len(words) == max(count_of_time(words), is_day(words[0])):
        raise Refusal(f"{quoted(text)} is a time, not a reason. Put --from or --until before it.")
    if words[1:] and words[0].lower() in ("from", "until") and count_of_time(words[1:]):
        raise Refusal(f"Write --{words[0].lower()}, with its two dashes.")
    if is_exactly(text, yard.truck_names + yard.landing_names):
        raise Refusal(f"{quoted(text)} needs a report of its own.")
