"""From the scale's names to the yard's. Nobody checks these, so only a sure fit will do."""

import re
from collections.abc import Iterable

from haulboard.desk.desk import Snapshot
from haulboard.engine.stock.naming import likely_product
from haulboard.engine.tables.layouts import heading_key
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.checks import plate_key

_NUMBERED = re.compile(r"\D*0*(\d+)")


class _Finder:
    """Finds a name by its letters and digits, or else by a short form that no other has."""

    def __init__(self, names: Iterable[str], *, by_word: bool) -> None:
        self._exact: dict[str, str] = {}
        self._whole: dict[str, set[str]] = {}
        self._short: dict[str, set[str]] = {}
        for name in names:
            self._exact[name_key(name)] = name
            self._whole.setdefault(plate_key(name), set()).add(name)
            forms = [plate_key(word) for word in name.split()] if by_word else []
            # Many scales have no accents.
            forms += [heading_key(form) for form in (name, *forms)]
            if numbered := _NUMBERED.fullmatch(name):
                forms.append(numbered[1])
            for form in filter(None, forms):
                self._short.setdefault(form, set()).add(name)

    def find(self, written: str | None) -> str | None:
        if not written:
            return None
        if name_key(written) in self._exact:
            return self._exact[name_key(written)]
        key = plate_key(written)
        fits = self._whole.get(key) or self._short.get(key.lstrip("0"), set())
        return next(iter(fits)) if len(fits) == 1 else None


class ScaleNames:
    """What the scale's words stand for in one yard, or None where they are not known."""

    def __init__(self, snapshot: Snapshot, visitors: Iterable[str]) -> None:
        self._snapshot, yard = snapshot, snapshot.yard
        self._plates = {_plate(plate): truck for truck, plate in yard.plate_of.items()}
        self._trucks = _Finder(yard.group_of, by_word=False)
        self._visitors = set(map(_plate, visitors)) - {""}
        self.landing = _Finder(yard.landing_names, by_word=True).find
        self.product = _Finder(yard.product_names, by_word=False).find

    def truck(self, plate: str) -> str | None:
        return self._plates.get(_plate(plate)) or self._trucks.find(plate)

    def likely_product(self, truck: str, landing: str) -> str | None:
        """For a trip that neither the board nor the ticket gave one."""
        allotment = self._snapshot.allotment if self._snapshot.yard.products else None
        return likely_product(allotment, truck, landing) if allotment else None

    def is_visitor(self, plate: str) -> bool:
        return _plate(plate) in self._visitors


def _plate(written: str) -> str:
    # A spreadsheet drops the zeros of 0042.
    return plate_key(written).lstrip("0")
