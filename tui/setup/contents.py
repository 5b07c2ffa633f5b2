"""The pages that a draft has, each with a few words on what it holds."""

from collections.abc import Callable
from functools import partial

from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.draft import Draft, names_typed, units_of, without_blanks
from haulboard.tui.setup import pages
from haulboard.tui.setup.menu import Choice
from haulboard.tui.setup.pages import Page

# None for a page that has no rows to show. It keeps its number all the same.
Details = dict[Page, str | None]


def main_pages(draft: Draft, *, first_run: bool) -> Details:
    typed = without_blanks(draft)
    landings, settings = typed["landings"], typed["yard"][0]
    fleet = "none: as many as the plan needs" if first_run else "none"
    if trucks := len(names_typed(typed, "trucks")):
        fleet = f"{count_of(trucks, 'truck')} in {count_of(len(typed['trucks']), 'group')}"
    quotas = pages.quotas_page(
        in_tonnes=any(key.endswith("_tonnes") for row in landings for key in row)
    )
    return {
        quotas: "every landing's minimum and maximum, on one page" if landings else None,
        pages.YARD: f"{settings.get('name', 'no name yet')}, {settings.get('timezone', '')}",
        pages.CRANE: ", ".join(row.get("hours", "") for row in typed["unloading"]) or "none",
        pages.LANDINGS: count_of(len(landings), "landing"),
        pages.TRUCKS: fleet,
    }


def _optional_pages(draft: Draft, *purposes: tuple[Page, str, str]) -> Details:
    """Each page comes with what its rows are called, and what it is for."""
    typed, details = without_blanks(draft), Details()
    for page, noun, purpose in purposes:
        rows = typed[page.section]
        used = sum(any(field.key in row for field in page.fields) for row in rows)
        detail = f"{purpose}: {count_of(used, noun)}" if used and noun else purpose
        details[page] = detail if rows or page.row_noun else None
    return details


def more_pages(draft: Draft) -> Details:
    return _optional_pages(
        draft,
        (pages.PRODUCTS, "product", "kinds of wood, and the week's orders"),
        (pages.STOCK, "landing", "wood that carries over from day to day"),
        (pages.DUTY, "group", "limits on driving, and breaks"),
        (pages.HOMES, "home", "trucks that start from home"),
        (pages.DRIVERS, "driver", "names, phones and messages"),
        (pages.VISITORS, "window", "other people's trucks at the crane"),
        (pages.RATES, "rate", "what each load is paid by contract"),
        (pages.DECKS, "deck", "the wood that waits for the saw"),
    )


def region_pages(draft: Draft) -> Details:
    return _optional_pages(
        draft,
        (pages.MILLS, "mill", "their cranes, and their roads"),
        (pages.ORDERS, "order", "what each mill takes"),
        (pages.LANDING_ROADS, "landing", "those that no mill or home gives"),
        (pages.YARD_ROADS, "", "where the way out differs from the way in"),
        (pages.RUNNING_COSTS, "group", units_of(draft).worded("costs by the hour and the km")),
    )


def position_pages(draft: Draft) -> Details:
    return _optional_pages(
        draft,
        (pages.TRACKERS, "group", "the ids of the trucks' devices"),
        (pages.YARD_POSITION, "", "and how long positions are kept"),
        (pages.LANDING_POSITIONS, "landing", "latitude and longitude"),
        (pages.MILL_POSITIONS, "mill", "latitude and longitude"),
        (pages.HOME_POSITIONS, "home", "latitude and longitude"),
    )


def page_choices(details: Details, open_page: Callable[[Page], object]) -> list[Choice]:
    return [
        Choice(str(number), page.title, detail, partial(open_page, page))
        for number, (page, detail) in enumerate(details.items(), 1)
        if detail is not None
    ]
