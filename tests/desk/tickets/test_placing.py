"""Which trip a ticket belongs to."""

import random
from datetime import date, timedelta

import pytest

from haulboard.desk.reports.corrections import redo, undo
from haulboard.desk.reports.feed import record
from haulboard.desk.setup import update_yard
from haulboard.desk.tickets.intake import take_tickets
from haulboard.desk.upkeep import check_store
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document
from tests.desk.tickets.scale import row

T1_IN = row(1, "AB 123", "08:00", "08:20", 31.5)


@pytest.mark.parametrize("written", ["AB 123", "ab-123", "T1", "t1", "1", "001"])
def test_a_ticket_for_a_truck_that_is_out_is_its_arrival(scale, written):
    assert scale.read(row(1, written, "08:00", "08:20", 31.5)) == {"recorded": 1}
    assert scale.loads() == [("T1", "L1", "08:00", 31.5, "1")]
    assert scale.clock(scale.haul("T1").unloaded) == "08:20"


@pytest.mark.parametrize("written", ["AB 12", "XY 1", "T", "T11"])
def test_a_plate_that_only_resembles_ours_is_not_guessed_at(scale, written):
    assert scale.read(row(1, written, "08:00")) == {"unplaced": 1}
    assert scale.waiting() == [f'"{written}" is not a known truck']


@pytest.mark.parametrize("written", ["RIVIERE NOIRE", "riviere"])
def test_a_scale_may_leave_out_accents(office, scale, written):
    document = yard_to_document(office.desk.yard)
    document["landings"][1]["name"] = "Rivière Noire"
    update_yard(office.desk, yard_from_document(document))
    assert scale.read(row(1, "T2", "08:00", landing=written)) == {"recorded": 1}
    assert scale.haul("T2").landing == "Rivière Noire"


@pytest.mark.parametrize("typed", ["07:40", "08:00", "08:20", "08:40"])
def test_a_typed_arrival_takes_the_number_and_weight(office, scale, typed):
    office.radio(f"arrive T1 {typed}")
    assert scale.read(T1_IN) == {"matched": 1}
    assert scale.loads() == [("T1", "L1", typed, 31.5, "1")]


@pytest.mark.parametrize("typed", ["07:39", "08:41"])
def test_a_ticket_too_far_from_the_typed_arrival_is_asked_about(office, scale, typed):
    office.radio(f"arrive T1 {typed}")
    assert scale.read(row(1, "T1", "08:00", "08:20", 31.5, "L1")) == {"unplaced": 1}
    assert scale.waiting() == [f"T1 was reported in at {typed}"]
    scale.settle("1 T1")
    assert scale.loads() == [("T1", "L1", typed, 31.5, "1")]


def test_a_late_ticket_is_not_the_arrival_of_the_next_trip(office, scale):
    office.radio("arrive T1 7:58")
    office.radio("depart T1 L2 8:10")
    assert scale.read(row(1, "T1", "08:12", "08:20", 31.5)) == {"matched": 1}
    assert scale.read(row(2, "T1", "08:14", "", 8)) == {"unplaced": 1}
    assert scale.waiting() == ["T1 had only just left, at 08:10"]
    assert scale.loads() == [("T1", "L1", "07:58", 31.5, "1")]
    assert office.truck("T1").state == "out"


def test_an_arrival_typed_after_its_ticket_adds_nothing(office, scale):
    scale.read(T1_IN)
    before = office.desk.snapshot().last_entry
    assert "ticket 1" in office.radio("arrive T1 8:15").text
    assert office.desk.snapshot().last_entry == before


def test_what_is_unlikely_is_recorded_with_a_warning(scale):
    assert scale.read(row(1, "T1", "06:30", "", 315, "L2")) == {"recorded": 1}
    assert [text for _, text in scale.intake.warnings] == [
        "T1's 114-minute trip to L1 took only 30.",
        "315 t is far over T1's payload of 30 t.",
        "It is disputed: the scale says L2, but L1 was typed.",
    ]


def test_with_no_departure_the_landing_gives_the_trip(scale):
    assert scale.read(row(1, "T2", "08:30", "", 28, "cedar")) == {"recorded": 1}
    haul = scale.haul("T2")
    assert (haul.landing, scale.clock(haul.departed), haul.assumed) == ("L4 Cedar", "07:00", True)


