"""What the dispatcher does with unplaced and voided tickets."""

import pytest

from haulboard.desk.reports.corrections import undo
from haulboard.desk.tickets.notices import waiting_summary
from haulboard.engine.refusal import Refusal
from tests.desk.tickets.scale import row

STRANGER = row(5, "ZZ 9", "08:00", "08:15", 27)
T1_IN, T1_VOID = (row(1, "T1", "08:00", "08:20", 31.5, status=each) for each in ("", "Void"))


@pytest.mark.parametrize(
    ("words", "load"), [("1", ("T1", "L1")), ("12 L4 Cedar", ("T12", "L4 Cedar"))]
)
def test_an_unplaced_ticket_is_given_to_a_truck(office, scale, words, load):
    scale.read(STRANGER)
    assert waiting_summary(office.desk.snapshot()) == "1 unplaced ticket to settle."
    scale.settle(f"5 {words}")
    assert (scale.loads(), scale.waiting()) == ([(*load, "08:00", 27, "5")], [])
    undo(office.desk)
    assert (scale.loads(), len(scale.waiting())) == ([], 1)


def test_a_landing_is_enough_for_a_known_truck_unless_it_could_be_a_truck(scale):
    scale.read(row(5, "T3", "08:00"))
    with pytest.raises(Refusal, match="could be T3's load from L2 or truck T2"):
        scale.settle("5 2")
    with pytest.raises(Refusal, match="Give the landing too"):
        scale.settle("5 T3")
    scale.settle("5 L2")
    assert scale.loads() == [("T3", "L2", "08:00", None, "5")]


def test_a_visitors_plate_is_remembered_until_that_is_undone(office, scale):
    scale.read(STRANGER)
    assert "remembered" in scale.settle("5 visitor")
    assert scale.read(row(6, "zz-9", "08:50", "", 25)) == {"recorded": 1}
    assert (scale.visits(), scale.loads()) == ([("ZZ 9", 27, "5"), ("zz-9", 25, "6")], [])
    undo(office.desk)
    assert scale.read(row(7, "ZZ 9", "08:55")) == {"unplaced": 1}


def test_a_plates_other_tickets_are_settled_with_it(scale):
    scale.read(STRANGER, row(6, "ZZ 9", "08:50"))
    assert scale.settle("5 visitor").endswith("1 more placed.")
    assert (len(scale.visits()), scale.waiting()) == (2, [])


def test_a_visitor_that_was_typed_counts_once(office, scale):
    office.at("08:05").radio("visitor")
    office.at("08:40").radio("visitor QQ")
    assert scale.read(STRANGER, row(6, "qq", "08:35", "", 20)) == {"matched": 1, "unplaced": 1}
    scale.settle("5 visitor")
    assert scale.visits() == [("ZZ 9", 27, "5"), ("QQ", 20, "6")]


def test_a_dropped_ticket_stays_dropped(scale):
    scale.read(STRANGER)
    scale.settle("5 drop")
    assert (scale.read(STRANGER), scale.waiting()) == ({"already_known": 1}, [])
    with pytest.raises(Refusal, match="No ticket is waiting"):
        scale.settle("5 drop")


def test_a_voided_ticket_counts_until_the_dispatcher_decides(office, scale):
    scale.read(T1_IN)
    assert scale.read(T1_VOID) == {"unplaced": 1}
    assert (len(scale.loads()), scale.waiting()) == (1, ["it still counts as a load of T1"])
    scale.settle("1 keep")
    assert (scale.loads(), scale.waiting()) == ([("T1", "L1", "08:00", 31.5, None)], [])
    undo(office.desk)
    assert scale.settle("1 drop").endswith("T1 is out again.")
    assert (scale.loads(), scale.waiting()) == ([], [])


def test_dropping_the_load_of_a_truck_that_has_left_again_makes_it_empty(office, scale):
    scale.read(T1_IN)
    office.radio("depart T1 L2")
    scale.read(T1_VOID)
    scale.settle("1 drop")
    assert [haul.empty for haul in office.desk.snapshot().day.hauls] == [True, False]


def test_dropping_a_load_takes_its_assumed_departure_too(office, scale):
    for status in ("", "cancelled"):
        scale.read(row(2, "T2", "08:00", "08:10", 30, "L1", status))
    scale.settle("2 drop")
    assert "T2" not in office.desk.snapshot().day.latest


def test_a_ticket_that_was_void_from_the_start_is_shown_and_never_counts(scale):
    scale.read(T1_IN, T1_VOID)
    assert (scale.loads(), scale.waiting()) == ([], ["it counts as no load"])


@pytest.mark.parametrize("words", ["T1", "1 L1"])
def test_a_late_ticket_goes_to_the_last_load_though_its_truck_has_left_again(office, scale, words):
    office.at("08:00").radio("arrive T1")
    office.at("08:20").radio("depart T1 L1")
    office.at("08:30")
    assert scale.read(row(5, "T1", "08:24", "", 31)) == {"unplaced": 1}
    scale.settle(f"5 {words}")
    assert scale.loads() == [("T1", "L1", "08:00", 31, "5")]
    assert scale.haul("T1").arrived is None


def test_an_arrival_typed_soon_after_the_time_out_adds_only_its_weight(office, scale):
    scale.read(row(5, "T1", "08:25", "08:50"))
    answer = office.radio("arrive T1 28t")
    assert "already in" in answer.text
    assert scale.loads() == [("T1", "L1", "08:25", 28, "5")]
