"""A scale that writes all day: with a real follower, a real board, and `kill -9`."""

import os
import random
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import pytest

from haulboard.desk.files import load_yard
from haulboard.desk.tickets.following import Follower
from haulboard.desk.upkeep import check_store
from haulboard.engine.tables.sheet import Hints
from tests.desk.tickets.scale import HEADER, Scale, row
from tests.office import EXAMPLES
from tests.office_checks.crashing import kill_during
from tests.office_checks.terminal import eventually, terminal

pytestmark = pytest.mark.office
HAULBOARD = Path(sys.executable).with_name("haulboard")
MINUTE = timedelta(minutes=1)


@pytest.mark.parametrize("typed_too", [False, True])
def test_a_simulated_day_ends_with_the_files_loads_and_tonnes(open_office, typed_too):
    office = open_office(load_yard(EXAMPLES / "usual-live.toml"), "2027-01-11T03:00")
    scale, chance, yard = Scale(office), random.Random(1), office.desk.yard
    scale.path.write_text(HEADER)
    follower, coming, weights = Follower(office.desk, scale.path, Hints()), {}, []
    while coming or office.now < office.time("20:00"):
        office.now += MINUTE
        for truck, (back, typed, out) in list(coming.items()):
            if typed_too and office.now == typed:
                office.radio(f"arrive {truck}")
            if office.now == out:
                weights.append(chance.randint(280, 360) / 10)
                with scale.path.open("a") as file:
                    file.write(
                        row(len(weights), truck, *map(scale.clock, (back, out)), weights[-1])
                    )
            if office.now == max(typed, out):
                del coming[truck]
        follower.look()
        if office.now.minute == 0:
            office.replan()
        for trip in [] if office.now.minute % 5 else office.trips():
            if trip.depart <= office.now and trip.truck not in coming:
                office.radio(f"depart {trip.truck} {trip.landing}")
                usual = yard.landing_named[trip.landing].round_trip_minutes
                back = office.now + round(usual * chance.lognormvariate(0, 0.1)) * MINUTE
                times = (0, chance.randint(-10, 15), chance.randint(4, 12))
                coming[trip.truck] = tuple(back + minutes * MINUTE for minutes in times)
    assert len(weights) > 60 and scale.waiting() == []
    assert sorted(load[3] for load in scale.loads()) == sorted(weights)
    assert check_store(office.path, lambda: office.now).faults == []


def test_kills_lose_and_double_no_ticket(office, monkeypatch):
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-11T23:00")
    scale, chance, cut = Scale(office.at("23:00")), random.Random(6), []
    rows = [
        row(f"{truck}-{hour}", truck, f"{hour}:00", f"{hour}:10", 30, "L1", day=day)
        for day in (f"2027-01-{date:02}" for date in range(5, 12))
        for hour in range(2, 22, 2)
        for truck in ("T1", "T2", "T3", "T12")
    ]
    for count in range(7, len(rows) + 1, 7):
        scale.path.write_text(HEADER + "".join(rows[:count]))
        command = ["tickets", scale.path, "--follow"]
        cut.append(kill_during([command], office.path, chance, within=0.15)[1])
    scale.read(*rows)
    verdict = check_store(office.path, lambda: office.now)
    assert (verdict.faults, verdict.counts["entries"]) == ([], 3 * len(rows))
    assert any(cut) and scale.waiting() == []


@contextmanager
def following(path):
    command = [HAULBOARD, "tickets", path, "--follow"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ) as follower:
        try:
            yield follower
        finally:
            follower.terminate()
    assert follower.returncode == 0


def test_an_open_board_hears_of_a_ticket_and_a_lost_share(office, monkeypatch, tmp_path):
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-11T07:05")
    (share := tmp_path / "share").mkdir()
    (file := share / "today.csv").write_text(HEADER)
    with following(share), terminal(HAULBOARD, "--view") as board:
        board.expect("NOW")
        assert eventually(lambda: office.desk.snapshot().gate.feeds)
        file.write_text(HEADER + row(1, "ZZ 9", "07:00"))
        began = time.monotonic()
        board.expect("unplaced")
        print(f"on the board after {time.monotonic() - began:.1f} s")
        share.rename(tmp_path / "away")
        board.expect("gone quiet")
