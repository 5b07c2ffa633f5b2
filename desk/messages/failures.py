"""The board's calls, with what became of their messages."""

from dataclasses import replace

from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.messages.sending import failed_calls


def with_failures(desk: Desk, snapshot: Snapshot, board: Board) -> Board:
    """With the cause on each call that a message did not tick off."""
    if not (failed := board.calls and failed_calls(desk, snapshot, board.calls)):
        return board
    calls = [replace(call, failure=failed.get(call.seat)) for call in board.calls]
    return replace(board, calls=calls)
