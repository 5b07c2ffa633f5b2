"""The worksheets of an xlsx file.

Calamine is fast, but it lays a sheet out whole in memory and shows an error as an empty cell.
So each sheet is surveyed first, for its true size and for its errors.
"""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import cache, partial
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import (
    MOST_ROWS,
    MOST_UNPACKED_BYTES,
    MOST_WORKBOOK_CELLS,
    Cell,
    Sheet,
)

_PIECE = 4_000_000
_MOST_TEXT_BYTES = 120_000_000
_MOST_INDEX_BYTES = 30_000_000
_FILLED = re.compile(rb""" r=["']([A-Za-z]{1,9})(\d{1,12})["'][^>/]*>""")
_ROW_NUMBER = re.compile(rb"""row [^>]*?\br=["'](\d{1,12})""")
_CELL = re.compile(rb"<(?:\w+:)?c[ />]")
_SHARED = re.compile(rb""" t=["']s["'][^>]*>\s*<[\w:]+>(\d{1,12})<""")
_ERROR = re.compile(
    rb"""<(?:\w+:)?c( [^>]*t=["']e["'][^>]*>)(?:.{0,2000}?v>(#[^<]{1,20})<)?""", re.S
)
_TOO_LARGE = "the workbook is over the limit of {}. Save the sheet as CSV, or split it by year."


@contextmanager
def _unless_damaged() -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        CalamineError,
        ElementTree.ParseError,
        EOFError,
        LookupError,
        OSError,
        OverflowError,
        RuntimeError,
        ValueError,
    ):
        raise Refusal("this is not an xlsx workbook, or it is damaged. Save it again.") from None


def _pieces(archive: zipfile.ZipFile, part: str, end: bytes) -> Iterator[bytes]:
    """A part in pieces that stop just after `end`."""
    rest = b""
    with archive.open(part) as file:
        while more := file.read(_PIECE):
            whole, found, rest = (rest + more).rpartition(end)
            if len(rest) > _PIECE:
                raise Refusal(_TOO_LARGE.format(f"{_PIECE // 10**6} MB in a row"))
            yield whole + found


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _text_sizes(archive: zipfile.ZipFile) -> list[int]:
    sizes: list[int] = []
    for part in archive.namelist():
        if part.lower().endswith("sharedstrings.xml"):
            for piece in _pieces(archive, part, b"si>"):
                sizes += map(len, re.split(rb"</(?:\w+:)?si>", piece)[:-1])
                if len(sizes) > MOST_WORKBOOK_CELLS // 2:
                    raise Refusal(_TOO_LARGE.format(f"{MOST_WORKBOOK_CELLS // 2:,} texts"))
    return sizes


def _survey(archive: zipfile.ZipFile, part: str, sizes: list[int]) -> dict[int, dict[int, str]]:
    """Refuse a sheet that is too large, and give its errors by row and column, from 0."""
    errors: dict[int, dict[int, str]] = {}
    height = width = cells = rows = text = 0
    for piece in _pieces(archive, part, b"row>"):
        if filled := _FILLED.findall(piece):
            height = max(height, *map(int, {row for _, row in filled}))
            width = max(width, *map(_column_number, {column for column, _ in filled}))
        in_piece = piece.count(b"</c>") + piece.count(b":c>")
        cells, rows = cells + in_piece, rows + piece.count(b"row>")
        if in_piece > len(filled):
            # Cells need not say where they are, and then each follows the one before.
            height = max(height, rows, *map(int, _ROW_NUMBER.findall(piece)))
            width = max(width, *(len(_CELL.findall(row)) for row in set(piece.split(b"row>"))))
        text += sum(sizes[int(at)] * uses for at, uses in Counter(_SHARED.findall(piece)).items())
        if height > MOST_ROWS or max(cells, height * width) > MOST_WORKBOOK_CELLS:
            raise Refusal(_TOO_LARGE.format(f"{MOST_WORKBOOK_CELLS:,} cells"))
        if text > _MOST_TEXT_BYTES:
            raise Refusal(_TOO_LARGE.format(f"{_MOST_TEXT_BYTES // 10**6} MB of text"))
        for tag, word in _ERROR.findall(piece) if re.search(rb"""t=["']e["']""", piece) else ():
            if place := _FILLED.search(tag):
                row = errors.setdefault(int(place[2]) - 1, {})
                row[_column_number(place[1]) - 1] = word.decode() or "#ERROR"
    return errors


def _visible_parts(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Each worksheet's part by its name, and whether dates count from 1904."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.attrib["Id"]: "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/")
        for link in links
        if link.attrib["Type"].endswith("worksheet")
    }
    parts = {
        sheet.attrib["name"]: targets[value]
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets and sheet.get("state", "visible") == "visible"
    }
    return parts, any(each.get("date1904") in ("1", "true") for each in book)


def workbook_sheets(data: bytes) -> list[Sheet]:
    with _unless_damaged():
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = {each.filename.lower(): each.file_size for each in archive.infolist()}
        indexes = (size for name, size in unpacked.items() if re.search("workbook|styles", name))
        texts = (size for name, size in unpacked.items() if "sharedstrings" in name)
        for size, most in (
            (sum(unpacked.values()), MOST_UNPACKED_BYTES),
            (sum(texts), _MOST_TEXT_BYTES),
            (sum(indexes), _MOST_INDEX_BYTES),
        ):
            if size > most:
                raise Refusal(_TOO_LARGE.format(f"{most // 10**6} MB unpacked"))
        parts, from_1904 = _visible_parts(archive)
        sizes = _text_sizes(archive)
        # A part may be larger than its entry admits, which only reading it to the end shows.
        if archive.testzip():
            raise zipfile.BadZipFile
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @cache
    def errors_in(name: str) -> dict[int, dict[int, str]]:
        return _survey(archive, parts[name], sizes)

    loaded: dict[str, CalamineSheet] = {}

    def load(name: str) -> CalamineSheet:
        if name not in loaded:
            loaded.clear()
            errors_in(name)
            loaded[name] = book.get_sheet_by_name(name)
        return loaded[name]

    def rows(name: str) -> Iterator[Sequence[Cell]]:
        with _unless_damaged():
            sheet, errors = load(name), errors_in(name)
            if sheet.start is None:
                return
            # Calamine keeps the empty rows above the table, and drops the columns to its left.
            for number, row in enumerate(sheet.iter_rows()):
                for column, word in errors[number].items() if number in errors else ():
                    row[column - sheet.start[1]] = word
                yield row

    def height(name: str) -> int:
        return load(name).total_height + 1

    day_zero = date(1904, 1, 1) if from_1904 else Sheet.day_zero
    return [
        Sheet(partial(rows, name), partial(height, name), name, day_zero=day_zero) for name in parts
    ]
