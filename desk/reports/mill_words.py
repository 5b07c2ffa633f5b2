"""Which mill is meant, and where it stands among a report's words."""

from haulboard.desk.reports.name_words import EVERYDAY_WORDS, count_of_name
from haulboard.engine.day.moments import is_day
from haulboard.engine.day.reports import Event
from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import Closeness, NameFinder
from haulboard.engine.text.times import looks_like_time
from haulboard.engine.text.words import name_key, quoted, suggestion
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.parts import CRANE_WORDS

# In these a landing comes first, so in `d 12 4 2` the 4 is the landing and the 2 the mill.
_TRIPS = (Event.DEPART, Event.PIN, Event.TOLD)
_WITH_A_LANDING = (*_TRIPS, Event.DIVERT, Event.ARRIVE)
TAKE_A_MILL = (*_WITH_A_LANDING, Event.ORDER, Event.DECK, Event.VISITOR)
_BEFORE_A_MILL = ("to", "at", "for")


def find_mill(typed: str | None, yard: Yard) -> str | None:
    """A yard with one crane never names it in the log."""
    if not typed:
        return None
    if typed in yard.mill_named and yard.is_region:
        # One that has been removed may still have a load on its way.
        return typed
    mills = known_names(yard).mills
    if name_key(typed) in CRANE_WORDS and not mills.is_whole(typed):
        typed = own_crane(yard)
    mill = mills.find(typed)
    return mill if yard.is_region else None


def own_crane(yard: Yard) -> str:
    if CRANE not in yard.mill_named:
        raise Refusal("The yard has no crane of its own. Say which mill.")
    return CRANE


def with_mills(finder: NameFinder, yard: Yard) -> NameFinder:
    """For what can be closed."""
    return finder.joined(known_names(yard).mills) if yard.is_region else finder


def split_mill(words: list[str], yard: Yard, event: Event) -> tuple[str | None, list[str]]:
    """The words that name a mill, and the others. `words` are those after the truck's name."""
    if not (yard.is_region and event in TAKE_A_MILL):
        return None, words
    names, start = known_names(yard), 0
    rivals = [names.landings, names.products] if event in _WITH_A_LANDING else [names.products]
    while start < len(words):
        rest = words[start:]
        rival = min(rivals, key=lambda each: _rank(rest, each))
        theirs, mills = _rank(rest, rival), _rank(rest, names.mills)
        count = -mills[0]
        is_joined = start > 0 and words[start - 1].lower() in _BEFORE_A_MILL
        if count and mills <= theirs and _may_be_mill(rest, yard, event, is_joined):
            typed, before = " ".join(rest[:count]), words[: start - is_joined]
            if mills < theirs:
                return typed, before + rest[count:]
            if not (event in _TRIPS and rival is names.landings):
                mill, other = names.mills.fitting(typed)[0], rival.fitting(typed)[0]
                raise Refusal(
                    f"{quoted(typed)} could be the mill {mill} or the {rival.noun} {other}."
                )
        if theirs[0] and rival is names.landings:
            rivals.remove(rival)
        start += -theirs[0] or 1
    return None, words


def refuse_mistyped_mill(word: str, yard: Yard, event: Event) -> None:
    """For a word that may be no name at all, so that it is not refused as a landing or product."""
    if not (yard.is_region and event in _WITH_A_LANDING):
        return
    names = known_names(yard)
    every = names.mills.joined(names.landings).joined(names.products)
    hint = suggestion(word, names.mills.names)
    if hint and hint == suggestion(word, every.names) and not every.fitting(word):
        raise Refusal(f"There is no mill {quoted(word)}.{hint}")


def _rank(words: list[str], finder: NameFinder) -> tuple[int, Closeness]:
    """How well the first words fit a name. The least is the longest and the surest."""
    count = count_of_name(words, finder)
    return -count, finder.fit(" ".join(words[:count])).closeness


def _may_be_mill(words: list[str], yard: Yard, event: Event, is_joined: bool) -> bool:
    """A time, a figure or a visitor's name is not taken for a part of a mill's name."""
    names = known_names(yard)
    count = count_of_name(words, names.mills)
    first, after = words[0], words[count:]
    is_whole = names.mills.is_whole(" ".join(words[:count]))
    if event is Event.VISITOR and not is_joined:
        name_goes_on = after and after[0].isalpha() and after[0].lower() != "at"
        if name_goes_on and not count_of_name(after, names.products):
            return False
        return is_whole
    if is_whole:
        return True
    if first.isdigit() and event not in _WITH_A_LANDING:
        return False
    return not (is_day(first) or looks_like_time(first) or name_key(first) in EVERYDAY_WORDS)
