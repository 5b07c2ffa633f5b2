"""Small tables, saved in each format, and what is read from them."""

import io
import zipfile
from zoneinfo import ZoneInfo

import openpyxl

from haulboard.engine.tables.layouts import TRIPS
from haulboard.engine.tables.sheet import Hints, refuse_all
from haulboard.engine.tables.table import open_table
from haulboard.engine.tables.trips import read_trips
from tests.office import small_yard

YARD = small_yard()


def table_of(saved, layout=TRIPS, **hints):
    data = saved if isinstance(saved, bytes) else saved.encode()
    return open_table(data, [layout], Hints(**hints))


def trips_in(saved, **hints):
    found = read_trips(table_of(saved, **hints), YARD)
    refuse_all(found.unreadable)
    return found.trips


def times_in(saved, **hints):
    """Each trip's two ends in the yard's time, as "5 06:00" for the fifth of the month."""
    zone = ZoneInfo(YARD.timezone)
    ends = (end for trip in trips_in(saved, **hints) for end in (trip.departed, trip.arrived))
    return [f"{end.astimezone(zone):%-d %H:%M}" for end in ends]


def xlsx(rows, merged=()):
    """A cell may be a pair of its value and its format."""
    book = openpyxl.Workbook()
    for down, row in enumerate(rows, 1):
        for across, value in enumerate(row, 1):
            cell = book.active.cell(down, across, value[0] if isinstance(value, tuple) else value)
            if isinstance(value, tuple):
                cell.number_format = value[1]
    for cells in merged:
        book.active.merge_cells(cells)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def ods_cell(shown, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def ods(rows, row_attributes=""):
    """A cell is text, or its own XML. The sheet ends in a million empty rows, as Calc's do."""
    body = "".join(
        f"<table:table-row {row_attributes}>"
        + "".join(cell if cell.startswith("<") else ods_cell(cell) for cell in row)
        + '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Trips">{body}'
            '<table:table-row table:number-rows-repeated="1048000">'
            '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()
