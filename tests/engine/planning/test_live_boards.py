from haulboard.engine.planning.planner import plan_day
from tests.duty_yards import at
from tests.engine.paper_days import in_words, standing_at, task_at, yard_of

BOARD = ["06:00 T1 Far", "08:15 T1 Far"]


def replanned(**settings):
    return in_words(plan_day(task_at("05:00", yard_of(1, spread=0, **settings), BOARD)).trips)


def test_a_proposal_that_is_no_better_leaves_the_board_as_it_stands():
    assert replanned(near={"max_loads": 0}) == BOARD


def test_a_board_that_meets_a_minimum_wins_though_it_earns_less():
    board = replanned(near={"min_loads": 4, "cost": 390})
    assert [line.split()[-1] for line in board] == ["Near"] * 4


def test_a_truck_that_has_not_left_is_counted_on_later_and_later_and_then_not_at_all():
    def plan_at(face):
        return plan_day(task_at(face, yard_of(1, spread=0), not_gone={"T1": at("06:00")}))

    assert plan_at("07:00").trips[0].depart == at("07:30")
    assert plan_at("08:00").trips[0].depart >= at("09:00")
    assert plan_at("09:15").trips == ()
    assert "has not left" in plan_at("09:15").idle["T1"]


def test_a_truck_whose_lift_the_crane_stopped_in_waits_for_the_crane():
    log = ["06:00 depart T1 Far", "08:00 arrive T1", "08:05 close yard 09:30"]
    standing = standing_at("08:06", yard_of(), ["08:15 T1 Near", "10:00 T1 Near"], log)
    assert "08:15 T1 Near" not in in_words(standing.trips())
    assert standing.situation.forecast.waits_until["T1"] == 9 * 60 + 45


def test_a_truck_that_was_unloaded_before_the_crane_stopped_is_not_said_to_wait():
    log = ["06:00 depart T1 Far", "08:00 arrive T1", "08:20 close yard 09:30"]
    forecast = standing_at("08:21", yard_of(turnaround_minutes=30), log=log).situation.forecast
    assert forecast.waits_until["T1"] <= forecast.now
