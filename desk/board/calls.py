"""Whom the dispatcher must call, and with what."""

from dataclasses import dataclass
from datetime import datetime

from haulboard.desk.board.departures import Departure, change_mark, changes
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.standing import Standing
from haulboard.engine.yard.workday import clock


@dataclass(frozen=True)
class Call:
    """A driver whose next departure is not the one that they were told."""

    truck: str
    text: str


def calls(snapshot: Snapshot, standing: Standing, board: list[Departure]) -> list[Call]:
    """Soonest first. Changes to a truck's later trips can wait until it is in the yard."""
    yard, now = snapshot.yard, snapshot.now
    next_trip = {each.trip.truck: each.trip for each in reversed(board)}
    found: dict[str, tuple[datetime, str]] = {}
    for change in changes(snapshot, standing):
        before, ahead = change.before, next_trip.get(change.truck)
        if change.after and change.after == ahead:
            time, text = ahead.depart, f"to {ahead.landing} ({change_mark(snapshot, change)})"
        elif before and not change.after and (ahead is None or ahead.depart > before.depart):
            time, text = before.depart, f"to {before.landing} is off"
        else:
            continue
        if change.truck not in found or time <= found[change.truck][0]:
            found[change.truck] = time, f"{clock(yard, time, now)} {text}"
    return [Call(truck, found[truck][1]) for truck in sorted(found, key=found.__getitem__)]
