"""What the board saved, on days that can be checked on paper and on simulated ones."""

import json
from datetime import date

import pytest

from benchmarks.compare import checked_week
from haulboard.desk.records.comparing import Gap, compare_days
from haulboard.desk.records.comparison_text import comparison_json, comparison_lines
from haulboard.desk.records.importing import import_table
from haulboard.desk.records.reporting import report_days
from haulboard.desk.setup import update_yard
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document
from tests.desk.week.yards import week_document, week_yard
from tests.regions import region_document

MONDAY, SUNDAY = date(2027, 1, 11), date(2027, 1, 17)
# Two trucks, half an hour apart, so that neither ever waits.
SPACED = [("T1", "06:00", "08:00"), ("T2", "06:30", "08:30")]
SPACED += [("T1", "08:00", "10:00"), ("T2", "08:30", "10:30")]


def one_landing(trucks=None, **landing):
    """A load earns 300. The crane takes half an hour, and the loader a quarter."""
    facts = {"name": "L1", "cost": 200, "round_trip_minutes": 120, "loads_per_hour": 4}
    return yard_from_document(
        {
            "yard": {
                "name": "Paper",
                "timezone": "UTC",
                "revenue_per_load": 500,
                "unloading": [{"hours": "08:00-18:00", "per_hour": 2}],
            },
            "landings": [facts | {"max_loads": 4} | landing],
            "trucks": [{"names": ["T1", "T2"], "shift": "06:00-17:00"} | (trucks or {})],
        }
    )


def drive(office, trips, *others):
    """Each of `others` is a time and a report."""
    reports = [(back, 0, f"arrive {truck}") for truck, _, back in trips]
    reports += [(left, 1, f"depart {truck} L1") for truck, left, _ in trips]
    for time, _, line in sorted(reports + [(time, 0.5, line) for time, line in others]):
        office.at(time).radio(line)
    return compare_days(office.at("20:00").desk, None, None)


def imported(office, tmp_path, rows, heading="truck,landing,departed,arrived"):
    (file := tmp_path / "trips.csv").write_text("\n".join([heading, *rows]))
    import_table(office.desk, file, Hints())
    return compare_days(office.desk, None, date(2027, 1, 10))


def rows_of(trips, day=4, landing="L1"):
    return [f"{a},{landing},2027-01-0{day} {b},2027-01-0{day} {c}" for a, b, c in trips]


def test_spacing_two_trucks_saves_their_queue(open_office):
    found = drive(open_office(one_landing()), SPACED)
    # Both leave at 06:00. T2 waits a quarter of an hour to load, and as long again to unload.
    assert (found.replayed.loader_waiting_hours, found.replayed.crane_waiting_hours) == (
        pytest.approx((0.25, 0.25), abs=0.01)
    )
    assert (found.actual.waiting_hours, found.actual.profit) == (0, 1200)
    assert (found.difference.loads, found.difference.net) == (0, pytest.approx(30, abs=0.5))
    text = " ".join(comparison_lines(found))
    assert "An estimate: in 1 day, the board saved about 30" in text and "little to go on" in text


def test_a_day_that_was_a_free_for_all_saves_nothing(open_office):
    trips = [("T1", "06:00", "08:00"), ("T2", "06:00", "08:15")]
    trips += [("T1", "08:30", "10:30"), ("T2", "09:00", "11:00")]
    office = open_office(one_landing())
    found = drive(office, trips)
    assert found.difference.net == pytest.approx(0, abs=2)
    assert found.actual.loader_waiting_hours == pytest.approx(0.25, abs=0.05)
    report = report_days(office.desk, None, None).total
    assert found.actual.crane_waiting_hours == report.waiting_minutes / 60 == 0.25


def test_the_replay_has_the_real_trip_times(open_office):
    slow = [("T1", "06:00", "11:00"), ("T2", "06:30", "11:30")]
    slow += [("T1", "11:00", "16:00"), ("T2", "11:30", "16:30")]
    assert drive(open_office(one_landing(max_loads=8)), slow).replayed.loads == 4


@pytest.mark.parametrize(
    ("troubles", "loads"),
    [
        ([], 10),
        ([("10:00", "down T1"), ("10:30", "down T2")], 4),
        ([("10:00", "down T1"), ("10:30", "down T2"), ("14:00", "up T1")], 5),
        ([("09:00", "close L1")], 4),
        ([("09:00", "close L1"), ("14:00", "open L1")], 6),
        ([("05:30", "close L1 from 10:30")], 4),
        ([("09:00", "wood L1 6")], 6),
    ],
)
def test_the_replay_meets_the_same_troubles(open_office, troubles, loads):
    office = open_office(one_landing())
    update_yard(office.desk, one_landing(max_loads=20))
    assert drive(office, SPACED, *troubles).replayed.loads == loads


def test_a_crane_that_stays_shut_gets_no_more_trucks_and_no_endless_wait(open_office):
    office = open_office(one_landing())
    update_yard(office.desk, one_landing(max_loads=20))
    found = drive(office, SPACED, ("11:00", "close yard"))
    # Two were on their way, for 12:00 and 12:30, and the crane's day ends at 18:00.
    assert found.replayed.loads == 6
    assert found.replayed.crane_waiting_hours == pytest.approx(0.25 + 6 + 6, abs=0.05)


def test_the_replay_keeps_to_the_drivers_hours(open_office):
    limited = {"duty": {"max_driving_hours": 6.5}}
    office = open_office(one_landing(limited))
    update_yard(office.desk, one_landing(limited, max_loads=20))
    found = drive(office, SPACED)
    assert (found.replayed.loads, found.replayed.minutes_over) == (6, 0)


