"""The report of a day, a week or a month."""

from datetime import date
from functools import partial

from textual import work
from textual.worker import Worker, get_current_worker

from haulboard.desk.desk import Desk
from haulboard.desk.records import report_text
from haulboard.desk.records.reporting import report_days
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.performance import Performance
from haulboard.tui.drawing.panels import Cursor, Panel
from haulboard.tui.drawing.text import STRONG, styled
from haulboard.tui.records.page import READING, Actions, rows_of
from haulboard.tui.records.period import PeriodPage
from haulboard.tui.records.statement import StatementScreen


def _comparison_lines(desk: Desk, first: date, last: date, worker: Worker[None]) -> list[str]:
    """A month may take a while, so it gives up once nobody is waiting for it."""
    from haulboard.desk.records.comparing import compare_days
    from haulboard.desk.records.comparison_text import comparison_lines

    def go_on(done: int, days: int) -> None:
        if worker.is_cancelled:
            raise Refusal("The comparison was stopped.")

    return comparison_lines(compare_days(desk, first, last, progress=go_on))


class ReportScreen(PeriodPage):
    """The summary, above one of the report's tables. Or else what the board saved."""

    KEYS = "Left/Right step  d day  w week  m month  c compare  Tab next table  Esc back"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        if desk.yard.rates:
            self.KEYS = self.KEYS.replace("Tab next table", "s pay  Tab table")
        self._summary: list[str] = []
        self._report: Performance | None = None
        # As they were last laid out, and for which width.
        self._tables: dict[str, list[str]] = {}
        self._width: int | None = None
        self._chosen = ""
        # None while the report itself is shown.
        self._comparison: list[str] | None = None

    def actions(self) -> Actions:
        pay = {"s": self._open_statement} if self.desk.yard.rates else {}
        return {**super().actions(), "c": self._compare_or_not, **pay}

    def _open_statement(self) -> None:
        self.app.push_screen(StatementScreen(self.desk, self))

    @property
    def _shown(self) -> str:
        return self._chosen if self._chosen in self._tables else next(iter(self._tables))

    def _lay_out(self, width: int) -> None:
        if self._report and width != self._width:
            self._tables = report_text.tables(self._report, self.desk.yard, width)
            self._width = width

    def panels(self, width: int) -> list[Panel]:
        if self._comparison is not None:
            return [Panel("What the board saved", rows_of(self._comparison, width), "c goes back")]
        summary = Panel("Summary", rows_of(self._summary, width), least=10)
        self._lay_out(width)
        if not self._tables:
            return [summary]
        heading, *rows = self._tables[self._shown]
        place = f"table {list(self._tables).index(self._shown) + 1} of {len(self._tables)}"
        table = Panel(self._shown, rows_of(rows, width), place, [styled((heading, STRONG))])
        return [summary, table]

    @work(exclusive=True, group="report")
    async def load(self) -> None:
        self.tell(READING)
        first, last = self.span
        if report := await self.attempt(partial(report_days, self.desk, first, last)):
            self.heading, self.cursor = f"Report: {report_text.period(report)}", Cursor()
            self._summary = report_text.summary_lines(report)
            self._report, self._width = report, None
            if self._comparison is None:
                self.tell("")
            else:
                await self._compare(first, last)

    async def _compare(self, first: date, last: date) -> None:
        self._comparison = []
        self.tell("Replaying the days...")
        job = partial(_comparison_lines, self.desk, first, last, get_current_worker())
        if lines := await self.attempt(job):
            self._comparison = lines
            self.tell("")

    def _compare_or_not(self) -> None:
        self._comparison = [] if self._comparison is None else None
        self.load()

    def turn(self, direction: int) -> None:
        if self._comparison is not None:
            self._compare_or_not()
        elif titles := list(self._tables):
            self._chosen = titles[(titles.index(self._shown) + direction) % len(titles)]
