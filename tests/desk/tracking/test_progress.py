from haulboard.desk.planning.replanning import why_due
from tests.desk.tracking.feeding import alerts, live, log, parked, send
from tests.tracks import L1, YARD


def due(office):
    return office.desk.snapshot().day.out("T1").due


def test_a_truck_that_keeps_its_pace_keeps_its_due_time(office):
    fixes = parked(office).to(L1, 57).stand(15).to(YARD, 42).fixes[:-2]
    for count in range(15, len(fixes), 4):
        send(office, fixes[:count])
        assert due(office) == office.time("07:54")


def test_a_slow_truck_is_seen_to_be_behind_long_before_it_is_due(office):
    live(office, parked(office).to((10, 0), 45).fixes)
    assert due(office) == office.time("08:25")
    assert office.desk.snapshot().standing().situation.forecast.arrives["T1"] == 8 * 60 + 25
    assert alerts(office) == ["T1 is 30 min behind, and now due 08:25."]
    assert len(log(office)) == 1


def test_a_delay_calls_for_a_replan_four_times_an_hour_at_most(office):
    fixes = parked(office).to((10, 0), 45).to((12, 0), 14).fixes
    live(office, fixes, until="06:40")
    office.replan()
    live(office, fixes, until="06:54", step=7)
    assert why_due(office.desk.snapshot()) is None
    live(office, fixes, until="06:55")
    assert why_due(office.desk.snapshot()) == "a delay"


def test_a_radioed_time_holds_until_the_truck_has_missed_it(office):
    fixes = parked(office).to((20, 0), 100).fixes
    live(office, fixes, until="06:20", step=10)
    office.radio("eta T1 07:30")
    live(office, fixes, until="07:30", step=10)
    assert due(office) == office.time("07:30")
    live(office, fixes, step=10)
    assert due(office) == office.time("09:05")


def test_one_that_stands_by_the_road_gets_an_alert_until_it_is_reported_down(office):
    drive = parked(office).to((12, 0)).stand(10)
    send(office, drive.fixes)
    assert not any("still" in each for each in alerts(office))
    send(office, drive.stand(15).fixes)
    assert alerts(office) == ["T1 has stood still since 06:12, 12 km from the yard."]
    office.radio("down T1 flat")
    assert "still" not in " ".join(alerts(office))


def test_silence_a_landing_and_a_queue_outside_the_gate_are_no_alarm(office):
    drive = parked(office).to((20, 0))
    send(office, drive.fixes)
    assert alerts(office.at("07:00")) == []
    for stop in L1, (0.6, 0):
        send(office, drive.to(stop, 40).stand(60).fixes)
        assert not any("still" in each for each in alerts(office))
