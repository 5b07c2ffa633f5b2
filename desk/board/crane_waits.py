"""How many of the yard's trucks stand loaded at a crane, now and later."""

import math
from datetime import datetime

from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.mills import MillRow
from haulboard.engine.board.standing import Standing


class CraneWaits:
    """Over all the mills."""

    def __init__(self, standing: Standing, trucks: list[TruckRow], mills: list[MillRow]) -> None:
        situation = standing.situation
        forecast, self._grid = situation.forecast, situation.grid
        queues = (row.planned_queue for row in mills)
        self._planned = [sum(lengths) for lengths in zip(*queues, strict=True)]
        self._waits: list[tuple[float, float]] = []
        for truck in trucks:
            if truck.state == "waiting":
                until = forecast.waits_until.get(truck.name)
                self._waits.append((-math.inf, math.inf if until is None else until))
            elif truck.mill and truck.expected and not truck.down:
                # With no slot in which it comes free, it is stuck behind a closed crane.
                free = forecast.free_slot.get(truck.name, math.inf) * self._grid.slot_minutes
                turn = free - situation.yard.turnaround_at(truck.mill)
                self._waits.append((self._grid.minute(truck.expected), turn))

    def just_before(self, moment: datetime) -> int:
        minute, slot = self._grid.minute(moment), self._grid.slot(moment) - 1
        planned = self._planned[slot] if 0 <= slot < len(self._planned) else 0
        return planned + sum(start < minute < end for start, end in self._waits)
