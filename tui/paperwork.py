"""The prompts that get the plan to the drivers."""

from functools import partial

from haulboard.desk.board import printing
from haulboard.tui.controller import Controller
from haulboard.tui.prompt import Prompt


def ask_to_print(controller: Controller) -> Prompt:
    def submit(line: str) -> None:
        controller.queue.aside(partial(printing.print_or_save, controller.desk, line))

    return Prompt("print", printing.WORDS, submit, verb="print", default="the board")
