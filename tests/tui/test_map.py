"""The map page."""

import random
import re
from contextlib import closing
from datetime import timedelta

import pytest
from rich.cells import cell_len

from haulboard.db.positions import save_sightings
from haulboard.desk.demo import Demo
from haulboard.desk.files import yard_as_toml
from haulboard.engine.simulation.spots import Spot, moved
from haulboard.engine.tracking.fixes import Sighting, metres
from haulboard.engine.yard_file.file import yard_from_document
from haulboard.tui.drawing.chart import Chart
from haulboard.tui.drawing.text import PLAIN
from haulboard.tui.frame import draw_frame
from haulboard.tui.pages.map_frame import MapFrame
from tests.office import small_yard
from tests.tracks import degrees, mapped_document
from tests.tui.dispatcher import sitting_at

pytestmark = pytest.mark.usefixtures("no_replans")


@pytest.fixture
def on_the_road(open_office):
    """At 07:10 T1 is loaded, T2 has stood for half an hour, T3 is unseen and T12 has no tracker."""
    document = mapped_document()
    document["landings"][0]["name"] = "[/b] 林场"
    office = open_office(yard_from_document(document)).at("06:00")
    for line in "depart 1 林场", "depart 2 L2", "depart 3 L2":
        office.radio(line)
    now = office.at("07:10").now

    def seen(point, ago=0, stood=0, **facts):
        at = now - timedelta(minutes=ago)
        return Sighting(at, **degrees(point), since=at - timedelta(minutes=stood), **facts)

    sightings = {
        "T1": seen((25, 0), is_loaded=True),
        "T2": seen((0, 20), stood=30),
        "T3": seen((0, 35), ago=40),
    }
    with office.desk.store.writing() as connection:
        save_sightings(connection, sightings)
    return office


def picture(user):
    return "\n".join(line.split("│")[1] for line in user.lines if line.startswith("│"))


async def test_it_shows_the_places_the_trucks_and_what_is_wrong_with_each(on_the_road):
    async with sitting_at(on_the_road.desk) as user:
        await user.type("#")
        await user.sees("● loaded")
        for shown in "■yard", "▲L2", "[/b] 林场", "L4 Cedar", "●T1", "=T2", "?T3", " km":
            assert shown in picture(user), user.screen
        rows = re.findall(r"││ (T\d+) +(.*?) *│", user.screen)
        assert rows == [
            ("T2", "= standing 30m"),
            ("T3", "? unseen 40m"),
            ("T1", "● loaded"),
            ("T12", "no position"),
        ]
        for size in (30, 8), (40, 12), (200, 60):
            lines = draw_frame(user.controller, *size)
            assert {cell_len("".join(part.text for part in line)) for line in lines} == {size[0]}


async def test_a_truck_that_is_only_behind_is_not_called_late(on_the_road):
    now = on_the_road.now
    with on_the_road.desk.store.writing() as connection:
        save_sightings(connection, {"T1": Sighting(now, **degrees((5, 0)), since=now)})
    async with sitting_at(on_the_road.desk) as user:
        await user.type("#")
        await user.sees("! behind ")
        assert not on_the_road.truck("T1").late_minutes
        assert re.search(r"T1 +! behind \d+m", user.screen), user.screen


async def test_a_search_finds_a_truck_and_the_map_zooms_in_on_it(on_the_road):
    async with sitting_at(on_the_road.desk) as user:
        await user.type("#/1\r")
        await user.sees("T1 seen 07:10, loaded, 15 km from [/b] 林场")
        await user.type("+++")
        assert "Map ×8" in user.screen
        assert "●T1" in picture(user)
        assert "yard" not in picture(user)
        await user.type("----")
        assert "yard" in picture(user), user.screen


