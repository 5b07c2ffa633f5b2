"""The crane's queue and the trucks to spare, as they will be on average rather than on paper.

Each arrival is spread over the slots in which it may fall. The crane is a fluid queue that stands
idle for part of each slot: less, the longer its queue is expected to be.
"""

import math

import numpy as np

from haulboard.engine.board.situation import Situation
from haulboard.engine.planning.bell import chances
from haulboard.engine.planning.network.program import Floats, Goal, Ints, ProgramBuilder
from haulboard.engine.planning.network.side_rows import Loads, places_in
from haulboard.engine.planning.tastes import Tastes

# The share of its time that the crane is idle, by the expected queue in standard deviations.
_QUEUES = np.array([0, 0.4, 0.9, 1.5, 2.2])
_IDLE = np.array([0.5, 0.216, 0.076, 0.021, 0])
# The chance that a departure finds no truck, for steps of spare trucks in standard deviations.
# They start one below none to spare, and below that it is certain.
_SPARE_STEPS = ((1, 0.7), (1, 0.3), (0.8, 0.07))
# A queue is long past this many trucks.
_LONG_QUEUE = 4
# A queue with more of the day ahead of it than this is no dearer.
_EARLIEST_HOURS = 15
# How long the queue is followed after the last arrival.
_CLEARING_MINUTES = 180
_PLENTY = 1e4


def _after_hours(situation: Situation) -> Floats:
    """1 in the slots that follow the crane's last of each day."""
    works, after = places_in(situation.crane) >= 0, np.zeros(situation.grid.slots)
    today = situation.grid.slots_today
    for day in (slice(today), slice(today, None)):
        after[day] = ~np.logical_or.accumulate(works[day][::-1])[::-1] & works[day].any()
    return after


def closing_minutes(situation: Situation) -> Floats:
    """For each slot, when the crane next stops for the day, or the horizon ends."""
    grid = situation.grid
    closed = np.append(np.flatnonzero(_after_hours(situation)), grid.slots)
    slots = closed[np.searchsorted(closed, np.arange(grid.slots))]
    return np.asarray(slots * grid.slot_minutes, float)


