"""Each way of saving a table gives the trips of the clean file, or names its cause."""

import io
import random
import re
import zipfile
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.layouts import LANDINGS, TRIPS, TRUCKS
from haulboard.engine.tables.sheet import Hints, refuse_all
from haulboard.engine.tables.table import open_table
from haulboard.engine.tables.trips import read_trips

HEAD = ["truck", "landing", "departed", "arrived", "tonnes"]
ROWS = [
    ["T1", "Rivière", datetime(2026, 3, 4, 6, 5), datetime(2026, 3, 4, 8, 40), 30.5],
    ["T2", "L2", datetime(2026, 3, 4, 22, 30), datetime(2026, 3, 5, 0, 0), 28],
    ["T1", "L2", datetime(2026, 3, 13, 12, 15), datetime(2026, 3, 13, 14, 1), 31.25],
]
EXPECTED = [[*row[:2], *(at.replace(tzinfo=UTC) for at in row[2:4]), row[4]] for row in ROWS]


def text(separator=",", spelling="%Y-%m-%d %H:%M", head=HEAD, rows=ROWS, decimal="."):
    def cell(value):
        if isinstance(value, datetime):
            return value.strftime(spelling)
        return str(value).replace(".", decimal) if isinstance(value, float) else str(value)

    return "".join(separator.join(map(cell, row)) + "\n" for row in [head, *rows])


def split(head, *spellings):
    parts = [
        [*row[:2], *(row[index].strftime(form) for index, form in spellings), row[4]]
        for row in ROWS
    ]
    return text(head=["truck", "landing", *head, "tonnes"], rows=parts)


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def table_of(saved, known=(), **hints):
    data = saved if isinstance(saved, bytes) else saved.encode()
    return open_table(data, [TRIPS, LANDINGS, TRUCKS], Hints(**hints), known)


def read(saved, **hints):
    found = read_trips(table_of(saved, **hints), None)
    refuse_all(found.unreadable)
    trips = found.trips
    return [[t.truck, t.landing, t.departed, t.arrived, t.tonnes] for t in trips]


def serial(moment):
    return (moment - datetime(1899, 12, 30)) / timedelta(days=1)


