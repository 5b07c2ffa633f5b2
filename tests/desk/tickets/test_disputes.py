"""A ticket that disagrees with what was typed, and a reissue that disagrees with its ticket."""

import json
from itertools import permutations

import pytest

from haulboard.desk.reports import corrections
from haulboard.desk.reports.feed import record
from haulboard.desk.setup import update_yard
from haulboard.desk.tickets.intake import take_tickets
from haulboard.desk.tickets.notices import waiting_summary
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document
from tests.desk.tickets.scale import row


@pytest.fixture
def weigh(office):
    document = yard_to_document(office.desk.yard)
    document["products"] = [{"name": "pulp"}, {"name": "saw"}]
    update_yard(office.desk, yard_from_document(document))

    def take(tonnes=31.5, landing="L2", product="pulp"):
        ticket = Ticket("7", "T2", office.time("08:30"), None, tonnes, landing, product)
        take_tickets(office.desk, [ticket])

    return take


def cargo(scale):
    haul = scale.haul("T2")
    return haul.landing, haul.tonnes, haul.product


def number_of(office, event):
    lines = corrections.day_log(office.desk)
    return [each.number for each in lines if each.report.event == event and not each.voided_at][-1]


@pytest.mark.parametrize("order", [each for each in permutations("dat") if each[0] != "a"])
@pytest.mark.parametrize(
    ("word", "settled"), [("ticket", ("L2", 31.5, "pulp")), ("typed", ("L1", 28, "saw"))]
)
def test_a_dispute_is_the_same_whichever_came_first(office, scale, weigh, order, word, settled):
    lines = {"d": "depart T2 L1 6:30", "a": "arrive T2 8:30 28t saw"}
    for step in order:
        office.radio(lines[step]) if step in lines else weigh()
    assert scale.waiting() == [
        "the scale says L2 and 31.5 t and pulp, but L1 and 28 t and saw were typed"
    ]
    assert waiting_summary(office.desk.snapshot()) == "1 disputed ticket to settle."
    assert (cargo(scale), len(scale.loads())) == (("L1", 31.5, "pulp"), 1)
    with pytest.raises(Refusal, match="ticket or typed"):
        scale.settle("7")
    scale.settle(f"7 {word}")
    weigh()
    assert (cargo(scale), scale.waiting()) == (settled, [])
    corrections.undo(office.desk)
    assert (cargo(scale), len(scale.waiting())) == (("L1", 31.5, "pulp"), 1)


@pytest.mark.parametrize("ticket_first", [False, True])
@pytest.mark.parametrize(
    ("typed", "waiting"), [("31t", []), ("empty", ["the scale says 31.2 t, but empty was typed"])]
)
def test_a_round_figure_is_no_dispute_but_an_empty_truck_is(
    office, scale, ticket_first, typed, waiting
):
    if ticket_first:
        scale.read(row(1, "T1", "08:00", net=31.2))
    office.radio(f"arrive T1 8:00 {typed}")
    scale.read(row(1, "T1", "08:00", net=31.2))
    assert (scale.haul("T1").tonnes, scale.waiting()) == (31.2, waiting)


def test_a_weight_typed_after_an_unweighed_ticket_stands_until_the_scale_has_one(office, scale):
    scale.read(row(1, "T1", "08:00"))
    office.radio("arrive T1 8:05 27t")
    office.radio("arrive T1 8:05 28t")
    scale.read(row(1, "T1", "08:00", "08:20"))
    assert (scale.haul("T1").tonnes, scale.waiting()) == (28, [])
    scale.read(row(1, "T1", "08:00", "08:20", 33))
    assert scale.waiting() == ["the scale says 33 t, but 28 t was typed"]
    scale.read(row(1, "T1", "08:00", "08:20", 28.2))
    assert (scale.haul("T1").tonnes, scale.waiting()) == (28.2, [])


def test_a_reissue_corrects_the_landing_and_product_that_the_ticket_gave(scale, weigh):
    weigh(landing="L1")
    weigh(None, "L2", "saw")
    assert (cargo(scale), scale.waiting()) == (("L2", 31.5, "saw"), [])
    assert scale.clock(scale.haul("T2").departed) == "05:30"
    weigh(None, "L9", None)
    assert "not a known landing" in scale.waiting()[0]
    scale.settle("7 cedar")
    assert (cargo(scale), scale.waiting()) == (("L4 Cedar", 31.5, "saw"), [])


