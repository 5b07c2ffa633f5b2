import copy
import random
import threading
from datetime import timedelta

import pytest

from haulboard.desk.desk import Desk
from haulboard.desk.files import load_yard
from haulboard.desk.planning.replanning import plan_new_day, replan
from haulboard.desk.reports import corrections
from haulboard.desk.setup import update_yard
from haulboard.engine.board.changes import changes_between, count_moved
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.feasible import assert_feasible
from tests.office import EXAMPLES, SolverInThisProcess, small_document, small_yard
from tests.random_yards import random_document


def test_a_whole_day_with_trucks_early_and_late(open_office):
    office = open_office(
        load_yard(EXAMPLES / "shen-3.toml").with_numbered_trucks(9), "2027-01-10T23:59"
    )
    chance, revisions = random.Random(3), 0
    for revision in office.follow_the_board(
        "2027-01-11T23:58", lambda trip: chance.randint(-25, 50)
    ):
        snapshot, revisions = office.desk.snapshot(), revisions + 1
        assert_feasible(snapshot, revision.plan.trips)
        assert revision.plan.fixed == len(office.returning)
        assert revision.plan.loads == len(snapshot.day.hauls) + len(revision.plan.trips)
        assert revision.plan.bound >= revision.plan.profit
    assert revisions == 24
    assert office.board().delivered >= 35


@pytest.fixture
def midday(open_office):
    office = open_office(load_yard(EXAMPLES / "usual.toml"), "2027-01-11T03:00")
    changed = [revision.departures_moved for revision in office.follow_the_board("12:00")]
    assert changed == [0] * 9, "a day that goes to plan is never re-arranged"
    return office


@pytest.mark.slow
def test_a_board_holds_still_and_a_delay_moves_little(midday):
    assert midday.replan().departures_changed == 0
    snapshot, left = midday.desk.snapshot(), len(midday.trips())
    published = snapshot.revision
    for truck in sorted(midday.returning)[:4]:
        day = copy.deepcopy(snapshot.day)
        day.latest[truck].due += timedelta(minutes=30)
        day.latest[truck].radioed = True
        plan = plan_day(
            Task(yard=snapshot.yard, day=day, now=snapshot.now, published=published, explain=False)
        )
        assert count_moved(changes_between(midday.trips(), plan.trips)) <= left / 10, truck


def test_delivered_loads_and_loads_aboard_count_against_the_wood(office):
    for truck in ("1", "2", "3"):
        office.radio(f"depart {truck} L4")
    office.at("06:30").radio("arrive 1")
    plan = office.replan().plan
    assert sum(trip.landing == "L4 Cedar" for trip in plan.trips) == 1
    assert (plan.fixed, plan.loads) == (2, 3 + len(plan.trips))


def test_an_empty_truck_leaves_its_load_to_be_fetched(office):
    office.radio("depart 1 L4")
    office.at("06:30").radio("arrive 1 empty")
    assert office.board().replan_due
    assert sum(trip.landing == "L4 Cedar" for trip in office.replan().plan.trips) == 4
    assert office.board().delivered == 0


def test_an_overdue_truck_is_not_free_and_a_silent_one_is_not_counted_on(office):
    office.radio("depart 12 L1")
    plan = office.at("07:30").replan().plan
    assert all(trip.depart > office.time("07:45") for trip in plan.trips if trip.truck == "T12")
    assert "long overdue" in office.at("11:00").replan().plan.idle["T12"]


def test_a_pin_survives_every_replan_until_it_cannot_hold(office):
    office.radio("pin 12 L2 10:00")
    for disruption in ("down 1", "close L1 until 9:00", "wood L4 1"):
        office.radio(disruption)
        trips = office.replan().plan.trips
        assert ("T12", "L2", office.time("10:00")) in [
            (t.truck, t.landing, t.depart) for t in trips
        ]
        assert_feasible(office.desk.snapshot(), trips)
    office.radio("close L2")
    assert "T12's pin can't hold, 10:00 to L2: L2 is not loading at 11:30." in office.board().alerts


