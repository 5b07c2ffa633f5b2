"""The way to the set-up, estimate and report screens, and back."""

import pytest

from haulboard.desk.desk import store_path
from tests.office import EXAMPLES
from tests.tui.dispatcher import logged, sitting_at


@pytest.mark.parametrize(
    ("key", "name"), [("S", "SetupScreen"), ("E", "EstimateScreen"), ("R", "ReportScreen")]
)
async def test_their_keys_are_their_own_until_they_close(office, key, name):
    async with sitting_at(office.desk) as user:
        await user.type(f"{key}xd")
        assert type(user.app.screen).__name__ == name and user.controller.prompt is None
        user.burst("\x1bx3\r")
        await user.sees("T3 down 05:00")
    assert logged(office.desk) == ["T3 down 05:00"]


async def test_a_first_run_leads_from_set_up_into_the_board(monkeypatch):
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-11T05:00")
    async with sitting_at(None) as user:
        await user.type("2s")
        await user.sees("Today's plan is out")
        await user.type("d\r")
        assert "Pine Creek" in user.lines[0] and "Out 1" in user.lines[1]
    assert user.app.desk.store.path == store_path()
    user.app.desk.close()


async def test_a_changed_yard_is_saved_and_replanned(office):
    async with sitting_at(office.desk) as user:
        await user.type(f"Sf{EXAMPLES / 'shen-3.toml'}\rs")
        await user.sees("The yard is saved")
        await user.sees("re-planning")
    assert len(office.desk.yard.landings) == 10
