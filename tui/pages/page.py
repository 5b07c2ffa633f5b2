"""What a page is, and what it is drawn from."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TypeVar, cast

from haulboard.desk.board.departures import Departure
from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk
from haulboard.engine.model.workday import clock
from haulboard.engine.text.words import name_key
from haulboard.tui.drawing.names import short_names
from haulboard.tui.drawing.panels import Column
from haulboard.tui.drawing.text import cell, widest
from haulboard.tui.store_reader import Read, Reading

Found = TypeVar("Found")


@dataclass(frozen=True)
class View:
    """The size is that of the page, less the header and the foot. `search` comes from `/`."""

    reading: Reading
    width: int
    height: int
    search: str = ""

    @property
    def board(self) -> Board:
        return self.reading.board

    def read(self, read: Callable[[Desk], Found]) -> Found | None:
        """What one of the page's `reads` gave, or None until it has."""
        return cast(Found | None, self.reading.extras.get(read))

    def time(self, moment: datetime) -> str:
        return clock(self.board.yard, moment, self.board.now)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """A number is matched whole, so that L1 does not find L12."""
        key = name_key(self.search)
        start = r"(?<!\d)0*" if key[:1].isdigit() else ""
        return re.compile(start + re.escape(key) + (r"(?!\d)" if key[-1:].isdigit() else ""))

    def finds(self, *texts: str | None) -> bool:
        return not self.search or any(self._pattern.search(t.casefold()) for t in texts if t)

    def none(self, usually: str) -> str:
        """What an empty panel says."""
        return "Nothing matches. Esc shows all." if self.search else usually

    @cached_property
    def departures(self) -> list[Departure]:
        board = self.board
        return [each for each in board.departures if self.finds(each.trip.truck, each.trip.landing)]

    @cached_property
    def top_departure(self) -> Departure | None:
        """The first in sight that can go: what `d Enter` sends."""
        if self.board.is_ahead:
            return None
        return next(filter(self.board.can_leave, self.departures), None)

    @cached_property
    def truck_width(self) -> int:
        return widest(self.board.truck_named, max(8, self.width // 10))

    @cached_property
    def _truck_labels(self) -> dict[str, str]:
        return short_names(tuple(self.board.truck_named), self.truck_width)

    @cached_property
    def landing_names(self) -> tuple[str, ...]:
        return tuple(row.landing.name for row in self.board.landings)

    def landing_width(self, most: int) -> int:
        return widest(self.landing_names, max(4, most))

    def truck(self, name: str) -> str:
        """As a cell of a column, like the next two."""
        return cell(self._truck_labels.get(name, name), self.truck_width)

    def landing(self, name: str, width: int) -> str:
        return cell(short_names(self.landing_names, width).get(name, name), width)

    def product(self, name: str | None, width: int) -> str:
        labels = short_names(tuple(self.board.yard.product_names), width)
        return cell(labels.get(name or "", name or ""), width)


@dataclass(frozen=True)
class Page:
    """Columns of panels, between the header and the prompt."""

    name: str
    columns: Callable[[View], list[Column]]
    # Run off the event loop while the page is open, whenever the store or the minute changes.
    reads: tuple[Read, ...] = ()
    chooses_first_row: bool = False
    # The strip of alerts and notes shows under it.
    has_notices: bool = False
    # On a detail page, whom it is about: a report with no name is about them.
    truck: str | None = None
    landing: str | None = None
