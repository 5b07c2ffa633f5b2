import json
from collections import Counter
from dataclasses import replace

import pytest
import tomli_w

from haulboard.desk.planning.replanning import plan_new_day
from haulboard.desk.week.outlook import outlook_json, published_outlook
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.week.yards import week_document, week_yard
from tests.office import SolverInThisProcess


def outlook(office):
    return published_outlook(office.desk)


def row(office, name):
    return next(each for each in outlook(office).products if each.name == name)


def mix(trips):
    return Counter((trip.landing, trip.product) for trip in trips)


def test_a_week_followed_to_the_minute_meets_its_order_at_the_best_profit(open_office):
    office, profit = open_office(week_yard(), "2027-01-11T05:30"), 0
    for day in range(11, 16):
        plan_new_day(office.at(f"2027-01-{day}T05:30").desk)
        revisions = list(office.follow_the_board("13:30"))
        assert [each.departures_changed for each in revisions] == [0] * 8
        profit += revisions[-1].plan.profit
    assert [(each.delivered, each.short) for each in outlook(office).products] == [(20, 0), (10, 0)]
    assert profit == 20 * 400 + 50 - 9 * 50


def test_the_week_is_shown_by_product_and_day(open_office):
    found = outlook_json(outlook(open_office(week_yard())))
    pulp = {
        "name": "pulp",
        "ordered": 10,
        "delivered": 0,
        "planned": 10,
        "short": 0,
        "reason": None,
    }
    assert found["products"][1] == pulp
    assert [day["loads"] for day in found["days"]] == [6, 6, 6, 6, 6, 0, 0]
    assert found["days"][4] == {
        "date": "2027-01-15",
        "loads": 6,
        "by_product": {"saw": 4, "pulp": 2},
    }


@pytest.mark.parametrize(
    ("lines", "product", "short", "reason"),
    [
        (["order pulp 12"], "pulp", 2, "the mill takes only 2 loads a day"),
        (["close L2"], "pulp", 9, "the rest is at L2, which is closed"),
        (["stock L2 0"], "pulp", 1, "the landings will have no more of it in time"),
        (["order pulp 0", "order saw 25", "down 2"], "saw", 10, "there are too few trucks"),
        (["close yard from Wed 0:00"], "pulp", 6, "the mill takes only 2 loads a day"),
        (["close yard"], "pulp", 10, "the crane is closed"),
    ],
)
def test_a_shortfall_has_its_reason_on_monday(open_office, lines, product, short, reason):
    office = open_office(week_yard())
    for line in lines:
        office.radio(line)
    plan = office.replan().plan
    assert row(office, product).short == short
    assert row(office, product).reason.startswith(reason)
    assert plan.short == ()


def test_a_store_that_starts_in_mid_week_owes_its_share_and_an_order_lasts_a_week(open_office):
    office = open_office(week_yard(), "2027-01-13T05:00")
    assert row(office, "pulp").ordered == 6
    office.radio("order pulp 3")
    assert row(office.at("2027-01-15T05:00"), "pulp").ordered == 3
    assert row(office.at("2027-01-18T05:00"), "pulp").ordered == 10


def test_a_visitors_load_counts_towards_the_order(open_office):
    office = open_office(week_yard(), "2027-01-11T06:00")
    office.radio("visitor pulp")
    plan = office.replan().plan
    assert sum(trip.product == "pulp" for trip in plan.trips) == 1
    assert (row(office, "pulp").delivered, row(office, "pulp").short) == (1, 0)


def test_wood_is_fetched_ahead_of_a_closure_that_is_known(open_office):
    def change(document):
        document["products"][1] = {"name": "pulp", "revenue_per_load": 150, "min_per_week": 5}

    office = open_office(week_yard(change))
    office.radio("close L2 from Tue 0:00")
    assert mix(office.replan().plan.trips)["L2", "pulp"] == 4


