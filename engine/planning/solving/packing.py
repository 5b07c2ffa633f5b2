"""The rows that trips only fill, such as a slot's room or a landing's wood.

What overfills one is plain without a solve, and a solve that finds no point is the slowest kind.
"""

import numpy as np

from haulboard.engine.planning.network.program import Floats, Ints, Program

_HAIR = 1e-6


class Packing:
    """A program's rows that have an upper limit and no negative entry."""

    def __init__(self, program: Program) -> None:
        columns = np.repeat(np.arange(len(program.upper)), np.diff(program.starts))
        is_packing = np.isfinite(program.row_upper)
        is_packing[program.rows[program.values < 0]] = False
        kept = is_packing[program.rows]
        self._columns, self._rows = columns[kept], program.rows[kept]
        self._takes, self._limits = program.values[kept], program.row_upper
        self._starts = np.searchsorted(self._columns, np.arange(len(program.upper) + 1))

    def _room(self, lower: Floats) -> Floats:
        taken = np.bincount(self._rows, self._takes * lower[self._columns], len(self._limits))
        return self._limits - taken + _HAIR

    def rounded_up(self, lower: Floats, values: Floats, picked: Ints) -> Floats:
        """`lower`, with each picked column in turn raised to its next whole value if that fits."""
        room, raised = self._room(lower), lower.copy()
        for column in picked.tolist():
            entries = slice(self._starts[column], self._starts[column + 1])
            rows, whole = self._rows[entries], np.ceil(values[column])
            takes = self._takes[entries] * (whole - lower[column])
            if (takes <= room[rows]).all():
                room[rows] -= takes
                raised[column] = whole
        return raised

    def capped(self, lower: Floats, upper: Floats) -> Floats:
        """`upper`, less the loads that would take a landing past its tonnes."""
        weighed = self._takes != 1
        columns, capped = self._columns[weighed], upper.copy()
        more = np.floor(self._room(lower)[self._rows[weighed]] / self._takes[weighed])
        np.minimum.at(capped, columns, lower[columns] + more.clip(0))
        return capped
