"""What the terminal sends, as keys and pastes, however a slow line splits it."""

import math
import re
from typing import NamedTuple

_ESCAPE, _PASTE_START, _PASTE_END = "\x1b", "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(r"\x1b(?:\[\[[A-E]|\[([0-9]*)[0-?]*\$?(?!\[)([@-~])|O\d?([A-Zj-y]))")
_UNFINISHED = re.compile(r"\x1b(\[\[|\[[0-?]{0,40}\$?|O\d?)?")
_CONTROLS = {"\r": "enter", "\t": "tab", "\x7f": "backspace", _ESCAPE: "escape"}
_BY_LETTER = {
    "A": "up",
    "B": "down",
    "C": "right",
    "D": "left",
    "H": "home",
    "F": "end",
    "Z": "shift+tab",
    "P": "f1",
    "M": "enter",
}
_BY_NUMBER = {
    "1": "home",
    "7": "home",
    "4": "end",
    "8": "end",
    "3": "delete",
    "5": "pageup",
    "6": "pagedown",
    "11": "f1",
}
# An Esc with nothing this close behind it is the key.
_ESCAPE_SECONDS = 0.01
# How late the rest of a sequence may be.
_STALL_SECONDS = 5.0
# A paste that has paused this long is handed over as far as it has come.
_PASTE_SECONDS = 0.5
# Follows an "escape" that turned out to be the start of a sequence.
NOT_AN_ESCAPE = "not_an_escape"


class Pasted(NamedTuple):
    """Text that was pasted, not typed."""

    text: str


def _sequence_name(match: re.Match[str]) -> str | None:
    number, final, letter = match.groups()
    return _BY_NUMBER.get(number) if final == "~" else _BY_LETTER.get(final or letter)


def _key_name(character: str) -> str:
    if character < " ":
        return _CONTROLS.get(character, f"ctrl+{chr(ord(character) + 64).lower()}")
    return _CONTROLS.get(character, character)


class KeyDecoder:
    """Feed it what arrives, and nothing once `patience` has passed. Esc then a key is never Alt."""

    def __init__(self) -> None:
        self._held = ""
        self._heard_at = self._escaped_at = -math.inf
        self._is_pasting = self._has_stalled = False

    @property
    def patience(self) -> float:
        if self._is_pasting and (self._held or not self._has_stalled):
            return _PASTE_SECONDS
        if not self._held:
            return math.inf
        return _ESCAPE_SECONDS if self._held == _ESCAPE else _STALL_SECONDS

    def feed(self, text: str, now: float) -> list[str | Pasted]:
        if not text:
            return self._give_up(now) if now - self._heard_at >= self.patience else []
        found: list[str | Pasted] = []
        if now - self._escaped_at < _STALL_SECONDS and text[0] in "[O":
            found, text = [NOT_AN_ESCAPE], _ESCAPE + text
        elif self._held[1:] and text[0].islower() and not self._is_pasting:
            # No key that the board knows ends so: it was typed.
            self._held = ""
        self._heard_at, self._escaped_at = now, -math.inf
        return found + self._decode(self._held + text)

    def _decode(self, text: str) -> list[str | Pasted]:
        found: list[str | Pasted] = []
        at = 0
        while at < len(text):
            if self._is_pasting:
                if (end := text.find(_PASTE_END, at)) < 0:
                    break
                found.append(Pasted(text[at:end]))
                at, self._is_pasting = end + len(_PASTE_END), False
            elif match := _SEQUENCE.match(text, at):
                self._is_pasting, self._has_stalled = match[0] == _PASTE_START, False
                found += filter(None, [_sequence_name(match)])
                at = match.end()
            elif _UNFINISHED.fullmatch(text, at):
                break
            else:
                found.append(_key_name(text[at]))
                at += 1
        self._held = text[at:]
        return found

    def _give_up(self, now: float) -> list[str | Pasted]:
        held, self._held = self._held, ""
        if self._is_pasting:
            return self._stalled_paste(held)
        if held == _ESCAPE:
            self._escaped_at = now
            return ["escape"]
        return []

    def _stalled_paste(self, text: str) -> list[str | Pasted]:
        """Its end may never come. So after a pause, one line with no end behind it was typed."""
        start, escape, rest = text.rpartition(_ESCAPE)
        if escape and _PASTE_END.startswith(escape + rest):
            # All of the text is here, and only the end mark is split.
            self._is_pasting, self._held = False, escape + rest
            return [Pasted(start)]
        if self._has_stalled and not re.search(r"[\r\n].", text.strip()):
            self._is_pasting = False
            return self._decode(text)
        self._has_stalled = True
        return [Pasted(text)]
