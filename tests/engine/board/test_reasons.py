from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.idle import idle_trucks
from haulboard.engine.board.reasons import Cause, Limit, shortfalls
from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import stand
from haulboard.engine.stock.quotas import About
from haulboard.engine.stock.wood import Wood
from haulboard.engine.yard_file.file import yard_from_document
from tests.duty_yards import at, monday, paper_yard, trip
from tests.engine.paper_days import slot, standing_at, yard_of
from tests.regions import region_document


def test_a_truck_is_held_in_reserve_only_if_its_driver_could_make_a_trip():
    yard = paper_yard(2, duty={"max_driving_hours": 4})
    day = monday(yard, trip("Far", "06:00", "09:40"))
    bookings = Bookings(stand(Wood.of(yard, day), at("10:00"), None).situation)
    assert idle_trucks(bookings, []) == {
        "T1": "its driver has too few hours left for another trip",
        "T2": "held in reserve: another trip would add too little",
    }


def test_a_truck_with_no_wood_to_fetch_is_told_so():
    yard = yard_of(near={"max_loads": 0}, far={"max_loads": 1})
    runs = [Run(slot("06:00"), "T1", "Far")]
    bookings = Bookings(standing_at("05:00", yard).situation, runs)
    assert idle_trucks(bookings, runs) == {"T2": "the other trucks can fetch all the wood"}


def test_a_closed_landing_is_the_reason_for_its_shortfall():
    situation = standing_at(
        "05:00", yard_of(far={"min_loads": 2}), log=["05:00 close Far"]
    ).situation
    (short,), _, _ = shortfalls(Bookings(situation), [], {})
    assert short.reason == "it is closed"


def test_a_loader_is_blamed_at_the_landing_where_it_binds():
    bookings = Bookings(standing_at("05:00", yard_of(far={"min_loads": 2})).situation)
    causes = {(About.LOADS, "Far"): [Cause(Limit.LOADER, 2, ("Near",))]}
    (short,), _, _ = shortfalls(bookings, [], causes)
    assert short.reason == "the trucks that could fetch it are held back by the loader at Near"


def test_a_landing_with_more_wood_than_its_minimum_is_not_said_to_have_too_few_loads():
    yard = yard_of(far={"min_loads": 2, "max_loads": 3})
    causes = {(About.LOADS, "Far"): [Cause(Limit.WOOD, 1), Cause(Limit.TRUCKS, 1)]}
    (short,), _, _ = shortfalls(Bookings(standing_at("05:00", yard).situation), [], causes)
    assert short.reason.startswith("too little of what lies there can be taken today")


def test_a_stopped_crane_is_named_by_its_mill():
    document = region_document(mills=["Kenora"])
    document["landings"][0]["min_loads"] = 1
    yard = yard_from_document(document)
    bookings = Bookings(standing_at("05:00", yard, log=["05:00 close Kenora"]).situation)
    (short,), _, _ = shortfalls(bookings, [], {})
    assert short.reason == idle_trucks(bookings, [])["T1"] == "the crane at Kenora is closed"
