"""Estimates and reports as JSON gives them. The keys are a contract."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from haulboard.desk.board.as_json import Json
from haulboard.desk.records.report_text import by_product, in_order, warnings_in
from haulboard.engine.day.history import PastTrip
from haulboard.engine.statistics.cranes import CraneEstimate
from haulboard.engine.statistics.estimate import JOINT_CONFIDENCE, Estimate
from haulboard.engine.statistics.least_squares import Part
from haulboard.engine.statistics.performance import Performance, Visitors
from haulboard.engine.statistics.proposal import Proposal
from haulboard.engine.statistics.queues import YardQueue
from haulboard.engine.statistics.roads import BOTH_WAYS
from haulboard.engine.statistics.tally import Tally


def _rounded(value: Any) -> Any:
    """Without the last digits, which depend on the order of a sum."""
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(each) for each in value]
    return round(value, 6) if isinstance(value, float) else value


def _crane(crane: CraneEstimate) -> Json:
    visitors = [
        {"hours": str(each.hours), "visitors": each.visitors, "per_hour": each.per_hour}
        for each in crane.visitors
    ]
    return {"unloading": asdict(crane.unloading), "visitors": visitors}


def _part(part: Part) -> Json:
    return {"minutes": part.minutes, "interval": part.interval, "told_apart": part.is_told_apart}


def _of_a_region(found: Estimate) -> Json:
    roads = [
        {
            **dict(zip(("from", "to"), each.road.ends, strict=True)),
            "both_ways": each.road.way == BOTH_WAYS,
            "trips": each.trips,
            "in_file": each.in_file,
            **_part(each.found),
        }
        for each in found.roads
    ]
    loading = [
        {"landing": each.name, **_part(each.loading_minutes)}
        for each in found.landings
        if each.loading_minutes
    ]
    mills = [{"name": name, **_crane(crane)} for name, crane in found.cranes.items()]
    return {"roads": roads, "loading": loading, "mills": mills}


def estimate_json(found: Estimate) -> Json:
    def time(moment: datetime) -> str:
        local = moment.astimezone(found.zone) if found.zone else moment.replace(tzinfo=None)
        return local.isoformat(timespec="seconds")

    landings = [
        {
            "name": each.name,
            "n": each.n,
            "mean": each.mean,
            "sd": each.deviation,
            "intervals": each.prediction.intervals,
            "reasons": each.prediction.reasons,
            "suits": each.prediction.suits,
            "because": each.prediction.because,
            "histogram": [asdict(bar) for bar in each.histogram],
            "loading": asdict(each.loading),
            "loads": asdict(each.quota),
            "produces": sum(each.cutting.by_product.values()) if each.cutting else None,
        }
        for each in found.landings
    ]
    flagged = [
        {
            "row": flag.trip.row,
            "truck": flag.trip.truck or None,
            "landing": flag.trip.landing,
            "depart": time(flag.trip.departed),
            "kind": flag.kind,
            "reason": flag.reason,
            "counted": flag.counted,
        }
        for flag in found.flags
    ]
    no_trip = dict.fromkeys(("truck", "landing", "depart"))
    unreadable = [
        {"row": row, **no_trip, "kind": "unreadable", "reason": cause, "counted": False}
        for row, cause in found.unreadable
    ]
    own_crane = _rounded(_crane(found.own_crane))
    p = found.equal_variance_p
    return {
        "landings": _rounded(landings),
        "unloading": own_crane["unloading"],
        "equal_variance_p": p and float(f"{p:.6g}"),
        "slot_minutes": found.slot_minutes,
        "joint_confidence": _rounded(JOINT_CONFIDENCE),
        "spread": _rounded(found.spread.value),
        "visitors": own_crane["visitors"],
        "flagged": unreadable + flagged,
        **_rounded(_of_a_region(found) if found.has_mills or found.roads else {}),
    }


def changes_json(proposals: Sequence[Proposal], has_mills: bool) -> list[Json]:
    return [
        {"landing": each.landing, "hours": each.window, "key": key, "old": old, "new": new}
        | ({"mill": each.mill, "home": each.home} if has_mills or each.home else {})
        for each in proposals
        for key, old, new in each.values
    ]


def _tally(tally: Tally, planned: bool, priced: bool) -> Json:
    figures: Json = _rounded(
        {
            "loads": tally.loads,
            "planned_loads": tally.planned_loads if planned else None,
            "empty": tally.empty,
            "tonnes": tally.tonnes,
            "revenue": tally.revenue,
            "cost": tally.cost,
            "profit": tally.profit,
            "round_trip_minutes": tally.round_trip,
            "planned_round_trip_minutes": tally.planned_round_trip,
            "departures_on_time": tally.departures_on_time,
            "arrivals_on_time": tally.arrivals_on_time,
            "hours_out": tally.minutes_out / 60,
            "use": tally.use,
            "waiting_hours": tally.waiting_minutes / 60,
            "waiting_cost": tally.waiting_cost if priced else None,
            "waits_estimated": tally.waits_estimated,
            "assumed": tally.assumed,
            "loaded_km": tally.loaded_km,
            "empty_km": tally.empty_km,
            "loaded_share": tally.loaded_share,
        }
    )
    return figures


def _time(report: Performance, moment: datetime) -> str:
    return moment.astimezone(report.zone).isoformat(timespec="seconds")


def _drivers(report: Performance) -> list[Json]:
    drivers: dict[tuple[str, str | None], Json] = {}
    for week in report.driver_weeks:
        figures = asdict(week) | {"monday": str(week.monday)}
        truck, one_of_several = who = figures.pop("truck"), figures.pop("driver")
        if who not in drivers:
            tally = report.drivers.get(who) if one_of_several else report.trucks.get(truck)
            name = one_of_several or report.driver_names.get(truck)
            drivers[who] = {"truck": truck, "name": name, "days": [], "weeks": []}
            drivers[who] |= _tally(tally or Tally(), bool(report.planned_days), report.priced)
        drivers[who]["weeks"].append(figures)
    for day in report.driver_days:
        ends = {"start": _time(report, day.start), "end": _time(report, day.end)}
        figures = asdict(day) | {"date": str(day.date), **ends}
        drivers[figures.pop("truck"), figures.pop("driver")]["days"].append(figures)
    return list(drivers.values())


def _loads(report: Performance, trips: Sequence[PastTrip]) -> list[Json]:
    return [
        {
            "truck": trip.truck,
            "landing": trip.landing,
            **({"mill": trip.mill} if report.has_mills else {}),
            "arrived": _time(report, trip.arrived),
        }
        for trip in trips
    ]


def _visitors(visitors: Visitors) -> Json:
    return {
        "loads": visitors.loads,
        "tonnes": _rounded(visitors.tonnes),
        "waiting_hours": _rounded(visitors.waiting_minutes / 60),
        "by_product": dict(visitors.by_product),
    }


def report_json(report: Performance) -> Json:
    planned, priced = bool(report.planned_days), report.priced
    parts = {"mills": report.mills, "landings": report.landings, "trucks": report.trucks}
    named: dict[str, list[Json]] = {
        key: [{"name": name, **_tally(tally, planned, priced)} for name, tally in in_order(tallies)]
        for key, tallies in parts.items()
    }
    for mill in named["mills"]:
        mill["visitors"] = _visitors(report.visitors_at[mill["name"]])
    days = [
        {"date": str(day), **_tally(tally, day in report.planned_days, priced)}
        for day, tally in sorted(report.days.items())
    ]
    span = {"from": str(report.first), "to": str(report.last)}
    products = [
        {"name": name, **_tally(tally, planned, priced)} for name, tally in by_product(report)
    ]
    return {
        **span,
        **_tally(report.total, planned, priced),
        **named,
        "days": days,
        "products": products,
        "drivers": _drivers(report),
        "visitors": _visitors(report.visitors),
        "no_ticket": _loads(report, report.no_ticket),
        "assumed_loads": _loads(report, report.assumed),
        "warnings": warnings_in(report),
    }


def queues_json(queues: Sequence[YardQueue], cost_per_hour: float | None) -> Json:
    def cost(hours: float) -> float | None:
        return None if cost_per_hour is None else hours * cost_per_hour

    yards = [
        {
            "name": queue.name,
            "n": len(queue.days),
            "mean": queue.mean,
            "interval": queue.interval,
            "reason": None if queue.interval else "needs 2 days, and has 1",
            "mean_cost": cost(queue.mean),
            "days": [
                {
                    "day": day.day,
                    "arrivals": sum(day.arrivals),
                    "unloads_per_hour": day.unloads_per_hour,
                    "waiting_hours": day.waiting_hours,
                    "waiting_cost": cost(day.waiting_hours),
                }
                for day in queue.days
            ],
        }
        for queue in queues
    ]
    return {"yards": _rounded(yards)}
