import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from haulboard.desk.desk import Desk
from haulboard.desk.messages import outbox
from haulboard.desk.messages.sending import CALL, failed_calls, send, send_calls, send_slips
from haulboard.desk.messages.settings import load_settings
from haulboard.engine.refusal import Refusal
from tests.desk.messages.stand_ins import SECRET

MONDAY = "2027-01-11T05:00"


def make_a_call(office):
    """T1 is told of a trip, and then breaks down."""
    office.radio("pin T1 L1 06:00")
    office.replan()
    send_slips(office.desk, truck="T1")
    office.radio("down T1")
    office.radio("unpin T1")
    office.replan()
    send_slips(office.desk, truck="T2")
    office.now += timedelta(minutes=2)
    assert "T1" in called(office)


def failures(office):
    failed = failed_calls(office.desk, office.desk.snapshot(), office.board().calls)
    return {truck: cause for (truck, _), cause in failed.items()}


def called(office):
    return [call.truck for call in office.board().calls]


def test_slips_are_sent_once_unless_asked_again(office, gateway, haulboard):
    code, out, _ = haulboard("send", "--dry-run", now=MONDAY)
    assert (code, gateway.got) == (0, []) and "To one:" in out and "2 slips would be sent" in out
    answer = json.loads(haulboard("send", "--json")[1])
    assert (answer["sent"], answer["warnings"]) == (2, ["T3, T12: no address for messages."])
    for path, text in gateway.got:
        assert all(
            trip.landing in text for trip in office.trips({"/one": "T1", "/two": "T2"}[path])
        )
    assert set(office.desk.snapshot().day.told) == {"T1", "T2"}
    assert "0 slips sent, 2 sent before." in haulboard("send")[1]
    assert "1 slip sent." in haulboard("send", "--again", "--truck", "2")[1]
    log = json.loads(haulboard("send", "--log", "--json")[1])["messages"]
    assert [each["outcome"] for each in log] == ["sent"] * len(gateway.got) == ["sent"] * 3


def test_tomorrows_slips_wait_for_its_board(office, gateway, haulboard):
    assert "no board for 2027-01-12 yet" in haulboard("send", "--date", "tomorrow", now=MONDAY)[2]
    haulboard("replan", "--date", "2027-01-12")
    assert haulboard("send", "--date", "2027-01-12")[0] == 0
    assert ["Tue 12 Jan" in text for _, text in gateway.got] == [True, True]
    assert not office.board().told


def test_a_call_goes_once_from_two_boards_and_holds_no_lock(office, gateway):
    make_a_call(office)
    gateway.got.clear(), gateway.asked.clear(), gateway.may_answer.clear()
    other = Desk.open(office.path, clock=office.desk.clock)
    with ThreadPoolExecutor() as pool:
        first = pool.submit(send_calls, office.desk)
        assert gateway.asked.wait(20)
        assert send_calls(other).results == []
        office.radio("note the gateway is slow")
        gateway.may_answer.set()
        assert first.result().text == "1 call sent."
    assert send_calls(other).results == []
    other.close()
    assert gateway.got == [("/one", "T1: Cancel 06:00 to L1")]
    assert "T1" not in called(office)


def test_a_failed_call_stays_with_its_cause_and_is_tried_again(office, gateway):
    make_a_call(office)
    gateway.status, desk = 503, office.desk
    assert send_calls(desk).warnings == ["T1: not sent, as the gateway has a fault."]
    assert "T1" in called(office)
    assert failures(office) == {"T1": "not sent, as the gateway has a fault"}
    gateway.status = 200
    assert send_calls(desk).results == []
    office.now += timedelta(minutes=1)
    assert send_calls(desk).text == "1 call sent."
    assert "T1" not in called(office) and failures(office) == {}


@pytest.mark.parametrize("cause", ["the gateway did not answer in time", "sending was cut off"])
def test_a_call_that_may_have_gone_is_never_repeated_unasked(office, gateway, monkeypatch, cause):
    make_a_call(office)
    gateway.may_answer.clear()
    with monkeypatch.context() as patch:
        if "cut off" in cause:
            patch.setattr(outbox, "deliver", lambda *_: sys.exit())
            with pytest.raises(SystemExit):
                send_calls(office.desk)
        else:
            patch.setenv("HAULBOARD_GATEWAY", f"{gateway.url}?rto=0.2")
            send_calls(office.desk)
    office.now += timedelta(minutes=5)
    assert send_calls(office.desk).results == []
    assert send(office.desk, CALL, truck="T1", dry_run=True).results[0].outcome == "unsure"
    assert cause in failures(office)["T1"]


def test_a_stalled_gateway_is_waited_for_once(office, gateway, monkeypatch):
    gateway.may_answer.clear()
    monkeypatch.setenv("HAULBOARD_GATEWAY", f"{gateway.url}?rto=0.2")
    assert [each.outcome for each in send_slips(office.desk).results] == ["unsure", "failed"]
    gateway.may_answer.set()
    monkeypatch.setenv("HAULBOARD_GATEWAY", gateway.url)
    assert [each.outcome for each in send_slips(office.desk).results] == ["unsure", "sent"]
    assert [path for path, _ in gateway.got] == ["/one", "/two"]


def test_no_secret_is_shown_or_kept(office, gateway, haulboard, monkeypatch, tmp_path, caplog):
    gateway.status, shown = 401, ""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for url, cause in (
            (gateway.url, "refused the login"),
            (f"json://u:{SECRET}@127.0.0.1:{closed.getsockname()[1]}/{{to}}", "can't be reached"),
            (f"nothing://{SECRET}/{{to}}", "is not valid"),
            (gateway.url.removesuffix("{to}"), "has no {to}"),
        ):
            monkeypatch.setenv("HAULBOARD_GATEWAY", url)
            code, out, errors = haulboard("send", now=MONDAY)
            assert code == 1 and cause in out
            shown += out + errors
    kept = b"".join(path.read_bytes() for path in tmp_path.iterdir())
    assert SECRET not in shown + caplog.text + kept.decode("latin-1")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"[gateways]\nsms = x://{SECRET}", "line 2: not valid TOML"),
        (f'"x://{SECRET}" = 1', "may hold send_calls"),
        (f'send_calls = "{SECRET}"', "must be true or false"),
        (f'[gateways]\nsms = "{SECRET}"', "must be a URL"),
        ("[gateways]\nsend_calls = true", "must stand above"),
        (f'[per_minute]\nsms = "{SECRET}"', "a number from 1 up"),
        ("[per_minute]\nsms = 60", "is not set up"),
    ],
)
def test_a_bad_settings_file_is_not_quoted(tmp_path, text, cause):
    (tmp_path / "messages.toml").write_text(text)
    with pytest.raises(Refusal, match=cause) as caught:
        load_settings(tmp_path / "yard.db")
    assert SECRET not in str(caught.value)


def test_with_nothing_set_up_nothing_is_opened_or_loaded(office, haulboard, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("a connection"))
    office.radio("down T1")
    office.replan()
    assert send_calls(office.desk).results == []
    code, _, errors = haulboard("send", now=MONDAY)
    assert code == 1 and "No gateway is set up" in errors
    probe = "import sys, haulboard.cli.send; sys.exit('apprise' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe], check=False).returncode == 0
