from dataclasses import replace

import pytest

from haulboard.db import trips, yards
from haulboard.db.log import ActionKind
from haulboard.db.revisions import opening_revision
from haulboard.desk.desk import Desk
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.setup import rename, update_warnings, update_yard
from haulboard.desk.yard_changes import yard_changes
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.drivers import Driver
from haulboard.engine.model.hours import Shift
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document
from tests.office import small_document
from tests.regions import region_document, two_mills


def rows(desk):
    with desk.store.reading() as connection:
        return connection.exec_driver_sql("SELECT * FROM entries").all()


def test_a_renamed_truck_and_landing_keep_their_trips_pins_and_plans(office):
    office.at("06:00").radio("depart T1 L1")
    office.radio("pin T1 L1 11:00")
    office.replan()
    desk, log, other = (
        office.desk,
        rows(office.desk),
        Desk.open(office.path, clock=office.desk.clock),
    )
    published = other.snapshot().revision.plan.trips
    rename(desk, "t1", "Big Red")
    rename(desk, "L1", "Blk 9")
    assert rows(desk) == log
    new = {"T1": "Big Red", "L1": "Blk 9"}
    for snapshot in (desk.snapshot(), other.snapshot()):
        assert snapshot.day.out("Big Red").landing == "Blk 9"
        assert [(pin.truck, pin.landing) for pin in snapshot.day.pins] == [("Big Red", "Blk 9")]
        assert not snapshot.yard.former_trucks + snapshot.yard.former_landings
        assert snapshot.revision.plan.trips == tuple(
            replace(t, truck=new.get(t.truck, t.truck), landing=new.get(t.landing, t.landing))
            for t in published
        )
    other.close()
    with desk.store.reading() as connection:
        assert "Blk 9" in yards.load_yard_version(connection, 1).landing_names
        morning = opening_revision(connection, snapshot.day.today)
    assert "Blk 9" in {trip.landing for trip in morning.plan.trips}
    office.radio("close Blk 9")
    tomorrow = office.at(f"{snapshot.day.today.end:%Y-%m-%d}T06:00").desk.snapshot()
    assert tomorrow.day.out("Big Red")
    assert tomorrow.day.closed("Blk 9", office.now)


def test_an_old_name_is_free_for_a_new_truck_and_names_can_be_swapped(office):
    desk = office.desk
    office.at("06:00").radio("depart T1 L1")
    rename(desk, "T1", "Spare")
    document = yard_to_document(desk.yard)
    document["trucks"][0]["names"].append("T1")
    assert update_yard(desk, yard_from_document(document)) == ["added T1"]
    office.radio("depart T1 L2")
    for old, new in (("T1", "X"), ("Spare", "T1"), ("X", "Spare")):
        rename(desk, old, new)
    day = desk.snapshot().day
    assert (day.out("T1").landing, day.out("Spare").landing) == ("L1", "L2")
    with desk.store.reading() as connection:
        versions = [yards.load_yard_version(connection, number) for number in range(1, 7)]
    assert {yard.truck_names[0] for yard in versions} == {"T1"}
    assert {yard.truck_names[-1] for yard in versions[2:]} == {"Spare"}


def test_imported_trips_follow_a_rename(office):
    def trip(landing, hour):
        return PastTrip("T1", landing, office.time(f"0{hour}:00"), office.time(f"0{hour}:50"))

    desk = office.desk
    trips.save_trips(desk.store, [trip("L1", 1), trip("Blk 9", 2)])
    rename(desk, "L1", "Blk 9")
    trips.save_trips(desk.store, [trip("Blk 9", 3)])
    with desk.store.reading() as connection:
        found = trips.imported_between(connection, office.time("00:00"), office.time("09:00"))
    assert [each.landing for each in found] == ["Blk 9"] * 3


def test_a_change_of_letter_case_is_the_same_truck_and_landing(office):
    office.at("06:00").radio("depart T1 L1")
    office.radio("wood L1 2")
    document = small_document()
    document["trucks"][0]["names"][0], document["landings"][0]["name"] = "t1", "l1"
    yard = yard_from_document(document)
    assert update_warnings(office.desk, yard) == []
    assert update_yard(office.desk, yard) == ["renamed T1 to t1, L1 to l1"]
    day = office.desk.snapshot().day
    assert (day.out("t1").landing, day.most(yard.landings[0])) == ("l1", (2, None))


def test_removing_what_is_on_the_road_is_warned_of_and_its_name_stays_taken(office):
    office.at("06:00").radio("depart T1 L1")
    document = small_document()
    del document["trucks"][0]["names"][:2], document["landings"][:2]
    truck, landing = update_warnings(office.desk, yard_from_document(document))
    assert truck.startswith("T1 is out")
    assert landing.startswith("L1 has trucks on the way: T1.")
    update_yard(office.desk, yard_from_document(document))
    for old, new, cause in (
        ("T3", "t12", "already a truck T12"),
        ("T3", "T1", "was removed"),
        ("Cedar", "Yard", "stands for the crane"),
        ("T3", " ", "can't be empty"),
        ("T99", "T98", "There is no truck, landing or product"),
    ):
        with pytest.raises(Refusal, match=cause):
            rename(office.desk, old, new)


def test_a_product_is_renamed_but_not_to_one_that_has_a_history(open_office):
    def with_products(*names):
        return yard_from_document(small_document() | {"products": [{"name": n} for n in names]})

    office = open_office(with_products("spruce", "fir"))
    office.at("06:00").radio("depart T1 L1 spruce")
    office.radio("depart T2 L1 fir")
    update_yard(office.desk, with_products("spruce"))
    with pytest.raises(Refusal, match="fir is a product that was removed"):
        rename(office.desk, "spruce", "fir")
    rename(office.desk, "spruce", "SPF")
    assert [haul.product for haul in office.desk.snapshot().day.hauls] == ["SPF", "fir"]


