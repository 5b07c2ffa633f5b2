"""A made-up morning on a plan written by hand, so that no change to the planner moves it."""

from datetime import timedelta

from haulboard.db.revisions import Revision, save_revision
from haulboard.engine.model.plan import Expected, Plan, Trip
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import Office, small_document

NORTH, SOUTH, BLOCK = "Cedar Creek North", "Cedar Creek South", "Blk 117"


class HandPlannedOffice(Office):
    def replan(self, **options):
        """Only `publish` makes plans here."""

    def publish(self, *departures, **figures):
        """Each is (truck, landing, time), and perhaps a product and a home."""
        snapshot, trips = self.desk.snapshot(), []
        for truck, landing, time, *more in departures:
            length = timedelta(minutes=snapshot.yard.landing_named[landing].round_trip_minutes)
            trips.append(Trip(truck, landing, self.time(time), self.time(time) + length, *more))
        previous = snapshot.todays_revision
        plan = Plan(
            trips=tuple(trips), loads=0, profit=0, trucks=0, bound=0, proven=False, **figures
        )
        revision = Revision(
            plan=plan,
            planned_at=self.now,
            last_entry=snapshot.last_entry,
            day=snapshot.day.today.date,
            number=previous.number + 1 if previous else 1,
            yard_version=snapshot.yard_version,
            changes=tuple(snapshot.standing().changes_to(trips)) if previous else (),
        )
        with self.desk.store.writing() as connection:
            save_revision(connection, revision)


def fixed_document(**settings):
    document = small_document(name="Made-up Mill", **settings)
    for landing, name, minutes in zip(
        document["landings"], (NORTH, SOUTH, BLOCK), (120, 180, 90), strict=True
    ):
        landing |= {"name": name, "round_trip_minutes": minutes}
    document["trucks"][0]["names"] = [f"T{number}" for number in range(1, 10)]
    return document


def fixed_yard():
    return yard_from_document(fixed_document())


def rough_morning(path):
    """07:32: one truck is late, two wait, one is down, a landing is closed and calls are due."""
    office = HandPlannedOffice(path, fixed_yard(), "2027-01-11T05:00")
    first = [
        ("T1", NORTH, "05:00"),
        ("T2", NORTH, "05:15"),
        ("T3", NORTH, "05:30"),
        ("T4", SOUTH, "05:45"),
        ("T5", SOUTH, "06:00"),
        ("T6", BLOCK, "06:15"),
    ]
    office.publish(*first, ("T7", BLOCK, "07:45"), ("T8", BLOCK, "08:15"), ("T9", NORTH, "08:30"))
    for truck, landing, time in first:
        office.at(time).radio(f"depart {truck} {landing}")
    office.at("07:31")
    for line in ("arrive T3", "arrive T2", "down T9 14:00 blown tire", "close Blk 117 loader out"):
        office.radio(line)
    office.at("07:32").radio("note Soft shoulder at km 14")
    office.radio("close yard from 12:00 until 12:30 grease")
    office.publish(
        ("T7", SOUTH, "07:45"),
        ("T3", NORTH, "08:15"),
        ("T2", SOUTH, "08:30"),
        ("T1", NORTH, "09:00"),
        ("T4", NORTH, "10:45"),
        idle={"T8": "the other trucks can fetch all the wood"},
        expected=Expected(10.4, 9, 11, 3100, {NORTH: 1.0, SOUTH: 0.8, BLOCK: 1.0}),
    )
    return office