def test_every_idle_truck_and_missed_minimum_has_a_reason(office):
    office.radio("close L2")
    office.radio("down 3")
    plan = office.replan().plan
    assert [(short.place, short.amount, short.reason) for short in plan.short] == [
        ("L2", 2, "it is closed")
    ]
    assert plan.idle["T3"] == "it is down"
    assert all(truck.next_trip or truck.idle_reason for truck in office.board().trucks)


def test_replans_are_due_on_the_hour_after_a_disruption_and_on_a_new_day(office):
    assert office.at("05:05").replan(if_due=True, for_stand_ins=False) is None
    office.radio("down 2")
    assert office.replan(if_due=True).number == 2
    assert office.at("09:20").replan(if_due=True).number == 3
    assert office.replan(if_due=True) is None
    office.at("2027-01-12T04:00")
    plan_new_day(office.desk)
    revision = office.board().revision
    assert (revision.number, revision.changes, revision.plan.idle["T2"]) == (1, (), "it is down")


def test_a_departure_that_needs_a_stand_in_calls_for_a_replan(office):
    first = office.trips()[0]
    office.now = first.depart
    office.radio(f"depart {first.truck}")
    following = office.trips(first.truck)[0]
    office.now = following.depart.replace(minute=0)
    office.replan()
    office.now += timedelta(minutes=55)
    assert office.board().replan_due == "a departure at risk"


def test_a_report_made_during_a_solve_is_in_the_published_board(office):
    first = office.trips()[0]

    class Interrupted(SolverInThisProcess):
        def solve(self, task, seconds=None, progress=None):
            plan = super().solve(task)
            office.radio(f"depart {first.truck} L2")
            return plan

    revision = office.replan(solver=Interrupted())
    assert revision.plan.fixed == 1
    assert_feasible(office.desk.snapshot(), revision.plan.trips)


def test_one_hour_gets_one_replan_from_several_terminals(office):
    office.at("06:00")
    desks = [Desk.open(office.path, clock=lambda: office.now) for _ in range(3)]
    threads = [
        threading.Thread(target=replan, args=[desk], kwargs={"if_due": True}) for desk in desks
    ]
    for thread in threads:
        thread.start()
    for thread, desk in zip(threads, desks, strict=True):
        thread.join()
        desk.close()
    assert office.board().revision.number == 2


@pytest.mark.slow
def test_tonights_departures_serve_tomorrow_in_an_overnight_yard(open_office):
    office = open_office(
        load_yard(EXAMPLES / "shen-2.toml").with_numbered_trucks(35), "2027-01-11T19:00"
    )
    midnight = office.time("2027-01-12T00:00")
    assert any(trip.depart < midnight <= trip.arrive for trip in office.trips())
    for revision in office.follow_the_board("2027-01-12T03:00"):
        assert_feasible(office.desk.snapshot(), revision.plan.trips)
    board = office.board()
    assert board.delivered > 0
    assert board.revision.plan.shortfall == 0


def test_removing_a_truck_and_a_landing_keeps_their_history(office):
    office.radio("depart 12 L4")
    document = small_document()
    del document["landings"][2], document["trucks"][0]["names"][3]
    assert update_yard(office.desk, yard_from_document(document)) == [
        "removed L4 Cedar",
        "removed T12",
    ]
    assert not [trip for trip in office.replan().plan.trips if trip.truck == "T12"]
    assert office.at("06:30").radio("arrive 12").text.startswith("T12 arrived 06:30 from L4 Cedar.")
    assert office.board().delivered == 1
    assert update_yard(office.desk, small_yard()) == ["added L4 Cedar", "added T12"]


