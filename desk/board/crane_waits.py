"""How many of the yard's trucks stand loaded at the crane, now and later."""

import math
from datetime import datetime

from haulboard.desk.board.fleet import TruckRow
from haulboard.engine.board.standing import Standing


class CraneWaits:
    """`planned` is the queue that the board's own trips will make, by slot."""

    def __init__(self, standing: Standing, trucks: list[TruckRow], planned: list[int]) -> None:
        situation = standing.situation
        forecast, self._grid, self._planned = situation.forecast, situation.grid, planned
        self._waits: list[tuple[float, float]] = []
        for truck in trucks:
            if truck.state == "waiting":
                until = forecast.waits_until.get(truck.name)
                self._waits.append((-math.inf, math.inf if until is None else until))
            elif truck.expected and not truck.down:
                # With no slot in which it comes free, it is stuck behind a closed crane.
                free = forecast.free_slot.get(truck.name, math.inf) * self._grid.slot_minutes
                turn = free - situation.yard.turnaround_minutes
                self._waits.append((self._grid.minute(truck.expected), turn))

    def just_before(self, moment: datetime) -> int:
        minute, slot = self._grid.minute(moment), self._grid.slot(moment) - 1
        planned = self._planned[slot] if 0 <= slot < len(self._planned) else 0
        return planned + sum(start < minute < end for start, end in self._waits)
