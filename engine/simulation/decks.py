"""How the decks fare on simulated days."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple, TypeVar

from haulboard.engine.model.wood import OrderKey
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.stock.wood import Wood

Figures = TypeVar("Figures", bound=Outcome)


class DeckDay(NamedTuple):
    """One deck as a day ends. `unsawn` is what its saw went without, in tonnes."""

    tonnes: float
    is_low: bool
    unsawn: float


def opening_deck(wood: Wood, key: OrderKey) -> float:
    """What lay on a deck as the day began, worked back from its last count if it has had one."""
    changes = sorted(wood.deck_changes[key])
    count = next((each for each in reversed(changes) if each.is_count), None)
    if count is None:
        return wood.ledger.decks[key]
    came = sum(each.tonnes for each in changes if each < count and not each.is_count)
    return max(0, count.tonnes + wood.sawing(key).takes(until=count.at) - came)


def deck_day(evening: Wood, key: OrderKey) -> DeckDay:
    """The day must have no count of the deck."""
    left = evening.on_deck(key, evening.day.today.end)
    had = evening.ledger.decks[key] + sum(load.tonnes for load in evening.deck_changes[key])
    unsawn = max(0, round(evening.sawing(key).takes() - (had - left), 3))
    return DeckDay(left, round(left - evening.yard.decks[key].min, 3) < 0 or unsawn > 0, unsawn)


def with_decks(outcome: Figures, evenings: Sequence[Wood]) -> Figures:
    days = [deck_day(evening, key) for evening in evenings for key in evening.yard.decks]
    if not days:
        return outcome
    low, unsawn = 100 * fmean(day.is_low for day in days), sum(day.unsawn for day in days)
    return replace(outcome, deck_low=low, unsawn_tonnes=unsawn)