def _random_line(chance, yard):
    truck, landing = chance.choice(yard.truck_names), chance.choice(yard.landing_names)
    return chance.choice(
        [f"depart {truck}", f"arrive {truck}", f"arrive {truck} -10"] * 4
        + [
            f"depart {truck} {landing}",
            f"arrive {truck} empty",
            f"loaded {truck}",
            f"unloaded {truck}",
        ]
        + [
            f"eta {truck} +45",
            f"down {truck} +90",
            f"down {truck}",
            f"up {truck}",
            f"divert {truck} {landing}",
        ]
        + [f"close {landing} +120", "close yard +60", f"open {landing}", f"wood {landing} -1"]
        + [f"pin {truck} {landing} +60", f"pin {truck}", f"unpin {truck}"]
    )


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.quick_cases(3)
def test_every_board_is_feasible_through_reports_undos_and_replans(open_office, seed):
    document, chance = random_document(seed), random.Random(seed)
    if seed % 2:
        document["yard"]["waiting_cost_per_hour"] = 60
    office = open_office(
        yard_from_document(document), "2027-03-13T16:00" if seed % 3 else "2027-01-11T05:00"
    )
    for _ in range(70):
        office.now += timedelta(minutes=chance.randint(0, 25))
        step = chance.random()
        try:
            if step < 0.1:
                assert_feasible(office.desk.snapshot(), office.replan().plan.trips)
                assert office.replan().departures_changed == 0
            elif step < 0.2:
                chance.choice([corrections.undo, corrections.undo, corrections.redo])(office.desk)
            else:
                office.radio(_random_line(chance, office.desk.yard))
        except Refusal:
            continue
        snapshot = office.desk.snapshot()
        assert_feasible(snapshot, office.trips())
        fresh = Desk(office.desk.store, office.desk.clock).snapshot()
        assert fresh.day.todays_hauls() == snapshot.day.todays_hauls()


@pytest.mark.parametrize(("seconds", "solves"), [(None, 3), (30, 1)])
def test_a_disruption_during_the_last_solve_is_still_to_be_planned_for(office, seconds, solves):
    trucks = ["T1", "T2", "T3"]

    class Disrupted(SolverInThisProcess):
        def solve(self, task, seconds=None, progress=None):
            office.radio(f"down {trucks.pop()}")
            return super().solve(task)

    revision = office.replan(solver=Disrupted(), seconds=seconds)
    assert len(trucks) == 3 - solves
    assert_feasible(office.desk.snapshot(), revision.plan.trips)
    assert office.board().replan_due == "a disruption"
    assert office.replan(if_due=True).number == revision.number + 1
    assert office.board().replan_due is None


@pytest.mark.slow
def test_a_priced_board_followed_to_the_minute_moves_nothing_and_loses_no_load(open_office):
    office = open_office(load_yard(EXAMPLES / "small.toml"), "2027-01-11T03:00")
    planned = len(office.trips())
    assert sum(each.departures_moved for each in office.follow_the_board("22:00")) == 0
    assert office.board().delivered == planned


def test_a_pin_late_in_the_day_calls_nobody_about_a_first_trip(open_office):
    office = open_office(load_yard(EXAMPLES / "small.toml"), "2027-01-11T03:00")
    for truck in ("T2", "T5", "T9"):
        last = office.trips(truck)[-1]
        office.radio(
            f"pin {truck} {last.landing} {last.depart.astimezone(office.desk.yard.zone):%H:%M}"
        )
    office.replan()
    assert not office.board().calls


@pytest.mark.parametrize("is_told", [True, False])
def test_a_truck_that_does_not_leave_is_counted_on_less_and_less(open_office, is_told):
    document = small_document()
    document["trucks"][0]["names"] = ["T1"]
    office = open_office(yard_from_document(document), "2027-01-11T04:30")
    if is_told:
        office.radio("told T1")
    put_off = []
    while trips := office.replan().plan.trips:
        put_off.append(trips[0].depart - office.now)
        office.now = trips[0].depart + timedelta(minutes=30)
    assert put_off[-1] >= timedelta(minutes=45)
    assert office.time("08:00") < office.now < office.time("12:00")
    assert "has not left" in office.truck("T1").idle_reason
    assert office.replan().plan.trips == ()
    office.radio("depart T1")
    assert office.replan().plan.trips


def test_the_trucks_are_the_bottleneck_when_pins_use_up_the_drivers_days(open_office):
    document = small_document(unloading=[{"hours": "04:00-24:00", "per_hour": 4}])
    document["landings"] = [document["landings"][1] | {"max_loads": 20}]
    document["trucks"] = [{"names": ["T1"], "duty": "eu"}]
    office = open_office(yard_from_document(document), "2027-01-11T02:00")
    office.radio("pin T1 L2 03:00")
    office.radio("pin T1 L2 19:00")
    assert office.replan().plan.bottleneck.kind == "trucks"
