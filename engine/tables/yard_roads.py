"""A list or a matrix of roads, merged into the tables of the places at their ends."""

from collections.abc import Iterator
from typing import NamedTuple

from haulboard.engine.limits import MOST_ROADS
from haulboard.engine.model.roads import YARD, Place
from haulboard.engine.model.units import MILE
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.road_matrix import Matrix
from haulboard.engine.tables.sheet import Cell, RowFault, cell_text, is_not_known, refuse_all
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.yard_rows import PartNames
from haulboard.engine.text.times import DAY_MINUTES
from haulboard.engine.yard_file.file import Document
from haulboard.engine.yard_file.keys import MOST_KM

# Where a road starts and ends.
Ends = tuple[str, str]
_MOST = {"minutes": DAY_MINUTES, "km": MOST_KM}
# The column that may stand in for each figure in a list, and what one of it is worth.
_STAND_INS = {"minutes": "hours", "km": "miles"}
_WORTH = {"hours": 60, "miles": MILE.size}
_NO_ROAD = ("x", "no road", "inf")


class _Figure(NamedTuple):
    """A cell that may hold the minutes or the km of a road."""

    ends: Ends
    figure: str
    column: str


def _is_no_road(cell: Cell) -> bool:
    return is_not_known(cell) or cell_text(cell).lower() in _NO_ROAD


class _Roads:
    """The figures of one table, by what they measure and by their road's ends."""

    def __init__(self, table: Table, names: PartNames) -> None:
        self._table, self._names = table, names
        self._numbers = Numbers(table, table.columns.keys() & table.layout.measures.keys())
        self._faults: list[RowFault] = []
        self._first_rows: dict[tuple[Ends, str], int] = {}
        self.figures: dict[str, dict[Ends, float]] = {figure: {} for figure in _MOST}
        for number, row in table.rows(self._faults.append):
            for each in self._figures_in(number, row):
                with table.noting(self._faults, number, each.column):
                    self._read(number, row, each)
            # Each may be given both ways.
            if max(len(self._faults), *map(len, self.figures.values())) > 2 * MOST_ROADS:
                refuse_all(self._faults)
                raise Refusal(f"row {number}: that is over the limit of {MOST_ROADS:,} roads.")
        refuse_all(self._faults)

    def _place(self, number: int, row: Row, column: str) -> str | None:
        with self._table.noting(self._faults, number, column):
            return self._names.find("places", self._table.name(self._table.cell(row, column)))
        return None

    def _figures_in(self, number: int, row: Row) -> Iterator[_Figure]:
        layout = self._table.layout
        if isinstance(layout, Matrix):
            origin = self._place(number, row, "name")
            for column, (end, figure) in layout.ends.items():
                if origin and origin != end:
                    yield _Figure((origin, end), figure, column)
            return
        origin, to = self._place(number, row, "from"), self._place(number, row, "to")
        if not (origin and to):
            return
        columns = {a: a if a in self._table.columns else b for a, b in _STAND_INS.items()}
        if all(_is_no_road(self._table.cell(row, column)) for column in columns.values()):
            self._table.remark("skipped, as it has no minutes and no km.", number)
        yield from (_Figure((origin, to), figure, column) for figure, column in columns.items())

    def _read(self, number: int, row: Row, where: _Figure) -> None:
        (origin, to), figure, column = where
        cell = self._table.cell(row, column)
        if _is_no_road(cell):
            return
        worth = _WORTH.get(column, 1)
        in_miles = figure == "km" and self._table.hints.units.distance is MILE
        amount = self._numbers.read(cell, column, _MOST[figure] / worth) * worth
        amount = round(amount, MILE.decimals if in_miles else 2)
        is_shared = self._names.has("landings", to) and self._names.has("homes", to)
        if origin == to and not is_shared:
            if amount:
                raise Refusal(f"a road can't lead from {origin} to itself.")
            return
        first = self._first_rows.setdefault((where.ends, figure), number)
        if self.figures[figure].setdefault(where.ends, amount) != amount:
            raise Refusal(f"{origin} to {to} has another figure in row {first}.")
        if figure == "minutes" and not amount:
            self._table.remark("0 minutes is a road. For none, leave the cell empty.", number)


def _set_road(
    places: dict[str, Document], key: str, ends: Ends, amount: float, back: float | None
) -> None:
    """`back` is the table's figure for the other way. With none, a road that the yard has as the
    same both ways stays so."""
    origin, to = ends
    out, home = places[origin].setdefault(key, {}), places[to].setdefault(key, {})
    if back is None:
        is_one_road = to not in out or origin not in home or out[to] == home[origin]
        back = amount if is_one_road else home[origin]
    if back != amount or (to in out and origin in home):
        out[to], home[origin] = amount, back
    elif to not in out and (origin in home or origin == YARD):
        home[origin] = amount
    else:
        out[to] = amount


def merge_roads(table: Table, names: PartNames, document: Document) -> list[Ends]:
    """Returns the roads that it gives. One that is the same both ways is one road."""
    if isinstance(table.layout, Matrix) and table.layout.is_guessed:
        table.remark("The figures were read as minutes. For kilometres, give --as km.")
    places = {YARD: document["yard"]}
    # Of a landing and a home with one name, it is the home whose roads lead to landings.
    for section in ("landings", "mills", "homes"):
        places |= {each["name"]: each for each in document.get(section, [])}
    landings = {each["name"]: each for each in document["landings"]}
    given: dict[Ends, None] = {}
    for figure, roads in _Roads(table, names).figures.items():
        for (origin, to), amount in roads.items():
            back = roads.get((to, origin))
            if back == amount and (to, origin) in given and (origin, to) not in given:
                continue
            given[origin, to] = None
            ends = {origin: places[origin], to: places[to]}
            if len(shared := landings.keys() & ends.keys()) == 1 and origin != to:
                (name,) = shared
                ends[name] = landings[name]
            _set_road(ends, f"{figure}_to", (origin, to), amount, back)
    return list(given)


def road_between(origin: str, to: str, yard: Yard) -> tuple[float | None, ...] | None:
    """The minutes and km of the direct road, each way."""
    start, end = (Place(name, name in yard.landing_named) for name in (origin, to))
    tables = yard.roads.minutes, yard.roads.km
    figures = tuple(table.get(ends) for table in tables for ends in ((start, end), (end, start)))
    return None if figures == (None,) * 4 else figures