def test_an_assumed_departure_follows_the_last_unloading(office, scale):
    office.at("10:00")
    scale.read(T1_IN, row(2, "T1", "09:45", "", 30, "L1"))
    assert scale.clock(scale.haul("T1").departed) == "08:20"


def test_an_unplaced_ticket_holds_up_no_other(office, scale):
    office.at("06:00").radio("down T12")
    office.at("09:00")
    rows = [row(2, "T2", "07:00"), row(3, "T3", "07:10", landing="L9"), row(4, "", "07:20")]
    rows += [row(5, "T3", "07:30", net="heavy"), row(6, "T12", "08:30", landing="L1")]
    assert scale.read(*rows, row(7, "T2", "soon"), T1_IN) == {"recorded": 1, "unplaced": 5}
    assert scale.waiting()[:3] == [
        "T2 has no departure, and the ticket names no landing",
        '"L9" is not a known landing',
        "it names no truck",
    ]
    assert "heavy" in scale.waiting()[3] and "T12 is down" in scale.waiting()[4]


def test_an_unplaced_ticket_is_placed_once_its_plate_or_departure_is_known(office, scale):
    rows = [row(2, "CD 456", "08:00", landing="L1"), row(3, "T3", "08:10")]
    assert scale.read(*rows) == {"unplaced": 2}
    assert scale.read(*rows) == {"already_known": 2}
    office.radio("depart T3 L1 6:10")
    document = yard_to_document(office.desk.yard)
    document["trucks"][0]["plates"]["T2"] = "CD 456"
    update_yard(office.desk, yard_from_document(document))
    assert scale.read(*rows) == {"recorded": 2}
    assert scale.waiting() == []


@pytest.mark.parametrize("number", ["1", ""])
def test_a_longer_file_adds_only_what_is_new_and_a_reissue_corrects(scale, number):
    first, second = (row(number, "T1", "08:00", "", net) for net in (31.5, 29))
    assert scale.read(first) == {"recorded": 1}
    assert scale.read(first, row("", "T2", "08:10", landing="L1")) == {
        "recorded": 1,
        "already_known": 1,
    }
    assert scale.read(first, second) == {"matched": 1, "already_known": 1}
    assert scale.read(first) == {"already_known": 1}
    assert scale.loads()[0] == ("T1", "L1", "08:00", 29, number or "unnumbered")


def test_a_row_that_was_replaced_before_it_was_ever_read_stays_replaced(scale):
    reissued = T1_IN.replace("31.5", "29")
    assert scale.read(T1_IN, reissued) == {"recorded": 1, "already_known": 1}
    assert scale.read(T1_IN) == {"already_known": 1}
    assert scale.haul("T1").tonnes == 29


def test_a_trip_has_the_tickets_product_or_else_its_landings(office, scale):
    document = yard_to_document(office.desk.yard)
    document["products"] = [{"name": "pulp"}, {"name": "saw"}]
    document["landings"][0]["stock"] = {"saw": 5}
    update_yard(office.desk, yard_from_document(document))
    at = office.time("08:30")
    tickets = [Ticket("1", "T1", at, product="PULP"), Ticket("2", "T2", at, landing="L1")]
    take_tickets(office.desk, tickets)
    assert [scale.haul(truck).product for truck in ("T1", "T2")] == ["pulp", "saw"]


def test_a_ticket_that_is_finished_later_gains_its_weight_and_time_out(office, scale):
    office.at("08:05")
    assert scale.read(row(1, "T1", "08:00", "", 0)) == {"recorded": 1}
    assert scale.haul("T1").tonnes is None
    office.at("08:21")
    assert scale.read(row(1, "T1", "08:00", "08:20", 31.5)) == {"matched": 1}
    assert (scale.haul("T1").tonnes, scale.clock(scale.haul("T1").unloaded)) == (31.5, "08:20")


def test_a_ticket_that_came_over_in_a_log_counts_once(office, scale):
    line = '{"event": "arrive", "truck": "T1", "at": "2027-01-11T08:00", "ticket": "1"}'
    record(office.desk, line.encode())
    assert scale.read(T1_IN) == {"matched": 1}


