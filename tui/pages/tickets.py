"""The scale's tickets that wait for the dispatcher: unplaced, voided and disputed ones."""

from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, wrapped_rows
from haulboard.tui.drawing.text import hanging
from haulboard.tui.pages.page import Page, View


def _columns(view: View) -> list[Column]:
    rows: list[Row] = []
    for ticket, text in view.board.tickets:
        if view.finds(text):
            rows += wrapped_rows(hanging([], text, view.width - MARGINS, indent=2), ticket.entry)
    empty = view.none("No ticket needs settling.")
    return [Column(view.width, [Panel("Tickets to settle", rows, "oldest first", empty=empty)])]


TICKETS = Page("tickets", _columns, chooses_first_row=True)
