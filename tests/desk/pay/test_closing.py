import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date

import pytest

from haulboard.desk.desk import Desk
from haulboard.desk.records.closing import close_statement
from haulboard.desk.records.statements import make_statement
from haulboard.desk.reports import corrections
from haulboard.desk.setup import rename
from haulboard.desk.upkeep import back_up, check_store
from haulboard.engine.refusal import Refusal

WEEK = date(2027, 1, 1), date(2027, 1, 10)
TRIPS = "truck,landing,departed,arrived,tonnes\n"


def arrival_of(office, truck):
    entries = corrections.day_log(office.desk, date(2027, 1, 4))
    return next(each.number for each in entries if each.text.startswith(f"{truck} arrived"))


def reweigh(office, truck, tonnes):
    corrections.edit(office.desk, arrival_of(office, truck), f"{truck} {tonnes}t 2027-01-04T08:00")


def test_a_closed_statement_prints_the_same_whatever_happens_later(paid):
    before = [paid.printed(1, 10), paid.printed(4, 4), paid.printed(1, 10, "North")]
    reweigh(paid, "T1", 25)
    paid.bring(TRIPS + "T2,Creek,2027-01-05 06:00,2027-01-05 09:00,20\n")
    paid.document["yard"]["name"] = "Another"
    paid.update(rates=[{"per_load": 1}])
    for old, new in (
        ("T1", "Big Red"),
        ("Ridge", "Hill"),
        ("spruce", "fir"),
        ("North Haul", "Nord"),
    ):
        rename(paid.desk, old, new)
    paid.close(11, 20)
    assert [paid.printed(1, 10), paid.printed(4, 4), paid.printed(1, 10, "Nord")] == before
    assert paid.printed(1, 10, "North Haul") == before[2]


def test_a_rename_is_no_adjustment_and_the_haulier_keeps_one_account(paid):
    rename(paid.desk, "T1", "Big Red")
    rename(paid.desk, "north", "Nord", "hauliers")
    paid.haul(12, "T2")
    statement = paid.statement(1, 20)
    assert statement["adjustments"] == []
    sums = [(each["name"], each["cost"], each["to_pay"]) for each in statement["hauliers"]]
    assert sums == [("Côté & Fils", 300, 0), ("Nord", 600, 300)]
    with pytest.raises(Refusal, match="already a haulier Nord"):
        rename(paid.desk, "Côté & Fils", "NORD")


def test_an_adjustment_is_paid_once_and_can_be_adjusted_again(paid):
    reweigh(paid, "T1", 31.5)
    assert paid.adjustments(11, 15) == [("T1", 15, "31.5 t, not 30 t")]
    assert paid.close(11, 15)["totals"]["cost"] == 15
    assert paid.adjustments(16, 20) == []
    corrections.undo(paid.desk)
    assert paid.adjustments(16, 20) == [("T1", -15, "30 t, not 31.5 t")]
    assert paid.statement(1, 20)["totals"]["cost"] == 600


def test_a_correction_that_costs_nothing_or_is_undone_leaves_no_adjustment(paid):
    corrections.edit(paid.desk, arrival_of(paid, "T3"), "T3 30t 2027-01-04T08:20")
    reweigh(paid, "T1", 20)
    corrections.undo(paid.desk)
    assert paid.adjustments(11, 15) == []


def test_a_load_can_be_added_to_or_struck_from_a_closed_day(paid):
    corrections.void(paid.desk, arrival_of(paid, "T3"))
    paid.bring(TRIPS + "T2,Creek,2027-01-05 06:00,2027-01-05 09:00,20\n")
    added = ("T2", 200, "added after its day was closed")
    assert paid.adjustments(11, 15) == [("T3", -300, "struck out"), added]
    paid.close(11, 15)
    corrections.undo(paid.desk)
    assert [each[:2] for each in paid.adjustments(16, 20)] == [("T3", 300)]


def test_a_back_dated_rate_is_warned_of_and_a_new_price_from_today_is_not(paid):
    ended = {"per_tonne": 10, "until": "2027-01-30"}
    assert paid.update(rates=[ended, {"per_tonne": 11, "from": "2027-01-31"}]) == []
    assert paid.adjustments(11, 31) == []
    (warning,) = paid.update(rates=[ended, {"haulier": "North Haul", "per_tonne": 12}])
    assert "days that are closed" in warning
    assert paid.adjustments(11, 31) == [("T1", 60, "was 30 t x 10.00")]


def test_a_rate_that_goes_with_its_landing_or_haulier_still_pays_for_the_past(pay):
    theirs = {"haulier": "Côté & Fils", "landing": "Creek", "per_load": 700}
    pay.update(rates=[{"per_tonne": 10}, {"landing": "Ridge", "per_load": 500}, theirs])
    pay.haul(4, "T1")
    pay.haul(4, "T3", landing="Creek")
    pay.at("2027-01-31T12:00").close(1, 10)
    landings, trucks = pay.document["landings"][1:], pay.document["trucks"][:1]
    assert pay.update(rates=[{"per_tonne": 10}], landings=landings, trucks=trucks) == []
    rename(pay.desk, "Creek", "Brook")
    assert pay.adjustments(11, 31) == []
    pay.reopen(1, 10)
    assert [each["cost"] for each in pay.statement(1, 10)["trips"]] == [700, 500]