def test_numbers_may_start_again_each_day(office, scale):
    scale.read(T1_IN)
    office.at("2027-01-12T09:00")
    assert scale.read(row(1, "T1", "08:00", "", 28, "L1", day="2027-01-12")) == {"recorded": 1}


def test_a_ticket_reissued_for_another_truck_puts_the_first_load_in_doubt(office, scale):
    office.radio("depart T2 L1 6:00")
    scale.read(T1_IN)
    assert scale.read(row(1, "T2", "08:00", "08:20", 31.5)) == {"recorded": 1}
    assert scale.waiting() == ["its number has gone to T2, but it still counts as a load of T1"]
    scale.settle("1 drop")
    assert scale.loads() == [("T2", "L1", "08:00", 31.5, "1")]


def test_a_new_ticket_takes_the_place_of_a_voided_one(scale):
    scale.read(T1_IN)
    scale.read(row(2, "T1", "08:00", "08:20", 29), row(1, "T1", "08:00", status="VOID"))
    assert (scale.loads(), scale.waiting()) == ([("T1", "L1", "08:00", 29, "2")], [])


def test_undo_takes_back_one_ticket_and_it_is_not_read_again(office, scale):
    scale.read(T1_IN)
    undo(office.desk)
    assert scale.read(T1_IN) == {"already_known": 1}
    assert office.truck("T1").state == "out"
    redo(office.desk)
    assert len(scale.loads()) == 1


def test_a_fast_clock_is_allowed_for_and_a_wrong_one_waits(scale):
    assert scale.read(row(1, "T1", "09:03", "09:30"), row(2, "T2", "10:00")) == {"recorded": 1}
    assert (scale.clock(scale.haul("T1").arrived), scale.haul("T1").unloaded) == ("09:00", None)
    assert (scale.intake.not_begun, len(scale.intake.ahead)) == (1, 2)


def test_a_first_file_reaches_back_a_week_and_keeps_its_backlog_off_the_board(scale):
    rows = [row(day, "ZZ 9", "08:00", day=f"2027-01-{day:02}") for day in range(1, 12)]
    assert scale.read(*rows) == {"unplaced": 8}
    assert (scale.intake.earlier, len(scale.waiting())) == (3, 1)
    assert scale.read(*rows, since=date(2027, 1, 1)) == {"unplaced": 3, "already_known": 8}


def test_a_dry_run_counts_the_same_and_changes_nothing(office, scale):
    office.at("12:00")
    rows = [T1_IN, row(2, "T1", "08:30", landing="L1"), row(3, "T1", "11:00", landing="L1")]
    before = office.path.read_bytes()
    assert scale.read(*rows, dry_run=True) == {"recorded": 2, "unplaced": 1}
    assert office.path.read_bytes() == before
    assert scale.read(*rows) == {"recorded": 2, "unplaced": 1}


@pytest.mark.parametrize("typed_share", [0, 0.5, 1])
def test_a_day_ends_with_the_files_loads_whichever_arrivals_are_typed_too(
    office, scale, typed_share
):
    chance, minute, events = random.Random(7), timedelta(minutes=1), []
    for truck in ("T2", "T3", "T12"):
        free = office.now
        for _ in range(3):
            back = free + chance.randint(80, 150) * minute
            out, tonnes = back + chance.randint(5, 18) * minute, chance.randint(250, 330) / 10
            ticket = row(len(events), truck, scale.clock(back), scale.clock(out), tonnes)
            events += [(free, f"depart {truck} L1", 0), (out, ticket, tonnes)]
            if chance.random() < typed_share:
                events.append((back + chance.randint(-19, 19) * minute, f"arrive {truck}", 0))
            free = back + 20 * minute
    rows = []
    for office.now, line, tonnes in sorted(events):
        if tonnes:
            rows.append(line)
            scale.read(*rows)
        else:
            office.radio(line)
    assert sorted(load[3] for load in scale.loads()) == sorted(t for *_, t in events if t)
    assert len(rows) == 9 and scale.waiting() == []
    assert check_store(office.path, lambda: office.now).faults == []
