"""Spread, nights out, breaks, the calendar, production and visitors, on made-up trips."""

import math
import random
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.statistics.estimate import Records, estimate
from haulboard.engine.statistics.production import ProductionDay
from haulboard.engine.statistics.proposals import propose, with_proposals
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document, small_yard

YARD = small_yard()
MONDAY = date(2027, 1, 4)


def at(day, hour):
    """So many days after Monday, on the yard's clock."""
    return datetime(2027, 1, 4, tzinfo=YARD.zone) + timedelta(days=day, hours=hour)


def trip(day, hour, minutes, landing="L1", **facts):
    return PastTrip("T1", landing, at(day, hour), at(day, hour + minutes / 60), **facts)


def applied(yard, **records):
    found = estimate(Records(zone=yard.zone, **records), yard, at(400, 0))
    changed = with_proposals(yard, propose(found, yard))
    assert propose(estimate(Records(zone=yard.zone, **records), changed, at(400, 0)), changed) == []
    return changed


@pytest.mark.parametrize("spread", [0.1, 0.3])
@pytest.mark.parametrize("loaded_is_known", [False, True])
def test_the_spread_is_that_of_each_leg(spread, loaded_is_known):
    chance, trips = random.Random(5), []
    for day in range(300):
        for hour, landing in zip((5, 9, 15), YARD.landings, strict=True):
            out, back = landing.round_trip_roads().values()
            legs = (out, landing.round_trip_minutes - out - back, back)
            legs = [leg * math.exp(chance.gauss(-(spread**2) / 2, spread)) for leg in legs]
            loaded = at(day, hour + sum(legs[:2]) / 60) if loaded_is_known else None
            trips.append(trip(day, hour, sum(legs), landing.name, loaded=loaded))
    assert applied(YARD, trips=trips).spread == pytest.approx(spread, rel=0.11)


def test_a_queue_at_the_loader_is_not_taken_for_spread():
    convoys = [trip(day, 6, 114 + 15 * place) for day in range(50) for place in range(3)]
    convoys = [replace(each, truck=f"T{n}") for n, each in enumerate(convoys)]
    alone = [trip(day, 12, 114) for day in range(50)]
    assert estimate(Records(convoys + alone), YARD).spread.value == 0


@pytest.mark.parametrize("yard", [YARD, None])
def test_trucks_parked_out_overnight_do_not_make_their_landing_slow(yard):
    trips = [trip(day, 6, 120) for day in range(3)] + [trip(day, 16, 840) for day in range(4)]
    trips.append(trip(5, 23, 126))
    found = estimate(Records(trips, zone=YARD.zone), yard)
    assert (found.landings[0].n, found.landings[0].mean) == (4, 121.5)
    assert [flag.kind for flag in found.flags] == ["overnight"] * 4


def test_departures_that_were_assumed_or_from_home_are_no_round_trips():
    trips = [trip(0, 6, 120), trip(0, 9, 30, assumed=True), trip(1, 6, 70, home="Hill")]
    found = estimate(Records(trips), YARD)
    assert (found.landings[0].mean, found.landings[0].quota.days) == (120, 2)
    assert [flag.kind for flag in found.flags] == ["assumed", "from home"]


def test_a_break_at_the_landing_is_not_road_time():
    document = small_document()
    document["trucks"][0]["duty"] = "eu"
    document["landings"][0]["round_trip_minutes"] = 330
    trips = [trip(day, 6, 375) for day in range(5)]
    assert applied(yard_from_document(document), trips=trips).landings[0].round_trip_minutes == 330


def test_each_of_the_crane_s_windows_has_the_rate_of_its_own_days():
    windows = [{"hours": f"{days} 06:00-20:00", "per_hour": 4} for days in ("Mon-Fri", "Sat")]
    trips = [
        replace(trip(day, 5, 114), truck=f"T{n}", unloaded=at(day, 7 + n / rate))
        for day, rate in ((0, 6), (5, 3))
        for n in range(37)
    ]
    changed = applied(small_yard(unloading=windows), trips=trips)
    assert [window.per_hour for window in changed.unloading] == [6, 3]


def with_stock(stock, produces, products=()):
    document = small_document()
    document["landings"][0] |= {"stock": stock, "produces": produces, "hours": "Mon-Fri 5am-4pm"}
    return yard_from_document(document | {"products": [{"name": name} for name in products]})


def cut(amounts, **facts):
    return [
        ProductionDay("L1", MONDAY + timedelta(n), each, **facts) for n, each in enumerate(amounts)
    ]


def test_production_is_a_mean_over_the_days_on_which_the_landing_works():
    landing = applied(with_stock(4, 1), production=cut([5, 6, 7, 0, 7, 0, 0], room=20)).landings[0]
    assert (landing.produces.total, landing.room) == (5, 20)
    assert (landing.min_loads, landing.max_loads) == (3, 6)


def test_production_is_by_product_or_else_keeps_its_shares():
    yard = with_stock({"fir": 1}, {"fir": 3, "pulp": 1}, ["fir", "pulp"])
    named = cut([2, 2, 2], product="fir") + cut([6, 3], product="pulp")
    for production, fir, pulp in ((named, 2, 3), (cut([8, 8, 8]), 6, 2)):
        produces = applied(yard, production=production).landings[0].produces
        assert (produces.of("fir"), produces.of("pulp")) == (fir, pulp)


def test_production_follows_from_two_counts_and_the_loads_between():
    counts = [
        Report(Event.STOCK, at(day, 5), place="L1", loads=loads) for day, loads in ((0, 4), (7, 10))
    ]
    trips = [trip(day, 6, 114) for day in (-1, 0, 1, 2, 3, 8)]
    assert applied(with_stock(4, 1), trips=trips, counts=counts).landings[0].produces.total == 2


def test_visitors_are_counted_over_the_hours_that_were_watched():
    visits = [Visit(None, at(day, 7.25 + n / 2)) for day in range(4) for n in range(16)]
    trips = [trip(day, 6, 114) for day in (-7, 4)]
    (window,) = applied(YARD, visits=visits, trips=trips).visitors
    assert (str(window.hours), window.per_hour) == ("Mon-Thu,Sat,Sun 07:00-15:00", 2)
    expecting = small_yard(visitors=[{"hours": "Mon-Fri 07:00-11:00", "per_hour": 5}])
    assert applied(expecting, visits=visits, trips=trips).visitors[0].per_hour == 32 / 20
    assert applied(expecting, trips=trips).visitors == expecting.visitors
