"""A station's room as rows: no run of slots takes more than its rates add up to, rounded up."""

import math
from functools import cache, lru_cache
from itertools import groupby

import numpy as np

from haulboard.engine.board.reasons import Limit
from haulboard.engine.board.situation import Situation
from haulboard.engine.planning.arrays import Floats, Ints
from haulboard.engine.planning.parameters import LATER, PRICING
from haulboard.engine.planning.periods import Period
from haulboard.engine.planning.program.layout import Block, Goal, Layout
from haulboard.engine.rules.room import HAIR, STOPPED, Room, fixed_turns


@lru_cache(maxsize=256)
def _binding_runs(rates: tuple[float, ...], opens: tuple[bool, ...], repeating: bool) -> Floats:
    """Each run's first slot, its last and its limit, leaving out those that the others imply.

    A run is implied unless rounding up adds less to it than to any shorter run with the same end.
    """
    runs: list[tuple[int, int, int]] = []
    for last in (slot for slot, rate in enumerate(rates) if rate != STOPPED):
        total, least_added, before = 0.0, math.inf, len(runs)
        for first in range(last, last - len(rates) if repeating else -1, -1):
            total += rates[first]
            limit = math.ceil(total - HAIR)
            if len(runs) > before and runs[-1][2] == limit:
                runs[-1] = first, last, limit
            elif limit - total < least_added - HAIR:
                runs.append((first, last, limit))
            least_added = min(least_added, limit - total)
            if opens[first] or rates[first - 1] == STOPPED:
                break
            if least_added <= HAIR and rates[first - 1] > 0:
                break
    return np.array(runs, float).reshape(-1, 3)


@lru_cache(maxsize=256)
def _coarse_runs(rates: tuple[float, ...], width: int) -> Floats:
    """The same for a later day: runs that don't overlap, which share out each stretch's loads."""
    runs = []
    for works, each in groupby(range(len(rates)), key=lambda slot: rates[slot] != STOPPED):
        slots = list(each)
        total = sum(rates[slot] for slot in slots)
        scale = math.ceil(total - HAIR) / total if total > 0 else 0
        for part in (slots[at : at + width] for at in range(0, len(slots) * works, width)):
            runs.append((part[0], part[-1], scale * sum(rates[slot] for slot in part)))
    return np.array(runs, float).reshape(-1, 3)


class StationRows:
    """One period's. A day that repeats is laid out twice, so that a run can cross its end."""

    def __init__(self, layout: Layout, period: Period) -> None:
        situation = self._situation = period.situation
        stations, slots = situation.yard.stations, situation.grid.slots
        laps = 2 if situation.repeating else 1
        # By station, lap and slot.
        self.cells = layout.cells(len(stations) * laps * slots).reshape(-1, laps, slots)
        self.works = np.array([situation.rooms[each.key].rates for each in stations]) != STOPPED
        self.is_turn = np.array(
            [[bool(b or a.is_crane) for b in fixed_turns(situation.grid, a)] for a in stations]
        )
        for cells, station in zip(self.cells, stations, strict=True):
            room = situation.rooms[station.key]
            if period.is_today or len(stations) <= LATER.few_stations:
                runs = _binding_runs(room.rates, room.opens, situation.repeating)
            else:
                runs = _coarse_runs(room.rates, situation.grid.up(LATER.room_minutes))
            start, stop = (runs[:, :2].astype(np.intp) + (laps - 1) * slots + (0, 1)).T
            taken = np.cumsum([0, *room.loads * laps])
            limits = (runs[:, 2] - taken[stop] + taken[start]).clip(0) * period.days
            # A yard's one crane is nearly always full. Most of a region's are not.
            first, is_lazy = cells[0, 0], not station.is_crane or situation.yard.is_region
            rows = layout.rows(first + start, first + stop, limits, fills=True, is_lazy=is_lazy)
            hours = (stop - start) * situation.grid.slot_minutes / 60 * period.days
            limit = Limit.CRANE if station.is_crane else Limit.LOADER
            layout.hold_back(limit, station.place, rows, hours, is_today=period.is_today)

    def queues(self, stations: Ints, slots: Ints) -> Block:
        """Columns for the trucks that wait at these stations from these slots into the next."""
        situation, columns = self._situation, np.arange(len(slots))[:, None]
        costs = np.zeros((len(Goal), len(slots)))
        costs[Goal.LOSS] = (
            (situation.yard.waiting_cost_per_hour or 0) * situation.grid.slot_minutes / 60
        )
        following = (slots + 1) % situation.grid.slots
        is_carried = (situation.repeating | (following > 0))[:, None]
        return Block.of(
            costs,
            (columns, self.cells[stations, :, slots], -1),
            (columns, self.cells[stations, :, following], is_carried),
        )


def longest_queues(situation: Situation) -> Floats:
    """By station and slot: no longer than the next slots can clear before the station stops."""
    patience = situation.grid.up(PRICING.longest_queue_minutes)

    @cache
    def longest(rates: tuple[float, ...]) -> list[int]:
        ahead = rates + (rates if situation.repeating else (STOPPED,))
        found = []
        for slot in range(len(rates)):
            following = (*ahead[slot : slot + 1 + patience], STOPPED)
            found.append(math.ceil(sum(following[1 : following.index(STOPPED)]) - HAIR))
        return found

    rooms: list[Room] = [situation.rooms[each.key] for each in situation.yard.stations]
    return np.array([longest(room.rates) for room in rooms], float)
