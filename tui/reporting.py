"""The prompts that record reports."""

import re
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from haulboard.desk.board.read_model import Board
from haulboard.desk.reports import recording
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.requests import (
    ABOUT_A_PLACE,
    ABOUT_A_SAW,
    ABOUT_THE_YARD,
    AMOUNTS_AT_A_MILL,
    NotOut,
    Request,
)
from haulboard.desk.reports.words import parse_words, words_for
from haulboard.engine.day.moments import parse_past
from haulboard.engine.day.reports import Event
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.known_names import known_names
from haulboard.tui.navigation import Navigation
from haulboard.tui.pages.log import is_in_log
from haulboard.tui.pages.traffic import DEPARTURES
from haulboard.tui.pages.week import NEXT_WEEK
from haulboard.tui.prompt import Prompt
from haulboard.tui.report_queue import ReportQueue
from haulboard.tui.store_reader import StoreReader

_STARTS_WITH_NO_NAME = re.compile(r"\s*($|[+-]\d|\d+:)")


class Subject(NamedTuple):
    """Whom a line is about, if it names nobody."""

    truck: str | None
    landing: str | None
    # The mill that the board is narrowed to.
    gate: str | None = None
    # The week that is shown, if it is not this one.
    week: str | None = None

    def name_for(self, event: Event) -> str | None:
        if event is Event.DEPART:
            return " to ".join(filter(None, (self.truck, self.landing)))
        if event in ABOUT_THE_YARD:
            return None
        if event in (Event.CLOSE, Event.OPEN):
            return self.landing or self.gate
        return self.landing if event in ABOUT_A_PLACE else self.truck


def _refuse_a_truck(figure: str, yard: Yard) -> None:
    """With Caps Lock on, `d 12` would leave twelve tonnes on the deck."""
    if trucks := known_names(yard).trucks.fitting(figure):
        hint = yard.units.worded(f"For tonnes, type {figure}t.")
        raise Refusal(f"{figure} could be {trucks[0]}. Is Caps Lock on? {hint}")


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

    def subject(self) -> Subject:
        row, page = self._pages.chosen, self._pages.current.page
        truck, landing = (row and row.truck) or page.truck, (row and row.landing) or page.landing
        week = "next week" if page is NEXT_WEEK else None
        return Subject(truck, landing, self._pages.view.board.only_mill, week)

    def _leaver(self) -> Subject:
        """The chosen departure or truck, or else the top one."""
        (name, landing, *_), current, view = self.subject(), self._pages.current, self._pages.view
        if view.board.is_ahead:
            return Subject(None, None)
        if name and current.cursor.panel == DEPARTURES:
            return Subject(name, landing)
        truck = view.board.truck_named.get(name or "")
        if truck and not is_in_log(current) and (current.page.truck or not truck.due):
            return Subject(name, truck.next_trip.landing if truck.next_trip else None)
        if len(self._pages.stack) > 1:
            view = replace(view, search="")
        top = view.top_departure
        return Subject(top.trip.truck, top.trip.landing) if top else Subject(None, None)

    def ask(self, event: Event) -> Prompt:
        """The subject is fixed now, or behind reports typed ahead, and no refresh changes it."""
        subject, shown = Subject(None, None), self._pages.view.board

        def fix() -> None:
            nonlocal subject
            subject = self._leaver() if event is Event.DEPART else self.subject()
            prompt.default = subject.name_for(event) or ""

        def submit(line: str) -> None:
            self._last_lines[event] = line or prompt.last_line
            self._queue.send(lambda: self._report(event, line, subject, shown), f"{event} {line}")

        prompt = Prompt(
            event, words_for(event, shown.yard), submit, last_line=self._last_lines.get(event, "")
        )
        self._queue.then(fix)
        return prompt

    def _report(self, event: Event, line: str, subject: Subject, shown: Board) -> Answer:
        name = subject.name_for(event)
        if name and event is not Event.DEPART and _STARTS_WITH_NO_NAME.match(line):
            line = f"{name} {line}"
        request = parse_words(event, line, self._desk.yard)
        if event in (Event.VISITOR, *AMOUNTS_AT_A_MILL, *ABOUT_A_SAW):
            request = replace(request, mill=request.mill or subject.gate)
        if event is Event.ORDER:
            request = replace(request, time=request.time or subject.week)
        if event is Event.DECK and line.strip().isdigit():
            _refuse_a_truck(line.strip(), self._desk.yard)
        if shown.is_ahead and event in (Event.PIN, Event.UNPIN):
            request = replace(request, day=shown.today.date.isoformat())
        if event is Event.DEPART and request.truck is None:
            if subject.truck is None:
                raise Refusal("Say which truck: none in sight can leave now.")
            # One that left a while ago goes by the board as it was then.
            landing = request.place or (None if request.at else subject.landing)
            request = replace(request, truck=subject.truck, place=landing)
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
            "landing [mill] [time]" if offer.departure.mill else "landing [time]",
            lambda line: self._queue.send(partial(record, line), f"{truck} {line}"),
            " ".join(
                filter(None, (offer.departure.place, offer.departure.mill, offer.departure.at))
            ),
            verb="record both",
        )

    def drop_stale_offers(self) -> None:
        """Those for a truck whose departure has been reported some other way."""
        out = {truck.name for truck in self._reader.board.trucks if truck.due}
        if any(offer.departure.truck in out for offer in self.offers):
            self.offers = [offer for offer in self.offers if offer.departure.truck not in out]
