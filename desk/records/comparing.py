"""What the board saved: the yard's own days beside a replay of each with no board."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import astuple, dataclass, field, replace
from datetime import date
from enum import Enum
from statistics import fmean

from haulboard.db.log import reports_between
from haulboard.db.stock import ledger_for
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.records.reporting import day_records, period_of
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.calendar import is_working_day, week_start
from haulboard.engine.model.workday import DAY
from haulboard.engine.parameters import COSTS
from haulboard.engine.simulation.real_day import RealDay, WeekSoFar
from haulboard.engine.simulation.replay import Replay, Waits, replay, unseen_mills
from haulboard.engine.statistics.intervals import Interval, mean_interval
from haulboard.engine.statistics.performance import DayRecord, Performance
from haulboard.engine.statistics.tally import Tally
from haulboard.engine.stock.ledger import keeps_books
from haulboard.engine.stock.orders import first_day_owed

# With fewer loads than this in a day, there is no queue to speak of.
FEWEST_LOADS = 4
# With fewer days or weeks than this, their scatter says nothing.
FEWEST_FOR_A_RANGE = 3


class Gap(Enum):
    """Why a day with trips was left out."""

    UNDER_WAY = "it is not over yet"
    FEW_LOADS = f"it has fewer than {FEWEST_LOADS} loads"
    UNFIT = "most of its trips do not fit the yard's trucks, landings or hours"
    INCOMPLETE = "most of its loads seem not to have been reported"


@dataclass(frozen=True)
class Figures:
    """Of one day, or of several added up. Waits and overtime are in hours."""

    loads: int = 0
    crane_waiting_hours: float = 0
    loader_waiting_hours: float = 0
    waiting_hours: float = 0
    overtime_hours: float = 0
    minutes_over: float = 0
    profit: float = 0
    net: float = 0

    def __add__(self, other: "Figures") -> "Figures":
        return Figures(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    def __sub__(self, other: "Figures") -> "Figures":
        return Figures(*(a - b for a, b in zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True)
class ComparedDay:
    """`fixed_trips` are the same in both."""

    date: date
    actual: Figures
    replayed: Figures
    had_board: bool
    fixed_trips: int
    # What an hour of waiting was taken to cost.
    price: float

    @property
    def difference(self) -> Figures:
        return self.actual - self.replayed


@dataclass
class Comparison:
    """Each difference is the real figure less the replay's."""

    first: date
    last: date
    days: list[ComparedDay] = field(default_factory=list)
    left_out: dict[date, Gap] = field(default_factory=dict)
    unseen_mills: set[str] = field(default_factory=set)
    has_limits: bool = False
    # With stock or orders, one day's gain may be the next one's loss, so only weeks stand alone.
    has_books: bool = False

    @property
    def actual(self) -> Figures:
        return sum((day.actual for day in self.days), Figures())

    @property
    def replayed(self) -> Figures:
        return sum((day.replayed for day in self.days), Figures())

    @property
    def difference(self) -> Figures:
        return self.actual - self.replayed

    @property
    def range_of_net(self) -> Interval | None:
        """The 95% confidence interval of a day's mean difference."""
        nets = defaultdict(list)
        for day in self.days:
            nets[week_start(day.date) if self.has_books else day.date].append(day.difference.net)
        means = [fmean(each) for each in nets.values()]
        return mean_interval(means) if len(means) >= FEWEST_FOR_A_RANGE else None


def _is_over(snapshot: Snapshot) -> bool:
    """Whether today's hauling is done: the cranes have shut, or no truck is out or to go."""
    day = snapshot.day
    if first_day_owed(snapshot.yard, snapshot.now) > day.today.date:
        return True
    return not (any(map(day.out, day.latest)) or snapshot.standing().trips())


def _real_day(desk: Desk, snapshot: Snapshot, record: DayRecord) -> RealDay:
    yard, day, board = record.yard, record.day, record.opening_board
    assumed = [report for report in snapshot.assumed if report.at < day.end]
    with desk.store.reading() as connection:
        reports = reports_between(connection, snapshot.yard, day.start, day.end) + assumed
        has_books = board and keeps_books(yard)
        ledger = ledger_for(connection, yard, day, assumed, as_it_was=True) if has_books else None
    announced = frozenset((str(a.truck or a.place), a.starts) for a in reports if a.starts)
    followed = follow_reports(yard, day, reports)
    return RealDay(yard, followed, record.trips, board.plan if board else None, ledger, announced)


