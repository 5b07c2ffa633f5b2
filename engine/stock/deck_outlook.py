"""Each deck through the week, if the plan is kept."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from haulboard.engine.model.plan import Trip
from haulboard.engine.model.week_plan import WeekPlan, why_missed
from haulboard.engine.model.wood import Deck, OrderKey
from haulboard.engine.model.workday import DAY
from haulboard.engine.stock.course import planned_arrivals
from haulboard.engine.stock.decks import usual_use
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.quotas import TOLERANCE
from haulboard.engine.stock.wood import Wood


@dataclass(frozen=True)
class DeckRow:
    """`tonnes` lie there now. They would last for `days_of_cover` days of the saw's usual work."""

    mill: str
    product: str | None
    deck: Deck
    tonnes: float
    days_of_cover: float | None
    # At the end of each day of the week for which it is known or planned.
    levels: dict[date, float]
    # The first day from today on that ends under the minimum, or with the saw waiting, and why.
    low_on: date | None
    reason: str | None


def _ahead(
    wood: Wood, key: OrderKey, board: Iterable[Trip], week: WeekPlan | None
) -> dict[date, float]:
    """From today on. Less than nothing is what the saw would have to go without."""
    today, coming = wood.day.today, planned_arrivals(wood, key, board)
    last = max([today.start, *(each.at for each in (*wood.deck_changes[key], *coming))])
    levels = {today.date: wood.on_deck(key, last, coming) - wood.sawing(key).takes(since=last)}
    for day in (each for each in week_of(today.date) if week and each > today.date):
        assert week
        brought = sum(a.tonnes for a in week.later if (a.date, a.mill, a.product) == (day, *key))
        levels[day] = max(0, levels[day - DAY]) + brought - wood.sawing(key, day).takes()
    return levels


def deck_row(
    wood: Wood, key: OrderKey, now: datetime, board: Iterable[Trip], week: WeekPlan | None
) -> DeckRow:
    deck, ledger, tonnes = wood.yard.decks[key], wood.ledger, wood.on_deck(key, now)
    openings = ledger.earlier_decks | {ledger.day: ledger.decks}
    past = {
        day: openings[day + DAY][key]
        for day in week_of(ledger.day)
        if day in openings and key in openings[day] and key in openings.get(day + DAY, {})
    }
    ahead = _ahead(wood, key, board, week)
    low_on = next((day for day, level in ahead.items() if level < deck.min - 100 * TOLERANCE), None)
    use = usual_use(deck)
    return DeckRow(
        *key,
        deck,
        round(tonnes, 3),
        round(tonnes / use, 2) if use else None,
        {day: round(max(0, level), 3) for day, level in (past | ahead).items()},
        low_on,
        why_missed(week.low_decks if week else None, key) if low_on else None,
    )
