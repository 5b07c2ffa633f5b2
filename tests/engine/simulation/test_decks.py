"""Simulated days and weeks with decks, and with orders in tonnes."""

from dataclasses import replace
from datetime import date

import pytest

from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.workday import HOUR, work_day
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.start import start_of
from haulboard.engine.simulation.study import RULES, Study, simulate_day
from haulboard.engine.simulation.week import WEEK_RULES, play_week, simulate_week
from haulboard.engine.stock.ledger import first_ledger
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.week.yards import week_document
from tests.regions import region_document

STEADY, PULP, FRIDAY = Weather(spread=0), ("yard", "pulp"), date(2027, 1, 15)


@pytest.fixture(autouse=True)
def brief_hindsight(monkeypatch):
    monkeypatch.setattr("haulboard.engine.simulation.hindsight._TRIPS_REPLAYED", 200)


def pulp_yard(stock=100, **terms):
    """Two trucks bring at most six loads of 30 t a day. At its usual price, each loses money."""
    document = week_document()
    document["products"] = [{"name": "pulp", "revenue_per_load": 150} | terms]
    document["landings"] = [document["landings"][1] | {"stock": {"pulp": stock}, "produces": 0}]
    document["trucks"][0]["payload_tonnes"] = 30
    return yard_from_document(document)


def deck(days="Mon-Fri", **limits):
    """Its saw takes 60 t a day."""
    uses = [{"hours": f"{days} 06:00-18:00", "tonnes_per_hour": 5}]
    return {"tonnes": 120, "min": 120, "uses": uses} | limits


def week(yard, rules=WEEK_RULES):
    return simulate_week(Study(yard, STEADY, rules=rules), 0)


def test_every_rule_feeds_the_saw_day_after_day_at_a_loss():
    for outcome in week(pulp_yard(deck=deck(max=150))).values():
        assert (outcome.deck_low, outcome.unsawn_tonnes) == (0, 0)
        assert outcome.loads in (10, 11)


@pytest.mark.parametrize("rule", WEEK_RULES)
def test_no_rule_overfills_a_deck_with_wood_that_pays(rule):
    study = Study(pulp_yard(revenue_per_load=900, deck=deck(max=180)), STEADY)
    _, evenings = play_week(study, rule, 0)
    assert max(each.on_deck(PULP, each.day.today.end) for each in evenings) == 180


def test_a_deck_runs_low_and_then_out_when_the_wood_does():
    # Monday has its two loads. The deck then lasts until Wednesday night.
    (outcome,) = week(pulp_yard(stock=2, deck=deck()), ("hourly",)).values()
    assert (outcome.deck_low, outcome.unsawn_tonnes) == (pytest.approx(100 * 6 / 7), 120)


def test_only_a_plan_for_the_week_stocks_up_for_a_saw_that_works_on_saturday():
    outcomes = week(pulp_yard(deck=deck("Mon-Sat")), ("free-for-all", "hourly"))
    assert outcomes["hourly"].deck_low == 0
    assert outcomes["free-for-all"].deck_low == pytest.approx(100 * 2 / 7)


def test_a_day_starts_from_the_decks_count_without_sawing_the_morning_twice():
    yard, today = pulp_yard(deck=deck(tonnes=500, max=500)), work_day(pulp_yard(), FRIDAY)
    count = Report(Event.DECK, today.start + 12 * HOUR, tonnes=90, product="pulp")
    day = follow_reports(yard, today, [count])
    start = start_of(yard, day, first_ledger(yard, FRIDAY), count.at)
    assert start.ledger.decks == {PULP: 120}
    outcomes = simulate_day(Study(yard, STEADY, rules=RULES, start=start), 0)
    assert all(each.loads >= 2 and each.deck_low == 0 for each in outcomes.values())
    stop = Report(Event.STOP, count.at)
    stopped = start_of(yard, follow_reports(yard, today, [count, stop]), start.ledger, count.at)
    study = replace(Study(yard, STEADY, rules=("free-for-all",)), start=stopped)
    assert simulate_day(study, 0)["free-for-all"].loads == 1


def test_an_order_in_tonnes_is_met_by_weight():
    met = week(pulp_yard(stock=5, min_tonnes_per_week=200), ("free-for-all", "hourly"))
    assert [each.orders_met for each in met.values()] == pytest.approx([75, 75])
    document = region_document(payload_tonnes=30)
    document["orders"][0]["min_tonnes_per_day"] = 60
    day = simulate_day(Study(yard_from_document(document), STEADY, rules=("free-for-all",)), 0)
    assert day["free-for-all"].orders_met == 100


def test_a_yard_with_no_deck_has_no_such_figure():
    assert week(pulp_yard(), ("free-for-all",))["free-for-all"].deck_low is None
