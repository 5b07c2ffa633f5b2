from tests.engine.paper_days import in_words, standing_at, yard_of

BOARD = ["06:00 T1 Near", "06:15 T2 Near", "07:30 T1 Far", "07:45 T2 Near"]
AWAY = ["06:00 depart T1 Near", "06:15 depart T2 Near"]


def firm(standing):
    return in_words(trip for run, trip in standing.board.items() if run in standing.firm)


def test_only_a_first_trip_is_firm_in_the_morning():
    standing = standing_at("05:30", yard_of(), BOARD)
    assert in_words(standing.trips()) == BOARD
    assert firm(standing) == BOARD[:2]


def test_the_first_back_takes_the_first_departure_and_nobody_is_called():
    standing = standing_at(
        "07:10", yard_of(), BOARD, [*AWAY, "07:00 eta T1 07:30", "07:10 arrive T2"]
    )
    assert in_words(standing.trips()) == ["07:30 T2 Far", "07:45 T1 Near"]
    assert firm(standing) == ["07:30 T2 Far"]
    assert standing.intact
    assert standing.changes_since_published() == []


def test_a_departure_waits_for_a_late_truck_but_not_for_ever():
    yard = yard_of(waiting_cost_per_hour=60)
    late = standing_at("07:05", yard, BOARD, [*AWAY, "07:00 eta T1 08:00"])
    assert in_words(late.trips()) == ["07:30 T2 Far", "08:15 T1 Near"]
    assert not late.intact
    lost = standing_at("07:05", yard, BOARD, [*AWAY, "07:00 eta T1 10:00"])
    assert in_words(lost.trips()) == ["07:30 T2 Far"]


def test_a_spare_truck_stands_in_for_one_that_is_down():
    standing = standing_at("05:45", yard_of(3), BOARD, ["05:40 down T1"])
    assert in_words(standing.trips())[:2] == ["06:00 T3 Near", "06:15 T2 Near"]
    assert standing.intact


def test_a_closure_cancels_a_departure_only_for_the_driver_who_had_it():
    board = ["06:00 T1 Near", "08:00 T2 Far"]
    log = ["06:00 depart T1 Near", "07:00 arrive T1", "07:20 close Far"]
    changes = standing_at("07:20", yard_of(), board, log).changes_since_published()
    assert [(each.truck, each.after) for each in changes] == [("T2", None)]


def test_a_driver_whose_departure_another_has_taken_is_called():
    board = ["07:00 T1 Far", "07:00 T2 Near", "09:30 T2 Far"]
    standing = standing_at("07:00", yard_of(), board, ["07:00 depart T1 Near"])
    (call,) = standing.changes_since_published()
    assert in_words([call.before, call.after]) == ["07:00 T2 Near", "07:00 T2 Far"]
