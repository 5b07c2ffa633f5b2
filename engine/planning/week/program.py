"""The week's program: how many loads of each product each landing gives on each day that is left.

docs/week.md sets out its columns, rows and goals.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import NamedTuple

from haulboard.engine.day.hauls import haul_tonnes
from haulboard.engine.model.calendar import is_hauled_on, is_working_day
from haulboard.engine.model.grid import arrival_minimums
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import Landing, TruckGroup
from haulboard.engine.planning.week.capacity import DayCapacity, Limit
from haulboard.engine.planning.week.linear import Floats, Linear
from haulboard.engine.stock.allotment import kinds_of, pins_on
from haulboard.engine.stock.ledger import cut_on
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.wood import Wood, limit

# Prices, in margins of the best load. A missed load outweighs any profit, and these set the order.
_PIN, _LANDING_MINIMUM, _DAILY_MINIMUM, _ORDER, _CRANE_MINIMUM = 400, 200, 100, 50, 25
# For each day that an ordered load is put off, so that a week's slack lies at its end.
_ORDER_WAITS = 0.01
# The share of its margin that a load loses each day, so that the poorest loads come last.
_DISCOUNT = 0.002
# For each load that stays on today's board: before the day is planned, and after.
_KEPT, _ON_THE_BOARD = 0.1, 1000
# The columns of trips that the periods are sized to give: today's, and all the later days'.
_TRIPS_TODAY, _TRIPS_LATER = 3000, 2000
# Up to this many loads a day, it matters whether each one fits, so today's trips are made whole.
_FEW_LOADS = 100
_HAIR = 1e-6


class Source(NamedTuple):
    """Where loads come from, and the truck that stands for the kind that fetches them."""

    landing: str
    product: str | None
    truck: str | None


Loads = dict[date, Counter[Source]]


class WeekProgram:
    """The loads that are still to be sent for, from `now` to the end of the week."""

    def __init__(self, wood: Wood, now: datetime, *, repeating: bool = False) -> None:
        self.wood, self.yard, self.today = wood, wood.yard, wood.ledger.day
        self.days = [day for day in week_of(self.today) if day >= self.today]
        if wood.alone:
            del self.days[1:]
        self.kinds, self.linear = kinds_of(self.yard), Linear()
        self.capacities = {
            day: DayCapacity(
                self.yard,
                wood.day,
                work_day(self.yard, day),
                now,
                repeating=repeating or (self.yard.overnight and day > self.today),
            )
            for day in self.days
        }
        self.loads: dict[date, dict[Source, int]] = {day: {} for day in self.days}
        self._shortages: list[int] = []
        self._add_loads()
        at_landing = {day: self._by(day, "landing") for day in self.days}
        for landing in self.yard.landings:
            here = {day: at_landing[day][landing.name] for day in self.days}
            self._add_landing(landing, here)
            if landing.name in wood.entered.stock:
                self._add_stock(landing, here)
        self._add_products()
        self._add_crane_minimums()
        self._kept = {source: self._keep(column) for source, column in self._todays().items()}
        self._wood_rows = self.linear.row_count
        self.limits = {self.today: self._add_capacity(self.today)}
        self._todays_rows = range(self._wood_rows, self.linear.row_count)
        self.limits |= {day: self._add_capacity(day) for day in self.days[1:]}

    def _todays(self) -> dict[Source, int]:
        return self.loads[self.today]

    def _by(self, day: date, field: str) -> defaultdict[str | None, dict[Source, int]]:
        groups: defaultdict[str | None, dict[Source, int]] = defaultdict(dict)
        for source, column in self.loads[day].items():
            groups[getattr(source, field)][source] = column
        return groups

    def margin(self, source: Source) -> float:
        landing = self.yard.landing_named[source.landing]
        return self.yard.margin(landing, self.kinds[source.truck], source.product)

    def _add_loads(self) -> None:
        margins = {
            source: self.margin(source)
            for landing in self.yard.landings
            for product in self.wood.products_at(landing)
            for truck, kind in self.kinds.items()
            if kind.carries(product) and kind.serves(landing.name)
            for source in [Source(landing.name, product, truck)]
        }
        best = max(map(abs, margins.values()), default=0) or 1
        for ahead, day in enumerate(self.days):
            reach = {
                (name, truck): most
                for truck, kind in self.kinds.items()
                for name, most in zip(
                    self.yard.landing_names,
                    self.capacities[day].open_to(kind).sum(axis=1).tolist(),
                    strict=True,
                )
            }
            for source, margin in margins.items():
                if reach[source.landing, source.truck] or day == self.today:
                    gain = (margin - abs(margin) * _DISCOUNT * ahead) / best
                    self.loads[day][source] = self.linear.column(gain - _HAIR)

    def _at_least(
        self, columns: Iterable[int], least: float, price: float, each: list[float] | None = None
    ) -> None:
        if least > _HAIR:
            columns, missing = list(columns), self.linear.column(-price, least)
            self._shortages.append(missing)
            weights = None if each is None else [*each, 1]
            self.linear.row([*columns, missing], weights, least=least)

    def _at_most(
        self, columns: Iterable[int], most: float, each: list[float] | None = None
    ) -> None:
        if most < math.inf:
            self.linear.row(columns, each, most=max(0, most))

    def _add_landing(self, landing: Landing, here: Mapping[date, dict[Source, int]]) -> None:
        """Its own daily limits, and the pins."""
        wood, yard = self.wood, self.yard
        for day, loads in here.items():
            most, sent, tonnes = (landing.max_loads, landing.max_tonnes), 0, 0.0
            if day == self.today:
                most, sent = wood.day.most(landing), wood.sent[landing.name]
                hauls = (haul for haul, _ in wood.entered.loads if haul.landing == landing.name)
                tonnes = sum(haul_tonnes(yard, haul) for haul in hauls) if sent else 0
            payloads = [self.kinds[source.truck].payload_tonnes for source in loads]
            self._at_most(loads.values(), limit(most[0]) - sent)
            self._at_most(loads.values(), limit(most[1]) - tonnes, payloads)
            if is_hauled_on(yard, landing, day):
                self._at_least(loads.values(), landing.min_loads - sent, _LANDING_MINIMUM)
                price = _LANDING_MINIMUM / (max(payloads, default=0) or 1)
                self._at_least(loads.values(), landing.min_tonnes - tonnes, price, payloads)
            for (name, truck), pins in pins_on(wood, day).items() if wood.day.pins else ():
                if name == landing.name:
                    theirs = (column for source, column in loads.items() if source.truck == truck)
                    self._at_least(theirs, pins, _PIN)

    def _add_stock(self, landing: Landing, here: Mapping[date, dict[Source, int]]) -> None:
        """Nothing is hauled before it is cut, and enough is hauled to leave the crew room."""
        lying = {
            each: self.wood.lying(landing.name, each) for each in self.wood.products_at(landing)
        }
        hauled: dict[str | None, list[int]] = {product: [] for product in lying}
        for day, loads in here.items():
            for source, column in loads.items():
                hauled[source.product].append(column)
            for product in dict.fromkeys(source.product for source in loads):
                self._at_most(hauled[product], math.floor(lying[product] + _HAIR))
            cut = {a: b for a, b in cut_on(self.yard, landing, day).items() if a in lying and b}
            for product, more in cut.items():
                lying[product] += more
            too_many = sum(lying.values()) - limit(landing.room)
            if cut and too_many > _HAIR:
                # What the crew has no room to cut is gone from the stock, as if it were hauled.
                for product in cut:
                    hauled[product].append(self.linear.column(-_LANDING_MINIMUM))
                    self._at_most(hauled[product], lying[product])
                gone = [column for columns in hauled.values() for column in columns]
                self.linear.row(gone, least=too_many)

    def _add_products(self) -> None:
        wood, of_product = self.wood, {day: self._by(day, "product") for day in self.days}
        for product in self.yard.products:
            name, so_far = product.name, list[int]()
            order, taken = wood.orders[name], wood.taken_this_week[name]
            for day in self.days:
                loads = list(of_product[day][name].values())
                sent = wood.taken_today[name] if day == self.today else 0
                self._at_most(loads, limit(product.max_per_day) - sent)
                if is_working_day(self.yard, day):
                    self._at_least(loads, product.min_per_day - sent, _DAILY_MINIMUM)
                so_far += loads
                price = _ORDER if day == self.days[-1] else _ORDER_WAITS
                self._at_least(so_far, order.least - taken, price)
            self._at_most(so_far, order.most - taken)

    def _add_crane_minimums(self) -> None:
        for day, capacity in self.capacities.items():
            hours = arrival_minimums(capacity.grid, self.yard)
            least = sum(loads for hour, loads in hours if hour.stop > capacity.first)
            if day == self.today:
                least -= sum(not haul.arrived for haul, _ in self.wood.entered.loads)
            self._at_least(self.loads[day].values(), least, _CRANE_MINIMUM)

    def _keep(self, loads: int) -> int:
        kept = self.linear.column(_KEPT, upper=0)
        self.linear.row([kept, loads], [1, -1], most=0)
        return kept

    def _add_capacity(self, day: date) -> list[Limit]:
        number_of = {name: at for at, name in enumerate(self.yard.landing_names)}
        loads: dict[TruckGroup, dict[int, list[int]]] = {}
        for truck, of_kind in self._by(day, "truck").items():
            by_landing = loads[self.kinds[truck]] = {}
            for source, column in of_kind.items():
                by_landing.setdefault(number_of[source.landing], []).append(column)
        routes = sum(map(len, loads.values()))
        if not routes:
            return []
        later = sum(bool(self.loads[each]) for each in self.days[1:])
        trips = _TRIPS_TODAY if day == self.today else _TRIPS_LATER / later
        return self.capacities[day].add_to(self.linear, loads, max(1, int(trips / routes)))

    def solve(self, board: Mapping[Source, int]) -> Loads:
        """The best whole loads, with some regard for those on today's board."""
        for source, kept in self._kept.items():
            self.linear.upper[kept] = board.get(source, 0)
        values = self.linear.solve()
        if sum(values[column] for column in self._todays().values()) <= _FEW_LOADS:
            values = self.linear.dive(values, self.capacities[self.today].timed_trips)
        return self._whole(values)

    def solve_after(self, board: Mapping[Source, int]) -> Loads:
        """The same, with today's board taken as it is."""
        self.linear.lift(self._todays_rows)
        for source, column in self._todays().items():
            self.linear.upper[column] = board.get(source, 0)
            self.linear.gains[column] = _ON_THE_BOARD
        return self._whole(self.linear.solve())

    def _whole(self, values: Floats) -> Loads:
        """The nearest whole loads that keep to the stock and the orders."""
        linear = self.linear
        saved = linear.gains.copy(), linear.lower.copy(), linear.upper.copy()
        split = []
        for column in (column for loads in self.loads.values() for column in loads.values()):
            low, high = math.floor(values[column] + _HAIR), math.ceil(values[column] - _HAIR)
            linear.lower[column], linear.upper[column] = low, high
            linear.gains[column] = values[column] - low - 0.5
            split += [column] if low < high else []
        for column in self._shortages:
            # Rounding up must not hide a shortfall.
            linear.lower[column] = math.floor(values[column] + 0.5 - _HAIR)
            linear.upper[column] = math.inf
        if split:
            values = linear.solve_whole(self._wood_rows, split)
        linear.gains, linear.lower, linear.upper = saved
        return {
            day: +Counter({source: round(values[column]) for source, column in loads.items()})
            for day, loads in self.loads.items()
        }
