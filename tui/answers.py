"""What the board says back. An answer that was overtaken before it could be read stays up."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from haulboard.desk.errors_log import log_unexpected
from haulboard.engine.refusal import Refusal
from haulboard.tui.ink import CHANGED, MOVING, PLAIN, STRONG, URGENT, Line, paragraph

# "news" comes unasked, and never takes the place of an answer.
Kind = Literal["done", "warning", "refused", "hint", "news"]
_SECONDS_TO_READ = {"done": 1, "warning": 5, "refused": 5, "hint": 0, "news": 0}
_LOOKS = {
    "done": (" ", STRONG),
    "warning": (" ! ", CHANGED),
    "refused": (" !! ", URGENT),
    "hint": (" ", PLAIN),
    "news": (" ", MOVING),
}
# Long enough to be read with a radio in one hand, before news pushes it away.
_ANSWER_SECONDS = 60


def in_plain_words(error: Exception) -> str:
    """A refusal as it is. Anything else goes to the log file, and the user is told where."""
    return str(error) if isinstance(error, Refusal) else log_unexpected(error)


@dataclass(frozen=True)
class Said:
    text: str
    kind: Kind
    at: datetime
    shown_at: float = field(default_factory=time.monotonic)

    def lines(self, width: int) -> list[Line]:
        lead, style = _LOOKS[self.kind]
        return paragraph(self.text, width - 1, style, lead)


class Answers:
    def __init__(self, now: Callable[[], datetime]) -> None:
        self._now = now
        self.shown: list[Said] = []
        self.history: deque[Said] = deque(maxlen=50)

    def say(self, text: str, kind: Kind = "done") -> None:
        said = Said(text, kind, self._now())
        self.shown = [each for each in self.shown[-20:] if self._stays(each, said)] + [said]
        if kind not in ("hint", "news"):
            self.history.append(said)

    @staticmethod
    def _stays(old: Said, new: Said) -> bool:
        age = new.shown_at - old.shown_at
        if new.kind == "news" and old.kind not in ("news", "hint"):
            return age < _ANSWER_SECONDS or old.kind == "refused"
        return age < _SECONDS_TO_READ[old.kind] and old.text != new.text

    def clear(self) -> None:
        """All but what has not been up long enough to read."""
        self.say("", "hint")
        self.shown.pop()

    def unread_refusals(self) -> list[str]:
        """Those that the board closed on, with `q` typed ahead."""
        since = time.monotonic() - _SECONDS_TO_READ["done"]
        return [
            each.text for each in self.shown if each.kind == "refused" and each.shown_at > since
        ]

    def lines(self, width: int, most: int) -> list[Line]:
        """When they don't all fit, the older good news goes first."""
        shown = [(each, each.lines(width)) for each in self.shown]
        while len(shown) > 1 and sum(len(lines) for _, lines in shown) > most:
            shown.remove(min(shown, key=lambda pair: _SECONDS_TO_READ[pair[0].kind]))
        return [line for _, lines in shown for line in lines][:most]
