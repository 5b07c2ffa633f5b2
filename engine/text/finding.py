"""Which name a person means by what they type."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, quoted, suggestion

_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "œ": "oe", "æ": "ae", "ł": "l", "đ": "d", "’": "'"})
# Only beside a letter, so that -10, 9:40 and 31.5 stay what they are.
_PUNCTUATION = re.compile(r"""[()"]|\.{3}|(?<=[^\W\d])[-–_/.,']+|(?<=\d)[-–_/.,']+(?=[^\W\d])""")
_SPACE_AFTER_A_LETTER = re.compile(r"(?<=[^\W\d]) ")
_LONGEST_LITTLE_WORD = 3
_MOST_CANDIDATES = 4

Words = tuple[str, ...]


class Closeness(IntEnum):
    """How what was typed fits a name, the surest first."""

    # The whole name, or the whole of its short name.
    WHOLE = 1
    NUMBER = 2
    # Whole words in a row, perhaps less the little ones between: chemin draveurs.
    WORDS = 3
    # The same, with the last one unfinished.
    START = 4
    # Whole words in their order, with others left out: block north.
    SCATTERED = 5
    NONE = 6


class Fit(NamedTuple):
    """The names that fit best."""

    names: list[str]
    closeness: Closeness


def without_accents(text: str) -> str:
    """In lower case, as it would be typed on any keyboard."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare).translate(_PLAIN_LETTERS)


@lru_cache(maxsize=16_384)
def plain_words(text: str) -> Words:
    return tuple(_PUNCTUATION.sub(" ", without_accents(name_key(text))).split())


def is_little(word: str) -> bool:
    return len(word) <= _LONGEST_LITTLE_WORD and word.isalpha()


def whole_key(text: str) -> str:
    """Blk 117, blk-117 and BLK117 are one name."""
    return _SPACE_AFTER_A_LETTER.sub("", " ".join(plain_words(text)))


def _runs(words: Words, length: int) -> Iterator[Words]:
    """Words in a row, with the little ones or without. The first counts always, as Lac does."""
    for some in (words, (words[0], *(word for word in words[1:] if not is_little(word)))):
        for start in range(len(some) - length + 1):
            yield some[start : start + length]


def _has_words(words: Words, typed: Words) -> bool:
    return typed in _runs(words, len(typed))


def _has_start(words: Words, typed: Words) -> bool:
    """A plural counts too. Half a number would be another number."""
    *first, last = typed
    if last[-1].isdigit() or (not first and len(last) < 2):
        return False
    for *before, word in _runs(words, len(typed)):
        is_plural = last == f"{word}s" and word.isalpha() and not is_little(word)
        if before == first and (word.startswith(last) or is_plural):
            return True
    return False


def _has_scattered(words: Words, typed: Words) -> bool:
    rest = iter(words)
    return all(word in rest for word in typed)


class NameFinder:
    """Finds one of some names. `short` and `known_by` hold a name's other names.

    A short name is as good as the name. One in `known_by`, such as a truck's driver, never outranks
    a word of another's own name.
    """

    def __init__(
        self,
        noun: str,
        names: Iterable[str],
        short: Mapping[str, str] | None = None,
        known_by: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.noun, self.names = noun, dict.fromkeys(names)
        self._short = {name: each for name, each in (short or {}).items() if name in self.names}
        self._known_by = known_by or {}

    def with_names(self, names: Iterable[str]) -> "NameFinder":
        """Among these in place of its own."""
        return NameFinder(self.noun, names, self._short, self._known_by)

    def joined(self, other: "NameFinder") -> "NameFinder":
        return NameFinder(
            f"{self.noun.replace(' or ', ', ')} or {other.noun}",
            [*self.names, *other.names],
            self._short | other._short,
            {**self._known_by, **other._known_by},
        )

    @cached_property
    def _whole(self) -> list[tuple[Callable[[str], str], dict[str, list[str]]]]:
        """Each way to spell a whole name, the strictest first, with the names by that spelling."""
        tables: list[tuple[Callable[[str], str], dict[str, list[str]]]] = []
        for key in (name_key, whole_key):
            for spellings in ({name: name for name in self.names}, self._short):
                table: dict[str, list[str]] = {}
                for name, spelling in spellings.items():
                    table.setdefault(key(spelling), []).append(name)
                tables.append((key, table))
        return tables

    @cached_property
    def _by_number(self) -> dict[str, list[str]]:
        table: dict[str, list[str]] = {}
        for name in self.names:
            numbers = re.findall(r"\d+", f"{name} {self._short.get(name, '')}")
            for number in {each.lstrip("0") for each in numbers}:
                table.setdefault(number, []).append(name)
        return table

    @cached_property
    def _by_initial(self) -> dict[str, list[tuple[str, Words]]]:
        """Each name with the words of each of its spellings, by how any of those words starts."""
        table: dict[str, list[tuple[str, Words]]] = {}
        for name in self.names:
            for spelling in (name, self._short.get(name), *self._known_by.get(name, ())):
                words = plain_words(spelling or "")
                for initial in {word[0] for word in words}:
                    table.setdefault(initial, []).append((name, words))
        return table

    def fit(self, typed: str) -> Fit:
        if typed in self.names:
            return Fit([typed], Closeness.WHOLE)
        for key, table in self._whole:
            if key(typed) and (names := table.get(key(typed))):
                return Fit([*names], Closeness.WHOLE)
        if not (words := plain_words(typed)):
            return Fit([], Closeness.NONE)
        is_number = len(words) == 1 and words[0].isdigit()
        if is_number and (names := self._by_number.get(words[0].lstrip("0"))):
            return Fit([*names], Closeness.NUMBER)
        candidates = self._by_initial.get(words[0][0], [])
        for closeness, has in (
            (Closeness.WORDS, _has_words),
            (Closeness.START, _has_start),
            (Closeness.SCATTERED, _has_scattered),
        ):
            if names := [name for name, its_words in candidates if has(its_words, words)]:
                return Fit(list(dict.fromkeys(names)), closeness)
        return Fit([], Closeness.NONE)

    def fitting(self, typed: str) -> list[str]:
        """The names that could be meant."""
        return self.fit(typed).names

    def is_whole(self, typed: str) -> bool:
        return self.fit(typed).closeness is Closeness.WHOLE

    def whole(self, typed: str) -> str | None:
        """The one name that this spells in full. A file may hold names that are new."""
        names, closeness = self.fit(typed)
        return names[0] if closeness is Closeness.WHOLE and len(names) == 1 else None

    def find(self, typed: str) -> str:
        """The one name that was meant."""
        names = self.fitting(typed)
        if len(names) == 1:
            return names[0]
        if names:
            shown = [self._described(name) for name in names[:_MOST_CANDIDATES]]
            shown += ["..."] if names[_MOST_CANDIDATES:] else []
            raise Refusal(f"{quoted(typed)} fits more than one {self.noun}: {', '.join(shown)}.")
        hint = "" if re.search(r"\d", typed) else self._suggestion(typed)
        raise Refusal(f"There is no {self.noun} {quoted(typed)}.{hint}")

    def _described(self, name: str) -> str:
        others = self._known_by.get(name)
        return f"{name} ({', '.join(others)})" if others else name

    def _suggestion(self, typed: str) -> str:
        others = [other for name in self.names for other in self._known_by.get(name, ())]
        return suggestion(typed, [*self.names, *self._short.values(), *others])
