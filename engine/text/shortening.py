"""Names cut to a width. Each keeps the words that tell it from the others."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from haulboard.engine.text.finding import is_little, without_accents
from haulboard.engine.text.widths import MARK, cut, text_width

# Words that say what kind of place it is, and seldom which.
_COMMON = re.compile(
    "bay|blk|block|bloc|branch|brook|camp|chemin|creek|forest|hill|km|lac|lake|landing|lot|main|"
    "mainline|mill|mont|mount|mountain|rang|rd|ridge|river|riviere|road|route|rue|ruisseau|saint|"
    "sainte|spur|st|ste|trail|truck|unit|valley"
)
_NARROWEST = 4
_WORD = re.compile(r"(?:[^\s-]|(?<![^\W\d])-|-(?![^\W\d]))+")


class _Spelling:
    """A name as words. A hyphen between letters parts two words."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.spans = [word.span() for word in _WORD.finditer(text)] or [(0, len(text))]
        self.words = [text[start:end] for start, end in self.spans]
        self.keys = [without_accents(word).strip("(),") for word in self.words]

    def only(self, kept: Iterable[int]) -> str:
        """These words, with a mark for each gap."""
        text, last = "", -1
        for at in sorted(kept):
            if at > last + 1:
                text += MARK
            elif at:
                text += self.text[self.spans[last][1] : self.spans[at][0]]
            text, last = text + self.words[at], at
        return text if last == len(self.words) - 1 else text + MARK


def _stumps(words: list[str], width: int) -> str:
    """The words with the longest cut back, until they fit. A number is never cut."""
    words = [*words]
    while text_width(text := " ".join(words)) > width:
        longest = max(words, key=lambda word: len(word) * (not word[-1].isdigit()))
        if longest[-1].isdigit() or len(longest) == 1:
            return MARK
        words[words.index(longest)] = longest[:-1]
    return text


def _one_word(word: str, width: int) -> str:
    if text_width(word) <= width:
        return word
    if not word[-1].isdigit():
        return cut(word, width)
    # Half a number would be another number.
    number: str = re.findall(r"\d+", word)[-1]
    if len(number) < width:
        return cut(word.removesuffix(number) + " " * width, width - len(number)) + number
    return number if len(number) == width else MARK


def _shared_start(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))


def _from_the_difference(name: str, alike: list[str], width: int) -> str:
    shared = max(_shared_start(name, other) for other in alike if other != name)
    start = max(0, min(shared, len(name) - width + 1))
    return cut(f"{MARK}{name[start:]}" if start else name, width)


class Shortener:
    """Labels for some names at any width. `short` holds the short names that people gave them."""

    def __init__(self, names: Iterable[str], short: Mapping[str, str] | None = None) -> None:
        self.names = tuple(dict.fromkeys(names))
        self._short = short or {}
        self._shown = self.names
        self._labels: dict[int, dict[str, str]] = {}
        self._rankings: dict[str, tuple[list[int], list[int]]] = {}

    def showing(self, names: Iterable[str]) -> "Shortener":
        """For a column that holds these. They are still told from the names that it lacks."""
        shown = tuple(dict.fromkeys(filter(None, names)))
        if shown == self.names:
            return self
        shortener = Shortener(self.names + shown, self._short)
        shortener._shown = shown
        return shortener

    @cached_property
    def full_width(self) -> int:
        return max(map(text_width, self._shown), default=0)

    @cached_property
    def least_width(self) -> int:
        """The narrowest column in which every name has its telling words whole."""
        return max((min(map(text_width, self._forms(name))) for name in self._shown), default=0)

    def width_within(self, room: int) -> int:
        """What the labels take of this much room."""
        if room >= self.full_width:
            return self.full_width
        labels = self.labels(room)
        return max((text_width(labels[name]) for name in self._shown), default=0)

    def label(self, name: str, width: int) -> str:
        if text_width(name) <= max(0, width):
            return name
        return self.labels(width).get(name) or Shortener([name]).labels(width)[name]

    def labels(self, width: int) -> dict[str, str]:
        """No two are the same. Where the width can't tell two apart, both are only a mark."""
        width = max(1, width)
        if width not in self._labels:
            self._labels[width] = self._told_apart(width)
        return self._labels[width]

    def _told_apart(self, width: int) -> dict[str, str]:
        alike: defaultdict[str, list[str]] = defaultdict(list)
        for name in self.names:
            alike[self._fitted(name, width)].append(name)
        labels = {}
        for label, group in alike.items():
            for name in group:
                is_clear = len(group) == 1 or label == name
                labels[name] = label if is_clear else _from_the_difference(name, group, width)
        uses = Counter(labels.values())
        for name, label in labels.items():
            if label != name and (uses[label] > 1 or label in labels):
                labels[name] = MARK
        return {name: labels[name] for name in self.names}

    @cached_property
    def _spellings(self) -> dict[str, _Spelling]:
        return {name: _Spelling(self._short.get(name, name)) for name in self.names}

    @cached_property
    def _names_with(self) -> dict[str, set[str]]:
        """By a word, the names that have it."""
        names = defaultdict(set)
        for name, spelling in self._spellings.items():
            for key in (*spelling.keys, *_Spelling(name).keys):
                names[key].add(name)
        return names

    def _ranking(self, name: str) -> tuple[list[int], list[int]]:
        """The words that it takes to tell a name from the others, and the rest, best first."""
        if name in self._rankings:
            return self._rankings[name]
        spelling = self._spellings[name]
        keys, rivals = spelling.keys, self._names_with

        def is_filler(at: int) -> bool:
            return is_little(spelling.words[at]) and spelling.words[at].islower()

        def dullness(at: int) -> tuple[bool, bool, int, bool]:
            has_number = any(map(str.isdigit, keys[at]))
            is_common = bool(_COMMON.fullmatch(keys[at]))
            return is_filler(at), is_common, len(rivals[keys[at]]), not has_number

        rest = sorted(range(len(keys)), key=dullness)
        telling = [min(rest, key=lambda at: (is_filler(at), len(rivals[keys[at]])))]
        alike = rivals[keys[telling[0]]]
        while True:
            best = min(rest, key=lambda at: len(alike & rivals[keys[at]]))
            if alike <= rivals[keys[best]]:
                break
            telling.append(best)
            alike = alike & rivals[keys[best]]
        self._rankings[name] = telling, [a for a in rest if a not in telling and not is_filler(a)]
        return self._rankings[name]

    def _forms(self, name: str) -> Iterator[str]:
        """Those with its telling words whole, the fullest first."""
        yield name
        spelling = self._spellings[name]
        yield spelling.text
        telling, rest = self._ranking(name)
        for count in range(len(rest), -1, -1):
            yield spelling.only(telling + rest[:count])
        yield " ".join(spelling.words[at] for at in sorted(telling))

    def _fitted(self, name: str, width: int) -> str:
        for form in self._forms(name):
            if text_width(form) <= width:
                return form
        words = [self._spellings[name].words[at] for at in sorted(self._ranking(name)[0])]
        return _stumps(words, width) if words[1:] else _one_word(words[0], width)


def share_room(columns: Sequence[Shortener], room: int) -> list[int]:
    """Each column's width. All get their telling words, and then the first ones get the most."""
    widths = [column.least_width for column in columns]
    while sum(widths) > room and max(widths, default=0) > _NARROWEST:
        widths[widths.index(max(widths))] -= 1
    for at, column in enumerate(columns):
        widths[at] = column.width_within(widths[at] + max(0, room - sum(widths)))
    return widths
