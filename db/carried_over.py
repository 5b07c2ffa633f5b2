"""The earlier entries that still matter at a moment, found without reading the years between.

The SQL is written out because its plan matters. CROSS JOIN makes SQLite go through the names
first, and a partial index serves only a query that repeats its condition word for word.
"""

import json
from datetime import datetime

from sqlalchemy import Connection

from haulboard.db.names import stored_names
from haulboard.engine.day.reports import Subject
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.workday import DAY, day_of, work_day
from haulboard.engine.model.yard import Yard


def _stands(entry: str) -> str:
    last = f"SELECT event FROM entries WHERE target = {entry}.id ORDER BY id DESC LIMIT 1"
    return f"({last}) IS NOT 'void'"


_PINS_AHEAD = """
    SELECT truck, at FROM entries WHERE event = 'pin' AND time >= :since AND +at < :start
"""
# A truck that departs is neither out nor down, so its story can begin at any departure.
_ABOUT_TRUCKS = f"""
    WITH story AS (
        SELECT subject.key AS name, coalesce((
            SELECT at FROM entries AS anchor
            WHERE truck = subject.key AND at < subject.value AND event = 'depart'
                AND {_stands("anchor")}
            ORDER BY at DESC LIMIT 1 OFFSET :trips_before
        ), 0) AS begins FROM json_each(:trucks) AS subject
    )
    SELECT id FROM story CROSS JOIN entries WHERE truck = name AND at >= begins AND at < :start
    UNION ALL
    SELECT id FROM story CROSS JOIN entries INDEXED BY ix_entries_truck_place_starts
    WHERE truck = name AND place IS NULL AND starts >= begins AND at < begins
"""
# A closing that was not known ahead stands in for every closure that held at the time.
_ABOUT_PLACES = f"""
    WITH story AS (
        SELECT subject.value AS name, coalesce((
            SELECT at FROM entries AS anchor
            WHERE event IN ('close', 'open') AND place = subject.value AND at < :start
                AND event != 'open' AND starts IS NULL AND {_stands("anchor")}
            ORDER BY at DESC LIMIT 1
        ), 0) AS begins FROM json_each(:places) AS subject
    )
    SELECT id FROM story CROSS JOIN entries
    WHERE event IN ('close', 'open') AND place = name AND at >= begins AND at < :start
    UNION ALL
    SELECT id FROM story CROSS JOIN entries INDEXED BY ix_entries_truck_place_starts
    WHERE truck IS NULL AND place = name AND starts > begins AND at < :start
"""
# A board can be told up to a week ahead, and its truck may make other trips meanwhile.
_TOLD_AHEAD = """
    SELECT id FROM entries WHERE at >= :start - 8 * 86400 AND at < :start
        AND +event IN ('told', 'decline') AND +time >= :start
"""
# An order may have been given in the week before its own.
_ORDERS = """
    SELECT id FROM entries WHERE event = 'order' AND at >= :week - 8 * 86400 AND at < :start
        AND (+at >= :week OR +time >= :week)
"""
_OF_THE_SAW = """
    event IN ('stop', 'start') AND coalesce(mill, 'yard') = saw.own_mill
        AND (product IS NULL OR product = saw.own_product)
"""
# As for a place, deck by deck.
_ABOUT_SAWS = f"""
    WITH saws AS (
        SELECT json_extract(value, '$[0]') AS own_mill, json_extract(value, '$[1]') AS own_product
        FROM json_each(:decks)
    ), story AS (
        SELECT own_mill, own_product, coalesce((
            SELECT at FROM entries AS anchor INDEXED BY ix_entries_saws
            WHERE {_OF_THE_SAW} AND at < :start
                AND event != 'start' AND starts IS NULL AND {_stands("anchor")}
            ORDER BY at DESC LIMIT 1
        ), 0) AS begins FROM saws AS saw
    )
    SELECT id FROM story AS saw CROSS JOIN entries INDEXED BY ix_entries_saws
    WHERE {_OF_THE_SAW} AND at >= begins AND at < :start
    UNION
    SELECT id FROM story AS saw CROSS JOIN entries INDEXED BY ix_entries_truck_place_starts
    WHERE {_OF_THE_SAW} AND truck IS NULL AND place IS NULL AND starts > begins AND at < :start
"""
_NOTES = f"""
    SELECT id FROM entries AS note INDEXED BY ix_entries_notes
    WHERE stands AND at < :start AND NOT EXISTS (
        SELECT 1 FROM entries AS clear INDEXED BY ix_entries_clears
        WHERE event = 'clear' AND time = note.at AND truck IS note.truck AND text = note.text
            AND at < :start AND {_stands("clear")}
    )
"""
_CORRECTIONS = """
    SELECT entries.id FROM json_each(:ids) AS found CROSS JOIN entries WHERE target = found.value
"""


def carried_over(
    connection: Connection, yard: Yard, start: datetime, only: Subject | None = None
) -> list[int]:
    """Their ids, corrections included. With `only`, other trucks and places may be left out.

    For a truck, all since its last departure, or the last before a pin that may still hold.
    For a place or a saw, its last stop and what came of it. For all, the outages known ahead.
    Then what drivers were told ahead, the week's orders, and the notes that have not been cleared.
    """
    monday = work_day(yard, week_start(day_of(yard, start).date))
    moments = {"start": start, "since": start - DAY, "week": monday.start}
    seconds = {name: int(moment.timestamp()) for name, moment in moments.items()}
    stored = stored_names(connection)
    # A driver's hours and rest run on from the day before.
    before = {
        stored.get(("trucks", name), name): seconds[
            "since" if group.duty or group.is_relayed else "start"
        ]
        for name, group in yard.group_of.items()
        if only in (None, (name, None))
    }
    for truck, at in connection.exec_driver_sql(_PINS_AHEAD, seconds):
        before[truck] = min(at, before.get(truck, at))
    places = [
        stored.get(("landings", name), name)
        for name in (*yard.mill_named, *yard.landing_named)
        if only in (None, (None, name))
    ]
    # With several mills, a trip starts where the one before it ended.
    trips_before = int(len(yard.mill_named) > 1)
    decks = [
        (stored.get(("landings", mill), mill), stored.get(("products", product or ""), product))
        for mill, product in yard.decks
    ]
    queries = [_ABOUT_TRUCKS, _ABOUT_PLACES, _TOLD_AHEAD, _ORDERS, _NOTES]
    queries += [_ABOUT_SAWS] if decks else []
    subjects = {
        "decks": json.dumps(decks),
        "trucks": json.dumps(before),
        "places": json.dumps(places),
        "trips_before": trips_before,
    }
    ids = [
        number
        for query in queries
        for number in connection.exec_driver_sql(query, seconds | subjects).scalars()
    ]
    return ids + list(connection.exec_driver_sql(_CORRECTIONS, {"ids": json.dumps(ids)}).scalars())
