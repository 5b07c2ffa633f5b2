from collections import Counter

import pytest

from haulboard.engine.planning.fairness import even_out
from haulboard.engine.yard_file.file import yard_from_document
from tests.engine.paper_days import document, standing_at, trips, yard_of


def test_trucks_exchange_their_later_trips_until_the_work_is_even():
    situation = standing_at("05:00", yard_of()).situation
    board = trips("06:00 T1 Far", "06:15 T2 Near", "08:30 T1 Far", "08:45 T2 Near")
    evened = even_out(situation, [situation.run(trip) for trip in board])
    assert set(Counter((run.truck, run.landing) for run in evened).values()) == {1}
    assert sorted(run.slot for run in evened) == [24, 25, 34, 35]


@pytest.mark.parametrize(("hours", "is_even"), [(9, True), (4, False)])
def test_trucks_with_hours_exchange_trips_too_if_the_hours_allow_it(hours, is_even):
    paper = document()
    paper["trucks"][0] |= {"shift": "05:00-18:00", "duty": {"max_span_hours": hours}}
    situation = standing_at("05:00", yard_from_document(paper)).situation
    board = trips("06:00 T1 Far", "09:00 T2 Near", "11:00 T2 Near", "11:00 T1 Far")
    evened = even_out(situation, [situation.run(trip) for trip in board])
    assert ({run.landing for run in evened if run.truck == "T1"} == {"Near", "Far"}) is is_even