CLEAN = text()
BODY = CLEAN.split("\n", 1)[1]
DAY, FACE = "%Y-%m-%d", "%H:%M"
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Excel's Unicode text": text("\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows code page": CLEAN.encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": text(";", decimal=","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "tabs": text("\t"),
    "sep line": "sep=;\n" + text(";", decimal=","),
    "title": "Trips, March 2026\nTrucks\n\n" + CLEAN,
    "units": text(rows=[["", "", "yyyy-mm-dd hh:mm", "(local)", "t"], *ROWS]),
    "kilograms in the units": text(
        rows=[["", "", "", "", "kg"], *([*row[:4], int(row[4] * 1000)] for row in ROWS)]
    ),
    "kilograms in the heading": text(
        head=[*HEAD[:4], "Net weight (kg)"], rows=[[*row[:4], int(row[4] * 1000)] for row in ROWS]
    ),
    "totals": CLEAN + "Total,,,,89.75\n",
    "totals with no label": CLEAN + ",,,,89.75\n",
    "subtotals": text(rows=[ROWS[0], ["T1 total", "", "", "", 30.5], *ROWS[1:]]),
    "footer": CLEAN + "\nPrinted on 14 March\n",
    "two files joined": text(rows=ROWS[:1]) + "\ufeff" + text(rows=ROWS[1:]),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n  \n"),
    "case and spacing": " TRUCK , Landing,Departed  ,ARRIVED, Tonnes \n" + BODY.replace(",", " , "),
    "names in another case": CLEAN.replace("T1,L2", "t1,l2"),
    "a name in wide letters, with a full stop": CLEAN.replace("T1,L2", "\uff341,L2."),
    "other headings": "Vehicle,Site,Departure time,Arrival time,Net\n" + BODY,
    "a note over two lines": text(
        head=[*HEAD, "note"], rows=[[*row, '"wet,\nslow"'] for row in ROWS]
    ),
    "day first": text(spelling="%d/%m/%Y %H:%M"),
    "month first": text(spelling="%m/%d/%Y %I:%M:%S %p"),
    "short year": text(spelling="%d/%m/%y %H:%M"),
    "dots": text(";", "%d.%m.%Y %H.%M"),
    "year first": text(spelling="%Y/%m/%d %H:%M"),
    "month name": text(spelling="%d-%b-%y %H:%M"),
    "long date": text(";", "%A, %B %d, %Y at %I:%M %p"),
    "French": text(spelling="%d mars %Y %Hh%M"),
    "ISO in UTC": text(spelling="%Y-%m-%dT%H:%M:%S.000Z"),
    "no colon": text(spelling="%Y-%m-%d %H%M"),
    "serial numbers": text(rows=[[*r[:2], serial(r[2]), serial(r[3]), r[4]] for r in ROWS]),
    "one date column": split(["date", "departed", "arrived"], (2, DAY), (2, FACE), (3, FACE)),
    "a date column each": split(
        ["Departure date", "Departure time", "Arrival date", "Arrival time"],
        *((2, "%d/%m/%Y"), (2, FACE), (3, "%d/%m/%Y"), (3, "%H%M")),
    ),
    "date and time under one heading": "Truck,Landing,Departed,,Arrived,,Tonnes\n"
    + ",,Date,Time,Date,Time,\n"
    + split([], (2, DAY), (2, FACE), (3, DAY), (3, FACE)).split("\n", 1)[1],
    "xlsx": workbook([HEAD, *ROWS]),
    "xlsx, set in and after notes": workbook(
        [["Notes"]], [[], *([None, *row] for row in [HEAD, *ROWS]), [None, "Sum", *[None] * 3, 9]]
    ),
    "xlsx with dates and times apart": workbook(
        [
            ["truck", "landing", "date", "departed", "arrived", "tonnes"],
            *([*r[:2], r[2].date(), r[2].time(), r[3].time(), r[4]] for r in ROWS),
        ]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_reads_as_the_clean_file(form):
    assert read(FORMS[form]) == EXPECTED


@pytest.mark.parametrize("form", ["Windows code page", "units", "totals", "footer", "short year"])
def test_what_is_skipped_or_guessed_is_remarked_on(form):
    table = table_of(FORMS[form])
    read_trips(table, None)
    assert len(table.remarks) == 1


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Łąka Północna", "cp1250"),
        ("Делянка 3", "cp1251"),
        ("东京城林场", "gbk"),
        ("穆棱", "gbk"),
        ("啃乏憾苍", "gbk"),
        ("北山ヤード", "cp932"),
        ("소나무 계곡", "cp949"),
        ("Sjöändan", "cp1252"),
    ],
)
def test_code_pages(name, page):
    assert read(CLEAN.replace("Rivière", name).encode(page))[0][1] == name


def test_a_code_page_that_looks_like_another_is_settled_by_the_yard_or_a_flag():
    saved = CLEAN.replace("Rivière", "Černý").encode("cp1250")
    assert read(saved, encoding="cp1250")[0][1] == "Černý"
    assert read(saved, known=["Černý"])[0][1] == "Černý"


def test_ambiguous_dates_name_the_flags_that_settle_them():
    saved = text(spelling="%d/%m/%Y %H:%M", rows=ROWS[:1])
    with pytest.raises(Refusal, match=r"row 2, column departed: .*--day-first or --month-first"):
        read(saved)
    assert read(saved, day_first=True) == EXPECTED[:1]
    assert read(saved, day_first=False)[0][2].date() == date(2026, 4, 3)


