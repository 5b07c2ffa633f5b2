"""An open page, with its search and its cursor."""

from dataclasses import dataclass, field

from haulboard.tui.drawing.panels import Column, Cursor, Panel, Row
from haulboard.tui.pages.page import Page, View


@dataclass
class OpenPage:
    """A page, and where the dispatcher is on it."""

    page: Page
    search: str = ""
    cursor: Cursor = field(default_factory=Cursor)
    zoom: int = 0
    _laid_out: tuple[View, list[Column]] | None = None

    def columns(self, view: View) -> list[Column]:
        """Laid out again only when the view has changed, and not for each key of a prompt."""
        if self._laid_out is None or self._laid_out[0] != view:
            self._laid_out = view, self.page.columns(view)
        return self._laid_out[1]

    def _panels(self, view: View) -> list[Panel]:
        """Those that the cursor can go to: in sight, with rows to choose or to scroll to."""
        panels = [panel for column in self.columns(view) for panel in column.panels]
        panels = [each for each in panels if each.title in self.cursor.heights] or panels
        heights = self.cursor.heights
        tall = (each for each in panels if each.length > heights.get(each.title, each.length))
        return [each for each in panels if each.has_keys] + [
            each for each in tall if not each.has_keys
        ] or panels

    def _panel(self, view: View) -> Panel:
        panels = self._panels(view)
        return next((each for each in panels if each.title == self.cursor.panel), panels[0])

    def chosen(self, view: View) -> Row | None:
        if self.cursor.key is None:
            return None
        panel = self._panel(view)
        index = self.cursor.index_in(panel)
        return None if index is None else panel.rows[index]

    def move(self, view: View, steps: int, *, pages: bool = False) -> None:
        panel = self._panel(view)
        page_length = max(1, self.cursor.heights.get(panel.title, view.height) - 1)
        keyed_share = sum(row.key is not None for row in panel.rows) / max(1, panel.length) or 1
        self.cursor.move(panel, steps * max(1, int(page_length * keyed_share)) if pages else steps)

    def change_panel(self, view: View, steps: int) -> None:
        panels = self._panels(view)
        titles = [panel.title for panel in panels]
        here = titles.index(self.cursor.panel) if self.cursor.panel in titles else None
        self.cursor.key = None
        self.cursor.move(panels[0 if here is None else (here + steps) % len(panels)], 0)

    def search_for(self, text: str) -> None:
        if text != self.search:
            self.search = text
            self.let_go()

    def let_go(self) -> None:
        self.cursor = Cursor(heights=self.cursor.heights)
