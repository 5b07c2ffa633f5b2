"""Sends calls as they arise, where that is set up, so that no key waits for a gateway."""

import threading

from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import in_plain_words
from haulboard.desk.messages.sending import has_addresses, send_calls


class CallSender:
    """One round at a time, and one for each new board. The store shows how each went."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._thread: threading.Thread | None = None
        self._sent_for: Board | None = None
        self.trouble: str | None = None

    def consider(self, board: Board) -> None:
        if not (board.calls and has_addresses(board.yard)):
            self.trouble = None
        elif board is not self._sent_for and not (self._thread and self._thread.is_alive()):
            self._sent_for = board
            self._thread = threading.Thread(target=self._send, daemon=True)
            self._thread.start()

    def _send(self) -> None:
        try:
            send_calls(self._desk)
            self.trouble = None
        except Exception as error:
            self.trouble = f"Calls are not being sent: {in_plain_words(error)}"
