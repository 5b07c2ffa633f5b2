"""The worksheets of an xlsx or ods file.

Calamine is fast, but it lays a sheet out whole in memory and shows an error as an empty cell.
So each sheet is surveyed first.
"""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import cache, lru_cache
from typing import cast
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables import ods, xlsx
from haulboard.engine.tables.sheet import MOST_UNPACKED_BYTES, Cell, Sheet
from haulboard.engine.tables.survey import MOST_TEXT_BYTES, Survey, too_large

_MOST_INDEX_BYTES = 30_000_000
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, CalamineError, ElementTree.ParseError, ExpatError),
    *(EOFError, LookupError, OSError, OverflowError, RuntimeError, ValueError),
)
_Loader = Callable[[str], tuple[CalamineSheet, Survey]]


@contextmanager
def _unless_damaged() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in the reader's Rust code is no Exception, and its class can't be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        cause = "this is not an xlsx or ods workbook, or it is damaged."
        raise Refusal(f"{cause} Save it again.") from None


def _opened(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = {each.filename.lower(): each.file_size for each in archive.infolist()}
    indexes = (size for name, size in unpacked.items() if re.search("workbook|styles", name))
    texts = (size for name, size in unpacked.items() if "sharedstrings" in name)
    for size, most in (
        (sum(unpacked.values()), MOST_UNPACKED_BYTES),
        (sum(texts), MOST_TEXT_BYTES),
        (sum(indexes), _MOST_INDEX_BYTES),
    ):
        if size > most:
            raise too_large(f"{most // 10**6} MB unpacked")
    # A part may be larger than its entry admits, which only reading it to the end shows.
    if archive.testzip():
        raise zipfile.BadZipFile
    return archive


def _is_consistent(data: bytes, archive: zipfile.ZipFile) -> bool:
    """Calamine refuses a part whose own header differs from its entry in the archive's index."""
    for part in archive.infolist():
        year, month, day, hour, minute, second = part.date_time
        stamp = hour << 11 | minute << 5 | second // 2, (year - 1980) << 9 | month << 5 | day
        indexed = part.flag_bits, part.compress_type, *stamp
        if struct.unpack_from("<4H", data, part.header_offset + 6) != indexed:
            return False
    return True


def _book(data: bytes) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(data))


def _sheet(name: str, load: _Loader, day_zero: date = Sheet.day_zero) -> Sheet:
    def rows() -> Iterator[Sequence[Cell]]:
        with _unless_damaged():
            sheet, survey = load(name)
            # Calamine keeps the empty rows above the table, and drops the columns to its left.
            if sheet.start is not None:
                cells = cast("Iterator[list[Cell]]", sheet.iter_rows())
                yield from survey.as_shown(cells, sheet.start[1])

    return Sheet(rows, lambda: load(name)[0].total_height + 1, name, day_zero=day_zero)


def _xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    parts, from_1904 = xlsx.visible_parts(archive)
    sizes = xlsx.text_sizes(archive)
    book = _book(data)

    @cache
    def survey(name: str) -> Survey:
        return xlsx.survey_sheet(archive, parts[name], sizes)

    loaded: dict[str, CalamineSheet] = {}

    def load(name: str) -> tuple[CalamineSheet, Survey]:
        if name not in loaded:
            loaded.clear()
            source = book
            if survey(name).has_false_times:
                source = _book(xlsx.repacked(archive, without_time_formats=parts[name]))
            loaded[name] = source.get_sheet_by_name(name)
        return loaded[name], survey(name)

    day_zero = date(1904, 1, 1) if from_1904 else Sheet.day_zero
    return [_sheet(name, load, day_zero) for name in parts]


def _ods_sheets(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    surveys, book = ods.survey_sheets(archive), _book(data)

    @lru_cache(maxsize=1)
    def load(name: str) -> tuple[CalamineSheet, Survey]:
        return book.get_sheet_by_name(name), surveys[name]

    shown = (each for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible)
    return [_sheet(each.name, load) for each in shown]


def workbook_sheets(data: bytes) -> list[Sheet]:
    with _unless_damaged():
        archive = _opened(data)
        if not _is_consistent(data, archive):
            data = xlsx.repacked(archive)
        is_xlsx = "xl/workbook.xml" in archive.namelist()
        return (_xlsx_sheets if is_xlsx else _ods_sheets)(data, archive)
