"""A table of rates, merged into a yard's document."""

from collections import defaultdict

from haulboard.engine.limits import MOST_BANDS, MOST_RATES
from haulboard.engine.model.rates import Scope
from haulboard.engine.model.units import Unit
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.yard_rows import Rows
from haulboard.engine.text.words import name_key, quoted, suggestion
from haulboard.engine.yard_file.file import Document
from haulboard.engine.yard_file.keys import BAND_KEYS
from haulboard.engine.yard_file.parts import SECTIONS
from haulboard.engine.yard_file.values import read_table


def _identity(rate: Document) -> tuple[Scope, str | None]:
    """A rate is known by what it names and its first day."""
    return Scope.of(*map(rate.get, Scope._fields)), rate.get("from")


def _check_haulier(name: str | None, hauliers: dict[str, str]) -> None:
    if name and name_key(name) not in hauliers:
        hint = suggestion(name, hauliers.values()) or " Give it to its trucks first."
        raise Refusal(f"there is no haulier {quoted(name)}.{hint}")


def _add_band(bands: dict[float, Document], values: Document, distance: Unit) -> None:
    """The row's price a tonne is that of its band."""
    band = {key: values.pop(key) for key in BAND_KEYS if key in values}
    read_table(band, BAND_KEYS)
    if bands.setdefault(band["up_to_km"], band) is not band:
        raise Refusal(f"this rate has a band up to {distance.in_full(band['up_to_km'])} already.")
    if len(bands) > MOST_BANDS:
        raise Refusal(f"that is over the limit of {MOST_BANDS} bands.")


def merge_rates(rows: Rows, document: Document) -> dict[int, str]:
    """The name of each rate that it touches, by its place among the rates."""
    rates, section, touched = document.setdefault("rates", []), SECTIONS["rates"], {}
    index_of = {_identity(rate): index for index, rate in enumerate(rates)}
    named = (group["haulier"] for group in document.get("trucks", []) if "haulier" in group)
    hauliers = {name_key(name): name for name in named}
    bands: defaultdict[int, dict[float, Document]] = defaultdict(dict)
    said: defaultdict[int, Document] = defaultdict(dict)
    for number, values in rows.sound():
        index = index_of.setdefault(_identity(values), len(rates))
        if index == MOST_RATES:
            raise Refusal(f"row {number}: that is over the limit of {MOST_RATES:,} rates.")
        if index == len(rates):
            rates.append({})
        with rows.table.noting(rows.faults, number):
            _check_haulier(values.get("haulier"), hauliers)
            if is_a_band := "up_to_km" in values:
                _add_band(bands[index], values, rows.table.hints.units.distance)
            figures = {key: each for key, each in values.items() if key not in Scope._fields}
            differs = any(said[index].get(key, each) != each for key, each in figures.items())
            if index in rows.row_of and (differs or not (is_a_band or bands[index])):
                raise Refusal(
                    f"it ties with row {rows.row_of[index]}: both are for the same loads."
                )
            rows.row_of.setdefault(index, number)
            said[index] |= figures
            rates[index] |= values
            if bands[index]:
                rates[index]["bands"] = [bands[index][km] for km in sorted(bands[index])]
            touched[index] = section.make(**read_table(rates[index], section.keys)).name
    return touched
