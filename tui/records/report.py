"""The report of a day, a week or a month."""

from datetime import date
from functools import partial
from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from haulboard.desk.desk import Desk
from haulboard.desk.records import report_text
from haulboard.desk.records.reporting import report_days
from haulboard.engine.statistics.performance import Performance
from haulboard.engine.yard.workday import DAY, day_of
from haulboard.tui.records.page import RecordsPage

_TABLES = {
    "landing": report_text.landing_lines,
    "truck": report_text.truck_lines,
    "day": report_text.day_lines,
}
_KEYS = "Left/Right earlier/later  d day  w week  m month  Tab next table  Esc back"


def _span(day: date, length: str) -> tuple[date, date]:
    """The day, or the week from Monday or the month that holds it."""
    if length == "week":
        monday = day - day.weekday() * DAY
        return monday, monday + 6 * DAY
    if length == "month":
        return day.replace(day=1), (day.replace(day=28) + 4 * DAY).replace(day=1) - DAY
    return day, day


class ReportScreen(RecordsPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "step(-1)", "earlier", priority=True),
        Binding("right", "step(1)", "later", priority=True),
        Binding("d", "length('day')", "a day"),
        Binding("w", "length('week')", "a week"),
        Binding("m", "length('month')", "a month"),
        Binding("tab", "next_table", "by landing, truck or day", priority=True),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._day, self._length, self._table = self._today(), "day", 0
        self._report: Performance | None = None

    def _today(self) -> date:
        return day_of(self.desk.yard, self.desk.now()).date

    def compose(self) -> ComposeResult:
        yield Static(id="title")
        with VerticalScroll(id="body"):
            yield Static(id="text")
        yield Static(id="message")
        yield Static(_KEYS, id="keys")

    def on_mount(self) -> None:
        self.query_one("#body").focus()
        self._load()

    @work(exclusive=True, group="report")
    async def _load(self) -> None:
        self.tell("Reading the records...")
        first, last = _span(self._day, self._length)
        if report := await self.attempt(partial(report_days, self.desk, first, last)):
            self._report = report
            self.tell("")
            self._present()

    def _present(self) -> None:
        if report := self._report:
            by, table = list(_TABLES.items())[self._table]
            self.show("#title", [f"Report by {by}: {report_text.period(report)}"])
            self.show("#text", [*report_text.summary_lines(report), "", *table(report)])
            self.query_one("#body").scroll_home(animate=False)

    def action_step(self, direction: int) -> None:
        first, last = _span(self._day, self._length)
        if direction > 0 and last >= self._today():
            self.tell("There is nothing later yet.")
        else:
            self._day = last + DAY if direction > 0 else first - DAY
            self._load()

    def action_length(self, length: str) -> None:
        self._length = length
        self._load()

    def action_next_table(self) -> None:
        self._table = (self._table + 1) % len(_TABLES)
        self._present()
