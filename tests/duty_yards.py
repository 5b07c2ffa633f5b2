"""Small yards with drivers' hours and homes, and their days."""

import random
from datetime import UTC, date, datetime, timedelta

from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.workday import work_day
from haulboard.engine.yard_file.file import yard_from_document

MONDAY = date(2027, 1, 11)
EU = {
    "max_driving_hours": 9,
    "max_span_hours": 13,
    "rest_hours": 11,
    "break_minutes": 45,
    "break_after_driving_hours": 4.5,
    "break_after_work_hours": 6,
}
DUTIES = [
    EU,
    {"max_driving_hours": 11, "max_span_hours": 14, "rest_hours": 10},
    {"max_driving_hours": 7, "max_work_hours": 8, "max_span_hours": 11},
    {"max_work_hours": 13, "break_minutes": 30, "break_after_work_hours": 5.5},
]


def at(face, days=0):
    """A time on Monday, or that many days later."""
    hour, minute = map(int, face.split(":"))
    return datetime(2027, 1, 11, tzinfo=UTC) + timedelta(days, hours=hour, minutes=minute)


def paper_document(trucks=1, **group):
    """Near is 100 minutes of driving and Far 200, each with 20 of loading. Unloading takes 15."""
    return {
        "yard": {
            "name": "On paper",
            "timezone": "UTC",
            "revenue_per_load": 400,
            "turnaround_minutes": 15,
            "unloading": [{"hours": "00:00-24:00", "per_hour": 8}],
        },
        "homes": [{"name": "Farm", "minutes_to_yard": 30, "minutes_to": {"Far": 70}}],
        "landings": [
            {"name": name, "max_loads": 20, "cost": cost, "round_trip_minutes": minutes}
            | {"outbound_minutes": (minutes - 20) / 2, "loads_per_hour": 4, "loading_minutes": 20}
            for name, minutes, cost in (("Near", 120, 300), ("Far", 220, 100))
        ],
        "trucks": [
            {"names": [f"T{n + 1}" for n in range(trucks)], "shift": "05:00-19:00", "duty": EU}
            | group
        ],
    }


def paper_yard(trucks=1, **group):
    return yard_from_document(paper_document(trucks, **group))


def trip(landing, leaves, arrives=None, truck="T1", days=0):
    """A departure's report, and its arrival's if it has one."""
    reports = [Report(Event.DEPART, at(leaves, days), truck, landing)]
    return reports + ([Report(Event.ARRIVE, at(arrives, days), truck)] if arrives else [])


def monday(yard, reports=()):
    return follow_reports(yard, work_day(yard, MONDAY), reports)


def random_duty_document(seed, *, tiny=False):
    chance = random.Random(seed)
    landings = []
    for number in range(2 if tiny else chance.randint(2, 5)):
        most = chance.randint(1, 3 if tiny else 8)
        landings.append(
            {
                "name": f"L{number}",
                "min_loads": chance.randint(0, most // 2),
                "max_loads": most,
                "cost": chance.randint(40, 320),
                "round_trip_minutes": chance.randint(170 if tiny else 60, 340),
                "loads_per_hour": chance.choice([1, 2, 3]),
            }
        )
    homes = [
        {
            "name": f"H{number}",
            "minutes_to_yard": chance.randint(5, 70),
            "minutes_to": {"L0": chance.randint(10, 150)},
        }
        for number in range(2)
    ]
    trucks = []
    for number in range(2 if tiny else 3):
        group = {
            "names": [f"T{number}{n}" for n in range(1 if tiny else chance.randint(1, 3))],
            "shift": chance.choice(["04:00-19:00", "06:10-16:00", "02:00-23:00"]),
            "payload_tonnes": chance.choice([25, 35]),
        }
        if not number or chance.random() < 0.7:
            group["duty"] = chance.choice(DUTIES)
        if chance.random() < 0.5:
            group["home"] = chance.choice(homes)["name"]
        trucks.append(group)
    yard = {
        "name": f"Random {seed}",
        "timezone": chance.choice(["UTC", "America/Toronto"]),
        "slot_minutes": 120 if tiny else chance.choice([15, 20, 30]),
        "revenue_per_load": 250,
        "revenue_per_tonne": chance.choice([0, 2.5]),
        "turnaround_minutes": chance.choice([0, 10, 25]),
        "unloading": [{"hours": "06:00-20:00", "per_hour": 0.5 if tiny else chance.choice([2, 5])}],
    }
    return {"yard": yard, "homes": homes, "landings": landings, "trucks": trucks}
