"""Positions from a file: a table of them, or GPX."""

import re
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from xml.parsers import expat

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.layouts import TRUCK_HEADINGS, Layout, moment_headings
from haulboard.engine.tables.moments import Moments
from haulboard.engine.tables.sheet import Hints, RowFault, cell_text, is_not_known, refuse_all
from haulboard.engine.tables.table import Progress, Row, Table, open_table
from haulboard.engine.text.degrees import read_latitude, read_longitude
from haulboard.engine.text.words import decode, quoted, tidy
from haulboard.engine.tracking.fixes import Fix, exact_moment
from haulboard.engine.yard_file.values import located

_AT = moment_headings("at", "fix,gps,position")
POSITIONS = Layout(
    "positions",
    {
        "truck": f"{TRUCK_HEADINGS},vehicle name,unit,asset,asset name,plate,device name,name",
        "tracker": "tracker id,unique id,imei,device,device id",
        "date": "day,datum",
        **_AT,
        "at": f"{_AT['at']},timestamp,date time,recorded at",
        "at_time": f"{_AT['at_time']},time,device time,zeit,heure",
        "lat": "latitude,gps lat,breite",
        "lon": "longitude,lng,long,gps lon,lange",
        "valid": "",
    },
    (("at", "at_time"), ("lat",), ("lon",)),
)
_NOT_VALID = ("false", "no", "0")
_XML = re.compile(r"\s*<(?:\?xml|gpx|!)", re.IGNORECASE)


@dataclass
class PositionFile:
    """The fixes by what the file calls their truck, which is "" where it says nothing."""

    fixes: defaultdict[str, list[Fix]] = field(default_factory=lambda: defaultdict(list))
    remarks: list[str] = field(default_factory=list)


def read_positions(
    data: bytes,
    zone: tzinfo,
    hints: Hints,
    known_names: Collection[str] = (),
    progress: Progress | None = None,
) -> PositionFile:
    """Whatever the file's name. A table's times are in `zone`, unless they say otherwise."""
    if _XML.match(data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")):
        return _Gpx().read(data)
    table = open_table(data, [POSITIONS], hints, known_names, progress)
    return _TableOfPositions(table, hints.zone or zone).read()


class _TableOfPositions:
    def __init__(self, table: Table, zone: tzinfo) -> None:
        self._table, self._moments = table, Moments(table, zone, ["at"])
        self._found, self._faults = PositionFile(), list[RowFault]()

    def read(self) -> PositionFile:
        table = self._table
        for number, row in table.rows(self._faults.append):
            is_void = cell_text(table.cell(row, "valid")).lower() in _NOT_VALID
            if is_void or any(is_not_known(table.cell(row, each)) for each in ("lat", "lon")):
                table.remark("skipped, as it has no position.", number)
            else:
                self._take(number, row)
        refuse_all(self._faults)
        table.refuse_if_empty()
        self._found.remarks = table.remarks
        return self._found

    def _take(self, number: int, row: Row) -> None:
        table, column = self._table, "truck"
        if table.cell(row, column) == "":
            column = "tracker"
        try:
            name = table.name(cell) if (cell := table.cell(row, column)) != "" else ""
            lat = read_latitude(table.cell(row, column := "lat"))
            lon = read_longitude(table.cell(row, column := "lon"))
            column = self._moments.sources["at"].column
            fixes = self._found.fixes[name]
            fixes.append(Fix(self._moment(number, row, column, fixes), lat, lon))
        except Refusal:
            with table.noting(self._faults, number, column):
                raise

    def _moment(self, number: int, row: Row, column: str, earlier: list[Fix]) -> datetime:
        at = exact_moment(cell_text(self._table.cell(row, column)))
        at = at or self._moments.read(number, row, "at", None)
        if earlier and (number, column) in self._moments.repeated:
            at = self._moments.read(number, row, "at", earlier[-1].at)
        if at is None:
            raise Refusal("the position has no time.")
        return at.replace(microsecond=0)


class _Gpx:
    """The points of its tracks. Waypoints and routes are plans, and say nothing of a truck."""

    def __init__(self) -> None:
        self._found, self._parser = PositionFile(), expat.ParserCreate()
        self._path: list[str] = []
        self._text, self._name, self._point = "", "", dict[str, str]()
        self._fixes: list[Fix] = []
        self._untimed = 0

    def read(self, data: bytes) -> PositionFile:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._characters, self._entity
        try:
            parser.Parse(decode(data).lstrip(), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise Refusal(
                f"line {error.lineno}: not valid GPX ({cause}). Is it cut short?"
            ) from None
        except Refusal as refusal:
            raise Refusal(f"line {parser.CurrentLineNumber}: {refusal}") from None
        if not any(self._found.fixes.values()):
            raise Refusal("it has no track whose points have times.")
        if self._untimed:
            self._found.remarks.append(f"Points with no time were skipped: {self._untimed:,}.")
        return self._found

    def _entity(self, *declared: object) -> None:
        raise Refusal("a GPX file declares no entities.")

    def _characters(self, text: str) -> None:
        self._text = (self._text + text)[:1_000]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path.append(tag.rpartition(":")[2])
        self._text = ""
        if self._path[0] != "gpx":
            raise Refusal(f"this is XML, but not GPX: it begins with {quoted(tag)}.")
        if self._path[-1] == "trkpt":
            self._point = attributes

    def _end(self, tag: str) -> None:
        match self._path[-2:]:
            case ["trk", "name"]:
                self._name = tidy(self._text)
            case ["trkpt", "time"]:
                self._point["time"] = self._text.strip()
            case [_, "trkpt"] if self._point.get("time"):
                self._fixes.append(self._fix())
            case [_, "trkpt"]:
                self._untimed += 1
            case [_, "trk"]:
                self._found.fixes[self._name] += self._fixes
                self._name, self._fixes = "", []
        self._path.pop()

    def _fix(self) -> Fix:
        with located("lat"):
            lat = read_latitude(self._point.get("lat", ""))
        with located("lon"):
            lon = read_longitude(self._point.get("lon", ""))
        written = self._point["time"]
        with suppress(ValueError):
            # GPX has its times in UTC, whether or not they say so.
            at = exact_moment(written) or datetime.fromisoformat(written).replace(tzinfo=UTC)
            return Fix(at.replace(microsecond=0), lat, lon)
        raise Refusal(f"time: {quoted(written)} is not a time, such as 2027-01-11T14:40:00Z.")
