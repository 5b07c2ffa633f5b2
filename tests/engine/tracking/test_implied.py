import random
from datetime import UTC, datetime, timedelta

import pytest

from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.roads import Lane
from haulboard.engine.tracking.fences import Fences
from haulboard.engine.tracking.fixes import Fix
from haulboard.engine.tracking.implied import tracked_reports
from haulboard.engine.tracking.stays import Track
from haulboard.engine.yard_file.file import yard_from_document
from tests.tracks import (
    CAFE,
    EAST,
    FARM,
    KENORA,
    L1,
    L2,
    L4,
    WEST,
    YARD,
    Drive,
    degrees,
    mapped_document,
    mapped_region,
    mapped_yard,
)

SMALL = Fences(mapped_yard())
ONE_TRIP = ["06:00 depart L1", "06:55 loaded", "07:35 arrive"]


def at(face):
    return datetime.fromisoformat(f"2027-01-11T{face}").replace(tzinfo=UTC)


def parked(point=YARD, **options):
    """Until six."""
    return Drive(at("05:50"), point, **options).stand(10)


def story(fixes, board="L1", known=(), fences=SMALL):
    lane = Lane(board) if isinstance(board, str) else board
    reports = tracked_reports(Track.of(fences, "T1", fixes), known, lambda moment: lane)
    words = (
        (f"{a.at:%H:%M}", a.event, a.home and f"from {a.home}", a.place, a.mill) for a in reports
    )
    return [" ".join(filter(None, each)) for each in words]


def test_a_trip_is_a_departure_a_loading_and_an_arrival():
    assert story(parked().trip(L1).fixes) == ONE_TRIP


def test_each_report_comes_within_two_fixes_and_is_never_taken_back():
    fixes = parked().trip(L1).fixes
    for count in range(1, len(fixes)):
        told, now = story(fixes[:count]), fixes[count - 1].at
        assert told == ONE_TRIP[: len(told)]
        assert len(told) >= sum(at(each[:5]) <= now - timedelta(minutes=2) for each in ONE_TRIP)


def test_with_no_trip_on_the_board_the_departure_waits_for_the_landing():
    drive = parked().to((20, 0))
    assert story(drive.fixes, board=None) == []
    assert story(drive.trip(L1).fixes, board=None) == ONE_TRIP


def test_a_stop_at_another_landing_is_a_diversion():
    assert story(parked().trip(L4).fixes) == [
        "06:00 depart L1",
        "06:25 divert L4 Cedar",
        "06:40 loaded",
        "07:05 arrive",
    ]


def test_a_truck_that_finds_no_wood_loads_at_its_second_landing():
    drive = parked().to(L1).stand(5).trip(L4)
    assert story(drive.fixes)[1:] == ["07:50 divert L4 Cedar", "08:05 loaded", "08:30 arrive"]


