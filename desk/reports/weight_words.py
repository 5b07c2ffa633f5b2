"""A weight as it is typed: 31.5t, +200t or 900m3, and in a yard of short tons 63,000lb too."""

import re

from haulboard.engine.model.units import SHORT_TON, TONNES_A_POUND
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.amounts import parse_number
from haulboard.engine.text.times import minutes_on_face
from haulboard.engine.text.words import quoted

FIGURE = re.compile(r"[+-]?[\d.,]+")
_WITH_UNIT = re.compile(r"([+-]?[\d.,]*\d) ?([a-z]+|m3|m³)", re.IGNORECASE)
_VOLUMES = ("m3", "m³")
_TONNES = dict.fromkeys(("t", "tonne", "tonnes"), 1.0)
_TONS = ("tn", "ton", "tons")
_IN_A_YARD_OF_TONS = {
    **_TONNES,
    **dict.fromkeys(_TONS, SHORT_TON.size),
    **dict.fromkeys(("lb", "lbs", "pounds"), TONNES_A_POUND),
    **dict.fromkeys(("kg", "kgs"), 0.001),
}


def goes_by_tons(yard: Yard) -> bool:
    return yard.units.weight is SHORT_TON


def _sizes(yard: Yard) -> dict[str, float]:
    return _IN_A_YARD_OF_TONS if goes_by_tons(yard) else _TONNES


def _split(typed: str) -> tuple[str, str]:
    """Its figure, and its unit if it has one."""
    found = _WITH_UNIT.fullmatch(typed := typed.strip())
    return (found[1], found[2].lower()) if found else (typed, "")


def is_weight(word: str, yard: Yard) -> bool:
    """4000t, +200t or 900m3."""
    return _split(word)[1] in (*_sizes(yard), *_VOLUMES)


def is_weight_of_a_load(word: str, yard: Yard) -> bool:
    """Of the ways to weigh a load or a landing's wood, those that only a yard of tons has."""
    return goes_by_tons(yard) and _split(word)[1] in _IN_A_YARD_OF_TONS


def is_bare_load(word: str, yard: Yard) -> bool:
    """31.5, in a yard of tons. A whole number or 9.40 is left to be a time."""
    is_decimal = goes_by_tons(yard) and re.fullmatch(r"\d+\.\d+", word)
    return bool(is_decimal) and minutes_on_face(word) is None


def is_amount(word: str, yard: Yard) -> bool:
    return is_weight(word, yard) or bool(FIGURE.fullmatch(word))


def with_weights_joined(words: list[str], yard: Yard) -> list[str]:
    """`4000 t` is one word."""
    joined: list[str] = []
    for word in words:
        follows_figure = bool(joined and FIGURE.fullmatch(joined[-1]))
        if follows_figure and word[:1].isalpha() and is_weight(f"0{word}", yard):
            joined[-1] += word
        else:
            joined.append(word)
    return joined


def as_meant(word: str, yard: Yard) -> str:
    """A person's bare figure or t is the yard's own ton. In a request, both are metric."""
    figure, unit = _split(word)
    is_own = goes_by_tons(yard) and unit in ("", "t") and FIGURE.fullmatch(figure)
    return f"{figure}{SHORT_TON.symbol}" if is_own else word


def _signed(figure: str, amount: str) -> str:
    return f"{figure[0] if figure[0] in '+-' else ''}{amount}"


def in_tons(typed: str, yard: Yard) -> str | None:
    """The plain figure of a weight that is in short tons."""
    figure, unit = _split(typed)
    if not (goes_by_tons(yard) and unit in _TONS):
        return None
    return _signed(figure, str(abs(parse_number(figure))))


def in_tonnes(typed: str, yard: Yard, product: str | None) -> str:
    """A weight or a volume as plain tonnes. A sign in front stays there."""
    figure, unit = _split(typed) if is_weight(typed, yard) else (typed.strip(), "")
    if not FIGURE.fullmatch(figure):
        raise Refusal(f"must be a weight, such as 1200t, not {quoted(typed.strip())}.")
    size = _sizes(yard).get(unit, 1)
    if unit in _VOLUMES:
        wood = yard.product_named.get(product or "")
        if not (wood and wood.tonnes_per_m3):
            raise Refusal(f"m3 needs tonnes_per_m3 for {product or 'a product'} in the yard file.")
        size = wood.tonnes_per_m3
    return _signed(figure, f"{abs(parse_number(figure)) * size:.3f}")
