"""The earlier entries that still matter at a moment, found without reading the years between.

The SQL is written out because its plan matters. CROSS JOIN makes SQLite go through the names
first, and a partial index serves only a query that repeats its condition word for word.
"""

import json
from datetime import datetime

from sqlalchemy import Connection

from haulboard.engine.yard.model import CRANE, Yard
from haulboard.engine.yard.workday import DAY

_ANCHOR_STANDS = """
    (SELECT event FROM entries WHERE target = anchor.id ORDER BY id DESC LIMIT 1) IS NOT 'void'
"""
_PINS_AHEAD = """
    SELECT truck, at FROM entries WHERE event = 'pin' AND time >= :since AND +at < :start
"""
# A truck that departs is neither out nor down, so its story can begin at any departure.
_SINCE_DEPARTING = f"""
    SELECT entries.id FROM json_each(:trucks) AS subject CROSS JOIN entries
    WHERE entries.truck = subject.key AND entries.at < :start AND entries.at >= coalesce((
        SELECT at FROM entries AS anchor
        WHERE truck = subject.key AND at < subject.value AND event = 'depart' AND {_ANCHOR_STANDS}
        ORDER BY at DESC LIMIT 1
    ), 0)
"""
_SINCE_CLOSING = f"""
    WITH closures AS (
        SELECT entries.id FROM json_each(:places) AS subject CROSS JOIN entries
        WHERE event IN ('close', 'open') AND place = subject.value AND at < :start AND at >= (
            SELECT at FROM entries AS anchor
            WHERE event IN ('close', 'open') AND place = subject.value AND at < :start
                AND event != 'open' AND {_ANCHOR_STANDS}
            ORDER BY at DESC LIMIT 1
        )
    )
    SELECT id FROM closures
    UNION ALL
    SELECT entries.id FROM closures CROSS JOIN entries WHERE entries.target = closures.id
"""


def carried_over(connection: Connection, yard: Yard, start: datetime) -> list[int]:
    """Their ids, corrections included.

    For a truck, all since its last departure, or the last before a pin that may still hold.
    For a place, its last closing and what came of it.
    """
    moments = {"start": int(start.timestamp()), "since": int((start - DAY).timestamp())}
    before = dict.fromkeys(yard.group_of, moments["start"])
    for truck, at in connection.exec_driver_sql(_PINS_AHEAD, moments):
        before[truck] = min(at, before.get(truck, at))
    subjects = {
        "trucks": json.dumps(before),
        "places": json.dumps([CRANE, *yard.landing_named]),
    }
    return [
        number
        for query in (_SINCE_DEPARTING, _SINCE_CLOSING)
        for number in connection.exec_driver_sql(query, moments | subjects).scalars()
    ]
