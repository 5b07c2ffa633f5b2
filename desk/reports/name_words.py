"""Where a name ends in a line of words."""

from collections.abc import Sequence

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import Closeness, NameFinder
from haulboard.engine.text.words import name_key, quoted

_LONGEST_NAME_IN_WORDS = 8
_SHORTEST_PRODUCT_WORD = 3
# In `c cedar no wood`, the no is not the start of North.
EVERYDAY_WORDS = (
    *("a", "an", "at", "be", "by", "for", "ice", "in", "is", "it", "no", "not", "of", "off"),
    *("on", "out", "so", "the", "to", "up", "we", "wet"),
)


def count_of_name(
    words: list[str],
    finder: NameFinder,
    others: Sequence[NameFinder] = (),
    *,
    before_text: bool = False,
) -> int:
    """How many first words make up a name: the longest run that fits any, or none.

    A loose fit does not take a word that could be one of the `others` names, or a reason's.
    """
    count, is_settled = 0, False
    for length, word in enumerate(words[:_LONGEST_NAME_IN_WORDS], 1):
        names, closeness = finder.fit(" ".join(words[:length]))
        if not names:
            continue
        if count and closeness > Closeness.WORDS:
            is_wanted = word.isdigit() or any(other.fitting(word) for other in others)
            if is_settled and (is_wanted or (before_text and closeness is Closeness.SCATTERED)):
                continue
            if before_text and name_key(word) in EVERYDAY_WORDS:
                continue
        count, is_settled = length, len(names) == 1
    return count


def count_of_product(words: list[str], products: NameFinder, *, follows_name: bool) -> int:
    """How many first words are a product, where they could be part of a visitor's name.

    Any whole word of a product is one. The start of a word is one only after the name has ended.
    """
    count = count_of_name(words, products)
    typed = " ".join(words[:count])
    closeness = products.fit(typed).closeness
    if closeness is Closeness.WHOLE:
        return count
    if sum(map(str.isalpha, typed)) < _SHORTEST_PRODUCT_WORD:
        return 0
    if closeness is Closeness.START and count == 1:
        name_goes_on = any(word.isalpha() for word in words[1:2] if word.lower() != "at")
        return int(follows_name and not name_goes_on)
    return count


def one_product_only(first: str, second: str) -> Refusal:
    return Refusal(
        f"{quoted(first)} and {quoted(second)} could both be the product. "
        "Put the visitor's name in double quotes."
    )
