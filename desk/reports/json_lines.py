"""Reports as JSON Lines: what `log --json` writes and `record` reads."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from haulboard.desk.reports.corrections import LogLine
from haulboard.desk.reports.requests import ABOUT_THE_YARD, Request
from haulboard.engine.day.reports import Event
from haulboard.engine.model.workday import day_of, iso
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import decode, quoted, suggestion, tidy
from haulboard.engine.yard_file.values import located, read_flag


def _keys(*same: str, **renamed: str) -> dict[str, str]:
    return {key: key for key in same} | renamed


_OUTAGE = {"from": "starts", "until": "time", "reason": "text"}
_WEIGHED = _keys("tonnes", "product", "ticket", "mill", name="text", unloaded="time")
# Each event's own keys, and the field of a request that each fills.
_KEYS: dict[Event, dict[str, str]] = {
    Event.DEPART: _keys("truck", landing="place", planned="time")
    | _keys("mill", "product", "home", "driver", "assumed", "tracked"),
    Event.LOADED: _keys("truck", "tracked", reached="time"),
    Event.ARRIVE: _keys("truck", "mill", "empty", "tonnes", "product", "ticket", "assumed")
    | _keys("tracked"),
    Event.UNLOADED: _keys("truck"),
    Event.ETA: _keys("truck", eta="time"),
    Event.DIVERT: _keys("truck", "tracked", landing="place", mill="mill", product="product"),
    Event.DOWN: _keys("truck") | _OUTAGE,
    Event.UP: _keys("truck"),
    Event.CLOSE: _keys("place", "mill") | _OUTAGE,
    Event.OPEN: _keys("place", "mill"),
    Event.CANCEL: _keys("truck", "place", "mill") | {"from": "starts"},
    Event.WOOD: _keys(landing="place") | _keys("loads", "tonnes", reset="is_blank"),
    Event.STOCK: _keys(landing="place") | _keys("loads", "product"),
    Event.ORDER: _keys("mill", "product", "loads", "tonnes", week="time"),
    Event.DECK: _keys("mill", "product", "tonnes"),
    Event.STOP: _keys("mill", "product") | _OUTAGE,
    Event.START: _keys("mill", "product") | {"from": "starts"},
    Event.VISITOR: _WEIGHED,
    Event.UNPLACED: _WEIGHED,
    Event.WITHDRAWN: _WEIGHED,
    Event.DISPUTED: _keys("truck", "empty", "tonnes", "product", "ticket", "text", landing="place")
    | _keys("mill"),
    Event.PIN: _keys("truck", landing="place", time="time") | _keys("mill", "product"),
    Event.UNPIN: _keys("truck", "time"),
    Event.TOLD: _keys("truck", "product", landing="place", time="time", no_trip="is_blank")
    | _keys("mill", "driver", "answer"),
    Event.DECLINE: _keys("truck", "mill", "product", "driver", landing="place", time="starts")
    | {"until": "time"},
    Event.NOTE: _keys("truck", "text"),
    Event.CLEAR: _keys("truck", "text", "time"),
}
_READ = {
    event.value: keys
    | _keys("at", "id")
    | (_keys("place", landing="place") if "place" in keys.values() else {})
    for event, keys in _KEYS.items()
}
_FLAGS = ("empty", "assumed", "tracked", "is_blank")
# Written by `log` for people, or natural in a feed, and with no bearing on the report.
_IGNORED = ("number", "by", "recorded_at", "landing", "mill", "driver")
# For each event that is no report, what takes its lines: their numbers, and their other keys.
Takers = Mapping[str, Callable[[int, dict[str, Any]], None]]


@dataclass(frozen=True, slots=True)
class Line:
    """A request, with its line's number and the id that its sender gave it."""

    number: int
    uid: str | None
    request: Request


def line_as_json(line: LogLine, yard: Yard) -> dict[str, Any]:
    report = line.report
    row: dict[str, Any] = {"event": report.event.value}
    is_blank = (report.time, report.loads, report.tonnes) == (None, None, None)
    if report.event is Event.TOLD:
        is_blank = report.place is None
    for key, name in _KEYS[report.event].items():
        value = is_blank if name == "is_blank" else getattr(report, name)
        if value is not None and value is not False:
            row[key] = iso(yard, value) if isinstance(value, datetime) else value
    if report.event is Event.ORDER and report.time:
        row["week"] = day_of(yard, report.time).date.isoformat()
    row |= {"at": iso(yard, report.at), "id": line.uid, "number": line.number}
    row |= {"by": line.recorded_by, "recorded_at": iso(yard, line.recorded_at)}
    if line.voided_at:
        row |= {"voided_by": line.voided_by, "voided_at": iso(yard, line.voided_at)}
    return row


def plain_values(
    event: str, row: Mapping[str, Any], needed: Sequence[str], others: Sequence[str]
) -> dict[str, str]:
    """For a taker: a line's values as text, if it has the needed keys and no strange one."""
    keys = (*needed, *others)
    for key, value in row.items():
        if key not in keys:
            raise Refusal(f"{event} has no key {quoted(key)}.{suggestion(key, keys)}")
        if isinstance(value, list | dict):
            raise Refusal(f"{key}: must be a single value.")
    for key in needed:
        if row.get(key) is None:
            raise Refusal(f"{key} is missing.")
    return {key: str(value) for key, value in row.items() if value is not None}


def parse_lines(data: bytes, takers: Takers) -> list[Line]:
    """Without the blank lines, the void ones, and those that go to the `takers`."""
    lines = []
    for number, text in enumerate(decode(data).split("\n"), 1):
        try:
            if text.strip() and (line := _parse_line(number, text, takers)):
                lines.append(line)
        except Refusal as refusal:
            raise Refusal(f"line {number}: {refusal}") from None
    return lines


def _parse_line(number: int, text: str, takers: Takers) -> Line | None:
    try:
        row = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Refusal(f"not JSON ({getattr(error, 'msg', 'too long or too deep')}).") from None
    if not isinstance(row, dict):
        raise Refusal('each line must be one report, such as {"event": "arrive", "truck": "T3"}.')
    if row.get("voided_at"):
        return None
    name = str(row.pop("event", "")).strip().lower()
    if name in takers:
        takers[name](number, row)
        return None
    if name not in _READ:
        raise Refusal(f"event: {quoted(name)} is not one of {', '.join([*Event, *takers])}.")
    event, keys = Event(name), _READ[name]
    values: dict[str, Any] = {}
    for key, value in row.items():
        is_ignored = key in _IGNORED and key not in keys
        if value is None or is_ignored or (key, value) == ("empty", False):
            continue
        if key not in keys:
            raise Refusal(f"{name} has no key {quoted(key)}.{suggestion(key, keys)}")
        if isinstance(value, list | dict):
            raise Refusal(f"{key}: must be a single value.")
        values[keys[key]] = str(value)
        if keys[key] in _FLAGS:
            with located(key):
                values[keys[key]] = read_flag(value)
    uid = values.pop("id", None)
    if "truck" in keys and "truck" not in values and event not in ABOUT_THE_YARD:
        raise Refusal("truck is missing.")
    return Line(number, tidy(uid) if uid else None, Request(event, **values))
