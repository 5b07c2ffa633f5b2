"""Finding a table of roads that has places across its top and down its side."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.columns import IGNORE, Column, headed
from haulboard.engine.tables.header import Header
from haulboard.engine.tables.layouts import Layout
from haulboard.engine.tables.sheet import MOST_COLUMNS, Hints, RowFault, Sheet, cell_text
from haulboard.engine.tables.yard_layouts import ROADS
from haulboard.engine.tables.yard_rows import PartNames
from haulboard.engine.text.words import quoted

_ROWS_SEARCHED, _ROWS_BELOW = 30, 5
# Words that say what the figures are, with the unit that they name. The first that fits holds.
_FIGURES = (
    ("miles?|mi", "km", "miles"),
    ("kms?|kilomet[a-zè]+", "km", "km"),
    ("min|mins|minutes?|minuten", "minutes", ""),
    ("h|hrs?|hours?|heures", "minutes", "hours"),
    ("distances?", "km", ""),
    ("times?|durations?|temps", "minutes", ""),
)
_NO_PLACE = re.compile(r"(?:total|sum|average|mean|note|comment|remark)s?", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.+?) *[(\[ ](\w+)[)\]]?")


@dataclass(frozen=True, eq=False, kw_only=True)
class Matrix(Layout):
    """The column "name" has where each road starts."""

    # For each other column: where its roads end, and whether it has their minutes or their km.
    ends: dict[str, tuple[str, str]]
    # Whether nothing said which, so that they are taken as minutes.
    is_guessed: bool


def _figure_in(text: str) -> tuple[str, str] | None:
    words = re.findall(r"[^\W\d_]+", text[:500].lower())
    fitting = (said for pattern, *said in _FIGURES if any(re.fullmatch(pattern, a) for a in words))
    return next(((figure, unit) for figure, unit in fitting), None)


def _end_of(heading: str, names: PartNames) -> tuple[str, tuple[str, str] | None] | None:
    """A place, and the figure that its heading names, as in Kenora (km)."""
    if place := names.whole("places", heading[:200]):
        return place, None
    split = _WITH_UNIT.fullmatch(heading[:200])
    if split and _figure_in(split[2]) and (place := names.whole("places", split[1])):
        return place, _figure_in(split[2])
    return None


def _side_of(row: list[str], below: list[list[str]], names: PartNames) -> int | None:
    """If the row is the top of a matrix, the column that has its places down the side."""
    places = [at for at, text in enumerate(row) if text and _end_of(text, names)]
    for side in range(places[0])[::-1] if places else ():
        if len(places) * 2 < sum(bool(text) for text in row[side + 1 :]):
            return None
        is_side = any(names.whole("places", a[side][:200]) for a in below if side < len(a))
        # In a list, the rows below would have places where this one has.
        cells = [each[at] for each in below for at in places if at < len(each)]
        if is_side and not any(_is_named(text, names) for text in cells):
            return side
    return None


def _is_named(text: str, names: PartNames) -> bool:
    return any(map(str.isalpha, text)) and bool(names.whole("places", text[:200]))


def _mapped(row: list[str], hints: Hints) -> list[str]:
    row = list(row)
    for theirs, ours in hints.columns:
        for at in headed(theirs, row):
            row[at] = "" if ours == IGNORE else ours
    return row


def _header(
    sheet: Sheet, number: int, row: list[str], side: int, names: PartNames, clues: Sequence[str]
) -> Header:
    usual = next(filter(None, map(_figure_in, clues)), None)
    columns = {"name": Column("name", side, row[side] or "from")}
    ends, is_guessed = {}, False
    for at, heading in enumerate(row[side + 1 :], side + 1):
        if not (end := _end_of(heading, names)):
            try:
                if heading and not _NO_PLACE.fullmatch(heading):
                    names.find("places", heading[:200])
            except Refusal as refusal:
                raise RowFault(number, str(refusal)) from None
            continue
        figure, unit = end[1] or usual or ("minutes", "")
        is_guessed = is_guessed or not (end[1] or usual)
        if (name := f"{figure} to {end[0]}") in ends:
            raise RowFault(number, f"{quoted(heading)} heads two columns.")
        columns[name], ends[name] = (
            Column(name, at, heading, unit, is_settled=True),
            (end[0], figure),
        )
    measures = {name: ROADS.measures[figure] for name, (_, figure) in ends.items()}
    layout = Matrix(ROADS.name, {}, (), measures=measures, ends=ends, is_guessed=is_guessed)
    return Header(sheet, layout, number, row, columns)


def find_matrix(
    sheet: Sheet, hints: Hints, names: PartNames, figure: str | None, file_name: str
) -> Header | None:
    """`figure` says what it holds, or else its corner, title, sheet or file's name does."""
    rows: list[tuple[int, list[str]]] = []
    # With the wrong separator, a fault is not this search's to report.
    with suppress(Refusal):
        for number, cells in islice(enumerate(sheet.rows(), 1), _ROWS_SEARCHED):
            if any(texts := [cell_text(cell) for cell in cells[:MOST_COLUMNS]]):
                rows.append((number, texts))
    for at, (number, row) in enumerate(rows):
        row, below = _mapped(row, hints), [each for _, each in rows[at + 1 :][:_ROWS_BELOW]]
        if (side := _side_of(row, below, names)) is not None:
            corner, titles = " ".join(row[: side + 1]), [" ".join(a) for _, a in rows[:at][::-1]]
            clues = [corner, *titles, sheet.name or "", file_name]
            if figure:
                clues = [*(a for a in clues if (_figure_in(a) or [""])[0] == figure), figure]
            return _header(sheet, number, row, side, names, clues)
    return None
