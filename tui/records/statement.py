"""What each haulier is owed for a day, a week or a month."""

import asyncio
from collections.abc import Callable
from functools import partial

from textual import work

from haulboard.desk.desk import Desk
from haulboard.desk.records import statement_text
from haulboard.desk.records.closing import close_statement, closing_remarks, refuse_to_close
from haulboard.desk.records.report_text import dates_text
from haulboard.desk.records.statements import Statement, make_statement
from haulboard.engine.refusal import Refusal
from haulboard.tui.drawing.panels import Cursor, Panel
from haulboard.tui.records.page import READING, Actions, rows_of
from haulboard.tui.records.period import PeriodPage


class StatementScreen(PeriodPage):
    """The totals, above one haulier's lines."""

    KEYS = "Left/Right step  d day  w week  m month  Tab haulier  p close as paid  Esc back"

    def __init__(self, desk: Desk, came_from: PeriodPage | None = None) -> None:
        super().__init__(desk, came_from)
        self._statement: Statement | None = None
        self._chosen = 0
        self._is_asking = False
        # As they were last laid out, by haulier and width.
        self._laid_out: dict[tuple[int, int], list[Panel]] = {}

    def actions(self) -> Actions:
        return {**super().actions(), "p": self._ask_to_close}

    def press(self, key: str) -> None:
        if not self._is_asking:
            super().press(key)
            return
        self._is_asking, self.message = False, "Nothing was closed."
        if key == "y" and self._statement:
            self._close(self._statement)

    def turn(self, direction: int) -> None:
        if self._statement and self._statement.accounts:
            self._chosen = (self._chosen + direction) % len(self._statement.accounts)
            self.cursor = Cursor()

    def panels(self, width: int) -> list[Panel]:
        if self._statement is None:
            return [Panel("Totals", [])]
        if (self._chosen, width) not in self._laid_out:
            self._laid_out[self._chosen, width] = self._lay_out(self._statement, width)
        return self._laid_out[self._chosen, width]

    def _lay_out(self, statement: Statement, width: int) -> list[Panel]:
        accounts = list(statement.accounts.items()) or [(None, statement.no_account)]
        haulier, account = accounts[self._chosen]
        name, units = haulier or "No haulier", statement.letterhead.units
        totals = statement_text.closed_text(statement, account)
        totals += statement_text.totals_text(name, account.whole, account.to_pay, units)
        if len(accounts) > 1:
            totals.append(f"All together: {statement_text.total_text(statement.whole, units)}")
        lines = rows_of(statement_text.account_body(statement, account, width), width)
        place = f"haulier {self._chosen + 1} of {len(accounts)}"
        return [Panel("Totals", rows_of(totals, width), least=6), Panel(name, lines, place)]

    async def _show(self, job: Callable[[], Statement]) -> Statement | None:
        self.tell(READING)
        if statement := await self.attempt(job):
            self.heading = f"Statement: {dates_text(statement.first, statement.last)}"
            self._statement, self._laid_out, self.cursor = statement, {}, Cursor()
            self._chosen = min(self._chosen, max(0, len(statement.accounts) - 1))
            self.tell("")
        return statement

    @work(exclusive=True, group="statement")
    async def load(self) -> None:
        await self._show(partial(make_statement, self.desk, *self.span))

    def _ask_to_close(self) -> None:
        statement = self._statement
        if statement is None or (statement.first, statement.last) != self.span:
            return
        try:
            refuse_to_close(self.desk, statement)
        except Refusal as refusal:
            self.message = str(refusal)
            return
        self._is_asking = True
        days = dates_text(statement.first, statement.last)
        self.message = f"Close {days} for every haulier, as paid? Press y for yes."

    @work(group="closing")
    async def _close(self, seen: Statement) -> None:
        job = partial(close_statement, self.desk, seen.first, seen.last, as_seen=seen)
        if closed := await self._show(job):
            self.tell(" ".join(await asyncio.to_thread(closing_remarks, self.desk, closed)))
        else:
            refusal = self.message
            await self._show(partial(make_statement, self.desk, *self.span))
            self.tell(refusal)
