"""Plans and the board as the JSON that the commands print. The keys are a contract."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from typing import TYPE_CHECKING, Any

from haulboard.engine.board.inventory import InventoryHour
from haulboard.engine.day.outages import Outage
from haulboard.engine.model.plan import Break, Expected, Plan, Shortfall, Trip
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import iso
from haulboard.engine.model.yard import Yard

if TYPE_CHECKING:
    from haulboard.db.revisions import Revision
    from haulboard.desk.board.fleet import TruckRow
    from haulboard.desk.board.landings import LandingRow
    from haulboard.desk.board.mills import MillRow
    from haulboard.desk.board.read_model import Board
    from haulboard.desk.desk import Snapshot
    from haulboard.engine.stock.deck_outlook import DeckRow

Json = dict[str, Any]


def _time(yard: Yard, moment: datetime | None) -> str | None:
    return iso(yard, moment) if moment else None


def _number(value: float) -> float:
    return int(value) if value == int(value) else value


def _trip(yard: Yard, trip: Trip) -> Json:
    driver = driver_at(yard, trip.truck, trip.depart)
    return {
        "truck": trip.truck,
        "landing": trip.landing,
        "depart": iso(yard, trip.depart),
        "arrive": iso(yard, trip.arrive),
        "product": trip.product,
        "from": trip.origin,
        "mill": trip.mill,
        "driver": driver.name if driver else None,
    }


def _breaks(yard: Yard, breaks: Iterable[Break]) -> list[Json]:
    return [
        {"truck": each.truck, "start": iso(yard, each.start), "end": iso(yard, each.end)}
        for each in breaks
    ]


def _expected(expected: Expected | None) -> Json | None:
    if expected is None:
        return None
    loads, net = _number(round(expected.loads, 1)), _number(round(expected.net, 2))
    return {"loads": loads, "low": expected.low, "high": expected.high, "net": net}


def _shortfalls(shortfalls: Iterable[Shortfall], place: str, amount: str) -> list[Json]:
    return [
        {place: short.place, amount: _number(short.amount), "reason": short.reason}
        | ({"mill": short.mill} if short.mill else {})
        for short in shortfalls
    ]


def inventory_json(yard: Yard, hours: Iterable[InventoryHour]) -> list[Json]:
    return [asdict(hour) | {"time": iso(yard, hour.time)} for hour in hours]


def plan_json(yard: Yard, plan: Plan) -> Json:
    result: Json = {
        "trips": [_trip(yard, trip) for trip in plan.trips],
        "loads": plan.loads,
        "profit": _number(plan.profit),
        "cost": _number(round(plan.cost, 2)),
        "loaded_km": _number(round(plan.loaded_km, 1)),
        "empty_km": _number(round(plan.empty_km, 1)),
        "shortfall": plan.shortfall,
        "trucks": plan.trucks,
        "bound": _number(plan.bound),
        "proven": plan.proven,
        "short": _shortfalls(plan.short, "landing", "loads"),
    }
    if yard.waiting_cost_per_hour is not None:
        result |= {"waiting_hours": _number(plan.waiting_hours), "net": _number(plan.net)}
    if any(landing.min_tonnes for landing in yard.landings):
        result["short_tonnes"] = _number(round(sum(each.amount for each in plan.short_tonnes), 3))
        result["short_tonnes_by_landing"] = _shortfalls(plan.short_tonnes, "landing", "tonnes")
    if any(window.min_per_hour for mill in yard.mills for window in mill.unloading):
        result["short_arrivals"] = round(sum(each.amount for each in plan.short_arrivals))
        result["short_arrivals_by_hour"] = _shortfalls(plan.short_arrivals, "hour", "loads")
    result["idle"] = [{"truck": truck, "reason": reason} for truck, reason in plan.idle.items()]
    result["bottleneck"] = plan.bottleneck and asdict(plan.bottleneck)
    if ceiling := plan.ceiling:
        result["ceiling"] = asdict(ceiling) | {"slot_time": _time(yard, ceiling.slot_time)}
    return result | {"breaks": _breaks(yard, plan.breaks), "interrupted": plan.interrupted}


def _truck(yard: Yard, truck: "TruckRow") -> Json:
    left = truck.hours_left
    return {
        "name": truck.name,
        "state": truck.state,
        "landing": truck.landing,
        "mill": truck.mill,
        "at": truck.place,
        "driver": truck.driver,
        "due": _time(yard, truck.due),
        "late_minutes": truck.late_minutes,
        "missed_departure": _time(yard, truck.missed.time if truck.missed else None),
        "at_risk": truck.at_risk,
        "idle_reason": truck.idle_reason,
        "reason": truck.down and truck.down.reason,
        "assumed": truck.assumed,
        "hours_left": round(left.minutes / 60, 2) if left else None,
    }


def _landing(row: "LandingRow", expected: Expected | None) -> Json:
    return {
        "name": row.landing.name,
        "delivered": row.delivered,
        "on_the_road": row.on_the_road,
        "planned": row.planned,
        "min_loads": row.least_loads,
        "max_loads": row.most_loads,
        "closed": row.closed is not None,
        "reason": row.closed and row.closed.reason,
        "pace": 1,
        "chance_of_minimum": expected and expected.chance_of_minimum.get(row.landing.name),
        "stock": row.stock,
        "stock_by_product": row.stock_by_product,
        "days_left": row.days_left,
    }


def _mill(row: "MillRow") -> Json:
    return {
        "name": row.name,
        "delivered": row.delivered,
        "on_the_road": row.on_the_road,
        "planned": row.planned,
        "queue": len(row.line),
        "crane_queue": row.line,
        "closed": row.closed is not None,
        "reason": row.closed and row.closed.reason,
    }


def deck_json(row: "DeckRow") -> Json:
    return {
        "mill": row.mill,
        "product": row.product,
        "tonnes": _number(row.tonnes),
        "days_of_cover": row.days_of_cover,
        "low_on": row.low_on and row.low_on.isoformat(),
        "reason": row.reason,
    }


def saw_json(key: OrderKey) -> Json:
    return {"saw": dict(zip(("mill", "product"), key, strict=True))}


def outage_json(yard: Yard, outage: Outage) -> Json:
    until = _time(yard, outage.end)
    return {"from": iso(yard, outage.start), "until": until, "reason": outage.reason}


def status_json(board: "Board") -> Json:
    # Not above, since `plan` needs no store.
    from haulboard.desk.tickets.notices import waiting_as_json

    yard, following = board.yard, board.next_working_day
    expected = board.revision.plan.expected if board.revision else None
    return {
        "now": iso(yard, board.now),
        "date": board.today.date.isoformat(),
        "working_day": board.is_working_day,
        "next_working_day": following and following.isoformat(),
        "planned_at": _time(yard, board.revision.planned_at if board.revision else None),
        "revision": board.revision and board.revision.number,
        "delivered": board.delivered,
        "expected": _expected(expected),
        "replan_due": board.replan_due is not None,
        "trucks": [_truck(yard, truck) for truck in board.trucks],
        "board": [
            _trip(yard, each.trip)
            | {"firm": each.is_firm, "told": each.trip in board.told}
            | {"call": board.told.get(each.trip)}
            for each in board.departures
        ],
        "breaks": _breaks(yard, board.breaks),
        "crane_queue": board.at_the_crane,
        "inventory": inventory_json(yard, board.inventory),
        "landings": [_landing(row, expected) for row in board.landings],
        "mills": [_mill(row) for row in board.mills],
        "decks": [
            deck_json(row) | {"saw_stopped": (row.mill, row.product) in board.saws_stopped}
            for row in board.decks
        ],
        "pins": [_trip(yard, each.trip) for each in board.departures if each.pinned],
        "calls": [
            {
                "truck": call.truck,
                "text": call.text,
                "driver": call.driver,
                "phone": call.phone,
                "failure": call.failure,
                "by_radio": call.by_radio,
            }
            for call in board.calls
        ],
        "declined": [
            {"truck": each.truck, "depart": _time(yard, each.starts), "landing": each.place}
            for each in board.declined
        ],
        "alerts": [*filter(None, [board.tickets_summary]), *board.alerts],
        "unplaced": [waiting_as_json(ticket, yard) for ticket, _ in board.tickets],
        "notes": [
            {"at": iso(yard, note.at), "truck": note.truck, "text": note.text}
            for note in board.notes
        ],
        "outages_ahead": [
            *(
                {"truck": truck, "landing": place} | outage_json(yard, outage)
                for (truck, place), outage in board.outages_ahead
            ),
            *(
                {"truck": None, "landing": None} | saw_json(key) | outage_json(yard, outage)
                for key, outage in board.stops_ahead
            ),
        ],
    }


def replan_json(snapshot: "Snapshot", published: "Revision | None") -> Json:
    """With nothing `published`, because no re-plan was due, the plan in force and no changes."""
    revision, yard = published or snapshot.revision, snapshot.yard
    assert revision
    expected = revision.plan.expected
    chances = expected.chance_of_minimum if expected else {}
    result = plan_json(yard, revision.plan) | {
        "now": iso(yard, published.planned_at if published else snapshot.now),
        "fixed": revision.plan.fixed,
        "changes": published.departures_changed if published else 0,
        "moved": published.departures_moved if published else 0,
        "revision": revision.number,
        "replanned": published is not None,
        "expected": _expected(expected),
        "chance_of_minimum": chances,
        "landings": [
            {"name": name, "chance_of_minimum": chances.get(name)} for name in yard.landing_names
        ],
    }
    if published is None:
        result["trips"] = [_trip(yard, trip) for trip in snapshot.standing().trips()]
        result["fixed"] = sum(haul.arrived is None for haul in snapshot.day.latest.values())
    return result
