"""A name that was typed over may be a rename or a replacement, and only the typist knows which."""

from collections.abc import Callable
from functools import partial

from haulboard.engine.model.yard import Yard
from haulboard.engine.text.names import format_names
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.draft import Draft, overtyped, without_blanks
from haulboard.engine.yard_file.parts import SECTIONS
from haulboard.engine.yard_file.renaming import Rename, every_name
from haulboard.tui.setup.menu import Choice, Menu


class NewNames:
    """The questions to ask before a draft is saved, and their answers."""

    def __init__(self, yard: Yard | None, draft: Draft) -> None:
        self._yard = yard
        self._is_same: dict[Rename, bool] = {}
        self.start_from(draft)

    def start_from(self, draft: Draft) -> None:
        self._before = without_blanks(draft)

    def forget_answers(self) -> None:
        self._is_same.clear()

    def _has_history(self, section: str, name: str) -> bool:
        known = every_name(self._yard, section) if self._yard else ()
        return name in known or name_key(name) in map(name_key, known)

    def _is_open(self, rename: Rename) -> bool:
        """A new name that the store knows is that one coming back, with its own history."""
        old, new = (self._has_history(rename.section, name) for name in (rename.old, rename.new))
        return old and not new and rename not in self._is_same

    def question(
        self, draft: Draft, then: Callable[[], object], back: Callable[[], object]
    ) -> Menu | None:
        runs = ([*filter(self._is_open, run)] for run in overtyped(self._before, draft))
        run = next(filter(None, runs), None)
        if run is None:
            return None

        def answer(*, is_same: bool) -> None:
            self._is_same.update(dict.fromkeys(run, is_same))
            then()

        noun = SECTIONS[run[0].section].noun + ("s" if len(run) > 1 else "")
        old, new = (
            format_names([each.old for each in run]),
            format_names([each.new for each in run]),
        )
        choices = [
            Choice(
                "r",
                "Renamed",
                f"the same {noun}, with the same history",
                partial(answer, is_same=True),
            ),
            Choice(
                "n",
                "Replaced",
                f"the old {noun} removed, and a fresh start",
                partial(answer, is_same=False),
            ),
        ]
        return Menu(
            "Renamed, or replaced?", choices, back, notes=[f"You typed {new} in place of {old}."]
        )

    def renames_in_history(self, draft: Draft) -> list[Rename]:
        changed = (each for run in overtyped(self._before, draft) for each in run)
        return [each for each in changed if self._is_same.get(each)]

    def renames(self, draft: Draft) -> list[Rename]:
        """With those that have no history to lose, and so need no question."""
        changed = (each for run in overtyped(self._before, draft) for each in run)
        return [
            each
            for each in changed
            if self._is_same.get(each) or not self._has_history(each.section, each.old)
        ]
