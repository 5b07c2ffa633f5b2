"""What the calendar, stock, drivers and visitors add to the board, and to `status`."""

import re
from datetime import date

import pytest

from haulboard.cli.board_text import board_lines
from haulboard.desk.board.as_json import status_json
from haulboard.desk.board.read_model import read_board
from haulboard.desk.week.ahead import snapshot_for
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document, small_yard
from tests.tui.dispatcher import logged, sitting_at
from tests.tui.fixed_day import BLOCK, NORTH, SOUTH, HandPlannedOffice, fixed_document


@pytest.fixture
def by_hand(tmp_path, no_replans):
    opened = []

    def open_one(document):
        opened.append(
            HandPlannedOffice(tmp_path / "y.db", yard_from_document(document), "2027-01-11T05:00")
        )
        return opened[-1]

    yield open_one
    opened[-1].desk.close()


async def test_a_day_off_shows_the_next_working_day_until_it_comes(open_office, quick_replans):
    document = small_document(unloading=[{"hours": "Mon-Fri 06:00-20:00", "per_hour": 4}])
    office = open_office(yard_from_document(document), "2027-01-09T15:00")
    assert "No work on Sat 09 Jan. The next working day is Mon 11 Jan." in board_lines(
        office.board()
    )
    assert not office.board().alerts
    async with sitting_at(office.desk) as user:
        await user.sees("back 0")
        assert "Mon 11 Jan" in user.lines[0] and "Today has no work" in user.lines[1]
        await user.type("d\rp2 L1 9:00\r")
        assert logged(office.desk) == ["T2 pinned to leave Mon 09:00 for L1"]
        await user.sees("pinned ")
        assert not office.board().departures
        office.at("2027-01-11T04:00")
        await user.sees("Mon 11 Jan 04:00")
        assert "Parked" in user.lines[1]


async def test_stock_and_products_show_and_have_their_keys(open_office):
    document = small_document()
    document["products"] = [{"name": "pulp", "min_per_week": 20}]
    for landing in document["landings"]:
        landing |= {"stock": 30, "produces": 1}
    office = open_office(yard_from_document(document))
    async with sitting_at(office.desk) as user:
        assert "stock" in user.screen and " pulp " in user.lines[3]
        await user.type("bL1 12\rBpulp 25\rs")
        assert "At the roadside: 12 pulp." in user.screen
        await user.type("W")
        await user.sees("ordered")
    status = status_json(office.board())
    assert status["landings"][0]["stock_by_product"] == {"pulp": 12}
    assert status["landings"][0]["days_left"] > 0 and status["board"][0]["product"] == "pulp"


async def test_a_plain_yard_is_offered_none_of_it(office):
    async with sitting_at(office.desk, size=(200, 80)) as user:
        board = user.screen
        await user.type("?")
        for word in ("roadside", "week", "ticket", "Send the"):
            assert word not in board + user.screen


async def test_hours_homes_breaks_and_drivers_show(by_hand):
    document = fixed_document()
    document["homes"] = [{"name": "Hilltop", "minutes_to_yard": 20}]
    document["drivers"] = [{"truck": "T2", "name": "Driver 2", "phone": "555 0102"}]
    document["trucks"][0] |= {"duty": "eu", "home": "Hilltop"}
    office = by_hand(document)
    # Two trips south are more driving than is allowed without a break.
    first = ("T1", SOUTH, "05:30", None, "Hilltop"), ("T1", SOUTH, "09:45")
    office.publish(*first, ("T2", NORTH, "08:00", None, "Hilltop"))
    office.publish(*first, ("T2", BLOCK, "08:00", None, "Hilltop"))
    async with sitting_at(office.at("05:40").desk, size=(160, 48)) as user:
        assert "assumed" in user.screen
        assert "Driver 2, 555 0102" in user.screen
        await user.type("t")
        assert re.search(r"T1 +assumed +\dh\d\d ", user.screen)
        await user.type("↓\r")
        assert "(assumed)" in user.screen and "of driving left" in user.screen
        assert "  break" in user.screen
    status, text = status_json(office.board()), "\n".join(board_lines(office.board()))
    assert status["trucks"][0]["assumed"] and 0 < status["trucks"][0]["hours_left"] < 9
    assert status["board"][0]["from"] == "Hilltop" and status["breaks"][0]["truck"] == "T1"
    assert "Breaks" in text and "from Hilltop" in text and "555 0102" in text and "None" not in text


def test_visitors_take_their_place_in_the_line(by_hand):
    office = by_hand(fixed_document())
    for truck in "12":
        office.radio(f"depart {truck} {NORTH}")
    office.at("07:00")
    for line in ("arrive 2", "visitor Smith", "arrive 1"):
        office.radio(line)
    assert office.board().at_the_crane == ["T2", "Smith (visitor)", "T1"]
    assert not office.at("09:00").board().at_the_crane


def test_a_call_about_tomorrow_outlasts_todays_trips(open_office):
    office = open_office(small_yard())
    tuesday = date(2027, 1, 12)
    first = office.replan(date=tuesday).plan.trips[0]
    office.radio(f"close {first.landing} from Tue")
    office.replan(date=tuesday)
    assert office.trips(first.truck)
    assert first.truck in [c.truck for c in read_board(snapshot_for(office.desk, tuesday)).calls]
