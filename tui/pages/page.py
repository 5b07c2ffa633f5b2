"""What a page is, and what it is drawn from."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TypeVar, cast

from haulboard.desk.board.departures import Departure
from haulboard.desk.board.one_mill import narrowed
from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk
from haulboard.engine.model.plan import Trip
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
    # The mill that it is narrowed to.
    mill: str | None = None
    # For a page that `follows_cursor`: the chosen row's key, and how often it has been zoomed in.
    chosen: Hashable = None
    zoom: int = 0

    @cached_property
    def board(self) -> Board:
        return narrowed(self.reading.board, self.mill)

    @property
    def is_region(self) -> bool:
        return self.reading.board.yard.is_region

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
        finders = names.trucks, names.landings, names.products, names.mills
        return {name for finder in finders for name in finder.fitting(self.search)}

    def finds(self, *texts: str | None) -> bool:
        return not self.search or any(
            text in self._names_found or self._pattern.search(without_accents(text))
            for text in filter(None, texts)
        )

    def finds_trip(self, trip: Trip) -> bool:
        places = self.in_region(trip.origin), trip.landing, self.in_region(trip.mill)
        return self.finds(trip.truck, trip.product, *places)

    def in_region(self, place: str | None) -> str | None:
        """A mill or a home, which a yard with one mill neither shows nor finds."""
        return place if self.is_region else None

    def none(self, usually: str) -> str:
        """What an empty panel says."""
        return "Nothing matches. Esc shows all." if self.search else usually

    @cached_property
    def departures(self) -> list[Departure]:
        return [each for each in self.board.leaving if self.finds_trip(each.trip)]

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
        shown = (row.landing.name for row in self.reading.board.landings)
        return known_names(self.board.yard).shortener("landings").showing(shown)

    @cached_property
    def mills(self) -> Shortener:
        shown = (row.name for row in self.reading.board.mills)
        return known_names(self.board.yard).shortener("mills").showing(shown)

    @cached_property
    def origins(self) -> Shortener:
        """Where a trip can start: at a mill, or a truck's home."""
        return self.mills.showing((*self.mills.names, *(a.base for a in self.board.yard.trucks)))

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


@dataclass(frozen=True)
class Page:
    """Columns of panels, between the header and the prompt."""

    name: str
    columns: Callable[[View], list[Column]]
    # Run off the event loop while the page is open, whenever the store or the minute changes.
    reads: tuple[Read, ...] = ()
    chooses_first_row: bool = False
    # It is laid out again whenever another row is chosen.
    follows_cursor: bool = False
    # The strip of alerts and notes shows under it.
    has_notices: bool = False
    # On a detail page, whom it is about: a report with no name is about them.
    truck: str | None = None
    landing: str | None = None
    # It is narrowed to this mill, and so are the pages over it.
    mill: str | None = None
