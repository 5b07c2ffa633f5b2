"""A store of the two made-up mills, with plans that tests write by hand."""

from datetime import timedelta

from haulboard.desk.setup import create_store
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.roads import Route
from haulboard.engine.rules.routes import legs_of
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.reports.radio_room import THURSDAY, RadioRoom
from tests.regions import region_document

# Each takes 90 minutes, and then 15 at the gate.
PULP, SPRUCE = ("West", "Kenora", "pulp"), ("East", "yard", "spruce")


def document(reported=True, **group):
    region = region_document(2, shift="05:00-23:00", **group)
    region["mills"][0]["reported"] = reported
    for place in (region["yard"], *region["mills"]):
        place["unloading"] = [{"hours": "00:00-24:00", "per_hour": 4}]
    for landing in region["landings"]:
        landing["loading_minutes"] = 15
    return region


def make_store(path, region):
    yard = yard_from_document(region)
    create_store(path, yard, lambda: parse_iso(f"{THURSDAY}T00:00", yard.zone)).close()


class RegionRoom(RadioRoom):
    """It opens at 06:00 on Thursday."""

    def __init__(self, path):
        super().__init__(path)
        self.at("06:00")

    def plan(self, truck, *trips, home=None):
        """One truck's day: each trip a time and a lane."""
        planned, place = [], home or "yard"
        for time, (landing, mill, product) in trips:
            leaves = self.time(time)
            minutes = legs_of(self.desk.yard, Route(place, landing, mill)).to_gate
            arrives = leaves + timedelta(minutes=minutes)
            last_mill = "yard" if home else place
            planned.append(Trip(truck, landing, leaves, arrives, product, home, mill, last_mill))
            place, home = mill, None
        self.publish_trips(planned)
        return self

    def loads(self):
        return [(haul.landing, haul.mill) for haul in self.day.todays_hauls() if haul.arrived]
