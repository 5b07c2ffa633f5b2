"""The prompts that get the plan to the drivers."""

from functools import partial

from haulboard.desk.board import printing
from haulboard.desk.board.ticking import tick_off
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
        first = seen.calls[0].truck if seen.calls else ""
        prompt.default = usual = controller.reporting.subject().truck or first

    def submit(line: str) -> None:
        controller.queue.send(
            lambda: tick_off(controller.desk, seen, line.strip() or usual), f"told {line}"
        )

    prompt = Prompt("told", "truck, or all", submit, verb="tick off")
    controller.queue.then(fix)
    return prompt
