"""The checker must pass a day that was worked out on paper, and catch each way of spoiling it."""

from datetime import date

import pytest

from tests.region_checker import RegionChecker, region_faults
from tests.regions import region_document

MONDAY = date(2027, 1, 11)


def trip(origin, landing, mill, depart, arrive, truck="T1", **more):
    product = "pulp" if landing == "West" else "spruce"
    times = {"depart": f"{MONDAY}T{depart}+00:00", "arrive": f"{MONDAY}T{arrive}+00:00"}
    names = {"truck": truck, "from": origin, "landing": landing, "mill": mill, "product": product}
    return names | times | more


OUT = trip("yard", "West", "Kenora", "06:00", "07:30")
BACK = trip("Kenora", "East", "yard", "07:45", "09:15")


def faults(trips, document=None, **figures):
    return " / ".join(
        region_faults(document or region_document(2), {"trips": trips, **figures}, MONDAY)
    )


def test_a_backhaul_is_priced_with_the_drive_home():
    checker = RegionChecker(region_document(cost_per_hour=60, cost_per_km=2))
    checker.check_day(
        MONDAY, {"trips": [OUT, BACK, trip("yard", "West", "Kenora", "09:30", "11:00")]}
    )
    assert checker.faults == []
    totals = checker.totals
    assert (totals.loaded_km, totals.empty_km, totals.backhauls) == (210, 100, 2)
    assert totals.cost == 3 * 105 + 60 + 2 * 310


@pytest.mark.parametrize(
    ("trips", "fault"),
    [
        ([OUT, BACK | {"from": "yard"}], "leaves from yard, not Kenora"),
        ([OUT, trip("Kenora", "East", "yard", "07:30", "09:00")], "two things at once"),
        ([trip("yard", "West", "Kenora", "06:00", "07:15")], "should arrive"),
        ([trip("yard", "West", "Kenora", "10:30", "12:00")], "past 06:00-13:00"),
        ([OUT, OUT | {"truck": "T2"}], "Kenora has no room"),
        ([OUT | {"product": "spruce"}], "Kenora has no order for spruce"),
        ([OUT | {"product": "spruce"}], "West has no spruce left"),
    ],
)
def test_a_spoilt_day_is_caught(trips, fault):
    assert fault in faults(trips)


def test_limits_and_false_figures_are_caught():
    assert "cost is given as 1" in faults([OUT], cost=1)
    assert "not for this truck: Kenora" in faults([OUT], region_document(mills=["yard"]))
    tired = region_document(duty={"max_driving_hours": 2})
    assert "over max_driving_hours" in faults([OUT], tired)
    full = region_document()
    full["orders"][0]["max_per_day"] = 0
    assert "over its max_per_day" in faults([OUT], full)


def test_only_a_truck_that_loads_itself_needs_no_loader():
    for self_loading in False, True:
        document = region_document(self_loading=self_loading)
        document["landings"][0] |= {"loads_per_hour": 0, "loading_minutes": 15}
        assert faults([OUT], document).count("West has no room") == (not self_loading)


def test_drivers_hand_over_at_home():
    document = region_document()
    document["drivers"] = [
        {"truck": "T1", "name": "Ann", "shift": "06:00-09:00"},
        {"truck": "T1", "name": "Bo", "shift": "09:00-13:00"},
    ]
    first, second = OUT | {"driver": "Ann"}, trip("yard", "West", "Kenora", "09:00", "10:30")
    assert faults([first, second | {"driver": "Bo"}], document) == ""
    assert "is Bo's to drive" in faults([first, second | {"driver": "Ann"}], document)
    away = trip("Kenora", "East", "yard", "09:00", "10:30", driver="Bo")
    assert "leaves from Kenora, not yard" in faults([first, away], document)
    assert "past 06:00-09:00" in faults([first, BACK | {"driver": "Ann"}], document)
