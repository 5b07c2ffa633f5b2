"""Reports as JSON Lines, in and out."""

import json
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection

from haulboard.db import log
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, Impossible, check, write
from haulboard.desk.reports.corrections import LogLine
from haulboard.desk.reports.recording import with_reports
from haulboard.desk.reports.requests import Request, Resolver
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import decode, quoted, suggestion, tidy
from haulboard.engine.yard.file import located
from haulboard.engine.yard.keys import read_flag
from haulboard.engine.yard.model import Yard
from haulboard.engine.yard.workday import iso

# Each event's own keys, and the field of a request that each fills.
_TRUCK, _LANDING = {"truck": "truck"}, {"landing": "place"}
_KEYS: dict[Event, dict[str, str]] = {
    Event.DEPART: _TRUCK | _LANDING | {"planned": "time"},
    Event.LOADED: _TRUCK,
    Event.ARRIVE: _TRUCK | {"empty": "empty", "tonnes": "tonnes"},
    Event.UNLOADED: _TRUCK,
    Event.ETA: _TRUCK | {"eta": "time"},
    Event.DIVERT: _TRUCK | _LANDING,
    Event.DOWN: _TRUCK | {"until": "time"},
    Event.UP: _TRUCK,
    Event.CLOSE: {"place": "place", "until": "time"},
    Event.OPEN: {"place": "place"},
    Event.WOOD: _LANDING | {"loads": "loads", "tonnes": "tonnes"},
    Event.PIN: _TRUCK | _LANDING | {"time": "time"},
    Event.UNPIN: _TRUCK | {"time": "time"},
    Event.NOTE: _TRUCK | {"text": "text"},
}
# Written by `log` for people, or natural in a feed, and with no bearing on the report.
_IGNORED = ("number", "by", "recorded_at", "landing")


@dataclass(frozen=True)
class _Line:
    number: int
    uid: str | None
    request: Request


def line_as_json(line: LogLine, yard: Yard) -> dict[str, Any]:
    report = line.report
    row: dict[str, Any] = {"event": report.event.value}
    for key, name in _KEYS[report.event].items():
        if (value := getattr(report, name)) is not None and value is not False:
            row[key] = iso(yard, value) if name == "time" else value
    row |= {"at": iso(yard, report.at), "id": line.uid, "number": line.number}
    row |= {"by": line.recorded_by, "recorded_at": iso(yard, line.recorded_at)}
    if line.voided_at:
        row |= {"voided_by": line.voided_by, "voided_at": iso(yard, line.voided_at)}
    return row


def _parse_line(number: int, text: str) -> _Line | None:
    try:
        row = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Refusal(f"not JSON ({getattr(error, 'msg', 'too long or too deep')}).") from None
    if not isinstance(row, dict):
        raise Refusal('each line must be one report, such as {"event": "arrive", "truck": "T3"}.')
    if row.get("voided_at"):
        return None
    name = str(row.pop("event", "")).strip().lower()
    if name not in list(Event):
        raise Refusal(f"event: {quoted(name)} is not one of {', '.join(Event)}.")
    keys = _KEYS[Event(name)] | {"at": "at", "id": "id"}
    if "place" in keys.values():
        keys |= {"landing": "place", "place": "place"}
    values: dict[str, Any] = {}
    for key, value in row.items():
        if (
            value is None
            or (key in _IGNORED and key not in keys)
            or (key, value) == ("empty", False)
        ):
            continue
        if key not in keys:
            raise Refusal(f"{name} has no key {quoted(key)}.{suggestion(key, keys)}")
        with located(key):
            if isinstance(value, list | dict):
                raise Refusal("must be a single value.")
            values[keys[key]] = read_flag(value) if key == "empty" else str(value)
    uid = values.pop("id", None)
    if "truck" in keys and "truck" not in values and name != Event.NOTE:
        raise Refusal("truck is missing.")
    return _Line(number, tidy(uid) if uid else None, Request(Event(name), **values))


def record(desk: Desk, data: bytes) -> tuple[int, int]:
    """Record all the lines or none. Return how many were new, and how many already known."""
    lines = []
    for number, text in enumerate(decode(data).split("\n"), 1):
        with located(f"line {number}"):
            if text.strip() and (line := _parse_line(number, text)):
                lines.append(line)
    with desk.store.writing() as connection:
        seen = log.known_uids(connection, [line.uid for line in lines if line.uid])
        fresh = []
        for line in lines:
            if line.uid not in seen:
                fresh.append(line)
                seen.update([line.uid] if line.uid else [])
        snapshot = desk.snapshot(connection)
        reports = _resolve(snapshot, fresh)
        _check_all(connection, snapshot, fresh, reports)
        for line, report in zip(fresh, reports, strict=True):
            write(desk, connection, Amendment(add=[report]), uid=line.uid)
    return len(fresh), len(lines) - len(fresh)


def _resolve(snapshot: Snapshot, lines: list[_Line]) -> list[Report]:
    resolver = Resolver(snapshot)
    reports: list[Report] = []
    sent: set[str | None] = set()
    for line in lines:
        request = line.request
        # Only a line that leans on the board or the wood needs the lines before it followed.
        leans = request.event in (Event.WOOD, Event.PIN, Event.UNPIN) or (
            request.event is Event.DEPART and not request.place and request.truck in sent
        )
        if leans:
            placed = [
                replace(report, order=snapshot.last_entry + index)
                for index, report in enumerate(reports, 1)
            ]
            resolver = Resolver(with_reports(snapshot, placed))
        with located(f"line {line.number}"):
            report = resolver.report(request)
        if request.event is Event.DEPART:
            if request.place and not request.time:
                report = replace(report, time=resolver.planned_near(report))
            sent.add(request.truck)
        reports.append(report)
    return reports


def _check_all(
    connection: Connection, snapshot: Snapshot, lines: list[_Line], reports: list[Report]
) -> None:
    try:
        if reports:
            check(connection, snapshot, Amendment(add=reports))
    except Impossible as refusal:
        index = refusal.report.order - snapshot.last_entry - 1
        if index < 0:
            index = next(
                index
                for index, report in enumerate(reports)
                if report.truck == refusal.report.truck
            )
        raise Refusal(f"line {lines[index].number}: {refusal}") from None
