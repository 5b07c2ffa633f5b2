"""The board, the drivers' slips and the trip log, for a spreadsheet or a printer."""

import os
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from haulboard.desk.board.departures import Departure, departures
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.records.history import stretches, within_records
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.writing import Page, Value, as_csv, as_xlsx
from haulboard.engine.text.columns import aligned
from haulboard.engine.text.words import find_name, natural_order
from haulboard.engine.yard.workday import clock

FORMATS = {".csv": "csv", ".xlsx": "xlsx", ".txt": "text"}
_BOARD = ("depart", "truck", "landing", "due_back", "remarks")
_SLIP = ("truck", "trip", "depart", "landing", "due_back")
_TRIPS = (
    "truck",
    "landing",
    "departed",
    "loaded",
    "arrived",
    "unloaded",
    "planned",
    "tonnes",
    "empty",
)
_MOST_SHEET_ROWS = 1_048_575


@dataclass(frozen=True)
class Export:
    """One table for CSV and JSON, and the same rows as pages for paper and worksheets."""

    whole: Page
    pages: list[Page]
    snapshot: Snapshot

    def as_bytes(self, form: str) -> bytes:
        if form == "xlsx":
            if len(self.whole.rows) > _MOST_SHEET_ROWS:
                raise Refusal("That is more rows than a worksheet holds. Use --from and --to.")
            return as_xlsx(self.pages or [self.whole])
        text = as_csv(self.whole) if form == "csv" else self._printable()
        # Without the mark, Excel takes accents for a code page. Plain text is better off without.
        return text.encode("utf-8-sig" if form == "csv" and not text.isascii() else "utf-8")

    def _printable(self) -> str:
        yard, now, revision = self.snapshot.yard, self.snapshot.now, self.snapshot.todays_revision
        stamp = f"{now.astimezone(yard.zone):%a %d %b %Y %H:%M}"
        is_log = self.whole.headings == _TRIPS
        stamp += f", revision {revision.number}" if revision and not is_log else ""

        def shown(heading: str, value: Value, day: datetime) -> str:
            if not isinstance(value, datetime):
                return "" if value is None else str(value)
            return f"{value:%Y-%m-%d %H:%M}" if heading == "departed" else clock(yard, value, day)

        texts = []
        for page in self.pages or [self.whole]:
            rows = [[heading.replace("_", " ") for heading in page.headings]]
            for row in page.rows:
                day = row[2] if is_log and isinstance(row[2], datetime) else now
                rows.append([shown(*cell, day) for cell in zip(page.headings, row, strict=True)])
            table = aligned(rows, "<" * len(page.headings)) if page.rows else ["No trips."]
            texts.append("\n".join([f"{yard.name}: {page.title}", stamp, "", *table, ""]))
        return f"\n{'- ' * 30}cut\n\n".join(texts)


def _departures(snapshot: Snapshot, truck: str | None) -> list[Departure]:
    name = find_name(truck, snapshot.yard.truck_names, "truck") if truck else None
    leaving = departures(snapshot, snapshot.standing())
    return [each for each in leaving if name in (None, each.trip.truck)]


def export_board(desk: Desk, truck: str | None = None) -> Export:
    snapshot = desk.snapshot()
    zone, rows = snapshot.yard.zone, []
    for each in _departures(snapshot, truck):
        trip = each.trip
        remarks = ", ".join(
            filter(None, (each.warning, each.change, "pinned" if each.pinned else None))
        )
        depart, back = trip.depart.astimezone(zone), trip.arrive.astimezone(zone)
        rows.append((depart, trip.truck, trip.landing, back, remarks or None))
    page = Page("Departures", _BOARD, rows)
    return Export(page, [page], snapshot)


def export_slips(desk: Desk, truck: str | None = None) -> Export:
    """For each truck, the trips that it has still to make."""
    snapshot = desk.snapshot()
    zone = snapshot.yard.zone
    slips: dict[str, list[tuple[Value, ...]]] = {}
    for trip in (each.trip for each in _departures(snapshot, truck)):
        slip = slips.setdefault(trip.truck, [])
        depart, back = trip.depart.astimezone(zone), trip.arrive.astimezone(zone)
        slip.append((trip.truck, len(slip) + 1, depart, trip.landing, back))
    pages = [Page(name, _SLIP, slips[name]) for name in sorted(slips, key=natural_order)]
    return Export(
        Page("Slips", _SLIP, [row for page in pages for row in page.rows]), pages, snapshot
    )


def export_trips(
    desk: Desk, first: date | None = None, last: date | None = None, truck: str | None = None
) -> Export:
    """The trips that arrived in a range, or ever, under the headings that `import` reads."""
    snapshot = desk.snapshot()
    yard = snapshot.yard
    rows: list[tuple[Value, ...]] = []
    for stretch in stretches(desk.store, yard, *within_records(desk, yard, first, last)):
        for trip in stretch.trips:
            moments = trip.departed, trip.loaded, trip.arrived, trip.unloaded, trip.planned
            times = (moment and moment.astimezone(yard.zone) for moment in moments)
            rows.append(
                (trip.truck, trip.landing, *times, trip.tonnes, "yes" if trip.empty else "no")
            )
    if truck:
        name = find_name(truck, {*yard.truck_names, *(str(row[0]) for row in rows)}, "truck")
        rows = [row for row in rows if row[0] == name]
    page = Page("Trips", _TRIPS, rows)
    return Export(page, [page], snapshot)


def check_target(desk: Desk, path: Path, overwrite: bool) -> None:
    if not os.path.exists(path):  # noqa: PTH110  (Path.exists raises on a folder that is shut)
        return
    if path.samefile(desk.store.path):
        raise Refusal(f"{path} is the store. Choose another name.")
    if not path.is_file():
        raise Refusal(f"{path} is not a plain file. To print, leave the file out.")
    if not overwrite:
        raise Refusal(f"{path} already exists. Choose another name, or add --force.")


def write_file(path: Path, data: bytes) -> None:
    """Whole or not at all: a full disk leaves an earlier file as it was."""
    draft = path.with_name(f".{os.urandom(4).hex()}.draft")
    try:
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Refusal(f"{path}: can't write it: {error.strerror}.") from None
