"""What the dispatcher should know, most urgent first."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from haulboard.desk.board import wording
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.landings import LandingRow
from haulboard.desk.board.mills import MillRow
from haulboard.desk.desk import Snapshot
from haulboard.desk.listening.notices import listener_alerts
from haulboard.desk.tickets.notices import gate_alerts
from haulboard.desk.tracking.notices import running_behind, standing_still
from haulboard.engine.board.idle import split_shifts
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import describe, saw_name
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.workday import HOUR, MINUTE, clock
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.outlook import Outlook
from haulboard.engine.text.words import count_of

# A queue is announced if it is this long and this near.
_QUEUE_TRUCKS, _QUEUE_WITHIN = 3, 3 * HOUR
# A minimum that the board meets is announced if its chance is no better than this.
_DOUBTFUL = 0.5
# Up to this many trucks that have not left get an alert each.
_CROWD = 3
_TIME_TO_SEE = 15 * MINUTE


class Alert(NamedTuple):
    """A sentence, and the trucks or the landing or mill that it is about, if any."""

    text: str
    trucks: tuple[str, ...] = ()
    place: str | None = None
    # A crane has stopped, or a deck runs low today.
    is_grave: bool = False


def urgent_alerts(
    snapshot: Snapshot,
    standing: Standing,
    trucks: list[TruckRow],
    landings: list[LandingRow],
    mills: list[MillRow],
) -> list[Alert]:
    return [
        *_cranes_closed(snapshot, mills),
        *map(Alert, gate_alerts(snapshot)),
        *map(Alert, listener_alerts(snapshot)),
        *(Alert(truck.hours_warning, (truck.name,)) for truck in trucks if truck.hours_warning),
        *not_left(snapshot.yard, snapshot.now, trucks),
        *_declined(snapshot),
        *_from_the_trackers(snapshot),
        # Closures and breakdowns are the dispatcher's own news, and the panels mark them too.
        *_stoppages(snapshot, trucks, landings),
        *_about_the_plan(snapshot, standing),
        *_queues_coming(standing, mills),
    ]


def shortfall_alerts(
    snapshot: Snapshot, landings: list[LandingRow], week: Outlook | None
) -> list[Alert]:
    return [
        *_low_decks(snapshot, week),
        *_shortfalls(snapshot, landings),
        *_short_orders(snapshot, week),
        *map(Alert, split_shifts(snapshot.yard)),
    ]


def _cranes_closed(snapshot: Snapshot, mills: list[MillRow]) -> Iterator[Alert]:
    yard = snapshot.yard
    for row in mills:
        if row.closed:
            until = wording.until_and_why(yard, row.closed, snapshot.now)
            text = f"{wording.as_subject(yard, row.name)} is closed{until}."
            yield Alert(text, place=row.name, is_grave=True)


def _stoppages(
    snapshot: Snapshot, trucks: list[TruckRow], landings: list[LandingRow]
) -> Iterator[Alert]:
    yard, now = snapshot.yard, snapshot.now
    for row in landings:
        if row.closed:
            name, until = row.landing.name, wording.until_and_why(yard, row.closed, now)
            yield Alert(f"{name} is closed{until}.", place=name)
    for key, stop in snapshot.day.saws_stopped(now).items():
        until = wording.until_and_why(yard, stop, now)
        yield Alert(f"{saw_name(yard, key)} is stopped{until}.", place=key[0])
    for truck in trucks:
        if truck.down:
            until = wording.until_and_why(yard, truck.down, now)
            yield Alert(f"{truck.name} is down{until}.", (truck.name,))


def not_left(yard: Yard, now: datetime, trucks: list[TruckRow]) -> Iterator[Alert]:
    """Longest overdue first. A crowd gets one sentence, so that it hides no other alert."""
    missed = sorted((truck.missed for truck in trucks if truck.missed), key=lambda each: each.time)
    if len(missed) > _CROWD:
        told = ", ".join(f"{each.truck} {clock(yard, each.time, now)}" for each in missed)
        text = f"{len(missed)} trucks have not left. They were told: {told}."
        yield Alert(text, tuple(each.truck for each in missed))
        return
    places = {truck.name: f" {truck.place}" for truck in trucks if yard.is_region}
    for each in missed:
        told = f"it was told {clock(yard, each.time, now)} for {each.landing}"
        yield Alert(
            f"{each.truck} has not left{places.get(each.truck, '')}: {told}.", (each.truck,)
        )


def _declined(snapshot: Snapshot) -> Iterator[Alert]:
    """Until its time has passed, and the dispatcher has had time to see it."""
    for each in snapshot.day.declined:
        if snapshot.now <= max(each.starts or each.at, each.at) + _TIME_TO_SEE:
            yield Alert(f"{describe(each, snapshot.yard, snapshot.now)}.", (str(each.truck),))


def _from_the_trackers(snapshot: Snapshot) -> Iterator[Alert]:
    still = dict(standing_still(snapshot))
    yield from (Alert(text, (truck,)) for truck, text in still.items())
    behind = [haul for truck, haul in running_behind(snapshot).items() if truck not in still]
    if len(behind) > _CROWD:
        delays = ", ".join(f"{each.truck} {each.behind} min" for each in behind)
        yield Alert(f"{len(behind)} trucks are behind: {delays}.", tuple(a.truck for a in behind))
        return
    for each in behind:
        due = clock(snapshot.yard, each.due, snapshot.now)
        yield Alert(f"{each.truck} is {each.behind} min behind, and now due {due}.", (each.truck,))


def _about_the_plan(snapshot: Snapshot, standing: Standing) -> Iterator[Alert]:
    yard, now = snapshot.yard, snapshot.now
    if (revision := snapshot.todays_revision) and revision.plan.interrupted:
        yield Alert(f"This is the best plan so far: {revision.plan.interrupted}.")
    for pin, reason in standing.broken_pins.items():
        if now - pin.time < HOUR:
            text = f"{pin.truck}'s pin can't hold, {clock(yard, pin.time, now)} to {pin.landing}"
            yield Alert(f"{text}: {reason}.", (pin.truck,), pin.mill)


def _queues_coming(standing: Standing, mills: list[MillRow]) -> Iterator[Alert]:
    situation = standing.situation
    yard, grid, now = situation.yard, situation.grid, situation.now
    ahead = range(situation.first_slot, min(grid.slots, grid.slot(now + _QUEUE_WITHIN)))
    for row in mills:
        worst = max(ahead, key=row.queue.__getitem__, default=None)
        if worst is not None and row.queue[worst] >= _QUEUE_TRUCKS:
            where = f"at {yard.crane_name(row.name)} by {clock(yard, grid.time(worst), now)}"
            yield Alert(f"Queue coming: {row.queue[worst]} trucks waiting {where}.", place=row.name)


def _shortfalls(snapshot: Snapshot, landings: list[LandingRow]) -> Iterator[Alert]:
    for row in landings:
        name, chance = row.landing.name, row.chance_of_minimum
        if row.short:
            text = f"{name} is {count_of(row.short, 'load')} short: {row.short_reason}."
            yield Alert(text, place=name)
        elif chance is not None and chance <= _DOUBTFUL and row.delivered < row.least_loads:
            text = f"Its chance of making it: {wording.chance(chance)}."
            yield Alert(f"{name} may miss its minimum. {text}", place=name)
    if revision := snapshot.todays_revision:
        for short in revision.plan.short_tonnes:
            amount = snapshot.yard.units.weight.text(short.amount)
            text = f"{short.place} is {amount} short: {short.reason}."
            yield Alert(text, place=short.place)
        still_to_come = _hours_to_come(snapshot) if revision.plan.short_arrivals else ()
        hours = (each for each in revision.plan.short_arrivals if each.place in still_to_come)
        for mill, text in wording.hours_short(hours):
            yield Alert(text, place=mill)


def _short_orders(snapshot: Snapshot, week: Outlook | None) -> Iterator[Alert]:
    if week and snapshot.todays_revision:
        for order in week.orders:
            if text := week.order_alert(order):
                yield Alert(text, place=order.mill)


def _low_decks(snapshot: Snapshot, week: Outlook | None) -> Iterator[Alert]:
    if week and snapshot.todays_revision:
        for deck in week.decks:
            if text := week.deck_alert(deck):
                yield Alert(text, place=deck.mill, is_grave=deck.low_on == week.today)


def _hours_to_come(snapshot: Snapshot) -> set[str]:
    """The starts, as the clock shows them, of hours that have not ended."""
    yard, today = snapshot.yard, snapshot.day.today
    grid = Grid.over(yard, today)
    starts = map(grid.time, range(grid.slots_today))
    return {clock(yard, start) for start in starts if start + HOUR > snapshot.now}
