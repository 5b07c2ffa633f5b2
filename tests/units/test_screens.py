import pytest

from haulboard.desk.files import load_yard
from haulboard.engine.yard_file.draft import draft_of
from haulboard.tui.setup.drawing import screen_lines
from haulboard.tui.setup.form import Form
from haulboard.tui.setup.pages import EVERY_PAGE, quotas_page
from tests.tui.dispatcher import logged, sitting_at
from tests.units.tall_pines import FILE, metric_lines


async def test_the_board_takes_tons_and_no_page_shows_a_metric_word(pines):
    async with sitting_at(pines) as user:
        await user.type("dT1 L1 yard spruce 7:00\raT1 9:00 31.5\rD300\r")
        await user.sees("spruce 300 tn")
        assert "arrived 09:00 with 31.5 tn" in logged(pines)[1]
        screens = [user.screen]
        for keys in ("t", "t\r", "s", "s\r", "m", "L", "W", "i", "?"):
            await user.type(keys)
            screens.append(user.screen)
            await user.pilot.press("escape", "escape")
    assert metric_lines("\n".join(screens)) == []


@pytest.mark.parametrize("page", [*EVERY_PAGE, quotas_page(in_tonnes=True)], ids=lambda a: a.title)
def test_no_form_shows_a_metric_word(page):
    form = Form(page, draft_of(load_yard(FILE)), lambda: None)
    for column in range(len(page.fields)):
        form.go(0, column)
        lines = screen_lines(form, page.title, "", 80, 24)
        assert metric_lines("\n".join("".join(part[0] for part in line) for line in lines)) == []
