"""The buttons under a message. Each posts a reply to its driver's topic, with no login."""

import json
import zlib
from collections.abc import Sequence
from datetime import date
from urllib.parse import quote

from haulboard.desk.board.told import Order, order_of
from haulboard.engine.model.plan import Trip

ON_THE_ROAD, WHEN_DOWN = ("loaded", "in", "+20"), ("up",)
_LABELS = {"ok": "OK", "no": "Can't"}


def mark_of(order: Order | None, day: date) -> str:
    """It ties OK and Can't to the trip that they were under, however late they are tapped."""
    facts = (order.time.timestamp(), *order[1:]) if order else (day,)
    return f"{zlib.crc32(' '.join(map(str, facts)).encode()) % 16**6:06x}"


def about_a_trip(trip: Trip | None, day: date) -> tuple[str, ...]:
    mark = mark_of(order_of(trip), day)
    return (f"ok #{mark}", f"no #{mark}", "loaded") if trip else (f"ok #{mark}",)


def once_confirmed(trip: Trip, day: date) -> tuple[str, ...]:
    return "left", *about_a_trip(trip, day)[1:]


def as_query(url: str, replies: Sequence[str]) -> str:
    """For an Apprise URL. ntfy takes three buttons at most."""
    actions = []
    for reply in replies:
        word = reply.split()[0]
        label = _LABELS.get(word, word.capitalize())
        actions.append({"action": "http", "label": label, "url": url, "body": reply})
    # Some releases of Apprise read a plus as a space, even when it is quoted.
    return "actions=" + quote(json.dumps(actions).replace("+", "\\u002b"), safe="")
