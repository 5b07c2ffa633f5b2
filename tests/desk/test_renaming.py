from dataclasses import replace

import pytest

from haulboard.db import trips, yards
from haulboard.db.revisions import opening_revision
from haulboard.desk.desk import Desk
from haulboard.desk.setup import rename, update_warnings, update_yard
from haulboard.engine.day.history import PastTrip
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document
from tests.office import small_document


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
