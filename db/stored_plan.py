"""How a plan is stored. The keys belong to the format: add to them, but never rename one."""

from datetime import UTC, date, datetime, timedelta
from typing import Any

from haulboard.engine.board.changes import Change
from haulboard.engine.model.plan import Bottleneck, Break, Expected, Plan, Shortfall, Trip
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.week_plan import LaterLoads, ShortOrder, TruckDay, WeekPlan

Stored = dict[str, Any]


def _trip_to_stored(trip: Trip) -> list[Any]:
    seconds = (trip.arrive - trip.depart).total_seconds()
    row = [trip.truck, trip.landing, int(trip.depart.timestamp()), int(seconds)]
    if not trip.mill == trip.last_mill == YARD:
        return [*row, trip.product, trip.home, trip.mill, trip.last_mill]
    return [*row, trip.product, trip.home] if trip.product or trip.home else row


def _trip_from_stored(row: list[Any]) -> Trip:
    depart = datetime.fromtimestamp(row[2], UTC)
    return Trip(row[0], row[1], depart, depart + timedelta(seconds=row[3]), *row[4:8])


def _break_to_stored(rest: Break) -> list[Any]:
    return [rest.truck, int(rest.start.timestamp()), int(rest.end.timestamp())]


def _break_from_stored(row: list[Any]) -> Break:
    return Break(row[0], datetime.fromtimestamp(row[1], UTC), datetime.fromtimestamp(row[2], UTC))


def _expected_to_stored(expected: Expected) -> Stored:
    return {
        "loads": expected.loads,
        "low": expected.low,
        "high": expected.high,
        "net": expected.net,
        "chances": expected.chance_of_minimum,
    }


def _expected_from_stored(row: Stored) -> Expected:
    return Expected(row["loads"], row["low"], row["high"], row["net"], row["chances"])


def change_to_stored(change: Change) -> list[Any]:
    trips = (trip and _trip_to_stored(trip) for trip in (change.before, change.after))
    return [change.truck, *trips, *([] if change.is_call else ["departure"])]


def change_from_stored(row: list[Any]) -> Change:
    truck, before, after, *follows = row
    return Change(
        truck,
        before and _trip_from_stored(before),
        after and _trip_from_stored(after),
        is_call=not follows,
    )


def _shortfalls_to_stored(shortfalls: tuple[Shortfall, ...]) -> list[Stored]:
    return [
        {"place": each.place, "amount": each.amount, "reason": each.reason}
        | ({"mill": each.mill} if each.mill else {})
        for each in shortfalls
    ]


def _shortfalls_from_stored(rows: list[Stored]) -> tuple[Shortfall, ...]:
    return tuple(
        Shortfall(row["place"], row["amount"], row["reason"], row.get("mill")) for row in rows
    )


def _bottleneck_to_stored(limit: Bottleneck) -> Stored:
    return {
        "kind": limit.kind,
        "landing": limit.landing,
        "worth": limit.worth,
        "summary": limit.summary,
    }


def _bottleneck_from_stored(row: Stored) -> Bottleneck:
    return Bottleneck(row["kind"], row["landing"], row["worth"], row["summary"])


def _week_to_stored(week: WeekPlan) -> Stored:
    return {
        "date": week.date.isoformat(),
        "later": [
            [a.date.isoformat(), a.landing, a.product, a.loads, a.mill, a.tonnes]
            for a in week.later
        ],
        "short": [[each.product, each.reason, each.mill] for each in week.short],
        "course": week.course,
        "low_decks": [[each.product, each.reason, each.mill] for each in week.low_decks],
        "truck_days": week.truck_days,
    }


def _week_from_stored(row: Stored) -> WeekPlan:
    return WeekPlan(
        date.fromisoformat(row["date"]),
        tuple(LaterLoads(date.fromisoformat(day), *rest) for day, *rest in row["later"]),
        tuple(ShortOrder(*each) for each in row["short"]),
        row["course"],
        tuple(ShortOrder(*each) for each in row.get("low_decks", ())),
        tuple(
            TruckDay(truck, tuple((slot, Lane(*lane)) for slot, lane in trips))
            for truck, trips in row.get("truck_days", ())
        ),
    )


def plan_to_stored(plan: Plan) -> Stored:
    return {
        "trips": [_trip_to_stored(trip) for trip in plan.trips],
        "loads": plan.loads,
        "profit": plan.profit,
        "trucks": plan.trucks,
        "bound": plan.bound,
        "proven": plan.proven,
        "cost": plan.cost,
        "loaded_km": plan.loaded_km,
        "empty_km": plan.empty_km,
        "short": _shortfalls_to_stored(plan.short),
        "short_tonnes": _shortfalls_to_stored(plan.short_tonnes),
        "short_arrivals": _shortfalls_to_stored(plan.short_arrivals),
        "waiting_hours": plan.waiting_hours,
        "waiting_cost": plan.waiting_cost,
        "fixed": plan.fixed,
        "idle": plan.idle,
        "left_out": plan.left_out,
        "breaks": [_break_to_stored(rest) for rest in plan.breaks],
        "expected": plan.expected and _expected_to_stored(plan.expected),
        "bottleneck": plan.bottleneck and _bottleneck_to_stored(plan.bottleneck),
        "week": plan.week and _week_to_stored(plan.week),
        "interrupted": plan.interrupted,
    }


def plan_from_stored(stored: Stored) -> Plan:
    return Plan(
        trips=tuple(map(_trip_from_stored, stored["trips"])),
        loads=stored["loads"],
        profit=stored["profit"],
        trucks=stored["trucks"],
        bound=stored["bound"],
        proven=stored["proven"],
        cost=stored.get("cost", 0),
        loaded_km=stored.get("loaded_km", 0),
        empty_km=stored.get("empty_km", 0),
        short=_shortfalls_from_stored(stored["short"]),
        short_tonnes=_shortfalls_from_stored(stored["short_tonnes"]),
        short_arrivals=_shortfalls_from_stored(stored["short_arrivals"]),
        waiting_hours=stored["waiting_hours"],
        waiting_cost=stored["waiting_cost"],
        fixed=stored["fixed"],
        idle=stored["idle"],
        left_out=tuple(stored.get("left_out", ())),
        breaks=tuple(map(_break_from_stored, stored.get("breaks", ()))),
        expected=_expected_from_stored(row) if (row := stored.get("expected")) else None,
        bottleneck=stored["bottleneck"] and _bottleneck_from_stored(stored["bottleneck"]),
        week=_week_from_stored(row) if (row := stored.get("week")) else None,
        interrupted=stored["interrupted"],
    )
