"""Damage costs the row that it is in, and no other."""

import io
import struct
import zipfile

import openpyxl
import pytest

from haulboard.engine.tables.layouts import TRIPS
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.table import open_table
from haulboard.engine.tables.trips import read_trips

HEAD = "truck,landing,departed,arrived,remark\n"
ROWS = [f"T{n},Lac à l'Ours,2027-01-04 06:00,2027-01-04 08:00,Remark {n}\n" for n in (1, 2, 3)]


def read(data):
    found = read_trips(open_table(data, [TRIPS], Hints(), ["Lac à l'Ours"]), None)
    assert {trip.landing for trip in found.trips} == {"Lac à l'Ours"}
    return [trip.truck for trip in found.trips], [fault.row for fault in found.unreadable]


@pytest.mark.parametrize("zeros", [1, 40, 4096, 300_000])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16-le"])
@pytest.mark.parametrize("cut_at", [0, 30])
def test_zero_bytes(zeros, encoding, cut_at):
    text = HEAD + ROWS[0] + ROWS[1][:cut_at] + "\0" * zeros + ROWS[2]
    assert read(text.encode(encoding)) == (["T1", "T3"], [3])


def test_zero_bytes_in_the_middle_of_a_row():
    text = HEAD + ROWS[0] + ROWS[1].replace("06:00", "0\0\0\0\0") + ROWS[2]
    assert read(text.encode()) == (["T1", "T3"], [3])


@pytest.mark.parametrize(
    ("encoding", "byte"), [("utf-8", b"\xe9"), ("utf-8-sig", b"\xff"), ("cp1252", b"\x81")]
)
def test_a_stray_byte_matters_only_in_a_column_that_is_read(encoding, byte):
    data = (HEAD + "".join(ROWS)).encode(encoding)
    assert read(data.replace(b"Remark 2", b"Remark " + byte)) == (["T1", "T2", "T3"], [])
    assert read(data.replace(b"T2", b"T" + byte)) == (["T1", "T3"], [3])


@pytest.mark.parametrize("part", ["xl/workbook.xml", "xl/worksheets/sheet1.xml"])
def test_a_workbook_whose_part_has_two_time_stamps(part):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for line in (HEAD, *ROWS):
        book.active.append(line.strip().split(","))
    book.save(saved)
    data = bytearray(saved.getvalue())
    struct.pack_into("<HH", data, zipfile.ZipFile(saved).getinfo(part).header_offset + 10, 7, 33)
    assert read(bytes(data)) == (["T1", "T2", "T3"], [])
