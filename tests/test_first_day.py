"""docs/guide/first-day.md, followed from top to bottom: its forms, keys, screens and commands."""

import re
import shlex
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from haulboard.tui.app import BoardApp
from tests.tui.conftest import quick_replans as quick_replans
from tests.tui.dispatcher import Dispatcher

PAGE = Path(__file__).parents[1] / "docs" / "guide" / "first-day.md"


class Clock:
    def set(self, time):
        self.now = datetime.fromisoformat(f"2027-01-11T{time}")

    def __call__(self):
        return self.now.replace(tzinfo=ZoneInfo("America/Toronto"))


def rows_of(table):
    _, body = table.children
    return [[cell.children[0].content for cell in row.children] for row in body.children]


def keys_of(cell):
    words, enter = re.fullmatch(r"`(.+)`( Enter)?", cell).groups()
    return words + "\r" * bool(enter)


async def fill_in(user, pages):
    user.burst("1")
    for number, page in enumerate(pages, 1):
        await user.sees(f"Set-up {number} of 4")
        user.burst("".join(f"{keys_of(cell)}\r" for row in rows_of(page) for cell in row))
        if number > 1:
            user.burst("\r")
    user.burst("s")
    await user.until(lambda: user.controller, seconds=120)


async def wait_for_the_replan(user):
    await user.look()
    replanner = user.controller.refresher.replanner
    await user.until(lambda: not (user.board.replan_due or replanner.running), seconds=120)


async def test_the_day_goes_as_the_page_says(quick_replans, haulboard, monkeypatch, tmp_path):
    blocks = SyntaxTreeNode(MarkdownIt().enable("table").parse(PAGE.read_text("utf-8"))).children
    tables = [block for block in blocks if block.type == "table"]
    shell = [block.content for block in blocks if block.type == "fence" and block.info == "sh"]
    # Installing is left to test_install.py, and BoardApp is what `haulboard` opens.
    assert shell[:2] == ["pipx install .\n", "haulboard\n"]
    clock = Clock()
    clock.set("05:50")
    monkeypatch.setattr("haulboard.desk.setup.office_clock", lambda zone: clock)
    monkeypatch.chdir(tmp_path)

    app = BoardApp(None)
    async with app.run_test(size=(80, 24)) as pilot:
        user = Dispatcher(app, pilot)
        await user.sees("Set up my yard")
        await fill_in(user, tables[:4])
        await wait_for_the_replan(user)
        for block in blocks:
            if block.type == "fence" and block.info == "text":
                for line in block.content.splitlines():
                    await user.sees(line)
            elif block in tables[4:]:
                for time, _, typed, answer in rows_of(block):
                    clock.set(time)
                    await wait_for_the_replan(user)
                    await user.type(keys_of(typed))
                    await user.sees(answer)
                    await wait_for_the_replan(user)
    app.desk.close()

    printed = ""
    for line in "".join(shell[2:]).splitlines():
        code, output, errors = haulboard(*shlex.split(line)[1:], now="2027-01-11T16:00")
        assert code == 0, errors
        printed += output
    assert "Cedar Yard" in printed
    assert haulboard("check", "--db", "monday.db")[0] == 0
