"""The report of a day, a week or a month."""

from datetime import date
from functools import partial

from textual import work
from textual.worker import Worker, get_current_worker

from haulboard.desk.desk import Desk
from haulboard.desk.records import report_text
from haulboard.desk.records.reporting import report_days
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.performance import Performance
from haulboard.tui.drawing.panels import Cursor, Panel
from haulboard.tui.drawing.text import STRONG, styled
from haulboard.tui.records.page import READING, Actions, RecordsPage, rows_of


def _span(day: date, length: str) -> tuple[date, date]:
    """The day, or the week from Monday or the month that holds it."""
    if length == "week":
        return week_start(day), week_start(day) + 6 * DAY
    if length == "month":
        return day.replace(day=1), (day.replace(day=28) + 4 * DAY).replace(day=1) - DAY
    return day, day


def _comparison_lines(desk: Desk, first: date, last: date, worker: Worker[None]) -> list[str]:
    """A month may take a while, so it gives up once nobody is waiting for it."""
    from haulboard.desk.records.comparing import compare_days
    from haulboard.desk.records.comparison_text import comparison_lines

    def go_on(done: int, days: int) -> None:
        if worker.is_cancelled:
            raise Refusal("The comparison was stopped.")

    return comparison_lines(compare_days(desk, first, last, progress=go_on))


class ReportScreen(RecordsPage):
    """The summary, above one of the report's tables. Or else what the board saved."""

    KEYS = "Left/Right step  d day  w week  m month  c compare  Tab next table  Esc back"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._day, self._length = self._today(), "day"
        self._summary: list[str] = []
        self._report: Performance | None = None
        # As they were last laid out, and for which width.
        self._tables: dict[str, list[str]] = {}
        self._width: int | None = None
        self._chosen = ""
        # None while the report itself is shown.
        self._comparison: list[str] | None = None

    def _today(self) -> date:
        return day_of(self.desk.yard, self.desk.now()).date

    def on_mount(self) -> None:
        self._load()

    def actions(self) -> Actions:
        return {
            **{each[0]: partial(self._choose_length, each) for each in ("day", "week", "month")},
            "c": self._compare_or_not,
            "left": partial(self._step, -1),
            "right": partial(self._step, 1),
            "tab": partial(self._turn, 1),
            "shift+tab": partial(self._turn, -1),
        }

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
    async def _load(self) -> None:
        self.tell(READING)
        first, last = _span(self._day, self._length)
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
        self._load()

    def _step(self, direction: int) -> None:
        first, last = _span(self._day, self._length)
        if direction > 0 and last >= self._today():
            self.message = "There is nothing later yet."
        else:
            self._day = last + DAY if direction > 0 else first - DAY
            self._load()

    def _choose_length(self, length: str) -> None:
        self._length = length
        self._load()

    def _turn(self, direction: int) -> None:
        if self._comparison is not None:
            self._compare_or_not()
        elif titles := list(self._tables):
            self._chosen = titles[(titles.index(self._shown) + direction) % len(titles)]