def test_a_day_counts_once_it_is_over(open_office):
    office = open_office(one_landing())
    assert "no trips" in comparison_lines(compare_days(office.desk, None, None))[1]
    office.at("06:00").radio("depart T1 L1")
    office.at("08:00").radio("arrive T1")
    assert compare_days(office.desk, None, None).left_out == {MONDAY: Gap.UNDER_WAY}
    found = compare_days(office.at("20:00").desk, None, None)
    assert found.left_out == {MONDAY: Gap.FEW_LOADS}
    assert comparison_lines(found)[0] == "There is too little to go on."
    assert comparison_json(found)["difference"] is None


def test_a_day_that_was_hardly_reported_is_left_out(open_office):
    found = drive(open_office(one_landing(max_loads=20)), SPACED)
    assert found.left_out == {MONDAY: Gap.INCOMPLETE}


def test_imported_days_use_only_what_was_really_used(open_office, tmp_path):
    office = open_office(one_landing({"names": ["T1", "T2", "T3"]}, max_loads=2))
    rows = [*rows_of(SPACED), *rows_of(SPACED, 5), *rows_of(SPACED, 6, "Elsewhere")]
    rows += rows_of([*SPACED, ("Lent", "12:00", "14:00")], 7)
    found = imported(office, tmp_path, rows)
    assert [day.difference.net for day in found.days] == pytest.approx([30] * 3, abs=0.5)
    assert [(day.replayed.loads, day.fixed_trips) for day in found.days] == [(4, 0), (4, 0), (5, 1)]
    assert found.left_out == {date(2027, 1, 6): Gap.UNFIT}
    assert found.range_of_net == pytest.approx((30, 30), abs=1)
    assert "your dispatching saved" in comparison_lines(found)[0]
    json.dumps(comparison_json(found), allow_nan=False)


def test_an_imported_day_that_ended_early_ends_as_early_in_the_replay(open_office, tmp_path):
    found = imported(open_office(one_landing(max_loads=20)), tmp_path, rows_of(SPACED))
    assert found.replayed.loads == 4


def test_loads_with_no_product_are_priced_alike_on_both_sides(open_office, tmp_path):
    found = imported(open_office(week_yard()), tmp_path, rows_of(SPACED))
    assert (found.difference.loads, found.difference.profit) == (0, 0)


def test_replayed_loads_weigh_what_the_real_ones_did(open_office, tmp_path):
    document = week_document()
    document["products"][0] = {"name": "saw", "revenue_per_tonne": 10}
    document["trucks"][0]["payload_tonnes"] = 40
    rows = [f"{row},saw,{30 + number}" for number, row in enumerate(rows_of(SPACED))]
    heading = "truck,landing,departed,arrived,product,tonnes"
    found = imported(open_office(yard_from_document(document)), tmp_path, rows, heading)
    assert found.actual.profit == found.replayed.profit == 1260 - 400


def test_no_wood_is_hauled_twice_and_a_later_count_changes_no_earlier_day(open_office):
    office = open_office(one_landing(max_loads=4, stock=8))
    drive(office, SPACED, ("05:30", "wood L1 6"))
    office.at("2027-01-12T05:00").replan()
    drive(office, SPACED)
    update_yard(office.at("2027-01-18T05:00").desk, one_landing(max_loads=20, stock=50))
    found = compare_days(office.desk, MONDAY, SUNDAY)
    assert [day.actual.loads for day in found.days] == [4, 4]
    assert [day.replayed.loads for day in found.days] == [6, 2]
    # On its own, Monday leaves what its board kept for the later days.
    assert compare_days(office.desk, MONDAY, MONDAY).replayed.loads == 4


def test_a_deck_that_the_replay_has_filled_is_still_full_the_next_day(open_office):
    document = yard_to_document(one_landing({"payload_tonnes": 30}))
    document["products"] = [{"name": "pulp", "deck": {"tonnes": 0, "max": 240}}]
    office = open_office(yard_from_document(document))
    drive(office, SPACED, ("05:30", "wood L1 6"))
    office.at("2027-01-12T05:00").replan()
    drive(office, SPACED)
    found = compare_days(office.at("2027-01-18T05:00").desk, MONDAY, SUNDAY)
    assert [day.replayed.loads for day in found.days] == [6, 2]


def crowded_week():
    document = week_document(unloading=[{"hours": "Mon-Tue 06:00-14:00", "per_hour": 2}])
    document["trucks"][0]["names"] = ["T1", "T2", "T3", "T4", "T5"]
    return document


def crowded_region():
    document = region_document(5, duty="eu", cost_per_km=1)
    for mill in (document["yard"], *document["mills"]):
        mill["unloading"] = [{"hours": "Mon 06:00-18:00", "per_hour": 1}]
    return document


@pytest.mark.parametrize("document", [crowded_week, crowded_region])
@pytest.mark.quick_cases(1)
def test_the_estimate_is_near_the_truth_on_simulated_days(document, tmp_path):
    yard = yard_from_document(document())
    true, estimated, _ = checked_week(yard, Weather(troubles=True), 0, tmp_path)
    assert true.waiting_hours < -1
    assert estimated.loads == pytest.approx(true.loads, abs=1)
    assert estimated.waiting_hours == pytest.approx(true.waiting_hours, rel=0.35)
    # No load here earns more than this.
    assert estimated.net == pytest.approx(true.net, abs=400)
