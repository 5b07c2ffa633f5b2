"""First back, first out: which truck takes each published departure.

Trucks take their turns in the order in which they come back, so nothing that happens to a later
truck changes what an earlier one was given. A departure is meant for a team. Any other truck may
take it once its time has come with no truck for it. With several mills, that truck must be where
the departure is from, and somebody must be there to tell its driver.
"""

import heapq
import math
from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.driving import Clocks
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.day.hauls import haul_legs, is_seen_at
from haulboard.engine.parameters import BOARD
from haulboard.engine.rules.routes import legs_of


@dataclass
class Turns:
    """What became of a published board."""

    # Each published departure as it now stands, in order of time, or None if it is lost.
    outcome: dict[Run, Run | None]
    # What each truck in the yard was given when it came back: as published, and as it was told.
    told: dict[str, tuple[Run, Run]] = field(default_factory=dict)
    # Departures that a truck with none of its own will take, unless another is back in time.
    stand_ins: set[Run] = field(default_factory=set)

    @property
    def intact(self) -> bool:
        """Whether every departure still leaves at its time."""
        return all(now and now.slot == was.slot for was, now in self.outcome.items())


def give_out(
    situation: Situation, board: Iterable[Run], held: Mapping[str, Run], spare: Collection[str]
) -> Turns:
    """`held` are departures that trucks have been given already. The `spare` only stand in."""
    return _Line(situation, board).run(held, spare)


def minutes_of(situation: Situation, run: Run) -> int:
    return round(legs_of(situation.yard, run.route).to_gate)


def minutes_worked(situation: Situation) -> Counter[str]:
    """By truck, on today's trips so far."""
    worked: Counter[str] = Counter()
    for haul in situation.day.todays_hauls():
        worked[haul.truck] += round(haul_legs(situation.yard, haul).to_gate)
    return worked


