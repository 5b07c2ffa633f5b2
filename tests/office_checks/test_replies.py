"""Replies through a real ntfy server with access control, set up as the manual says."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from urllib.error import HTTPError

import pytest

from haulboard.desk.messages.sending import send_slips
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.replies.drivers import DRIVERS, listen, logged, notes, set_up
from tests.desk.replies.phones import TOKEN, Phone, fetch, wait_for
from tests.office import small_document
from tests.office_checks.ntfy_server import NEEDS_NTFY, Ntfy

pytestmark = NEEDS_NTFY


@pytest.fixture
def ntfy(tmp_path):
    server = Ntfy(tmp_path)
    server.start()
    # The phones here share the office's address, and ask far oftener than real ones.
    exempt = "visitor-request-limit-exempt-hosts: 127.0.0.1"
    server.set(f"auth-file: {tmp_path / 'users.db'}", "auth-default-access: deny-all", exempt)
    server.tokens = {}
    for user, topics, access in (("office", "*", "read-write"), ("ann", "t1", "read-only")):
        server.admin("user", "add", user)
        server.admin("access", user, topics, access)
        server.tokens[user] = re.search(r"tk_\w+", server.admin("token", "add", user))[0]
    server.admin("access", "everyone", "*-reply", "write-only")
    set_up(tmp_path, server.address)
    file = tmp_path / "messages.toml"
    file.write_text(file.read_text().replace(TOKEN, server.tokens["office"]))
    yield server
    server.stop()


@pytest.fixture
def office(open_office, ntfy):
    return open_office(yard_from_document(small_document() | {"drivers": DRIVERS}))


@pytest.fixture
def phone(ntfy):
    return Phone(ntfy.address, "t1", f"Bearer {ntfy.tokens['ann']}")


@pytest.fixture
def start_listener(office):
    started = []

    def start():
        command = [Path(sys.executable).with_name("haulboard"), "listen", "--json"]
        settings = os.environ | {"HAULBOARD_NOW": office.now.isoformat()}
        started.append(subprocess.Popen(command, env=settings, stdout=subprocess.PIPE))
        return started[-1]

    yield start
    for each in started:
        each.kill()
        each.communicate()


def test_buttons_work_with_no_login_and_give_none_away(office, ntfy, phone):
    send_slips(office.desk)
    assert ntfy.tokens["office"] not in json.dumps(phone.last)
    for label, outcome in [("OK", "confirmed"), ("Left", "recorded"), ("+20", "recorded")]:
        phone.tap(label)
        phone.tap(label)
        assert listen(office) == [outcome, "repeated"]
    assert [each.split()[2] for each in logged(office)] == ["confirmed", "left", "now"]
    assert len(phone.messages()) == 4
    for stranger in (None, phone.authorization):
        with pytest.raises(HTTPError, match="403"):
            fetch(f"http://{ntfy.address}/t2-reply/json?poll=1", None, stranger)
    assert ntfy.tokens["office"] not in office.path.read_text("latin-1")


def test_a_listener_outlasts_its_server_and_ends_when_stopped(office, ntfy, phone, start_listener):
    listener = start_listener()
    phone.type("Pont fermé 松")
    assert json.loads(listener.stdout.readline())["replies"][0]["outcome"] == "noted"
    wait_for(phone.messages)
    ntfy.stop()
    ntfy.start()
    phone.type("down flat")
    wait_for(lambda: len(phone.messages()) == 2)
    listener.terminate()
    assert listener.wait() == 0
    assert len(logged(office)) == 2 and "Ann: Pont fermé 松" in logged(office)[0]


def test_kills_lose_and_double_nothing(office, phone, start_listener):
    for number in range(4):
        listener = start_listener()
        for each in range(3):
            phone.type(f"note {number}.{each}")
        listener.stdout.readline()
        phone.type(f"note {number}.2")
        time.sleep(number / 100)
        listener.kill()
        listener.wait()
    listen(office.at("05:01"))
    assert sorted(notes(office)) == [f"Ann: note {a}.{b}" for a in range(4) for b in range(3)]


def test_a_login_that_may_not_read_the_replies_is_said(office, ntfy, haulboard):
    ntfy.admin("access", "office", "t2-reply", "deny")
    code, _, errors = haulboard("listen", "--once")
    assert code == 1 and "may not read every reply topic" in errors
