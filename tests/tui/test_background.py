"""What happens with no key pressed: re-plans, other terminals, and a store in trouble."""

import gc
import sqlite3
from contextlib import closing

import pytest

from haulboard.db.store import Store
from haulboard.desk.demo import living_demo
from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import log_path
from haulboard.engine.model.workday import MINUTE
from tests.tui.dispatcher import logged, sitting_at


@pytest.fixture
def second_desk(office, monkeypatch):
    """Call it for another terminal's desk, which gives up on a lock at once."""
    monkeypatch.setattr("haulboard.db.store.BUSY_SECONDS", 0.05)
    desks = []

    def open_one(**options):
        desks.append(Desk.open(office.path, clock=lambda: office.now, **options))
        return desks[-1]

    yield open_one
    for desk in desks:
        desk.close()


async def test_a_gap_a_disruption_and_a_new_day_each_bring_one_replan(office, quick_replans):
    async with sitting_at(office.at("09:20").desk) as user:
        await user.sees_plan(2, next_at="10:00")
        await user.type("x3\r")
        await user.sees_plan(3, next_at="10:00")
        assert "T3" not in {each.trip.truck for each in user.controller.reader.board.departures}
        office.at("2027-01-12T00:01")
        await user.sees("Today's plan is out")
        assert "Tue 12 Jan" in user.lines[0] and user.board.revision.number == 1


async def test_a_view_board_follows_others_and_changes_nothing(office, second_desk):
    office.at("09:20")
    async with sitting_at(second_desk(view_only=True)) as user:
        office.radio("depart 12 L1")
        await user.sees("Out 1", seconds=2)
        for key in "azrS":
            user.controller.messages.shown.clear()
            await user.type(key)
            assert "This board is view-only." in user.screen
        assert "a arrive" not in user.lines[-1] and not user.controller.refresher.replanner.running
    assert office.board().revision.number == 1


async def test_the_board_stays_up_through_a_lock(office, second_desk, monkeypatch):
    monkeypatch.setattr("haulboard.tui.store_reader._PATIENCE_SECONDS", 0)
    async with sitting_at(second_desk()) as user:
        with closing(sqlite3.connect(office.path, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
            office.at("05:07")
            await user.sees("The store is locked")
            await user.type("d12 L1\r")
            assert "Not recorded (depart 12 L1)" in user.screen and "05:07" in user.lines[0]
        await user.type("d↑\r")
        assert "The store is locked" not in user.screen
    assert logged(office.desk) == ["T12 left 05:07 for L1"]


@pytest.mark.parametrize(
    ("pragma", "word"), [("query_only=ON", "read-only"), ("max_page_count=1", "full")]
)
async def test_a_store_that_takes_no_writes_is_named(
    office, second_desk, monkeypatch, pragma, word
):
    connect = Store.connect

    def crippled(store):
        connection = connect(store)
        connection.execute(f"PRAGMA {pragma}")
        return connection

    monkeypatch.setattr(Store, "connect", crippled)
    async with sitting_at(second_desk(), size=(160, 30)) as user:
        await user.type(("n" + "log " * 100 + "\r") * 12)
        assert "Not recorded" in user.screen and word in user.screen
        assert "Departures" in user.screen


@pytest.mark.slow
async def test_a_failed_replan_is_logged_and_not_hammered(office, monkeypatch):
    tries = []

    def fail(*_, **__):
        tries.append(1)
        raise ZeroDivisionError

    monkeypatch.setattr("haulboard.tui.replanner.replan", fail)
    monkeypatch.setattr("haulboard.tui.refresh._REFRESH_SECONDS", 0.01)
    async with sitting_at(office.at("06:00").desk) as user:
        await user.sees("The re-plan failed")
        await user.pilot.pause(0.3)
        assert len(tries) == 1 and "ZeroDivisionError" in log_path().read_text()
        monkeypatch.undo()
        await user.type("r")
        await user.sees_plan(2, next_at="07:00")
        assert "failed" not in user.screen


async def test_quitting_kills_the_solver_and_logs_no_error(office):
    async with sitting_at(office.at("06:00").desk) as user:
        replanner = user.controller.refresher.replanner
        await user.until(lambda: replanner._solver)
        user.burst("q")
        await user.until(lambda: user.app.return_code is not None)
    assert replanner._solver.process.poll() is not None
    assert not log_path().exists()


async def test_a_refresh_never_moves_the_cursor(office):
    async with sitting_at(office.desk) as user:
        await user.type("↓↓↓")
        chosen = user.controller.pages.chosen
        first = office.board().departures[0].trip.truck
        office.radio(f"depart {first}")
        office.at("05:20")
        await user.look()
        assert chosen.truck != first and user.controller.pages.chosen.key == chosen.key
        assert f"{chosen.truck} {chosen.landing}" in user.highlighted
        await user.type("d\r")
        assert logged(office.desk)[-1] == f"{chosen.truck} left 05:20 for {chosen.landing}"
        assert not user.highlighted


async def test_refreshes_leave_nothing_behind(office):
    async def objects_after(minutes):
        for _ in range(minutes):
            office.now += MINUTE
            await user.look()
        gc.collect()
        return sum("haulboard" in str(type(each)) for each in gc.get_objects())

    async with sitting_at(office.desk) as user:
        widgets, settled = len(user.app.screen.query("*")), await objects_after(10)
        assert await objects_after(40) < settled + 40
        assert len(user.app.screen.query("*")) == widgets


@pytest.mark.slow
async def test_the_demo_plays_by_itself_and_can_be_steered():
    with living_demo() as demo:
        async with sitting_at(demo.desk, demo=demo) as user:
            await user.type("+++")
            await user.sees("Radio: ")
            assert "demo ×300, simulated" in user.lines[1] and "Space pause" in user.lines[-1]
            await user.type("-m")
            assert "demo ×120, you report" in user.lines[1]
            await user.type(" nmine\r")
            assert "demo paused" in user.lines[1] and "Note: mine" in logged(demo.desk)
