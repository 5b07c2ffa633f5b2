"""The morning from which simulated days and weeks start."""

from dataclasses import dataclass, replace
from datetime import datetime

from haulboard.engine.day.outages import Outage, unfinished
from haulboard.engine.day.reports import Event
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.decks import opening_deck
from haulboard.engine.stock.ledger import Ledger
from haulboard.engine.stock.wood import Wood

_Outages = dict[str, list[Outage]]


@dataclass(frozen=True)
class Start:
    """A day on which no truck has moved yet. With no ledger, the yard file gives the stock."""

    day: DaySoFar
    ledger: Ledger | None = None

    def __hash__(self) -> int:
        return hash(self.day.today)

    def task(self, yard: Yard) -> Task:
        """To plan its first board."""
        now = self.day.today.start
        return Task(yard=yard, day=self.day, now=now, ledger=self.ledger, explain=False)


def _from_dawn(outages: _Outages, now: datetime, dawn: datetime) -> _Outages:
    """Those that are over are dropped, and those that hold now have held since the day began."""
    left = {name: unfinished(theirs, now) for name, theirs in outages.items()}
    return {
        name: [replace(each, start=dawn) if each.covers(now) else each for each in theirs]
        for name, theirs in left.items()
        if theirs
    }


def start_of(yard: Yard, day: DaySoFar, ledger: Ledger | None, now: datetime) -> Start:
    """The day as if all that is known by `now` had been known as it began.

    Every truck is at home with a rested driver, and has no pin.
    """
    today, dawn = day.today, day.today.start
    counts = [a for a in day.counts if a.event is Event.STOCK and today.holds(a.at)]
    if ledger:
        wood = Wood(yard, day, ledger)
        ledger = replace(ledger, decks={key: opening_deck(wood, key) for key in yard.decks})
    morning = replace(
        day.copy(),
        hauls=[],
        latest={},
        pins=[],
        told={},
        heard={},
        conflicts=[],
        downs=_from_dawn(day.downs, now, dawn),
        closures=_from_dawn(day.closures, now, dawn),
        # They come before every simulated report, and those are numbered from 1.
        counts=[replace(a, at=dawn, order=at) for at, a in enumerate(counts, -len(counts))],
        visits=[replace(each, arrived=dawn, unloaded=dawn) for each in day.todays_visits()],
    )
    return Start(morning, ledger)
