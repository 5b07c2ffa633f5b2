from contextlib import asynccontextmanager

from textual.app import App

from haulboard.desk.desk import Desk
from haulboard.desk.records.importing import import_table
from haulboard.engine.tables.sheet import Hints
from haulboard.tui.records.estimate import EstimateScreen
from haulboard.tui.records.report import ReportScreen
from tests.unplanned import open_office as open_office


def with_history(office, tmp_path):
    rows = [
        f"{truck},{landing},2027-01-0{day} 06:00,2027-01-0{day} 08:30"
        for day in range(4, 9)
        for truck, landing in (("T1", "L1"), ("T2", "L2"), ("[/b]", "[red]X"))
    ]
    (file := tmp_path / "trips.csv").write_text(
        "\n".join(["truck,landing,departed,arrived", *rows])
    )
    import_table(office.desk, file, Hints())
    return office.desk


@asynccontextmanager
async def showing(screen):
    """Yields a function that presses keys and returns what is then on the screen."""
    app = App()
    async with app.run_test(size=(80, 24)) as pilot:
        await app.push_screen(screen)

        async def press(*keys):
            for key in (None, *keys):
                await (pilot.press(key) if key else pilot.pause())
                await app.workers.wait_for_complete()
            await pilot.pause()
            lines = screen.canvas.lines if app.screen is screen else []
            return "\n".join("".join(part.text for part in line) for line in lines)

        yield press


def round_trips(desk):
    return [landing.round_trip_minutes for landing in desk.snapshot().yard.landings[:2]]


async def test_only_ticked_values_are_applied_and_z_takes_them_back(office, tmp_path):
    desk = with_history(office, tmp_path)
    async with showing(EstimateScreen(desk)) as press:
        text = await press()
        assert "[x] L1     round_trip_minutes  114  150  5 trips" in text
        assert "[red]X" in text
        assert "Caps Lock" in await press("7", "enter", "A", "1", "enter")
        assert round_trips(desk) == [114, 180]
        assert "Changed 1 value" in await press("down", "space", "down", "space", "a")
        assert "Nothing is ticked" in await press("a")
        assert round_trips(desk) == [150, 180]
        await press("z")
        assert round_trips(desk) == [114, 180]
        assert "Estimates" not in await press("escape")


async def test_a_view_only_desk_applies_nothing(office, tmp_path):
    with_history(office, tmp_path)
    desk = Desk.open(office.path, view_only=True, clock=office.desk.clock)
    async with showing(EstimateScreen(desk)) as press:
        assert "view-only" in await press("a")
    assert round_trips(desk) == [114, 180]
    desk.close()


async def test_with_no_trips_the_estimate_says_so(office):
    async with showing(EstimateScreen(office.desk)) as press:
        assert "no trips" in await press("space", "a", "z", "p")


async def test_the_report_steps_through_days_and_weeks(office, tmp_path):
    async with showing(ReportScreen(with_history(office, tmp_path))) as press:
        assert "Mon 11 Jan 2027" in await press()
        assert "nothing later" in await press("right")
        text = await press("w", "left", "tab")
        assert "Report: Mon 4 Jan 2027 to Sun 10 Jan 2027" in text
        assert "By truck" in text
        assert "Loads      15" in text
        assert "[/b]" in text
        assert "Report" not in await press("escape")


async def test_c_shows_what_the_board_saved_for_the_period_on_the_screen(office, tmp_path):
    rows = [f"T{n},L1,2027-01-08 0{5 + n}:00,2027-01-08 0{6 + n}:54" for n in (1, 2, 3)]
    rows.append("T1,L1,2027-01-08 09:00,2027-01-08 10:54")
    (file := tmp_path / "trips.csv").write_text(
        "\n".join(["truck,landing,departed,arrived", *rows])
    )
    import_table(office.desk, file, Hints())
    async with showing(ReportScreen(office.desk)) as press:
        assert "too little to go on" in await press("c")
        text = await press("w", "left")
        assert "An estimate: in 1 day" in text and "Esc back" in text
        assert "By landing" in await press("c")
