"""Numbers and lengths of time as people type them: $1,200, 1.200,50, 2:30 and 2.5 h."""

import re
import unicodedata

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted

_CURRENCY = r"(?:(?:us|ca?|au?|nz|r)?\$|[€£¥]|cad|usd|eur|nzd|aud|sek|nok|kr\.?)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?)(?P<currency>{_CURRENCY})?\s*"
    r"(?P<digits>[-+]?[\d.,' ]*\d(?:e[-+]?\d+)?)\.?\s*(?P<unit>[^\d.,:+-]*|m3)"
)
_GROUPED = {
    ".": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[,' ]\d{3})+|\d*)(?:\.\d+)?(?:e[-+]?\d+)?"),
    ",": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[.' ]\d{3})+|\d*)(?:,\d+)?(?:e[-+]?\d+)?"),
}
_DURATION = re.compile(
    r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?(?: ?h)?"
    r"|(\d{1,3}) ?(?:h|hrs?|hours?) ?([0-5]?\d) ?(?:m|mins?|minutes?)?",
    re.ASCII,
)
MINUTES_IN = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 1.0),
}


def _plain(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text[:60]).replace("−", "-").replace("’", "'")
    return plain.lower().strip()


def digits_and_unit(text: str) -> tuple[str, str] | None:
    """A number's digits as written, and the currency or unit that stands with them."""
    match = _DRESSED.fullmatch(_plain(text))
    if match is None:
        return None
    return match["sign"] + match["digits"].strip(), (match["currency"] or "") + match["unit"]


def is_currency(word: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, word))


def decimal_marks(digits: str) -> list[str]:
    """Which of point and comma could be the decimal mark in these digits."""
    return [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]


def value_of(digits: str, mark: str) -> float:
    whole, _, fraction = digits.partition(mark)
    return float(re.sub(r"[.,' ]", "", whole) + ("." + fraction if fraction else ""))


def hours_and_minutes(text: str) -> float | None:
    """The minutes in 1:54 or 1h54."""
    match = _DURATION.fullmatch(_plain(text))
    if match is None:
        return None
    hours, minutes = match[1] or match[4], match[2] or match[5]
    return int(hours) * 60 + int(minutes) + int(match[3] or 0) / 60


def _typed(text: str) -> tuple[float, str] | None:
    digits, unit = digits_and_unit(text) or ("?", "")
    marks = decimal_marks(digits)
    return (value_of(digits, marks[0]), unit) if marks else None


def parse_number(text: str) -> float:
    """A number, perhaps with a currency. 1,200 is twelve hundred, and 2,5 is two and a half."""
    typed = _typed(text)
    if typed is None or (typed[1] and not is_currency(typed[1])):
        raise Refusal(f"must be a number, not {quoted(text)}.")
    return typed[0]


def _length(text: str, bare_unit: str, example: str) -> float:
    if (minutes := hours_and_minutes(text)) is not None:
        return minutes
    number, unit = _typed(text) or (0, "?")
    if unit and unit not in MINUTES_IN:
        raise Refusal(f"must be a length of time, such as {example}, not {quoted(text)}.")
    return number * MINUTES_IN[unit or bare_unit]


def parse_minutes(text: str) -> float:
    """150, 2:30, 2h30 or 2.5 h."""
    return round(_length(text, "min", "150 or 2:30"), 6)


def parse_hour_count(text: str) -> float:
    """4.5, 4:30 or 270 min."""
    return round(_length(text, "h", "4.5 or 4:30") / 60, 6)
