import math
import random
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.stations import Window
from haulboard.engine.model.yard import Hours, Landing, Yard
from haulboard.engine.statistics import intervals
from haulboard.engine.statistics.estimate import Records
from haulboard.engine.statistics.estimate import estimate as estimate_from
from haulboard.engine.statistics.production import ProductionDay
from haulboard.engine.statistics.proposals import propose, with_proposals
from haulboard.engine.statistics.queues import ArrivalDay, queues_by_yard
from haulboard.engine.statistics.rates import loading_rate, unloading_rate

START = datetime(2026, 3, 2, 6, tzinfo=UTC)
YARD = Yard(
    name="Test",
    timezone="UTC",
    unloading=(Window(Hours(0, 1440), 8, min_per_hour=7),),
    landings=(
        Landing(
            name="L1",
            max_loads=9,
            cost=1,
            round_trip_minutes=100,
            outbound_minutes=40,
            loads_per_hour=4,
        ),
    ),
)


def estimate(trips, yard=None, **others):
    return estimate_from(Records(trips, **others), yard)


def at(minute):
    return START + timedelta(minutes=minute)


def trips(lengths, landing="L1"):
    return [
        PastTrip(f"{landing}-{n}", landing, at(n * 300), at(n * 300 + length), row=n + 2)
        for n, length in enumerate(lengths)
    ]


def test_intervals_agree_with_sums_on_paper():
    # Mean 110, s = 10, t(0.975, 2) = 4.3027, t(0.95, 2) = 2.9200.
    values, widening = [100, 110, 120], 10 * math.sqrt(4 / 3)
    reach = 4.3027 * widening
    assert intervals.normal_interval(values) == pytest.approx((110 - reach, 110 + reach), abs=0.01)
    assert intervals.lower_limit(values) == pytest.approx(110 - 2.92 * widening, abs=0.01)
    low, high = intervals.log_interval([10, 100, 1000])
    assert math.sqrt(low * high) == pytest.approx(100)


@pytest.mark.parametrize(("n", "ranks"), [(38, None), (39, (1, 39)), (78, (1, 78)), (79, (2, 78))])
def test_ranks(n, ranks):
    assert intervals.rank_interval(range(1, n + 1)) == ranks


@pytest.mark.parametrize(
    ("interval", "draw"),
    [
        (intervals.normal_interval, lambda chance: chance.gauss(120, 15)),
        (intervals.log_interval, lambda chance: chance.lognormvariate(5, 0.4)),
        (intervals.rank_interval, lambda chance: 60 + chance.expovariate(1 / 40)),
    ],
)
def test_intervals_cover_95_in_100_fresh_trips(interval, draw):
    chance, covered = random.Random(11), 0
    for _ in range(1000):
        low, high = interval([draw(chance) for _ in range(40)])
        covered += sum(low <= draw(chance) <= high for _ in range(20))
    assert covered / 20_000 == pytest.approx(0.95, abs=0.008)


def test_the_interval_that_suits_follows_the_shape():
    chance = random.Random(3)
    shapes = {
        "normal": [chance.gauss(120, 25) for _ in range(400)],
        "log": [chance.lognormvariate(5, 0.4) for _ in range(400)],
        "rank": [chance.gauss(chance.choice((100, 200)), 5) for _ in range(400)],
    }
    assert [intervals.predict(minutes).suits for minutes in shapes.values()] == list(shapes)


def test_too_few_trips_give_null_with_a_reason():
    found = estimate(trips([100]) + trips([90, 90], "L2"))
    lone, pair = (each.prediction for each in found.landings)
    assert lone.intervals == {"normal": None, "log": None, "rank": None}
    assert pair.reasons == {"rank": "needs 39 trips, and has 2"}
    assert found.equal_variance_p is None


def test_unequal_spreads_show_and_the_widest_sets_the_slot():
    found = estimate(trips([99, 100, 101] * 5) + trips([150, 200, 250] * 5, "L2"))
    low, high = found.landings[1].prediction.intervals["normal"]
    assert found.equal_variance_p < 0.001
    assert found.slot_minutes == math.ceil(high - low)


