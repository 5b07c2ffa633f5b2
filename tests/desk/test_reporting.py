import json

import pytest

from haulboard.desk.desk import Desk
from haulboard.desk.reports import corrections, feed
from haulboard.desk.reports import recording as reporting
from haulboard.desk.reports.requests import NotOut, Request
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.feasible import assert_feasible
from tests.office import small_document, small_yard


def texts(office):
    return [line.text for line in corrections.day_log(office.desk) if not line.voided_at]


def test_a_truck_from_departure_to_parked(office):
    office.at("06:17").radio("depart 12 L1")
    assert (office.truck("T12").state, office.truck("T12").due) == ("out", office.time("08:11"))
    assert office.at("08:20").truck("T12").late_minutes == 0
    assert office.at("08:25").truck("T12").late_minutes == 14
    assert office.radio("arrive 12").text.startswith("T12 arrived 08:25 from L1. Next: ")
    assert office.truck("T12").state == "waiting"
    assert office.at("08:41").truck("T12").state == "parked"
    assert office.at("17:01").truck("T12").state == "off"


def test_radioed_and_loaded_times_move_the_due_time(office):
    office.radio("depart 12 L1")
    office.at("06:10").radio("loaded 12")
    assert office.truck("T12").due == office.time("06:52")
    office.radio("eta 12 +80")
    assert office.truck("T12").due == office.time("07:30")
    office.radio("divert 12 L2")
    assert (office.truck("T12").landing, office.truck("T12").due) == ("L2", office.time("08:00"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("depart 12", "T12 is already out: it left 05:00 for L1."),
        ("depart 3 L1", "T3 is down, since 05:00."),
        ("arrive 2", "T2 is not out."),
        ("arrive 99", 'There is no truck "99".'),
        ("arrive 12 9:40", "09:40 is in the future: it is 06:00 now."),
        ("arrive 12 4:00", "At 04:00, T12 is not out."),
        ("down 12 at 4:30", 'That clashes with a later report, "T12 left 05:00 for L1".'),
        ("up 1", "T1 is not down."),
        ("open yard", "The crane is not closed."),
        ("eta 12 5:30", "05:30 has passed: it is 06:00 now."),
    ],
)
def test_only_the_impossible_is_refused_and_nothing_changes(office, line, message):
    office.radio("depart 12 L1")
    office.radio("down 3")
    before = texts(office.at("06:00"))
    with pytest.raises(Refusal) as refusal:
        office.radio(line)
    assert str(refusal.value) == message
    assert texts(office) == before


def test_reality_wins_with_a_warning(office):
    office.radio("wood L2 0")
    office.radio("close L2")
    warnings = " ".join(office.at("16:00").radio("depart 12 L2").warnings)
    for words in ("Off the board", "outside T12's shift", "L2 is closed", "over its maximum"):
        assert words in warnings
    assert office.truck("T12").state == "out"


def test_two_terminals_cannot_send_the_same_truck(office):
    other = Desk(office.desk.store, office.desk.clock, "second")
    other.snapshot()
    office.radio("depart 12 L1")
    with pytest.raises(Refusal, match="already out"):
        reporting.report(other, Request(Event.DEPART, "12", "L2"))


def test_a_forgotten_departure_is_offered_and_undone_with_its_arrival(office):
    trip = office.trips()[0]
    office.now = trip.arrive
    with pytest.raises(NotOut) as refusal:
        office.radio(f"arrive {trip.truck}")
    reporting.report(office.desk, Request(Event.ARRIVE, trip.truck), refusal.value.departure)
    (haul,) = office.board().hauls
    assert (haul.landing, haul.departed, haul.arrived) == (trip.landing, trip.depart, trip.arrive)
    corrections.undo(office.desk)
    assert texts(office) == []


def test_no_departure_is_offered_for_a_trip_that_there_was_no_time_for(office):
    office.radio("depart 12 L1")
    office.at("07:00").radio("arrive 12")
    with pytest.raises(Refusal) as refusal:
        office.at("07:25").radio("arrive 12")
    assert not isinstance(refusal.value, NotOut)


def test_a_backdated_report_falls_into_its_place(office):
    office.radio("depart 12 L1")
    office.at("07:00").radio("arrive 12")
    office.radio("loaded 12 6:05")
    assert texts(office) == ["T12 left 05:00 for L1", "T12 loaded 06:05", "T12 arrived 07:00"]


