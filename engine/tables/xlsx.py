"""Surveying an xlsx file before calamine reads it."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree

from haulboard.engine.tables.sheet import MOST_WORKBOOK_CELLS
from haulboard.engine.tables.survey import Merge, Survey, check_size, too_large

_PIECE = 4_000_000
_FILLED = re.compile(rb""" r=["']([A-Za-z]{1,9})(\d{1,12})["'][^>/]*>""")
_ROW_NUMBER = re.compile(rb"""row [^>]*?\br=["'](\d{1,12})""")
_CELL = re.compile(rb"<(?:\w+:)?c[ />]")
_SHARED = re.compile(rb""" t=["']s["'][^>]*>\s*<[\w:]+>(\d{1,12})<""")
_ERROR = re.compile(
    rb"""<(?:\w+:)?c( [^>]*t=["']e["'][^>]*>)(?:.{0,2000}?v>(#[^<]{1,20})<)?""", re.S
)
_MERGED = re.compile(
    rb"""mergeCell [^>]*?ref=["']([A-Za-z]{1,9})(\d{1,12}):([A-Za-z]{1,9})(\d{1,12})["']"""
)
# Formatted as a time, a negative number comes out as a wrong one, a huge one stops the reader,
# and 24:00 that is a rounding error short comes out as 00:00.
_NO_TIME = rb"(?:-[.\d]|\d{7}|[.\d]+[eE]\+?\d|0?\.99999999)"
_HOLDS_NO_TIME = re.compile(rb"v>" + _NO_TIME)
_STYLE_OF_NO_TIME = re.compile(
    rb""" s=["']\d+["'](?=[^<>]*>\s*(?:<(?:\w+:)?f[^<]*(?:</[\w:]+>)?\s*)?<(?:\w+:)?v>%s)"""
    % _NO_TIME
)


def _pieces(archive: zipfile.ZipFile, part: str, end: bytes) -> Iterator[bytes]:
    """A part in pieces that stop just after `end`."""
    rest = b""
    with archive.open(part) as file:
        while more := file.read(_PIECE):
            whole, found, rest = (rest + more).rpartition(end)
            if b"mergeCell " in rest:
                # These come after the last row, and there may be many.
                merges, close, rest = rest.rpartition(b">")
                found += merges + close
            if len(rest) > _PIECE:
                raise too_large(f"{_PIECE // 10**6} MB in a row")
            yield whole + found
    yield rest


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def text_sizes(archive: zipfile.ZipFile) -> list[int]:
    sizes: list[int] = []
    for part in archive.namelist():
        if part.lower().endswith("sharedstrings.xml"):
            for piece in _pieces(archive, part, b"si>"):
                sizes += map(len, re.split(rb"</(?:\w+:)?si>", piece)[:-1])
                if len(sizes) > MOST_WORKBOOK_CELLS // 2:
                    raise too_large(f"{MOST_WORKBOOK_CELLS // 2:,} texts")
    return sizes


def survey_sheet(archive: zipfile.ZipFile, part: str, sizes: list[int]) -> Survey:
    """`sizes` are those of the workbook's shared texts."""
    survey = Survey()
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
        check_size(height, max(cells, height * width), text)
        for tag, word in _ERROR.findall(piece) if re.search(rb"""t=["']e["']""", piece) else ():
            if place := _FILLED.search(tag):
                survey.add_error(int(place[2]) - 1, _column_number(place[1]) - 1, word.decode())
        for left, top, right, bottom in _MERGED.findall(piece):
            columns = range(_column_number(left) - 1, _column_number(right))
            survey.add_merge(int(top) - 1, Merge(columns, int(bottom) - 1))
        if _HOLDS_NO_TIME.search(piece) and _STYLE_OF_NO_TIME.search(piece):
            survey.has_false_times = True
    return survey


def visible_parts(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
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


def repacked(archive: zipfile.ZipFile, without_time_formats: str | None = None) -> bytes:
    """A copy of a workbook. In the sheet that is named, a number that is no time is left plain."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            if name != without_time_formats:
                copy.writestr(name, archive.read(name))
                continue
            with copy.open(name, "w") as file:
                for piece in _pieces(archive, name, b"row>"):
                    file.write(_STYLE_OF_NO_TIME.sub(b"", piece))
    return packed.getvalue()
