"""The planner goes by what each haulier is paid for each load."""

from tests.duty_yards import MONDAY
from tests.followed_weeks import followed, loads_of, sawmill


def with_rates(*rates, landing=None, **terms):
    document = sawmill(landing, **terms)
    first = document["trucks"][0]
    document["trucks"] = [
        first | {"names": ["T1"], "haulier": "North"},
        first | {"names": ["T2"], "haulier": "South"},
    ]
    return document | {"rates": list(rates)}


def test_the_cheaper_haulier_gets_the_loads():
    rates = {"haulier": "North", "per_tonne": 4}, {"haulier": "South", "per_tonne": 3}
    (monday,) = followed(with_rates(*rates, min_per_day=4), 1)
    assert ({trip.truck for trip in monday.plan.trips}, monday.plan.cost) == ({"T2"}, 4 * 90)


def test_a_products_own_rate_decides_whether_it_pays():
    rates = {"per_load": 80}, {"product": "pulp", "per_load": 20}
    document = with_rates(*rates, landing={"stock": {"logs": 3, "pulp": 3}})
    document["products"].append({"name": "pulp", "revenue_per_load": 50})
    (monday,) = followed(document, 1)
    assert [trip.product for trip in monday.plan.trips] == ["pulp"] * 3
    assert (monday.plan.profit, monday.plan.bound) == (90, 90)


def test_an_order_waits_for_the_day_when_its_rate_falls():
    wednesday = MONDAY.replace(day=13)
    rates = {"per_load": 100, "until": wednesday}, {"per_load": 70, "from": MONDAY.replace(day=14)}
    assert loads_of(followed(with_rates(*rates, min_per_week=12))) == [0, 0, 0, 10, 2]
