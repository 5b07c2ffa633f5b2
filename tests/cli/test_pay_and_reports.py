"""Products, hauliers, hours, tickets and visitors, through the commands."""

import csv
import io
import json

import openpyxl
import pytest

from haulboard.desk.setup import create_store, update_yard
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document

NOW = "2027-01-13T12:00"
WEEK = ("--from", "2027-01-11", "--to", "2027-01-17")
TRIPS = """truck,landing,departed,arrived,tonnes,empty,product,ticket,assumed,from
T1,L1,2027-01-11 06:00,2027-01-11 08:00,31.5,no,FIR,007,no,yard
T1,L2,2027-01-11 08:15,2027-01-11 11:15,,no,pulp,,no,yard
T2,L1,2027-01-11 06:00,2027-01-11 08:00,,yes,,,no,yard
T1,L1,2027-01-12 06:00,2027-01-12 08:00,29,no,fir,=9,yes,yard
T3,L2,2027-01-12 06:00,2027-01-12 09:00,20,no,pulp,10,no,Hill
"""


def yard_with(cost=150):
    document = small_document()
    document["landings"][0]["cost"] = cost
    document["products"] = [{"name": "fir", "revenue_per_tonne": 20}, {"name": "pulp"}]
    document["homes"] = [{"name": "Hill", "minutes_to_yard": 20}]
    document["drivers"] = [{"truck": "T1", "name": "Driver 1"}]
    duty = {"preset": "canada", "max_week_hours": 7}
    document["trucks"] = [
        {"names": ["T1"], "haulier": "North Haul", "payload_tonnes": 30, "duty": duty},
        {"names": ["T2"], "haulier": "=South", "payload_tonnes": 30, "cost_factor": 1.1},
        {"names": ["T3"], "payload_tonnes": 30, "home": "Hill"},
    ]
    return yard_from_document(document)


@pytest.fixture
def ask(haulboard, tmp_path):
    """A store with five trips, in which L1's cost went up on the morning of the 12th."""
    now = ["2027-01-10T12:00"]
    desk = create_store(
        tmp_path / "yard.db", yard_with(), lambda: parse_iso(now[0], yard_with().zone)
    )
    now[0] = "2027-01-12T05:00"
    update_yard(desk, yard_with(cost=180))
    desk.close()

    def run(*arguments):
        code, output, errors = haulboard(*arguments, now=NOW)
        assert code == 0, errors
        return json.loads(output) if "--json" in arguments else output

    (tmp_path / "trips.csv").write_text(TRIPS)
    run("import", tmp_path / "trips.csv")
    return run


def test_a_statement_has_each_day_s_cost_and_agrees_with_the_report(ask):
    statement, report = ask("statement", *WEEK, "--json"), ask("report", *WEEK, "--json")
    assert [(each["name"], each["cost"]) for each in statement["hauliers"]] == [
        ("=South", 165),
        ("North Haul", 150 + 250 + 180),
        (None, 250),
    ]
    assert statement["totals"] == {"trips": 5, "loads": 4, "tonnes": 110.5, "cost": 995}
    assert [report[key] for key in ("loads", "tonnes", "cost")] == [4, 110.5, 995]
    north = ask("statement", "--haulier", "north", *WEEK, "--json")["trips"]
    assert [[each[key] for key in ("date", "product", "ticket", "tonnes")] for each in north] == [
        ["2027-01-11", "fir", "007", 31.5],
        ["2027-01-11", "pulp", None, 30],
        ["2027-01-12", "fir", "=9", 29],
    ]


def test_a_statement_says_the_same_in_every_format(ask, haulboard, tmp_path):
    assert "Total: 3 trips, 3 loads, 90.50 tonnes, cost 580.00" in ask("statement", *WEEK)
    rows = list(csv.DictReader(io.StringIO(ask("statement", *WEEK, "--format", "csv"))))
    assert (sum(float(row["cost"]) for row in rows), rows[0]["haulier"]) == (995, "'=South")
    ask("statement", tmp_path / "pay.xlsx", *WEEK)
    book = openpyxl.load_workbook(tmp_path / "pay.xlsx")
    assert [list(sheet.values)[-1][-1] for sheet in book] == [165, 580, 250]
    assert "no haulier" in haulboard("statement", "--haulier", "West", now=NOW)[2]


