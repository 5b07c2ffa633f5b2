"""The paper's network of a day (§7.2), with its nodes and arcs in the paper's order.

Loads flow from the parking lot to a landing, a departure slot, an arrival slot and the yard, and
back by way of a dummy node. A minimum that can't be met overflows to the dummy, at a high price.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.model.yard import Yard
from haulboard.engine.paper.flows import Arc, Network
from haulboard.engine.paper.out_of_kilter import Circulation
from haulboard.engine.paper.terms import Penalties, Slots, first_guess, money_scale, most_loads

_PARKING = 0
_LEAST_OVERFLOW_COST = 9999


@dataclass(frozen=True)
class _Quota:
    least: int
    most: int
    # The loads up to `least`, in runs, and the price of leaving each.
    overflows: list[tuple[int, int]]


class PaperNetwork:
    def __init__(self, yard: Yard, today: WorkDay) -> None:
        self.yard, self.today = yard, today
        self.slots = Slots(yard, Grid.over(yard, today))
        # The network has no fleet, but tonnes mean nothing without a payload: take the commonest.
        payloads = Counter(yard.group_of[name].payload_tonnes for name in yard.truck_names)
        self.payload = max(filter(None, payloads), key=payloads.__getitem__, default=0)
        revenue, costs = yard.revenue(self.payload), [each.cost or 0 for each in yard.landings]
        self.margins = {each: revenue - (each.cost or 0) for each in yard.landings}
        self.scale = money_scale([revenue, *costs])
        self._revenue = round(revenue * self.scale)
        self._costs = [round(cost * self.scale) for cost in costs]
        beyond_profit = max(_LEAST_OVERFLOW_COST, 2 * (self._revenue + max(self._costs)) + 1)
        self._penalties = Penalties.above(beyond_profit, self.slots, self.payload)

        self._dummy = len(costs) + 1
        self._first_departure = self._dummy + 1
        self._first_arrival = self._first_departure + len(costs) * self.slots.grid.slots
        self._gate = self._first_arrival + self.slots.grid.slots
        self._nodes = self._gate + 1 + len(self.slots.mill_hours)

    def network(self) -> Network:
        arcs, _, _ = self._lay_out([{} for _ in self.yard.landings])
        return Network(self._nodes, tuple(arcs))

    def legend(self) -> list[str]:
        """What a reader of the exported file needs to know. Nodes count from 1 here."""
        grid = self.slots.grid
        lines = [
            f"{self.yard.name}, {self.today.date}: {grid.slots} slots of {grid.slot_minutes} min",
            f"node 1: the parking lot; 2-{self._dummy}: landings; {self._dummy + 1}: the dummy",
            f"{self._first_departure + 1}-{self._first_arrival}: each landing's departure slots",
            f"{self._first_arrival + 1}-{self._gate}: arrival slots; {self._gate + 1}: the yard",
        ]
        if self.slots.mill_hours:
            lines.append(f"{self._gate + 2}-{self._nodes}: hours that have a min_per_hour")
        if self.scale > 1:
            lines.append(f"Money is multiplied by {self.scale}, to make it whole.")
        return lines

    def best_loads(self) -> list[dict[int, int]]:
        """For each landing, the loads that arrive in each slot."""
        runs = []
        for landing, (quota, cost) in enumerate(zip(self._quotas, self._costs, strict=True)):
            priced = [*quota.overflows, (quota.most - quota.least, 0)]
            runs += [(self._revenue - cost + price, landing, count) for count, price in priced]
        arrivals = [self.slots.arrivals(landing) for landing in self.yard.landings]
        arcs, flows, first_trip = self._lay_out(first_guess(self.slots, arrivals, runs))
        # While the crane has room, a load is worth its revenue anywhere on its way there.
        potentials = [0] * self._nodes
        for node in range(1, self._gate):
            potentials[node] = 0 if node == self._dummy else self._revenue
        circulation = Circulation(arcs, flows, potentials)
        stuck = circulation.bring_into_kilter()
        assert not stuck, "the overflow arcs make room for every minimum"
        loads: list[dict[int, int]] = [{} for _ in self.yard.landings]
        day = self.slots.grid.slots
        trips = slice(first_trip, first_trip + len(loads) * day)
        for arc, flow in zip(arcs[trips], circulation.flows()[trips], strict=True):
            if flow:
                landing = (arc.tail - self._first_departure) // day
                loads[landing][arc.head - self._first_arrival] = flow
        return loads

    @cached_property
    def _quotas(self) -> list[_Quota]:
        quotas = []
        for landing in self.yard.landings:
            most = most_loads(landing, self.payload)
            steps = self._penalties.steps(landing, self.payload, most)
            overflows: Counter[int] = Counter()
            for run, price in steps:
                if price:
                    overflows[price] += len(run)
            runs = [(count, price) for price, count in overflows.items()]
            quotas.append(_Quota(overflows.total(), most, runs))
        return quotas

    def _lay_out(self, loads: list[dict[int, int]]) -> tuple[list[Arc], list[int], int]:
        """The arcs, their flows if these loads are fetched, and where the trips' arcs begin."""
        plenty = sum(quota.most for quota in self._quotas)
        fetched = [sum(each.values()) for each in loads]
        laid = [
            (Arc(_PARKING, 1 + landing, quota.least, quota.most, cost), fetched[landing])
            for landing, (quota, cost) in enumerate(zip(self._quotas, self._costs, strict=True))
        ]
        laid += [(arc, 0) for arc in self._overflow_arcs(plenty)]
        loading, trips = self._road_arcs(loads, plenty)
        first_trip = len(laid) + len(loading)
        laid += loading + trips + self._crane_arcs(loads, plenty)
        owed = sum(least for _, least in self.slots.mill_hours)
        laid.append((Arc(self._gate, self._dummy, 0, plenty + owed, 0), sum(fetched)))
        laid.append((Arc(self._dummy, _PARKING, 0, plenty, 0), sum(fetched)))
        return [arc for arc, _ in laid], [flow for _, flow in laid], first_trip

    def _overflow_arcs(self, plenty: int) -> list[Arc]:
        arcs = []
        for landing, (quota, cost) in enumerate(zip(self._quotas, self._costs, strict=True)):
            runs = quota.overflows
            if len(runs) <= 1:
                runs = [(plenty, runs[0][1] if runs else self._penalties.load)]
            # A load that is left has paid for a trip on its way here. That is refunded, or the
            # shortfall would go to the cheapest landings, whose loads earn the most.
            arcs += [Arc(1 + landing, self._dummy, 0, count, price - cost) for count, price in runs]
        return arcs

    def _road_arcs(
        self, loads: list[dict[int, int]], plenty: int
    ) -> tuple[list[tuple[Arc, int]], list[tuple[Arc, int]]]:
        loading, trips = [], []
        day = self.slots.grid.slots
        for number, landing in enumerate(self.yard.landings):
            loader, away = self.slots.loader(landing), self.slots.away(landing)
            for leaves in range(day):
                node = self._first_departure + number * day + leaves
                arrives = (leaves + away) % day
                flow = loads[number].get(arrives, 0)
                room = plenty if arrives >= self.slots.first_arrival(landing) else 0
                loading.append((Arc(1 + number, node, 0, loader[arrives], 0), flow))
                trips.append((Arc(node, self._first_arrival + arrives, 0, room, 0), flow))
        return loading, trips

    def _crane_arcs(self, loads: list[dict[int, int]], plenty: int) -> list[tuple[Arc, int]]:
        """The slots of an hour that has a minimum meet in a node of their own, before the yard."""
        laid = []
        in_hour: Counter[int] = Counter()
        for slot, room in enumerate(self.slots.crane):
            flow = sum(each.get(slot, 0) for each in loads)
            head = self._gate + 1 + self.slots.mill_hour_of.get(slot, -1)
            in_hour[head] += flow
            laid.append((Arc(self._first_arrival + slot, head, 0, room or 0, -self._revenue), flow))
        for node, (_, least) in enumerate(self.slots.mill_hours, self._gate + 1):
            laid.append((Arc(node, self._gate, least, plenty + least, 0), in_hour[node]))
            laid.append((Arc(self._dummy, node, 0, least, self._penalties.arrival), 0))
        return laid
