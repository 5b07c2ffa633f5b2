"""Settling a ticket that fits no trip, or that the scale has voided."""

from contextlib import suppress
from dataclasses import replace

from sqlalchemy import Connection

from haulboard.db import tickets as stored_tickets
from haulboard.db.log import Entry
from haulboard.db.tickets import Outcome, StoredTicket
from haulboard.desk.desk import Desk
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.reports.answers import Answer
from haulboard.desk.tickets.intake import as_stored, take_tickets, working_log
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.notices import handle_of, ticket_text
from haulboard.desk.tickets.placing import NoPlace, Placement, Placer
from haulboard.desk.tickets.versions import Versions
from haulboard.desk.tickets.working_log import report_of
from haulboard.engine.day.reports import Event, describe
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.known_names import known_names

UNPLACED_WORDS = "TRUCK [LANDING], visitor or drop"
VOIDED_WORDS = "keep or drop"
_DROP = ("drop", "ignore")


def waiting_tickets(desk: Desk) -> list[StoredTicket]:
    """All that wait, also those that are too old for the board."""
    with desk.store.reading() as connection:
        return stored_tickets.waiting_tickets(connection)


def settle(desk: Desk, words: str, entry: int | None = None) -> Answer:
    """Settle the ticket with that `entry` in the log, or else the one that the first word names."""
    with desk.writing() as (connection, snapshot):
        waiting = stored_tickets.waiting_tickets(connection)
        chosen, typed = _chosen(waiting, words.split(), entry)
        log = working_log(desk, connection, chosen.ticket.at)
        placer = Placer(log, ScaleNames(snapshot, ()), chosen.ticket, snapshot.now)
        if chosen.voided:
            amendment, answer = _settle_voided(connection, placer, typed)
            stored = None
        elif name_key(" ".join(typed)) in _DROP:
            amendment, stored = Amendment(), None
            answer = Answer(f"Dropped: {ticket_text(chosen.ticket, desk.yard, snapshot.now)}.")
        else:
            placement = _place_by_hand(placer, typed)
            amendment, answer = placement.amendment, _answer(placer, placement)
            stored = as_stored(log, chosen.ticket, placement)
        amendment.void += filter(None, [log.standing(chosen.entry)])
        action = write(desk, connection, amendment)
        if stored:
            stored_tickets.add_ticket(connection, stored, snapshot.now)
    desk.own_actions.add(action)
    if stored and stored.outcome is Outcome.VISITOR:
        return _with_its_other_tickets(desk, answer, chosen, waiting)
    return answer


def _chosen(
    waiting: list[StoredTicket], words: list[str], entry: int | None
) -> tuple[StoredTicket, list[str]]:
    if entry is not None:
        for each in waiting:
            if each.entry == entry:
                return each, words
        raise Refusal("That ticket has been settled already.")
    if not waiting:
        raise Refusal("No ticket is waiting to be settled.")
    word = name_key(words[0]) if words else ""
    named = [
        each for each in waiting if word in (f"n{each.entry}", name_key(each.ticket.number or " "))
    ]
    if word and len(named) == 1:
        return named[0], words[1:]
    choices = ", ".join(
        handle_of(each, waiting) for each in (named if word and named else waiting)[-5:]
    )
    raise Refusal(
        f"{quoted(word)} is not one ticket that is waiting. Begin with one of: {choices}."
    )


def _place_by_hand(placer: Placer, words: list[str]) -> Placement:
    if name_key(" ".join(words)) == "visitor":
        return replace(placer.as_visitor(), outcome=Outcome.VISITOR)
    truck, landing = _truck_and_landing(placer, words)
    try:
        return placer.on_truck(truck, landing, sure=True)
    except NoPlace as why:
        hint = (
            "" if landing else f" Give the landing too, as: {truck} {placer.yard.landing_names[0]}"
        )
        raise Refusal(f"It can't be placed: {why}.{hint}") from None


