"""Importing, reporting and exporting, on a real store."""

import io
from datetime import date

import openpyxl
import pytest

from haulboard.db.store import Store, StoreTrouble
from haulboard.desk.records import exporting
from haulboard.desk.records.estimating import Sources, apply_proposals, find_estimates
from haulboard.desk.records.importing import import_table
from haulboard.desk.records.reporting import report_days
from haulboard.desk.setup import update_yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document, small_yard
from tests.unplanned import open_office as open_office

HEAD = "truck,landing,departed,arrived,tonnes\n"
WEEK = HEAD + "".join(
    f"T1,L1,2027-01-0{day} 06:00,2027-01-0{day} 08:1{day},3{day}\n" for day in range(4, 9)
)
MONDAY = date(2027, 1, 11)


@pytest.fixture
def bring(tmp_path):
    def bring_in(office, saved, **options):
        path = tmp_path / "file"
        path.write_bytes(saved if isinstance(saved, bytes) else saved.encode())
        result = import_table(office.desk, path, Hints(), **options)
        return result.added, result.changed, result.already_known

    return bring_in


def trip_log(office, form="csv"):
    return exporting.export_trips(office.desk).as_bytes(form)


def work(office, *lines):
    for line in lines:
        time, _, report = line.partition(" ")
        office.at(time).radio(report)


def test_importing_twice_adds_nothing_and_leaves_the_board_alone(office, bring):
    office.replan()
    before = office.board().departures
    assert bring(office, WEEK, dry_run=True) == (5, 0, 0)
    assert bring(office, WEEK) == (5, 0, 0)
    assert bring(office, WEEK.replace("T1", "1").lower()) == (0, 0, 5)
    assert office.board().departures == before


def test_a_corrected_trip_replaces_the_old_one_only_when_asked(office, bring):
    bring(office, WEEK)
    corrected = WEEK.replace(",34\n", ",29.5\n")
    assert bring(office, corrected) == (0, 0, 5)
    assert b"29.5" not in trip_log(office)
    assert bring(office, corrected, replace=True) == (0, 1, 4)
    assert b"29.5" in trip_log(office)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("T2,L1,2027-01-09 06:00,2027-01-09 05:00,30", "row 7, column arrived: it arrives before"),
        ("T2,L1,2027-01-09 06:00,,30", "row 7, column arrived: can't be empty"),
        ("T2,L1,2027-01-09 06:00,2027-01-09 08:00,lots", "row 7, column tonnes"),
    ],
)
def test_a_failed_import_changes_nothing(office, bring, row, cause):
    before = office.path.read_bytes()
    with pytest.raises(Refusal, match=f"file: {cause}"):
        bring(office, WEEK + row)
    assert office.path.read_bytes() == before


def test_a_disk_that_fills_up_leaves_no_half_import(office, bring, monkeypatch):
    connect = Store.connect

    def cramped(store):
        connection = connect(store)
        connection.execute("PRAGMA max_page_count=1")
        return connection

    monkeypatch.setattr(Store, "connect", cramped)
    rows = "".join(f"X{n},L1,2027-01-04 06:00,2027-01-04 08:00,30\n" for n in range(2000))
    with pytest.raises(StoreTrouble, match="disk is full"):
        bring(office, HEAD + rows)
    assert exporting.export_trips(office.desk).whole.rows == []


def test_a_trip_in_the_log_and_in_a_file_counts_once(office, bring):
    weighbridge = HEAD + "T1,L1,2027-01-11 06:03,2027-01-11 08:02,30\n"
    assert bring(office, weighbridge) == (1, 0, 0)
    work(office, "06:00 depart 1 L1", "08:00 arrive 1", "08:20 depart 1 L1", "10:20 arrive 1")
    assert report_days(office.desk, None, None).total.loads == 2
    assert bring(office, HEAD + "T1,L1,2027-01-11 08:22,2027-01-11 10:19,30\n") == (0, 0, 1)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_exported_log_imports_unchanged_and_stays_text(open_office, bring, form):
    document = small_document()
    document["trucks"][0]["names"] = ["=1+1", "-7", "'@x", "007", "Total"]
    document["landings"][0]["name"] = '+Côte, "haute"'
    yard = yard_from_document(document)
    first, second = open_office(yard), open_office(yard)
    # The last trip is in the hour that comes twice when the clocks go back.
    rows = [
        f'{truck},"+Côte, ""haute""",2026-11-01T01:1{n}:07-0{4 + n % 2}:00,2026-11-01 04:00,30.25\n'
        for n, truck in enumerate(["=1+1", "-7", "''@x", "007", "Total"])
    ]
    bring(first, HEAD + "".join(rows))
    work(first, "06:00 depart Total L2", "07:30 loaded Total", "09:00 arrive Total empty")
    exported = trip_log(first, form)
    assert bring(first, exported) == (0, 0, 6)
    assert bring(second, exported) == (6, 0, 0)
    assert trip_log(second) == trip_log(first)
    if form == "csv":
        assert b"\n'=1+1,\"'+C" in exported
    else:
        cells = openpyxl.load_workbook(io.BytesIO(exported)).active["A"]
        assert {cell.data_type for cell in cells} == {"s"}
        assert {"=1+1", "-7", "'@x", "007"} < {cell.value for cell in cells}


