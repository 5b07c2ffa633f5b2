"""Which of a table's trips are new to the history, and which correct it."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from operator import attrgetter

from haulboard.db.names import stored_names
from haulboard.desk.desk import Desk
from haulboard.desk.records.history import Stretch, stretches, within_records
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.screening import out_of_order
from haulboard.engine.tables.header import lacking
from haulboard.engine.tables.sections import rows_above_header
from haulboard.engine.tables.sheet import refuse_all
from haulboard.engine.tables.table import Table
from haulboard.engine.tables.trips import TripFile, read_trips
from haulboard.engine.text.words import natural_order
from haulboard.engine.yard_file.renaming import NewNames

_FACTS = attrgetter(
    *("landing", "arrived", "loaded", "unloaded", "planned"),
    *("tonnes", "empty", "product", "ticket", "assumed", "arrival_assumed"),
    *("mill", "driver"),
)
_OPTIONAL = ("loaded", "unloaded", "planned", "tonnes", "product", "ticket")
# Facts that a table always states, if it has one of their columns.
_FLAGS = {
    "empty": {"empty"},
    "assumed": {"assumed", "departure_assumed"},
    "arrival_assumed": {"arrival_assumed"},
}
_ORIGIN = ("home", "last_mill", "has_origin")
# Each truck's trips by when they left.
_ByTruck = defaultdict[str, dict[datetime, PastTrip]]


@dataclass(frozen=True)
class TripChanges:
    """What a table would do to the history."""

    added: list[PastTrip]
    corrected: list[PastTrip]
    # The stored trips that the corrected ones stand in for.
    replaced: list[PastTrip]
    already_known: int


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")


def _refuse_faults(table: Table, found: TripFile) -> None:
    wrong = [(trip, "arrived", "can't be empty") for trip in found.unfinished]
    wrong += [(trip, *fault) for trip in found.trips if (fault := out_of_order(trip))]
    faults = list(found.unreadable)
    for trip, column, cause in wrong:
        column = f"{column}_time" if f"{column}_time" in table.columns else column
        with table.noting(faults, trip.row or 0, column):
            raise Refusal(f"{cause}.")
    refuse_all(faults)


def _follow_renames(desk: Desk, yard: Yard, table: Table, trips: Sequence[PastTrip]) -> None:
    """A file from before a rename has the old names."""
    with desk.store.reading() as connection:
        renamed = stored_names(connection)
    for noun, known in _names_in(yard):
        for old in {getattr(trip, noun) for trip in trips} - known - {None}:
            new = next((each for each in _later_names(renamed, noun, old) if each in known), None)
            if new:
                table.remark(f"Read {old} as {new}, its name now.")
                for trip in trips:
                    if getattr(trip, noun) == old:
                        setattr(trip, noun, new)


def _later_names(renamed: NewNames, noun: str, name: str) -> Iterator[str]:
    """Each rename swaps two names, so they form a ring in the order in which they were given."""
    section = "landings" if noun == "mill" else f"{noun}s"
    other = renamed.get((section, name), name)
    while other != name:
        yield other
        other = renamed.get((section, other), name)


def _names_in(yard: Yard) -> list[tuple[str, set[str]]]:
    return [
        ("truck", set(yard.group_of)),
        ("landing", set(yard.landing_named)),
        ("mill", set(yard.mill_named)),
        ("product", set(yard.product_named)),
    ]


def _remark_on_oddities(table: Table, trips: Sequence[PastTrip], yard: Yard, now: datetime) -> None:
    for noun, known in _names_in(yard):
        named = set(map(attrgetter(noun), trips)) - {None}
        if known and (unknown := sorted(named - known, key=natural_order)):
            table.remark(f"The yard has no {noun} {listed(unknown)}. Their trips count as history.")
    for trip in trips:
        if trip.arrived > now:
            table.remark("the trip is in the future. Check the dates.", trip.row)
        if trip.arrived == trip.departed or trip.arrived - trip.departed > DAY:
            table.remark("the trip took no time or over a day; estimates leave it out.", trip.row)


def _are_alike(known: PastTrip, read: PastTrip) -> bool:
    """An origin that is not given contradicts none."""
    origins = {trip.home or trip.last_mill for trip in (known, read)}
    return _FACTS(known) == _FACTS(read) and (len(origins) == 1 or not read.has_origin)


def _without_repeats(table: Table, trips: Sequence[PastTrip]) -> _ByTruck:
    by_truck: _ByTruck = defaultdict(dict)
    for trip in trips:
        first = by_truck[trip.truck].setdefault(trip.departed, trip)
        if first is not trip:
            same = _are_alike(first, trip)
            how = "repeats an earlier row" if same else "has an earlier row's truck and departure"
            table.remark(f"skipped, as it {how}.", trip.row)
    return by_truck


def _corrected(stored: PastTrip, read: PastTrip, said: set[str]) -> PastTrip:
    """What the file has no column for, or leaves empty, stays as it was."""
    unsaid = [fact for fact in _OPTIONAL if getattr(read, fact) is None]
    unsaid += [fact for fact, columns in _FLAGS.items() if not columns & said]
    unsaid += [fact for fact in ("mill", "driver") if fact not in said]
    if "from" not in said or not read.has_origin:
        unsaid += _ORIGIN
    if read.empty:
        unsaid = [fact for fact in unsaid if fact not in ("tonnes", "product")]
    if read.tonnes:
        unsaid = [fact for fact in unsaid if fact != "empty"]
    kept = dataclasses.replace(read, **{fact: getattr(stored, fact) for fact in unsaid})
    if not kept.has_origin:
        kept.home = None
    # A time that was kept may not fit the new ones.
    while (fault := out_of_order(kept)) and fault[0] in unsaid:
        setattr(kept, fault[0], None)
    return kept


def _set_aside_renamed(stretch: Stretch, renamed: NewNames, new: _ByTruck) -> None:
    """Trips under a truck's former name, which another truck has been given since."""
    known = {(each.truck, each.departed, each.arrived) for each in stretch.trips}
    for name in new.keys() & {name for section, name in renamed if section == "trucks"}:
        later = list(_later_names(renamed, "truck", name))
        for departed, read in list(new[name].items()):
            if (name, departed, read.arrived) in known:
                continue
            if any((other, departed, read.arrived) in known for other in later):
                del new[name][departed]


