"""The tables in the files that are given to `import`. A workbook may hold a whole region."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.header import Header, NoTable, find_header, listed_headings
from haulboard.engine.tables.layouts import TRIPS, Layout, heading_key
from haulboard.engine.tables.road_matrix import find_matrix
from haulboard.engine.tables.sheet import Hints, Sheet, cell_text
from haulboard.engine.tables.table import Progress, Table, sheets_in, table_at
from haulboard.engine.tables.yard_layouts import ROADS, YARD_LAYOUTS
from haulboard.engine.tables.yard_parts import Source
from haulboard.engine.tables.yard_rows import PartNames
from haulboard.engine.yard_file.values import located

_LAYOUTS = {layout.name: layout for layout in (TRIPS, *YARD_LAYOUTS)}
_MATRICES = ("minutes", "km")
# What a file may be said to hold.
KINDS = (*_LAYOUTS, *_MATRICES)
# Their headings may be the same. With nothing else to go by, the first that fits is meant.
_LOOK_ALIKE = ("homes", "landings", "mills", "products")
_MATRIX_NEEDS = (
    "A matrix of roads has the yard's landings, mills or homes across its top and down its side. "
    "Import those first, or in the same command."
)


class _File(NamedTuple):
    """`guess` is a remark on its code page."""

    name: str
    sheets: list[Sheet]
    guess: str | None


def _is_titled(title: str, layout: Layout) -> bool:
    return layout.name.removesuffix("s") in heading_key(title)


class _Search:
    """Finds tables by their headings, and by the names that the yard and other tables have."""

    def __init__(
        self, yard: Yard, hints: Hints, kind: str | None, progress: Progress | None
    ) -> None:
        self._hints, self._kind, self._progress = hints, kind, progress
        self._layouts = [_LAYOUTS.get(kind, ROADS)] if kind else list(_LAYOUTS.values())
        self._names = PartNames(yard)
        self._known = [*yard.landing_named, *yard.group_of, *yard.product_names]
        self._known += [mill.name for mill in yard.other_mills]
        self.remarks: list[str] = []

    def open(self, name: str, data: bytes) -> _File:
        with located(name):
            return _File(name, *sheets_in(data, self._hints, self._known))

    def _matrix(self, file: _File, hints: Hints) -> Header | None:
        if ROADS not in self._layouts:
            return None
        figure, stem = self._kind if self._kind in _MATRICES else None, PurePath(file.name).stem
        found = (find_matrix(sheet, hints, self._names, figure, stem) for sheet in file.sheets)
        headers = list(filter(None, found))
        if len(headers) > 1 and headers[0].sheet.name:
            names = listed_headings([each.sheet.name or "" for each in headers])
            raise Refusal(f"more than one sheet holds a table: {names}. Choose one with --sheet.")
        return next(iter(headers), None)

    def _likeliest(self, header: Header, title: str, hints: Hints) -> Header:
        """Of the kinds that read as much of it, the one that its title or its names point to."""
        if header.layout.name not in _LOOK_ALIKE or self._kind:
            return header
        rivals = []
        for name in _LOOK_ALIKE:
            with suppress(Refusal):
                rivals.append(find_header([header.sheet], [_LAYOUTS[name]], hints))

        def merit(rival: Header) -> tuple[int, bool, bool]:
            at, section = rival.columns["name"].index, rival.layout.name
            cells = (row[at] for row in rival.sheet.rows() if at < len(row))
            is_known = any(self._names.has(section, cell_text(cell)[:200]) for cell in cells)
            return len(rival.columns), is_known, _is_titled(title, rival.layout)

        return max(rivals, key=merit, default=header)

    def _header(self, file: _File, hints: Hints) -> Header:
        title = file.sheets[0].name if len(file.sheets) == 1 else None
        title = title if title and self._titled(title) else PurePath(file.name).stem
        try:
            return self._likeliest(find_header(file.sheets, self._layouts, hints), title, hints)
        except Refusal as refusal:
            if self._kind in _MATRICES and isinstance(refusal, NoTable):
                raise Refusal(f"no matrix was found. {_MATRIX_NEEDS}") from None
            if self._kind:
                raise
            # Landings may have columns of distances, and a bare list of names may have a title.
            with suppress(Refusal):
                return find_header(file.sheets, [a for a in self._layouts if a is not ROADS], hints)
            for layout in self._titled(title):
                with suppress(Refusal):
                    if not (header := find_header(file.sheets, [layout], hints)).unread:
                        return header
            if isinstance(refusal, NoTable) and self._names.has_any("mills"):
                raise NoTable(f"{refusal} {_MATRIX_NEEDS}") from None
            raise

    def _titled(self, title: str) -> list[Layout]:
        return [layout for layout in self._layouts if _is_titled(title, layout)]

    def table(self, file: _File, *, is_shared: bool) -> Table:
        hints = replace(self._hints, is_shared=is_shared)
        header = self._matrix(file, hints) or self._header(file, hints)
        return table_at(header, file.sheets, file.guess, hints, self._known, self._progress)

    def _worksheets(self, file: _File) -> list[_File]:
        if self._kind or len(file.sheets) < 2 or not file.sheets[0].name:
            return [file]
        return [file._replace(sheets=[sheet]) for sheet in file.sheets]

    def declare(self, file: _File) -> bool:
        """Learn its new names, which a matrix may need. True if it holds trips."""
        for each in self._worksheets(file):
            with suppress(Refusal):
                if (table := self.table(each, is_shared=True)).layout is TRIPS:
                    return True
                self._names.declare(table)
        return False

    def sources(self, file: _File, *, is_shared: bool, is_one_table: bool) -> list[Source]:
        worksheets = [] if is_one_table else self._worksheets(file)
        found, skipped = [], []
        for each in worksheets if len(worksheets) > 1 else ():
            label = f"{file.name}, sheet {(name := each.sheets[0].name or '')}"
            with located(label):
                if not any(any(map(cell_text, row)) for row in each.sheets[0].rows()):
                    continue
                try:
                    found.append(Source(label, self.table(each, is_shared=True)))
                except NoTable:
                    if self._titled(name) or heading_key(name) in _MATRICES:
                        raise
                    skipped.append(name)
        if len(found) < 2:
            with located(file.name):
                return [Source(file.name, self.table(file, is_shared=is_shared))]
        if skipped:
            self.remarks.append(
                f"Sheets not read, as they hold no table: {listed_headings(skipped)}."
            )
        return found


def find_sources(
    files: Sequence[tuple[str, bytes]],
    yard: Yard,
    hints: Hints,
    kind: str | None = None,
    progress: Progress | None = None,
) -> tuple[list[Source], list[str]]:
    """The tables in these files, and remarks on what was left out. Trips come alone."""
    is_shared = len(files) > 1
    search = _Search(yard, replace(hints, is_shared=is_shared, units=yard.units), kind, progress)
    opened = [search.open(*each) for each in files]
    is_several = is_shared or len({sheet.name for sheet in opened[0].sheets}) > 1
    with_trips = [file.name for file in opened if is_several and search.declare(file)]
    if with_trips and is_shared:
        raise Refusal(f"{with_trips[0]}: it holds trips, which are imported one file at a time.")
    sources = [
        source
        for file in opened
        for source in search.sources(file, is_shared=is_shared, is_one_table=bool(with_trips))
    ]
    return sources, search.remarks
