"""What delays will cost a live board on average, though on paper every trip runs to time.

All of it is taste: it steers the search, and forbids no plan.
"""

import math

import numpy as np

from haulboard.engine.board.situation import Route, Situation
from haulboard.engine.board.spread import LEG_SPREAD, trip_spread
from haulboard.engine.planning.bell import overrun
from haulboard.engine.planning.crane_outlook import CraneOutlook, closing_minutes
from haulboard.engine.planning.network.program import Floats, Goal, ProgramBuilder
from haulboard.engine.planning.network.side_rows import Loads
from haulboard.engine.planning.tastes import Tastes, typical_margin

# What a trip loses at its loader even when departures are well spaced.
_LOADER_WAIT_MINUTES = 3
# A trip with this much in hand at the day's end is e times less at risk than one with none.
_RISK_FADES_MINUTES = 45
# A third truck in a bunch waits for both of the others, and more than twice as long.
_BUNCH_SURCHARGES = ((1, 1.0), (1000, 2.5))


class Delays:
    def __init__(
        self, build: ProgramBuilder, situation: Situation, tastes: Tastes, loads: Loads
    ) -> None:
        self._build, self._situation, self._tastes, self._loads = build, situation, tastes, loads
        landings = [route.landing for route in situation.routes.values()]
        self._minutes = _LOADER_WAIT_MINUTES + np.array(
            [each.round_trip_minutes * situation.paces.get(each.name, 1) for each in landings]
        )
        self._spreads = np.array([trip_spread(each) for each in landings])
        self._load_value = typical_margin(situation)
        self._minute_price = tastes.waiting_price(situation) / 60

    def add(self, shift_ends: Floats, worth: Floats) -> None:
        """For each load: the minute at which its truck's shift ends, and what it is worth."""
        self._deadlines(shift_ends, worth)
        for number, route in enumerate(self._situation.routes.values()):
            self._bunches(number, route)
        outlook = CraneOutlook(
            self._build, self._situation, self._loads, self._minutes, self._spreads
        )
        outlook.price_queue(self._minute_price, self._tastes)
        outlook.price_want_of_trucks(self._tastes.no_truck_price * self._load_value / 60)

    def _deadlines(self, shift_ends: Floats, worth: Floats) -> None:
        """A trip that is back just in time runs over, or is lost when its truck is late for it."""
        situation, tastes, loads = self._situation, self._tastes, self._loads
        width = situation.grid.slot_minutes
        deadlines = np.minimum(shift_ends, closing_minutes(situation)[loads.arrival_slots])
        in_hand = deadlines - loads.departure_slots * width - self._minutes[loads.routes]
        overtime = overrun(in_hand, self._spreads[loads.routes])
        # The nearer the departure, the surer it is that its truck will be there.
        doubt = ((loads.departure_slots - situation.first_slot) * width / 60).clip(0, 1)
        risk = tastes.last_trip_risk * doubt * np.exp(-in_hand.clip(0) / _RISK_FADES_MINUTES)
        self._build.cost(
            Goal.TASTE,
            loads.columns,
            tastes.overtime_weight * self._minute_price * overtime + risk * worth.clip(0),
        )

    def _bunches(self, number: int, route: Route) -> None:
        """Trucks that leave for one loader close together may meet there.

        Each window of departures pays for all but its first truck. Two trucks share more windows
        the closer they leave.
        """
        situation, build, landing = self._situation, self._build, route.landing
        grid, here = situation.grid, self._loads.routes == number
        if not here.any() or not landing.loads_per_hour:
            return
        slots, loading = self._loads.departure_slots[here], 60 / landing.loads_per_hour
        gap_spread = LEG_SPREAD * math.hypot(landing.minutes_out, landing.minutes_out, loading)
        window = max(1, round((loading + 1.5 * gap_spread) / grid.slot_minutes))
        taken = np.zeros(grid.slots + window)
        gone = [
            grid.slot(haul.departed)
            for haul in situation.day.todays_hauls()
            if haul.landing == landing.name and not haul.arrived
        ]
        for slot in gone + [pin.slot for pin in situation.pinned if pin.landing == landing.name]:
            taken[max(0, slot) : max(0, slot + window)] += 1
        used, rows = np.arange(slots.min(), slots.max() + window), np.full(len(taken), -1)
        rows[used] = build.rows(-np.inf, (1 - taken[used]).clip(0))
        for later in range(window):
            build.enter(rows[slots + later], self._loads.columns[here])
        # Over all the gaps that two trucks may leave at, their waits add up to loading squared.
        minutes = loading**2 / grid.slot_minutes / window**2
        price = self._tastes.loader_wait_weight * self._minute_price * minutes
        for most, surcharge in _BUNCH_SURCHARGES:
            extra = build.columns(np.full(len(used), most))
            build.enter(rows[used], extra, -1)
            build.cost(Goal.TASTE, extra, price * surcharge)
