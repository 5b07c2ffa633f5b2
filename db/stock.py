"""Each day's opening ledger. It follows from the log, and is kept so that years need no reading."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import Connection, func, insert, literal_column, select

from haulboard.db import log
from haulboard.db.names import shown_names, stored_names
from haulboard.db.packing import pack, unpack
from haulboard.db.tables import Moment, entries, ledgers, yards
from haulboard.db.yards import load_yard_version, yard_version
from haulboard.engine.day.hauls import Haul, Visit
from haulboard.engine.day.reports import Report
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import MINUTE, WorkDay, day_of, work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.decks import Stops
from haulboard.engine.stock.ledger import Ledger, Stock, keeps_books, next_day, with_yard
from haulboard.engine.stock.orders import first_day_owed
from haulboard.engine.yard_file.renaming import NewNames


def _renamed(names: NewNames, section: str, name: Any) -> Any:
    return names.get((section, name), name)


def _packed(ledger: Ledger, names: NewNames) -> bytes:
    def pile(landing: str, product: str | None) -> list[str | None]:
        return [_renamed(names, "landings", landing), _renamed(names, "products", product)]

    def other(mill: str) -> list[str]:
        return [] if mill == YARD else [_renamed(names, "landings", mill)]

    def by_order(tonnes: Mapping[OrderKey, float]) -> list[list[Any]]:
        return [[*pile(*key), each] for key, each in tonnes.items()]

    return pack(
        {
            "landings": [_renamed(names, "landings", landing) for landing in ledger.stock],
            "stock": [
                [*pile(landing, product), loads]
                for landing, piles in ledger.stock.items()
                for product, loads in piles.items()
            ],
            "counted": [
                [*pile(*where), int(at.timestamp()), order]
                for where, (at, order) in ledger.counted.items()
            ],
            "delivered": [
                [day.isoformat(), _renamed(names, "products", product), loads, *other(mill)]
                for day, theirs in ledger.delivered.items()
                for (mill, product), loads in theirs.items()
            ],
            "tonnes": {day.isoformat(): by_order(each) for day, each in ledger.tonnes.items()},
            "decks": by_order(ledger.decks),
            "earlier_decks": {a.isoformat(): by_order(b) for a, b in ledger.earlier_decks.items()},
            "since": [
                [_renamed(names, "products", product), day.isoformat()]
                for product, day in ledger.since.items()
            ],
        }
    )


def _unpacked(day: date, packed: bytes, names: NewNames) -> Ledger:
    body = unpack(packed)
    stock: Stock = {_renamed(names, "landings", landing): {} for landing in body["landings"]}

    def by_key(rows: list[list[Any]]) -> dict[OrderKey, float]:
        return {
            (_renamed(names, "landings", mill), _renamed(names, "products", product)): tonnes
            for mill, product, tonnes in rows
        }

    ledger = Ledger(day, stock, decks=by_key(body.get("decks", [])))
    for name, by_day in ("tonnes", ledger.tonnes), ("earlier_decks", ledger.earlier_decks):
        by_day |= {date.fromisoformat(a): by_key(rows) for a, rows in body.get(name, {}).items()}
    for landing, product, loads in body["stock"]:
        stock[_renamed(names, "landings", landing)][_renamed(names, "products", product)] = loads
    for landing, product, at, order in body["counted"]:
        pile = _renamed(names, "landings", landing), _renamed(names, "products", product)
        ledger.counted[pile] = datetime.fromtimestamp(at, UTC), order
    for text, product, loads, *other in body["delivered"]:
        by_order = ledger.delivered.setdefault(date.fromisoformat(text), Counter())
        mill = _renamed(names, "landings", other[0]) if other else YARD
        by_order[mill, _renamed(names, "products", product)] = loads
    for product, text in body["since"]:
        ledger.since[_renamed(names, "products", product)] = date.fromisoformat(text)
    return ledger


def _earliest_since(connection: Connection, last_entry: int) -> datetime | None:
    # The + keeps SQLite off the index by time, which it would read from the first year on.
    earliest = select(func.min(literal_column("+at", Moment))).where(entries.c.id > last_entry)
    return connection.execute(earliest).scalar()


def is_sound(connection: Connection, day: WorkDay, last_entry: int) -> bool:
    """Whether nothing that the log has been given since then is about an earlier day."""
    earliest = _earliest_since(connection, last_entry)
    return earliest is None or earliest >= day.start


def _last_sound(connection: Connection, yard: Yard, day: date) -> Any:
    """The latest row up to a day that no back-dated report has overtaken, or None."""
    latest_first = select(ledgers).order_by(ledgers.c.day.desc()).limit(1)
    while row := connection.execute(latest_first.where(ledgers.c.day <= day)).first():
        earliest = _earliest_since(connection, row.last_entry)
        if earliest is None or (day := day_of(yard, earliest).date) >= row.day:
            return row
    return None


def keep_ledger(connection: Connection, yard: Yard, ledger: Ledger) -> None:
    """Inside a write, and before it changes anything."""
    row, version = _last_sound(connection, yard, ledger.day), yard_version(connection)
    if row is None or (row.day, row.yard) != (ledger.day, version):
        values = {"day": ledger.day, "yard": version, "last_entry": log.last_entry_id(connection)}
        body = _packed(ledger, stored_names(connection))
        connection.execute(insert(ledgers).prefix_with("OR REPLACE").values(**values, body=body))


def ledger_for(
    connection: Connection,
    yard: Yard,
    today: WorkDay,
    unwritten: Sequence[Report] = (),
    *,
    as_it_was: bool = False,
) -> Ledger:
    """Carry the last sound ledger forward, through the yard's versions and the log since.

    The `unwritten` reports count as if the log had them. For a past day `as_it_was`, the versions
    that were saved after it do not count.
    """
    first = min([today.date, *(day_of(yard, report.at).date for report in unwritten)])
    row = _last_sound(connection, yard, first)
    if row and "tonnes" not in unpack(row.body):
        # An earlier release counted the week's loads but not their weight.
        row = _last_sound(connection, yard, week_start(row.day))
    saved = select(yards.c.id, yards.c.saved_at).where(yards.c.id > (row.yard if row else 0))
    if as_it_was:
        saved = saved.where(yards.c.id <= yard_version(connection, today.end))
    versions = [
        (min(at, today.end - MINUTE), load_yard_version(connection, number))
        for number, at in connection.execute(saved.order_by(yards.c.id)).all()
    ]
    if row:
        ledger = _unpacked(row.day, row.body, shown_names(connection))
        if row.day == today.date and not versions:
            return ledger
        before = load_yard_version(connection, row.yard) if versions else yard
    else:
        before = None
        began = next(at for at, version in versions if keeps_books(version))
        ledger = Ledger(day_of(yard, began).date)
    return carried_forward(connection, yard, ledger, today, before, versions, unwritten)


def carried_forward(
    connection: Connection,
    yard: Yard,
    ledger: Ledger,
    today: WorkDay,
    in_force: Yard | None,
    versions: list[tuple[datetime, Yard]],
    unwritten: Sequence[Report] = (),
) -> Ledger:
    """`versions` follow the yard that is `in_force`, each with the time when it was saved."""
    first = work_day(yard, ledger.day)
    hauls, counts, visits, stops = _by_day(connection, yard, first, today, unwritten)
    while True:
        while versions and versions[0][0] < work_day(yard, ledger.day).end:
            (saved_at, version), *versions = versions
            ledger = with_yard(ledger, in_force, version, first_day_owed(version, saved_at))
            in_force = version
        if (day := ledger.day) >= today.date:
            return ledger
        ledger = next_day(in_force or yard, ledger, hauls[day], counts[day], visits[day], stops)


def _by_day(
    connection: Connection, yard: Yard, first: WorkDay, today: WorkDay, unwritten: Sequence[Report]
) -> tuple[dict[date, list[Haul]], dict[date, list[Report]], dict[date, list[Visit]], Stops]:
    hauls: dict[date, list[Haul]] = defaultdict(list)
    counts: dict[date, list[Report]] = defaultdict(list)
    visits: dict[date, list[Visit]] = defaultdict(list)
    stops: Stops = {}
    if first.start < today.start:
        reports = log.reports_between(connection, yard, first.start, today.start)
        past = follow_reports(yard, first, [*reports, *unwritten])
        stops = past.stops
        for haul in past.hauls:
            if haul.arrived:
                hauls[day_of(yard, haul.arrived).date].append(haul)
        for count in past.counts:
            counts[day_of(yard, count.at).date].append(count)
        for visit in past.visits:
            visits[day_of(yard, visit.arrived).date].append(visit)
    return hauls, counts, visits, stops