def _set_aside_known(
    desk: Desk, yard: Yard, said: set[str], trips: Sequence[PastTrip], new: _ByTruck
) -> list[tuple[PastTrip, PastTrip]]:
    """Take the store's own trips out of `new`. Return those that differ, as (stored, corrected).

    `said` holds the columns that the file has.
    """
    with desk.store.reading() as connection:
        renamed = stored_names(connection)
    by_day: defaultdict[date, list[PastTrip]] = defaultdict(list)
    for trip in trips:
        by_day[trip.arrived.date()].append(trip)
    first, last = within_records(desk, yard, min(by_day) - 2 * DAY, max(by_day) + 2 * DAY)
    differing = []
    for stretch in stretches(desk, yard, first, last):
        if renamed:
            _set_aside_renamed(stretch, renamed, new)
        # A day's trips by the calendar in UTC may belong to the working day before or after it.
        for day in {each.date + margin * DAY for each in stretch.days for margin in (-1, 0, 1)}:
            for trip in filter(stretch.logged.holds, by_day.get(day, ())):
                new[trip.truck].pop(trip.departed, None)
        for stored in stretch.imported:
            its = new[stored.truck]
            if read := its.pop(stored.departed, None):
                if not _are_alike(stored, read):
                    read = _corrected(stored, read, said)
                if not _are_alike(stored, read):
                    differing.append((stored, read))
            else:
                its.pop(stored.minute_left, None)
    return differing


def trip_changes(
    desk: Desk, yard: Yard, table: Table, replace: bool, mill: str | None = None
) -> TripChanges:
    """`mill` is where the trips went that name none."""
    if "truck" not in table.columns:
        raise lacking(table.header, ["truck"])
    found = read_trips(table, yard, mill, every_fault=True)
    _refuse_faults(table, found)
    for fault in rows_above_header(table):
        table.remark(f"skipped: {fault.cause}", fault.row)
    _follow_renames(desk, yard, table, found.trips)
    _remark_on_oddities(table, found.trips, yard, desk.now())
    new = _without_repeats(table, found.trips)
    said = {*table.columns, *(["mill"] if mill else [])}
    differing = _set_aside_known(desk, yard, said, found.trips, new) if found.trips else []
    if not replace:
        for _, read in sorted(differing, key=lambda pair: pair[1].row or 0):
            table.remark("imported before with other values, which stay. See --replace.", read.row)
        differing = []
    trips = [trip for its in new.values() for trip in its.values()]
    known = len(found.trips) - len(trips) - len(differing)
    corrected, replaced = [read for _, read in differing], [stored for stored, _ in differing]
    return TripChanges(trips, corrected, replaced, known)
