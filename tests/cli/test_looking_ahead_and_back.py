"""`simulate` with no file, `yard` with stock that has moved, and `report --compare`."""

import json
import tomllib
from pathlib import Path

import pytest

from haulboard.desk.files import load_yard
from tests.desk.week.yards import week_yard
from tests.office import SolverInThisProcess
from tests.unplanned import open_office as open_office

NOON = "2027-01-12T12:00"


@pytest.fixture
def tuesday(open_office):
    """Monday hauled nothing. Today two loads of saw left L1, and L2 was counted between two."""
    office = open_office(week_yard()).at("2027-01-12T05:00")
    office.replan(solver=SolverInThisProcess())
    for time, reports in {
        "06:00": ["depart T1 L1 saw", "depart T2 L2"],
        "07:00": ["stock L2 9 pulp"],
        "08:00": ["arrive T1", "arrive T2", "depart T1 L1 saw", "depart T2 L2"],
        "10:00": ["arrive T1", "arrive T2"],
    }.items():
        for report in reports:
            office.at(time).radio(report)
    return office.at("12:00")


def stock_in(text):
    return [landing["stock"] for landing in tomllib.loads(text)["landings"]]


def test_a_yard_whose_stock_has_not_moved_is_printed_with_no_remark(haulboard, open_office):
    open_office(week_yard())
    code, out, errors = haulboard("yard", now="2027-01-11T05:30")
    assert (code, errors) == (0, "") and "#" not in out
    assert haulboard("yard", "--today")[1] == out


def test_the_file_says_that_its_stock_is_not_todays(haulboard, tuesday):
    _, out, errors = haulboard("yard", now=NOON)
    assert stock_in(out) == [{"saw": 20, "pulp": 1}, {"pulp": 4}]
    assert "# now saw 20, pulp 1" not in out and "# now pulp 8" in out
    assert "as you last gave it" in errors and "--today" in errors
    _, out, errors = haulboard("yard", "--today")
    assert (stock_in(out), errors) == ([{"saw": 22, "pulp": 1}, {"pulp": 8}], "")


@pytest.mark.parametrize("flags", [(), ("--today",)])
def test_updating_from_the_printed_file_changes_no_count(haulboard, tuesday, tmp_path, flags):
    before = tuesday.desk.snapshot().wood.entered.stock
    (file := tmp_path / "printed.toml").write_text(haulboard("yard", *flags, now=NOON)[1])
    assert haulboard("update", file)[0] == 0
    assert tuesday.at("12:05").desk.snapshot().wood.entered.stock == before


@pytest.mark.parametrize("day", ["yesterday", "Tue", "2027-01-12"])
def test_the_log_of_a_past_day_is_found_by_any_of_its_names(haulboard, tuesday, day):
    code, out, _ = haulboard("log", "--date", day, now="2027-01-13T09:00")
    assert code == 0 and "T1 arrived 10:00" in out


def test_a_sweep_of_the_store_says_where_it_starts_and_what_it_adds(haulboard, tuesday):
    tuesday.radio("down T2")
    code, out, _ = haulboard("simulate", "--days", 1, "--trucks", 3, "--like", 2, now=NOON)
    assert code == 0 and "Each day is Wed 13 Jan" in out
    assert "Down for some or all of it: T2." in out
    assert "Each added truck is like T2: Mon-Fri 06:00-13:00." in out


def test_with_no_file_and_no_store_it_asks_for_a_file(haulboard):
    code, out, errors = haulboard("simulate")
    assert (code, out) == (1, "") and "no store" in errors and "simulate YARD.toml" in errors


def test_a_comparison_agrees_with_the_report_and_calls_itself_an_estimate(haulboard, tuesday):
    flags = ("report", "--compare", "--cost-per-hour", 100)
    tuesday.at("10:00").radio("depart T1 L1 saw")
    assert "not over yet" in haulboard(*flags, now="2027-01-12T10:05")[1]
    tuesday.at("12:00").radio("arrive T1")
    assert "An estimate" in haulboard(*flags, now="2027-01-12T20:00")[1]
    report = json.loads(haulboard(*flags, "--json")[1])
    compared = report["compare"]
    actual, replayed = compared["actual"], compared["replayed"]
    assert compared["estimate"] and (actual["loads"], actual["profit"]) == (5, report["profit"])
    assert actual["crane_waiting_hours"] == report["waiting_hours"]
    assert actual["net"] == pytest.approx(actual["profit"] - 100 * actual["waiting_hours"], abs=1)
    assert compared["difference"]["net"] == pytest.approx(actual["net"] - replayed["net"], abs=0.02)


@pytest.mark.parametrize("flags", [(), ("--today",)])
def test_a_printed_deck_says_what_lies_there_now_and_changes_no_count(
    haulboard, open_office, tmp_path, flags
):
    office = open_office(load_yard(Path(__file__).parents[1] / "fixtures/every-deck-key.toml"))
    before = office.at(NOON).desk.snapshot().wood.ledger.decks
    out = haulboard("yard", *flags, now=NOON)[1]
    # The saws took 240 t and 64 t on Monday, and have had 90 t and 32 t today.
    assert "# now 570 t" in out and "# now 204 t" in out
    assert tomllib.loads(out)["products"][0]["deck"]["tonnes"] == (660 if flags else 900)
    (file := tmp_path / "printed.toml").write_text(out)
    assert haulboard("update", file)[0] == 0
    assert office.desk.snapshot().wood.ledger.decks == before
