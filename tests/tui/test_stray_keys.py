"""Keys that were not meant as commands: Caps Lock, a paste, and half of an arrow key."""

from textual import events

from haulboard.desk.reports.corrections import day_log
from haulboard.tui.key_decoder import NOT_AN_ESCAPE
from tests.tui.dispatcher import logged, sitting_at


async def test_no_report_typed_with_caps_lock_changes_the_log(office):
    for line in ("depart 12 L1", "depart 1 L2", "note road is soft"):
        office.radio(line)
    before = day_log(office.desk)
    lines = [
        "A 12",
        "D 2 L4",
        "L 12",
        "LT12",
        "V 12 L2",
        "X 3",
        "C L1",
        "W L1 +2",
        "N ROAD IS SOFT",
    ]
    async with sitting_at(office.desk) as user:
        for page in ("", "L"):
            for line in (*lines, "12 L4"):
                await user.type(f"\x1b\x1b{page}j{line}\r")
                assert "Not recorded" in user.screen and not user.controller.prompt, line
        await user.type("A 12\r")
        assert "Caps Lock seems to be on" in user.screen
        await user.type("\x1b\x1b↓L\r")
        assert not user.controller.prompt
    assert day_log(office.desk) == before


async def test_a_paste_is_only_ever_text_for_a_prompt(office):
    async with sitting_at(office.desk) as user:
        user.app.post_message(events.Paste("x 2\nc L1\n"))
        await user.sees("Pasted, and not recorded")
        await user.type("n")
        user.app.post_message(events.Paste("road is soft\r\nx 2\nc L1\n"))
        await user.sees("note> road is soft x 2 c L1")
        assert not logged(office.desk)
        await user.type("\r")
        user.app.post_message(events.Paste("d 12 L1\n"))
        await user.sees("depart> 12 L1")
    assert logged(office.desk) == ["Note: road is soft x 2 c L1"]


async def test_half_of_an_arrow_key_does_not_close_the_prompt(office):
    async with sitting_at(office.desk) as user:
        user.burst(["t", *"nsoft", "\x1b"])
        user.app.post_message(events.Key(NOT_AN_ESCAPE, None))
        await user.type(" xz\r")
        assert "Trucks" in user.screen
    assert logged(office.desk) == ["Note: soft xz"]
