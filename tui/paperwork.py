"""The prompts that get the plan to the drivers."""

from functools import partial

from haulboard.desk.board.ticking import tick_off
from haulboard.desk.messages.sending import send_slips
from haulboard.desk.records import printing
from haulboard.desk.reports.answers import Answer
from haulboard.tui.controller import Controller
from haulboard.tui.prompt import Prompt


def ask_to_print(controller: Controller) -> Prompt:
    def submit(line: str) -> None:
        controller.queue.aside(
            partial(printing.print_or_save, controller.desk, line, controller.pages.day)
        )

    return Prompt("print", printing.WORDS, submit, verb="print", default="the board")


def ask_who_was_told(controller: Controller) -> Prompt:
    """It ticks off what was on the screen, so a change made meanwhile stays a call."""
    seen, usual = controller.pages.view.board, ""

    def fix() -> None:
        nonlocal seen, usual
        seen = controller.pages.view.board
        called, row = [call.who for call in seen.calls], controller.pages.chosen
        chosen = next((who for who in called if row and row.key == who), None)
        first = called[0] if called else ""
        prompt.default = usual = chosen or controller.reporting.subject().truck or first

    def submit(line: str) -> None:
        controller.queue.send(
            lambda: tick_off(controller.desk, seen, line.strip() or usual), f"told {line}"
        )

    prompt = Prompt("told", "truck, or all", submit, verb="tick off")
    controller.queue.then(fix)
    return prompt


def ask_to_send(controller: Controller) -> Prompt:
    day, usual = controller.pages.day, controller.reporting.subject().truck

    def send(line: str) -> Answer:
        truck = None if line.strip().lower() == "all" else line.strip() or usual
        sent = send_slips(controller.desk, day, truck)
        return Answer(sent.text, tuple(sent.warnings))

    def submit(line: str) -> None:
        controller.messages.say("Sending…", "hint")
        controller.queue.aside(partial(send, line))

    default = f"{usual}'s slip" if usual else "every driver's slip"
    return Prompt("send", "truck, or all", submit, verb="send", default=default)
