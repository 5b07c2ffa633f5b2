"""The periods that one program plans: the rest of today, and runs of later days that are alike."""

from dataclasses import dataclass, replace
from datetime import date

from haulboard.engine.board.pins import hold_pins
from haulboard.engine.board.situation import Situation, size_up
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import holds_on, week_start
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import DAY, work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.quotas import Quotas
from haulboard.engine.stock.wood import Wood


@dataclass(frozen=True)
class Period:
    """`number` is its place among the quotas' periods. An overnight board takes two places."""

    situation: Situation
    number: int
    dates: tuple[date, ...]
    is_next_week: bool = False

    @property
    def is_today(self) -> bool:
        return self.number == 0

    @property
    def days(self) -> int:
        """How many times over it has its situation's trucks and room."""
        return 1 if self.is_today else len(self.dates)


def _later_day(today: Situation, day: date) -> Situation:
    """With the outages and pins that are known, and every other truck rested and at its base."""
    yard, known = today.yard, today.day
    morning = DaySoFar(work_day(yard, day), downs=known.downs, closures=known.closures)
    morning.pins = known.pins
    # Its wood is the program's to decide, so a pin finds some of whatever lies there now.
    stock = {name: dict.fromkeys(piles, 1e6) for name, piles in today.wood.entered.stock.items()}
    ledger = replace(today.wood.ledger, day=day, stock=stock)
    wood = replace(today.wood, day=morning, ledger=ledger)
    situation = size_up(wood, morning.today.start, repeating=yard.overnight)
    hold_pins(situation, [])
    return situation


def rates_on(yard: Yard, day: date) -> list[bool]:
    return [rate.first <= day <= rate.last for rate in yard.rates]


def _likeness(situation: Situation) -> object:
    yard, grid, day = situation.yard, situation.grid, situation.day.today.date
    minutes = grid.slots * grid.slot_minutes
    return (
        [room.rates for room in situation.rooms.values()],
        [
            [(start, end) for start, end in shifts(grid, kind) if end > 0 and start < minutes]
            for kind in {(kind.shift, kind.crew): kind for kind in yard.kinds}.values()
        ],
        [holds_on(yard, landing.hours, day) for landing in yard.landings],
        situation.forecast.free_slot,
        situation.appointments,
        # A deck has its limits at the end of every day.
        (situation.pinned or yard.decks) and day,
        week_start(day),
        rates_on(yard, day),
    )


def _later_dates(wood: Wood) -> list[date]:
    """Only a yard with stock or products has later days to plan."""
    if wood.alone or not wood.keeps_books:
        return []
    return [wood.monday + ahead * DAY for ahead in range(14 if wood.is_needed_next_week else 7)]


def plan_periods(today: Situation) -> tuple[list[Period], Quotas]:
    """And the quotas of them all."""
    dates = tuple(each.date for each in today.grid.days)
    periods, last = [Period(today, 0, dates)], None
    for day in (each for each in _later_dates(today.wood) if each > dates[-1]):
        situation = _later_day(today, day)
        if (likeness := _likeness(situation)) == last:
            periods[-1] = replace(periods[-1], dates=(*periods[-1].dates, day))
        else:
            number, is_next_week = len(dates) + len(periods) - 1, week_start(day) > dates[0]
            periods.append(Period(situation, number, (day,), is_next_week))
        last = likeness
    quotas = today.quotas.extended([period.dates for period in periods[1:]])
    for period in periods[1:]:
        for pin in period.situation.pinned:
            load = period.situation.load(pin)
            quotas.take(load._replace(leaves=period.number, arrives=period.number))
    return periods, quotas
