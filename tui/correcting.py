"""Putting things right: undo, the log's edits, notes, outages ahead and tickets."""

from functools import partial

from haulboard.desk.reports import corrections, recording
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.corrections import LogLine, day_log
from haulboard.desk.reports.requests import Request
from haulboard.desk.reports.words import words_for, words_of
from haulboard.desk.tickets import settling
from haulboard.engine.day.outages import Outage
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.refusal import Refusal
from haulboard.tui.navigation import Navigation
from haulboard.tui.pages.notices import SawStop
from haulboard.tui.prompt import Prompt
from haulboard.tui.report_queue import ReportQueue
from haulboard.tui.store_reader import StoreReader


class Correcting:
    """Queues each correction, with a prompt where it needs words."""

    def __init__(self, reader: StoreReader, queue: ReportQueue, pages: Navigation) -> None:
        self._desk, self._reader, self._queue, self._pages = reader.desk, reader, queue, pages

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
        offered = words_of(line.report, board.yard, board.now)

        def submit(words: str) -> None:
            work = partial(corrections.edit, self._desk, line.number, words, offered)
            self._queue.send(work, f"edit {words}")

        return Prompt(
            f"edit {event}", words_for(event, board.yard), submit, offered, verb="correct"
        )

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

    def remove_notice(self) -> None:
        """Clear the chosen note, or cancel the chosen outage."""
        row = self._pages.chosen
        match row and row.key:
            case Report() as note:
                request = Request(Event.CLEAR, text=note.text)
            case SawStop((mill, product), stop):
                starts = stop.start.isoformat()
                request = Request(Event.START, mill=mill, product=product, starts=starts)
            case ((str() | None as truck, str() | None as place), Outage() as outage):
                request = Request(Event.CANCEL, truck, place, starts=outage.start.isoformat())
            case _:
                raise Refusal("Choose a note or an outage first, with the arrow keys.")
        self._queue.send(partial(recording.report, self._desk, request))

    def settle_ticket(self) -> Prompt:
        """The chosen one, or else the oldest."""
        row, waiting = self._pages.chosen, [ticket for ticket, _ in self._reader.board.tickets]
        if not waiting:
            raise Refusal("No ticket needs settling.")
        chosen = next((each for each in waiting if row and each.entry == row.key), waiting[0])
        label = f"ticket {chosen.ticket.number or chosen.ticket.plate}"
        default = "ticket" if chosen.disputed else ""

        def submit(words: str) -> None:
            work = partial(settling.settle, self._desk, words.strip() or default, chosen.entry)
            self._queue.send(work, f"{label} {words}")

        return Prompt(
            label,
            settling.words_for(chosen, self._desk.yard),
            submit,
            verb="settle",
            default=default,
        )

    def undo(self) -> None:
        def work() -> Answer:
            if self._queue.last_was_refused:
                # It was meant for that line, and would take an older one.
                raise Refusal(
                    "Nothing undone: that line was not recorded. z again goes further back."
                )
            return corrections.undo_own(self._desk)

        self._queue.send(work)

    def redo(self) -> None:
        self._queue.send(partial(corrections.redo_own, self._desk))
