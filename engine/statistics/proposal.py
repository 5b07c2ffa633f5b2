"""One change that an estimate would make to a yard."""

from collections.abc import Mapping
from dataclasses import dataclass

from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Landing

FEWEST_TRIPS = 5
VISITORS = "visitors"
# The old and new value of each key. A part of a key is as in TOML: produces.pulp, minutes_to.L1.
Values = tuple[tuple[str, float | None, float], ...]


@dataclass(frozen=True)
class Proposal:
    """New values that go together: a place's, a window's, or with neither the yard's own."""

    values: Values
    evidence: str
    landing: str | None = None
    # One of [[mills]]. The yard's own crane has none.
    mill: str | None = None
    home: str | None = None
    window: str | None = None

    @property
    def place(self) -> str:
        if self.window and self.mill:
            return f"{self.mill} {self.window}"
        if self.window and self.values[0][0] != VISITORS:
            return f"crane {self.window}"
        return self.landing or self.mill or self.home or self.window or YARD


def of_landing(landing: Landing, new: Mapping[str, float]) -> Values:
    return tuple((key, getattr(landing, key), value) for key, value in new.items())
