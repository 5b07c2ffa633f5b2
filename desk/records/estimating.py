"""Estimates from a file or from the store, and putting them into the yard."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, tzinfo
from pathlib import Path

from haulboard.desk.desk import Desk
from haulboard.desk.records.history import check_range, stretches, within_records
from haulboard.desk.records.reading import table_in
from haulboard.desk.setup import update_yard
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.linking import link_trips
from haulboard.engine.model.workday import day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.estimate import Estimate, Records, estimate
from haulboard.engine.statistics.production import ProductionDay
from haulboard.engine.statistics.proposal import Proposal
from haulboard.engine.statistics.proposals import propose, with_proposals
from haulboard.engine.statistics.screening import Flag, repeated
from haulboard.engine.tables.counts import read_production
from haulboard.engine.tables.layouts import PRODUCTION, TRIPS
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.table import Progress
from haulboard.engine.tables.trips import TripFile, read_trips
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.yard_file.file import located
from haulboard.engine.yard_file.known_names import known_names

# More than a year of the largest yard. Older trips say little, and would fill the memory.
_ENOUGH_TRIPS = 500_000


@dataclass(frozen=True, kw_only=True)
class Sources:
    """With no file of trips, they come from the store. `stock` is in loads, by typed name."""

    trips: Path | None = None
    # Where the file's trips went, if it does not say.
    mill: str | None = None
    production: Path | None = None
    stock: Mapping[str, float] = field(default_factory=dict)
    first: date | None = None
    last: date | None = None
    hints: Hints = field(default_factory=Hints)


@dataclass(frozen=True)
class Findings:
    """An estimate, what it would change, and what was skipped or assumed on the way."""

    estimate: Estimate
    # The yard that the proposals would change, if there is a store.
    yard: Yard | None
    proposals: list[Proposal]
    remarks: list[str]


def _stored(desk: Desk, yard: Yard, sources: Sources, remarks: list[str]) -> Records:
    records = Records(zone=yard.zone)
    first, last = within_records(desk, yard, sources.first, sources.last)
    for stretch in stretches(desk, yard, first, last, latest_first=True):
        if len(records.trips) >= _ENOUGH_TRIPS:
            remarks.append(f"Trips up to {stretch.days[-1].date} were not used: there are enough.")
            break
        records.trips += stretch.trips
        records.visits += stretch.visits
        records.counts += stretch.counts
    return records


def _filed(read: TripFile, sources: Sources, yard: Yard | None) -> Records:
    link_trips(yard, read.trips + read.unfinished)
    trips, unfinished, repeats = (
        _in_range(each, sources, yard, read.zone)
        for each in (read.trips, read.unfinished, read.repeated)
    )
    flags = [Flag(trip, "unfinished", "it has no arrival") for trip in unfinished]
    unreadable = [(fault.row, " ".join(fault.cause.split("\n"))) for fault in read.unreadable]
    return Records(trips, [*flags, *map(repeated, repeats)], unreadable, zone=read.zone)


def _in_range(
    trips: list[PastTrip], sources: Sources, yard: Yard | None, zone: tzinfo | None
) -> list[PastTrip]:
    if not (sources.first or sources.last):
        return trips

    def day(trip: PastTrip) -> date:
        if yard:
            return day_of(yard, trip.arrived).date
        return trip.arrived.astimezone(zone or UTC).date()

    first, last = sources.first or date.min, sources.last or date.max
    return [trip for trip in trips if first <= day(trip) <= last]


def _production(sources: Sources, yard: Yard | None, remarks: list[str]) -> list[ProductionDay]:
    if sources.production is None:
        return []
    with table_in(sources.production, [PRODUCTION], sources.hints, yard, remarks) as table:
        days = read_production(table, yard)
    first, last = sources.first or date.min, sources.last or date.max
    return [each for each in days if first <= each.day <= last]


def find_estimates(
    desk: Desk | None, sources: Sources, progress: Progress | None = None
) -> Findings:
    check_range(sources.first, sources.last)
    yard, remarks = desk.snapshot().yard if desk else None, list[str]()
    if sources.mill is not None and not sources.trips:
        raise Refusal("--mill says where the trips of a FILE went. The store knows its own.")
    if sources.trips and sources.production:
        sources = replace(sources, hints=replace(sources.hints, is_shared=True))
    records = Records()
    if sources.trips:
        with table_in(sources.trips, [TRIPS], sources.hints, yard, remarks, progress) as table:
            records = _filed(read_trips(table, yard, sources.mill), sources, yard)
    elif desk and yard:
        records = _stored(desk, yard, sources, remarks)
    records.production = _production(sources, yard, remarks)
    names = {each.landing for each in records.trips} | {row.landing for row in records.production}
    with located("--stock"):
        finder = known_names(yard).landings if yard else NameFinder("landing", ())
        find = finder.with_names(sorted(names)).find
        records.stock = {find(name): loads for name, loads in sources.stock.items()}
    found = estimate(records, yard, desk.now() if desk else None)
    return Findings(found, yard, propose(found, yard) if yard else [], remarks)


def apply_proposals(desk: Desk, findings: Findings, chosen: Sequence[Proposal]) -> Yard:
    """Return the new yard. It is refused if the yard has changed since the findings were made."""
    assert findings.yard
    if desk.view_only:
        raise Refusal("This board is view-only.")
    if chosen:
        update_yard(desk, with_proposals(findings.yard, chosen), based_on=findings.yard)
    return desk.yard


def take_back(desk: Desk, before: Yard, applied: Yard) -> Yard:
    """Put the old values back, unless someone has changed the yard again."""
    update_yard(desk, before, based_on=applied)
    return desk.yard
