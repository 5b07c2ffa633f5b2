"""A report as one typed line, such as `12 L4 9:40`, and back again.

No word that could be a name is taken for a time, and a line with two readings is refused.
"""

import re
from datetime import datetime
from typing import Any

from haulboard.desk.reports.mill_words import refuse_mistyped_mill, split_mill, with_mills
from haulboard.desk.reports.name_words import count_of_name, count_of_product, one_product_only
from haulboard.desk.reports.order_words import (
    names_no_product,
    split_saw,
    split_week,
    with_units_joined,
)
from haulboard.desk.reports.requests import (
    ABOUT_A_PLACE,
    ABOUT_A_SAW,
    ABOUT_AN_OUTAGE,
    AMOUNTS_AT_A_MILL,
    LOOK_AHEAD,
    OUTAGES,
    Request,
    typed_time,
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
from haulboard.engine.day.moments import BARE_HOUR, NAMED_TIMES, is_day
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.yard import CRANE, Yard, clock_face
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.times import looks_like_time, minutes_on_face, plain_form
from haulboard.engine.text.words import quoted
from haulboard.engine.yard_file.known_names import known_names

# What may be typed for each event, as a prompt shows it.
WORDS = {
    Event.DEPART: "[truck] [landing] [time]",
    Event.LOADED: "truck [time]",
    Event.ARRIVE: "truck [time] [empty] [31.5t]",
    Event.UNLOADED: "truck [time]",
    Event.ETA: "truck time, or truck +minutes",
    Event.DIVERT: "truck landing",
    Event.DOWN: "truck [from when] [until when] [why]",
    Event.UP: "truck [time]",
    Event.CLOSE: "landing or yard [from when] [until when] [why]",
    Event.OPEN: "landing or yard [time]",
    Event.WOOD: "landing, then its loads today, +2 or -2",
    Event.CANCEL: "truck, landing or yard [when it was to begin]",
    Event.STOCK: "landing, its loads now, +2 or -2 [product]",
    Event.ORDER: "product, then loads, +2, -2 or 4000t [next week]",
    Event.DECK: "[product] then its tonnes now, +50, -50 or 900m3",
    Event.STOP: "[product] [from when] [until when] [why]",
    Event.START: "[product] [time]",
    Event.VISITOR: "[name] [time] [31.5t] [product]",
    Event.TOLD: "truck [landing] [time]",
    Event.CLEAR: "a word of the note, its truck, or all",
    Event.PIN: "truck [landing] [time]",
    Event.UNPIN: "truck [time]",
    Event.NOTE: "any words",
}
_WORDS_WITH_MILLS = WORDS | {
    Event.DEPART: "[truck] [landing] [mill] [time]",
    Event.ARRIVE: "truck [mill] [time] [empty] [31.5t]",
    Event.DIVERT: "truck, then a landing, a mill or both",
    Event.CLOSE: "landing or mill [from when] [until when] [why]",
    Event.OPEN: "landing or mill [time]",
    Event.CANCEL: "truck, landing or mill [when it was to begin]",
    Event.ORDER: "mill, product, then loads, +2, -2 or 4000t [next week]",
    Event.DECK: "[mill] [product] then its tonnes now, +50, -50 or 900m3",
    Event.STOP: "[mill] [product] [from when] [until when] [why]",
    Event.START: "[mill] [product] [time]",
    Event.VISITOR: "[name] [mill] [time] [31.5t] [product]",
    Event.TOLD: "truck [landing] [mill] [time]",
    Event.PIN: "truck [landing] [mill] [time]",
}
_ABOUT_A_DEPARTURE = (Event.PIN, Event.UNPIN, Event.TOLD)
# The events that take each field, beyond their subject and their times.
_TAKE = {
    "place": (Event.DEPART, Event.DIVERT, Event.ARRIVE, Event.PIN, Event.TOLD),
    "product": (Event.DEPART, Event.DIVERT, Event.ARRIVE, Event.STOCK, Event.VISITOR),
    "tonnes": (Event.ARRIVE, Event.WOOD, Event.VISITOR),
    "loads": (Event.WOOD, Event.STOCK, Event.ORDER),
    "text": (*OUTAGES, Event.VISITOR),
}
_JOINING_WORDS = ("at", "until", "till", "to", "from", "for", "with")
_TONNES = re.compile(r"([+-]?\d+(?:[.,]\d+)?)t", re.IGNORECASE)
_FIGURE = re.compile(r"[+-]?[\d.,]+")
_ENDING_WORDS = ("until", "till", "to")


def words_for(event: Event, yard: Yard) -> str:
    """What may be typed in this yard."""
    return yard.units.worded((_WORDS_WITH_MILLS if yard.is_region else WORDS)[event])


def _is_clock(word: str) -> bool:
    return looks_like_time(word) or plain_form(word) in ("now", *NAMED_TIMES)


def count_of_time(words: list[str]) -> int:
    """How many first words make up a time: 9:40, Tue 9:40, 9:40 tomorrow, or none."""
    first, second = (*words, "", "")[:2]
    if (is_day(first) and _is_clock(second)) or (_is_clock(first) and is_day(second)):
        return 2
    return int(_is_clock(first))


class _Reader:
    """Takes a line's words from the left, each for the first field that it can fill."""

    def __init__(self, event: Event, line: str, yard: Yard) -> None:
        self.event, self.yard, self.names = event, yard, known_names(yard)
        self.found: dict[str, Any] = {}
        self.free_text: list[str] = []
        if self._takes("text") and (literal := re.search(r'(?<!\S)"(.+)"(?!\S)', line)):
            self.free_text, line = [literal[1]], line.replace(literal[0], " ")
        self.words = re.sub(r"(?i)(\d) ([ap]m|t)\b(?! \d)", r"\1\2", line).split()

    def request(self) -> Request:
        if self.event in _TAKE["tonnes"] and goes_by_tons(self.yard):
            self.words = with_weights_joined(self.words, self.yard)
        if self.event is Event.ORDER:
            self.found["time"], self.words = split_week(self.words)
        if self.event in AMOUNTS_AT_A_MILL:
            self.words = with_units_joined(self.words, self.yard)
            self._mill()
            self._subject()
        elif self.event in ABOUT_A_SAW:
            names, self.words = split_saw(self.words, self.yard)
            self.found |= names
        else:
            self._subject()
            self._mill()
        steps = (self._joined, self._figure, self._name, self._time, self._text)
        while self.words:
            if not any(step() for step in steps):
                raise self._unusable()
        return Request(self.event, text=" ".join(self.free_text) or None, **self.found)

    def _takes(self, field: str) -> bool:
        return self.event in _TAKE[field] and field not in self.found

    def _unusable(self) -> Refusal:
        hint = words_for(self.event, self.yard)
        return Refusal(f"Can't use {quoted(self.words[0])} here. Type: {hint}.")

    def _mill(self) -> None:
        self.found["mill"], self.words = split_mill(self.words, self.yard, self.event)

    def _fill(self, field: str, count: int = 1) -> bool:
        if field in self.found:
            raise self._unusable()
        self.found[field] = " ".join(self.words[:count])
        del self.words[:count]
        return True

    def _subject(self) -> None:
        event, words = self.event, self.words
        if not words or event is Event.VISITOR:
            return
        field, names = "truck", self.names.trucks
        if event in ABOUT_A_PLACE:
            field, names = "place", self.names.landings
        elif event in AMOUNTS_AT_A_MILL:
            field, names = "product", self.names.products
        elif event is Event.CANCEL:
            names = self.names.trucks_and_landings
        if event in ABOUT_AN_OUTAGE:
            names = with_mills(names, self.yard)
        if event is Event.DEPART and re.match(r"-\d|\d+:", words[0]):
            return
        if event in AMOUNTS_AT_A_MILL and names_no_product(words, self.yard):
            return
        self._fill(field, self._count(words, names) or 1)

    def _count(self, words: list[str], finder: NameFinder) -> int:
        """How many first words make up a name, leaving those that another field could use."""
        fields = (("place", self.names.landings), ("product", self.names.products))
        others = [each for field, each in fields if self._takes(field) and each is not finder]
        others += [self.names.mills] if self.yard.is_region else []
        return count_of_name(words, finder, others, before_text=self._takes("text"))

    def _joined(self) -> bool:
        """A word such as `until` says what follows it."""
        word, rest = self.words[0].lower(), self.words[1:]
        is_name = self._takes("place") and self._count(self.words, self.names.landings) > 1
        if word not in _JOINING_WORDS or not rest or is_name:
            return False
        if word in ("to", "from", "for") and self._takes("place"):
            del self.words[0]
            count = self._count(rest, self.names.landings)
            return self._fill("place", count) if count else True
        count = count_of_time(rest) or int(is_day(rest[0]) or self._is_hour(word, rest))
        if count and word not in ("for", "with"):
            del self.words[0]
            return self._fill(self._field_after(word), count)
        if not self._takes("text"):
            del self.words[0]
            return True
        if word in ("until", "till") and [each.lower() for each in rest[:1]] != ["further"]:
            raise Refusal(f"{quoted(rest[0])} is not a time. Type 14:00, 2pm, +30 or Mon 5am.")
        return False

    def _is_hour(self, word: str, rest: list[str]) -> bool:
        """As in `until 11` and `from 2 to 4`, but not in the reason `towed from 12 Mile`."""
        if self.event not in OUTAGES or not BARE_HOUR.fullmatch(rest[0]):
            return False
        if word == "from":
            return not self.free_text or not rest[1:] or rest[1].lower() in _ENDING_WORDS
        return word in _ENDING_WORDS and (word != "to" or "starts" in self.found)

    def _field_after(self, word: str) -> str:
        if word == "at":
            return "time" if self.event in _ABOUT_A_DEPARTURE else "at"
        if self.event is Event.CANCEL or (word == "from" and self.event in (*OUTAGES, Event.START)):
            return "starts"
        return "time" if self.event in LOOK_AHEAD else "at"

    def _is_weight(self, word: str) -> bool:
        if self.event is Event.DECK and "tonnes" not in self.found:
            return is_amount(word, self.yard)
        if self.event in AMOUNTS_AT_A_MILL:
            return is_weight(word, self.yard)
        if self.event is Event.ARRIVE and is_bare_load(word, self.yard):
            return True
        return self.event in _TAKE["tonnes"] and is_weight_of_a_load(word, self.yard)

    def _figure(self) -> bool:
        word = self.words[0].lower()
        if self._takes("place") and self.names.landings.is_whole(word):
            return False
        if self.event is Event.ARRIVE and word in ("empty", "e"):
            self.found["empty"] = bool(self.words.pop(0))
            return True
        if self._is_weight(word):
            self.words[0] = as_meant(self.words[0], self.yard)
            return self._fill("tonnes")
        if self.event in _TAKE["tonnes"] and (tonnes := _TONNES.fullmatch(word)):
            self.words[0] = tonnes[1].replace(",", ".")
            return self._fill("tonnes")
        return self._takes("loads") and bool(_FIGURE.fullmatch(word)) and self._fill("loads")

    def _name(self) -> bool:
        words, landings, products = self.words, self.names.landings, self.names.products
        if self.event is Event.VISITOR:
            return self._visitors_product()
        landing = self._count(words, landings) if self._takes("place") else 0
        product = self._count(words, products) if self._takes("product") else 0
        typed = " ".join(words[:landing])
        if product and product == landing and not landings.is_whole(typed):
            place, wood = landings.fitting(typed)[0], products.fitting(typed)[0]
            raise Refusal(f"{quoted(typed)} could be the landing {place} or the product {wood}.")
        if product > landing:
            return self._fill("product", product)
        if not landing or (count_of_time(words) > landing and not words[0].isdigit()):
            return False
        rest = words[landing:]
        if not landings.is_whole(typed):
            needs_landing = self.event is Event.DIVERT
            if _is_clock(typed) and not (needs_landing or any(map(_is_clock, rest))):
                self.found["place_may_be_time"] = True
            # "Blk 930" is a landing that the yard lacks, not Blk 117 at 9:30.
            numbered = re.compile(rf"(?i){re.escape(typed)} \d")
            if rest and rest[0].isdigit() and any(map(numbered.search, landings.names)):
                landing += 1
        return self._fill("place", landing)

    def _visitors_product(self) -> bool:
        count = count_of_product(self.words, self.names.products, follows_name=bool(self.free_text))
        if count and "product" in self.found:
            raise one_product_only(self.found["product"], " ".join(self.words[:count]))
        return bool(count) and self._fill("product", count)

    def _time(self) -> bool:
        word, count = self.words[0], count_of_time(self.words)
        if self.event is Event.CANCEL and is_day(word):
            return self._fill("starts", count or 1)
        # In a plate or within a reason, a bare figure is only a figure.
        is_in_plate = self.event is Event.VISITOR and word.isdigit()
        is_in_reason = self.event in OUTAGES and self.free_text and _FIGURE.fullmatch(word)
        if not count or (count == 1 and (is_in_plate or is_in_reason)):
            return False
        if count == 1:
            self._refuse_if_a_name(word)
        else:
            self._refuse_if_the_day_is_a_landing()
        return self._fill("at" if word.startswith("-") else self._field_after(""), count)

    def _refuse_if_a_name(self, word: str) -> None:
        names = self.names.trucks_and_landings.fitting(word)
        if names and (minutes := minutes_on_face(plain_form(word))) is not None:
            time = clock_face(minutes)
            raise Refusal(f"{quoted(word)} could be {names[0]} or the time {time}. Type {time}.")

    def _refuse_if_the_day_is_a_landing(self) -> None:
        """As in `12 sun 9am`, with a landing Sun Valley and no other on the line."""
        landings, typed = self.names.landings, " ".join(self.words[:2])
        if not self._takes("place") or count_of_name(self.words[2:], landings):
            return
        day = next(filter(is_day, self.words))
        if names := landings.fitting(day):
            raise Refusal(
                f"{quoted(day)} could be {names[0]} or a day. Type {names[0]}, or at {typed}."
            )

    def _text(self) -> bool:
        word = self.words[0]
        if self.event is Event.ARRIVE and word[0].isdigit():
            hint = self.yard.units.worded("Type 31.5t for a weight, or 9:40 or -10.")
            raise Refusal(f"Can't use {quoted(word)}. {hint}")
        if not self._takes("text"):
            # An unknown name, which is refused by name.
            refuse_mistyped_mill(word, self.yard, self.event)
            field = "product" if self.yard.products and "place" in self.found else "place"
            return self._takes(field) and self._fill(field)
        if self.event in OUTAGES:
            self._refuse_if_no_reason(word)
        self.free_text.append(self.words.pop(0))
        return True

    def _refuse_if_no_reason(self, word: str) -> None:
        """A mistyped time or a second name must not pass for a reason."""
        hint = 'Or put a reason in quotes: "like this".'
        is_untimed = not self.found.keys() & {"time", "starts"}
        if is_untimed and is_day(word) and word.lower() not in ("today", "yesterday"):
            raise Refusal(f"Type from {word} or until {word}. {hint}")
        is_first = self.free_text in ([], ["for"])
        if is_first and is_untimed and word[0].isdigit():
            raise Refusal(f"{quoted(word)} is not a time, such as 14:00, 2pm or +2h. {hint}")
        is_a_mill = word != CRANE and self.names.mills.is_whole(word)
        if is_first and (is_a_mill or self.names.trucks_and_landings.is_whole(word)):
            raise Refusal(f"{quoted(word)} needs a report of its own. {hint}")


def parse_words(event: Event, line: str, yard: Yard) -> Request:
    """`at 9:40` says when it happened, also where a bare time would look ahead."""
    if event in (Event.NOTE, Event.CLEAR):
        return Request(event, text=line)
    return _Reader(event, line, yard).request()


def words_of(report: Report, yard: Yard, now: datetime) -> str:
    """The line that `parse_words` reads back as this report, for editing it."""
    event = report.event
    if event in (Event.NOTE, Event.CLEAR):
        return str(report.text)
    words = [report.truck, None if event is Event.ARRIVE else report.place]
    words.append(report.mill)
    loads = None if report.loads is None else str(report.loads)
    product = None if event in _ABOUT_A_DEPARTURE else report.product
    if event in AMOUNTS_AT_A_MILL:
        tonnes = None if report.tonnes is None else yard.units.weight.word(report.tonnes, ".10g")
        week = "next week" if report.time else None
        words += [product, loads, tonnes, week, "at", typed_time(yard, report.at, now)]
        return " ".join(filter(None, words))
    words += [loads, product]
    if report.starts:
        words += ["from", typed_time(yard, report.starts, now, report.at)]
    if event in LOOK_AHEAD and report.time:
        words.append("until" if report.starts else None)
        words.append(typed_time(yard, report.time, now, report.starts or report.at))
    if event not in _ABOUT_A_DEPARTURE:
        words += ["at", typed_time(yard, report.at, now)]
    words.append("empty" if report.empty else None)
    words.append(None if report.tonnes is None else yard.units.weight.word(report.tonnes))
    words.append(report.text and f'"{report.text}"')
    return " ".join(filter(None, words))
