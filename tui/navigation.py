"""The pages that are open, one over another, with the board at the bottom."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import replace
from datetime import date

from haulboard.tui.drawing.panels import Row
from haulboard.tui.pages.board import BOARD, mill_page
from haulboard.tui.pages.details import landing_page, truck_page
from haulboard.tui.pages.open_page import OpenPage
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.truck_order import TruckOrder
from haulboard.tui.store_reader import StoreReader

_DEEPEST = 8
_CLOSEST = 7


class Navigation:
    """Opens and closes pages. `opened` is told of each, and waits for what was typed before."""

    def __init__(
        self,
        reader: StoreReader,
        opened: Callable[[Page], Awaitable[None]],
        changed: Callable[[], None],
        mill: str | None,
    ) -> None:
        self._reader, self._opened, self._changed = reader, opened, changed
        self._looking: asyncio.Task[bool] | None = None
        # The mill that the board was opened on, which Esc comes back to.
        self._own_mill = mill
        self.stack = [OpenPage(replace(BOARD, mill=mill))]
        # The page's width and height, as last drawn.
        self.size = (80, 20)
        self.truck_order = TruckOrder()

    @property
    def current(self) -> OpenPage:
        return self.stack[-1]

    @property
    def view(self) -> View:
        return View(
            self._reader.ahead or self._reader.reading,
            *self.size,
            self.current.search.strip(),
            self.truck_order,
            next((each.page.mill for each in self.stack[::-1] if each.page.mill), None),
            self.current.cursor.key if self.current.page.follows_cursor else None,
            self.current.zoom,
        )

    @property
    def day(self) -> date | None:
        """The later day that is shown, if it is not today."""
        return self._reader.ahead.board.today.date if self._reader.ahead else None

    @property
    def chosen(self) -> Row | None:
        return self.current.chosen(self.view)

    def show(self, stack: list[OpenPage]) -> None:
        self.stack = stack
        self._reader.wanted = {read for each in stack for read in each.page.reads}

    def narrow_to(self, mill: str | None) -> None:
        """The board, and every page that is opened from it. With None, it shows all mills."""
        self.show([OpenPage(replace(BOARD, mill=mill))])

    def move(self, steps: int, *, pages: bool = False) -> None:
        self.current.move(self.view, steps, pages=pages)

    def change_panel(self, steps: int) -> None:
        self.current.change_panel(self.view, steps)

    def zoom(self, steps: int) -> None:
        self.current.zoom = max(0, min(_CLOSEST, self.current.zoom + steps))

    def sort_trucks(self) -> None:
        self.truck_order = self.truck_order.following(self.view.board)

    def reverse_trucks(self) -> None:
        self.truck_order = self.truck_order.reversed()

    async def open(self, page: Page) -> None:
        self.show([self.stack[0], *self.stack[1:][-_DEEPEST:], OpenPage(page)])
        await self._opened(page)
        if page.reads:
            # Keys typed ahead wait here, since they are meant for rows that are not read yet.
            self._looking = asyncio.create_task(self._reader.look())
            # It may take longer than they do.
            self._looking.add_done_callback(lambda _: self._changed())
            await asyncio.wait([self._looking], timeout=1)
        if page.chooses_first_row:
            self.move(0)

    def close(self) -> None:
        self.show(self.stack[:-1] or self.stack)

    async def turn_to(self, page: Page) -> None:
        """A page's key opens it over the board, and closes it again."""
        was_open = self.current.page.name == page.name
        if self.chosen and page.chooses_first_row:
            # With Caps Lock on, `l` Enter for the chosen truck must not start an edit in the log.
            page = replace(page, chooses_first_row=False)
        self.show(self.stack[:1])
        if not was_open:
            await self.open(page)

    async def show_details(self, row: Row | None = None) -> None:
        row, page = row or self.chosen, self.current.page
        if row and row.truck and row.truck != page.truck:
            await self.open(truck_page(row.truck))
        elif row and row.mill:
            await self.open(mill_page(row.mill))
        elif row and row.landing:
            await self.open(landing_page(row.landing))

    def back(self) -> bool:
        """One step: the search, the page, the cursor, the mill. False if there is none left."""
        if self.current.search:
            self.current.search = ""
        elif len(self.stack) > 1:
            self.close()
        elif self.current.cursor.panel:
            self.current.let_go()
        elif self.current.page.mill != self._own_mill:
            self.narrow_to(self._own_mill)
        else:
            return False
        return True
