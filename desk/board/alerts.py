"""What the dispatcher should know, most urgent first."""

from collections.abc import Iterator

from haulboard.desk.board import wording
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.landings import LandingRow
from haulboard.desk.desk import Snapshot
from haulboard.desk.tickets.notices import gate_alerts
from haulboard.engine.board.idle import split_shifts
from haulboard.engine.board.standing import Standing
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.workday import HOUR, clock
from haulboard.engine.model.yard import CRANE
from haulboard.engine.stock.outlook import outlook_of
from haulboard.engine.text.words import count_of

# A queue is announced if it is this long and this near.
_QUEUE_TRUCKS, _QUEUE_WITHIN = 3, 3 * HOUR
# A minimum that the board meets is announced if its chance is no better than this.
_DOUBTFUL = 0.5
# Up to this many trucks that have not left get an alert each.
_CROWD = 3


def urgent_alerts(
    snapshot: Snapshot,
    standing: Standing,
    trucks: list[TruckRow],
    landings: list[LandingRow],
    queue: list[int],
) -> list[str]:
    return [
        *_crane_closed(snapshot),
        *gate_alerts(snapshot),
        *(truck.hours_warning for truck in trucks if truck.hours_warning),
        *_not_left(snapshot, trucks),
        # Closures and breakdowns are the dispatcher's own news, and the panels mark them too.
        *_stoppages(snapshot, trucks, landings),
        *_about_the_plan(snapshot, standing, queue),
    ]


def shortfall_alerts(
    snapshot: Snapshot, standing: Standing, landings: list[LandingRow]
) -> list[str]:
    return [
        *_shortfalls(snapshot, landings),
        *_short_orders(snapshot, standing),
        *split_shifts(snapshot.yard),
    ]


def _crane_closed(snapshot: Snapshot) -> Iterator[str]:
    if outage := snapshot.day.closed(CRANE, snapshot.now):
        yield f"The crane is closed{wording.until_and_why(snapshot.yard, outage, snapshot.now)}."


def _stoppages(
    snapshot: Snapshot, trucks: list[TruckRow], landings: list[LandingRow]
) -> Iterator[str]:
    yard, now = snapshot.yard, snapshot.now
    for row in landings:
        if row.closed:
            yield f"{row.landing.name} is closed{wording.until_and_why(yard, row.closed, now)}."
    for truck in trucks:
        if truck.down:
            yield f"{truck.name} is down{wording.until_and_why(yard, truck.down, now)}."


def _not_left(snapshot: Snapshot, trucks: list[TruckRow]) -> list[str]:
    """Longest overdue first. A crowd gets one sentence, so that it hides no other alert."""
    yard, now = snapshot.yard, snapshot.now
    missed = sorted((truck.missed for truck in trucks if truck.missed), key=lambda each: each.time)
    if len(missed) > _CROWD:
        told = ", ".join(f"{each.truck} {clock(yard, each.time, now)}" for each in missed)
        return [f"{len(missed)} trucks have not left. They were told: {told}."]
    return [
        f"{each.truck} has not left: it was told {clock(yard, each.time, now)} for {each.landing}."
        for each in missed
    ]


def _about_the_plan(snapshot: Snapshot, standing: Standing, queue: list[int]) -> Iterator[str]:
    situation, yard, now = standing.situation, snapshot.yard, snapshot.now
    if (revision := snapshot.todays_revision) and revision.plan.interrupted:
        yield f"This is the best plan so far: {revision.plan.interrupted}."
    for pin, reason in standing.broken_pins.items():
        if now - pin.time < HOUR:
            time = clock(yard, pin.time, now)
            yield f"{pin.truck}'s pin can't hold, {time} to {pin.landing}: {reason}."
    ahead = range(situation.first_slot, min(len(queue), situation.grid.slot(now + _QUEUE_WITHIN)))
    worst = max(ahead, key=queue.__getitem__, default=None)
    if worst is not None and queue[worst] >= _QUEUE_TRUCKS:
        time = clock(yard, situation.grid.time(worst), now)
        yield f"Queue coming: {queue[worst]} trucks waiting at the crane by {time}."


def _shortfalls(snapshot: Snapshot, landings: list[LandingRow]) -> Iterator[str]:
    for row in landings:
        name, chance = row.landing.name, row.chance_of_minimum
        if row.short:
            yield f"{name} is {count_of(row.short, 'load')} short: {row.short_reason}."
        elif chance is not None and chance <= _DOUBTFUL and row.delivered < row.least_loads:
            yield f"{name} may miss its minimum. Its chance of making it: {wording.chance(chance)}."
    if revision := snapshot.todays_revision:
        for short in revision.plan.short_tonnes:
            yield f"{short.place} is {short.amount:g} t short: {short.reason}."
        still_to_come = _hours_to_come(snapshot) if revision.plan.short_arrivals else ()
        for short in revision.plan.short_arrivals:
            if short.place in still_to_come:
                yield f"The {short.place} hour is {short.amount:g} short: {short.reason}."


def _short_orders(snapshot: Snapshot, standing: Standing) -> list[str]:
    if not (snapshot.wood and snapshot.yard.products and snapshot.todays_revision):
        return []
    return outlook_of(snapshot.wood, standing.trips(), snapshot.week).alerts()


def _hours_to_come(snapshot: Snapshot) -> set[str]:
    """The starts, as the clock shows them, of hours that have not ended."""
    yard, today = snapshot.yard, snapshot.day.today
    grid = Grid.over(yard, today)
    starts = map(grid.time, range(grid.slots_today))
    return {clock(yard, start) for start in starts if start + HOUR > snapshot.now}
