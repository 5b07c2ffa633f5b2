import random
from datetime import timedelta

import pytest
from sqlalchemy import delete

from haulboard.db import log
from haulboard.db.tables import ledgers
from haulboard.desk.desk import Desk
from haulboard.desk.reports import corrections
from haulboard.desk.setup import update_yard
from haulboard.engine.refusal import Refusal
from tests.desk.week.yards import week_yard


@pytest.fixture
def office(open_office):
    return open_office(week_yard(), "2027-01-11T06:00")


def stock(office, landing):
    return office.desk.snapshot().wood.stock_by_product(landing)


def test_a_load_leaves_when_its_truck_is_sent_and_returns_if_it_is_not_fetched(office):
    office.radio("depart 1 L1 pulp")
    office.radio("depart 2 L1 saw")
    assert stock(office, "L1") == {"saw": 19, "pulp": 0}
    office.at("06:20").radio("divert 1 L2")
    assert (stock(office, "L1"), stock(office, "L2")) == ({"saw": 19, "pulp": 1}, {"pulp": 3})
    office.at("08:00").radio("arrive 2 empty")
    assert stock(office, "L1") == {"saw": 20, "pulp": 1}


def test_what_is_cut_is_there_the_next_day_but_not_after_a_weekend_or_holiday(open_office):
    office = open_office(week_yard(holidays=["2027-01-13"]), "2027-01-11T06:00")
    days = [f"2027-01-{day}T06:00" for day in range(11, 20)]
    assert [stock(office.at(day), "L2")["pulp"] for day in days] == [4, 6, 8, 8, 10, 12, 12, 12, 14]


def test_a_count_replaces_the_figure_and_has_allowed_for_the_trucks_already_sent(office):
    office.radio("depart 1 L2")
    office.at("07:00").radio("stock L2 0")
    office.at("08:00").radio("arrive 1 empty")
    assert stock(office, "L2") == {"pulp": 0}
    assert stock(office.at("2027-01-12T06:00"), "L2") == {"pulp": 2}


def test_only_a_changed_stock_in_the_file_is_a_new_count(office):
    def change(document):
        document["landings"][0]["cost"] = 110
        document["landings"][1]["stock"] = {"pulp": 9}

    office.at("2027-01-12T06:00").radio("depart 1 L2")
    update_yard(office.at("07:00").desk, week_yard(change))
    assert (stock(office, "L1"), stock(office, "L2")) == ({"saw": 22, "pulp": 1}, {"pulp": 8})


def test_a_full_landing_stops_its_crew(open_office):
    office = open_office(week_yard(lambda document: document["landings"][1].update(room=7)))
    assert stock(office.at("2027-01-15T06:00"), "L2") == {"pulp": 7}


def test_a_report_reads_no_earlier_day_once_the_ledger_is_kept(office, monkeypatch):
    office.at("2027-03-01T06:00").radio("note morning")
    monkeypatch.setattr(log, "reports_between", None)
    assert Desk(office.desk.store, office.desk.clock).snapshot().wood.stock_at("L2") == 4 + 2 * 35


@pytest.mark.parametrize("seed", range(3))
def test_kept_ledgers_agree_with_the_whole_log(office, seed):
    chance = random.Random(seed)
    for _ in range(60):
        office.now += timedelta(minutes=chance.randint(0, 400))
        truck, landing, back = (
            chance.choice("12"),
            chance.choice(["L1", "L2"]),
            chance.randint(1, 2000),
        )
        lines = [f"depart {truck} {landing} pulp", f"arrive {truck}"] * 3
        lines += [
            f"arrive {truck} empty",
            f"divert {truck} {landing}",
            f"stock L2 {back % 9} -{back}",
        ]
        try:
            if chance.random() < 0.15:
                corrections.undo(office.desk)
            else:
                office.radio(chance.choice(lines))
        except Refusal:
            continue
    kept = office.desk.snapshot().ledger
    with office.desk.store.writing() as connection:
        assert connection.execute(delete(ledgers)).rowcount > 3
    whole = Desk(office.desk.store, office.desk.clock).snapshot().ledger
    assert (kept.stock, kept.counted) == (whole.stock, whole.counted)
    assert sum(map(len, kept.delivered.values())) == sum(map(len, whole.delivered.values()))
