"""Roads learnt from made-up histories, whose true minutes are known."""

import math
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from statistics import fmean

import pytest

from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import Route
from haulboard.engine.rules.routes import km_of, legs_of
from haulboard.engine.statistics.estimate import Records, estimate
from haulboard.engine.statistics.proposals import propose, with_proposals
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document
from tests.office import small_document
from tests.regions import region_document, two_mills

START = datetime(2027, 1, 11, 7, tzinfo=UTC)
MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)
LANDINGS, MILLS, HOMES = ("A", "B", "C", "D"), ("M1", "M2", "M3"), ("H1", "H2")


def trip(day, origin, landing, mill, out, back, *, loaded=False, **facts):
    """`out` includes the loading."""
    left = START + day * DAY
    made = PastTrip("T1", landing, left, left + (out + back) * MINUTE, mill=mill, **facts)
    made.loaded = left + out * MINUTE if loaded else None
    if origin.startswith("H"):
        return replace(made, home=origin)
    return replace(made, last_mill=origin)


def repeated(count, *route, first=0, **facts):
    return [trip(first + day, *route, **facts) for day in range(count)]


def applied(yard, trips):
    return with_proposals(yard, propose(estimate(Records(trips), yard), yard))


def region_with(minutes):
    def place(name):
        return {"name": name, "minutes_to": {each: minutes[name, each] for each in LANDINGS}}

    crane = {"unloading": [{"hours": "00:00-24:00", "per_hour": 4}]}
    loader = {"loads_per_hour": 2, "max_loads": 9, "cost": 100}
    return yard_from_document(
        {
            "yard": {"name": "Made up", "timezone": "UTC", "revenue_per_load": 500},
            "mills": [place(name) | crane for name in MILLS],
            "homes": [place(name) for name in HOMES],
            "orders": [{"mill": name} for name in MILLS],
            "landings": [{"name": name, **loader} for name in LANDINGS],
            "trucks": [{"names": ["T1"]}],
        }
    )


def made_up_history(seed, count, loaded, error=0.25):
    """Each leg varies by 20%, one trip in fifty is held up for hours, and the file is out."""
    draw = random.Random(seed)
    true = {(place, each): draw.randint(20, 120) for place in MILLS + HOMES for each in LANDINGS}
    yard = region_with(
        {road: round(true[road] * draw.uniform(1 - error, 1 + error)) for road in true}
    )

    def took(minutes):
        return minutes * math.exp(draw.gauss(-0.02, 0.2))

    trips = []
    for day in range(count):
        origin, landing, mill = (draw.choice(each) for each in (MILLS + HOMES, LANDINGS, MILLS))
        out = took(true[origin, landing]) + took(30)
        back = took(true[mill, landing]) + 240 * (draw.random() < 0.02)
        trips.append(trip(day, origin, landing, mill, out, back, loaded=loaded))
    return yard, trips, true


def mean_error(yard, true):
    return fmean(abs(yard.roads.to_landing(*road).minutes - true[road]) for road in true)


@pytest.mark.parametrize(
    ("count", "loaded", "most"),
    [(200, False, 6), (200, True, 5), (1000, False, 3), (1000, True, 2)],
)
@pytest.mark.quick_cases(1)
def test_made_up_roads_are_found_as_surely_as_is_said(count, loaded, most):
    before, after, held = [], [], []
    for seed in range(10 if count < 1000 else 4):
        yard, trips, true = made_up_history(seed, count, loaded)
        found = estimate(Records(trips), yard)
        before.append(mean_error(yard, true))
        after.append(mean_error(with_proposals(yard, propose(found, yard)), true))
        for each in found.roads:
            low, high = each.found.interval
            held.append(low <= true[each.road.place, each.road.landing] <= high)
    print(f"\n{count} trips, {loaded=}: out by {fmean(before):.1f} min, then {fmean(after):.1f};")
    print(f"{fmean(held):.0%} of the ranges held the truth")
    assert fmean(after) < most < fmean(before) and fmean(held) > 0.88


def test_a_file_that_is_right_is_mostly_left_alone():
    errors = []
    for seed in range(10):
        yard, trips, true = made_up_history(seed, 200, loaded=False, error=0)
        errors.append(mean_error(applied(yard, trips), true))
    print(f"\nA file that was right is then out by {fmean(errors):.1f} min")
    assert fmean(errors) < 1.5


def test_two_roads_that_are_only_driven_together_share_what_their_sum_shows():
    yard = region_with({(place, each): 60 for place in MILLS + HOMES for each in LANDINGS})
    trips = repeated(30, "H1", "A", "M1", 130, 60)
    roads = estimate(Records(trips), yard).roads
    assert [each.found.is_told_apart for each in roads] == [False, False]
    assert all(each.found.interval[0] < 60 < 100 < each.found.interval[1] for each in roads)
    assert legs_of(applied(yard, trips), Route("H1", "A", "M1"))[:3] == (80, 30, 80)
    # A loaded time tells them apart, and so does a trip from that mill and back.
    for more in (
        repeated(30, "H1", "A", "M1", 130, 60, loaded=True),
        trips + repeated(30, "M1", "A", "M1", 90, 60, first=30),
    ):
        assert legs_of(applied(yard, more), Route("H1", "A", "M1"))[:3] == (100, 30, 60)


