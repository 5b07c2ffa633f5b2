from haulboard.engine.planning.choosing import change_prices, choose
from tests.engine.paper_days import in_words, standing_at, trips, yard_of

BOARD = ["06:00 T1 Far", "08:15 T1 Far"]


def chosen(proposal, log=(), **settings):
    standing = standing_at("05:00", yard_of(1, spread=0, **settings), BOARD, log)
    runs = choose(standing, [standing.situation.run(trip) for trip in trips(*proposal)])
    return in_words(map(standing.situation.trip, sorted(runs)))


def test_a_departure_that_a_driver_was_told_is_dearer_to_change():
    first, second = change_prices(standing_at("05:00", yard_of(1), BOARD)).values()
    assert first > second > 0


def test_a_proposal_that_is_no_better_leaves_the_board_as_it_stands():
    assert chosen(["06:30 T1 Far", "09:00 T1 Far"], near={"max_loads": 0}) == BOARD


def test_a_board_that_meets_a_minimum_wins_though_it_earns_less():
    proposal = ["06:00 T1 Near", "07:15 T1 Near", "08:30 T1 Near", "09:45 T1 Near"]
    board = chosen(proposal, near={"min_loads": 4, "cost": 390})
    assert [line.split()[-1] for line in board] == ["Near"] * 4