def in_a_region(open_office, document=None):
    """T1 has left its home at Kenora with a load for it, and its crane has stopped since."""
    document = document or region_document(2, home="Kenora", mills=["Kenora", "yard"])
    office = open_office(yard_from_document(document), "2027-01-11T05:00")
    office.at("06:00")
    reports = [
        Report(
            Event.DEPART, office.now, "T1", "West", product="pulp", mill="Kenora", home="Kenora"
        ),
        Report(Event.CLOSE, office.now, place="Kenora"),
    ]
    with office.desk.writing() as (connection, _):
        write(office.desk, connection, Amendment(add=reports), ActionKind.FEED)
    return office


def test_a_renamed_mill_keeps_its_loads_closures_plans_orders_roads_and_trucks(open_office):
    office = in_a_region(open_office)
    desk, log, before = office.desk, rows(office.desk), office.desk.snapshot()
    for old, new in (("kenora", "Keewatin"), ("West", "Kenora"), ("pulp", "chips")):
        rename(desk, old, new)
    after = desk.snapshot()
    haul, group = after.day.out("T1"), after.yard.trucks[0]
    assert rows(desk) == log and after.day.closed("Keewatin", office.now)
    assert (haul.home, *haul.lane) == ("Keewatin", "Kenora", "Keewatin", "chips")
    assert (group.home, group.mills) == ("Keewatin", ("Keewatin", "yard"))
    assert ("Keewatin", "chips") in after.yard.orders
    assert after.yard.roads.to_mill("Kenora", "Keewatin") == (60, 70, True)
    new = {"Kenora": "Keewatin", "West": "Kenora", "pulp": "chips"}
    routes = [tuple(new.get(a, a) for a in trip.route) for trip in before.revision.plan.trips]
    assert routes and routes == [trip.route for trip in after.revision.plan.trips]
    with desk.store.reading() as connection:
        assert yards.load_yard_version(connection, 1) == after.yard


def test_the_week_of_a_region_is_planned_again_after_a_rename(open_office):
    document = region_document(2)
    document["orders"][0]["min_per_week"] = 5
    office = open_office(yard_from_document(document))
    office.replan()
    before = office.desk.snapshot().revision.plan.week.truck_days
    new = {"T1": "Big Red", "Kenora": "Keewatin", "West": "Blk 9", "pulp": "chips"}
    for old, name in new.items():
        rename(office.desk, old, name)
    after = office.desk.snapshot().revision.plan.week.truck_days
    assert before and [day.truck for day in after] == [new.get(a.truck, a.truck) for a in before]
    assert [(lane.landing, lane.mill, lane.product) for day in after for _, lane in day.trips] == [
        tuple(new.get(a, a) for a in lane) for day in before for _, lane in day.trips
    ]
    office.replan()
    assert office.desk.snapshot().revision.plan.interrupted is None


def test_a_mills_old_name_is_free_for_a_home(open_office):
    desk = in_a_region(open_office).desk
    rename(desk, "Kenora", "Keewatin", short="Kee")
    document = yard_to_document(desk.yard) | {"homes": [{"name": "Kenora"}]}
    document["mills"][0]["minutes_to"]["Kenora"] = 7
    document["trucks"].append({"names": ["T9"], "home": "Kenora"})
    update_yard(desk, yard_from_document(document))
    rename(desk, "Kee", "Dryden")
    assert [group.home for group in desk.yard.trucks] == ["Dryden", "Kenora"]
    with desk.store.reading() as connection:
        assert yards.load_yard_version(connection, 3) == desk.yard
    assert desk.yard.roads.to_home("Dryden", "Kenora").minutes == 7


def test_a_removed_mill_is_warned_of_and_no_other_place_takes_its_name(open_office):
    office = in_a_region(open_office)
    desk, document = office.desk, region_document(2) | {"mills": [], "orders": []}
    for old, new, cause in (
        ("yard", "Home", "can't be renamed"),
        ("Kenora", "Yard", "stands for the crane"),
        ("Kenora", "west", "already a landing West"),
        ("West", "kenora", "already a mill Kenora"),
    ):
        with pytest.raises(Refusal, match=cause):
            rename(desk, old, new)
    (warning,) = update_warnings(desk, yard_from_document(document))
    assert warning.startswith("Kenora has trucks on the way: T1.")
    changes = update_yard(desk, yard_from_document(document))
    assert changes[:2] == ["removed mill Kenora", "removed the order of pulp for Kenora"]
    office.at("08:00").radio("arrive T1")
    assert [haul.mill for haul in desk.snapshot().day.hauls] == ["Kenora"]
    assert desk.yard.roads.to_mill("West", "Kenora").minutes == 60
    document["homes"] = [{"name": "kenora", "minutes_to_yard": 5}]
    with pytest.raises(Refusal, match="home kenora: Kenora is a mill that was removed"):
        update_yard(desk, yard_from_document(document))


def test_changes_name_a_driver_only_on_a_shared_truck():
    ann, bob = Driver(truck="T1", name="Ann"), Driver(truck="T1", name="Bob", shift=Shift())
    alone, early = (replace(two_mills(), drivers=(a,)) for a in (ann, replace(ann, shift=Shift())))
    assert yard_changes(alone, early) == ["changed the driver of T1"]
    assert yard_changes(alone, replace(early, drivers=(*early.drivers, bob))) == [
        "added the driver of T1 (Bob)",
        "changed the driver of T1 (Ann)",
    ]
