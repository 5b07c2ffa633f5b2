from haulboard.engine.board.situation import Run
from tests.engine.paper_days import slot, standing_at, yard_of


def test_a_truck_that_is_out_has_taken_its_wood_and_its_places():
    situation = standing_at("06:10", yard_of(), log=["06:00 depart T1 Far"]).situation
    far = situation.routes["Far"]
    assert far.spans == (4, 8, 9)
    assert far.quotas[0].most_loads == 3
    assert far.room[slot("07:00") :][:2] == situation.crane[slot("08:00") :][:2] == [0, 1]


def test_a_pin_takes_its_room_and_makes_its_truck_a_team_of_one():
    situation = standing_at("05:10", yard_of(3), log=["05:05 pin T2 Near 09:00"]).situation
    assert situation.pinned == [Run(slot("09:00"), "T2", "Near")]
    assert situation.crane[slot("10:00")] == 0
    assert [team.names for team in situation.teams] == [("T1", "T3"), ("T2",)]


def test_a_strict_view_keeps_the_queues_that_a_board_already_holds():
    situation = standing_at("05:00", yard_of(waiting_cost_per_hour=60)).situation
    strict = situation.as_strict([Run(slot("06:00"), truck, "Near") for truck in ("T1", "T2")])
    assert not strict.priced
    assert (strict.crane[slot("07:00")], situation.crane[slot("07:00")]) == (2, 1)
