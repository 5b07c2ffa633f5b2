import json
from base64 import b64encode

import pytest

from benchmarks.traccar import TOKEN, StandIn
from haulboard.desk.listening.positions import position_source
from haulboard.desk.listening.source import News
from haulboard.engine.model.workday import DAY, MINUTE
from tests.desk.tracking.feeding import ONE_TRIP, log, parked, stored
from tests.tracks import L1, L2, degrees

NOW = "2027-01-11T08:00"


@pytest.fixture
def server(office):
    with StandIn("861001", "555") as stand_in:
        office.path.with_name("messages.toml").write_text(f'traccar = "{stand_in.url}"')
        yield stand_in


def look(office, source, server, fixes=()):
    server.upload("861001", fixes)
    office.now = max([office.now, *(fix.at for fix in fixes)])
    source.look(news := News(), once=False)
    return [each.text for each in news.heard]


def test_with_no_server_set_up_there_is_no_source(office):
    assert position_source(office.desk) is None


def test_once_reads_the_day_so_far_and_only_the_yards_own_trucks(office, server, haulboard):
    fixes = parked(office).trip(L1).fixes
    server.upload("861001", fixes)
    server.upload("555", fixes)
    code, said, notes = haulboard("listen", "--once", "--json", now=NOW)
    assert (code, notes) == (0, "Traccar has no device with the tracker of T2.\n")
    assert [each["text"] for each in json.loads(said)["positions"]] == [f"{a}." for a in ONE_TRIP]
    assert not any("deviceId=12" in each for each in server.asked)
    assert json.loads(haulboard("listen", "--once", "--json")[1])["positions"] == []
    assert stored(office) == fixes


def test_a_fix_a_minute_takes_one_request_a_look(office, server):
    source, fixes = position_source(office.desk), parked(office).to((9, 0)).fixes
    for fix in fixes[:10]:
        look(office, source, server, [fix])
    heard = [text for fix in fixes[10:] for text in look(office, source, server, [fix])]
    assert heard == [f"{ONE_TRIP[0]}."]
    # The rest are for the devices, and for the night before.
    assert server.asked.count("/api/positions") == len(fixes) > len(server.asked) / 2


@pytest.mark.parametrize("is_restarted", [False, True])
def test_what_is_uploaded_hours_late_and_newest_first_is_fetched(office, server, is_restarted):
    source, fixes = position_source(office.desk), parked(office).trip(L1).stand(240).fixes
    look(office, source, server, fixes[:35])
    for start in range(85, 300, 20):
        look(office, source, server, fixes[start : start + 20])
    source = position_source(office.desk) if is_restarted else source
    look(office, source, server, fixes[35:85][::-1])
    look(office, source, server, fixes[305:])
    assert stored(office) == fixes and log(office) == ONE_TRIP


def test_a_fix_from_the_future_or_an_invalid_one_hides_no_other(office, server):
    source, fixes = position_source(office.desk), parked(office).trip(L1).fixes
    server.upload("861001", [fixes[0]._replace(at=fixes[0].at + 7168 * DAY)])
    wild = fixes[5]._replace(at=fixes[5].at + MINUTE / 2, **degrees(L2))
    server.upload("861001", [wild], valid=False)
    for start in range(0, len(fixes), 25):
        look(office, source, server, fixes[start : start + 25])
    assert stored(office) == fixes


def test_a_password_will_do_and_the_environment_outranks_the_file(server, haulboard, monkeypatch):
    server.authorization = "Basic " + b64encode(b"ann@example.com:p@ss:1").decode()
    url = f"http://ann@example.com:p@ss:1@127.0.0.1:{server.server_port}/api/"
    monkeypatch.setenv("HAULBOARD_TRACCAR", url)
    assert haulboard("listen", "--once", now=NOW)[0] == 0


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ((401, b""), "may have expired"),
        ((500, TOKEN.encode()), "error 500"),
        ((200, b"<html>"), "did not answer as Traccar does"),
        ((200, b'{"a": 1}'), "did not answer as Traccar does"),
    ],
)
def test_trouble_reaches_the_board_with_no_secret(office, server, haulboard, fault, cause):
    server.fault = fault
    code, *said = haulboard("listen", "--once", now=NOW)
    said = "".join([*said, *office.at("08:00").board().alerts])
    assert code == 1 and said.count(cause) == 2
    assert "s3cret" not in said and "127.0.0.1" not in said
    assert b"s3cret" not in office.path.read_bytes()


def test_a_url_that_is_none_is_refused_unquoted(office, haulboard, monkeypatch):
    monkeypatch.setenv("HAULBOARD_TRACCAR", "s3cret")
    code, _, error = haulboard("listen", "--once", now=NOW)
    assert code == 1 and "HAULBOARD_TRACCAR must be a URL" in error and "s3cret" not in error
