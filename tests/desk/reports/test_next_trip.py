"""An arrival is answered with a trip, and a bare departure takes that trip."""

import random
from datetime import timedelta

import pytest

from haulboard.desk.reports.from_board import next_trip
from haulboard.engine.model.workday import clock

TRUCKS = ("T1", "T2", "108", "109")


def board_of(room):
    return room.desk.snapshot().standing()


def test_the_first_truck_back_gets_the_first_departure(room):
    room.at("06:10").say("depart 1 L1")
    room.at("06:15").say("depart 2 L1")
    room.publish(("T1", "Blk 117", "08:30"), ("T2", "L1", "08:45"))
    assert room.at("08:05").say("arrive 2").outlook == "Next: 08:30 to Blk 117."
    assert room.at("08:10").say("arrive 1").outlook == "Next: 08:45 to L1."
    said = room.at("08:30").say("depart 2")
    assert (said.text, said.warnings) == ("T2 left 08:30 for Blk 117. Due 11:30.", ())


@pytest.mark.parametrize("seed", range(2))
def test_however_trucks_come_back_each_takes_the_trip_that_the_board_shows(room, seed):
    chance, yard, back, sent = random.Random(seed), room.desk.yard, {}, 0
    room.at("05:00").publish(
        *(
            (truck, chance.choice(["L1", "Km 840 Cedar"]), f"{5 + 3 * turn:02}:{15 * index:02}")
            for turn in range(3)
            for index, truck in enumerate(TRUCKS)
        )
    )
    while (trips := board_of(room).trips()) or back:
        ready = [trip for trip in trips if trip.truck not in back]
        leaves = ready[0].depart + timedelta(minutes=chance.choice([0, 0, 5])) if ready else None
        if back and (leaves is None or min(back.values()) <= leaves):
            truck = min(back, key=back.get)
            room.now = max(room.now, back.pop(truck))
            outlook = room.say(f"arrive {truck}").outlook
            trip = next_trip(board_of(room), truck)
            assert outlook.startswith(f"Next: {clock(yard, trip.depart)}" if trip else "No next")
            continue
        room.now, truck = max(room.now, leaves), ready[0].truck
        before = board_of(room)
        if (trip := next_trip(before, truck)) is None or trip.depart > room.now:
            continue
        assert room.say(f"depart {truck}").report.place == trip.landing
        left = [each.landing for each in before.trips() if each != trip]
        assert sorted(each.landing for each in board_of(room).trips()) == sorted(left)
        back[truck] = room.now + (trip.arrive - trip.depart) * chance.uniform(0.8, 1.7)
        sent += 1
    assert sent >= 8
