"""Numbers in a table: with a decimal point or comma, grouped in thousands, or in other units."""

import re
from collections.abc import Iterable
from functools import cached_property

from haulboard.engine.model.units import MILE, Unit, Units
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.local_units import (
    MILES_ASSUMED,
    TONS_ASSUMED,
    is_unit_named,
    metric_unit,
    units_meant,
)
from haulboard.engine.tables.sheet import Ambiguous, Cell, cell_text, is_not_known
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.units import (
    FACTOR,
    HOURS,
    LOADS,
    MINUTES,
    MONEY,
    WEEKLY_WEIGHT,
    WEIGHT,
    WEIGHTS,
    WOOD,
    Measure,
    bare_unit,
    is_time_pattern,
    is_unit,
)
from haulboard.engine.text.amounts import (
    decimal_marks,
    digits_and_unit,
    hours_and_minutes,
    is_currency,
    value_of,
)
from haulboard.engine.text.words import quoted
from haulboard.engine.yard_file.keys import read_number

_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MOST_TONNES = 1_000
# Under this, a percentage may be a surcharge, or a factor that a spreadsheet shows as one.
_LEAST_PERCENT = 25
_TONS = ("ton", "tons")
_READ_AS_METRIC = "Tons were read as metric. If not, give --weights short-tons."


def _is_in_thousands(measure: Measure, unit: str) -> bool:
    """Nobody weighs wood to the gram, or prices a trip to a tenth of a cent."""
    if measure is MONEY:
        return is_currency(unit)
    return measure is WEIGHT and WEIGHTS.get(unit, 1) < WEIGHTS["short tons"]


