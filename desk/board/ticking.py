"""Ticking off calls: recording that drivers were told what the board says."""

from haulboard.desk.board.calls import seat_of
from haulboard.desk.board.choosing import choose
from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.recording import record_told
from haulboard.engine.text.words import name_key


def tick_off(desk: Desk, board: Board, who: str) -> Answer:
    """`who` is a truck, a driver, or `all` for every call. A shared truck's soonest comes first."""
    if name_key(who) in ("", "all"):
        return record_told(desk, {call.seat: call.trip for call in board.calls}, board.today)
    chosen = choose(board.yard, who, among=board.truck_named)
    trips = [(call.seat, call.trip) for call in board.calls]
    trips += [(seat_of(board.yard, each.trip), each.trip) for each in board.departures]
    with_no_trip = (str(chosen.truck), chosen.driver), None
    seat, trip = next((each for each in trips if chosen.has(each[0])), with_no_trip)
    return record_told(desk, {seat: trip}, board.today)