def _truck_and_landing(placer: Placer, words: list[str]) -> tuple[str, str | None]:
    """The one way to read the words. The truck may be left out if the ticket's is known."""
    yard, own = placer.yard, placer.names.truck(placer.ticket.plate)
    if not words:
        raise Refusal(f"Say what the ticket is: {UNPLACED_WORDS}.")
    readings: list[tuple[str, str | None]] = []
    for cut in range(0 if own else 1, len(words) + 1):
        first, rest = " ".join(words[:cut]), " ".join(words[cut:])
        with suppress(Refusal):
            truck = known_names(yard).trucks.find(first) if first else str(own)
            landing = known_names(yard).landings.find(rest) if rest else None
            readings.append((truck, landing))
    if len(readings) > 1:
        both = " or ".join(
            f"{truck}'s load from {landing}" if landing else f"truck {truck}"
            for truck, landing in readings[:2]
        )
        raise Refusal(f"{quoted(' '.join(words))} could be {both}. Type the names in full.")
    if not readings:
        raise Refusal(f"{quoted(' '.join(words))} is not one of: {UNPLACED_WORDS}.")
    return readings[0]


def _answer(placer: Placer, placement: Placement) -> Answer:
    shown = [each for each in placement.amendment.add if each.event is not Event.UNLOADED]
    text = "; ".join(describe(each, placer.yard, placer.now) for each in shown) + "."
    plate = placer.ticket.plate
    if placement.outcome is Outcome.VISITOR and plate and not placer.names.truck(plate):
        text += " The plate is remembered."
    return Answer(text, tuple(placement.warnings))


def _with_its_other_tickets(
    desk: Desk, answer: Answer, settled: StoredTicket, waiting: list[StoredTicket]
) -> Answer:
    others = [
        each.ticket
        for each in waiting
        if each is not settled and each.ticket.has_plate_of(settled.ticket)
    ]
    placed = take_tickets(desk, others).outcomes.total() if others else 0
    return replace(answer, done=f"{answer.done} {placed} more placed.") if placed else answer


def _settle_voided(
    connection: Connection, placer: Placer, words: list[str]
) -> tuple[Amendment, Answer]:
    ticket, word = placer.ticket, name_key(" ".join(words))
    found = Versions(connection, [ticket]).load(placer.log, ticket)
    if word not in ("keep", *_DROP):
        raise Refusal("The scale voided this ticket. Type keep or drop, for its load.")
    if found is None:
        return Amendment(), Answer("Noted. The voided ticket counts as no load.")
    load = report_of(found[1])
    if word != "drop":
        kept = replace(load, ticket=None)
        text = f"Kept, with no ticket: {describe(kept, placer.yard, placer.now)}."
        return Amendment(add=[kept], void=[found[1]]), Answer(text)
    return _strike_out(Placer(placer.log, placer.names, found[0], placer.now), found[1])


def _strike_out(placer: Placer, entry: Entry) -> tuple[Amendment, Answer]:
    """Take back all that the ticket brought. A truck that has left again came in empty."""
    load, log = report_of(entry), placer.log
    text = f"Dropped: {describe(load, placer.yard, placer.now)}."
    if load.truck is None:
        return Amendment(void=[entry]), Answer(text)
    story = log.story(load.truck, load.at, load.at)
    place = story.index(entry)
    departure = next(
        each for each in reversed(story[:place]) if report_of(each).event is Event.DEPART
    )
    amendment = Amendment(void=[entry])
    for later in story[place + 1 :]:
        if report_of(later).event is Event.DEPART:
            break
        if report_of(later).event is Event.UNLOADED:
            amendment.void.append(later)
    if report_of(departure).assumed and not report_of(departure).home:
        amendment.void.append(departure)
    else:
        text += f" {load.truck} is out again."
    if not placer.clash(load.truck, amendment):
        return amendment, Answer(text)
    empty = replace(load, ticket=None, tonnes=None, empty=True)
    text = f"Dropped. {load.truck} has left since, so: {describe(empty, placer.yard, placer.now)}."
    return Amendment(add=[empty], void=[entry]), Answer(text)
