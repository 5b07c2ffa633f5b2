"""One truck shuttles West to Kenora: 75 minutes from the yard, and 120 from Kenora."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from haulboard.engine.day.assumptions import assumed_load, fitted_together
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.workday import day_of
from haulboard.engine.yard_file.file import yard_from_document
from tests.regions import region_document

DOCUMENT = region_document()
DOCUMENT["mills"][0]["reported"] = False
REGION = yard_from_document(DOCUMENT)


def at(face):
    return datetime.fromisoformat(f"2027-01-11T{face}").replace(tzinfo=UTC)


def story(*faces):
    """Departures and arrivals by turns, all assumed."""
    events = [(Event.DEPART, "West"), (Event.ARRIVE, None)] * len(faces)
    return [
        Report(event, at(face), "T1", place, assumed=True, mill="Kenora", order=order)
        for order, (face, (event, place)) in enumerate(zip(faces, events, strict=False), 1)
    ]


DAY = story("06:00", "07:30", "07:45", "10:00", "10:15")


def load_for(reports, face, mill=None):
    hauls = follow_reports(REGION, day_of(REGION, at(face)), reports).hauls
    found = assumed_load(REGION, hauls, at(face), mill)
    return found and found.arrival_order


@pytest.mark.parametrize(
    ("face", "mill", "order"),
    [
        ("07:20", "Kenora", 2),
        ("08:55", "Kenora", 2),
        ("09:30", "Kenora", 4),
        ("10:40", "yard", 4),
        ("11:10", "Kenora", 4),
        ("12:20", "Kenora", None),
    ],
)
def test_a_real_arrival_replaces_the_assumed_one_that_fits_best(face, mill, order):
    assert load_for(DAY, face, mill) == order


def test_no_load_arrives_after_its_truck_was_seen_to_leave_again():
    seen = [*DAY[:4], replace(DAY[4], assumed=False)]
    assert (load_for(seen, "10:10"), load_for(seen, "10:40")) == (4, None)


def way_for(order, face, now, mill="Kenora"):
    real = replace(DAY[order - 1], at=at(face), assumed=False, mill=mill)
    story = [real if each.order == order else each for each in DAY]
    fitted = fitted_together(REGION, story, at(now))
    moved = {each.order: f"{each.at:%H:%M}" for each in fitted if each not in story}
    return moved, [each.order for each in story[len(fitted) :]]


def test_later_assumptions_are_put_off_and_fall_if_they_then_lie_ahead():
    assert way_for(2, "07:25", "12:00") == ({}, [])
    assert way_for(2, "08:00", "12:00") == ({3: "08:15", 4: "10:30", 5: "10:45"}, [])
    assert way_for(2, "08:00", "10:20") == ({3: "08:15"}, [4, 5])


def test_earlier_ones_are_brought_forward_if_the_trip_would_be_too_quick():
    moved, _ = way_for(4, "08:30", "12:00")
    assert moved[2] <= moved[3] < "07:30"


def test_no_departure_stays_assumed_from_a_mill_where_it_would_be_seen():
    assert way_for(4, "10:00", "10:30", "yard") == ({}, [5])
