"""Rows with no date, and rows in the hour that the clocks repeat."""

from datetime import timedelta
from pathlib import Path

import pytest

from haulboard.desk.tickets.intake import take_tickets
from haulboard.desk.tickets.reading import TicketReader
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from tests.office import small_yard
from tests.unplanned import open_office as open_office

HEAD = "ticket,time,truck,landing\n"


@pytest.fixture
def office(open_office):
    return open_office(small_yard())


def read(office, text, hours_old=0, **hints):
    """Take a file in. Returns its tickets' times, and the remarks."""
    reader = TicketReader(office.desk, Hints(**hints))
    found, remarks = reader.read(Path("t.csv"), text.encode(), timedelta(hours=hours_old))
    take_tickets(office.desk, found.tickets)
    times = [each.at.astimezone(office.desk.yard.zone) for each in found.tickets]
    return [f"{each:%d %H:%M%z}".removesuffix("-0500") for each in times], " ".join(remarks)


@pytest.mark.parametrize("numbers", [("1", "2"), ("1", "1"), ("", "")])
@pytest.mark.parametrize("hours_old", [0, 26])
def test_a_file_that_grows_over_days_whatever_its_age_is_said_to_be(office, numbers, hours_old):
    first = f"{HEAD}{numbers[0]},07:54,T1,L1\n"
    assert "taken to be of 2027-01-11" in read(office.at("07:55"), first)[1]
    office.at("2027-01-12T09:55")
    for _ in range(2):
        times, _ = read(office, f"{first}{numbers[1]},09:54,T2,L1\n", hours_old)
        assert times == ["11 07:54", "12 09:54"]


def test_a_truck_may_come_at_the_same_minute_each_day(office):
    read(office.at("07:55"), "truck,time,landing\nT1,07:54,L1\n")
    text = "truck,time,landing\nT1,07:54,L1\nT1,07:54,L1\n"
    for now in ("2027-01-12T07:55", "2027-01-13T09:00"):
        assert read(office.at(now), text)[0] == ["11 07:54", "12 07:54"]


def test_a_new_days_file_may_begin_as_the_last_one_did(office):
    for day, net in (11, 28), (12, 29):
        text = f"ticket,time,truck,landing,net\n1,07:54,T1,L1,{net}\n"
        assert read(office.at(f"2027-01-{day}T08:00"), text)[0] == [f"{day} 07:54"]


def test_the_order_of_the_rows_shows_where_a_day_ends(office):
    rows = ["1,09:00", "2,16:00", "3,06:30", "4,07:00", "5,12:00", "6,16:30"]
    lines = [f"{each},T1,L1\n" for each in rows]
    days = [each[:2] for each in read(office.at("17:00"), HEAD + "".join(lines))[0]]
    assert days == ["10", "10", "11", "11", "11", "11"]
    assert [each[:2] for each in read(office, HEAD + "".join(lines[::-1]))[0]] == days[::-1]


def test_a_time_that_is_yet_to_come_is_of_the_night_before(office):
    assert read(office.at("2027-01-12T00:02"), f"{HEAD}1,23:55,T1,L1\n")[0] == ["11 23:55"]


@pytest.mark.parametrize(("left", "day"), [(None, "11"), ("2027-01-12T06:00", "12")])
def test_an_old_file_is_of_its_own_day_unless_the_trips_say_otherwise(office, left, day):
    if left:
        office.at(left).radio("depart T1 L1")
    times, _ = read(office.at("2027-01-12T17:00"), f"{HEAD}1,07:54,T1,L1\n", hours_old=25)
    assert times == [f"{day} 07:54"]


def test_a_date_under_an_unknown_heading_is_asked_about(office):
    text = "Made,time,truck,landing\n2027-01-09,07:54,T1,L1\n"
    with pytest.raises(Refusal, match='--map "Made=date"'):
        read(office.at("09:00"), text)
    assert read(office, text, columns=(("Made", "date"),))[0] == ["09 07:54"]
    text = text.replace("T1", "T2")
    assert read(office, text, columns=(("Made", "ignore"),))[0] == ["11 07:54"]


@pytest.mark.parametrize(("left", "time"), [("23:20", "07 01:15-0400"), ("00:25", "07 01:15")])
def test_the_repeated_hour_goes_by_the_trip_and_stays_so(office, left, time):
    day = "2027-11-06" if left > "12" else "2027-11-07"
    office.at(f"{day}T{left}").radio("depart T1 L1")
    for now in ("2027-11-07T03:00", "2027-11-07T09:00"):
        assert read(office.at(now), f"{HEAD}1,2027-11-07 01:15,T1,L1\n")[0] == [time]
    assert [haul.ticket for haul in office.desk.snapshot().day.hauls] == ["1"]
