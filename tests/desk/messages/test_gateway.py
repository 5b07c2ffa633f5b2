"""What a gateway's answer is taken to mean, and keeping to its rate."""

import json
from datetime import timedelta
from pathlib import Path

import pytest

from haulboard.desk.messages.addresses import service_for
from haulboard.desk.messages.gateway import deliver
from haulboard.desk.messages.sending import SLIP, send, send_slips
from haulboard.desk.messages.settings import Settings
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.messages.stand_ins import MailServer, serving
from tests.office import small_document


def service(url, address):
    return service_for(Settings(Path(), False, {"default": url}), address)


@pytest.mark.parametrize(
    ("kind", "status", "code", "outcome", "cause"),
    [
        ("ntfy", 403, 40301, "failed", "refused the login"),
        ("ntfy", 429, 42901, "failed", "too many"),
        ("ntfy", 400, 40009, "failed", "refused the address"),
        ("ntfy", 500, 50001, "failed", "has a fault"),
        ("ntfy", 504, None, "unsure", "did not answer"),
        ("twilio", 400, 21211, "failed", "refused the address"),
        ("twilio", 400, 21610, "failed", "refused the address"),
        ("twilio", 401, 20003, "failed", "refused the login"),
        ("twilio", 429, 20429, "failed", "too many"),
    ],
)
def test_a_refusal_is_definite_whatever_code_it_has(
    gateway, monkeypatch, kind, status, code, outcome, cause
):
    gateway.status, gateway.answer = status, json.dumps({"code": code}).encode() if code else b""
    if kind == "ntfy":
        sender = service(f"ntfy://{gateway.address}/{{to}}?mode=private", "truck-535")
    else:
        sender = service("twilio://AC0123:TOKEN@+15555550100/{to}", "+15555550101")
        # This raises if Apprise renames it, so that nothing can go to Twilio itself.
        monkeypatch.setattr(sender, "notify_sms_url", f"http://{gateway.address}/twilio")
    result = deliver(sender, "Yard", "error=401, timed out")
    assert result[0] == outcome and cause in result[1] and len(gateway.got) == 1


@pytest.mark.parametrize(
    ("answers", "outcome", "cause"),
    [
        ({"RCPT": "550 no such user"}, "failed", "refused the address"),
        ({"RCPT": "451 try later"}, "failed", "has a fault"),
        ({"MAIL": "530 log in first"}, "failed", "refused the login"),
        ({".": "554 spam"}, "failed", "refused the address or the message"),
        ({"greeting": None}, "failed", "can't be reached"),
        ({".": None}, "unsure", "did not answer in time"),
    ],
)
def test_so_is_a_mail_servers(answers, outcome, cause):
    with serving(MailServer(answers)) as server:
        result = deliver(service(server.url, "joe@example.com"), "Yard", "Leave now")
    assert result[0] == outcome and cause in result[1]


def test_mail_reaches_a_name_with_an_apostrophe():
    with serving(MailServer({})) as server:
        assert deliver(service(server.url, "o'neil@example.com"), "Yard", "Go") == ("sent", None)
    assert server.recipients == ["o'neil@example.com"]


def test_ntfy_gets_a_burst_and_then_its_rate_even_over_two_rounds(
    open_office, gateway, monkeypatch, waits
):
    trucks = [f"T{number}" for number in range(1, 59)]
    document = small_document() | {"drivers": [{"truck": each, "notify": each} for each in trucks]}
    document["trucks"][0]["names"] = trucks
    office = open_office(yard_from_document(document))
    monkeypatch.setenv("HAULBOARD_GATEWAY", f"ntfy://{gateway.address}/{{to}}?mode=private")
    assert send_slips(office.desk).text == "58 slips sent."
    assert waits == [0] * 55 + [5] * 3
    office.now += timedelta(seconds=15)
    send(office.desk, SLIP, truck="T1", again=True)
    assert waits[58:] == [5]


def test_a_gateway_can_be_given_a_rate(office, gateway, tmp_path, waits):
    (tmp_path / "messages.toml").write_text("[per_minute]\ndefault = 6")
    send_slips(office.desk)
    assert waits == [0, 10]


def test_a_busy_gateway_is_waited_for_and_then_given_up_on(office, gateway, waits):
    gateway.next_statuses = [429]
    assert send_slips(office.desk).text == "2 slips sent."
    assert waits == [0, 5, 1]
    gateway.status = 429
    gateway.got.clear()
    assert send(office.desk, SLIP, again=True).failed == 2
    assert [path for path, _ in gateway.got] == ["/one"] * 3
