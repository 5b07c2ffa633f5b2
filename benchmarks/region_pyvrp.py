"""A made-up region's week by PyVRP, a general routing solver.

PyVRP can't choose where wood goes, so a transport program first sends each load to the mill that
makes the loaded driving cheapest. PyVRP then joins those loads into truck-days. It keeps to the
roads, the slots, the shifts and the stations' hours. It ignores queues and the daily limits.
"""

import math
import re
from functools import cache
from itertools import permutations
from typing import NamedTuple

from pyvrp import Model
from pyvrp.stop import MaxRuntime
from scipy.optimize import linprog

from benchmarks.region_yards import WORKING_DAYS, Document
from tests.region_checker import Region, Road, Totals

# PyVRP counts in whole numbers, so money is in tenths.
_MONEY = 10


class Load(NamedTuple):
    landing: str
    mill: str


def _hours(text: str) -> tuple[int, int]:
    opens, closes = (60 * int(h) + int(m) for h, m in re.findall(r"(\d\d):(\d\d)", text))
    return opens, closes


def _loads(region: Region, group: Document) -> list[Load]:
    piles = {
        (name, product): loads
        for name, landing in region.landings.items()
        for product, loads in landing["stock"].items()
    }
    lanes = [(pile, order) for pile in piles for order in region.orders if pile[1] == order[1]]
    solved = linprog(
        [region.running_cost(group, region.road(pile[0], order[0])) for pile, order in lanes],
        A_ub=[[pile == each for pile, _ in lanes] for each in piles],
        b_ub=list(piles.values()),
        A_eq=[[order == each for _, order in lanes] for each in region.orders],
        b_eq=[order["min_per_week"] for order in region.orders.values()],
        integrality=1,
    )
    return [
        Load(pile[0], order[0])
        for (pile, order), count in zip(lanes, solved.x, strict=True)
        for _ in range(round(count))
    ]


def _arrival_window(region: Region, load: Load) -> tuple[int, int]:
    """When a load can reach its mill, having been loaded in the landing's hours."""
    slot = region.slot_minutes
    crane = _hours(region.mills[load.mill]["unloading"][0]["hours"])
    loader = _hours(region.landings[load.landing]["hours"][0])
    carry = region.loading(load.landing) + region.road(*load).minutes
    return (
        max(crane[0], slot * math.floor((loader[0] + carry) / slot)),
        min(crane[1], slot * math.ceil((loader[1] + carry) / slot)) - slot,
    )


def _model(region: Region, loads: list[Load]) -> Model:
    """A load is one client, at its mill's gate. The way there leads past its landing."""
    model, slot, rates = Model(), region.slot_minutes, region.groups[0]
    places = []
    for group in region.groups:
        places.append((group["home"], location := model.add_location(0, 0)))
        home, (opens, closes) = model.add_depot(location), _hours(group["shift"])
        days = WORKING_DAYS * len(group["names"])
        model.add_vehicle_type(days, [], home, home, tw_early=opens, tw_late=closes)
    for load in loads:
        # Two like loads may not share a location, or the second would take no driving.
        places.append((load, location := model.add_location(0, 0)))
        early, late = _arrival_window(region, load)
        turnaround = region.turnaround(load.mill)
        model.add_client(location, service_duration=turnaround, tw_early=early, tw_late=late)

    @cache
    def cost_and_minutes(start: Load | str, end: Load | str) -> tuple[int, int]:
        origin = start.mill if isinstance(start, Load) else start
        if isinstance(end, Load):
            minutes = slot * math.ceil(region.minutes_to_gate(origin, *end) / slot)
            return round(_MONEY * region.trip_cost(rates, origin, *end)), minutes
        way_home = region.road(origin, end) if isinstance(start, Load) else Road(0)
        return round(_MONEY * region.running_cost(rates, way_home)), math.ceil(way_home.minutes)

    for (start, here), (end, there) in permutations(places, 2):
        model.add_edge(here, there, *cost_and_minutes(start, end))
    return model


def solve_week(document: Document, seconds: float) -> Totals:
    """Its truck-days, priced by the checker."""
    region = Region(document)
    loads = _loads(region, region.groups[0])
    best = _model(region, loads).solve(MaxRuntime(seconds), display=False).best
    if not best.is_feasible():
        raise SystemExit(f"PyVRP found no week in {seconds:g} s for {document['yard']['name']}.")
    totals = Totals()
    for route in best.routes():
        group = region.groups[route.vehicle_type()]
        totals.add_shift(region, group, [loads[each.idx] for each in route if each.is_client()])
    if not math.isclose(totals.cost, best.distance() / _MONEY, rel_tol=1e-3):
        raise SystemExit(f"PyVRP's model gives another cost than the checker's {totals.cost:.0f}.")
    return totals