def test_odd_trips_are_flagged_and_only_impossible_ones_left_out():
    listed = trips([118, 120, 122, 119, 121, 600, -5, 0, 2000])
    found = estimate([*listed, replace(listed[0], row=11)])
    assert {flag.trip.row: (flag.kind, flag.counted) for flag in found.flags} == {
        7: ("outlier", True),
        8: ("impossible", False),
        9: ("impossible", False),
        10: ("impossible", False),
        11: ("repeated", False),
    }
    (landing,) = found.landings
    assert (landing.n, landing.mean, landing.typical) == (6, 200, 120)
    assert sum(bar.trips for bar in landing.histogram) == 6


def queue_at_the_crane(count, lift=10):
    return [
        PastTrip(f"T{n}", "L1", at(n - 100), at(n), unloaded=at((n + 1) * lift))
        for n in range(count)
    ]


def test_unloading_counts_only_while_trucks_queue():
    idle = [replace(trip, unloaded=trip.arrived + timedelta(minutes=5)) for trip in trips([90] * 9)]
    assert unloading_rate(idle).lower_limit is None
    rate = unloading_rate(queue_at_the_crane(25) + idle[3:])
    assert (rate.hours, rate.mean, rate.lower_limit) == (4, 6, 6)


def test_an_unloading_that_nobody_reported_does_not_slow_the_crane():
    queue = queue_at_the_crane(60)
    for trip in queue[::4]:
        trip.unloaded = None
    assert unloading_rate(queue).mean == 6


def test_loading_comes_from_a_queue_where_there_is_one():
    busy = [
        PastTrip(f"T{n}", "L1", at(n), at(100 + 20 * n), loaded=at(60 + 20 * n)) for n in range(16)
    ]
    assert (loading_rate(busy).basis, loading_rate(busy).mean) == ("queueing", 3)
    quiet = [replace(trip, loaded=trip.departed + timedelta(hours=1)) for trip in trips([99] * 9)]
    assert (loading_rate(quiet).basis, loading_rate(quiet).mean) == ("working", 1)


def test_loads_follow_from_production_and_stock():
    # 10 +- 2.5706 * 0.8944 * sqrt(7/6) is 7.52 to 12.48. Of the stock of 5, 2 have no room.
    days = [
        ProductionDay("L1", date(2026, 3, 1 + n), amount, stock=n, room=3)
        for n, amount in enumerate([9, 10, 11] * 2)
    ]
    quota = estimate([], production=days).landings[0].quota
    assert (quota.min_loads, quota.max_loads) == (9, 18)


def test_proposals_change_what_the_records_support():
    queue = [replace(trip, departed=at(-120 + n)) for n, trip in enumerate(queue_at_the_crane(40))]
    found = estimate(queue, yard=YARD)
    changed = with_proposals(YARD, propose(found, YARD))
    assert changed.landings == (
        replace(YARD.landings[0], round_trip_minutes=120, outbound_minutes=48),
    )
    assert changed.unloading == (Window(Hours(0, 1440), 6, min_per_hour=6),)
    assert propose(found, changed) == []
    assert propose(estimate(trips([150] * 4), yard=YARD), YARD) == []


def test_the_queue_carries_over_from_hour_to_hour():
    days = [
        ArrivalDay("A", "Mon", 4, (7, 3, 0, 6)),
        ArrivalDay("A", "Tue", 4, (5, 0, 0, 0)),
        ArrivalDay("B", "Mon", 2.5, (4, 2)),
    ]
    first, second = queues_by_yard(days)
    assert [day.waiting_hours for day in days] == [7, 1, 2.5]
    assert first.interval == pytest.approx((4 - 12.706 * 3, 4 + 12.706 * 3), abs=0.01)
    assert (second.mean, second.interval) == (2.5, None)
