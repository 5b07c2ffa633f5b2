"""Users' text: decoding it, making it safe to show, and comparing names."""

import codecs
import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from haulboard.engine.refusal import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def unicode_encoding(data: bytes) -> str:
    """The form of Unicode that the bytes announce or look like; UTF-8 if there is no sign."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def decode(data: bytes) -> str:
    """Unicode text with plain line ends. A code page is refused, since a guess may be wrong."""
    encoding = unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Refusal(f"line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _stand_in(control: re.Match[str]) -> str:
    character = control.group()
    if character in "\t\n\r":
        return " "
    return chr(0x2400 + ord(character)) if character < " " else "\ufffd"


def printable(text: str) -> str:
    """One line that can't steer a terminal: each control character becomes a visible sign."""
    return _CONTROLS.sub(_stand_in, text)


def tidy(text: str) -> str:
    """The form in which names and notes are kept. Done on the way in, so every output is safe."""
    return " ".join(unicodedata.normalize("NFC", printable(text)).split())


def name_key(name: str) -> str:
    """Two names with the same key are the same name."""
    return tidy(name).casefold()


@lru_cache(maxsize=8192)
def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts T2 before T10."""
    return [(int(number or -1), word) for number, word in re.findall(r"(\d+)|(\D+)", name.lower())]


def quoted(value: object) -> str:
    """A value as an error message shows it: safe and short."""
    text = printable(str(value))
    return f'"{text[:40]}..."' if len(text) > 43 else f'"{text}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or nothing."""
    by_key = {name_key(each): each for each in known}
    nearest = difflib.get_close_matches(name_key(word)[:100], by_key, n=1, cutoff=0.5)
    return f" Did you mean {by_key[nearest[0]]}?" if nearest else ""


def count_of(number: float, noun: str) -> str:
    """1 load, 2 loads."""
    return f"{number:g} {noun}" + ("" if number == 1 else "s")
