"""What an action is, and how a key finds one. The actions themselves are in actions.py."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from haulboard.engine.day.reports import Event

Target = TypeVar("Target")
EVERY_PAGE, OVER_THE_BOARD = "every page", "over the board"
AT_A_PROMPT = (
    "Type the words, then Enter. "
    "`12` finds T12, and so does its driver's name. One telling word finds a landing. "
    "A time is `9:40`, `0940`, `9:40pm`, or `-10` "
    "for ten minutes ago. With no name, a report is about the chosen row. Esc backs out, Up "
    "brings back the last line, Ctrl+U clears the line and Ctrl+W a word."
)
_KEY_NAMES = {" ": "Space", "escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "delete": "Del"}


class Need(NamedTuple, Generic[Target]):
    """What must hold for an action to run, and what is said when it does not."""

    holds: Callable[[Target], object]
    otherwise: str
    # A yard that lacks such a need has no use for the action, so the help leaves it out.
    is_feature: bool = False
    # Without such a need the key is not bound at all, and is free for another action.
    binds: bool = False


@dataclass(frozen=True, eq=False)
class Action(Generic[Target]):
    """A key is a character, or Textual's name for it. `footer` lists the pages that show it."""

    keys: tuple[str, ...]
    name: str
    help: str
    run: Callable[[Target], object]
    needs: tuple[Need[Target], ...] = ()
    footer: tuple[str, ...] = ()
    # For a report, what its prompt records.
    event: Event | None = None

    @property
    def key_names(self) -> list[str]:
        return [_KEY_NAMES.get(key, key.title() if len(key) > 1 else key) for key in self.keys]

    def why_not(self, target: Target) -> str | None:
        return next((need.otherwise for need in self.needs if not need.holds(target)), None)

    def is_bound(self, target: Target) -> bool:
        return all(need.holds(target) for need in self.needs if need.binds)

    def is_of_use(self, target: Target) -> bool:
        return all(need.holds(target) for need in self.needs if need.is_feature)


@dataclass(frozen=True)
class Keymap(Generic[Target]):
    """Every action, by the section of the help that lists it."""

    sections: Mapping[str, tuple[Action[Target], ...]]

    @cached_property
    def actions(self) -> list[Action[Target]]:
        return [action for section in self.sections.values() for action in section]

    def action_for(self, key: str, target: Target) -> Action[Target] | None:
        """Of those that share a key, the first that can run."""
        bound = [each for each in self.actions if key in each.keys and each.is_bound(target)]
        return min(bound, key=lambda action: action.why_not(target) is not None, default=None)
