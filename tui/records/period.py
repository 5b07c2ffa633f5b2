"""A page about a day, a week or a month, which steps through time."""

from datetime import date
from functools import partial

from haulboard.desk.desk import Desk
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.workday import DAY, day_of
from haulboard.tui.records.page import Actions, RecordsPage


class PeriodPage(RecordsPage):
    """It opens on today, or on the period of the page that it came from."""

    def __init__(self, desk: Desk, came_from: "PeriodPage | None" = None) -> None:
        super().__init__(desk)
        self._day: date = came_from._day if came_from else self._today()
        self._length: str = came_from._length if came_from else "day"

    def load(self) -> object:
        raise NotImplementedError

    def turn(self, direction: int) -> None:
        """To the next table."""
        raise NotImplementedError

    def _today(self) -> date:
        return day_of(self.desk.yard, self.desk.now()).date

    @property
    def span(self) -> tuple[date, date]:
        """The day, or the week from Monday or the month that holds it."""
        day = self._day
        if self._length == "week":
            return week_start(day), week_start(day) + 6 * DAY
        if self._length == "month":
            return day.replace(day=1), (day.replace(day=28) + 4 * DAY).replace(day=1) - DAY
        return day, day

    def on_mount(self) -> None:
        self.load()

    def actions(self) -> Actions:
        return {
            **{each[0]: partial(self._choose_length, each) for each in ("day", "week", "month")},
            "left": partial(self._step, -1),
            "right": partial(self._step, 1),
            "tab": partial(self.turn, 1),
            "shift+tab": partial(self.turn, -1),
        }

    def _step(self, direction: int) -> None:
        first, last = self.span
        if direction > 0 and last >= self._today():
            self.message = "There is nothing later yet."
        else:
            self._day = last + DAY if direction > 0 else first - DAY
            self.load()

    def _choose_length(self, length: str) -> None:
        self._length = length
        self.load()