def test_each_road_goes_to_the_entry_that_gives_it():
    document = region_document()
    document["landings"][0]["minutes_to"]["Kenora"] = 70
    yard = yard_from_document(document)
    trips = repeated(9, "yard", "West", "Kenora", 25 + 15, 90, loaded=True)
    trips += repeated(9, "yard", "East", "Kenora", 60 + 15, 30, loaded=True, first=9)
    changed = yard_to_document(applied(yard, trips))
    assert changed["landings"][0]["minutes_to"] == {"yard": 25, "Kenora": 90}
    assert changed["landings"][1]["minutes_to"] == {"yard": 60}
    # Nobody drove from Kenora to West, which has a figure of its own.
    assert changed["mills"][0]["minutes_to"] == {"yard": 60, "West": 60, "East": 30}


def test_a_round_trip_takes_the_yard_s_roads_and_a_way_past_the_yard_gets_its_own():
    document = region_document()
    west = document["landings"][0]
    del west["minutes_to"], document["mills"][0]["minutes_to"]["West"]
    west |= {"round_trip_minutes": 75, "outbound_minutes": 30}
    yard = yard_from_document(document)
    trips = repeated(20, "yard", "West", "yard", 40 + 15, 50, loaded=True)
    trips += repeated(20, "yard", "West", "Kenora", 40 + 15, 65, loaded=True, first=20)
    changed, route = applied(yard, trips), Route("yard", "West", "Kenora")
    assert changed.landings[0].round_trip_minutes == 105
    assert legs_of(changed, route)[:3] == (40, 15, 65)
    assert km_of(changed, route) == km_of(yard, route)
    assert propose(estimate(Records(trips), changed), changed) == []


def test_loading_is_learnt_where_a_road_is_timed_both_ways():
    yard = two_mills()
    changed = applied(yard, repeated(20, "yard", "East", "yard", 60 + 40, 60, loaded=True))
    assert legs_of(changed, Route("yard", "East"))[:3] == (60, 40, 60)


def test_a_road_that_the_yard_lacks_is_shown_but_not_added():
    minutes = {(place, each): 60 for place in MILLS + HOMES for each in LANDINGS}
    document = yard_to_document(region_with(minutes))
    del document["mills"][1]["minutes_to"]["A"]
    yard, trips = yard_from_document(document), repeated(9, "M1", "A", "M2", 90, 200, loaded=True)
    lacking = estimate(Records(trips), yard).roads[1]
    assert (lacking.in_file, round(lacking.found.minutes)) == (None, 200)
    assert not applied(yard, trips).roads.to_mill("A", "M2").is_known


def test_guessed_times_teach_nothing_but_the_rest_of_their_trip_does():
    yard, route = two_mills(), Route("yard", "West", "Kenora")
    guessed = repeated(20, *route[:3], 100, 200, arrival_assumed=True)
    guessed += repeated(20, *route[:3], 100, 200, assumed=True, first=20)
    found = estimate(Records(guessed), yard)
    assert (found.roads, propose(found, yard)) == ([], [])
    assert {flag.kind for flag in found.flags} == {"assumed"}
    radioed = repeated(20, *route[:3], 40, 200, arrival_assumed=True, loaded=True)
    assert legs_of(applied(yard, radioed), route)[:3] == (25, 15, 60)


def test_each_mill_has_its_own_rate_and_visitors():
    yard, trips, visits = two_mills(), [], []
    for day in range(3):
        for mill, lift in (("yard", 20), ("Kenora", 12)):
            for turn in range(1, 12):
                one = trip(day, mill, "West", mill, 30, 15)
                done = one.arrived + turn * lift * MINUTE
                trips.append(replace(one, truck=f"{mill}{turn}", unloaded=done))
        visits += [
            Visit(None, START + day * DAY + (420 + at) * MINUTE, mill="Kenora") for at in (0, 30)
        ]
    found = estimate(Records(trips, visits=visits), yard, START + 3 * DAY)
    own, kenora = with_proposals(yard, propose(found, yard)).mills
    assert (own.unloading[0].per_hour, kenora.unloading[0].per_hour) == (3, 5)
    assert (own.visitors, [each.per_hour for each in kenora.visitors]) == ((), [2])


def test_with_one_mill_a_round_trip_goes_to_minutes_to_and_no_loader_appears():
    document = small_document()
    first = document["landings"][0]
    del first["round_trip_minutes"], first["loads_per_hour"]
    first["minutes_to"] = {"yard": 40}
    document["trucks"][0]["self_loading"] = True
    yard, trips = yard_from_document(document), []
    for turn in range(30):
        one = trip(0, "yard", "L1", "yard", 80, 51, loaded=True)
        later = {
            key: getattr(one, key) + turn * 15 * MINUTE for key in ("departed", "loaded", "arrived")
        }
        trips.append(replace(one, truck=f"X{turn}", **later))
    found, landing = estimate(Records(trips), yard), applied(yard, trips).landings[0]
    assert (found.has_mills, found.roads, found.landings[0].mean) == (False, [], 131)
    assert (landing.minutes_to, landing.round_trip_minutes) == ((("yard", 50.5),), None)
    assert landing.loads_per_hour == 0


def test_a_new_loading_rate_leaves_the_trips_as_long_as_they_were():
    yard, trips = two_mills(), []
    for day in range(3):
        for turn in range(1, 8):
            one = trip(day, "yard", "West", "Kenora", 15 + 30 * turn, 60, loaded=True)
            trips.append(replace(one, truck=f"X{turn}"))
    rate = [a for a in propose(estimate(Records(trips), yard), yard) if "busy" in a.evidence]
    landing = with_proposals(yard, rate).landings[0]
    assert (landing.loads_per_hour, landing.minutes_loading) == (2, 15)
