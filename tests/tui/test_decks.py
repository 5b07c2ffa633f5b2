"""The deck on the board, and the pages of this week and the next."""

import re

import pytest
from rich.cells import cell_len

from haulboard.engine.yard_file.file import yard_from_document
from tests.deck_yards import deck_document, deck_yard
from tests.tui.conftest import StoppableSolver
from tests.tui.dispatcher import logged, sitting_at

pytestmark = pytest.mark.usefixtures("no_replans")


@pytest.fixture(autouse=True)
def quick_next_week(monkeypatch):
    monkeypatch.setattr("haulboard.tui.next_week.Solver", StoppableSolver)


async def test_the_keys_count_the_deck_and_stop_the_saw(open_office):
    mill = open_office(deck_yard(mills=False), "2027-01-15T05:00")
    async with sitting_at(mill.desk) as user:
        assert re.search(r"spruce 900 t 4.3 days", user.screen), user.screen
        await user.type("D1245\r")
        await user.sees("spruce 1,245 t 6.0 days")
        await user.type("Xblade\r")
        await user.sees("6.0 days  stopped")
        await user.type("A\rXfrom Sat\r")
        await user.sees("The saw for spruce will stop from Sat 00:00.")
        await user.type("i↓")
        await user.pilot.press("delete")
        await user.sees("will not stop Sat 00:00 after all")
        await user.type("D2\r")
        await user.sees("could be T2")
        assert len(logged(mill.desk)) == 5


async def test_next_week_is_planned_in_the_background_and_takes_its_own_orders(open_office):
    mill = open_office(deck_yard(mills=False), "2027-01-15T05:00")
    async with sitting_at(mill.desk, ascii_only=True) as user:
        await user.type("W")
        await user.sees("week of 11 January")
        assert re.search(r"max 1,500-.*\n(.*\n)+.*min 400-+=+-", user.screen), user.screen
        await user.type("N")
        await user.sees("week of 18 January")
        await user.type("Bpulp 630t\r")
        await user.until(lambda: re.search(r"pulp +630 t", user.screen))
        await user.type("W")
        await user.sees("week of 11 January")
        assert logged(mill.desk) == ["Next week's order for pulp is 630 t"]
        assert user.board.revision.number == 1


@pytest.mark.parametrize(("time", "monday"), [("09:00", 11), ("19:00", 18)])
async def test_on_a_sunday_evening_the_page_opens_on_the_week_to_come(open_office, time, monday):
    mill = open_office(deck_yard(mills=False), f"2027-01-17T{time}")
    async with sitting_at(mill.desk) as user:
        await user.type("W")
        await user.sees(f"week of {monday} January")
        await user.type("W" * (1 + (monday == 18)))
        assert user.controller.pages.current.page.name == "board"


@pytest.mark.slow
async def test_many_decks_fit_a_small_screen_with_the_worst_first(open_office):
    document = deck_document()
    for number in range(9):
        name = f"Mill {number}" if number else "[/b] 林场"
        document["mills"].append(document["mills"][0] | {"name": name})
        deck = document["orders"][0]["deck"] | {"tonnes": 5000, "min": 0}
        document["orders"].append(
            {"mill": name, "product": "pulp", "max_per_week": 0, "deck": deck}
        )
    document["orders"][-1]["deck"]["tonnes"] = 10
    mill = open_office(yard_from_document(document), "2027-01-15T05:00")
    async with sitting_at(mill.desk) as user:
        assert re.search(r"Decks ─.*\n│ \S.*8 +pulp +10 t low today", user.screen), user.screen
        assert "NOW" in user.screen
        await user.type("@Kenora\r")
        await user.sees("pulp 300 t 4.7 days")
        await user.type("@\rW")
        await user.sees("pulp for Mill 8: 10 t now")
        assert {cell_len(line) for line in user.lines} == {80}
