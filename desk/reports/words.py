"""A report as one typed line, such as `12 L4 9:40`, and back again."""

import re
from datetime import datetime

from haulboard.desk.reports.requests import ABOUT_A_PLACE, Request, typed_time
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import is_day_word, looks_like_time
from haulboard.engine.text.words import find_name, quoted
from haulboard.engine.yard.model import Yard

# What may be typed for each event, as a prompt shows it.
WORDS = {
    Event.DEPART: "[truck] [landing] [time]",
    Event.LOADED: "truck [time]",
    Event.ARRIVE: "truck [time] [empty] [31.5t]",
    Event.UNLOADED: "truck [time]",
    Event.ETA: "truck time, or truck +minutes",
    Event.DIVERT: "truck landing",
    Event.DOWN: "truck [until when]",
    Event.UP: "truck [time]",
    Event.CLOSE: "landing or yard [until when]",
    Event.OPEN: "landing or yard [time]",
    Event.WOOD: "landing, then its loads today, +2 or -2",
    Event.CANCEL: "truck, landing or yard [when it was to begin]",
    Event.STOCK: "landing, loads at the roadside [product]",
    Event.ORDER: "product, then its loads this week, +2 or -2",
    Event.VISITOR: "[name] [time] [31.5t] [product]",
    Event.TOLD: "truck [landing] [time]",
    Event.CLEAR: "a word of the note, its truck, or all",
    Event.PIN: "truck [landing] [time]",
    Event.UNPIN: "truck [time]",
    Event.NOTE: "any words",
}
_LOOK_AHEAD = (Event.ETA, Event.DOWN, Event.CLOSE, Event.PIN, Event.UNPIN)
_TAKE_A_LANDING = (Event.DEPART, Event.DIVERT, Event.PIN, Event.ARRIVE)
_TONNES = re.compile(r"([+-]?\d+(?:[.,]\d+)?)t", re.IGNORECASE)


def _take_name(words: list[str], names: tuple[str, ...], noun: str) -> str | None:
    """Remove the longest run of first words that names something, or else just the first."""
    for count in range(min(len(words), 8), 1, -1):
        try:
            name = find_name(" ".join(words[:count]), names, noun)
        except Refusal:
            continue
        del words[:count]
        return name
    return words.pop(0) if words else None


def _is_name(word: str, names: tuple[str, ...]) -> bool:
    return any(word.casefold() == name.casefold() for name in names)


def _with_days_joined(words: list[str], yard: Yard) -> list[str]:
    """`Mon 18:00` becomes one word, unless a landing goes by that name."""
    in_names = {word for name in yard.landing_names for word in name.casefold().split()}
    joined: list[str] = []
    for word in words:
        day = joined[-1].casefold() if joined else ""
        if is_day_word(day) and day not in in_names and looks_like_time(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def parse_words(event: Event, line: str, yard: Yard) -> Request:
    """`at 9:40` says when it happened, also where a bare time would look ahead."""
    if event is Event.NOTE:
        return Request(event, text=line)
    words = re.sub(r"(?i)(\d) ([ap]m|t)\b(?! \d)", r"\1\2", line).split()
    found: dict[str, str | None] = {}
    if event in ABOUT_A_PLACE:
        found["place"] = _take_name(words, yard.landing_names, "landing")
    elif not (event is Event.DEPART and words and re.match(r"-\d|\d+:", words[0])):
        found["truck"] = _take_name(words, yard.truck_names, "truck")
    empty, words = False, _with_days_joined(words, yard)
    while words:
        word, key = words[0].lower(), None
        is_landing = event in _TAKE_A_LANDING and _is_name(word, yard.landing_names)
        if is_landing and "place" not in found:
            found["place"] = _take_name(words, yard.landing_names, "landing")
            continue
        if word in ("at", "until", "to", "from") and len(words) > 1:
            words.pop(0)
            key = "at" if word == "at" and event is not Event.PIN else None
            if key is None:
                continue
        elif event is Event.ARRIVE and word in ("empty", "e"):
            words.pop(0)
            empty = True
            continue
        elif event in (Event.ARRIVE, Event.WOOD) and (tonnes := _TONNES.fullmatch(word)):
            key, words[0] = "tonnes", tonnes[1].replace(",", ".")
        elif event is Event.WOOD:
            key = "loads"
        elif looks_like_time(word.split()[-1]) or word == "now":
            key = "time" if event in _LOOK_AHEAD and not word.startswith("-") else "at"
        elif event in _TAKE_A_LANDING and "place" not in found:
            found["place"] = _take_name(words, yard.landing_names, "landing")
            continue
        if key is None or key in found:
            raise Refusal(f"Can't use {quoted(words[0])} here. Type: {WORDS[event]}.")
        found[key] = words.pop(0)
    return Request(event, empty=empty, **found)


def words_of(report: Report, yard: Yard, now: datetime) -> str:
    """The line that `parse_words` reads back as this report, for editing it."""
    if report.event is Event.NOTE:
        return str(report.text)
    words = [report.truck, None if report.event is Event.ARRIVE else report.place]
    if report.event in _LOOK_AHEAD and report.time:
        words.append(typed_time(yard, report.time, report.at))
    if report.loads is not None:
        words.append(str(report.loads))
    if report.event is not Event.PIN:
        words += ["at", typed_time(yard, report.at, now)]
    words.append("empty" if report.empty else None)
    words.append(None if report.tonnes is None else f"{report.tonnes:g}t")
    return " ".join(filter(None, words))
