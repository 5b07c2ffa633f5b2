"""The board as it stands: the last published plan, brought up to date with the reports since."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

from haulboard.engine.board.changes import Change, calls_between, changes_between, later_calls
from haulboard.engine.board.driving import driven
from haulboard.engine.board.figures import in_board_order
from haulboard.engine.board.pins import hold_pins
from haulboard.engine.board.situation import Run, Situation, size_up
from haulboard.engine.board.turns import Turns, give_out
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.so_far import DaySoFar, Pin
from haulboard.engine.model.plan import Break, Plan, Trip
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.stock.wood import Wood


@dataclass(frozen=True)
class Published:
    """A plan that the dispatcher has been shown."""

    plan: Plan
    planned_at: datetime
    # The last place in the log that the plan knew of.
    last_entry: int

    def week_from(self, day: date) -> WeekPlan | None:
        """Its plan for the week, if that was made on this day."""
        week = self.plan.week
        return week if week and week.date == day else None


@dataclass(frozen=True)
class Standing:
    """The published departures that have yet to leave, each with the truck that will take it."""

    situation: Situation
    published: list[Trip]
    turns: Turns
    broken_pins: dict[Pin, str]
    # For each truck in the yard whose departure another has taken: that departure.
    taken_from: dict[str, Trip]

    @property
    def outcome(self) -> dict[Run, Run | None]:
        return self.turns.outcome

    @property
    def intact(self) -> bool:
        return self.turns.intact

    @cached_property
    def runs(self) -> list[Run]:
        """The feasible board, less the pins."""
        return [run for run in self.outcome.values() if run]

    @cached_property
    def board(self) -> dict[Run, Trip]:
        """The whole feasible board, in order."""
        runs = in_board_order(self.runs + self.situation.pinned)
        return {run: self.situation.trip(run) for run in runs}

    def trips(self) -> list[Trip]:
        return list(self.board.values())

    def breaks(self) -> list[Break]:
        return driven(self.situation, self.runs).breaks()

    @cached_property
    def firm(self) -> set[Run]:
        """The pins, and the next trip of each truck in the yard. Other names are forecasts."""
        situation = self.situation
        following = {run.truck: run for run in reversed(self.board)}
        return set(situation.pinned) | {
            run
            for truck, run in following.items()
            if not situation.day.out(truck)
            and (run not in self.turns.stand_ins or run.slot <= situation.first_slot)
        }

    @cached_property
    def _as_published(self) -> dict[Run, Trip]:
        return {self.situation.run(trip): trip for trip in self.published}

    @cached_property
    def promised(self) -> list[Trip]:
        """The departures that a truck has been or will be given, at their published times."""
        takers = {was: now.truck for was, now in self.outcome.items() if now}
        given = [(row, truck) for truck, (row, _) in self.turns.told.items()]
        given += [(row, truck) for row, truck in takers.items() if (row, truck) not in given]
        trips = (replace(self._as_published[row], truck=truck) for row, truck in given)
        return sorted(trips, key=lambda trip: trip.depart)

    @cached_property
    def told(self) -> dict[str, Trip]:
        """What each driver in the yard was told to do next."""
        grid, told = self.situation.grid, {}
        for truck, (row, run) in self.turns.told.items():
            trip, late = self._as_published[row], grid.time(run.slot) - grid.time(row.slot)
            told[truck] = replace(
                trip, truck=truck, depart=trip.depart + late, arrive=trip.arrive + late
            )
        return told | self.taken_from

    def _calls_for(self, trips: Sequence[Trip]) -> list[Change]:
        """`trips` are in order. The dispatcher knows of a pin, so that is no news."""
        situation = self.situation
        pins = {(pin.truck, situation.grid.time(pin.slot)) for pin in situation.pinned}
        given = {trip.truck: trip for trip in reversed(trips) if not situation.day.out(trip.truck)}
        pinned = {truck for truck, trip in given.items() if (truck, trip.depart) in pins}
        return [each for each in calls_between(self.told, given) if each.truck not in pinned]

    def _later_calls(self, trips: Sequence[Trip]) -> list[Change]:
        return later_calls(self.situation.yard, self.situation.day, self.published, trips)

    def changes_since_published(self) -> list[Change]:
        """Departures that have slipped, and the calls that the reports since have made needful."""
        slipped = [
            Change(now.truck, self._as_published[was], self.board[now], is_call=False)
            for was, now in self.outcome.items()
            if now and now.slot != was.slot
        ]
        firm = [trip for run, trip in self.board.items() if run in self.firm]
        return slipped + self._calls_for(firm) + self._later_calls(self.trips())

    def changes_to(self, trips: Sequence[Trip]) -> list[Change]:
        """What publishing these trips would change: departures, and then drivers to call."""
        calls = self._calls_for(trips) + self._later_calls(trips)
        return changes_between(self.published, trips) + calls


def by_truck(trips: Iterable[Trip]) -> defaultdict[str, list[Trip]]:
    chains: defaultdict[str, list[Trip]] = defaultdict(list)
    for trip in trips:
        chains[trip.truck].append(trip)
    return chains


def _trip_made(haul: Haul, trips: list[Trip], published: Published) -> Trip | None:
    """The departure that a truck took: on time, early or late, or by going elsewhere."""
    there = [
        trip
        for trip in trips
        if trip.landing == haul.landing
        and (trip.truck == haul.truck or (trip.last_mill, trip.mill) == (haul.last_mill, haul.mill))
        and (
            trip.depart == haul.planned
            or abs(trip.depart - haul.departed) < (trip.arrive - trip.depart) / 2
        )
    ]
    if there:
        aim = haul.planned or haul.departed
        return min(there, key=lambda trip: (abs(trip.depart - aim), trip.truck != haul.truck))
    own = next((trip for trip in trips if trip.truck == haul.truck), None)
    if own is None:
        return None
    is_early = own.landing == haul.landing and haul.departed >= published.planned_at
    return own if is_early or own.depart < haul.due else None


def _for_today(published: Published, day: DaySoFar) -> list[Trip]:
    return [trip for trip in published.plan.trips if trip.arrive >= day.today.start]


def still_to_leave(published: Published | None, day: DaySoFar) -> list[Trip]:
    """The published trips that no departure since has made or replaced."""
    if published is None:
        return []
    trips = _for_today(published, day)
    # A board published the evening before is not used up by that evening's last trips.
    begins = min([day.today.start, *(trip.depart for trip in trips)])
    for haul in day.hauls:
        is_since = haul.order > published.last_entry and haul.departed >= begins
        if is_since and (made := _trip_made(haul, trips, published)):
            trips.remove(made)
    return trips


def _has_stayed_in(truck: str, day: DaySoFar, published: Published | None) -> bool:
    """Whether a truck has been in the yard since a board was published, or its day began."""
    haul = day.latest.get(truck)
    if haul is None or published is None:
        return haul is None or haul.arrived is not None
    if haul.arrived is None:
        return False
    return haul.arrived < day.today.start or (
        haul.order <= published.last_entry and haul.arrived <= published.planned_at
    )


def _taken_from(
    stayed: set[str], day: DaySoFar, published: Published | None, left: list[Trip]
) -> dict[str, Trip]:
    trips = _for_today(published, day) if published else []
    first = {trip.truck: trip for trip in reversed(trips) if trip.truck in stayed}
    gone = set(first.values()).difference(left)
    return {truck: trip for truck, trip in first.items() if trip in gone}


def stand(
    wood: Wood,
    now: datetime,
    published: Published | None,
    *,
    repeating: bool = False,
    not_gone: Mapping[str, datetime] | None = None,
) -> Standing:
    yard, day = wood.yard, wood.day
    trips = still_to_leave(published, day)
    situation = size_up(wood, now, trips, repeating=repeating, not_gone=not_gone)
    rows = [situation.run(trip) for trip in trips]
    broken_pins = hold_pins(situation, rows)
    pins = {pin[:3] for pin in situation.pinned}
    rows = [row for row in rows if row[:3] not in pins]
    stayed = {truck for truck in yard.truck_names if _has_stayed_in(truck, day, published)}
    taken_from = _taken_from(stayed, day, published, trips)
    stayed -= taken_from.keys()
    held = {row.truck: row for row in reversed(rows) if row.truck in stayed}
    turns = give_out(situation, rows, held, spare=stayed - held.keys())
    return Standing(situation, trips, turns, broken_pins, taken_from)


def named_in_turn(standing: Standing, runs: list[Run]) -> list[Run]:
    """A new board with its trucks named first back, first out. Drivers keep what they were told.

    `runs` are feasible as they are named, and stay so if no other naming keeps every time.
    """
    situation = standing.situation
    spare = situation.forecast.free_slot.keys() - situation.at_work
    unheld, held = list(runs), {}
    for firm in (run for run in standing.board if run in standing.firm):
        team = situation.team_of.get(firm.truck)
        for run in unheld:
            is_same = (run.slot, run.lane) == (firm.slot, firm.lane)
            if is_same and situation.team_of[run.truck] == team and firm.truck not in held:
                if not situation.is_alone(firm.truck):
                    held[firm.truck] = run
                    unheld.remove(run)
                break
    kept = list(held.values())
    while True:
        turns = give_out(situation, [*unheld, *kept], held, spare - held.keys())
        late = [was for was, now in turns.outcome.items() if not now or now.slot != was.slot]
        if not late:
            return [run for run in turns.outcome.values() if run]
        # A driver who was waiting for a later departure is needed sooner.
        team = situation.team_of[late[0].truck]
        waiting = [
            truck
            for truck, run in held.items()
            if run.slot > late[0].slot and situation.team_of[truck] == team
        ]
        if not waiting:
            return runs
        del held[max(waiting, key=lambda truck: held[truck].slot)]
