"""A column for where a load goes: its landing, and in a region its mill."""

from dataclasses import dataclass

from rich.cells import cell_len

from haulboard.engine.text.shortening import share_room
from haulboard.tui.drawing.text import cell
from haulboard.tui.pages.page import View

ARROW = " → "
# Before a time or a count that rests on what nobody saw.
ASSUMED, ASSUMED_KEY = "~", "~ = assumed"
# A name that needs more than this to tell it from the others may lose letters.
_FAIR_NAME = 12


@dataclass(frozen=True)
class Ways:
    """A name that has no width is left out."""

    view: View
    landing_width: int
    mill_width: int = 0

    @property
    def width(self) -> int:
        both = self.landing_width and self.mill_width
        return self.landing_width + self.mill_width + (cell_len(ARROW) if both else 0)

    def cell(self, landing: str, mill: str | None) -> str:
        names = [self.view.landing(landing, self.landing_width)] if self.landing_width else []
        if self.mill_width:
            names.append(cell(self.view.mills.label(mill or "", self.mill_width), self.mill_width))
        return ARROW.join(names)


def fair_way_width(view: View) -> int:
    """What the names get before any column that can be done without."""
    if not view.is_region:
        return view.fair_landing_width
    names = view.landings, view.mills
    return Ways(view, *(min(each.least_width, _FAIR_NAME) for each in names)).width


def ways_within(view: View, room: int) -> Ways:
    """With too little room for both names, the mill has it all."""
    if not view.is_region:
        return Ways(view, view.landing_width(room))
    if room < fair_way_width(view):
        return Ways(view, 0, view.mills.width_within(max(4, room)))
    return Ways(view, *share_room([view.landings, view.mills], room - cell_len(ARROW)))
