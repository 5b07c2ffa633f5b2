"""Keeping an answer true for as long as it is on the screen."""

from haulboard.desk.board.read_model import Board
from haulboard.desk.reports.answers import Answer
from haulboard.engine.day.reports import Report
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import clock


def _facts(board: Board, report: Report) -> object:
    """What only another report about the same truck or place can change."""
    if truck := board.truck_named.get(report.truck or ""):
        return truck.landing, truck.mill, truck.due, truck.down
    if report.place in board.yard.mill_named:
        return [row.closed for row in board.mills if row.name == report.place]
    rows = (row for row in board.landings if row.landing.name == report.place)
    return next(((row.closed, row.most_loads, row.on_the_road) for row in rows), None)


def _next_trip(board: Board, report: Report) -> Trip | str | None:
    """Or why there is none."""
    truck = board.truck_named.get(report.truck or "")
    if truck and truck.next_trip:
        return truck.next_trip
    return truck.idle_reason if truck else None


class LiveAnswer:
    """An answer, and the board as it was just after its report."""

    def __init__(self, answer: Answer, report: Report, board: Board) -> None:
        self._answer, self._report, self._day = answer, report, board.today
        self._facts, self._next = _facts(board, report), _next_trip(board, report)

    def text_on(self, board: Board) -> str | None:
        """None once it is overtaken. If only the next trip has changed, it gives the new one."""
        answer, report = self._answer, self._report
        if board.today != self._day or _facts(board, report) != self._facts:
            return None
        ahead = _next_trip(board, report)
        if ahead == self._next or not answer.outlook:
            return answer.text
        if isinstance(ahead, Trip):
            where = ", ".join(filter(None, (ahead.landing, ahead.product)))
            when = clock(board.yard, ahead.depart, board.now)
            return f"{answer.done} Next is now {when} to {where}."
        return f"{answer.done} No next trip: {ahead}."
