"""Quotation marks, odd times and the ways of workbooks."""

import csv
import io
import random
from datetime import date, datetime

import pytest
from charset_normalizer import from_bytes

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.code_pages import PAGES, find_encoding
from haulboard.engine.tables.trips import read_trips
from haulboard.engine.tables.writing import Page, as_csv, as_xlsx
from tests.engine.tables.saving import YARD, ods, ods_cell, table_of, times_in, trips_in, xlsx

HEAD = ["truck", "landing", "date", "departed", "arrived"]
FIFTH = date(2027, 1, 5)


def with_notes(*notes):
    rows = (
        f"T1,L1,2027-01-0{n} 06:00,2027-01-0{n} 08:00,{note}" for n, note in enumerate(notes, 1)
    )
    return "\n".join(["truck,landing,departed,arrived,note", *rows])


@pytest.mark.parametrize(
    "notes",
    [
        ('"soft road', "", ""),
        ("", "", '"soft road'),
        ('"soft road', "", '"fine"'),
        ('"soft', '"wet', '"icy'),
        ('"soft', '""', 'a 12" log'),
        ('"wet,\nsoft, icy, slow, late, dark, cold"', "", '"say ""no""\n\nagain"'),
    ],
)
def test_no_quotation_mark_loses_a_row(notes):
    assert [trip.departed.day for trip in trips_in(with_notes(*notes))] == [1, 2, 3]


def test_two_stray_marks_that_make_a_pair_are_not_taken_for_a_note():
    saved = with_notes("", '"soft road', "", 'logs of 12"')
    with pytest.raises(Refusal, match="row 3: a quotation mark"):
        trips_in(saved)
    found = read_trips(table_of(saved), YARD)
    assert ([t.row for t in found.trips], [f.row for f in found.unreadable]) == ([2, 4, 5], [3])


def test_any_note_that_the_csv_module_writes_is_one_cell():
    chance = random.Random(2)
    for _ in range(100):
        notes = ["".join(chance.choices('ab ,;"\n', k=chance.randrange(12))) for _ in range(3)]
        rows = [[note, "L1", "2027-01-05 06:00", "2027-01-05 08:00", note] for note in notes]
        text = io.StringIO()
        csv.writer(text).writerows([["note", "landing", "departed", "arrived", "more"], *rows])
        read = [[cell.strip() for cell in row] for _, row in table_of(text.getvalue()).rows()]
        assert read == [[cell.strip() for cell in row] for row in rows]


def one_row(left, back, head=HEAD):
    return f"{';'.join(head)}\nT1;L1;2027-01-05;{left};{back}\n"


@pytest.mark.parametrize(
    "saved",
    [one_row("6.25", "8.50"), one_row("6,25", "8,5"), xlsx([HEAD, ["T1", "L1", FIFTH, 6.25, 8.5]])],
    ids=["points", "commas", "xlsx"],
)
def test_a_time_that_could_be_decimal_hours_is_refused_until_a_flag_says(saved):
    with pytest.raises(Refusal, match=r"could be 06:25 or 06:15.*--dotted-times"):
        times_in(saved)
    assert times_in(saved, dotted_times="clock") == ["5 06:25", "5 08:50"]
    assert times_in(saved, dotted_times="hours") == ["5 06:15", "5 08:30"]


@pytest.mark.parametrize(
    ("saved", "expected"),
    [
        (one_row("06.25", "14.50"), ["5 06:25", "5 14:50"]),
        (one_row("6.25 am", "2.50 pm"), ["5 06:25", "5 14:50"]),
        (one_row("6.25", "8.75", [*HEAD[:3], "Out (decimal)", "In"]), ["5 06:15", "5 08:45"]),
        (one_row("22:00", "24:00"), ["5 22:00", "6 00:00"]),
        (one_row("24:30", "26:10"), ["6 00:30", "6 02:10"]),
        (xlsx([HEAD, ["T1", "L1", FIFTH, 6, 9]]), ["5 06:00", "5 09:00"]),
        (xlsx([HEAD, ["T1", "L1", FIFTH, 2230, 25]]), ["5 22:30", "6 00:25"]),
        (xlsx([HEAD, ["T1", "L1", FIFTH, 0.9375, 1.05]]), ["5 22:30", "6 01:12"]),
        (
            xlsx([HEAD, ["T1", "L1", None, datetime(2027, 1, 5, 22), (1, "h:mm")]]),
            ["5 22:00", "6 00:00"],
        ),
    ],
    ids=range(9),
)
def test_times_that_can_mean_only_one_thing(saved, expected):
    assert times_in(saved) == expected


@pytest.mark.parametrize("form", ["h:mm", "[h]:mm"])
def test_a_workbook_s_times_run_on_past_midnight(form):
    days = [(0.875, 1), (0.875, 0), (1, 1.125), (1 - 1e-12, 1.125), (0.875, 1.05)]
    rows = [["T1", "L1", FIFTH, (left, form), (back, form)] for left, back in days]
    assert times_in(xlsx([HEAD, *rows])) == [
        *("5 21:00", "6 00:00") * 2,
        *("6 00:00", "6 03:00") * 2,
        *("5 21:00", "6 01:12"),
    ]


def test_midnight_among_times_past_it_is_no_zero_date():
    rows = [["T1", "L1", FIFTH, "22:00", back] for back in ((1, "h:mm"), (1.05, "[h]:mm"))]
    assert [trip.minutes for trip in trips_in(xlsx([HEAD, *rows]))] == [120, 192]


