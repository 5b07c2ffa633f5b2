import json
import random

import pytest

from haulboard.desk.reports import corrections, feed
from haulboard.desk.setup import rename
from haulboard.engine.refusal import Refusal
from tests.desk.tickets.scale import Scale, row
from tests.desk.tracking.feeding import ONE_TRIP, live, loads, log, parked, send, stored
from tests.tracks import CAFE, EAST, FARM, KENORA, L1, L2, L4, WEST, YARD, mapped_region


def story(office):
    hauls = office.desk.snapshot().day.hauls
    return [(each.departed, each.landing, each.loaded, each.arrived) for each in hauls]


def test_a_trip_is_reported_as_it_happens_and_once(office):
    live(office, parked(office).trip(L1).fixes, step=2)
    lines = corrections.day_log(office.desk)[1:]
    assert [(each.text, each.recorded_by) for each in lines] == [(a, "tracker") for a in ONE_TRIP]
    assert lines[0].report.time == office.time("06:00")
    assert lines[1].report.time == office.time("06:40")


def test_to_send_a_track_again_changes_nothing(office):
    fixes = parked(office).trip(L1).fixes
    send(office, fixes)
    again = send(office, fixes)
    assert (again.new, again.known, again.reports) == (0, len(fixes), [])


@pytest.mark.parametrize("seed", range(3))
def test_late_and_backward_fixes_give_the_same_day(new_office, seed):
    in_order, late = new_office(), new_office()
    fixes = parked(late).trip(L4).trip(L1).to(CAFE).stand(20).to(YARD).stand(50).trip(L2).fixes
    live(in_order, fixes, step=19)
    parts = [fixes[start : start + 37] for start in range(0, len(fixes), 37)][::-1]
    if seed:
        random.Random(seed).shuffle(parts)
    late.now = fixes[-1].at
    for part in parts:
        send(late, part)
    assert loads(late) == [
        ("L4 Cedar", "07:05", None),
        ("L1", "08:55", None),
        ("L2", "12:43", None),
    ]
    assert story(late) == story(in_order)
    at_once = new_office()
    send(at_once, fixes)
    assert log(late) == log(at_once)


def test_what_a_truck_sends_once_it_is_back_in_coverage_fills_in_its_trip(office):
    fixes = parked(office).trip(L1).fixes
    live(office, fixes[:35] + fixes[85:])
    assert log(office) == [ONE_TRIP[0], ONE_TRIP[2]]
    send(office, fixes[35:85][::-1])
    assert log(office) == ONE_TRIP


def test_it_left_on_the_trip_that_its_driver_was_told(office):
    office.radio("told T1 L2 06:15")
    send(office, parked(office).to((0, 5)).fixes)
    assert log(office)[-1] == "T1 left 06:00 for L2 (tracker)"


def test_it_takes_the_trip_that_the_screen_has_passed_to_it(office):
    published = office.desk.snapshot().revision.plan.trips
    office.radio("depart T12 L4")
    passed = office.trips("T2")[0]
    assert passed not in published
    drive = parked(office, passed.depart.isoformat()).to((2, 0))
    send(office, drive.fixes, passed.truck)
    send(office, drive.to((20, 0)).fixes, passed.truck)
    haul = office.desk.snapshot().day.out(passed.truck)
    assert (haul.landing, haul.planned) == (passed.landing, passed.depart)


def test_a_run_for_fuel_takes_its_departure_back(office):
    drive = parked(office).to(CAFE).stand(10)
    live(office, drive.fixes)
    assert log(office) == ONE_TRIP[:1]
    live(office, drive.to(YARD).stand(6).fixes)
    assert log(office) == []


def test_an_undone_report_stays_undone_until_it_is_redone(office):
    fixes = parked(office).trip(L1).fixes
    live(office, fixes, until="07:40")
    assert corrections.undo(office.desk).text == f"Undone: {ONE_TRIP[2]}."
    live(office, fixes)
    send(office, fixes)
    assert log(office) == ONE_TRIP[:2]
    corrections.redo(office.desk)
    send(office, fixes)
    assert log(office) == ONE_TRIP


def test_a_voided_departure_stays_void_and_one_that_is_typed_gets_the_rest(office):
    fixes = parked(office).trip(L1).fixes
    live(office, fixes, until="06:10")
    corrections.void(office.desk, corrections.day_log(office.desk)[-1].number)
    live(office, fixes, until="07:00")
    assert log(office) == []
    office.radio("depart T1 L1 6:02")
    live(office, fixes)
    assert log(office) == ["T1 left 06:02 for L1", *ONE_TRIP[1:]]


def test_the_boards_own_undo_passes_over_the_tracker(office):
    office.radio("note Ice")
    live(office, parked(office).to(L1).fixes)
    assert "Ice" in corrections.undo_own(office.desk).text


