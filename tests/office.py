"""A real store with a clock that tests set, and a yard small enough to check on paper."""

from pathlib import Path

from haulboard.desk import replanning, reporting
from haulboard.desk.board import read_board
from haulboard.desk.setup import create_store
from haulboard.desk.words import parse_words
from haulboard.engine.reports import Event
from haulboard.engine.typed_times import parse_iso
from haulboard.engine.yard_file import yard_from_document

EXAMPLES = Path(__file__).parent.parent / "examples"


def small_document(**settings):
    def landing(name, least, most, cost, minutes):
        quotas = {"min_loads": least, "max_loads": most}
        return {
            "name": name,
            **quotas,
            "cost": cost,
            "round_trip_minutes": minutes,
            "loads_per_hour": 4,
        }

    return {
        "yard": {
            "name": "Small",
            "timezone": "America/Toronto",
            "revenue_per_load": 500,
            "turnaround_minutes": 15,
            "unloading": [{"hours": "06:00-20:00", "per_hour": 4}],
            **settings,
        },
        "landings": [
            landing("L1", 3, 6, 150, 114),
            landing("L2", 2, 5, 250, 180),
            landing("L4 Cedar", 0, 4, 100, 90),
        ],
        "trucks": [{"names": ["T1", "T2", "T3", "T12"], "shift": "05:00-17:00"}],
    }


def small_yard(**settings):
    return yard_from_document(small_document(**settings))


class Office:
    def __init__(self, path, yard, at):
        self.path = path
        self.now = parse_iso(at, yard.zone)
        self.desk = create_store(path, yard, lambda: self.now)
        self.replan()

    def time(self, text):
        """09:40 on the clock's date, or an ISO time."""
        zone = self.desk.yard.zone
        day = self.now.astimezone(zone).date()
        return parse_iso(text if "T" in text else f"{day}T{text}", zone)

    def at(self, text):
        self.now = self.time(text)
        return self

    def radio(self, line):
        """A report as typed on the board, with its event first: "depart 12 L4"."""
        event, _, words = line.partition(" ")
        return reporting.report(self.desk, parse_words(Event(event), words, self.desk.yard))

    def replan(self, **options):
        return replanning.replan(self.desk, **options)

    def board(self):
        return read_board(self.desk.snapshot())

    def truck(self, name):
        return next(truck for truck in self.board().trucks if truck.name == name)
