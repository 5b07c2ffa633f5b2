"""The words of reports about what a mill wants: an amount, a week, and whose saw it is."""

import re
from datetime import datetime
from difflib import get_close_matches
from itertools import takewhile

from haulboard.desk.reports.name_words import EVERYDAY_WORDS, count_of_name
from haulboard.desk.reports.weight_words import FIGURE, is_amount, with_weights_joined
from haulboard.desk.week.ahead import read_week
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.workday import day_of, work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import Closeness, NameFinder
from haulboard.engine.text.times import parse_iso
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.known_names import known_names

_WEEK = re.compile(
    r"(?i)(?<!\S)(?:for )?(?:((?:next|this) week)|(?:(?:the )?week of )?(\d{4}-\d\d-\d\d))(?!\S)"
)
_SHORTEST_START, _LIKE_A_SLIP = 3, 0.75


def names_no_product(words: list[str], yard: Yard) -> bool:
    """In `1200 at 0940` the figure is the amount. In `16 900` it is a product, such as fir 16."""
    before_time = takewhile(lambda word: word.lower() != "at", words)
    figures = [is_amount(word, yard) for word in before_time]
    return not figures or (figures[0] and not any(figures[1:]))


def with_units_joined(words: list[str], yard: Yard) -> list[str]:
    """`4000 t` is one word, and so is `12 loads`."""
    kept: list[str] = []
    for word in with_weights_joined(words, yard):
        if not (kept and FIGURE.fullmatch(kept[-1]) and word.lower() in ("load", "loads")):
            kept.append(word)
    return kept


def split_week(words: list[str]) -> tuple[str | None, list[str]]:
    """The words that name a week, and the others. A date with a time of day names none."""
    line = " ".join(words)
    found = _WEEK.search(line)
    if not found or re.search(r"(?i)(?<!\S)at $", line[: found.start()]):
        return None, words
    return found[1] or found[2], _WEEK.sub("", line, count=1).split()


def start_of_week(typed: str | None, yard: Yard, at: datetime) -> datetime | None:
    """For an order that was given `at` some time. None if it is for that same week."""
    if not typed:
        return None
    if re.match(r"\d{4}-\d\d-\d\d.", typed := typed.strip()):
        typed = str(day_of(yard, parse_iso(typed, yard.zone)).date)
    today = day_of(yard, at).date
    monday = read_week(typed, today)
    return None if monday == week_start(today) else work_day(yard, monday).start


def _count_of_sure_name(words: list[str], finder: NameFinder) -> int:
    """A reason may follow, so a word or two that fit loosely are not a name."""
    count = count_of_name(words, finder, before_text=True)
    typed = " ".join(words[:count])
    closeness = finder.fit(typed).closeness
    is_telling = len(typed) >= _SHORTEST_START and name_key(typed) not in EVERYDAY_WORDS
    is_sure = closeness is Closeness.WHOLE or (is_telling and closeness <= Closeness.START)
    return count if is_sure else 0


def split_saw(words: list[str], yard: Yard) -> tuple[dict[str, str], list[str]]:
    """The mill and the product that the first words name, in either order, and the rest."""
    names, found = known_names(yard), dict[str, str]()
    finders = {"product": names.products} | ({"mill": names.mills} if yard.is_region else {})
    while words:
        rest = words[1:] if words[0].lower() in ("at", "for") else words
        counts = {a: _count_of_sure_name(rest, b) for a, b in finders.items() if a not in found}
        field = max(counts, key=counts.__getitem__, default="")
        if count := counts.get(field):
            found[field], words = " ".join(rest[:count]), rest[count:]
        elif words[0].lower() == "saw" and not found:
            words = words[1:]
        else:
            break
    # Taken for a reason, a slip would stop the wrong saws.
    known = {
        name_key(a): a for field in finders if field not in found for a in finders[field].names
    }
    near = get_close_matches(name_key(words[0]), known, 1, _LIKE_A_SLIP) if words else []
    if near and len(yard.decks) > 1:
        raise Refusal(f"Can't use {quoted(words[0])} here. Did you mean {known[near[0]]}?")
    return found, words