def test_an_ambiguous_number_names_its_flag_unless_another_settles_it():
    rows = [[*ROWS[0][:4], "30,500"], [*ROWS[1][:4], "28,5"]]
    with pytest.raises(Refusal, match=r"row 2, column tonnes: .*--decimal"):
        read(text(";", rows=rows[:1]))
    assert read(text(";", rows=rows[:1]), decimal=",")[0][4] == 30.5
    assert read(text(";", rows=rows))[0][4] == 30.5


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        (text(decimal=","), "row 2: it has more cells"),
        (CLEAN.replace("30.5", "NaN"), "row 2, column tonnes: .*NaN"),
        (CLEAN.replace("30.5", "-3"), "row 2, column tonnes: can't be negative"),
        (CLEAN.replace("30.5", "30500"), "kilograms"),
        (CLEAN.replace("03-13 12", "02-30 12"), "row 4, column departed"),
        (CLEAN.replace("T2,L2", "T2,"), "row 3, column landing: can't be empty"),
        (CLEAN.replace("arrived", "arived"), "no column arrived. Did you mean arived"),
        (CLEAN.replace("tonnes", "arrived"), "two columns hold arrived"),
        (CLEAN + "T9\n", "row 5, column landing"),
        (text(spelling=DAY), "row 2, column departed: .*no time of day"),
        (text(spelling=FACE), "row 2, column departed: there is no date"),
        (FORMS["day first"].replace("05/03/2026", "03/25/2026"), "--day-first|first, as in"),
        (CLEAN.replace("06:05", "06:05-05:00"), "--timezone"),
        ("a,b\n1,2\n", "no header"),
        ("", "empty"),
        (CLEAN.encode() + "Forêt".encode("cp1252"), "row 5.*damaged"),
        (workbook([HEAD, [*ROWS[0][:4], "#DIV/0!"]]), "row 2, column tonnes: .*#DIV/0!"),
        (workbook([HEAD, [*ROWS[0][:2], date(2026, 3, 4), date(2026, 3, 4)]]), "no time of day"),
        (workbook([HEAD, *ROWS], [HEAD, *ROWS]), "--sheet"),
        (workbook([HEAD, *ROWS])[:900], "damaged"),
    ],
    ids=lambda value: value if len(value) < 45 and isinstance(value, str) else "",
)
def test_a_fault_is_named(saved, cause):
    with pytest.raises(Refusal, match=cause):
        read(saved)


def test_columns_and_sheets_can_be_chosen():
    saved = "Rig,Where,departed,arrived,tonnes\n" + BODY
    assert read(saved, columns=(("rig", "truck"), ("landing", "Where"))) == EXPECTED
    assert read(workbook([HEAD], [HEAD, *ROWS]), sheet="sheet1") == EXPECTED


def test_a_truck_called_total_is_no_row_of_totals():
    assert read(CLEAN.replace("T2", "Total"))[1][0] == "Total"


def test_a_trip_across_a_change_of_the_clocks_keeps_its_length():
    rows = [
        ["T1", "L1", datetime(2026, 3, 8, 1, 0), datetime(2026, 3, 8, 4, 0), 1],
        ["T1", "L1", datetime(2026, 11, 1, 1, 40), time(1, 20).strftime("2026-11-01 %H:%M"), 1],
    ]
    found = read(text(rows=rows), zone=ZoneInfo("America/Toronto"))
    assert [(row[3] - row[2]).seconds // 60 for row in found] == [120, 40]


def rezipped(part, change):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(FORMS["xlsx"])) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if part in name else old.read(name))
    return packed.getvalue()


def test_a_workbook_that_would_not_fit_in_memory_is_refused():
    far = rezipped("sheet1", lambda xml: xml.replace(b'r="E4"', b'r="XFD1048576"'))
    swollen = rezipped("styles", lambda xml: xml + b" " * 31_000_000)
    cell = b"<c><v>1</v></c>"
    rows = b"<row>" + cell * 9000 + b"</row>" + (b"<row>" + cell + b"</row>") * 9000
    ragged = rezipped("sheet1", lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))
    for saved in (far, swollen, ragged, CLEAN + "\n" * 1_200_000):
        with pytest.raises(Refusal, match="limit"):
            read(saved)


def test_damaged_files_are_read_or_refused_but_never_crash():
    chance = random.Random(6)
    scraps = [
        b'"',
        b",",
        b";",
        b"\n",
        b"\0",
        b"\xff",
        b"-",
        b"99",
        b":",
        b"e9",
        b" ",
        b"\xb2",
        b"/",
    ]
    samples = [each if isinstance(each, bytes) else each.encode() for each in FORMS.values()]

    def damage(data):
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data = data[:at] + chance.choice(scraps) + data[at + chance.randint(0, 3) :]
        return data

    outcomes = []
    for turn in range(700):
        saved = damage(chance.choice(samples)) if turn % 10 else rezipped("sheet1", damage)
        try:
            table = open_table(saved, [TRIPS], Hints())
            outcomes.append(all(t.departed.tzinfo for t in read_trips(table, None).trips))
        except Refusal as refusal:
            assert sum(not line.startswith("row") for line in str(refusal).split("\n")) <= 2
            outcomes.append(False)
    assert 50 < sum(outcomes) < 650
