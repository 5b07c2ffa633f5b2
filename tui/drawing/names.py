"""Names cut to a width, from their least telling part, so that no two come out the same."""

import re
from collections import Counter, defaultdict
from functools import lru_cache

from rich.cells import cell_len

from haulboard.tui.drawing.text import cell


def _with_gaps(words: list[str], kept: list[int]) -> str:
    text = " ".join(word if index in kept else "…" for index, word in enumerate(words))
    return re.sub(r" ?…( …)* ?", "…", text)


def _telling_words(name: str, width: int, uses: Counter[str]) -> str:
    """The words that fewest other names have come first, and of those, numbers."""
    if cell_len(name) <= width:
        return name
    words = name.split()
    ranked = sorted(range(len(words)), key=lambda at: (uses[words[at]], words[at].isalpha(), at))
    for count in range(len(words) - 1, 0, -1):
        if cell_len(text := _with_gaps(words, ranked[:count])) <= width:
            return text
    word = words[ranked[0]]
    if cell_len(word) > width and word[-1].isdigit():
        # Half a number would be another number.
        number: str = re.findall(r"\d+", word)[-1]
        if len(number) < width:
            return cell(word.removesuffix(number) + " " * width, width - len(number)) + number
        return number if len(number) == width else cell("…", width).rstrip()
    return cell(word, width).rstrip()


def _shared_start(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))


def _from_the_difference(name: str, alike: list[str], width: int) -> str:
    shared = max(_shared_start(name, other) for other in alike if other != name)
    start = max(0, min(shared, len(name) - width + 1))
    return cell(f"…{name[start:]}" if start else name, width).rstrip()


@lru_cache(maxsize=64)
def short_names(names: tuple[str, ...], width: int) -> dict[str, str]:
    """Where the width leaves no way to tell two apart, both are only a mark."""
    uses = Counter(word for name in names for word in set(name.split()))
    alike: defaultdict[str, list[str]] = defaultdict(list)
    for name in names:
        alike[_telling_words(name, width, uses)].append(name)
    labels = {
        name: label
        if len(group) == 1 or label == name
        else _from_the_difference(name, group, width)
        for label, group in alike.items()
        for name in group
    }
    taken = Counter(labels.values())
    return {
        name: label if taken[label] == 1 or label == name else "…" for name, label in labels.items()
    }
