"""Slips and calls in a region, and for two drivers who share a truck."""

import pytest

from haulboard.desk.board.ticking import tick_off
from haulboard.desk.messages.sending import CALL, SLIP, send, send_calls, tries_of_day
from haulboard.desk.planning.replanning import replan
from haulboard.desk.records.exporting import export_slips
from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.regions import region_document
from tests.unplanned import open_office as open_office

ANN = {"truck": "T1", "name": "Ann", "shift": "06:00-12:00", "notify": "ann"}
BOB = {"truck": "T1", "name": "Bob", "shift": "12:00-18:00", "notify": "bob"}


class Given:
    """In place of the solver, a board that is written out: (leaves, from, landing, mill)."""

    def __init__(self, office, rows):
        trips = []
        for leaves, origin, landing, mill in rows:
            at, product = office.time(leaves), {"West": "pulp", "East": "spruce"}[landing]
            trips.append(Trip("T1", landing, at, at + 90 * MINUTE, product, None, mill, origin))
        self.plan = Plan(trips=tuple(trips), loads=0, profit=0, trucks=1, bound=0, proven=False)

    def solve(self, task, seconds, progress):
        return self.plan


def publish(office, *rows):
    replan(office.desk, solver=Given(office, rows))


def there_and_back(out, back):
    return (out, "yard", "West", "Kenora"), (back, "Kenora", "East", "yard")


def region(drivers, reported=True):
    document = region_document(shift="06:00-18:00") | {"drivers": drivers}
    document["mills"][0]["reported"] = reported
    document["orders"].append({"mill": "Kenora", "product": "spruce", "revenue_per_load": 400})
    return yard_from_document(document)


def calls(office):
    return [f"{call.who}: {call.text}" for call in office.board().calls]


@pytest.fixture
def shared(open_office):
    office = open_office(region([ANN, BOB]), "2027-01-11T05:00")
    publish(office, *there_and_back("06:00", "08:00"), *there_and_back("12:00", "15:00"))
    return office


def test_each_driver_gets_their_own_trips_with_the_hand_over(shared, gateway):
    assert send(shared.desk, SLIP).text == "2 slips sent."
    assert dict(gateway.got) == {
        "/ann": "Two mills, Mon 11 Jan, T1 Ann:\n"
        "06:00 from yard to West -> Kenora for pulp, due 07:30\n"
        "08:00 from Kenora to East -> yard for spruce, due 09:30 (forecast)\n"
        "Then back to yard by 12:00, for Bob to take over",
        "/bob": "Two mills, Mon 11 Jan, T1 Bob:\n"
        "Take over from Ann at yard\n"
        "12:00 from yard to West -> Kenora for pulp, due 13:30\n"
        "15:00 from Kenora to East -> yard for spruce, due 16:30 (forecast)\n"
        "Then back to yard by 18:00",
    }
    assert send(shared.desk, SLIP).text == "0 slips sent, 2 sent before."
    paper = export_slips(shared.desk).printable()
    assert "Two mills: T1, Ann" in paper and "Two mills: T1, Bob" in paper
    assert "Ann\n" not in export_slips(shared.desk, "bob").printable()


def test_a_driver_is_chosen_by_name(shared, gateway):
    send(shared.desk, SLIP, driver="bob")
    send(shared.desk, SLIP, truck="Ann")
    assert [path for path, _ in gateway.got] == ["/bob", "/ann"]
    tries = tries_of_day(shared.desk, shared.now.date(), driver="Ann")
    assert [each.message.address for each in tries] == ["ann"]
    with pytest.raises(Refusal, match="There is no driver"):
        send(shared.desk, SLIP, driver="Cy")


@pytest.mark.parametrize("has_slip", [True, False])
def test_a_change_to_the_late_shift_rings_only_its_driver(shared, gateway, has_slip):
    if has_slip:
        send(shared.desk, SLIP)
    publish(shared, *there_and_back("06:00", "08:00"), *there_and_back("12:30", "15:00"))
    call = "T1 Bob: Leave 12:30 from yard for West -> Kenora, pulp (not 12:00)"
    assert calls(shared) == [call]
    if has_slip:
        assert send(shared.desk, SLIP, dry_run=True).text == "1 slip would be sent, 1 sent before."

    gateway.got.clear()
    shared.at("06:00").radio("depart T1")
    shared.at("07:30").radio("arrive T1")
    publish(shared, there_and_back("06:00", "08:00")[1], *there_and_back("12:30", "15:00"))
    assert calls(shared) == [call]
    assert send_calls(shared.at("07:40").desk).results == []
    shared.at("08:00").radio("depart T1")
    shared.at("09:30").radio("arrive T1")
    publish(shared.at("11:00"), *there_and_back("12:30", "15:00"))
    send_calls(shared.at("11:10").desk)
    assert gateway.got == [("/bob", call)]
    assert calls(shared) == []


def test_both_drivers_may_have_a_call_and_each_is_ticked_off_alone(shared):
    publish(shared, *there_and_back("12:30", "15:00"))
    assert calls(shared) == [
        "T1 Ann: Cancel 06:00 to West -> Kenora",
        "T1 Bob: Leave 12:30 from yard for West -> Kenora, pulp (not 12:00)",
    ]
    tick_off(shared.desk, shared.board(), "bob")
    assert [call.driver for call in shared.board().calls] == ["Ann"]
    tick_off(shared.desk, shared.board(), "T1")
    assert calls(shared) == []


@pytest.mark.parametrize("was_told", [True, False])
def test_another_mill_alone_is_a_call(open_office, was_told):
    office = open_office(region([]), "2027-01-11T05:00")
    publish(office, ("06:00", "yard", "East", "yard"))
    if was_told:
        office.radio("told T1")
    publish(office, ("06:00", "yard", "East", "Kenora"))
    assert calls(office) == ["T1: Leave 06:00 from yard for East -> Kenora, spruce (not yard)"]
    tick_off(office.desk, office.board(), "all")
    assert calls(office) == []


@pytest.mark.parametrize("reported", [True, False])
def test_a_driver_who_will_leave_unseen_is_called_on_the_road(open_office, gateway, reported):
    office = open_office(region([{"truck": "T1", "notify": "one"}], reported), "2027-01-11T05:00")
    publish(office, *there_and_back("06:00", "08:00"))
    publish(office.at("05:30"), *there_and_back("06:00", "08:30"))
    assert calls(office) == []
    office.at("06:00").radio("depart T1")
    publish(office.at("07:00"), there_and_back("06:00", "08:30")[1])
    call = "T1: Leave 08:30 from Kenora for East -> yard, spruce (not 08:00)"
    send(office.desk, CALL)
    assert gateway.got == ([] if reported else [("/one", call)])
    if reported:
        office.at("07:30").radio("arrive T1")
    assert calls(office.at("07:40")) == []
    publish(office, there_and_back("06:00", "08:45")[1])
    assert calls(office) == [call.replace("08:30", "08:45").replace("08:00", "08:30")]
