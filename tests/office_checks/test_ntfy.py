"""Messages through a real ntfy server on loopback: up, down and stalled."""

import signal
from datetime import timedelta

import pytest

from haulboard.desk.messages.sending import failed_calls, send_calls, send_slips, tries_of_day
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document
from tests.office_checks.ntfy_server import NEEDS_NTFY, Ntfy

pytestmark = NEEDS_NTFY


@pytest.fixture
def ntfy(tmp_path):
    server = Ntfy(tmp_path)
    url = f"ntfy://{server.address}/{{to}}?mode=private&image=no&rto=1"
    (tmp_path / "messages.toml").write_text(f'send_calls = true\n[gateways]\nntfy = "{url}"\n')
    server.start()
    yield server
    server.stop()


@pytest.fixture
def office(open_office, ntfy):
    """T1 has had its slip, and its first trip has since been called off."""
    document = small_document(name="Rivière <b>&</b> 松")
    office = open_office(
        yard_from_document(document | {"drivers": [{"truck": "T1", "notify": "t1"}]})
    )
    office.radio("pin T1 L1 06:00")
    office.replan()
    assert send_slips(office.desk).text == "1 slip sent."
    office.radio("down T1")
    office.radio("unpin T1")
    office.replan()
    office.now += timedelta(minutes=2)
    return office


def trouble(office):
    return failed_calls(office.desk, office.desk.snapshot(), office.board().calls).get(("T1", None))


def test_a_slip_and_a_call_arrive_once(office, ntfy):
    send_calls(office.desk)
    send_calls(office.desk)
    slip, call = ntfy.messages("t1")
    assert slip.startswith("Rivière <b>&</b> 松, Mon 11 Jan, T1:") and "to L1" in slip
    assert call == "T1: Cancel 06:00 to L1"


def test_a_call_waits_for_a_server_that_is_down(office, ntfy):
    ntfy.stop()
    send_calls(office.desk)
    assert trouble(office) == "not sent, as the gateway can't be reached"
    ntfy.start()
    office.now += timedelta(minutes=1)
    send_calls(office.desk)
    assert trouble(office) is None
    assert ntfy.messages("t1")[1:] == ["T1: Cancel 06:00 to L1"]


def test_a_stalled_server_is_not_sent_the_call_twice(office, ntfy):
    ntfy.process.send_signal(signal.SIGSTOP)
    send_calls(office.desk)
    ntfy.process.send_signal(signal.SIGCONT)
    assert trouble(office) == "may not have been sent, as the gateway did not answer in time"
    office.now += timedelta(minutes=5)
    assert send_calls(office.desk).results == []
    assert len(ntfy.messages("t1")) <= 2
    assert "T1" in [call.truck for call in office.board().calls]


def fleet_with_addresses(open_office, count):
    trucks = [f"T{number}" for number in range(1, count + 1)]
    document = small_document() | {"drivers": [{"truck": each, "notify": each} for each in trucks]}
    document["trucks"][0]["names"] = trucks
    return open_office(yard_from_document(document))


def test_more_slips_than_a_default_server_takes_at_once_all_go(open_office, ntfy):
    office = fleet_with_addresses(open_office, 64)
    assert send_slips(office.desk).text == "64 slips sent."
    tries = tries_of_day(office.desk, office.board().today.date)
    assert [each.outcome for each in tries] == ["sent"] * 64


def test_a_stricter_server_is_waited_for(open_office, ntfy):
    ntfy.set("visitor-request-limit-burst: 3", "visitor-request-limit-replenish: 1s")
    office = fleet_with_addresses(open_office, 6)
    assert send_slips(office.desk).text == "6 slips sent."
    tries = tries_of_day(office.desk, office.board().today.date)
    assert "the gateway has had too many messages" in [each.cause for each in tries]


def test_a_server_that_wants_a_login_is_a_definite_failure(office, ntfy, tmp_path):
    ntfy.set(f"auth-file: {tmp_path / 'users.db'}", "auth-default-access: deny-all")
    send_calls(office.desk)
    assert trouble(office) == "not sent, as the gateway refused the login"
