"""Settling a ticket that fits no trip, that the scale has voided, or that is disputed."""

from contextlib import suppress
from dataclasses import replace

from haulboard.db import tickets as stored_tickets
from haulboard.db.tickets import Outcome, StoredTicket
from haulboard.desk.desk import Desk
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.reports.answers import Answer
from haulboard.desk.tickets.intake import as_stored, take_tickets
from haulboard.desk.tickets.loads import Load, load_in_dispute, load_of
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.notices import handle_of, ticket_text
from haulboard.desk.tickets.placing import NoMill, NoPlace, Placement, Placer
from haulboard.desk.tickets.versions import Versions
from haulboard.desk.tickets.working_log import working_log
from haulboard.engine.day.reports import Event, describe
from haulboard.engine.day.ticket import SAME_NUMBER
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.known_names import known_names

UNPLACED_WORDS = "TRUCK [LANDING], visitor or drop"
_WORDS_WITH_MILL = "[TRUCK] [LANDING] MILL, visitor MILL or drop"
VOIDED_WORDS = "keep or drop"
DISPUTED_WORDS = "ticket or typed"
_DROP = ("drop", "ignore")
_FOR_THE_TICKET = ("ticket", "scale")
_SHOWN = (Event.DEPART, Event.DIVERT, Event.ARRIVE, Event.VISITOR)


def words_for(waiting: StoredTicket, yard: Yard) -> str:
    if waiting.disputed:
        return DISPUTED_WORDS
    if waiting.voided:
        return VOIDED_WORDS
    return UNPLACED_WORDS if waiting.ticket.mill in yard.mill_named else _WORDS_WITH_MILL


def waiting_tickets(desk: Desk) -> list[StoredTicket]:
    """All that wait, also those that are too old for the board."""
    with desk.store.reading() as connection:
        return stored_tickets.waiting_tickets(connection)


def settle(desk: Desk, words: str, entry: int | None = None) -> Answer:
    """Settle the ticket with that `entry` in the log, or else the one that the first word names."""
    with desk.writing() as (connection, snapshot):
        waiting = stored_tickets.waiting_tickets(connection)
        chosen, typed = _chosen(waiting, words.split(), entry)
        log = working_log(connection, desk.yard, chosen.ticket.at - SAME_NUMBER)
        names = ScaleNames(snapshot, ())
        placer = Placer(connection, log, names, names.with_its_mill(chosen.ticket), snapshot.now)
        word, stored = name_key(" ".join(typed)), list[StoredTicket]()
        if chosen.disputed:
            amendment, answer = _settle_dispute(placer, chosen, word)
        elif chosen.voided:
            amendment, answer = _settle_voided(placer, word)
        elif word in _DROP:
            amendment = Amendment()
            answer = Answer(f"Dropped: {ticket_text(chosen.ticket, desk.yard, snapshot.now)}.")
        else:
            amendment, answer, stored = _settle_unplaced(placer, typed)
        notice = log.standing(chosen.entry)
        if notice and notice not in amendment.void:
            amendment.void.append(notice)
        action = write(desk, connection, amendment)
        for each in stored:
            stored_tickets.add_ticket(connection, each, snapshot.now)
    desk.own_actions.add(action)
    if stored and stored[0].outcome is Outcome.VISITOR:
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
    if len(named) > 1 and words[1:]:
        # Two mills' scales may have the same number, so a mill may follow it.
        mill = name_key(words[1])
        there = [each for each in named if name_key(each.ticket.mill) == mill]
        if len(there) == 1:
            return there[0], words[2:]
    if word and len(named) == 1:
        return named[0], words[1:]
    choices = ", ".join(
        handle_of(each, waiting) for each in (named if word and named else waiting)[-5:]
    )
    raise Refusal(
        f"{quoted(word)} is not one ticket that is waiting. Begin with one of: {choices}."
    )


def _settle_unplaced(
    placer: Placer, words: list[str]
) -> tuple[Amendment, Answer, list[StoredTicket]]:
    """If the load had another ticket, that one waits in its turn."""
    placement = _place_by_hand(placer, words)
    amendment, answer = placement.amendment, _answer(placer, placement)
    stored = [as_stored(placer.log, placer.ticket, placement)]
    if other := placement.displaced:
        reason = "its load was given to another ticket"
        amendment.add += placer.of(other).for_the_dispatcher(Outcome.DOUBTED, reason).amendment.add
        entry = placer.log.last_entry + len(amendment.add)
        stored.append(StoredTicket(other, Outcome.DOUBTED, entry, reason))
        warning = f"{ticket_text(other, placer.yard, placer.now)}, had that load, and now waits."
        answer = replace(answer, warnings=(warning, *answer.warnings))
    return amendment, answer, stored


