"""What is sent to drivers: their slips when asked, and calls as they arise."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from haulboard.db.messages import Message, Outcome, Try, tries_for
from haulboard.desk.board.calls import Call, Seat
from haulboard.desk.board.choosing import Chosen, choose
from haulboard.desk.board.read_model import read_board
from haulboard.desk.board.told import who_of
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.messages.buttons import about_a_trip
from haulboard.desk.messages.gateway import require_apprise
from haulboard.desk.messages.outbox import (
    ALREADY_SENT,
    TO_SEND,
    Letter,
    Outbox,
    Result,
    as_of,
    last_word,
)
from haulboard.desk.messages.settings import load_settings
from haulboard.desk.messages.timing import Timing
from haulboard.desk.planning.replanning import why_due
from haulboard.desk.records.slips import Slip, slip_message, slips_of
from haulboard.desk.week.ahead import looking_ahead
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.names import listed
from haulboard.engine.text.words import count_of

SLIP, CALL = "slip", "call"
_NOT_SENT = {Outcome.FAILED: "not sent", Outcome.UNSURE: "may not have been sent"}


@dataclass(frozen=True)
class Sent:
    """What came of a round of messages."""

    kind: str
    results: list[Result] = field(default_factory=list)
    # Drivers with something to be told, and no address.
    unaddressed: list[str] = field(default_factory=list)

    def count(self, *outcomes: str) -> int:
        return sum(each.outcome in outcomes for each in self.results)

    @property
    def failed(self) -> int:
        return self.count(*_NOT_SENT)

    @property
    def text(self) -> str:
        if not self.results:
            return f"There is no {self.kind} to send."
        if to_send := self.count(TO_SEND):
            parts = [f"{count_of(to_send, self.kind)} would be sent"]
        else:
            parts = [f"{count_of(self.count(Outcome.SENT), self.kind)} sent"]
        for number, words in (
            (self.failed, "failed"),
            (self.count(ALREADY_SENT), "sent before"),
            (self.count(Outcome.SENDING), "being sent from elsewhere"),
        ):
            parts += [f"{number} {words}"] if number else []
        return f"{', '.join(parts)}."

    @property
    def warnings(self) -> list[str]:
        trucks: defaultdict[str, list[str]] = defaultdict(list)
        for each in self.results:
            if each.outcome in _NOT_SENT:
                trucks[_trouble(Outcome(each.outcome), each.cause)].append(who_gets(each.message))
        if self.unaddressed:
            trucks["no address for messages"] = self.unaddressed
        warnings = [f"{listed(names)}: {trouble}." for trouble, names in trucks.items()]
        if self.count(Outcome.UNSURE):
            warnings.append("What may have gone goes again only with `haulboard send --again`.")
        return warnings


def _trouble(outcome: Outcome, cause: str | None) -> str:
    return f"{_NOT_SENT[outcome]}, as {cause}"


def _seat_of(message: Message) -> Seat:
    return message.truck, message.driver


def who_gets(message: Message) -> str:
    return who_of(*_seat_of(message))


def addresses_of(yard: Yard) -> dict[Seat, str]:
    return {
        (truck, driver.name if drivers[1:] else None): driver.notify
        for truck, drivers in yard.drivers_of.items()
        for driver in drivers
        if driver.notify
    }


def has_addresses(yard: Yard) -> bool:
    return any(driver.notify for driver in yard.drivers)


def _slip_letters(
    today: Snapshot, snapshot: Snapshot, chosen: Chosen
) -> tuple[list[Letter], list[str]]:
    """A driver with no trips is told so. Also the drivers who have trips and no address."""
    slips = {(each.truck, each.driver): each for each in slips_of(snapshot).values()}
    calls, day = {call.seat: call for call in read_board(snapshot).calls}, snapshot.day.today.date
    addresses, letters = addresses_of(snapshot.yard), []
    for seat in filter(chosen.has, addresses):
        truck, driver = seat
        slip = slips.get(seat, Slip(truck, [], [], driver))
        text = slip_message(snapshot, slip)
        message = Message(day, SLIP, truck, addresses[seat], text, text, driver)
        first, call = slip.departures[0] if slip.departures else None, calls.get(seat)
        letters.append(
            Letter(
                message,
                ticks=first.is_firm if first else call is not None,
                trip=first.trip if first else None,
                after=last_word(today, seat, day),
                corrects=call.told_at if call else None,
                buttons=about_a_trip(first.trip if first else None, day),
            )
        )
    return letters, [slips[seat].who for seat in filter(chosen.has, slips) if seat not in addresses]


def _call_letters(snapshot: Snapshot, calls: Iterable[Call]) -> tuple[list[Letter], list[str]]:
    addresses, day = addresses_of(snapshot.yard), snapshot.day.today.date
    letters, unaddressed = [], []
    for call in calls:
        if call.by_radio:
            continue
        if call.seat not in addresses:
            unaddressed.append(call.who)
            continue
        after, text = last_word(snapshot, call.seat, day), f"{call.who}: {call.text}"
        address, subject = addresses[call.seat], _subject(after, call)
        message = Message(day, CALL, call.truck, address, subject, text, call.shift_driver)
        letters.append(
            Letter(message, True, call.trip, after, buttons=about_a_trip(call.trip, day))
        )
    return letters, unaddressed


def _subject(after: int, call: Call) -> str:
    if (trip := call.trip) is None:
        return f"{after} none"
    subject = f"{after} {trip.depart.isoformat()} {trip.landing} {trip.product}"
    return subject if trip.mill == YARD else f"{subject} {trip.mill}"


def send(
    desk: Desk,
    kind: str,
    day: date | None = None,
    truck: str | None = None,
    *,
    driver: str | None = None,
    dry_run: bool = False,
    again: bool = False,
) -> Sent:
    """The slips or the calls that someone has asked for. It waits for the gateways."""
    if desk.view_only and not dry_run:
        raise Refusal("This board is view-only.")
    with desk.store.reading() as connection:
        today = desk.snapshot(connection)
        snapshot = looking_ahead(connection, today, day)
    yard, shown = snapshot.yard, snapshot.day.today.date
    chosen = choose(yard, truck, driver)
    if not any(map(chosen.has, addresses_of(yard))):
        whose = f"{chosen.name} has no" if chosen.truck else "No driver has an"
        raise Refusal(f"{whose} address for messages. It is `notify`, under [[drivers]].")
    if snapshot.todays_revision is None:
        raise Refusal(f"There is no board for {shown} yet. Run `haulboard replan --date {shown}`.")
    outbox = Outbox(desk, load_settings(desk.store.path), again=again)
    if kind == CALL:
        calls = [call for call in read_board(snapshot).calls if chosen.has(call.seat)]
        letters, unaddressed = _call_letters(snapshot, calls)
    else:
        letters, unaddressed = _slip_letters(today, snapshot, chosen)
    if dry_run:
        return Sent(kind, outbox.dry_run(letters), unaddressed)
    outbox.settings.require_gateway()
    require_apprise()
    return Sent(kind, outbox.send(letters), unaddressed)


def send_slips(desk: Desk, date: date | None = None, truck: str | None = None) -> Sent:
    return send(desk, SLIP, date, truck)


def send_calls(desk: Desk, *, last_chance: bool = False) -> Sent:
    """The calls that are due, if the setting is on. It is safe to call often, from anywhere.

    `last_chance` is for a command, which can't come back to a call that is still settling.
    """
    if desk.view_only or not has_addresses(desk.yard):
        return Sent(CALL)
    settings = load_settings(desk.store.path)
    if not settings.send_calls:
        return Sent(CALL)
    snapshot = desk.snapshot()
    if why_due(snapshot):
        # The re-plan may change them again within seconds. A timer does not re-plan for a
        # departure at risk, so no call waits for that.
        return Sent(CALL)
    settings.require_gateway()
    require_apprise()
    outbox = Outbox(desk, settings, by_itself=True)
    board = read_board(snapshot)
    timing = Timing(desk, snapshot, board, last_chance=last_chance)
    letters, _ = _call_letters(snapshot, filter(timing.is_due, board.calls))
    previews = zip(letters, outbox.preview(letters), strict=True)
    return Sent(CALL, outbox.send([each for each, result in previews if result.outcome == TO_SEND]))


def tries_of_day(
    desk: Desk, day: date, truck: str | None = None, driver: str | None = None
) -> list[Try]:
    chosen = choose(desk.yard, truck, driver, among=desk.yard.group_of)
    with desk.store.reading() as connection:
        tries = tries_for(connection, day, chosen.truck)
    return [as_of(each, desk.now()) for each in tries if chosen.has(_seat_of(each.message))]


def failed_calls(desk: Desk, snapshot: Snapshot, calls: Iterable[Call]) -> dict[Seat, str]:
    """For each driver whose call did not go, why not."""
    if not has_addresses(snapshot.yard):
        return {}
    tries = tries_of_day(desk, snapshot.day.today.date)
    latest = {_seat_of(each.message): each for each in tries if each.message.kind == CALL}
    failed = {}
    for letter in _call_letters(snapshot, calls)[0]:
        last = latest.get(_seat_of(letter.message))
        if last and last.outcome in _NOT_SENT and last.message.subject == letter.message.subject:
            failed[_seat_of(last.message)] = _trouble(last.outcome, last.cause)
    return failed
