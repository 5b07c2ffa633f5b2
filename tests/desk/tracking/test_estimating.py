"""Legs and loading, learnt from made-up tracks whose true minutes are known."""

import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from haulboard.desk.records.estimate_text import estimate_lines
from haulboard.desk.records.estimating import Sources, find_estimates
from haulboard.desk.tracking.keeping import forget_old_positions
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import Route
from haulboard.engine.rules.routes import legs_of
from haulboard.engine.statistics.estimate import Records, estimate
from haulboard.engine.statistics.proposals import propose, with_proposals
from tests.desk.tracking.feeding import parked, send, stored
from tests.office import small_yard
from tests.tracks import EAST, KENORA, L4, WEST, YARD, mapped_region

START, MINUTE = datetime(2027, 1, 11, 12, tzinfo=UTC), timedelta(minutes=1)


def drive_days(office, days, *legs):
    """Each leg is where to, its true minutes, and those of the stop there."""
    chance = random.Random(1)
    for day in days:
        drive = parked(office, f"2027-01-{day}T06:00")
        for point, minutes, stop in legs:
            drive.to(point, minutes + chance.randint(-2, 2)).stand(stop + chance.randint(-1, 1))
        send(office, drive.fixes)


def applied(office):
    findings = find_estimates(office.desk, Sources())
    return findings, with_proposals(findings.yard, findings.proposals)


def test_a_round_trip_is_split_into_its_legs_even_once_the_fixes_are_forgotten(office):
    drive_days(office, (12, 13), *[(L4, 30, 24), (YARD, 50, 15)] * 4)
    office.at("2027-03-01T05:00")
    forget_old_positions(office.desk)
    assert stored(office) == []
    findings, yard = applied(office)
    assert legs_of(yard, Route("yard", "L4 Cedar"))[:3] == pytest.approx((30, 24, 50), abs=1.5)
    lines = [" ".join(a.split()) for a in estimate_lines(findings.estimate, findings.yard, 76)]
    assert any(each.startswith("L4 Cedar loading 8 15 2") for each in lines), lines


def test_in_a_region_each_road_and_each_loading_is_learnt(open_office):
    office = open_office(mapped_region())
    backhaul = (WEST, 22, 12), (KENORA, 75, 20), (EAST, 25, 40), (YARD, 70, 20)
    drive_days(office, (12, 13, 14), *backhaul * 2)
    _, yard = applied(office)

    west, east = Route("yard", "West", "Kenora"), Route("Kenora", "East", "yard")
    assert legs_of(yard, west)[:3] == pytest.approx((22, 12, 75), abs=2)
    assert legs_of(yard, east)[:3] == pytest.approx((25, 40, 70), abs=2)


def tracked(day, truck, out, stop, back, **facts):
    times = [
        START + (1440 * day + each) * MINUTE for each in (0, out, out + stop, out + stop + back)
    ]
    return PastTrip(truck, "L1", times[0], times[3], times[2], reached=times[1], **facts)


def proposed(trips):
    yard = small_yard()
    changes = propose(estimate(Records(trips), yard), yard)
    return {key: new for each in changes if each.landing for key, _, new in each.values}


def test_a_queue_at_the_loader_is_no_part_of_the_loading():
    trips = [tracked(day, "T1", 57, 20, 42) for day in range(6)]
    trips += [tracked(day, "T2", 58, 39, 42) for day in range(6)]
    assert proposed(trips)["loading_minutes"] == 20


def test_tracks_that_agree_with_the_file_change_nothing():
    assert proposed([tracked(day, "T1", 56 + day % 3, 15, 42) for day in range(9)]) == {}


def test_a_diverted_trip_times_only_the_loading():
    trips = [tracked(day, "T1", 200, 25, 90, disturbed=True) for day in range(6)]
    assert proposed(trips) == {
        "loading_minutes": 25,
        "round_trip_minutes": 124,
        "outbound_minutes": 57,
    }


def test_with_too_few_tracked_trips_the_round_trip_is_learnt_as_a_whole():
    trips = [tracked(day, "T1", 60, 20, 50) for day in range(8)]
    trips[2:] = [replace(each, reached=None) for each in trips[2:]]
    assert proposed(trips) == {"round_trip_minutes": 130}
