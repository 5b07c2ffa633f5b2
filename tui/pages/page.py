"""What a page is, and what it is drawn from."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TypeVar, cast

from haulboard.desk.board.departures import Departure
from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk
from haulboard.engine.model.workday import clock
from haulboard.engine.text.finding import without_accents
from haulboard.engine.text.shortening import Shortener
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.known_names import known_names
from haulboard.tui.drawing.panels import Column
from haulboard.tui.drawing.text import cell
from haulboard.tui.pages.truck_order import TruckOrder
from haulboard.tui.store_reader import Read, Reading

_FAIR_NAME = 10
Found = TypeVar("Found")


@dataclass(frozen=True)
class View:
    """The size is that of the page, less the header and the foot. `search` comes from `/`."""

    reading: Reading
    width: int
    height: int
    search: str = ""
    truck_order: TruckOrder = field(default_factory=TruckOrder)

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
        key = without_accents(name_key(self.search))
        start = r"(?<!\d)0*" if key[:1].isdigit() else ""
        return re.compile(start + re.escape(key) + (r"(?!\d)" if key[-1:].isdigit() else ""))

    @cached_property
    def _names_found(self) -> set[str]:
        """Those that the search would name in a report."""
        names = known_names(self.board.yard)
        finders = names.trucks, names.landings, names.products
        return {name for finder in finders for name in finder.fitting(self.search)}

    def finds(self, *texts: str | None) -> bool:
        return not self.search or any(
            text in self._names_found or self._pattern.search(without_accents(text))
            for text in filter(None, texts)
        )

    def none(self, usually: str) -> str:
        """What an empty panel says."""
        return "Nothing matches. Esc shows all." if self.search else usually

    @cached_property
    def departures(self) -> list[Departure]:
        return [
            each
            for each in self.board.departures
            if self.finds(each.trip.truck, each.trip.landing, each.trip.product)
        ]

    @cached_property
    def top_departure(self) -> Departure | None:
        """The first in sight that can go: what `d Enter` sends."""
        if self.board.is_ahead:
            return None
        return next(filter(self.board.can_leave, self.departures), None)

    @cached_property
    def _trucks(self) -> Shortener:
        return known_names(self.board.yard).shortener("trucks").showing(self.board.truck_named)

    @cached_property
    def landings(self) -> Shortener:
        shown = (row.landing.name for row in self.board.landings)
        return known_names(self.board.yard).shortener("landings").showing(shown)

    @property
    def products(self) -> Shortener:
        return known_names(self.board.yard).shortener("products")

    @cached_property
    def truck_width(self) -> int:
        room = max(8, self.width // 10, min(self._trucks.least_width, self.width // 7))
        return max(1, self._trucks.width_within(room))

    @property
    def fair_landing_width(self) -> int:
        """What landings' names get before any column that can be done without."""
        return min(self.landings.full_width, max(self.landings.least_width, _FAIR_NAME))

    def landing_width(self, most: int) -> int:
        return self.landings.width_within(max(4, most))

    def truck(self, name: str) -> str:
        """As a cell of a column, like the next two."""
        return cell(self._trucks.label(name, self.truck_width), self.truck_width)

    def landing(self, name: str, width: int) -> str:
        return cell(self.landings.label(name, width), width)

    def product(self, name: str | None, width: int) -> str:
        return cell(self.products.label(name or "", width), width)

    def driver(self, truck: str) -> str:
        driver = next(iter(self.board.yard.drivers_of.get(truck, ())), None)
        return (driver.name if driver else None) or ""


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
