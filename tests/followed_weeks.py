"""A made-up sawmill, and its morning boards followed to the minute."""

import tomllib
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from haulboard.engine.day.so_far import DaySoFar, followed_on
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.workday import work_day
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.stock.foreseeing import next_ledger, next_morning, played_out
from haulboard.engine.stock.ledger import first_ledger
from haulboard.engine.stock.outlook import Outlook, outlook_of
from haulboard.engine.yard_file.file import yard_from_document
from tests.duty_yards import MONDAY

SAWMILL = """
[yard]
name = "Sawmill"
timezone = "UTC"
slot_minutes = 30
spread = 0
unloading = [{ hours = "Mon-Fri 06:00-18:00", per_hour = 4 }]

[[products]]
name = "logs"
revenue_per_load = 50

[[landings]]
name = "Near"
cost = 100
round_trip_minutes = 120
loads_per_hour = 2
stock = 500

[[trucks]]
names = ["T1", "T2"]
shift = "06:00-18:30"
payload_tonnes = 30
"""
SAW = [{"hours": "Mon-Fri 06:00-16:00", "tonnes_per_hour": 15}]


def sawmill(landing=None, **terms):
    """Its two trucks can bring ten loads a day, each of which loses 50 unless the terms differ."""
    document = tomllib.loads(SAWMILL)
    document["products"][0] |= terms
    document["landings"][0] |= landing or {}
    return document


class Morning(NamedTuple):
    plan: Plan
    outlook: Outlook


def followed(document, days=5, reports=(), first=MONDAY, *, explain=True):
    yard, mornings = yard_from_document(document), []
    day = followed_on(yard, DaySoFar(work_day(yard, first)), reports)
    ledger = first_ledger(yard, first)
    for ahead in range(days):
        task = Task.whole_day(yard, first + timedelta(ahead))
        task = replace(task, day=day, ledger=ledger, standalone=False, explain=explain)
        plan = plan_day(task)
        mornings.append(Morning(plan, outlook_of(task.wood, plan.trips, plan.week)))
        evening = played_out(yard, day, task.now, list(plan.trips))
        day, ledger = next_morning(yard, evening), next_ledger(yard, evening, ledger)
    return mornings


def loads_of(mornings):
    return [len(each.plan.trips) for each in mornings]