def test_the_report_has_products_hours_and_missing_tickets(ask):
    report = ask("report", *WEEK, "--json")
    revenue = {each["name"]: each["revenue"] for each in report["products"]}
    assert revenue == {"fir": 60.5 * 20, "pulp": 1000, None: 0}
    assert [each["arrived"][:16] for each in report["no_ticket"]] == ["2027-01-11T11:15"]
    # Neither the assumed departure nor the one from home is a round trip.
    assert report["round_trip_minutes"] == 140
    driver = report["drivers"][0]
    assert (driver["name"], [day["work_hours"] for day in driver["days"]]) == (
        "Driver 1",
        [5.5, 2.25],
    )
    assert [week["work_hours"] for week in driver["weeks"]] == [7.75]
    tuesday = ask("report", "--date", "2027-01-12")
    assert report["warnings"][0] in tuesday and "over its 7 h" in tuesday
    assert max(map(len, ask("report", *WEEK).splitlines())) <= 76


def test_visitors_hold_up_our_trucks_and_are_counted_on_their_own(ask):
    before = ask("report", *WEEK, "--json")
    for minute in (55, 56):
        ask("visitor", "--tonnes", "25", "--product", "pulp", "--at", f"2027-01-12T07:{minute}")
    after = ask("report", *WEEK, "--json")
    # A lift takes 15 minutes: the second visitor waits 14, and T1, in at 08:00, waits 25.
    assert after["visitors"] == {
        "loads": 2,
        "tonnes": 50,
        "waiting_hours": pytest.approx(14 / 60, abs=1e-5),
        "by_product": {"pulp": 2},
    }
    assert after["waiting_hours"] - before["waiting_hours"] == pytest.approx(25 / 60, abs=1e-5)
    assert (after["loads"], after["profit"]) == (before["loads"], before["profit"])


def test_the_trip_log_keeps_its_new_columns_through_export_and_import(ask, tmp_path):
    assert [each["from"] for each in ask("export", "trips", "--json")["trips"]][-1] == "Hill"
    for name in ("log.csv", "log.xlsx"):
        ask("export", "trips", tmp_path / name)
        again = ask("import", tmp_path / name, "--replace", "--json")
        assert (again["changed"], again["already_known"]) == (0, 5)


def test_estimate_flags_each_kind_of_unreadable_row_and_counts_a_repeat_once(haulboard, tmp_path):
    good = [f"L1,2027-01-0{day} 06:00,2027-01-0{day} 08:00,30" for day in (4, 5, 6)]
    bad = [good[0][2:], "L1,soon,2027-01-07 08:00,30", f"{good[0]},5", good[1].replace(",30", ",?")]
    rows = ["landing,departed,arrived,tonnes", *bad, *good, good[2], good[2].replace(",30", ",31")]
    (file := tmp_path / "log.csv").write_text("\n".join(rows))
    found = json.loads(haulboard("estimate", file, "--json")[1])
    assert found["landings"][0]["n"] == 4
    flagged = {each["row"]: each["kind"] for each in found["flagged"]}
    assert flagged == {**dict.fromkeys((2, 3, 4, 5), "unreadable"), 9: "repeated"}
    assert "row 3, column departed" in haulboard("estimate", file)[1]
    file.write_text("\n".join(rows).replace("2027-01-0", "1/").replace(" 0", "/2027 0"))
    assert "--day-first" in haulboard("estimate", file)[2]


def test_a_map_reaches_whichever_of_two_files_has_the_heading(haulboard, tmp_path):
    (trips := tmp_path / "trips.csv").write_text(TRIPS.replace("landing", "Where"))
    (cut := tmp_path / "cut.csv").write_text("landing,date,Felled\nL1,2027-01-11,5\n")
    flags = ("--map", "Where=landing", "--map", "Felled=loads")
    found = json.loads(haulboard("estimate", trips, "--production", cut, *flags, "--json")[1])
    assert found["landings"][0]["loads"]["basis"] == "production"
