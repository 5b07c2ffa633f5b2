"""What each page shows, at every size, whatever the names are."""

import random
from pathlib import Path

import pytest
from rich.cells import cell_len

from haulboard.desk.errors_log import log_path
from haulboard.engine.yard_file.file import yard_from_document
from haulboard.tui.actions import KEYMAP
from haulboard.tui.drawing.ascii import as_ascii
from haulboard.tui.frame import draw_frame
from haulboard.tui.key_reference import key_reference
from haulboard.tui.needs import HAS_MILLS, HAS_ONE_MILL
from haulboard.tui.terminal import needs_ascii
from tests.office import small_document
from tests.tui.dispatcher import logged, sitting_at

PAGES = ("", "L", "g", "h", "t", "s", "i", "?", ":", "t↓\r", "s↓\r")


@pytest.fixture
def awkward(open_office):
    """Markup, wide characters and an escape code, with a late truck and a closed landing."""
    document = small_document(name="[/b] 林场 " + "long " * 10)
    document["landings"][0]["name"] = "松林 [red]"
    document["landings"][1]["name"] = "Rivière à l'Ours, the far side"
    document["trucks"][0]["names"] = ["[/b]", "卡车 7", "T3", "T12"]
    office = open_office(yard_from_document(document))
    for line in ("depart [/b] 松林", "depart 7 Rivière", "note [/i] \x1b[2J 好 " + "word " * 40):
        office.radio(line)
    office.at("07:30").radio("close Rivière")
    office.replan()
    return office


async def visit(user, keys):
    user.controller.prompt = None
    user.controller.pages.show(user.controller.pages.stack[:1])
    await user.type(keys)


async def test_every_page_fills_every_size_exactly(awkward):
    sizes = [
        (80, 24),
        (140, 45),
        (100, 50),
        (250, 70),
        (68, 16),
        (60, 20),
        (30, 8),
        (10, 3),
        (1, 1),
    ]
    async with sitting_at(awkward.desk) as user:
        for keys in PAGES:
            await visit(user, keys)
            for width, height in sizes:
                frame = draw_frame(user.controller, width, height)
                lines = ["".join(part.text for part in line) for line in frame]
                assert {cell_len(line) for line in lines} == {width}, (keys, width)
                assert "\x1b" not in "".join(lines)
                if width >= 30:
                    assert len(lines) == height
                    boxed = [line for line in lines if line[0] in "┌├│└"]
                    assert boxed and all(line[-1] in "┐┤│┘" for line in boxed), (keys, width)


async def test_names_and_notes_stay_text(awkward):
    async with sitting_at(awkward.desk, size=(140, 45)) as user:
        assert "[/b] 林场" in user.lines[0] and "松林 [red]" in user.screen
        assert "Rivière à l'Ours, the far side is closed." in user.screen
        await user.type("L")
        assert "Note: [/i] ␛[2J 好" in user.screen


async def test_ascii_mode_covers_every_screen(awkward):
    async with sitting_at(awkward.desk, ascii_only=True) as user:
        assert "+ Departures -" in user.screen and "Riviere" in user.screen
        for keys in (*PAGES, "S"):
            await visit(user, keys)
            assert user.screen.isascii() and {len(line) for line in user.lines} == {80}


def test_ascii_keeps_every_width():
    chance = random.Random(1)
    for _ in range(500):
        text = "".join(chr(chance.randrange(0xA0, 0xD7FF)) for _ in range(5)) + "👩‍🔧"
        assert as_ascii(text).isascii() and len(as_ascii(text)) == cell_len(text)


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({"LANG": "en_CA.UTF-8", "TERM": "xterm"}, False),
        ({"LANG": "C"}, True),
        ({"LANG": "fr_CA.ISO-8859-1"}, True),
        ({"LANG": "en_CA.utf8", "LC_ALL": "POSIX"}, True),
        ({"LANG": "en_CA.UTF-8", "TERM": "vt100"}, True),
        ({"LANG": "en_CA.UTF-8", "TERM": "linux"}, True),
        ({"LANG": "en_CA.UTF-8", "HAULBOARD_ASCII": "1"}, True),
        ({"LANG": "C", "HAULBOARD_ASCII": "0"}, False),
    ],
)
def test_when_ascii_is_needed(environment, expected):
    assert needs_ascii(environment) is expected


async def test_a_larger_screen_shows_more(office):
    async with sitting_at(office.desk) as user:
        small = user.screen
        await user.pilot.resize_terminal(140, 45)
        await user.sees("│ out ")
        assert "Crane" in user.screen and user.screen.count("back ") > small.count("back ")


async def test_the_gantt_the_crane_and_the_details_show_the_day(office):
    office.radio("depart 12 L1")
    office.at("07:00").radio("arrive 12")
    office.replan()
    async with sitting_at(office.desk) as user:
        await user.type("g/12\r")
        plan, real = (next(each for each in user.lines if word in each) for word in ("T12", "real"))
        assert "──" in plan and "L1███" in real and "░" in real
        await user.type("h")
        assert (
            next(each for each in user.lines if "capacity " in each and "│" in each).count("4") > 9
        )
        await user.type(":t12\r")
        assert "Truck T12" in user.screen and "05:00–07:00  in, 120 min (+6)" in user.screen
        await user.type("↓\r")
        assert "Landing L1" in user.screen and "1 in, 0 out" in user.screen


async def test_find_matches_whole_numbers_and_escape_clears_it(office):
    async with sitting_at(office.desk) as user:
        await user.type("t/t1\r")
        assert "T1 " in user.screen and "T12" not in user.screen
        await user.type("\x1b")
        assert "T12" in user.screen and "Trucks" in user.screen


async def test_the_palette_runs_an_action_or_says_why_not(office):
    async with sitting_at(office.desk) as user:
        await user.type(":down\r3\r")
        assert logged(office.desk) == ["T3 down 05:00"]
        await user.type(":void\r")
        assert "Open the log with L" in user.screen


async def test_help_lists_every_action(office):
    async with sitting_at(office.desk, size=(80, 80)) as user:
        await user.type("?")
        assert all(
            each.help in user.screen for each in KEYMAP.actions if each.is_of_use(user.controller)
        )


def test_the_key_reference_is_current():
    page = Path(__file__).parents[2] / "docs" / "reference" / "keys.md"
    assert page.read_text("utf-8") == key_reference() + "\n"


def test_only_enter_del_and_the_maps_zoom_depend_on_the_page():
    for not_here in *HAS_MILLS, *HAS_ONE_MILL:
        actions = [action for action in KEYMAP.actions if not_here not in action.needs]
        keys = [key for action in actions for key in action.keys]
        assert {key for key in keys if keys.count(key) > 1} == {"enter", "delete", *"+=-"}


async def test_random_keys_break_nothing(awkward):
    chance = random.Random(7)
    keys = [
        key for action in KEYMAP.actions for key in action.keys if key not in (*"qSER", "ctrl+c")
    ]
    keys += ["enter", "escape", "down"] * 8 + [*"127 :", "backspace", "ctrl+w", "é"]
    async with sitting_at(awkward.desk) as user:
        for _ in range(400):
            key = chance.choice(keys)
            # The palette could lead out of the board.
            in_palette = user.controller.prompt and user.controller.prompt.label == "palette"
            await user.controller.press("escape" if in_palette and key == "enter" else key)
            size = chance.choice([(80, 24), (140, 45), (40, 12)])
            assert len(draw_frame(user.controller, *size)) == size[1]
        await user.settle()
    assert not log_path().exists()