class CraneOutlook:
    """`minutes` and `spreads` are each route's round trip. Arrays start at the present slot."""

    def __init__(
        self,
        build: ProgramBuilder,
        situation: Situation,
        loads: Loads,
        minutes: Floats,
        spreads: Floats,
    ) -> None:
        self._build, self._situation, self._loads = build, situation, loads
        grid, forecast = situation.grid, situation.forecast
        self._width, self._first = grid.slot_minutes, int(forecast.now // grid.slot_minutes)
        latest = loads.departure_slots * self._width + (minutes + 2 * spreads)[loads.routes]
        last = min(grid.slots, grid.up(latest.max() + _CLEARING_MINUTES))
        self._slots = np.arange(self._first, last)
        self._edges = np.maximum(np.arange(self._first, last + 1) * self._width, forecast.now)
        self._after_hours = _after_hours(situation)[self._slots]
        # Arrivals come in a stream, each shifted by chance. That makes their count so far vary
        # by the rate times the spread, over the root of pi.
        top_rate = max(window.per_hour for window in situation.yard.unloading) / 60
        wood = [route.landing.max_loads or 5 for route in situation.routes.values()]
        self._deviation = math.sqrt(top_rate * np.average(spreads, weights=wood) / math.pi**0.5)
        self._arrivals = self._add_arrivals(minutes, spreads)
        self._queues = self._add_queues(self._rates(top_rate) * np.diff(self._edges))

    def _rates(self, top_rate: float) -> Floats:
        """Loads a minute. Whoever is in the queue at closing time is still unloaded."""
        grid, rates = self._situation.grid, np.zeros(self._situation.grid.slots)
        for window in self._situation.yard.unloading:
            for slots in grid.windows(window.hours):
                rates[max(0, slots.start) : slots.stop] = window.per_hour / 60
        rates *= places_in(self._situation.crane) >= 0
        return np.where(self._after_hours, top_rate, rates[self._slots])

    def _at(self, rows: Ints, slots: Ints) -> Ints:
        """The rows for these slots of the grid, with none for those beyond the outlook."""
        return np.append(rows, -1)[np.minimum(slots - self._first, len(rows))]

    def _add_arrivals(self, minutes: Floats, spreads: Floats) -> Ints:
        situation, build, loads, width = self._situation, self._build, self._loads, self._width
        number = {name: at for at, name in enumerate(situation.routes)}
        settled = list(situation.forecast.on_the_road.values()) + [
            (pin.slot * width + minutes[number[pin.landing]], spreads[number[pin.landing]])
            for pin in situation.pinned
        ]
        known = sum((chances(self._edges, *each) for each in settled), np.zeros(len(self._slots)))
        arrivals, rows = build.columns(np.full(len(known), _PLENTY)), build.rows(known, known)
        build.enter(rows, arrivals)
        for route, (mean, spread) in enumerate(zip(minutes, spreads, strict=True)):
            here = loads.routes == route
            spans = np.arange(max(0, mean - 2 * spread) // width, (mean + 2 * spread) // width + 2)
            shares = chances(spans * width, mean, spread)
            for span, share in zip(spans[:-1].astype(int), shares / shares.sum(), strict=True):
                slots = loads.departure_slots[here] + span
                build.enter(self._at(rows, slots), loads.columns[here], -share)
        return arrivals

    def _add_queues(self, lifts: Floats) -> list[Ints]:
        """Queue after ≥ queue before + arrivals - lifts. It comes in pieces, as `_IDLE` does."""
        build, limits = self._build, lifts * (1 - _IDLE[0])
        limits[0] -= len(self._situation.forecast.in_the_queue)
        rows = build.rows(-np.inf, limits)
        build.enter(rows, self._arrivals)
        lengths, queues = np.diff(_QUEUES) * self._deviation, []
        pieces = list(zip(lengths, -np.diff(_IDLE) / lengths, strict=True))
        pieces += [(max(0, _LONG_QUEUE - lengths.sum()), 0), (_PLENTY, 0)]
        for length, busier in pieces:
            queues.append(piece := build.columns(np.full(len(rows), length)))
            build.enter(rows, piece, -1 - lifts * busier)
            build.enter(rows[1:], piece[:-1])
        return queues

    def price_queue(self, minute_price: float, tastes: Tastes) -> None:
        """A wait after hours counts twice, since it keeps the crane's driver too."""
        price = minute_price * self._width * (1 + self._after_hours)
        if self._situation.set_back:
            price *= 1 + tastes.early_queue_weight * self._hours_left_today()
        for piece in self._queues[:-1]:
            self._build.cost(Goal.TASTE, piece, price)
        self._build.cost(Goal.TASTE, self._queues[-1], price * tastes.long_queue_weight)

    def _hours_left_today(self) -> Floats:
        """Until the crane stops for the day. None in tomorrow's slots."""
        day_ends = self._situation.grid.slots_today * self._width
        closes = np.minimum(closing_minutes(self._situation)[self._slots], day_ends)
        return np.asarray((closes - self._slots * self._width) / 60).clip(0, _EARLIEST_HOURS)

    def price_want_of_trucks(self, minute_price: float) -> None:
        """Spare after = spare before + those that the crane has let go - departures."""
        situation, build, loads = self._situation, self._build, self._loads
        lag = round(situation.yard.turnaround_minutes / self._width) + 1
        supply = self._trucks_coming_free(lag)
        supply[0] += self._deviation
        rows = build.rows(supply, supply)
        build.enter(self._at(rows, loads.departure_slots), loads.columns)
        build.enter(rows[lag:], self._arrivals[:-lag], -1)
        for piece in self._queues:
            build.enter(rows[lag:], piece[:-lag])
            build.enter(rows[lag + 1 :], piece[: -lag - 1], -1)
        # Until the crane has let a truck go, and after the last departure, none can be missed.
        has_worked = np.logical_or.accumulate(places_in(situation.crane) >= 0)
        matters = (
            has_worked[(self._slots - lag).clip(0)]
            & (self._slots > situation.first_slot)
            & (self._slots <= loads.departure_slots.max())
        )
        steps = [(1, length * self._deviation, chance) for length, chance in _SPARE_STEPS]
        for sign, most, chance in [(-1, _PLENTY, 1), *steps, (1, _PLENTY, 0)]:
            spare = build.columns(np.full(len(rows), most))
            build.enter(rows, spare, sign)
            build.enter(rows[1:], spare[:-1], -sign)
            build.cost(Goal.TASTE, spare, -sign * chance * minute_price * self._width * matters)

    def _trucks_coming_free(self, lag: int) -> Floats:
        """By slot, those that no arrival or departure of the plan accounts for."""
        forecast, count = self._situation.forecast, len(self._slots)
        supply = np.zeros(count + 1)
        for truck, slot in forecast.free_slot.items():
            if truck in forecast.in_the_queue:
                supply[min(lag, count)] += 1
            elif truck not in forecast.on_the_road:
                supply[min(slot - self._first, count)] += 1
        for pin in self._situation.pinned:
            supply[min(pin.slot - self._first, count)] -= 1
        return supply[:-1]
