"""What gets the room, and how long names look, on a busy board."""

import re

import pytest

from haulboard.desk.board.as_json import status_json
from haulboard.tui.drawing.text import wrap
from tests.real_names import DRAVEURS, LANDINGS, LOUTRE, SAWLOG, TRUITE
from tests.tui.busy_day import busy_morning
from tests.tui.dispatcher import sitting_at


@pytest.fixture
def busy(tmp_path, no_replans):
    opened = []

    def open_one(out, leaving, **group):
        opened.append(busy_morning(tmp_path / "yard.db", out, leaving, **group))
        return opened[-1]

    yield open_one
    opened[-1].desk.close()


def trucks_on(lines):
    return {int(number) for line in lines for number in re.findall(r"\bT(\d+)", line)}


@pytest.mark.parametrize("size", [(80, 24), (64, 30), (100, 30)])
async def test_no_truck_that_is_due_in_or_out_is_hidden_by_a_lesser_panel(busy, size):
    office = busy(out=16, leaving=5)
    office.radio("close moose at 6:00")
    async with sitting_at(office.desk, size=size) as user:
        assert "held" in user.screen
        assert trucks_on(line for line in user.lines if line[0] in "│├") >= set(range(1, 22)), (
            user.screen
        )
        await user.type("h")
        assert "Inventory" in user.screen


async def test_the_inventory_hides_no_truck_that_is_about_to_leave(busy):
    async with sitting_at(busy(out=10, leaving=12).desk) as user:
        assert trucks_on(line for line in user.lines if line[0] in "│├") >= set(range(1, 23))


async def test_a_quiet_board_has_room_for_every_panel(busy):
    async with sitting_at(busy(out=2, leaving=2).desk) as user:
        assert all(f" {title} " in user.screen for title in ("Landings", "Inventory", "Due in"))


async def test_no_note_pushes_out_a_stopped_crane_or_a_breakdown(busy):
    office = busy(out=2, leaving=0)
    for number in range(3):
        office.radio(f"note number {number}: " + "the shoulder is soft, so go slowly; " * 4)
    office.at("09:30").radio("down 3 blown tire")
    office.radio("close yard " + "the hose has burst and " * 15)
    office.radio("note flagger at km 4")
    async with sitting_at(office.desk) as user:
        strip = user.screen.partition("┘\n")[2]
        assert strip.startswith(" ! The crane is closed: the hose") and "T3 is down" in strip
        assert "flagger" in strip and "i shows" in strip and "shoulder" not in strip
        assert "Crane closed" in user.lines[1]


def test_loaded_trucks_at_the_crane_are_not_parked(busy):
    office = busy(out=4, leaving=0)
    office.at("07:29").radio("close yard until 10:10")
    for truck in "12":
        office.at("07:31").radio(f"arrive {truck}")
    hours = status_json(office.board())["inventory"]
    counts = [(hour["parked"], hour["waiting"], hour["out"]) for hour in hours[:4]]
    assert counts == [(1, 4, 0)] * 3 + [(5, 0, 0)]
    office.radio("close yard for good")
    assert {hour.parked for hour in office.board().inventory} == {1}


async def test_names_keep_their_telling_words_on_every_page(busy):
    office = busy(out=6, leaving=6)
    office.radio("close loutre until tomorrow 11:00")
    words = ("Truite", "Loutre", "Draveurs", "North", "South", "Moose")
    async with sitting_at(office.desk) as user:
        for key in ("", "t", "g", "L", ">"):
            await user.type(key)
            await user.sees("Draveurs")
            boxed = "".join(line for line in user.lines if line[0] == "│")
            assert all(word in boxed for word in words), user.screen
            assert not re.search("(la|spruce|117) ?…", boxed), user.screen
        assert re.search(r"Loutre .*closed", boxed)
        await user.type("\x1b")
        await user.pilot.resize_terminal(160, 48)
        await user.sees(f"{DRAVEURS} {SAWLOG}")
        assert all(name in user.screen for name in LANDINGS)


async def test_the_filter_finds_names_as_a_report_does(busy):
    async with sitting_at(busy(out=6, leaving=0).desk) as user:
        for typed, trucks in {
            "cote": {2},
            "jean": {1, 2},
            "lac a la": {1, 2},
            "block north": {4},
        }.items():
            await user.type(f"t/{typed}\r")
            assert trucks_on(user.lines[2:]) == trucks
            await user.type("\x1b\x1b")
        await user.type(":lac loutre\r")
        assert f"Landing {LOUTRE}" in user.screen and TRUITE not in user.screen


def test_a_line_does_not_break_between_a_name_and_its_number():
    assert wrap("Leave 09:45 for Blk 117 now", 20) == ["Leave 09:45 for", "Blk 117 now"]