@pytest.mark.parametrize("tracker_first", [True, False])
def test_typed_reports_outrank_it_whichever_comes_first(office, tracker_first):
    fixes = parked(office).trip(L1).trip(L1).fixes
    for at, words in ("06:10", "depart T1"), ("07:00", "loaded T1"), ("07:55", "arrive T1 31t"):
        if tracker_first:
            live(office, fixes, until=at)
        office.at(at).radio(words)
    send(office, fixes)
    assert log(office)[:3] == [
        "T1 left 06:10 for L1",
        "T1 loaded 07:00",
        "T1 arrived 07:55 with 31 t",
    ]
    assert loads(office) == [("L1", "07:55", None), ("L1", "09:25", None)]


def test_to_undo_a_typed_report_brings_the_trackers_back(office):
    fixes = parked(office).trip(L1).fixes
    live(office, fixes, until="07:45")
    office.radio("arrive T1")
    corrections.undo(office.desk)
    live(office, fixes)
    assert log(office) == ONE_TRIP


def test_an_edit_has_the_last_word(office):
    fixes = parked(office).trip(L1).fixes
    live(office, fixes, until="07:45")
    corrections.edit(office.desk, corrections.day_log(office.desk)[-1].number, "T1 7:30")
    send(office, fixes)
    assert log(office) == [*ONE_TRIP[:2], "T1 arrived 07:30"]


def test_a_departure_typed_hours_later_is_another_trip_and_is_refused(office):
    live(office, parked(office).to(L1).fixes)
    with pytest.raises(Refusal, match="already out"):
        office.at("10:00").radio("depart T1 L2")


@pytest.mark.parametrize("weighed", ["07:33", "08:20"])
@pytest.mark.parametrize("tracker_first", [True, False])
@pytest.mark.parametrize("landing", ["L1", "L2", ""])
def test_a_ticket_outranks_it_and_the_load_counts_once(office, weighed, tracker_first, landing):
    fixes, scale = parked(office).trip(L1).stand(60).fixes, Scale(office)
    send(office, fixes if tracker_first else fixes[:20])
    office.now = fixes[-1].at
    scale.read(row(7, "T1", weighed, net=31, landing=landing))
    send(office, fixes)
    assert loads(office) == [(landing or "L1", weighed, "7")]
    assert scale.waiting() == [] and "disputed" not in " ".join(log(office))


def test_it_gives_a_time_to_the_departure_that_a_ticket_assumed(office):
    Scale(office.at("09:00")).read(row(7, "T1", "07:36", landing="L1"))
    send(office, parked(office).trip(L1).fixes)
    assert log(office) == [*ONE_TRIP[:2], "T1 arrived 07:36, ticket 7"]


def test_its_reports_go_through_the_logs_json(new_office):
    first, second = new_office(), new_office()
    send(first, parked(first).trip(L4).fixes)
    rows = [feed.line_as_json(a, first.desk.yard) for a in corrections.day_log(first.desk)[1:]]
    second.now = first.now
    feed.record(second.desk, "\n".join(map(json.dumps, rows)).encode())
    assert second.desk.snapshot().reports == first.desk.snapshot().reports


def test_a_renamed_truck_keeps_its_track_and_its_tracker(office):
    fixes = parked(office).trip(L1).fixes
    send(office, fixes[:60])
    rename(office.desk, "T1", "Red")
    send(office, fixes[60:], "Red")
    assert stored(office, "Red") == fixes and loads(office) == [("L1", "07:35", None)]
    assert ("Red", "861001") in office.desk.yard.trucks[0].trackers


def test_yesterdays_track_makes_yesterdays_reports(office):
    fixes, day = parked(office).trip(L1).fixes, office.now.date()
    send(office.at("2027-01-12T09:00"), fixes)
    assert log(office, day) == ONE_TRIP and log(office) == []


@pytest.mark.parametrize("is_live", [True, False])
def test_it_takes_the_place_of_what_was_assumed(open_office, is_live):
    office = open_office(mapped_region(reported=False, farm=FARM))
    drive = parked(office, "06:25", FARM).to(WEST).stand(25).to(KENORA, 75).stand(15)
    fixes = drive.trip(EAST).fixes
    if is_live:
        live(office, fixes, step=11)
    else:
        office.now = fixes[-1].at
        assert any("assumed" in each for each in log(office))
        send(office, fixes)
    hauls = office.desk.snapshot().day.hauls
    assert [(a.home, a.landing, a.mill) for a in hauls] == [
        ("Farm", "West", "Kenora"),
        (None, "East", "yard"),
    ]
    assert hauls[0].departed == office.time("06:25") and hauls[0].arrived == office.time("08:28")
    assert not any("assumed" in each for each in log(office))


def test_a_later_ticket_leaves_a_tracked_trip_as_it_is(office):
    Scale(office.at("14:00")).read(row(7, "T1", "13:30", landing="L2"))
    send(office, parked(office).trip(L1).fixes)
    assert loads(office) == [("L1", "07:35", None), ("L2", "13:30", "7")]
