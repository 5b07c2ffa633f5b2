"""The prompts that record and correct reports."""

import re
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from haulboard.desk.reports import corrections, recording
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.corrections import LogLine, day_log
from haulboard.desk.reports.requests import ABOUT_A_PLACE, NotOut, Request
from haulboard.desk.reports.words import WORDS, parse_words, words_of
from haulboard.desk.tickets import settling
from haulboard.engine.day.moments import parse_past
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.tui.navigation import Navigation
from haulboard.tui.pages.log import LOG, LOG_PANEL
from haulboard.tui.pages.traffic import DEPARTURES
from haulboard.tui.prompt import Prompt
from haulboard.tui.report_queue import ReportQueue
from haulboard.tui.store_reader import StoreReader

_STARTS_WITH_NO_NAME = re.compile(r"\s*($|[+-]\d|\d+:)")


class Subject(NamedTuple):
    """Whom a line is about, if it names nobody."""

    truck: str | None
    landing: str | None

    def name_for(self, event: Event) -> str | None:
        if event is Event.DEPART:
            return " to ".join(filter(None, self))
        if event is Event.NOTE:
            return None
        return self.landing if event in ABOUT_A_PLACE else self.truck


class Offer(NamedTuple):
    """An arrival that was refused, and the forgotten departure that would let it stand."""

    arrival: Request
    departure: Request


