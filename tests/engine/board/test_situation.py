from haulboard.engine.board.situation import Run
from haulboard.engine.yard_file.file import yard_from_document
from tests.engine.paper_days import document, slot, standing_at, yard_of


def test_a_truck_that_is_out_has_taken_its_wood_and_its_places():
    situation = standing_at("06:10", yard_of(), log=["06:00 depart T1 Far"]).situation
    far = Run(slot("06:15"), "T2", "Far")
    assert situation.spans(far) == (4, 8, 9)
    assert [situation.quotas.all[at].most for at in situation.quotas.of(far.lane)] == [3]
    for place, face in ("Far", "07:00"), ("yard", "08:00"):
        assert [situation.rooms[place].has_place(slot(face) + more) for more in (0, 1)] == [0, 1]


def test_a_pin_takes_its_room_and_makes_its_truck_a_team_of_one():
    situation = standing_at("05:10", yard_of(3), log=["05:05 pin T2 Near 09:00"]).situation
    assert situation.pinned == [Run(slot("09:00"), "T2", "Near")]
    assert not situation.rooms["yard"].has_place(slot("10:00"))
    assert [team.names for team in situation.teams] == [("T1", "T3"), ("T2",)]


def test_a_late_truck_leaves_a_published_trip_its_turn():
    log = ["06:00 depart T1 Far", "07:00 eta T1 08:15"]
    assert (
        not standing_at("07:05", yard_of(), log=log)
        .situation.rooms["yard"]
        .has_place(slot("08:15"))
    )
    assert standing_at("07:05", yard_of(), ["07:15 T2 Near"], log).intact


def test_a_pin_fetches_a_product_that_lies_there():
    paper = document(far={"stock": {"fir": 0, "pulp": 2}})
    paper["products"] = [{"name": "fir", "revenue_per_load": 900}, {"name": "pulp"}]
    log = [f"05:00 pin T1 Far {face}" for face in ("06:00", "08:15", "10:30")]
    standing = standing_at("05:10", yard_from_document(paper), log=log)
    assert [pin.product for pin in standing.situation.pinned] == ["pulp", "pulp"]
    assert list(standing.broken_pins.values()) == ["Far has no wood left"]
