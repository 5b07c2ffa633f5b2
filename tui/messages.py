"""What the board says back. An answer that was overtaken before it could be read stays a while."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal, NamedTuple

from rich.style import Style

from haulboard.desk.board.read_model import Board
from haulboard.tui.drawing.text import CHANGED, MOVING, PLAIN, STRONG, URGENT, Line, paragraph

# "news" comes unasked, and never takes the place of an answer.
Kind = Literal["done", "warning", "refused", "hint", "news"]
Revise = Callable[[Board], str | None]


class _Manner(NamedTuple):
    """How a kind of message looks, and how long it stays."""

    lead: str
    style: Style
    # Overtaken sooner than this, it is taken to be unread, and stays for `lingers` seconds.
    read_in: float
    lingers: float


_MANNERS = {
    "done": _Manner(" ", STRONG, 1, 5),
    "warning": _Manner(" ! ", CHANGED, 3, 15),
    "refused": _Manner(" !! ", URGENT, 5, 30),
    "hint": _Manner(" ", PLAIN, 0, 0),
    "news": _Manner(" ", MOVING, 0, 0),
}
_GLANCE_SECONDS = 1
# Long enough to be read with a radio in one hand. A refusal waits for the next key.
_LASTS_SECONDS = 300


@dataclass
class Message:
    """One thing that the board said."""

    text: str
    kind: Kind
    at: datetime
    shown_at: float = field(default_factory=time.monotonic)
    overtaken: bool = False
    # The text as it should read on a later board, or None once it is no longer true.
    revise: Revise | None = None

    @property
    def age(self) -> float:
        return time.monotonic() - self.shown_at

    @property
    def has_expired(self) -> bool:
        if self.overtaken:
            return self.age >= _MANNERS[self.kind].lingers
        return self.age > _LASTS_SECONDS and self.kind != "refused"


def keep_true(said: list[Message], revise: Revise) -> None:
    """For an answer and its warnings, which last as long as it does."""

    def beside(text: str) -> Revise:
        return lambda board: revise(board) and text

    answer, *warnings = said
    answer.revise = revise
    for warning in warnings:
        warning.revise = beside(warning.text)


class Messages:
    """Those on the screen, and the last few."""

    def __init__(self, now: Callable[[], datetime]) -> None:
        self._now = now
        self.shown: deque[Message] = deque(maxlen=50)
        self.history: deque[Message] = deque(maxlen=50)

    def _keep(self, wanted: Callable[[Message], bool]) -> None:
        self.shown = deque(filter(wanted, self.shown), self.shown.maxlen)

    def say(self, text: str, kind: Kind = "done", warnings: tuple[str, ...] = ()) -> list[Message]:
        if kind == "news":
            self._keep(lambda old: old.kind != "news")
        else:
            self._keep(lambda old: old.overtaken or old.age < _MANNERS[old.kind].read_in)
            self._keep(lambda old: old.text != text)
            for old in self.shown:
                old.overtaken = True
        now = self._now()
        said = [Message(text, kind, now), *(Message(each, "warning", now) for each in warnings)]
        self.shown += said
        if kind not in ("hint", "news"):
            self.history += map(replace, said)
        return said

    def revise(self, board: Board) -> None:
        """Bring the answers up to date, and drop those that events have overtaken."""
        for each in self.shown:
            if each.revise:
                each.text = each.revise(board) or ""
        self._keep(lambda each: bool(each.text))

    def clear(self) -> None:
        """All but bad news that has only just come up."""
        self._keep(lambda old: old.kind in ("warning", "refused") and old.age < _GLANCE_SECONDS)

    def unread_refusals(self) -> list[str]:
        """Those that the board closed on, with `q` typed ahead."""
        refusals = (each for each in self.shown if each.kind == "refused")
        return [each.text for each in refusals if each.age < _GLANCE_SECONDS]

    @property
    def is_fading(self) -> bool:
        return any(each.overtaken for each in self.shown)

    def lines(self, width: int, most: int) -> list[Line]:
        """When they don't all fit, news and overtaken good news go first."""

        def worth(said: Message) -> tuple[bool, float]:
            return said.kind != "news" and not said.overtaken, _MANNERS[said.kind].lingers

        self._keep(lambda each: not each.has_expired)
        shown = []
        for each in self.shown:
            manner = _MANNERS[each.kind]
            shown.append((each, paragraph(each.text, width - 1, manner.style, manner.lead)))
        while len(shown) > 1 and sum(len(lines) for _, lines in shown) > most:
            shown.remove(min(shown, key=lambda pair: worth(pair[0])))
        return [line for _, lines in shown for line in lines][:most]