class Reporting:
    """Makes each prompt, and queues what is typed at it."""

    def __init__(self, reader: StoreReader, queue: ReportQueue, pages: Navigation) -> None:
        self._desk, self._reader, self._queue, self._pages = reader.desk, reader, queue, pages
        self._last_lines: dict[Event, str] = {}
        self.offers: list[Offer] = []

    @property
    def in_log(self) -> bool:
        current = self._pages.current
        return current.page.name == LOG.name or current.cursor.panel == LOG_PANEL

    def subject(self) -> Subject:
        row, page = self._pages.chosen, self._pages.current.page
        return Subject((row and row.truck) or page.truck, (row and row.landing) or page.landing)

    def _leaver(self) -> Subject:
        """The chosen departure or truck, or else the top one."""
        (name, landing), current, view = self.subject(), self._pages.current, self._pages.view
        if name and current.cursor.panel == DEPARTURES:
            return Subject(name, landing)
        truck = view.board.truck_named.get(name or "")
        if truck and not self.in_log and (current.page.truck or not truck.due):
            return Subject(name, truck.next_trip.landing if truck.next_trip else None)
        if len(self._pages.stack) > 1:
            view = replace(view, search="")
        top = view.top_departure
        return Subject(top.trip.truck, top.trip.landing) if top else Subject(None, None)

    def ask(self, event: Event) -> Prompt:
        """The subject is fixed now, or behind reports typed ahead, and no refresh changes it."""
        subject = Subject(None, None)

        def fix() -> None:
            nonlocal subject
            subject = self._leaver() if event is Event.DEPART else self.subject()
            prompt.default = subject.name_for(event) or ""

        def submit(line: str) -> None:
            self._last_lines[event] = line or prompt.last_line
            self._queue.send(lambda: self._report(event, line, subject), f"{event} {line}")

        prompt = Prompt(event, WORDS[event], submit, last_line=self._last_lines.get(event, ""))
        self._queue.then(fix)
        return prompt

    def _report(self, event: Event, line: str, subject: Subject) -> Answer:
        name = subject.name_for(event)
        if name and event is not Event.DEPART and _STARTS_WITH_NO_NAME.match(line):
            line = f"{name} {line}"
        request = parse_words(event, line, self._desk.yard)
        if event is Event.DEPART and request.truck is None:
            if subject.truck is None:
                raise Refusal("No truck in the yard has a departure on the board. Say which.")
            request = replace(request, truck=subject.truck, place=request.place or subject.landing)
        try:
            return recording.report(self._desk, request)
        except NotOut as refusal:
            self._offer(request, refusal.departure)
            raise

    def _offer(self, arrival: Request, departure: Request) -> None:
        """The truck arrived when that was first typed, however long the offer waits."""
        now = self._desk.now()
        at = parse_past(arrival.at, self._desk.yard, now) if arrival.at else now.replace(second=0)
        others = [each for each in self.offers if each.departure.truck != departure.truck]
        self.offers = [*others, Offer(replace(arrival, at=at.isoformat()), departure)]

    def take_offer(self) -> Prompt:
        offer = self.offers[-1]
        truck = offer.departure.truck

        def record(line: str) -> Answer:
            departure = parse_words(Event.DEPART, f"{truck} {line}", self._desk.yard)
            answer = recording.report(self._desk, offer.arrival, departure)
            self.offers = [each for each in self.offers if each is not offer]
            return answer

        return Prompt(
            f"{truck} left for",
            "landing [time]",
            lambda line: self._queue.send(partial(record, line), f"{truck} {line}"),
            f"{offer.departure.place} {offer.departure.at}",
            verb="record both",
        )

    def drop_stale_offers(self) -> None:
        """Those for a truck whose departure has been reported some other way."""
        out = {truck.name for truck in self._reader.board.trucks if truck.due}
        if any(offer.departure.truck in out for offer in self.offers):
            self.offers = [offer for offer in self.offers if offer.departure.truck not in out]

    def _chosen_report(self) -> LogLine:
        row = self._pages.chosen
        for line in self._pages.view.read(day_log) or ():
            if row and line.number == row.key:
                if line.voided_at:
                    raise Refusal("That report is void. To bring it back, type it again.")
                return line
        raise Refusal("Choose a report first, with the arrow keys.")

    def edit(self) -> Prompt:
        line, board = self._chosen_report(), self._reader.board
        event = line.report.event

        def submit(words: str) -> None:
            work = partial(corrections.edit, self._desk, line.number, words)
            self._queue.send(work, f"edit {words}")

        words = words_of(line.report, board.yard, board.now)
        return Prompt(f"edit {event}", WORDS[event], submit, words, verb="correct")

    def void(self) -> None:
        self._queue.send(partial(corrections.void, self._desk, self._chosen_report().number))

    def ask_to_void(self) -> Prompt:
        """It asks first, since V is also what `v` gives with Caps Lock on."""
        line = self._chosen_report()

        def void(words: str) -> Answer:
            if words.strip().lower() not in ("", "y", "yes"):
                raise Refusal("Nothing voided. Is Caps Lock on?")
            return corrections.void(self._desk, line.number)

        def submit(words: str) -> None:
            self._queue.send(partial(void, words), words and f"V {words}")

        return Prompt("void", "", submit, verb="strike it out", default=line.text)

    def settle_ticket(self) -> Prompt:
        """The chosen one, or else the oldest."""
        row, waiting = self._pages.chosen, [ticket for ticket, _ in self._reader.board.tickets]
        if not waiting:
            raise Refusal("No ticket needs settling.")
        chosen = next((each for each in waiting if row and each.entry == row.key), waiting[0])
        label = f"ticket {chosen.ticket.number or chosen.ticket.plate}"

        def submit(words: str) -> None:
            work = partial(settling.settle, self._desk, words, chosen.entry)
            self._queue.send(work, f"{label} {words}")

        hint = settling.VOIDED_WORDS if chosen.voided else settling.UNPLACED_WORDS
        return Prompt(label, hint, submit, verb="settle")

    def undo(self) -> None:
        def work() -> Answer:
            if self._queue.last_was_refused:
                # It was meant for that line, and would take an older one.
                raise Refusal(
                    "Nothing undone: that line was not recorded. z again goes further back."
                )
            return corrections.undo(self._desk)

        self._queue.send(work)

    def redo(self) -> None:
        self._queue.send(partial(corrections.redo, self._desk))
