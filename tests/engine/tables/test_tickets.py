"""A scale's export, in the forms that scales write."""

from datetime import UTC, datetime

import pytest

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.table import open_table
from haulboard.engine.tables.tickets import TICKETS, read_tickets
from tests.office import small_yard

YARD = small_yard()
IN, OUT = (datetime(2027, 1, 13, 14, minute, tzinfo=UTC) for minute in (40, 55))


def read(text, now=OUT, seen=None, **hints):
    return read_tickets(open_table(text.encode(), [TICKETS], Hints(**hints)), YARD, now, seen)


@pytest.mark.parametrize(
    "text",
    [
        "truck,time\nT1,2027-01-13 09:40",
        "truck,arrived\nT1,2027-01-13T14:40:31Z",
        "Plate;Date;Time\nT1;13.01.2027;9:40",
        "Vehicle,Time In\nT1,9:40 AM",
        "Registration,Date In,Time In (UTC)\nT1,1/13/2027,14:40",
        "truck,Date/Time\nT1,13 Jan 2027 09:40",
    ],
)
def test_a_truck_and_one_time_are_enough(text):
    (ticket,) = read(text).tickets
    assert (ticket.plate, ticket.at, ticket.number, ticket.tonnes) == ("T1", IN, None, None)


@pytest.mark.parametrize(
    ("headings", "cells", "tonnes"),
    [
        ("Net", "31.2", 31.2),
        ("Net (kg)", "31200", 31.2),
        ("Gross (kg),Tare (kg)", "47200,16000", 31.2),
        ("Gross lb,Tare lb", "104000,35216", 31.2),
        ("Net (kg)", '"31,200"', 31.2),
        ("Net (kg)", "31.200", 31.2),
        ("Net (t)", "31.200", 31.2),
        ("Net,Units", '"68,784",LBS', 31.2),
        ("Gross,Tare,UOM", "47200,16000,kg", 31.2),
        ("Net (kg),Unit", "31200,t", 31.2),
        ("Net,Unit", "31.2,12", 31.2),
        ("Gross,Tare,Net", "47.2,16,", 31.2),
        ("Gross,Tare,Net", "47.2,0,0", None),
    ],
)
def test_the_net_weight(headings, cells, tonnes):
    text = f"Ticket No,Truck,Time In,Time Out,Block,Product,{headings}\n"
    (ticket,) = read(f"{text}7,T1,09:40,09:55,L1,pulp,{cells}").tickets
    assert (ticket.number, ticket.left, ticket.tonnes) == ("7", OUT, tonnes)
    assert (ticket.landing, ticket.product, ticket.voided) == ("L1", "pulp", False)


@pytest.mark.parametrize("number", ["1041", "01041", "1041.0", '="001041"', '"1,041"', "1 041"])
def test_a_ticket_is_the_same_however_its_number_was_saved(number):
    plain, saved = (read(f"ticket,truck,time\n{each},T1,09:40") for each in ("1041", number))
    assert saved.tickets[0].repeats(plain.tickets[0])


@pytest.mark.parametrize(
    "cells", ["31,,yes", "31,VOID,", "VOID,,", "-31,*Cancelled*,", "31,Void - wrong truck,"]
)
def test_a_voided_ticket(cells):
    (ticket,) = read(f"truck,time,net,remark,voided\nT1,09:40,{cells}").tickets
    assert ticket.voided and not ticket.doubt


def test_the_plate_stands_in_for_a_missing_truck():
    found = read("truck,plate,time,block\nT1,AB 123,09:40,Void Creek\n,ZZ 9,09:45,").tickets
    assert [(each.plate, each.voided) for each in found] == [("T1", False), ("ZZ 9", False)]


def test_one_bad_weight_holds_up_no_unweighed_ticket():
    found = read("truck,time,net\nT1,09:40,\nT2,09:45,err").tickets
    assert [bool(each.doubt) for each in found] == [False, True]


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("truck,time\nT1,01/02/2027 09:40", "--day-first"),
        ("truck,time,net\nT1,09:40,31200\nT2,09:50,29800", "--weights"),
        ("truck;time;net\nT1;09:40;31,200", "--decimal"),
        ("truck,time,net,unit\nT1,09:40,41,m3", "in tonnes"),
        ("Rig,time\nT1,09:40", "--map"),
    ],
)
def test_what_is_wrong_with_the_whole_file_names_its_flag(text, flag):
    with pytest.raises(Refusal, match=flag):
        read(text)


def test_a_bad_row_is_set_aside_and_rows_that_were_seen_are_skipped():
    text = "truck,time,net\nT1,2027-01-13 09:40,31\nT2,noon,30\nT3,09:45,30,5\n"
    first = read(text)
    assert (len(first.tickets), sorted(fault.row for fault in first.faults)) == (1, [3, 4])
    (added,) = read(f"{text}T2,09:50,heavy\n", seen=first.marks).tickets
    assert added.plate == "T2" and "heavy" in added.doubt


@pytest.mark.parametrize(
    "later",
    [
        "Ticket,Truck,Time,Gross (kg),Net (kg)\n2,T2,09:45,36000,21000",
        "Truck,Time,Net (t)\nT2,09:45,21",
        "Ticket,Block,Product,Truck,Time,Tare (t),Gross (t)\n2,L1,fir,T2,09:45,15,36",
        "Ticket;Truck;Time;Net (t)\n2;T2;09:45;21,0",
    ],
)
def test_a_header_that_changes_is_followed(later):
    found = read(f"Ticket,Truck,Time,Net (kg),Gross (kg)\n1,T1,09:40,28000,43000\n{later}")
    assert ([each.tonnes for each in found.tickets], found.faults) == ([28, 21], [])


def test_rows_with_no_header_that_can_be_used_are_named():
    head = "Ticket,Truck,Time,Net\n"
    found = read(f"0,T3,09:30,20\n{head}1,T1,09:40,28\nTicket,Net,Time,Rig\n2,21,09:45,T2\n")
    assert [each.number for each in found.tickets] == ["1"]
    assert [fault.row for fault in found.faults] == [1, 4] and "--map" in found.faults[1].cause
