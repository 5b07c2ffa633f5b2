"""The board reads only the end of the log. It must come to the same state as the whole."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest
from sqlalchemy import event, text
from sqlalchemy.exc import IntegrityError

from haulboard.db import log
from haulboard.desk.desk import Desk
from haulboard.desk.reports import corrections
from haulboard.desk.upkeep import check_store, state_of
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.workday import DAY, HOUR
from haulboard.engine.refusal import Refusal
from tests.office import small_yard

LINES = [
    *["depart {truck} {landing}", "arrive {truck}"] * 4,
    *("arrive {truck} -{minutes}", "depart {truck} {landing} -{minutes}", "unloaded {truck}"),
    *("loaded {truck}", "eta {truck} +{minutes}", "divert {truck} {landing}"),
    *("down {truck}", "down {truck} +{minutes}", "up {truck}", "up {truck}", "unpin {truck}"),
    *("close {place}", "close {place} +{minutes}", "open {place}", "wood {landing} 7"),
    "pin {truck} {landing} +{minutes}",
    *("down {truck} from +{minutes} until +200 service", "down {truck} from +{minutes}"),
    *("close {place} from +{minutes} until +1500", "close {place} ice", "cancel {place}"),
    *("cancel {truck}", "note {minutes}", "clear {minutes}"),
]


def something_happens(office, chance):
    with suppress(Refusal):
        if chance.random() < 0.08:
            chance.choice([corrections.undo, corrections.undo, corrections.redo])(office.desk)
        elif chance.random() < 0.05:
            corrections.void(office.desk, chance.randint(0, office.desk.snapshot().last_entry))
        else:
            office.radio(
                chance.choice(LINES).format(
                    truck=chance.choice(["T1", "T2"]),
                    landing=chance.choice(["L1", "L2"]),
                    place=chance.choice(["L1", "yard"]),
                    minutes=chance.choice([5, 200, 1500, 5000]),
                )
            )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.quick_cases(1)
def test_the_end_of_the_log_gives_the_state_of_the_whole(open_office, seed):
    chance = random.Random(seed)
    office = open_office(small_yard(day_starts=["00:00", "04:00"][seed % 2]), "2027-03-05T05:00")
    subjects = [("T1", None), ("T2", None), (None, "L1"), (None, "yard")]
    for _ in range(150):
        office.now += timedelta(minutes=chance.choice([0, 0, 0, 20, 90, 90, 600, 2000]))
        something_happens(office, chance)
        snapshot = office.desk.snapshot()
        with office.desk.store.reading() as connection:
            everything = log.standing_reports(log.entries_after(connection, 0))
        whole = follow_reports(snapshot.yard, snapshot.day.today, everything)
        assert whole.conflicts == []
        for subject in subjects:
            assert state_of(snapshot.day, *subject) == state_of(whole, *subject)
        assert snapshot.day.notes == whole.notes
        assert snapshot.day == follow_reports(snapshot.yard, snapshot.day.today, snapshot.reports)
    assert len(everything) > 30
    assert check_store(office.path, lambda: office.now).faults == []


def test_what_began_weeks_ago_still_holds(office):
    for line in ("depart T1 L1", "down T2", "close L2", "close yard", "open yard"):
        office.radio(line)
    day = office.at("2027-03-01T00:01").desk.snapshot().day
    assert day.out("T1").departed == office.time("2027-01-11T05:00")
    assert day.down("T2", office.now) and day.closed("L2", office.now)
    assert not day.closed("yard", office.now)
    assert day.conflicts == []


def test_an_undo_after_midnight_reopens_yesterdays_trip(office):
    office.radio("depart T1 L1")
    office.at("22:00").radio("arrive T1")
    office.at("23:00").radio("depart T1 L2")
    office.at("2027-01-12T00:10")
    corrections.undo(office.desk)
    corrections.undo(office.desk)
    assert office.desk.snapshot().day.out("T1").landing == "L1"


def test_a_pin_made_days_ahead_outlives_the_trips_between(office):
    office.radio("pin T1 L2 2027-01-15T08:00")
    for day in (12, 13, 14):
        office.at(f"2027-01-{day}T06:00").radio("depart T1 L1")
        office.at("08:00").radio("arrive T1")
    pins = office.at("2027-01-15T05:00").desk.snapshot().day.pins
    assert [(pin.landing, pin.time) for pin in pins] == [("L2", office.time("08:00"))]


def add_days(office, days):
    """Trips, wood, a pin and a closing every day. L2 has wood reports and has never closed."""
    with office.desk.store.writing() as connection:
        action = log.add_action(connection, log.ActionKind.REPORT, office.now, "test")
        for _ in range(days):
            at = office.now
            reports = [Report(Event.WOOD, at, None, "L2", loads=5)]
            reports += [Report(Event.PIN, at, "T1", "L1", at + HOUR)]
            reports += [Report(Event.CLOSE, at, None, "L1", at + HOUR)]
            for truck in office.desk.yard.truck_names:
                reports += [Report(Event.DEPART, at + HOUR, truck, "L1")]
                reports += [Report(Event.ARRIVE, at + 3 * HOUR, truck)]
            for index, report in enumerate(reports):
                log.add_report(connection, action, report, f"{at} {index}")
            office.now += DAY


def steps_to_read_today(office):
    """SQLite's own count of the work, which no busy machine changes."""
    steps = []

    def count(connection):
        driver = connection.connection.driver_connection
        driver.set_progress_handler(lambda: steps.append(1), 10)

    desk = Desk.open(office.path, clock=lambda: office.now)
    event.listen(desk.store._engine, "engine_connect", count)
    desk.snapshot()
    desk.close()
    return len(steps)


def test_reading_today_takes_no_more_work_as_the_log_grows(office):
    add_days(office, 9)
    young = steps_to_read_today(office)
    add_days(office, 150)
    assert 0 < steps_to_read_today(office) <= young * 1.1


@pytest.mark.parametrize("table", ["entries", "actions"])
@pytest.mark.parametrize("change", ["DELETE FROM {}", "UPDATE {} SET id = id"])
def test_the_log_is_append_only(office, table, change):
    office.radio("depart T1 L1")
    with (
        pytest.raises(IntegrityError, match="append-only"),
        office.desk.store.writing() as connection,
    ):
        connection.execute(text(change.format(table)))
