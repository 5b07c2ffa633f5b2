"""A real store with a clock that tests set, and a yard small enough to check on paper."""

from datetime import timedelta
from pathlib import Path

from haulboard.desk.board.read_model import read_board
from haulboard.desk.planning import replanning
from haulboard.desk.reports import recording as reporting
from haulboard.desk.reports.words import parse_words
from haulboard.desk.setup import create_store
from haulboard.engine.day.reports import Event
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.file import yard_from_document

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


class SolverInThisProcess:
    """The real planner, without a process's start-up."""

    def __init__(self, eager=True):
        pass

    def solve(self, task, seconds=None, progress=None):
        return plan_day(task, lambda news: None)


class Office:
    def __init__(self, path, yard, at):
        self.path = path
        self.now = parse_iso(at, yard.zone)
        self.desk = create_store(path, yard, lambda: self.now)
        self.returning = {}
        self.replan(solver=SolverInThisProcess())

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

    def trips(self, truck=None):
        return [each.trip for each in self.board().departures if truck in (None, each.trip.truck)]

    def follow_the_board(self, until, delay=lambda trip: 0):
        """Send each truck on time and bring it in when due, plus its delay; re-plan each hour.

        Yields each revision. `self.returning` holds the trucks that are out, with their times.
        """
        end, minute = self.time(until), timedelta(minutes=1)
        while self.now < end:
            board = self.board()
            moments = [*self.returning.values(), board.next_replan, end]
            moments += [each.trip.depart for each in board.departures]
            self.now = min(moment for moment in moments if moment > self.now)
            for truck in [truck for truck, due in self.returning.items() if due <= self.now]:
                self.radio(f"arrive {truck}")
                del self.returning[truck]
            if self.now == board.next_replan:
                yield self.replan()
            for trip in self.trips():
                if trip.depart <= self.now and trip.truck not in self.returning:
                    self.radio(f"depart {trip.truck}")
                    minutes = self.desk.yard.landing_named[trip.landing].round_trip_minutes
                    self.returning[trip.truck] = self.now + (minutes + delay(trip)) * minute
