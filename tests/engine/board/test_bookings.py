import pytest

from haulboard.engine.board.bookings import Bookings, Obstacle
from haulboard.engine.board.situation import Run
from tests.engine.paper_days import slot, standing_at, yard_of


@pytest.mark.parametrize(
    ("face", "landing", "log", "obstacle"),
    [
        ("06:15", "Near", [], None),
        ("06:00", "Far", [], Obstacle.NO_WOOD),
        ("11:15", "Near", [], Obstacle.SHIFT),
        ("08:00", "Near", [], Obstacle.LOADER_FULL),
        ("07:00", "Near", [], Obstacle.CRANE_FULL),
        ("06:15", "Near", ["05:00 close Near"], Obstacle.LOADER_STOPPED),
        ("06:15", "Near", ["05:00 close yard 07:30"], Obstacle.CRANE_STOPPED),
    ],
)
def test_a_trip_is_told_what_stops_it(face, landing, log, obstacle):
    situation = standing_at("05:00", yard_of(far={"max_loads": 1}), log=log).situation
    bookings = Bookings(
        situation, [Run(slot("06:00"), "T1", "Far"), Run(slot("08:00"), "T1", "Near")]
    )
    run = Run(slot(face), "T2", landing)
    assert (bookings.obstacle_at_any_time(run) or bookings.obstacle_then(run)) == obstacle


def test_a_queue_is_counted_at_both_stations_and_goes_with_its_trip():
    situation = standing_at("05:00", yard_of(far={"min_loads": 3})).situation
    first, second = (Run(slot("06:00"), truck, "Far") for truck in ("T1", "T2"))
    bookings = Bookings(situation, [first])
    assert bookings.fits(second, may_queue=True)
    assert not bookings.fits(second, may_queue=False)
    bookings.book(second)
    assert (bookings.waiting_hours(), bookings.tally.lacks(1)) == (0.5, 1)
    bookings.cancel(second)
    assert (bookings.waiting_hours(), bookings.tally.lacks(1)) == (0, 2)