def test_the_answer_after_a_late_arrival_comes_from_a_feasible_board(office):
    first = office.trips()[0]
    office.now = first.depart
    office.radio(f"depart {first.truck}")
    office.now = office.trips(first.truck)[0].depart + (first.arrive - first.depart) / 3
    answer = office.radio(f"arrive {first.truck}")
    following = office.trips(first.truck)[0]
    assert following.depart > office.now
    assert answer.text.endswith(f"to {following.landing}.")
    assert_feasible(office.desk.snapshot(), office.trips())


def test_undo_and_redo_restore_the_board(office):
    before = office.trips()
    office.radio("depart 12 L2")
    office.radio("divert 12 L1")
    assert corrections.undo(office.desk).text == "Undone: T12 diverted 05:00 to L1."
    assert office.truck("T12").landing == "L2"
    corrections.undo(office.desk)
    assert office.trips() == before
    with pytest.raises(Refusal, match="nothing to undo"):
        corrections.undo(office.desk)
    assert corrections.redo(office.desk).text == "Redone: T12 left 05:00 for L2."
    office.radio("note a new report ends redo")
    with pytest.raises(Refusal, match="nothing to redo"):
        corrections.redo(office.desk)


def test_undo_takes_back_this_desks_report_before_anothers(office):
    office.radio("down 1")
    reporting.report(Desk(office.desk.store, office.desk.clock, "second"), Request(Event.DOWN, "2"))
    corrections.undo(office.desk)
    assert texts(office) == ["T2 down 05:00"]


def test_edits_and_voids_are_checked_and_keep_who_and_when(office):
    office.radio("depart 12 L1")
    office.at("07:00").radio("arrive 12")
    office.radio("depart 12 L2")
    with pytest.raises(Refusal, match="clashes with a later report"):
        corrections.void(office.desk, 2)
    corrections.edit(office.at("07:05").desk, 2, "12 31.5t")
    assert texts(office)[1:] == ["T12 arrived 07:00 with 31.5 t", "T12 left 07:00 for L2"]
    (old,) = [line for line in corrections.day_log(office.desk) if line.voided_at]
    assert (old.voided_at, old.voided_by) == (office.time("07:05"), office.desk.by)
    corrections.undo(office.desk)
    assert texts(office)[1] == "T12 arrived 07:00"


def test_a_truck_left_out_from_yesterday_delivers_today(office):
    office.at("23:00").radio("depart 12 L1")
    assert office.at("2027-01-12T01:30").truck("T12").late_minutes == 36
    office.radio("arrive 12 0:55")
    assert office.board().delivered == 1
    assert office.replan().plan.loads == 1 + len(office.trips())


def test_a_night_shift_belongs_to_the_day_on_which_it_began(open_office):
    document = small_document(
        day_starts="12:00", unloading=[{"hours": "19:00-06:00", "per_hour": 4}]
    )
    document["trucks"][0]["shift"] = "18:00-06:00"
    office = open_office(yard_from_document(document), "2027-01-11T17:00")
    list(office.follow_the_board("2027-01-12T06:30"))
    assert (office.board().delivered, office.board().revision.day.day) == (15, 11)


@pytest.mark.parametrize(
    ("day", "due", "hours"), [("2027-03-14", "03:54", 23), ("2027-11-07", "01:54", 25)]
)
def test_trips_take_real_minutes_when_the_clocks_change(open_office, day, due, hours):
    office = open_office(small_yard(), f"{day}T01:00")
    assert office.radio("depart 12 L1").text.endswith(f"Due {due}.")
    assert len(office.board().mills[0].hours) == hours


def test_the_log_feeds_another_store_and_counts_once(office, open_office):
    for line in (
        "depart 12 L1",
        "eta 12 7:30",
        "down 3 until 9:00",
        "close yard +30",
        "wood L2 -1",
    ):
        office.radio(line)
    for line in ("arrive 12 30t", "pin 1 L2 10:00", "note [b]ice[/b] on the road"):
        office.at("07:00").radio(line)
    rows = (feed.line_as_json(line, office.desk.yard) for line in corrections.day_log(office.desk))
    data = "\n".join(map(json.dumps, rows)).encode()
    other = open_office(small_yard(), "2027-01-11T07:00")
    assert feed.record(other.desk, data)[:2] == (8, 0)
    assert feed.record(other.desk, data) == feed.record(office.desk, data) == (0, 8, ())
    assert other.desk.snapshot().reports == office.desk.snapshot().reports


def test_a_feed_is_all_or_none_and_names_its_line(office):
    good = '{"event": "depart", "truck": "12", "landing": "L1"}\n'
    with pytest.raises(Refusal, match="line 2: T12 is already out"):
        feed.record(office.desk, (good * 2).encode())
    assert texts(office) == []
