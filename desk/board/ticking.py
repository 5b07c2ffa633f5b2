"""Ticking off calls: recording that drivers were told what the board says."""

from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.recording import record_told
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.known_names import known_names


def tick_off(desk: Desk, board: Board, who: str) -> Answer:
    """`who` is a truck, or `all` for every call."""
    if name_key(who) in ("", "all"):
        trucks = [call.truck for call in board.calls]
    else:
        trucks = [known_names(board.yard).trucks.with_names(board.truck_named).find(who)]
    told = {truck: board.truck_named[truck].next_trip for truck in trucks}
    return record_told(desk, told, board.today)
