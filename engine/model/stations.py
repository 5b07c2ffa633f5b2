"""A station is a loader or a crane: where it is, when it works, and how fast."""

from dataclasses import dataclass

from haulboard.engine.model.hours import Hours


@dataclass(frozen=True)
class Window:
    """Hours in which a station works at one rate."""

    hours: Hours
    per_hour: float
    min_per_hour: float = 0


@dataclass(frozen=True)
class VisitorWindow:
    """Hours in which other people's trucks come to a crane at one rate."""

    hours: Hours
    per_hour: float


@dataclass(frozen=True)
class Station:
    """`place` is a landing for a loader, and a mill for a crane."""

    place: str
    windows: tuple[Window, ...]
    visitors: tuple[VisitorWindow, ...] = ()
    is_crane: bool = False
    # It stands for no loader at all: trucks that load themselves take their turns here.
    is_roadside: bool = False

    @property
    def key(self) -> str:
        """Its place's name, unless it is a roadside. No name holds a tab."""
        return f"{self.place}\troadside" if self.is_roadside else self.place