class _Line:
    """The trucks in line, and the departures that they have yet to take."""

    def __init__(self, situation: Situation, board: Iterable[Run]) -> None:
        self.situation, self.clocks, self.bookings = (
            situation,
            Clocks(situation),
            Bookings(situation),
        )
        self.free = dict(situation.forecast.free_slot)
        self.patience = situation.grid.up(BOARD.patience_minutes)
        rows = sorted(board, key=self._longest_first)
        self.turns = Turns(dict.fromkeys(rows))
        self.ahead = deque(row for row in rows if row.lane in situation.lanes)
        self.open = set(self.ahead)
        self.overdue: list[Run] = []
        self.of_team: defaultdict[int, deque[Run]] = defaultdict(deque)
        # Departures that can keep their times have first call on the room and the wood.
        self.booked: dict[Run, Run] = {}
        teams = self._teams_by_kind()
        self.team_of_row = {row: self._team_for(row, teams) for row in self.ahead}
        self._book_as_published()
        self.line: list[tuple[int, float, float, int, int, str]] = []
        self.spare: list[str] = []
        self.place = {truck: index for index, truck in enumerate(situation.yard.truck_names)}
        self.worked = minutes_worked(situation)
        self.sent: set[str] = set()
        self.held: set[Run] = set()

    def _longest_first(self, row: Run) -> tuple[int, float, str]:
        """Of trucks that are equally placed, the one that has worked least goes first."""
        is_known = row.lane in self.situation.lanes
        return row.slot, -minutes_of(self.situation, row) if is_known else 0, row.landing

    def _teams_by_kind(self) -> dict[str, int]:
        """For each truck, the team of those of its kind that are not alone."""
        situation = self.situation
        teams: dict[str, int] = {}
        for kind in situation.yard.kinds:
            ready = (name for name in kind.names if name in situation.team_of)
            team = next((situation.team_of[n] for n in ready if not situation.is_alone(n)), -1)
            teams |= dict.fromkeys(kind.names, team)
        return teams

    def _team_for(self, row: Run, by_kind: Mapping[str, int]) -> int:
        situation = self.situation
        team = situation.team_of.get(row.truck)
        if team is None or situation.clashes(row):
            return by_kind.get(row.truck, -1)
        return team

    def _book_as_published(self) -> None:
        situation, clocks = self.situation, Clocks(self.situation)
        for row in self.ahead:
            self.of_team[self.team_of_row[row]].append(row)
            if row.truck not in situation.yard.group_of or not clocks.can_drive(row):
                continue
            run = clocks.shaped(row)
            clocks.drive(run)
            has_passed = row.slot < situation.first_slot
            if self.bookings.fits(run, may_queue=situation.priced or has_passed):
                self.bookings.book(run)
                self.booked[row] = run

    def run(self, held: Mapping[str, Run], spare: Collection[str]) -> Turns:
        situation, forecast = self.situation, self.situation.forecast
        self.held = set(held.values())
        for truck, row in held.items():
            self.turns.told[truck] = row, row
            is_in_time = truck in self.free and self.free[truck] <= max(
                row.slot, situation.first_slot
            )
            if is_in_time and row in self.open:
                self._take(row, truck)
        for truck, slot in self.free.items():
            if truck in spare:
                self.spare.append(truck)
            elif truck not in self.sent:
                self._join(truck, *forecast.back.get(truck, (slot, forecast.now)))
        while self.line or self.ahead:
            if self.ahead and (not self.line or self.ahead[0].slot < self.line[0][0]):
                self._fall_due(self.ahead.popleft())
            else:
                slot, *_, truck = heapq.heappop(self.line)
                self._take_turn(truck, slot)
        return self.turns

    def _join(self, truck: str, slot: int, at_gate: float, order: float = math.inf) -> None:
        place = slot, at_gate, order, self.worked[truck], self.place[truck]
        heapq.heappush(self.line, (*place, truck))

    def _take(self, row: Run, truck: str) -> Run | None:
        """Give a truck a departure, at its time or as soon after as the truck is free."""
        situation, booked = self.situation, self.booked.get(row)
        run = self.clocks.legal(row._replace(slot=max(row.slot, self.free[truck]), truck=truck))
        if run is None or run.slot - row.slot > self.patience or not self._may_take(row, run):
            return None
        if booked:
            self.bookings.cancel(booked)
        if not self.bookings.fits(run, may_queue=situation.priced):
            if booked:
                self.bookings.book(booked)
            return None
        self.bookings.book(run)
        self.clocks.drive(run)
        self.booked.pop(row, None)
        self.open.remove(row)
        self.turns.outcome[row] = run
        minutes = minutes_of(situation, run)
        self.worked[truck] += minutes
        self.sent.add(truck)
        self.free[truck] = run.slot + situation.spans(run).free
        self._join(truck, self.free[truck], run.slot * situation.grid.slot_minutes + minutes)
        return run

    def _may_take(self, row: Run, run: Run) -> bool:
        yard, origin = self.situation.yard, run.route.origin
        if run.truck == row.truck or not yard.is_region:
            return True
        return origin == row.route.origin and is_seen_at(yard, origin)

    def _take_turn(self, truck: str, slot: int) -> None:
        situation, own = self.situation, self.of_team[self.situation.team_of[truck]]
        while own and own[0] not in self.open:
            own.popleft()
        self.overdue = [
            row for row in self.overdue if row in self.open and slot - row.slot <= self.patience
        ]
        # A truck that is alone would leave its own departures with nobody to take them.
        others = [] if own and situation.is_alone(truck) else self.overdue
        is_just_back = not (truck in self.sent or situation.day.out(truck))
        for rows in (others, own):
            for row in rows:
                if row not in self.open or slot - row.slot > self.patience:
                    continue
                told = row._replace(slot=max(row.slot, slot), truck=truck)
                may_be_told = is_just_back and truck not in self.turns.told
                if self._take(row, truck):
                    if may_be_told:
                        self.turns.told[truck] = row, told
                    return
                if may_be_told and row not in self.held and self._was_possible(row, told):
                    self.turns.told[truck] = row, told
                    self._drop(row)
        self.spare.append(truck)

    def _was_possible(self, row: Run, told: Run) -> bool:
        """Whether a truck in the yard was given this departure, which has been lost since."""
        situation = self.situation
        run = self.clocks.legal(told) if told.truck in situation.forecast.back else None
        if run is None or not self._may_take(row, run):
            return False
        if told.slot < self.free[told.truck] and (situation.priced or told.slot == row.slot):
            return Bookings(situation).fits(self.clocks.shaped(told), may_queue=True)
        _, came_back, _ = situation.forecast.back[told.truck]
        closures = situation.closures(row.landing) + situation.closures(row.mill)
        return self.team_of_row[row] == situation.team_of[told.truck] and any(
            start >= came_back for start, _ in closures
        )

    def _drop(self, row: Run) -> None:
        self.open.discard(row)
        self._give_up_place(row)

    def _give_up_place(self, row: Run) -> None:
        if booked := self.booked.pop(row, None):
            self.bookings.cancel(booked)

    def _fall_due(self, row: Run) -> None:
        """No truck has come for it in time, so a spare one stands in, or else it waits."""
        if row not in self.open:
            return
        situation, team = self.situation, self.team_of_row[row]
        ready = [
            each for each in self.spare if self.free[each] <= max(row.slot, situation.first_slot)
        ]
        for truck in sorted(ready, key=lambda each: situation.team_of[each] != team):
            if run := self._take(row, truck):
                self.spare.remove(truck)
                self.turns.stand_ins.add(run)
                return
        self._give_up_place(row)
        self.overdue.append(row)