def test_each_group_carries_only_its_products(open_office):
    def change(document):
        document["landings"] = [document["landings"][0] | {"stock": {"saw": 40, "pulp": 40}}]
        group = document["trucks"][0]
        document["trucks"] = [
            group | {"names": ["T1"], "products": ["saw"]},
            group | {"names": ["T2"], "products": ["pulp"]},
        ]

    trips = open_office(week_yard(change)).trips()
    assert Counter((a.truck, a.product) for a in trips) == {("T1", "saw"): 3, ("T2", "pulp"): 2}


def test_a_landing_that_would_overflow_has_a_minimum_and_a_reason(open_office):
    def change(document):
        document["products"][1] = {"name": "pulp", "revenue_per_load": 150}
        document["landings"][1]["room"] = 4

    office = open_office(week_yard(change))
    assert mix(office.trips())["L2", "pulp"] == 2
    office.radio("close L2")
    (short,) = office.replan().plan.short
    assert (short.place, short.amount) == ("L2", 2)
    assert short.reason == "it is closed, so it will fill up and stop its crew"


def test_wood_and_a_pin_keep_their_meaning(open_office):
    office = open_office(week_yard())
    office.radio("wood L1 1")
    assert sum(trip.landing == "L1" for trip in office.trips()) == 1
    office.radio("wood L1 99")
    office.radio("stock L1 2 saw")
    assert mix(office.replan().plan.trips)["L1", "saw"] == 2
    assert office.radio("pin 1 L2 10:00").warnings == ()
    pinned = [trip for trip in office.replan().plan.trips if trip.depart == office.time("10:00")]
    assert ("T1", "L2", "pulp") in [(trip.truck, trip.landing, trip.product) for trip in pinned]


def test_a_solver_that_is_cut_short_still_gives_products_within_the_stock(open_office):
    class Stopped(SolverInThisProcess):
        def solve(self, task, seconds=None, progress=None):
            return task.rough_plan()

    office = open_office(
        week_yard(lambda document: document["landings"][0].update(stock={"saw": 3}))
    )
    plan = office.at("2027-01-12T05:00").replan(solver=Stopped()).plan
    assert (mix(plan.trips), plan.profit) == ({("L1", "saw"): 4, ("L2", "pulp"): 2}, 1500)


@pytest.mark.parametrize("has_stock", [True, False])
def test_a_day_with_no_work_misses_no_minimum(haulboard, tmp_path, has_stock):
    document = week_document(revenue_per_load=500)
    del document["products"]
    for landing in document["landings"]:
        del landing["stock"], landing["produces"]
        landing |= {"min_loads": 1} | ({"stock": 5} if has_stock else {"max_loads": 5})
    (tmp_path / "yard.toml").write_text(tomli_w.dumps(document))
    _, output, _ = haulboard("plan", tmp_path / "yard.toml", "--date", "2027-01-17", "--json")
    found = json.loads(output)
    assert (found["trips"], found["shortfall"], found["bottleneck"]) == ([], 0, None)


class SolverCutShort:
    def solve(self, task, seconds=None, progress=None):
        return replace(task.rough_plan(), interrupted="time ran out")


def test_a_replan_that_is_cut_short_keeps_the_later_days(open_office):
    office = open_office(week_yard(), "2027-01-11T05:30")
    before = outlook_json(outlook(office))["days"][1:]
    assert office.replan(solver=SolverCutShort()).plan.interrupted
    assert outlook_json(outlook(office))["days"][1:] == before
    assert outlook(office).alerts() == []


def test_wood_behind_a_closure_is_not_said_to_have_run_out(open_office):
    document = week_document()
    document["products"] = [{"name": "saw", "min_per_week": 20}, {"name": "pulp"}]
    document["landings"][0] |= {"stock": {"saw": 2}, "produces": {"saw": 0}}
    document["landings"][1] |= {"stock": {"saw": 40}, "produces": {"saw": 0}}
    office = open_office(yard_from_document(document), "2027-01-11T05:30")
    office.radio("close L2 from tue 00:00")
    office.replan()
    assert row(office, "saw").short
    assert "L2, which is closed for some of the week" in row(office, "saw").reason