def test_a_truck_that_is_sold_later_takes_no_closed_load_with_it(pay):
    pay.update(trucks=[{"names": ["T1"]}])
    pay.haul(4, "T1")
    pay.at("2027-01-12T12:00").update(trucks=[{"names": ["T1"], "haulier": "First"}])
    assert pay.close(1, 10)["hauliers"][0]["name"] == "First"
    pay.update(trucks=[{"names": ["T1"], "haulier": "Second"}])
    assert pay.adjustments(11, 12) == []


def test_kilometres_that_were_missing_are_made_up_for(pay):
    km_to = pay.document["landings"][0].pop("km_to")
    pay.update(rates=[{"per_tonne_km": 0.2}])
    pay.haul(4, "T1")
    assert pay.at("2027-01-31T12:00").close(1, 10)["trips"][0]["flags"] == ["no road"]
    pay.document["landings"][0]["km_to"] = km_to
    pay.update()
    assert [each[:2] for each in pay.adjustments(11, 31)] == [("T1", 231)]


@pytest.mark.parametrize(
    ("days", "message"),
    [
        ((1, 10), r"Fri 1 Jan 2027 to Sun 10 Jan 2027 was closed already, on 2027-01-31 by \w+\.$"),
        ((10, 15), "was closed already.* Start from 2027-01-11."),
        ((4, 4, "North"), "was closed already"),
        ((11, 21), "2027-01-21 is still to come"),
    ],
)
def test_a_day_is_closed_once_and_not_before_it_comes(paid, days, message):
    with pytest.raises(Refusal, match=message):
        paid.at("2027-01-20T12:00").close(*days)


def test_one_haulier_can_be_closed_before_the_others(paid):
    paid.haul(12, "T1")
    paid.haul(12, "T3", "20t")
    assert paid.close(12, 20, "North")["totals"]["cost"] == 300
    theirs = paid.printed(12, 20, "North")
    reweigh(paid, "T1", 31)
    assert paid.statement(11, 20)["totals"]["to_pay"] == 200 + 10
    assert paid.close(11, 20)["totals"]["cost"] == 300 + 200 + 10
    assert paid.printed(12, 20, "North") == theirs
    assert paid.adjustments(21, 31) == []


def test_of_two_people_who_close_at_once_one_is_refused(pay):
    pay.haul(4, "T1")
    pay.at("2027-01-31T12:00")

    def close(name):
        with closing(Desk.open(pay.path, clock=pay.desk.clock, by=name)) as desk:
            try:
                return close_statement(desk, *WEEK).is_closed
            except Refusal as refusal:
                return "closed already" in str(refusal) and "refused"

    with ThreadPoolExecutor() as pool:
        assert sorted(map(str, pool.map(close, "ab"))) == ["True", "refused"]
    assert pay.statement(1, 10)["totals"]["cost"] == 300


def test_a_statement_that_has_changed_since_it_was_seen_is_not_closed(pay):
    pay.haul(4, "T1")
    seen = make_statement(pay.at("2027-01-31T12:00").desk, *WEEK)
    reweigh(pay, "T1", 31)
    with pytest.raises(Refusal, match="has changed since you saw it"):
        close_statement(pay.desk, *WEEK, as_seen=seen)


def test_a_closing_can_be_taken_back_unless_a_later_one_rests_on_it(paid):
    reweigh(paid, "T1", 31)
    paid.close(11, 15)
    paid.close(16, 20)
    with pytest.raises(Refusal, match="Mon 11 Jan 2027 to Fri 15 Jan 2027 was closed later"):
        paid.reopen(1, 10)
    with pytest.raises(Refusal, match="as they were closed: Mon 11 Jan 2027 to Fri 15 Jan 2027"):
        paid.reopen(11, 12)
    paid.reopen(11, 15)
    assert [each[:2] for each in paid.adjustments(21, 31)] == [("T1", 10)]
    paid.reopen(1, 10)
    assert paid.adjustments(21, 31) == []
    assert paid.close(1, 15)["totals"]["cost"] == 610


def test_a_yard_with_no_rates_can_close_and_otherwise_sees_nothing_new(pay):
    pay.document["landings"][0]["cost"] = 150
    pay.update(rates=[])
    pay.haul(4, "T1")
    plain = pay.at("2027-01-31T12:00").statement(1, 10)
    assert list(plain) == ["from", "to", "totals", "hauliers", "trips"]
    assert "how" not in plain["trips"][0]
    assert pay.close(1, 10)["closed"]
    assert list(pay.statement(11, 20)) == list(plain)
    corrections.void(pay.desk, arrival_of(pay, "T1"))
    assert pay.adjustments(11, 20) == [("T1", -150, "struck out")]


def test_a_backup_keeps_it_and_check_finds_it_damaged(paid, tmp_path):
    back_up(paid.path, copy := tmp_path / "copy.db")
    with closing(Desk.open(copy, clock=paid.desk.clock, view_only=True)) as desk:
        assert make_statement(desk, *WEEK).is_closed
        with pytest.raises(Refusal, match="view-only"):
            close_statement(desk, date(2027, 1, 11), date(2027, 1, 12))
    assert check_store(copy).faults == []
    with closing(sqlite3.connect(copy)) as connection, connection:
        connection.execute("UPDATE closings SET body = x'00'")
    assert check_store(copy).faults == ["The body of closed statement 1 can't be read."]
