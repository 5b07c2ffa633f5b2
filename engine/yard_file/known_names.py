"""A yard's names, to find and to shorten. Every section is served alike."""

from collections import deque
from collections.abc import Sequence
from functools import cached_property

from haulboard.engine.model.yard import Yard
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.shortening import Shortener
from haulboard.engine.yard_file.parts import SECTIONS, names_in, noun_of, short_names_in


class KnownNames:
    """Get it from `known_names`, which keeps it."""

    def __init__(self, yard: Yard) -> None:
        self.yard = yard
        self._finders: dict[str, NameFinder] = {}
        self._shorteners: dict[str, Shortener] = {}

    def finder(self, section: str) -> NameFinder:
        if section not in self._finders:
            yard, drivers = self.yard, {}
            if section == "trucks":
                drivers = {
                    truck: [each.name for each in crew if each.name]
                    for truck, crew in yard.drivers_of.items()
                }
            names, short = names_in(yard, section), short_names_in(yard, section)
            if section == "mills":
                names = yard.mill_names
            self._finders[section] = NameFinder(noun_of(section), names, short, drivers)
        return self._finders[section]

    def shortener(self, section: str) -> Shortener:
        if section not in self._shorteners:
            names, short = names_in(self.yard, section), short_names_in(self.yard, section)
            self._shorteners[section] = Shortener(names, short)
        return self._shorteners[section]

    def in_columns(self, headings: Sequence[str]) -> dict[int, Shortener]:
        """For `aligned`: the columns that these headings say hold landings or products."""
        sections = {
            SECTIONS[each].noun: each for each in SECTIONS if "short" in SECTIONS[each].keys
        }
        nouns = enumerate(heading.lower() for heading in headings)
        return {at: self.shortener(sections[noun]) for at, noun in nouns if noun in sections}

    @property
    def trucks(self) -> NameFinder:
        return self.finder("trucks")

    @property
    def landings(self) -> NameFinder:
        return self.finder("landings")

    @property
    def products(self) -> NameFinder:
        return self.finder("products")

    @property
    def mills(self) -> NameFinder:
        """The yard's own too, if it has a crane."""
        return self.finder("mills")

    @cached_property
    def trucks_and_landings(self) -> NameFinder:
        return self.trucks.joined(self.landings)


# They are told apart by identity, since comparing two large yards takes longer than a search.
_recent: deque[KnownNames] = deque(maxlen=4)


def known_names(yard: Yard) -> KnownNames:
    for names in tuple(_recent):
        if names.yard is yard:
            return names
    _recent.appendleft(names := KnownNames(yard))
    return names
