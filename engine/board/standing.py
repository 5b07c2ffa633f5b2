"""The board as it stands: the last published plan, brought up to date with the reports since."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby, zip_longest

from haulboard.engine.board.figures import in_board_order
from haulboard.engine.board.mending import repair
from haulboard.engine.board.pins import hold_pins
from haulboard.engine.board.situation import Run, Situation, size_up
from haulboard.engine.day.so_far import DaySoFar, Pin
from haulboard.engine.plan import Plan, Trip
from haulboard.engine.yard.model import Yard


@dataclass(frozen=True)
class Published:
    plan: Plan
    planned_at: datetime
    # The last place in the log that the plan knew of.
    last_entry: int


@dataclass(frozen=True)
class Change:
    """A departure that is new (no `before`), gone (no `after`) or altered."""

    truck: str
    before: Trip | None
    after: Trip | None

    @property
    def time(self) -> datetime:
        return min(trip.depart for trip in (self.before, self.after) if trip)


@dataclass(frozen=True)
class Standing:
    situation: Situation
    # The published trips that have not left, and what repair made of each.
    promised: list[Trip]
    outcome: dict[Run, Run | None]
    broken_pins: dict[Pin, str]

    @property
    def runs(self) -> list[Run]:
        """The feasible board, less the pins."""
        return [run for run in self.outcome.values() if run]

    def trips(self) -> list[Trip]:
        """The whole feasible board, in order."""
        situation = self.situation
        return [situation.trip(run) for run in in_board_order(self.runs + situation.pinned)]

    def calls_for_stand_in(self, planned_at: datetime) -> bool:
        """Whether a departure that is due can't be made, while another truck could take it.

        That is worth a re-plan between the hours, or its turn at the crane is lost.
        """
        situation, first = self.situation, self.situation.first_slot
        return (
            situation.forecast.now - situation.grid.minute(planned_at)
            >= situation.grid.slot_minutes / 3
            and first in situation.forecast.free_slot.values()
            and any(
                was.slot <= first and now != was._replace(slot=first)
                for was, now in self.outcome.items()
            )
        )

    @property
    def intact(self) -> bool:
        return all(before == after for before, after in self.outcome.items())


def by_truck(trips: Iterable[Trip]) -> defaultdict[str, list[Trip]]:
    chains: defaultdict[str, list[Trip]] = defaultdict(list)
    for trip in trips:
        chains[trip.truck].append(trip)
    return chains


def still_to_leave(published: Published | None, day: DaySoFar) -> list[Trip]:
    """The published trips that no departure since has made or replaced."""
    if published is None:
        return []
    chains = by_truck(trip for trip in published.plan.trips if trip.arrive >= day.today.start)
    for haul in day.hauls:
        if haul.order <= published.last_entry or not (chain := chains[haul.truck]):
            continue
        # Sent on the board's word, sent early, or sent elsewhere when that trip was to leave.
        made = [
            index
            for index, trip in enumerate(chain)
            if trip.landing == haul.landing
            and abs(trip.depart - haul.departed) < (trip.arrive - trip.depart) / 2
        ]
        if made:
            del chain[: made[0] + 1]
        elif chain[0].depart < haul.due or (
            chain[0].landing == haul.landing and haul.departed >= published.planned_at
        ):
            del chain[0]
    return [trip for chain in chains.values() for trip in chain]


def stand(
    yard: Yard,
    day: DaySoFar,
    now: datetime,
    published: Published | None,
    paces: Mapping[str, float] | None = None,
    *,
    repeating: bool = False,
) -> Standing:
    """Unless new `paces` are given, those of the published plan hold."""
    promised = still_to_leave(published, day)
    if paces is None and published and day.today.holds(published.planned_at):
        paces = published.plan.paces
    situation = size_up(yard, day, now, promised, paces, repeating=repeating)
    broken_pins = hold_pins(situation)
    outcome = repair(situation, (situation.run(trip) for trip in promised))
    return Standing(situation, promised, outcome, broken_pins)


def changes_between(before: Iterable[Trip], after: Iterable[Trip]) -> list[Change]:
    """What differs, soonest first.

    Between the trips that it keeps, a truck's old and new ones are paired in order, as its driver
    would hear them.
    """
    old = {(trip.truck, trip.depart, trip.landing): trip for trip in before}
    new = {(trip.truck, trip.depart, trip.landing): trip for trip in after}
    changes = []
    for (truck, is_kept), stretch in groupby(
        sorted(old | new), lambda key: (key[0], key in old and key in new)
    ):
        keys = [] if is_kept else list(stretch)
        gone, added = ([trips[key] for key in keys if key in trips] for trips in (old, new))
        changes += [Change(truck, was, now) for was, now in zip_longest(gone, added)]
    return sorted(changes, key=lambda change: (change.time, change.truck))