class Numbers:
    """Reads the given columns, each in the unit that the column's name implies."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self._table, self._columns = table, tuple(columns)
        self._units: dict[str, tuple[Measure, str]] = {}
        self._weights: dict[tuple[str, Cell, str], float | None] = {}
        self._mostly_too_heavy: dict[str, bool] = {}

    def _unit(self, column: str) -> tuple[Measure, str]:
        if column not in self._units:
            table = self._table
            measure = table.layout.measure(column) or LOADS
            place = table.columns[column]
            unit = bare_unit(place.unit)
            if measure in (WEIGHT, WEEKLY_WEIGHT) and unit in ("", *_TONS):
                unit = table.hints.weights or ("" if table.hints.units.weight.is_metric else unit)
                if not unit and re.search(r"\btons?\b", f"{place.heading} {place.unit}".lower()):
                    self._remark_on_tons()
            self._units[column] = measure, unit
        return self._units[column]

    def _remark_on_tons(self) -> None:
        if self._table.hints.units.weight.is_metric:
            self._table.remark(_READ_AS_METRIC)

    def _key(self, column: str) -> str:
        """One whose name says what the column's figures are."""
        if self._unit(column)[0] is WOOD:
            return "loads" if "loads" in self._table.columns else "tonnes"
        # A matrix has a column such as "km to L1".
        return column.partition(" ")[0]

    def units_in(self, column: str, unit: str = "") -> Units:
        """Those of the yard's own that a cell is in, for want of any other."""
        table, heading = self._table, self._table.columns[column].heading
        if table.hints.units is Units.METRIC:
            return Units.METRIC
        return units_meant("" if " " in column else heading, unit, table.hints.units)

    def _in_yards_unit(self, column: str, unit: str) -> Unit:
        units = self.units_in(column, unit)
        own = units.of_key(self._key(column))
        if not (own.is_metric or is_unit_named(f"{self._table.columns[column].heading} {unit}")):
            self._table.remark(MILES_ASSUMED if "km" in self._key(column) else TONS_ASSUMED)
        return own

    def read(self, cell: Cell, column: str, most: float = 1e9, unit: str = "") -> float:
        """`unit` is the row's own, which outranks the heading's."""
        measure, usual_unit = self._unit(column)
        unit = unit or usual_unit
        if measure in (MINUTES, HOURS) and (minutes := self._duration(cell)) is not None:
            return read_number(round(minutes * measure.units["min"], 6), most)
        number: object = cell
        if isinstance(cell, str) and (written := digits_and_unit(cell)):
            unit = written[1] or unit
            number = self._value(written[0], _is_in_thousands(measure, unit))
        if is_time_pattern(unit):
            raise Refusal(f"must be hours and minutes, such as 2:30, not {quoted(cell)}.")
        factor = measure.factor(metric_unit(unit, self._table.hints.units))
        if factor is None:
            raise Refusal(f"must be a number, in {measure.meaning}, not {quoted(cell)}.")
        if self._table.hints.units is not Units.METRIC:
            if not (own := self._in_yards_unit(column, unit)).is_metric:
                return read_number(own.kept(read_number(number, 1e12) * factor), most)
            if factor != 1 and self._table.hints.units.of_key(self._key(column)) is MILE:
                # A road of 25 miles must not come out longer than a band of 25.
                return read_number(round(read_number(number, 1e12) * factor, MILE.decimals), most)
        if factor == 1:
            return read_number(number, most)
        amount = read_number(number, 1e12)
        if measure is FACTOR and amount < _LEAST_PERCENT:
            raise Refusal(f"{amount:g}% is unclear. For a tenth more, write 110%, or a factor 1.1.")
        return read_number(round(amount * factor, 6), most)

    def weight(self, row: Row, column: str) -> float | None:
        """One load's tonnes, or None if it was not weighed."""
        cell, unit = self._table.cell(row, column), self._unit_in(row, column)
        if (column, cell, unit) not in self._weights:
            tonnes = None if is_not_known(cell) else self.read(cell, column, unit=unit)
            if tonnes and tonnes > _MOST_TONNES:
                weight = self._table.hints.units.weight.in_full(tonnes)
                if self._is_mostly_too_heavy(column):
                    raise Ambiguous(
                        f"{weight} is no load. "
                        "For kilograms or pounds, give --weights kg or --weights lb."
                    )
                raise Refusal(f"{weight} is no load. Is it in kilograms?")
            self._weights[column, cell, unit] = tonnes
        return self._weights[column, cell, unit]

    def _unit_in(self, row: Row, column: str) -> str:
        """From a column of units, for weights that have none. "Unit" may also head trucks."""
        if "weight_unit" not in self._table.columns or self._unit(column)[1]:
            return ""
        said = cell_text(self._table.cell(row, "weight_unit")).lower().rstrip(".")
        if said in _TONS:
            self._remark_on_tons()
        return said if is_unit(metric_unit(said, self._table.hints.units)) else ""

    def _is_mostly_too_heavy(self, column: str) -> bool:
        if column not in self._mostly_too_heavy:
            cells = filter(None, map(cell_text, self._table.cells_in([column])))
            heavy = [bool(re.match(r"\d{4}|\d+[,.' ]\d{3}", cell)) for cell in cells]
            unnamed = not self._unit(column)[1]
            self._mostly_too_heavy[column] = unnamed and sum(heavy) * 2 > len(heavy)
        return self._mostly_too_heavy[column]

    def _duration(self, cell: Cell) -> float | None:
        if (elapsed := self._table.sheet.elapsed(cell)) is not None:
            return elapsed.total_seconds() / 60
        return hours_and_minutes(cell) if isinstance(cell, str) else None

    def _value(self, digits: str, is_in_thousands: bool) -> float:
        marks = decimal_marks(digits)
        if not marks:
            raise Refusal(f"must be a number, not {quoted(digits)}.")
        if not _EITHER_WAY.fullmatch(digits):
            return value_of(digits, marks[0])
        if is_in_thousands and not self._table.hints.decimal:
            return value_of(digits, "," if "." in digits else ".")
        return value_of(digits, self._decimal_mark or self._usual_mark(digits))

    @cached_property
    def _decimal_mark(self) -> str | None:
        """As given, or as the first number shows that can be read in only one way."""
        if self._table.hints.decimal:
            return self._table.hints.decimal
        for cell in self._table.cells_in(self._columns):
            written = isinstance(cell, str) and digits_and_unit(cell)
            if written and len(marks := decimal_marks(written[0])) == 1:
                return marks[0]
        return None

    def _usual_mark(self, digits: str) -> str:
        if "." in digits and self._table.sheet.separator == ",":
            return "."
        raise Ambiguous(
            f"{quoted(digits)} could be {digits.replace(',', '.')} or "
            f"{re.sub('[.,]', '', digits)}. Say which mark is the decimal one with "
            "--decimal point or --decimal comma."
        )