@pytest.mark.parametrize("minutes", [4, 16])
def test_driving_past_a_landing_is_no_stop(minutes):
    drive = parked().to((-24, 0)).to((-26, 0), minutes // 2).trip(L1)
    assert [each.split()[1] for each in story(drive.fixes)] == ["depart", "loaded", "arrive"]


def test_of_two_landings_side_by_side_it_is_at_the_one_that_it_was_sent_to():
    document = mapped_document()
    document["landings"][1] |= degrees((40.2, 0))
    fences, fixes = Fences(yard_from_document(document)), parked().trip((40.15, 0)).fixes
    assert story(fixes, fences=fences) == ONE_TRIP
    assert story(fixes, board=None, fences=fences)[0] == "06:00 depart L2"


@pytest.mark.parametrize("seed", range(5))
def test_jitter_on_the_fence_is_no_departure(seed):
    drive = parked().to((0.3, 0), 1)
    jitter = Drive(drive.now + timedelta(minutes=1), (0.3, 0), 60, seed).stand(240)
    for count in range(1, 240, 7):
        assert story(drive.fixes + jitter.fixes[:count]) == []


@pytest.mark.parametrize("wild", [{"lat": 0, "lon": 0}, degrees(L2), degrees((1.5, 0))])
@pytest.mark.parametrize("index", [0, 5, 58, 112, -1])
def test_a_wild_fix_changes_nothing(wild, index):
    fixes = parked().trip(L1).fixes
    fixes[index] = Fix(fixes[index].at, **wild)
    assert story(fixes) == ONE_TRIP


def test_ten_minutes_at_a_landing_that_it_could_not_have_reached_are_no_trip():
    fixes = parked().stand(40).fixes
    fixes[20:30] = [Fix(each.at, **degrees(L4)) for each in fixes[20:30]]
    assert story(fixes) == story(fixes[:30]) == []


def test_the_order_of_the_fixes_does_not_matter():
    fixes = parked().trip(L1).trip(L4).fixes
    assert story(random.Random(1).sample(fixes, len(fixes))) == story(fixes)


@pytest.mark.parametrize("heard", [True, False])
def test_a_run_for_fuel_is_no_trip(heard):
    drive = parked().to(CAFE).stand(2).stand(130, heard=heard).to(YARD).stand(5)
    assert story(drive.fixes) == []


def test_a_truck_that_turns_back_brings_no_load():
    assert story(parked().to((35, 0)).stand(15).to(YARD).stand(9).fixes) == []


@pytest.mark.parametrize("board", ["L1", None])
def test_a_loading_out_of_coverage_still_counts(board):
    drive = parked().to((25, 0)).to(L1, heard=False).stand(15, heard=False)
    drive.to((25, 0), heard=False).to(YARD).stand(2)
    assert story(drive.fixes, board) == [ONE_TRIP[0], ONE_TRIP[2]]


def test_a_gap_too_short_for_the_landing_is_no_load():
    drive = parked().to((20, 0)).to((28, 0), heard=False).to((20, 0), heard=False)
    assert story(drive.to(YARD).stand(9).fixes) == []


def test_a_tracker_that_is_quiet_while_parked_gives_the_same_times():
    drive = Drive(at("05:00")).stand(60, heard=False).to(L1).stand(15, heard=False)
    assert story(drive.to(YARD).fixes) == ONE_TRIP


def test_a_tracker_that_reports_every_five_minutes_gives_nearly_the_same():
    assert story(parked().trip(L1).fixes[2::5]) == ONE_TRIP


def test_a_track_that_begins_on_the_road_has_its_departure_worked_out():
    assert story(parked().trip(L1).fixes[20:]) == ["05:43 depart L1", *ONE_TRIP[1:]]


def test_driving_through_a_mill_is_no_arrival():
    drive = parked().to(WEST).stand(15).to(YARD).to(KENORA).stand(5)
    for mill in ("yard", "Kenora"):
        told = story(drive.fixes, Lane("West", mill), fences=Fences(mapped_region()))
        assert told[1:] == ["06:27 loaded", "07:29 arrive Kenora"]


def test_a_mill_out_of_coverage_is_found_once_the_truck_loads_again():
    drive = parked().to(WEST).stand(15).to((45, 0)).to(KENORA, heard=False).stand(15, heard=False)
    drive.to(EAST).stand(9)
    told = story(drive.fixes, Lane("West", "Kenora"), fences=Fences(mapped_region()))
    assert told[2:4] == ["07:29 arrive Kenora", "07:44 depart West Kenora"]


@pytest.mark.parametrize("farm", [FARM, (50.1, 0)])
def test_a_day_begins_at_home_and_the_drive_back_there_is_no_trip(farm):
    drive = parked(farm).trip(EAST).trip(WEST, KENORA).to(farm, 30).stand(30)
    told = story(drive.fixes, None, fences=Fences(mapped_region(farm=farm)))
    assert [each[6:] for each in told if "loaded" not in each] == [
        "depart from Farm East yard",
        "arrive yard",
        "depart West Kenora",
        "arrive Kenora",
    ]


def test_typed_reports_outrank_the_tracker_and_its_next_departure_makes_way():
    known = [
        Report(Event.DEPART, at("06:10"), "T1", "L1", order=1),
        Report(Event.ARRIVE, at("07:55"), "T1", order=2),
    ]
    assert story(parked().trip(L1).trip(L1).fixes, known=known) == [
        "06:55 loaded",
        "07:55 depart L1",
        "08:45 loaded",
        "09:25 arrive",
    ]


def test_a_truck_that_was_sent_by_hand_arrives_though_its_tracker_saw_nothing_else():
    known = [Report(Event.DEPART, at("06:00"), "T1", "L1", order=1)]
    assert story(parked().trip(L1).fixes[103:], known=known) == ["07:35 arrive"]
