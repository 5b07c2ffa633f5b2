"""Each driver's next departure and open call, for when the whole read model is not needed."""

from functools import cached_property

from haulboard.desk.board.calls import Call, Seat, calls, is_settled, next_departures
from haulboard.desk.board.departures import Departure, departures
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.standing import Standing
from haulboard.engine.model.plan import Trip


class NextTrips:
    """Nothing is worked out until it is asked for, since a large yard's board takes a while."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot

    @cached_property
    def _standing(self) -> Standing:
        return self._snapshot.standing()

    @cached_property
    def board(self) -> list[Departure]:
        return departures(self._snapshot, self._standing)

    @cached_property
    def of(self) -> dict[Seat, Departure]:
        return next_departures(self._snapshot.yard, self.board)

    @cached_property
    def calls(self) -> dict[Seat, Call]:
        """Those that bring news."""
        found = calls(self._snapshot, self._standing, self.board)
        return {call.seat: call for call in found if not call.by_radio}

    def likely(self, seat: Seat) -> Trip | None:
        return self.of[seat].trip if seat in self.of else None

    def settled(self, seat: Seat) -> Trip | None:
        """Unless it is only a forecast."""
        return self.likely(seat) if is_settled(self._snapshot, seat, self.of.get(seat)) else None
