"""From booked trips to a plan with its figures and reasons."""

from collections import Counter

from haulboard.engine.board import reasons
from haulboard.engine.board.driving import planned_breaks
from haulboard.engine.board.fitting import Ledger
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.day.so_far import Haul, haul_margin
from haulboard.engine.model.plan import Plan
from haulboard.engine.text.words import natural_order


def in_board_order(runs: list[Run]) -> list[Run]:
    return sorted(runs, key=lambda run: (run.slot, natural_order(run.truck)))


def run_margin(situation: Situation, run: Run) -> float:
    yard = situation.yard
    return yard.margin(yard.landing_named[run.landing], yard.group_of[run.truck])


def hauls_for_today(situation: Situation) -> list[Haul]:
    """In an overnight yard, a truck that is out may be serving tomorrow."""
    grid, arrives = situation.grid, situation.forecast.arrives
    return [
        haul
        for haul in situation.day.todays_hauls()
        if haul.arrived or grid.day_index(grid.up(arrives.get(haul.truck, 0))) == 0
    ]


def settled_profit(situation: Situation) -> float:
    """Today's profit that the planner can't change: trips made, under way or pinned."""
    return sum(haul_margin(situation.yard, haul) for haul in hauls_for_today(situation)) + sum(
        run_margin(situation, pin) for pin in situation.pinned if situation.arrives_today(pin)
    )


def wood_ceiling(situation: Situation) -> float:
    """A loose but true ceiling on profit: all the wood that is left, at its best margin."""
    yard, total = situation.yard, settled_profit(situation)
    for name, route in situation.routes.items():
        if kinds := [kind for kind in yard.kinds if kind.serves(name)]:
            quota, lightest = route.quotas[0], min(kind.payload_tonnes for kind in kinds)
            loads = min(quota.most_loads, quota.most_tonnes / lightest if lightest else 1e9)
            total += max(0, loads) * max(0, *(yard.margin(route.landing, kind) for kind in kinds))
    return round(total, 2)


def _most_out_at_once(situation: Situation, runs: list[Run]) -> int:
    out = Counter(
        slot % situation.grid.slots
        for run in runs
        for slot in range(run.slot, run.slot + situation.spans(run).free)
    )
    return max(out.values(), default=0)


def as_plan(situation: Situation, runs: list[Run]) -> Plan:
    """The plan that these trips and the pins make. Nothing is proven about it yet."""
    ledger, hauls = Ledger(situation, runs), hauls_for_today(situation)
    board = in_board_order(runs + situation.pinned)
    today = [run for run in board if situation.arrives_today(run)]
    profit = settled_profit(situation) + sum(
        run_margin(situation, run) for run in runs if situation.arrives_today(run)
    )
    trucks = len({haul.truck for haul in hauls} | {run.truck for run in today})
    if situation.repeating and not situation.drivers:
        trucks = _most_out_at_once(situation, board)
    waiting_hours = ledger.waiting_hours()
    return Plan(
        trips=tuple(situation.trip(run) for run in board),
        loads=len(today) + sum(not haul.empty for haul in hauls),
        profit=round(profit, 2),
        trucks=trucks,
        bound=wood_ceiling(situation),
        proven=False,
        short=reasons.short_loads(ledger, board),
        short_tonnes=reasons.short_tonnes(ledger, board),
        short_arrivals=reasons.short_arrivals(ledger),
        waiting_hours=round(waiting_hours, 4),
        waiting_cost=waiting_hours * (situation.yard.waiting_cost_per_hour or 0),
        fixed=sum(haul.arrived is None for haul in situation.day.latest.values()),
        idle=reasons.idle_trucks(ledger, board),
        left_out=tuple(
            truck for truck in situation.yard.truck_names if truck not in situation.team_of
        ),
        breaks=tuple(planned_breaks(situation, runs)),
    )