def _was_idle(record: DayRecord) -> bool:
    """Whether the board had nothing left to haul on a working day. A replay may still have."""
    board = record.opening_board
    return bool(board and not board.plan.loads and is_working_day(record.yard, record.day.date))


def _gap_in(real: RealDay, week: WeekSoFar) -> Gap | None:
    """A light day counts after busier ones, because the replay may have wood to catch up on."""
    loads, movable = len(real.lanes_of(real.trips)), len(real.lanes_of(real.movable))
    if loads < FEWEST_LOADS and not (week.samples and real.ledger):
        return Gap.FEW_LOADS
    if _is_incomplete(real):
        return Gap.INCOMPLETE
    return Gap.UNFIT if 2 * movable < loads else None


def _is_incomplete(real: RealDay) -> bool:
    """It has under half of its board's loads, and no trouble was reported that may explain that."""
    day = real.day
    outages = (each for theirs in (*day.downs.values(), *day.closures.values()) for each in theirs)
    has_trouble = day.wood or any(day.today.holds(each.start) for each in outages)
    return bool(real.board and 2 * len(real.trips) < real.board.loads and not has_trouble)


def _tally(desk: Desk, record: DayRecord) -> Tally:
    """By the report's own rules."""
    report = Performance(record.day.date, record.day.date, record.yard.zone)
    report.add_day(record, desk.now())
    return report.total


def _figures(tally: Tally, crane: float, waits: Waits, price: float) -> Figures:
    waiting = crane + waits.loaders
    net = tally.profit - price * waiting - COSTS.overtime * waits.overtime
    hours = crane, waits.loaders, waiting, waits.overtime
    return Figures(tally.loads, *hours, waits.minutes_over or 0, tally.profit, net)


def _compared(
    desk: Desk, record: DayRecord, real: RealDay, found: Replay, price: float | None
) -> ComparedDay:
    """The real wait at the cranes is the report's. The model says how much the replay adds."""
    prices = price, record.yard.waiting_cost_per_hour, COSTS.waiting
    price = next(each for each in prices if each is not None)
    actual, replayed = _tally(desk, record), _tally(desk, replace(record, trips=found.trips))
    crane = actual.waiting_minutes / 60
    longer = found.replayed.crane - found.retraced.crane
    return ComparedDay(
        record.day.date,
        _figures(actual, crane, found.retraced, price),
        _figures(replayed, max(0, crane + longer), found.replayed, price),
        real.board is not None,
        len(real.fixed),
        price,
    )


def compare_days(
    desk: Desk,
    first: date | None,
    last: date | None,
    cost_per_hour: float | None = None,
    progress: Callable[[int, int], None] = lambda done, days: None,
) -> Comparison:
    """With neither end it is today's. Each Monday's replay starts from the real stock again."""
    snapshot = desk.snapshot()
    today = snapshot.day.today.date
    comparison = Comparison(*period_of(desk, snapshot.yard, first, last))
    last = min(comparison.last, today if _is_over(snapshot) else today - DAY)
    weeks: dict[date, WeekSoFar] = {}
    began = None
    for record in day_records(desk, snapshot.yard, comparison.first, comparison.last):
        day = record.day.date
        week = weeks.get(week_start(day), WeekSoFar())
        if not (record.trips or (week.samples and _was_idle(record))):
            continue
        if day > last:
            comparison.left_out[day] = Gap.UNDER_WAY
            continue
        began = began or day
        progress((day - began).days, (last - began).days + 1)
        real = _real_day(desk, snapshot, record)
        if gap := _gap_in(real, week):
            comparison.left_out[day] = gap
            continue
        found, weeks[week_start(day)] = replay(real, week, last)
        comparison.days.append(_compared(desk, record, real, found, cost_per_hour))
        comparison.unseen_mills |= unseen_mills(record.trips)
        comparison.has_books |= real.ledger is not None
        comparison.has_limits |= any(group.duty for group in record.yard.trucks)
    return comparison
