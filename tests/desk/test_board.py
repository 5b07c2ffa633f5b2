from dataclasses import replace

from haulboard.desk.setup import update_yard
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document


def test_calls_outlive_the_next_replans_for_a_while(office):
    office.radio(f"close {office.trips()[0].landing}")
    office.replan()
    calls = office.board().calls
    assert calls == sorted(calls, key=lambda call: call.text[:5]) and calls
    assert office.replan().departures_changed == 0
    assert office.board().calls == calls
    office.radio(f"depart {calls[0].truck}")
    office.replan()
    assert calls[0] not in office.board().calls


def test_a_call_stays_however_many_replans_follow(open_office):
    office = open_office(yard_from_document(small_document()), "2027-01-11T03:00")
    office.radio(f"close {office.trips()[0].landing}")
    office.replan()
    calls = office.board().calls
    office.at("03:19").replan()
    office.at("04:20").replan()
    assert office.board().calls == calls != []


def test_a_truck_that_comes_back_into_service_joins_the_inventory(office):
    office.radio("down 3 8:30")
    office.replan()
    hours = office.board().inventory
    assert [hour.parked + hour.out for hour in hours[:5]] == [3, 3, 3, 4, 4]
    assert min(hour.parked for hour in hours) >= 0


def test_a_truck_that_was_given_up_on_gets_work_when_it_arrives(office):
    office.at("14:00").radio("depart 1 L1")
    office.at("2027-01-12T05:00").replan()
    assert not office.trips("T1")
    said = office.radio("arrive 1 yesterday 6pm").text
    assert said.startswith("T1 arrived Mon 18:00") and "overdue" not in said
    assert office.replan(if_due=True) and office.trips("T1")


def test_an_eta_far_too_soon_is_queried(office):
    office.radio("depart 1 L2")
    assert "counts from now" in office.radio("eta 1 +20").warnings[0]
    assert not office.radio("eta 1 +200").warnings


def test_a_saved_maximum_outranks_an_earlier_wood_report(office):
    office.radio("wood L1 +2")
    office.radio("wood L2 +2")
    yard = office.desk.yard
    landings = (replace(yard.landings[0], max_loads=4), *yard.landings[1:])
    update_yard(office.desk, replace(yard, landings=landings))
    assert [row.most_loads for row in office.board().landings] == [4, 7, 4]


def test_a_shift_that_the_days_end_cuts_in_two_is_pointed_out(open_office):
    def warned(**settings):
        document = small_document(**settings)
        document["trucks"][0]["shift"] = "18:00-06:00"
        alerts = open_office(yard_from_document(document)).board().alerts
        return any("day_starts" in alert for alert in alerts)

    assert warned()
    assert not warned(day_starts="12:00") and not warned(overnight=True)


def test_a_pin_into_a_taken_slot_holds_with_a_warning(office):
    assert not office.radio("pin 1 L1 10:00").warnings
    assert office.radio("pin 2 L1 10:00").warnings == ("T2 will have to queue at L1's loader.",)


def test_a_truck_back_in_service_is_not_called_down(office):
    office.radio("down 1")
    office.replan()
    assert "down" not in office.radio("up 1").text
    assert "down" not in office.truck("T1").idle_reason
