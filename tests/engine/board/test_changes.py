import pytest

from haulboard.engine.board import changes
from tests.engine.paper_days import trips

BEFORE = ["06:00 T1 Near", "07:00 T2 Far"]


@pytest.mark.parametrize(
    ("after", "changed", "moved"),
    [
        (BEFORE, 0, 0),
        (["06:00 T2 Near", "07:00 T1 Far"], 2, 0),
        (["06:15 T1 Near", "07:00 T2 Far"], 1, 1),
        (["06:00 T1 Far", "07:00 T2 Far"], 1, 1),
        (["07:00 T2 Far"], 1, 1),
        ([*BEFORE, "09:00 T1 Far"], 0, 0),
    ],
)
def test_a_move_is_a_change_of_time_or_landing(after, changed, moved):
    found = changes.changes_between(trips(*BEFORE), trips(*after))
    assert (changes.count_changed(found), changes.count_moved(found)) == (changed, moved)


def test_only_a_driver_whose_next_trip_differs_is_called():
    told = {trip.truck: trip for trip in trips(*BEFORE)}
    given = {trip.truck: trip for trip in trips("06:00 T1 Near", "06:30 T3 Far")}
    calls = changes.calls_between(told, given)
    assert [(each.truck, each.before, each.after) for each in calls] == [
        ("T3", None, given["T3"]),
        ("T2", told["T2"], None),
    ]
