"""A plan as text."""

from collections.abc import Sequence
from datetime import date

from haulboard.cli.output import table, terminal_width
from haulboard.desk.board.wording import hours_short, inventory_rows, odds, relay_driver
from haulboard.engine.board.idle import split_shifts
from haulboard.engine.board.inventory import InventoryHour
from haulboard.engine.model.calendar import next_working_day
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.units import Unit
from haulboard.engine.model.workday import WorkDay, clock
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.known_names import known_names

_HOURS_A_LINE = 16


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")


def inventory_lines(yard: Yard, hours: Sequence[InventoryHour]) -> list[str]:
    busy = [index for index, hour in enumerate(hours) if hour.departures or hour.arrivals]
    shown = hours[busy[0] : busy[-1] + 1] if busy else hours[:1]
    lines: list[str] = []
    for first in range(0, len(shown), _HOURS_A_LINE):
        some = shown[first : first + _HOURS_A_LINE]
        figures = ([label, *counts] for label, counts in inventory_rows(some).items())
        heading = ["hour", *(clock(yard, hour.time)[:2] for hour in some)]
        rows = table([heading, *figures], right=range(1, len(heading)))
        lines += ["", *rows] if lines else rows
    return lines


def timetable_lines(yard: Yard, plan: Plan, today: WorkDay) -> list[str]:
    places = ["From", "Landing", "Mill"] if yard.is_region else ["Landing"]
    rows = [["Depart", "Truck", *places, "Arrive", *["Product"] * bool(yard.products), ""]]
    for trip in plan.trips:
        home = f"from {trip.home}" if trip.home and not yard.is_region else ""
        rows.append(
            [
                clock(yard, trip.depart) + ("*" if trip.depart < today.start else ""),
                trip.truck,
                *([trip.origin, trip.landing, trip.mill] if yard.is_region else [trip.landing]),
                clock(yard, trip.arrive),
                *[trip.product or ""] * bool(yard.products),
                "  ".join(filter(None, (home, relay_driver(yard, trip)))),
            ]
        )
    starred = any(trip.depart < today.start for trip in plan.trips)
    names = known_names(yard).in_columns(["mill" if a == "From" else a for a in rows[0]])
    lines = table(rows, width=terminal_width(), names=names)
    return lines + (["* leaves the day before"] if starred else [])


def break_lines(yard: Yard, plan: Plan) -> list[str]:
    rows = [(a.truck, f"{clock(yard, a.start)}-{clock(yard, a.end)}") for a in plan.breaks]
    return ["", "Breaks", *table(rows)] if rows else []


def day_off_line(yard: Yard, day: date) -> str:
    why = "is a holiday" if day in yard.holidays else "is not a working day"
    following = next_working_day(yard, day)
    then = f" The next working day is {following:%A %d %B}." if following else ""
    return f"{day:%A %d %B} {why}.{then}"


def _cost_line(plan: Plan, distance: Unit) -> str:
    cost, km = f"The hauling costs {money(plan.cost)}", plan.loaded_km + plan.empty_km
    if not km:
        return f"{cost}."
    share = f"{plan.loaded_km / km:.0%} loaded"
    loaded, empty = (distance.in_full(each, ",.0f") for each in (plan.loaded_km, plan.empty_km))
    return f"{cost}: {loaded} loaded and {empty} empty ({share})."


def summary_lines(yard: Yard, plan: Plan) -> list[str]:
    figures = f"{count_of(plan.loads, 'load')}, profit {money(plan.profit)}"
    priced = yard.waiting_cost_per_hour is not None
    if priced:
        figures += (
            f", net {money(plan.net)} after {count_of(plan.waiting_hours, 'hour')} of waiting"
        )
    lines = [f"{figures}. Trucks needed: {plan.trucks}."]
    if yard.is_region:
        lines.append(_cost_line(plan, yard.units.distance))
    if plan.expected and plan.trips:
        lines.append(odds(plan.expected))
    within = " without losing it later in the week" if plan.week else ""
    if plan.proven:
        lines.append("Proven best for the week." if plan.week else "Proven best.")
    else:
        verb = "net" if priced else "earn"
        lines.append(f"No plan can {verb} more than {money(plan.bound)}{within}.")
    if plan.interrupted:
        lines.append(f"This is the best plan so far: {plan.interrupted}.")
    lines += [f"{each.place} is {each.amount:g} short: {each.reason}." for each in plan.short]
    lines += [
        f"{each.place} is {yard.units.weight.text(each.amount)} short: {each.reason}."
        for each in plan.short_tonnes
    ]
    lines += [text for _, text in hours_short(plan.short_arrivals)]
    if plan.week:
        lines += [
            f"{yard.order_name((each.mill, each.product))} will be short: {each.reason}."
            for each in plan.week.short
        ]
        lines += [
            f"The deck of {yard.order_name((each.mill, each.product))} will run low: {each.reason}."
            for each in plan.week.low_decks
        ]
    if plan.bottleneck:
        lines.append(plan.bottleneck.summary)
    if ceiling := plan.ceiling:
        lines.append(
            f"With unlimited trucks and no queue, profit is at most {money(ceiling.profit)}."
        )
        when = (
            f", at {clock(yard, ceiling.slot_time)}"
            if ceiling.slot_time and ceiling.slot_worth
            else ""
        )
        lines.append(f"One more unloading slot would then earn {money(ceiling.slot_worth)}{when}.")
    return lines + split_shifts(yard)


def idle_lines(plan: Plan) -> list[str]:
    trucks: dict[str, list[str]] = {}
    for truck, reason in plan.idle.items():
        trucks.setdefault(reason, []).append(truck)
    return [f"Idle: {', '.join(names)} ({reason})." for reason, names in trucks.items()]
