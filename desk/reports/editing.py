"""The words of an edit, as a whole request: it keeps what it does not mention."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from haulboard.desk.reports.requests import LOOK_AHEAD, Request
from haulboard.desk.reports.weight_words import (
    is_bare_load,
    is_weight_of_a_load,
    with_weights_joined,
)
from haulboard.desk.reports.words import count_of_time, parse_words
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.known_names import known_names

# How to take something off a report, and the field that it is in.
_REMOVALS = {
    "no weight": "tonnes",
    "not empty": "empty",
    "no product": "product",
    "no end": "time",
    "no reason": "text",
    "no name": "text",
}
_REMOVAL = re.compile(rf'"[^"]*"|(?<!\S)({"|".join(_REMOVALS)})(?!\S)', re.IGNORECASE)
_NO_SUBJECT = re.compile(r"[\d.,]+t|empty|at|until", re.IGNORECASE)


def edited_request(old: Report, words: str, yard: Yard, offered: str = "") -> Request:
    """`offered` is the line that a prompt began with. Only to delete from it is to remove."""
    removed = set()
    if old.event is not Event.NOTE:
        removed = {_REMOVALS[each.lower()] for each in _REMOVAL.findall(words) if each}
        words = _REMOVAL.sub(lambda found: "" if found[1] else found[0], words)
    if _is_cut_from(offered, words):
        removed = set(_REMOVALS.values())
    typed = parse_words(old.event, _with_subject(old, words, yard), yard)
    if old.tonnes is not None and typed.tonnes == yard.units.weight.word(old.tonnes):
        # As it was offered, which may be rounded.
        typed = replace(typed, tonnes=str(old.tonnes))
    kept = {
        name: value
        for name, value in _kept(old, typed, yard).items()
        if name not in removed and not getattr(typed, name)
    }
    if old.event is Event.VISITOR and old.time:
        kept["time"] = old.time.isoformat()
    return replace(typed, **kept)


def _is_cut_from(offered: str, words: str) -> bool:
    whole, typed = offered.split(), words.split()
    if len(typed) >= len(whole) or ("at" in typed) != ("at" in whole):
        return False
    remaining = iter(whole)
    return all(word in remaining for word in typed)


def _with_subject(old: Report, words: str, yard: Yard) -> str:
    """A line that begins with a time or a weight is about the same truck or place."""
    subject, typed = old.truck or old.place, words.split()
    if not (subject and typed) or old.event is Event.NOTE:
        return words
    lacks_it = count_of_time(typed) or _NO_SUBJECT.fullmatch(typed[0])
    lacks_it = lacks_it or is_weight_of_a_load(with_weights_joined(typed, yard)[0], yard)
    lacks_it = lacks_it or is_bare_load(typed[0], yard)
    if old.truck and yard.is_region and known_names(yard).mills.is_whole(words):
        return f"{subject} {words}"
    if lacks_it and not known_names(yard).trucks_and_landings.fitting(typed[0]):
        return f"{subject} {words}"
    return words


def _kept(old: Report, typed: Request, yard: Yard) -> dict[str, Any]:
    kept: dict[str, Any] = {"at": old.at.isoformat(), "ticket": old.ticket, "text": old.text}
    if not (old.event is Event.CANCEL and (typed.truck or typed.place)):
        kept |= {"truck": old.truck, "place": old.place}
    kept["mill"] = old.mill
    if old.starts:
        kept["starts"] = old.starts.isoformat()
    if old.event is Event.TOLD and old.place is None:
        return kept | {"is_blank": not (typed.place or typed.time)}
    if old.event in (*LOOK_AHEAD, Event.ORDER) and old.time:
        kept["time"] = old.time.isoformat()
    if old.event is Event.ORDER and (typed.loads or typed.tonnes):
        return kept | {"product": old.product}
    if old.loads is not None:
        kept["loads"] = str(old.loads)
    if typed.empty:
        return kept
    if old.tonnes is not None:
        kept["tonnes"] = str(old.tonnes)
    if old.product and _may_come_from(typed.place, old, yard):
        kept["product"] = old.product
    elif old.product:
        del kept["mill"]
    return kept | {"empty": old.empty and not (typed.tonnes or typed.product)}


def _may_come_from(typed: str | None, old: Report, yard: Yard) -> bool:
    """A trip that is moved to a landing with none of its wood gets that landing's."""
    with suppress(Refusal):
        landing = yard.landing_named[known_names(yard).landings.find(typed or str(old.place))]
        if landing.name != old.place and landing.stock and old.event is not Event.STOCK:
            return old.product in dict(landing.stock.by_product + landing.produces.by_product)
    return True