@pytest.mark.parametrize(
    "zero", [(0, "yyyy-mm-dd hh:mm"), 0, "0000-00-00 00:00:00", "1/0/1900 0:00", "1899-12-30"]
)
def test_a_zero_date_is_no_time(zero):
    left = datetime(2027, 1, 5, 18)
    saved = xlsx([["landing", "departed", "arrived"], ["L1", left, zero]])
    found = read_trips(table_of(saved), YARD)
    assert (found.trips, len(found.unfinished)) == ([], 1)


@pytest.mark.parametrize("form", ["h:mm", "[h]:mm", "yyyy-mm-dd hh:mm"])
@pytest.mark.parametrize("number", [-0.2, -1e20, 1e15])
def test_a_number_that_is_no_time_is_its_own_row_s_fault(capfd, form, number):
    rows = [["T1", "L1", FIFTH, "06:00", back] for back in ((number, form), (0.5, "h:mm"))]
    found = read_trips(table_of(xlsx([HEAD, *rows])), YARD)
    assert [trip.minutes for trip in found.trips] == [360]
    assert "row 2, column arrived" in str(found.unreadable[0])
    assert capfd.readouterr().err == ""


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = [
        ["Trips"],
        HEAD,
        ["T1", "L1", FIFTH, "06:00", "08:00"],
        [None, "L2", None, "9:00", "11:00"],
    ]
    saved = xlsx([[None, *row] for row in rows], merged=["B1:F1", "B3:B4", "D3:D4"])
    assert [trip.truck for trip in trips_in(saved)] == ["T1", "T1"]
    assert times_in(saved)[2:] == ["5 09:00", "5 11:00"]


def ods_time(value):
    return ods_cell("", f'office:value-type="time" office:time-value="{value}"')


def test_an_ods_file_is_read_as_its_xlsx_would_be():
    day = 'office:value-type="date" office:date-value="2027-01-05" table:number-rows-spanned="2"'
    first = ["T1", "L1", ods_cell("5/1", day), ods_time("PT06H05M00S"), ods_time("PT24H00M00S")]
    covered = "<table:covered-table-cell/>"
    second = ["T2", "L1", covered, ods_time("PT23H00M00S"), ods_time("PT25H10M00S")]
    assert times_in(ods([HEAD, first, second])) == ["5 06:05", "6 00:00", "5 23:00", "6 01:10"]
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    with pytest.raises(Refusal, match="row 2, column truck: holds the spreadsheet error #REF!"):
        trips_in(ods([HEAD, [ods_cell("#REF!", error), *first[1:]]]))
    with pytest.raises(Refusal, match="limit"):
        trips_in(ods([HEAD], 'table:number-rows-repeated="900000000"'))


ODD_NAMES = [
    "#N/A",
    "#REF!",
    "T_x0041_",
    "_x005F_x0041_",
    "a;=1+1",
    'b;"@x',
    "c; -1",
    "d;'+1",
    "'a",
]


@pytest.mark.parametrize("save", [as_csv, lambda page: as_xlsx([page])], ids=["csv", "xlsx"])
def test_odd_names_come_back_as_they_were_written(save):
    rows = [[name, name, "2027-01-05", "06:00", "08:00"] for name in ODD_NAMES]
    trips = trips_in(save(Page("Trips", HEAD, rows)))
    assert [(trip.truck, trip.landing) for trip in trips] == [(name, name) for name in ODD_NAMES]


@pytest.mark.parametrize("separator", ",;")
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits(separator):
    chance = random.Random(3)
    names = ["".join(chance.choices("a;,=+-@'\" ", k=5)) for _ in range(600)]
    text = as_csv(Page("", ["a", "b"], list(zip(names[::2], names[1::2], strict=True))))
    cells = (
        cell for line in text.split("\n") for cell in next(csv.reader([line], delimiter=separator))
    )
    assert not [cell for cell in cells if cell.strip().startswith(tuple("=+-@"))]


PLACES = {
    "cp1252": "Rivière,Forêt Noire,Sjöändan,Müller Süd,Cañada,São João,Bjørnåsen,Côte-Nord,Mäntylä",
    "cp1250": "Łąka Północna,Černý les,Žďár,Świętokrzyska,Kőszeg,Hřebeč",
    "cp1251": "Делянка 3,Сосновка,Квартал 12,Берёзовый лог",
    "cp1253": "Δάσος 2,Πεύκο",
    "cp1254": "Çamlıdere,Karadağ",  # noqa: RUF001
    "cp1257": "Ąžuolynas,Mežciems",
    "gbk": "东京城林场,穆棱,红松沟",
    "cp932": "北山ヤード,杉の谷",
    "cp949": "소나무 계곡,북산",
    "cp950": "阿里山林場,太平山",
}


def test_the_guess_at_a_code_page_beats_the_library_s_alone():
    """Each file has one foreign name, or all of its code page's. Both try the same pages."""
    ours = theirs = files = 0
    for page, places in PLACES.items():
        for names in [*([name] for name in places.split(",")), places.split(",")]:
            text = "".join(f"T1,{name},2027-01-04 06:00,2027-01-04 08:00\n" for name in names) * 9
            data = text.encode(page)
            files += 1
            ours += data.decode(find_encoding(data, None, ())[0]) == text
            theirs += str(from_bytes(data, cp_isolation=list(PAGES)).best()) == text
    print(f"Of {files} files, {ours} are read right, and {theirs} by charset-normalizer alone.")
    assert ours > theirs