def test_a_reissue_corrects_its_times_and_leaves_an_edited_weight(office, scale):
    scale.read(row(1, "T1", "08:00", "08:20", 31.5))
    corrections.edit(office.desk, number_of(office, "arrive"), "T1 25t")
    scale.read(row(1, "T1", "08:25", "08:40", 31.5))
    assert (scale.loads(), scale.waiting()) == ([("T1", "L1", "08:25", 25, "1")], [])
    assert scale.clock(scale.haul("T1").unloaded) == "08:40"


def test_the_log_settles_a_dispute_too(office, scale):
    office.radio("arrive T1 8:00 28t")
    scale.read(row(1, "T1", "08:00", "", 31.5, "L2"))
    corrections.edit(office.desk, number_of(office, "arrive"), "7:55 30t")
    assert scale.waiting() == ["the scale says L2, but L1 was typed"]
    corrections.edit(office.desk, number_of(office, "depart"), "T1 L2")
    assert (scale.loads(), scale.waiting()) == ([("T1", "L2", "07:55", 30, "1")], [])
    office.radio("divert T1 L1 at 6:30")
    assert scale.waiting() == ["the scale says L2, but L1 was typed"]
    corrections.void(office.desk, number_of(office, "arrive"))
    assert scale.waiting() == []


def test_a_feed_that_is_sent_again_raises_no_settled_dispute(office, scale):
    scale.read(row(1, "T1", "08:00", "", 31.5))
    line = {"event": "arrive", "truck": "T1", "at": "2027-01-11T08:05", "tonnes": 28, "id": "a"}
    assert "is disputed" in record(office.desk, json.dumps(line).encode()).warnings[0]
    scale.settle("1 ticket")
    assert record(office.desk, json.dumps(line).encode())[:2] == (0, 1)
    assert scale.waiting() == []


def test_settling_a_ticket_onto_a_load_that_has_one_keeps_both(office, scale):
    scale.read(row(1, "T1", "08:00", "", 31.5), row(2, "XY 9", "08:10", "", 38))
    scale.settle("2 T1")
    (waiting,) = office.desk.snapshot().gate.waiting
    assert (waiting.ticket.number, scale.loads()) == ("1", [("T1", "L1", "08:00", 38, "2")])
    scale.settle("1 T2 L1")
    assert [load[3:] for load in scale.loads()] == [(38, "2"), (31.5, "1")]


def test_a_number_that_is_used_again_is_another_ticket(office, scale):
    office.at("12:00")
    rows = [row(7, "T1", "08:00", "", 31), row(7, "T2", "08:10", "", 32, "L1")]
    rows += [row(7, "T3", "08:10", "", 33, "L1"), row(7, "T1", "10:30", "", 34, "L1")]
    assert scale.read(*rows) == {"recorded": 4}
    # In the same minute, it may be the first truck's ticket put right.
    scale.settle("7 keep")
    assert [load[3:] for load in scale.loads()] == [(tonnes, "7") for tonnes in (31, 32, 33, 34)]


def test_a_file_can_go_back_to_the_first_weight_but_an_old_file_cannot(scale):
    first, second = (row(1, "T1", "08:00", "", net) for net in (31.5, 29))
    scale.read(first, second)
    scale.read(first)
    assert scale.haul("T1").tonnes == 29 and "passed over" in scale.intake.warnings[0][1]
    scale.read(first, second, first)
    assert scale.haul("T1").tonnes == 31.5


@pytest.mark.parametrize("name", ["", "Smith", "zz 9"])
@pytest.mark.parametrize("ticket_first", [False, True])
def test_a_visitor_who_is_typed_and_ticketed_counts_once(office, scale, name, ticket_first):
    if not ticket_first:
        office.radio(f"visitor {name} at 8:05")
    scale.read(row(5, "ZZ 9", "08:00", "", 27))
    if scale.waiting():
        scale.settle("5 visitor")
    if ticket_first:
        office.radio(f"visitor {name} at 8:05")
    assert [visit[1:] for visit in scale.visits()] == [(27, "5")]
    office.radio("visitor at 8:06")
    assert len(scale.visits()) == 2


def test_a_departure_typed_after_its_ticket_may_name_another_product(office, scale, weigh):
    weigh(landing="L1")
    office.radio("depart T2 L1 saw 6:40")
    assert scale.waiting() == ["the scale says pulp, but saw was typed"]
    assert (scale.clock(scale.haul("T2").departed), scale.haul("T2").assumed) == ("06:40", False)