def test_landings_are_added_or_changed_with_the_yard_file_s_checks(office, bring):
    head = "Landing;Max loads;Cost;Round trip (h);Loads per hour;Hours\n"
    saved = head + 'l1;9;;;;\nBirch;4;1.200,50;2,5;3;"6:00-12:00; 13:00-17:00"\n'
    assert bring(office, saved) == (1, 1, 0)
    assert bring(office, saved) == (0, 0, 2)
    old, birch = (office.desk.yard.landing_named[name] for name in ("L1", "Birch"))
    assert (old.max_loads, old.cost) == (9, 150)
    assert (birch.cost, birch.round_trip_minutes, len(birch.hours)) == (1200.5, 150, 2)
    for row, cause in (
        ("Elm;2,5;1;1;1;", "row 2, column Max loads: must be a whole number"),
        ("L1;2;;;;", r"row 2: landing L1: min_loads \(3\) is above"),
        ("L1;7;;;;\nL1;8;;;;", "row 3, column Landing: L1 is in row 2 too"),
    ):
        with pytest.raises(Refusal, match=cause):
            bring(office, head + row)


def test_trucks_keep_what_the_file_leaves_out(office, bring):
    saved = 'truck,payload,landings\nT2,38,\nT40,24,"l1, L4 Cedar"\n'
    assert bring(office, saved) == (1, 1, 0)
    assert bring(office, saved) == (0, 0, 2)
    groups = office.desk.yard.group_of
    assert (str(groups["T2"].shift), groups["T2"].payload_tonnes) == ("05:00-17:00", 38)
    assert (groups["T1"].payload_tonnes, groups["T40"].landings) == (0, ("L1", "L4 Cedar"))
    with pytest.raises(Refusal, match='row 2, column landings: there is no landing "L9"'):
        bring(office, "truck,landings\nT1,L9\n")


def test_applying_an_estimate_changes_the_yard_unless_it_has_moved_on(office, bring):
    bring(office, WEEK)
    findings = find_estimates(office.desk, Sources())
    assert [each.values for each in findings.proposals] == [(("round_trip_minutes", 114, 136),)]
    apply_proposals(office.desk, findings, findings.proposals)
    assert office.desk.yard.landing_named["L1"].round_trip_minutes == 136
    with pytest.raises(Refusal, match="meanwhile"):
        apply_proposals(office.desk, findings, findings.proposals)


def test_a_day_s_report_agrees_with_sums_on_paper(open_office):
    office = open_office(small_yard(waiting_cost_per_hour=60))
    planned = office.replan().plan.loads
    work(
        office,
        *(f"06:00 depart {truck} L1" for truck in ("1", "2", "3", "12")),
        *("08:00 arrive 1 30t", "08:00 arrive 2 32t", "08:05 arrive 3", "08:10 arrive 12 empty"),
        "08:55 unloaded 3",
    )
    office.at("11:00")
    total = report_days(office.desk, MONDAY, MONDAY).total
    assert (total.loads, total.empty, total.tonnes, total.planned_loads) == (3, 1, 62, planned)
    assert total.profit == 3 * 500 - 4 * 150
    # A lift takes 15 minutes. T2 waits out T1's, and T3's began 35 minutes after it came.
    assert (total.waiting_minutes, total.waiting_cost) == (50, 50)
    assert total.arrivals_on_time == 2 / 4
    assert total.use == (120 + 120 + 125 + 130) / (4 * 6 * 60)


def test_a_load_counts_on_the_day_that_it_arrives_at_that_day_s_prices(office):
    work(office, "23:00 depart 1 L1", "2027-01-12T01:00 arrive 1")
    office.at("2027-01-20T09:00")
    update_yard(office.desk, small_yard(revenue_per_load=900))
    days = report_days(office.desk, date(2020, 1, 1), None).days
    assert {day.day: (tally.loads, tally.profit) for day, tally in days.items() if tally.loads} == {
        12: (1, 350)
    }


def test_slips_hold_the_board_s_trips_truck_by_truck(office):
    office.replan()
    board, slips = exporting.export_board(office.desk), exporting.export_slips(office.desk)
    assert sorted((row[1], row[0], row[2]) for row in board.whole.rows) == sorted(
        (page.title, row[2], row[3]) for page in slips.pages for row in page.rows
    )
    assert len(board.whole.rows) == len(office.board().departures) > 0
    sheets = openpyxl.load_workbook(io.BytesIO(slips.as_bytes("xlsx"))).sheetnames
    assert sheets == ["T1", "T2", "T3", "T12"]
