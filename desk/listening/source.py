"""What the listener needs of each thing that it listens to."""

from dataclasses import dataclass, field
from typing import Any, Protocol


@dataclass(frozen=True)
class Heard:
    """One thing that came in, in words and for --json."""

    text: str
    facts: dict[str, Any]


@dataclass
class News:
    """What one look at a source found."""

    heard: list[Heard] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Why the source can't be heard, as a sentence for the board. It holds no secret.
    trouble: str | None = None


class Source(Protocol):
    """Each is looked at in a thread of its own, so a slow server holds up no other."""

    # What comes from it, in the plural: "replies". The board and --json use it.
    name: str
    # The seconds from the end of one look to the start of the next.
    pause: float

    def look(self, news: News, *, once: bool) -> None:
        """Store what has come, and add it to `news`. A Refusal becomes its `trouble`.

        Unless `once`, it may wait some seconds for more. The process can be killed at any moment.
        """