async def test_a_crowd_of_trucks_hides_neither_a_mill_nor_a_truck_in_trouble(
    open_office, monkeypatch
):
    monkeypatch.setattr("tests.office.Office.replan", lambda office, **_options: None)
    document, chance = mapped_document(), random.Random(0)
    document["trucks"].append({"names": [f"X{number}" for number in range(296)]})
    office = open_office(yard_from_document(document), at="2027-01-11T10:00")
    seen = {}
    for truck in office.desk.yard.truck_names:
        point = chance.uniform(-25, 40), chance.uniform(5, 55)
        since = office.now - timedelta(minutes=30 * (truck == "X17"))
        seen[truck] = Sighting(office.now, **degrees(point), since=since)
    with office.desk.store.writing() as connection:
        save_sightings(connection, seen)
    async with sitting_at(office.desk) as user:
        await user.type("#")
        await user.sees("X17  = standing 30m")
        assert all(each in picture(user) for each in ("yard", "L1", "L2", "X17")), user.screen
        assert picture(user).count("○") == 1


async def test_in_ascii_every_sign_is_still_its_own(on_the_road):
    async with sitting_at(on_the_road.desk, ascii_only=True) as user:
        await user.type("#")
        await user.sees("*T1")
        assert user.screen.isascii()
        assert all(each in user.screen for each in ("#yard", "^L2", "=T2", "....")), user.screen


async def test_a_yard_with_no_positions_has_no_map_and_no_keys_for_it(office):
    async with sitting_at(office.desk, size=(160, 70)) as user:
        await user.type("#")
        assert "does nothing here" in user.screen
        await user.type("?")
        assert "map" not in user.screen


@pytest.mark.parametrize("middle", [Spot(0, 10), Spot(69, 25), Spot(-45, 179.99), Spot(66, -180)])
def test_a_square_on_the_ground_is_square_on_the_screen(middle):
    corners = [moved(middle, 10_000 * each) for each in (-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j)]
    frame = MapFrame.round(corners, [Spot(12, 34)], 60, 21)
    top_left, top_right, bottom_right, _ = map(frame.point, corners)
    assert bottom_right - top_right == pytest.approx(20j, abs=0.3)
    assert top_right - top_left == pytest.approx(40, abs=0.3)
    assert frame.metres_a_cell == pytest.approx(500, rel=0.01)


def test_labels_never_cover_or_touch_one_another():
    chance, chart, written = random.Random(0), Chart(50, 15), []
    for number in range(300):
        name, cell = f"<林{number}>", (chance.randrange(50), chance.randrange(15))
        if chart.write(cell, "o", PLAIN) and chart.label(cell, name, PLAIN, over=number % 2):
            written.append(name)
    lines = ["".join(part.text for part in line) for line in chart.lines()]
    assert {cell_len(line) for line in lines} == {50}
    assert len(written) > 20
    assert sorted(re.findall(r"<林\d+>", "\n".join(lines))) == sorted(written)
    assert not any("><" in line for line in lines)


def test_the_tracked_demo_moves_a_truck_out_and_back(tmp_path, monkeypatch):
    monkeypatch.setattr("haulboard.desk.demo.starter_toml", lambda: yard_as_toml(small_yard()))
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-11T12:00")
    demo = Demo(tmp_path, tracked=True)
    with closing(demo.desk) as desk:
        demo.play_the_morning()
        snapshot = desk.snapshot()
        yard, seen = snapshot.yard, snapshot.sightings
        out = {truck: haul for truck in seen if (haul := snapshot.day.out(truck))}
        assert out and seen.keys() == set(yard.truck_names)
        for truck, haul in out.items():
            landing = yard.landing_named[haul.landing]
            assert metres(seen[truck], landing) <= metres(yard, landing) + 1
        assert any(metres(seen[truck], yard) > 1000 for truck in out)


async def test_the_scale_is_in_the_yards_own_unit(open_office, monkeypatch):
    monkeypatch.setattr("tests.office.Office.replan", lambda office, **_options: None)
    office = open_office(yard_from_document(mapped_document(units="us")))
    async with sitting_at(office.desk) as user:
        await user.type("#")
        assert "├───────┤ 10 mi" in picture(user), user.screen
