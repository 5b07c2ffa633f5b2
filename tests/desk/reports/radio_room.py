"""A store with a clock that tests set, and plans that they write by hand."""

import json
from datetime import timedelta

from haulboard.db import revisions
from haulboard.db.revisions import Revision
from haulboard.desk.desk import Desk
from haulboard.desk.reports import corrections, feed, recording
from haulboard.desk.reports.words import parse_words
from haulboard.engine.day.hauls import trip_minutes
from haulboard.engine.day.reports import Event
from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.model.workday import day_of
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.file import yard_from_document

THURSDAY = "2027-01-14"


def made_up_yard(*, products=False):
    def landing(name, minutes, **stock):
        wood = {"stock": stock} if products and stock else {"max_loads": 6}
        return {
            "name": name,
            "cost": 150,
            "round_trip_minutes": minutes,
            "loads_per_hour": 12,
        } | wood

    document = {
        "yard": {
            "name": "Radio",
            "timezone": "America/Toronto",
            "revenue_per_load": 500,
            "turnaround_minutes": 15,
            "unloading": [{"hours": "05:00-22:00", "per_hour": 12}],
        },
        "landings": [
            landing("L1", 120, pulp=5, cedar=4),
            landing("Blk 117", 180, pulp=9),
            landing("Km 840 Cedar", 90),
        ],
        "homes": [{"name": "Village", "minutes_to_yard": 30, "minutes_to": {"L1": 40}}],
        "trucks": [
            {"names": ["T1", "T2", "108", "109"], "payload_tonnes": 35},
            {"names": ["H7"], "home": "Village"},
            {"names": ["E8"], "duty": "eu"},
        ],
    }
    if products:
        document["products"] = [
            {"name": "pulp", "revenue_per_load": 300, "min_per_week": 10, "max_per_week": 30},
            {"name": "cedar", "revenue_per_load": 900},
        ]
    return yard_from_document(document)


class RadioRoom:
    def __init__(self, path):
        self.path = path
        self.desk = Desk.open(path, clock=lambda: self.now, by="first")
        self.now = parse_iso(f"{THURSDAY}T09:00", self.desk.yard.zone)

    def another_desk(self, by):
        return Desk(self.desk.store, self.desk.clock, by)

    def time(self, text):
        """09:40 on the clock's date, or an ISO time."""
        zone = self.desk.yard.zone
        day = self.now.astimezone(zone).date()
        return parse_iso(text if "T" in text else f"{day}T{text}", zone)

    def at(self, text):
        self.now = self.time(text)
        return self

    @property
    def day(self):
        return self.desk.snapshot().day

    def say(self, line, desk=None):
        event, _, words = line.partition(" ")
        return recording.report(desk or self.desk, parse_words(Event(event), words, self.desk.yard))

    def feed(self, *rows):
        return feed.record(self.desk, "\n".join(map(json.dumps, rows)).encode())

    def lines(self):
        return [line for line in corrections.day_log(self.desk) if not line.voided_at]

    def log(self):
        return [line.text for line in self.lines()]

    def publish(self, *trips):
        """Each a truck, a landing and a time, and then perhaps a product and a home."""
        yard, planned = self.desk.yard, []
        for truck, landing, time, *more in trips:
            leaves = self.time(time)
            minutes = timedelta(minutes=trip_minutes(yard, landing, *more[1:]))
            planned.append(Trip(truck, landing, leaves, leaves + minutes, *more))
        self.publish_trips(planned)

    def publish_trips(self, planned):
        plan = Plan(trips=tuple(planned), loads=0, profit=0, trucks=0, bound=0, proven=False)
        with self.desk.writing() as (connection, seen):
            today = day_of(self.desk.yard, self.now).date
            revision = Revision(plan, self.now, seen.last_entry, today, 1, seen.yard_version, ())
            revisions.save_revision(connection, revision)
