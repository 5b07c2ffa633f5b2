"""The few words that a driver can say. "No problem" is not `no`, so nothing else counts."""

import re
import unicodedata
from typing import NamedTuple

from haulboard.engine.day.reports import Event

LONGEST_REPLY = 300
_WORDS = {
    "ok": Event.TOLD,
    "no": Event.DECLINE,
    "can't": Event.DECLINE,
    "left": Event.DEPART,
    "loaded": Event.LOADED,
    "in": Event.ARRIVE,
    "up": Event.UP,
}
_WORD = re.compile(r"([a-z']+)(?: #([0-9a-f]{6}))?")
_LATER = re.compile(r"\+ ?([1-9][0-9]{0,2}) ?(m|mins?|minutes)?")
_DOWN = re.compile(r"down(?:[ ,:;.!\u2013\u2014-]+(.*))?", re.IGNORECASE)


class Said(NamedTuple):
    """What a reply means. `ok` is TOLD, and what means nothing else is a NOTE."""

    event: Event
    # From a button: which trip it was under.
    mark: str | None = None
    minutes: int = 0
    reason: str | None = None


def read_reply(text: str) -> Said:
    """A phone may add a capital, a full stop or a curly apostrophe."""
    if len(text) > LONGEST_REPLY or text.endswith("?"):
        return Said(Event.NOTE)
    plain = unicodedata.normalize("NFKC", text).lower().replace("\u2019", "'").rstrip(" .!")
    if (word := _WORD.fullmatch(plain)) and word[1] in _WORDS:
        return Said(_WORDS[word[1]], word[2])
    if later := _LATER.fullmatch(plain):
        return Said(Event.ETA, minutes=int(later[1]))
    if down := _DOWN.fullmatch(text):
        return Said(Event.DOWN, reason=down[1] or None)
    return Said(Event.NOTE)
