"""Where the trips of a table went, where they left from, and who drove."""

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.header import lacking
from haulboard.engine.tables.names import Names
from haulboard.engine.tables.sheet import Cell, cell_text, is_not_known
from haulboard.engine.tables.table import Table
from haulboard.engine.tables.writing import unguarded
from haulboard.engine.text.finding import whole_key
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.file import located
from haulboard.engine.yard_file.known_names import known_names


def _usual_mill(yard: Yard | None, typed: str | None) -> str | None:
    """For a trip that names none. A region with no crane of its own may have no such mill."""
    if yard is None:
        return typed or YARD
    if typed is not None:
        with located("--mill"):
            return known_names(yard).mills.find(typed)
    if YARD in yard.mill_named:
        return YARD
    return yard.mill_names[0] if len(yard.mills) == 1 else None


class TripPlaces:
    """`mill` is the one that was typed, for the trips that name none."""

    def __init__(self, table: Table, yard: Yard | None, mill: str | None) -> None:
        self._table, self._yard = table, yard
        self._usual = _usual_mill(yard, mill)
        if self._usual is None and "mill" not in table.columns:
            advice = "If every trip went to one mill, name it with --mill."
            raise Refusal(f"{lacking(table.header, ['mill'])}\n{advice}")
        self._has_mills = "mill" in table.columns or mill is not None
        if yard:
            self._has_mills = yard.is_region or bool(yard.former_mills)
        self._mills = Names(table, yard, "mills")
        self._own_names = {YARD, name_key(yard.name)} if yard else {YARD}
        places = [YARD, *yard.home_named, *yard.mill_named] if yard else []
        self._origins = {key(name): name for key in (whole_key, name_key) for name in places}
        if yard:
            self._own_names -= {name_key(each.name) for each in yard.other_mills}

    def mill(self, cell: Cell) -> str:
        if is_not_known(cell):
            if self._usual is None:
                raise Refusal("can't be empty, unless --mill names one.")
            return self._usual
        if name_key(cell_text(cell)) in self._own_names:
            return YARD
        if not self._has_mills:
            self._table.remark("The yard has no [[mills]], so every load counts as its own.")
            return YARD
        return self._mills.read(cell)

    def origin(self, cell: Cell) -> str | None:
        if is_not_known(cell):
            return None
        if self._yard is None:
            return self.mill(cell) if self._has_mills else None
        text = unguarded(cell_text(cell))
        known = self._origins.get(name_key(text)) or self._origins.get(whole_key(text))
        if known is None and self._has_mills:
            self._table.remark('A "from" that is no mill or home was read as not given.')
        return known

    def fill_in(self, trip: PastTrip, origin: str | None) -> None:
        """With one mill, a trip leaves from the yard unless it is said to leave from home."""
        yard = self._yard
        if "mill" not in self._table.columns:
            trip.mill = self._usual or YARD
        if yard and origin in yard.home_named:
            trip.home = origin
        elif origin:
            trip.last_mill = origin
        else:
            trip.has_origin = not self._has_mills
        if yard:
            trip.driver = _one_of_several(yard, trip)


def _one_of_several(yard: Yard, trip: PastTrip) -> str | None:
    """As in the log, a trip keeps its driver's name only where its truck has more than one."""
    drivers = yard.drivers_of.get(trip.truck, ())
    if len(drivers) < 2:
        return None
    if trip.driver is None:
        return (driver_at(yard, trip.truck, trip.departed) or drivers[0]).name
    spelled = {name_key(each.name or ""): each.name for each in drivers}
    return spelled.get(name_key(trip.driver), trip.driver)
