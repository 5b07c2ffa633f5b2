"""From booked trips to a plan with its figures and reasons."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.driving import driven
from haulboard.engine.board.idle import idle_trucks
from haulboard.engine.board.reasons import Causes, shortfalls
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.day.hauls import haul_route, haul_tonnes
from haulboard.engine.day.so_far import Haul
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.rules.routes import cost_home, cost_of, drives_home, km_home, km_of, margin_of
from haulboard.engine.stock.quotas import Load, Tally
from haulboard.engine.text.words import natural_order


def in_board_order(runs: list[Run]) -> list[Run]:
    return sorted(runs, key=lambda run: (run.slot, natural_order(run.truck)))


def hauls_for_today(situation: Situation) -> list[Haul]:
    """In an overnight yard, a truck that is out may be serving tomorrow."""
    grid, arrives = situation.grid, situation.forecast.arrives
    return [
        haul
        for haul in situation.day.todays_hauls()
        if haul.arrived or grid.day_index(grid.up(arrives.get(haul.truck, 0))) == 0
    ]


class Totals(NamedTuple):
    """Of a day's trips, and of the drives home."""

    profit: float
    cost: float
    loaded_km: float
    empty_km: float


def totals_with(situation: Situation, runs: Iterable[Run] = ()) -> Totals:
    """For today: the trips made, under way or pinned, and these."""
    yard, day, revenue = situation.yard, situation.day.today.date, 0.0
    days: defaultdict[str, list[Route]] = defaultdict(list)
    loaded = empty = cost = 0.0
    for haul in hauls_for_today(situation):
        days[haul.truck].append(route := haul_route(yard, haul))
        cost += cost_of(yard, yard.group_of[haul.truck], route, day, haul.delivery)
        if haul.empty:
            moved = km_of(yard, route).loaded
            loaded, empty = loaded - moved, empty + moved
        else:
            revenue += yard.revenue(haul_tonnes(yard, haul), haul.product, haul.mill)
    today = filter(situation.arrives_today, [*runs, *situation.pinned])
    for run in sorted(today, key=lambda run: run.slot):
        days[run.truck].append(run.route)
        cost += cost_of(yard, yard.group_of[run.truck], run.route, day)
        revenue += yard.revenue(yard.group_of[run.truck].payload_tonnes, run.product, run.mill)
    for truck, routes in days.items():
        group = yard.group_of[truck]
        for route in routes:
            distance = km_of(yard, route)
            loaded, empty = loaded + distance.loaded, empty + distance.empty
        for mill in drives_home(routes):
            cost, empty = cost + cost_home(yard, group, mill), empty + km_home(yard, group, mill)
    return Totals(revenue - cost, cost, loaded, empty)


def profit_with(situation: Situation, runs: Iterable[Run] = ()) -> float:
    return totals_with(situation, runs).profit


def _best_margins(situation: Situation) -> dict[Lane, float]:
    """By the kind of truck and from the place that suit each lane best."""
    yard, day = situation.yard, situation.day.today.date
    kinds = {kind.without_home(): kind for kind in yard.kinds}.values()
    places = {*yard.mill_named, *(kind.base for kind in yard.kinds)}

    @cache
    def origins(landing: str) -> list[str]:
        """Those that no other beats both in minutes and in kilometres."""
        found, least = list[str](), math.inf
        for leg, place in sorted((yard.roads.to_landing(a, landing), a) for a in places):
            if leg.km < least:
                found, least = [*found, place], leg.km
        return found

    def best(lane: Lane) -> float:
        able = [kind for kind in kinds if yard.may_haul(kind, lane)]
        routes = [Route(origin, *lane) for origin in origins(lane.landing)]
        return max([0, *(margin_of(yard, kind, route, day) for kind in able for route in routes)])

    return {lane: best(lane) for lane in situation.wood.lanes}


def wood_ceiling(situation: Situation) -> float:
    """A loose but true ceiling on profit: the loads that are left, each at its best margin.

    They are those that the landings could give, or those that the mills would take.
    """
    yard, quotas, margins = situation.yard, situation.quotas, _best_margins(situation)
    lightest = min((kind.payload_tonnes for kind in yard.kinds), default=0)
    every_slot = situation.grid.slots_today * len(yard.truck_names)

    def most_earned(*, at_landings: bool) -> float:
        tally, total = Tally(quotas), 0.0
        for lane in sorted(margins, key=margins.__getitem__, reverse=True):
            theirs = [
                (index, amount)
                for index, amount in quotas.amounts(Load(lane, lightest))
                if amount and quotas.all[index].is_at_landing == at_landings
            ]
            room = ((quotas.all[at].most - tally.used[at]) / amount for at, amount in theirs)
            loads = int(max(0, min([every_slot, *room]) + 1e-6))
            total += margins[lane] * loads
            for index, amount in theirs:
                tally.used[index] += amount * loads
        return total

    most = min(most_earned(at_landings=True), most_earned(at_landings=False))
    return round(profit_with(situation) + most, 2)


def _trucks_needed(situation: Situation, board: list[Run]) -> int:
    """In a day that repeats, trucks that work alike may swap their roles from day to day."""
    named = {haul.truck for haul in hauls_for_today(situation)}
    out: Counter[int] = Counter()
    for run in filter(situation.arrives_today, board):
        if situation.repeating and run.truck not in situation.followers:
            slots = range(run.slot, run.slot + situation.spans(run).free)
            out.update(slot % situation.grid.slots for slot in slots)
        else:
            named.add(run.truck)
    return len(named) + max(out.values(), default=0)


def as_plan(situation: Situation, runs: list[Run], causes: Causes | None = None) -> Plan:
    """The plan that these trips and the pins make. Nothing is proven about it yet."""
    bookings, board = Bookings(situation, runs), in_board_order(runs + situation.pinned)
    loads = sum(not haul.empty for haul in hauls_for_today(situation))
    totals, waiting_hours = totals_with(situation, runs), bookings.waiting_hours()
    profit = round(totals.profit, 2)
    short, short_tonnes, short_arrivals = shortfalls(bookings, board, causes or {})
    trips = sorted(map(situation.trip, board), key=lambda trip: trip.depart)
    return Plan(
        trips=tuple(trips),
        loads=loads + sum(map(situation.arrives_today, board)),
        profit=profit,
        trucks=_trucks_needed(situation, board),
        bound=max(profit, wood_ceiling(situation)),
        proven=False,
        cost=round(totals.cost, 2),
        loaded_km=round(totals.loaded_km, 1),
        empty_km=round(totals.empty_km, 1),
        short=short,
        short_tonnes=short_tonnes,
        short_arrivals=short_arrivals,
        waiting_hours=round(waiting_hours, 4),
        waiting_cost=waiting_hours * (situation.yard.waiting_cost_per_hour or 0),
        fixed=sum(haul.arrived is None for haul in situation.day.latest.values()),
        idle=idle_trucks(bookings, board),
        left_out=tuple(
            truck for truck in situation.yard.truck_names if truck not in situation.team_of
        ),
        breaks=tuple(driven(situation, runs).breaks()),
    )
