"""The screen, cell for cell. After a change that was meant, run with UPDATE_SNAPSHOTS=1."""

import os
from pathlib import Path

import pytest

from tests.tui.dispatcher import sitting_at
from tests.tui.fixed_day import rough_morning

FOLDER = Path(__file__).with_name("snapshots")


@pytest.mark.parametrize(
    ("size", "pages"),
    [
        ((80, 24), {"board": "", "trucks": "t", "landings": "s", "gantt": "g", "notices": "i"}),
        ((160, 48), {"board": ""}),
    ],
)
async def test_the_screen_is_as_it_was(tmp_path, no_replans, size, pages):
    office = rough_morning(tmp_path / "yard.db")
    async with sitting_at(office.desk, size=size) as user:
        for page, key in pages.items():
            await user.type(key)
            shown = "".join(f"{line.rstrip()}\n" for line in user.lines)
            path = FOLDER / f"{page}-{size[0]}x{size[1]}.txt"
            if os.environ.get("UPDATE_SNAPSHOTS"):
                path.write_text(shown, "utf-8")
            assert shown == path.read_text("utf-8")
    office.desk.close()
