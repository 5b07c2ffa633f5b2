"""Ticking off calls: recording that drivers were told what the board says."""

from dataclasses import replace
from datetime import datetime

from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.messages.sending import failed_calls
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.recording import record_told
from haulboard.engine.text.words import find_name, name_key


def _told(board: Board, truck: str) -> tuple[str, str | None, datetime | None]:
    trip = board.truck_named[truck].next_trip
    return (truck, trip.landing, trip.depart) if trip else (truck, None, None)


def tick_off(desk: Desk, board: Board, who: str) -> Answer:
    """`who` is a truck, or `all` for every call."""
    if name_key(who) in ("", "all"):
        trucks = [call.truck for call in board.calls]
    else:
        trucks = [find_name(who, board.truck_named, "truck")]
    return record_told(desk, [_told(board, truck) for truck in trucks])


def with_failures(desk: Desk, snapshot: Snapshot, board: Board) -> Board:
    """With the cause on each call that a message did not tick off."""
    if not (failed := board.calls and failed_calls(desk, snapshot)):
        return board
    calls = [replace(call, failure=failed.get(call.truck)) for call in board.calls]
    return replace(board, calls=calls)