def _place_by_hand(placer: Placer, words: list[str]) -> Placement:
    placer, words, has_named_mill = _less_the_mill(placer, words)
    if has_named_mill and not words and (own := placer.names.truck(placer.ticket.plate)):
        words = [own]
    is_visitor = name_key(" ".join(words)) == "visitor"
    truck, landing = ("visitor", None) if is_visitor else _truck_and_landing(placer, words)
    try:
        if is_visitor:
            return replace(placer.as_visitor(), outcome=Outcome.VISITOR)
        return placer.on_truck(truck, landing, sure=True)
    except NoMill as why:
        example = " ".join([*words, placer.yard.mill_names[-1]])
        raise Refusal(f"It can't be placed: {why}. Give the mill too, as: {example}") from None
    except NoPlace as why:
        hint = (
            "" if landing else f" Give the landing too, as: {truck} {placer.yard.landing_names[0]}"
        )
        raise Refusal(f"It can't be placed: {why}.{hint}") from None


def _less_the_mill(placer: Placer, words: list[str]) -> tuple[Placer, list[str], bool]:
    """The words may end in a mill. The scale's own word for it stands, where that is known."""
    names = known_names(placer.yard)
    for cut in range(len(words)) if placer.yard.is_region else ():
        typed = " ".join(words[cut:])
        mills, closeness = names.mills.fit(typed)
        if len(mills) != 1 or names.trucks_and_landings.fit(typed).closeness <= closeness:
            continue
        if placer.said.mill not in (None, mills[0]):
            raise Refusal(f"That ticket is from the scale at {placer.said.mill}, not {mills[0]}.")
        return placer.at_mill(mills[0]), words[:cut], True
    return placer, words, False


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
    added, load = placement.amendment.add, placement.carrier
    # The guessed times that were fitted round it come later, and are no news.
    shown = [each for each in added if each.event in _SHOWN]
    shown = [each for each in shown if added.index(each) <= added.index(load) or not each.assumed]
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
        if each is not settled
        and each.outcome is Outcome.UNPLACED
        and each.ticket.has_plate_of(settled.ticket)
    ]
    placed = take_tickets(desk, others).outcomes.total() if others else 0
    return replace(answer, done=f"{answer.done} {placed} more placed.") if placed else answer


def _settle_dispute(placer: Placer, chosen: StoredTicket, word: str) -> tuple[Amendment, Answer]:
    if word not in (*_FOR_THE_TICKET, "typed"):
        raise Refusal(f"It is disputed: {chosen.reason}. Say which is right: {DISPUTED_WORDS}.")
    dispute = placer.log.standing(chosen.entry)
    load = load_in_dispute(placer.log, dispute) if dispute else None
    if load is None:
        return Amendment(), Answer("Noted. That load is no longer in the log.")
    accounts = load.accounts.as_ticketed() if word in _FOR_THE_TICKET else load.accounts.as_typed()
    amendment = load.amended(accounts)
    settled = replace(amendment.add[0], place=accounts.counted.landing)
    return amendment, Answer(f"Settled: {describe(settled, placer.yard, placer.now)}.")


def _settle_voided(placer: Placer, word: str) -> tuple[Amendment, Answer]:
    ticket = placer.ticket
    versions = Versions(placer.connection, placer.names, [ticket])
    found = versions.load(placer.log, ticket) or versions.assumed_load(placer.log, ticket)
    if word not in ("keep", *_DROP):
        raise Refusal("The scale voided this ticket. Type keep or drop, for its load.")
    if found is None:
        return Amendment(), Answer("Noted. The voided ticket counts as no load.")
    load = load_of(placer.log, found[1])
    if word == "drop":
        amendment, answer = _strike_out(placer.of(found[0]), load)
    elif ticket.voided and load.report.ticket:
        kept = replace(load.report, ticket=None)
        amendment = Amendment(add=[kept], void=[load.entry])
        answer = Answer(f"Kept, with no ticket: {describe(kept, placer.yard, placer.now)}.")
    else:
        # It is assumed again. Or its number was only used again, so the ticket is as good as ever.
        return Amendment(), Answer(f"Kept: {describe(load.report, placer.yard, placer.now)}.")
    amendment.void += filter(None, [load.dispute])
    return amendment, answer


def _strike_out(placer: Placer, load: Load) -> tuple[Amendment, Answer]:
    """Take back all that the ticket brought. A truck that has left again came in empty."""
    truck, text = load.report.truck, f"Dropped: {describe(load.report, placer.yard, placer.now)}."
    amendment = Amendment(void=[load.entry, *filter(None, [load.unloading])])
    if truck is None:
        return amendment, Answer(text)
    if load.sent and load.is_trip_assumed:
        amendment.void.append(load.sent)
    else:
        text += f" {truck} is out again."
    if not placer.clash(truck, amendment):
        return amendment, Answer(text)
    empty = replace(load.report, ticket=None, tonnes=None, product=None, empty=True)
    text = f"Dropped. {truck} has left since, so: {describe(empty, placer.yard, placer.now)}."
    return Amendment(add=[empty], void=[load.entry]), Answer(text)
