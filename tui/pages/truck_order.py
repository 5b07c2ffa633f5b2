"""The order of the trucks' table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.read_model import Board
from haulboard.desk.board.wording import doubt_about_due
from haulboard.engine.text.finding import without_accents
from haulboard.engine.text.words import natural_order

_BY_URGENCY = ("late", "down", "held", "waiting", "assumed", "out", "parked", "resting", "off")


def state_of(truck: TruckRow) -> str:
    """The read model's state, or a word that says more."""
    if truck.late_minutes:
        return "late"
    if truck.state == "out":
        return doubt_about_due(truck) or "out"
    if truck.assumed and not truck.down:
        return "assumed"
    return "resting" if truck.rests_until and truck.state in ("parked", "off") else truck.state


def _by_name(name: str | None) -> object:
    return natural_order(without_accents(name)) if name else None


def _mill(board: Board, truck: TruckRow) -> object:
    """That it is bound for, or the place where it stands."""
    return _by_name(truck.mill or truck.place) if board.yard.is_region else None


def _state(_: Board, truck: TruckRow) -> object:
    return _BY_URGENCY.index(state_of(truck)), -truck.late_minutes


class _Sorting(NamedTuple):
    words: str
    # None for a truck that has nothing in the column.
    key: Callable[[Board, TruckRow], Any]


# By their headings, the most useful first.
_COLUMNS = {
    "truck": _Sorting("by truck", lambda _, truck: _by_name(truck.name)),
    "state": _Sorting("by state", _state),
    "hours": _Sorting("by hours left", lambda _, truck: truck.hours_left),
    "due": _Sorting("by time due", lambda _, truck: truck.due),
    "landing": _Sorting("by landing", lambda _, truck: _by_name(truck.landing)),
    "mill": _Sorting("by mill", _mill),
    "next": _Sorting("by next trip", lambda _, truck: truck.next_trip and truck.next_trip.depart),
    "to": _Sorting(
        "by next landing", lambda _, truck: truck.next_trip and _by_name(truck.next_trip.landing)
    ),
    "driver": _Sorting("by driver", lambda _, truck: _by_name(truck.driver)),
}


@dataclass(frozen=True)
class TruckOrder:
    """A column, by its heading."""

    column: str = "truck"
    is_reversed: bool = False

    def __str__(self) -> str:
        return _COLUMNS[self.column].words + (", reversed" if self.is_reversed else "")

    def following(self, board: Board) -> "TruckOrder":
        """By the next column that has anything in it."""
        headings = list(_COLUMNS)
        after = headings.index(self.column) + 1
        for heading in headings[after:]:
            if any(_COLUMNS[heading].key(board, truck) is not None for truck in board.trucks):
                return TruckOrder(heading)
        return TruckOrder()

    def reversed(self) -> "TruckOrder":
        return TruckOrder(self.column, not self.is_reversed)

    def sorted(self, board: Board) -> list[TruckRow]:
        """Those with nothing in the column come last, either way round."""
        keys = {truck.name: _COLUMNS[self.column].key(board, truck) for truck in board.trucks}
        filled = [truck for truck in board.trucks if keys[truck.name] is not None]
        filled.sort(key=lambda truck: keys[truck.name], reverse=self.is_reversed)
        return filled + [truck for truck in board.trucks if keys[truck.name] is None]
