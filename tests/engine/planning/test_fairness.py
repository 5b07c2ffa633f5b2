from collections import Counter

from haulboard.engine.planning.fairness import even_out
from tests.engine.paper_days import standing_at, trips, yard_of


def test_trucks_exchange_their_later_trips_until_the_work_is_even():
    situation = standing_at("05:00", yard_of()).situation
    board = trips("06:00 T1 Far", "06:15 T2 Near", "08:30 T1 Far", "08:45 T2 Near")
    evened = even_out(situation, [situation.run(trip) for trip in board])
    assert set(Counter((run.truck, run.landing) for run in evened).values()) == {1}
    assert sorted(run.slot for run in evened) == [24, 25, 34, 35]
