"""A region on the board: its mills, one mill's gate, and a truck's whole day."""

import json
import re

import pytest
from rich.cells import cell_len

from haulboard.engine.yard_file.file import yard_from_document
from haulboard.tui.frame import draw_frame
from tests.regions import monday_only, region_document
from tests.tui.dispatcher import sitting_at

pytestmark = pytest.mark.usefixtures("no_replans")


@pytest.fixture
def region(open_office):
    """One truck, which hauls pulp from West to Kenora and spruce from East back to the yard."""
    return open_office(monday_only(), at="2027-01-11T06:00")


@pytest.fixture
def sixteen_mills(open_office):
    document = region_document(trucks=6)
    for number in range(14):
        name = f"Mill {number + 1}" if number else "[/b] 林场"
        document["mills"].append(document["mills"][0] | {"name": name})
        document["orders"].append({"mill": name, "product": "pulp", "max_per_week": 1})
    return open_office(yard_from_document(document), at="2027-01-11T06:00")


def shows(user, pattern):
    return re.search(pattern, user.screen) is not None


async def test_a_departure_shows_its_start_its_landing_and_its_mill(region):
    async with sitting_at(region.desk) as user:
        assert shows(user, r"►NOW +T1 +yard +→ West +→ Kenora +pulp"), user.screen
        assert shows(user, r"T1\? +Kenora +→ East +→ yard +spruce"), user.screen
        await user.type("d\r")
        assert [(haul.landing, haul.mill) for haul in user.board.hauls] == [("West", "Kenora")]
        assert shows(user, r"07:30 T1 +West +→ Kenora"), user.screen


async def test_the_mills_page_counts_loads_and_the_queue_and_tells_of_a_closed_crane(region):
    region.radio("depart 1")
    region.at("07:30").radio("arrive 1")
    async with sitting_at(region.desk) as user:
        await user.type("m")
        assert shows(user, r"Kenora +1 +0 +1 +1 +pulp"), user.screen
        await user.type("c Kenora 9:00 hose\r")
        assert "Closed since 07:30 until 09:00" in user.screen


async def test_a_key_narrows_the_board_to_one_gate_and_back(region):
    async with sitting_at(region.desk) as user:
        await user.type("@ken\r")
        assert user.lines[0].startswith(" Kenora")
        assert shows(user, r"07:30 T1 +West +pulp +leaves 06:00"), user.screen
        assert not shows(user, r"East +spruce +leaves")
        await user.type("@nowhere\r")
        assert "nowhere" in user.screen
        assert user.lines[0].startswith(" Kenora")
        await user.type("\x1b\x1b")
        assert user.lines[0].startswith(" Two mills")


async def test_a_gate_does_not_send_a_truck_that_stands_at_another_mill(region):
    async with sitting_at(region.desk, mill="Kenora") as user:
        assert "►" not in user.screen
        await user.type("d\r")
        assert user.board.hauls == []


async def test_a_board_opened_on_a_mill_comes_back_to_it(region):
    async with sitting_at(region.desk, mill="Kenora") as user:
        await user.type("@all\r")
        assert user.lines[0].startswith(" Two mills")
        await user.type("\x1b")
        assert user.lines[0].startswith(" Kenora")


async def test_a_trucks_day_runs_from_home_to_home(region):
    async with sitting_at(region.desk) as user:
        await user.type("t↓\r")
        stops = re.findall(r"\d\d:\d\d +(yard|West|Kenora|East)  +(\w+)", user.screen)
        there_and_back = [("West", "loads"), ("Kenora", "unloads"), ("East", "loads")]
        assert stops == [("yard", "home"), *2 * [*there_and_back, ("yard", "unloads")]]


async def test_with_sixteen_mills_trouble_stays_in_sight_and_every_page_fits(sixteen_mills):
    async with sitting_at(sixteen_mills.desk) as user:
        await user.type("c Mill 14\r")
        assert shows(user, r"Mill 14 .* closed"), user.screen
        await user.type("o Mill 14\rm")
        missing = [a for a in user.board.yard.mill_names if f" {a} " not in user.screen]
        assert missing == [], user.screen
        for keys in ("", "m", "m↓\r", "g", "h", "t", "t↓\r", "s", "W", "@kenora\rg", "@kenora\rh"):
            user.controller.pages.narrow_to(None)
            await user.type(keys)
            for width, height in ((80, 24), (140, 45), (68, 16), (30, 8)):
                frame = draw_frame(user.controller, width, height)
                widths = [cell_len("".join(part.text for part in line)) for line in frame]
                assert widths == [width] * height, (keys, width)


async def test_a_yard_with_one_mill_gains_nothing(office):
    async with sitting_at(office.desk, size=(140, 90)) as user:
        for keys in ("", "@", "m", "t↓\r", "?"):
            await user.type(keys)
            assert not shows(user, r"(?i)\bmills?\b|→"), user.screen
            await user.type("\x1b\x1b\x1b")


def test_status_gives_each_mill_and_narrows_to_one(region, haulboard):
    region.radio("depart 1")
    region.at("07:30").radio("arrive 1")
    status = json.loads(haulboard("status", "--json", now="2027-01-11T07:31")[1])
    keys = ("name", "delivered", "planned", "queue", "closed")
    mills = [tuple(mill[key] for key in keys) for mill in status["mills"]]
    assert mills == [("yard", 0, 2, 0, False), ("Kenora", 1, 1, 1, False)]
    trip = status["board"][0]
    assert (trip["from"], trip["mill"], trip["driver"]) == ("Kenora", "yard", None)
    narrowed = json.loads(haulboard("status", "--mill", "ken", "--json")[1])
    assert [mill["name"] for mill in narrowed["mills"]] == ["Kenora"]
    code, _, refusal = haulboard("status", "--mill", "nowhere")
    assert code == 1
    assert "nowhere" in refusal


async def test_at_a_gate_a_report_that_names_no_mill_is_about_that_one(region):
    async with sitting_at(region.desk, mill="Kenora") as user:
        await user.type("f Smith\rB 3\rc 9:00\r")
        (row,) = (each for each in user.board.mills if each.name == "Kenora")
        assert (row.line, row.orders[0].ordered) == (["Smith (visitor)"], 3)
        assert row.closed


async def test_a_closed_mill_heads_the_boards_list_of_mills(region):
    region.radio("close Kenora")
    async with sitting_at(region.desk) as user:
        assert shows(user, r"(?s)Kenora +\d+/\d+ [^\n]*closed.*yard +\d+/\d+"), user.screen


async def test_a_late_trucks_place_is_whole_where_there_is_room(open_office):
    office = open_office(yard_from_document(region_document(names=["Big Red"])))
    async with sitting_at(office.at("07:00").desk) as user:
        await user.sees("min at yard")
