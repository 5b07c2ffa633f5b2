"""The demo: a throw-away store in which a simulated day plays on a fast clock."""

import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, date, datetime
from pathlib import Path

from haulboard.desk.board.read_model import Board, read_board
from haulboard.desk.clock import office_clock
from haulboard.desk.demo_positions import Drive, show_positions
from haulboard.desk.files import starter_toml
from haulboard.desk.planning.replanning import replan
from haulboard.desk.reports.recording import report
from haulboard.desk.reports.requests import Request
from haulboard.desk.setup import create_store
from haulboard.engine.day.hauls import haul_legs
from haulboard.engine.day.reports import Event
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.workday import DAY, MINUTE, day_of, wall_time, work_day
from haulboard.engine.refusal import Refusal
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.made_up_map import with_made_up_map
from haulboard.engine.yard_file.file import parse_yard

_REGION = Path(__file__).with_name("demo_region.toml")
# Simulated minutes a real minute.
_SPEEDS = (1, 10, 30, 60, 120, 300)
# The morning that is played before the board opens, in minutes after midnight.
_PLANNED, _REPLANNED, _OPENS = 3 * 60 + 45, 9 * 60, 9 * 60 + 40


def _weekday_from(day: date) -> date:
    """A weekend has too little work to show, so its demo plays the Monday after."""
    return day if day.weekday() < 5 else week_start(day) + 7 * DAY


class Demo:
    """While it is `driving`, it reports each departure and arrival, as a dispatcher would.

    At a mill that nobody reports from, it leaves them for the board to assume. If it is `tracked`,
    it reports those too, and gives each truck a made-up position.
    """

    def __init__(self, folder: Path, *, mills: bool = False, tracked: bool = False) -> None:
        yard = parse_yard(_REGION.read_bytes() if mills else starter_toml().encode())
        yard, self._is_tracked = with_made_up_map(yard) if tracked else yard, tracked
        today = work_day(yard, _weekday_from(day_of(yard, office_clock(yard.zone)()).date))
        self._date = today.date
        self.paused, self.driving, self.speed = True, True, _SPEEDS[2]
        self._changing = threading.RLock()
        self._set_at, self._set_to = time.monotonic(), wall_time(yard.zone, today.date, _PLANNED)
        self._luck = Luck(yard, Grid.over(yard, today), Weather(), "demo")
        self.desk = create_store(folder / "demo.db", yard, self._now)
        self.desk.by = "demo"

    def _now(self) -> datetime:
        with self._changing:
            running = 0 if self.paused else (time.monotonic() - self._set_at) * self.speed / 60
            return (self._set_to + running * MINUTE).astimezone(UTC)

    def _change(self, *, paused: bool, speed: int) -> None:
        with self._changing:
            self._set_to, self._set_at = self._now(), time.monotonic()
            self.paused, self.speed = paused, speed

    def toggle_pause(self) -> None:
        self._change(paused=not self.paused, speed=self.speed)

    def faster(self) -> None:
        self._change(paused=False, speed=next((s for s in _SPEEDS if s > self.speed), self.speed))

    def slower(self) -> None:
        self._change(paused=False, speed=max((s for s in _SPEEDS if s < self.speed), default=1))

    def toggle_driving(self) -> None:
        self.driving = not self.driving

    def play_the_morning(self) -> None:
        replan(self.desk)
        for minute in range(_PLANNED, _OPENS + 1, 5):
            self._set_to = wall_time(self.desk.yard.zone, self._date, minute)
            self._report_what_is_due()
            if minute == _REPLANNED:
                replan(self.desk)
        self.toggle_pause()

    def step(self) -> list[str]:
        """Make the reports that have come due, and return their answers."""
        return self._report_what_is_due() if self.driving and not self.paused else []

    def _drives(self, board: Board) -> Iterator[Drive]:
        trips_made: Counter[str] = Counter()
        for haul in board.hauls:
            trips_made[haul.truck] += 1
            legs = haul_legs(self.desk.yard, haul)
            out, _, back = self._luck.factors(haul.truck, trips_made[haul.truck])
            minutes = legs.out * out + (legs.loading + legs.back) * back
            # A tracker's word on a truck's delay must not change that delay.
            is_radioed = haul.radioed and not haul.behind
            arrives = haul.due if is_radioed else haul.departed + round(minutes) * MINUTE
            yield Drive(haul, legs.out * out, legs.loading * back, arrives)

    def _requests(self, board: Board) -> Iterator[Request]:
        mills = () if self._is_tracked else board.yard.mills
        unreported = {mill.name for mill in mills if not mill.reported}
        for haul, _, _, arrives in self._drives(board):
            if not haul.arrived and arrives <= board.now and haul.mill not in unreported:
                yield Request(Event.ARRIVE, haul.truck, at=arrives.isoformat())
        parked = {truck.name for truck in board.trucks if truck.state == "parked"}
        for each in board.departures:
            if (
                each.is_now
                and each.trip.truck in parked
                and each.trip.origin not in unreported
                and (each.trip.depart <= board.now or each.change)
            ):
                yield Request(Event.DEPART, each.trip.truck, each.trip.landing)

    def _report_what_is_due(self) -> list[str]:
        answers, board = [], read_board(self.desk.snapshot())
        for request in self._requests(board):
            # The user may have reported otherwise meanwhile, and their word stands.
            with suppress(Refusal):
                mine = set(self.desk.own_actions)
                answers.append(report(self.desk, request).text)
                # Undo is for the user's reports first.
                self.desk.own_actions &= mine
        if self._is_tracked:
            show_positions(self.desk, board, self._drives(board))
        return answers


@contextmanager
def living_demo(*, mills: bool = False, tracked: bool = False) -> Iterator[Demo]:
    with tempfile.TemporaryDirectory(prefix="haulboard-demo-") as folder:
        demo = Demo(Path(folder), mills=mills, tracked=tracked)
        with closing(demo.desk):
            demo.play_the_morning()
            yield demo
