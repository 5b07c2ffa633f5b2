"""What the program needs of any kind of column."""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from haulboard.engine.board.situation import Run
from haulboard.engine.model.week_plan import TruckDay
from haulboard.engine.planning.arrays import Ints
from haulboard.engine.planning.program.layout import Block
from haulboard.engine.planning.program.rows import Market, PeriodRows, Trips


class Departure(NamedTuple):
    """One trip of a column, as the numbers that `Routes` goes by."""

    slot: int
    place: int
    lane: int
    rests: int = 0


class Column(NamedTuple):
    """Trips for any truck of a crew: a single one, or a whole day's."""

    source: "Source"
    crew: int
    trips: tuple[Departure, ...]


class Priced(NamedTuple):
    """Columns that are worth more than they take, and the most that all such could gain."""

    columns: list[Column]
    most_gained: float


class Source(ABC):
    """One kind of column in one period. It lays out its crews' own rows."""

    # Whether `every_column` can list them all, and whether the solver has had them from the start.
    is_listable = False
    is_all_given = False
    # By crew: its kind of truck.
    kinds: Ints

    def __init__(self, rows: PeriodRows) -> None:
        self.rows, self.situation, self.routes = rows, rows.situation, rows.routes
        # Counted so that runs repeat.
        self.work = 0.0

    def shared_block(self, columns: Sequence[Column]) -> tuple[Block, Trips, Ints]:
        """What they take from the shared rows; their trips; and each trip's column."""
        column = np.repeat(np.arange(len(columns)), [len(each.trips) for each in columns])
        numbers = [(each.crew, *trip) for each in columns for trip in each.trips]
        crew, *rest = np.array(numbers, np.intp).reshape(-1, 5).T
        trips = Trips(self.kinds[crew], *rest)
        return self.rows.block(trips, column, len(columns)), trips, column

    @abstractmethod
    def block(self, columns: Sequence[Column]) -> Block:
        """All that these columns cost and take."""

    @abstractmethod
    def priced(self, market: Market, known: Container[Column]) -> Priced:
        """Some of the best columns that are not yet known."""

    @abstractmethod
    def columns_of(self, runs: Iterable[Run]) -> list[Column]:
        """Those of the runs that are this source's, as columns."""

    @abstractmethod
    def runs_of(self, counts: Mapping[Column, int]) -> list[Run]:
        """So many of each column, with their trucks named."""

    def from_earlier_plan(self, days: Iterable[TruckDay]) -> list[Column]:
        """Those that can still be worked. Only a source that is slow to find columns needs them."""
        return []

    def for_next_plan(self, columns: Iterable[Column]) -> list[TruckDay]:
        return []

    def every_column(self, market: Market, most: int) -> list[Column] | None:
        """None if there are more than that."""
        return None

    def lighter(self, column: Column) -> list[Column]:
        """The same with one trip less, where what is left can still be driven."""
        return []

    def is_real(self, column: Column) -> bool:
        """False for one that only a loose search allows."""
        return True
