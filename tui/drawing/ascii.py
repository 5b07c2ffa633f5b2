"""ASCII mode: one filter over everything that any screen draws, cell for cell."""

import unicodedata
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

_LOOK_ALIKES = {
    "-": "─━═╌╍┄╴╶╸╺–—−▔",
    "|": "│┃║╎╏┆▏▎▍▌▋▊▕▐",
    "=": "▒",
    ":": "░",
    ".": "·",
    "_": "▁▂▃▄",
    "~": "…",
    ">": "►▶▸→≥»",
    "<": "◄◀←≤«",
    "^": "↑▲",
    "v": "↓▼",
    "*": "•●✓✔",
    "x": "×✗",
    "'": "‘’",  # noqa: RUF001
    '"': "“”",
    "o": "øœ○",
    "O": "ØŒ",
    "#": "■",
    "H": "□",
    "a": "æ",
    "A": "Æ",
    "l": "ł",
    "L": "Ł",
    "s": "ß",
}
_STAND_INS = {sign: plain for plain, signs in _LOOK_ALIKES.items() for sign in signs}


@lru_cache(maxsize=4096)
def _stand_in(character: str) -> str:
    if character in _STAND_INS:
        return _STAND_INS[character]
    if "\u2500" <= character < "\u25a0":
        return "+" if character < "\u2580" else "#"
    if "\u2800" <= character <= "\u28ff":
        return "."
    bare = unicodedata.normalize("NFKD", character)[0]
    width = cell_len(character)
    return bare.ljust(width)[:width] if bare.isascii() else "?" * width


def as_ascii(text: str) -> str:
    """The same width, so that nothing beside it moves."""
    if text.isascii():
        return text
    width = cell_len(text)
    return "".join(map(_stand_in, text)).ljust(width)[:width]


class AsciiOnly(LineFilter):
    """Swaps every other sign for its nearest in ASCII."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(as_ascii(text), style, control) for text, style, control in segments]
