"""From booked trips to a plan with its figures and reasons."""

from collections import Counter
from collections.abc import Iterable

from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.driving import driven
from haulboard.engine.board.idle import idle_trucks
from haulboard.engine.board.reasons import Causes, shortfalls
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.day.so_far import Haul, haul_margin
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.rules.routes import cost_home, margin_of
from haulboard.engine.stock.quotas import Load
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


def profit_with(situation: Situation, runs: Iterable[Run] = ()) -> float:
    """Today's profit: the trips made, under way or pinned, these trips, and the drives home."""
    yard, hauls = situation.yard, hauls_for_today(situation)
    today = sorted(
        filter(situation.arrives_today, [*runs, *situation.pinned]), key=lambda a: a.slot
    )
    last_mills = {haul.truck: haul.mill for haul in hauls} | {run.truck: run.mill for run in today}
    profit = sum(haul_margin(yard, haul) for haul in hauls)
    profit += sum(margin_of(yard, yard.group_of[run.truck], run.route) for run in today)
    return profit - sum(cost_home(yard, yard.group_of[a], mill) for a, mill in last_mills.items())


def _most_loads(situation: Situation, load: Load, *, of_any_product: bool) -> int:
    """That its landing could still give today."""
    quotas, loads = situation.quotas, situation.grid.slots_today * len(situation.yard.truck_names)
    for index, amount in quotas.amounts(load):
        quota = quotas.all[index]
        if amount and quota.is_at_landing and not (of_any_product and quota.product):
            loads = int(max(0, min(loads, quota.most / amount + 1e-6)))
    return loads


def wood_ceiling(situation: Situation) -> float:
    """A loose but true ceiling on profit: all the wood that is left, at its best margin."""
    yard, total = situation.yard, profit_with(situation)
    kinds = {kind.without_home(): kind for kind in yard.kinds}.values()
    left: Counter[str] = Counter()
    piles = []
    for lane in situation.wood.lanes:
        margin, most = 0.0, 0
        for kind in (kind for kind in kinds if kind.may_haul(lane)):
            places = {YARD, *yard.mill_named, *(a.base for a in yard.kinds if kind.has_rates)}
            margin = max(margin, *(margin_of(yard, kind, Route(a, *lane)) for a in places))
            load = Load(lane, kind.payload_tonnes)
            most = max(most, _most_loads(situation, load, of_any_product=False))
            in_all = _most_loads(situation, load, of_any_product=True)
            left[lane.landing] = max(left[lane.landing], in_all)
        piles.append((margin, most, lane.landing))
    for margin, most, landing in sorted(piles, reverse=True):
        total += margin * min(most, left[landing])
        left[landing] -= min(most, left[landing])
    return round(total, 2)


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
    profit, waiting_hours = round(profit_with(situation, runs), 2), bookings.waiting_hours()
    short, short_tonnes, short_arrivals = shortfalls(bookings, board, causes or {})
    trips = sorted(map(situation.trip, board), key=lambda trip: trip.depart)
    return Plan(
        trips=tuple(trips),
        loads=loads + sum(map(situation.arrives_today, board)),
        profit=profit,
        trucks=_trucks_needed(situation, board),
        bound=max(profit, wood_ceiling(situation)),
        proven=False,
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
