import random
import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from haulboard.cli.send import send as send_command
from haulboard.db import yards
from haulboard.desk.messages.addresses import service_for
from haulboard.desk.messages.sending import SLIP, send, send_slips
from haulboard.desk.messages.settings import Settings, load_settings
from haulboard.desk.setup import update_yard
from haulboard.engine.model.drivers import Driver
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document

MANUAL = Path(__file__).parents[3] / "docs" / "reference" / "messages.md"
# Making a service opens no connection, and nothing here is sent through these.
GATEWAYS = {
    "default": "ntfys://ntfy.example.com/{to}",
    "yard": "ntfys://ntfy.example.com/yard-{to}",
    "sms": "twilio://AC0123:TOKEN@+15555550100/{to}",
    "mail": "mailtos://USER:PASSWORD@example.com?to={to}",
    "chat": "tgram://123456789:TOKEN/{to}",
    "own": "ntfys://ntfy.example.com/my-own",
}


def recipients(notify, gateways=GATEWAYS):
    service = service_for(Settings(Path(), False, gateways), notify)
    found = getattr(service, "targets", None) or service.topics
    parts = (each if isinstance(each, tuple) else [each] for each in found)
    return [max((str(part) for part in each if part), key=len) for each in parts]


@pytest.mark.parametrize(
    ("notify", "recipient"),
    [
        ("Truck-1", "Truck-1"),
        ("12-3", "12-3"),
        ("yard:t1", "yard-t1"),
        ("own", "my-own"),
        ("SMS: +1 (555) 555-0101", "+15555550101"),
        ("sms:+44 (0)20 7946 0958", "+442079460958"),
        ("mail:o'neil@example.com", "o'neil@example.com"),
        ("sms:w:+15555550101", "+15555550101"),
        ("mail:a+b@example.com", "a+b@example.com"),
        ("chat:-100123456789", "-100123456789"),
    ],
)
def test_an_address_reaches_the_one_that_it_names(notify, recipient):
    assert recipients(notify) == [recipient]


@pytest.mark.parametrize(
    ("notify", "cause"),
    [
        ("truck 1", "can't hold a space"),
        ("a,b", 'can\'t hold ","'),
        ("a/b", "must be one address"),
        ("a%20b", "must be one address"),
        ("camión", "can't reach"),
        ("sms:(555) 555-0101", "country's code"),
        ("sms:555-555-0101", "country's code"),
        ("sms:5555550101", "country's code"),
        ("sms:+15550101", "can't reach"),
        ("sms:+15555550101 15555550102", "not one whole phone number"),
        ("sms:joe", "can't reach"),
        ("mail:joe", "can't reach"),
        ("mail:a@example.com;b@example.com", "must be one address"),
        ("mail:josé@example.com", "can't reach"),
        ("fax:1", 'no gateway "fax"'),
    ],
)
def test_any_other_is_refused(notify, cause):
    with pytest.raises(Refusal, match=cause):
        recipients(notify)


@pytest.mark.parametrize("gateway", ["default", "sms", "mail"])
def test_no_slip_of_the_keys_reaches_anybody_else(gateway):
    chance, reached = random.Random(1), 0
    usual = {"default": "truck-1", "sms": "+15555550101", "mail": "joe@example.com"}[gateway]
    for _ in range(300):
        address = list(usual)
        for _ in range(chance.randint(1, 2)):
            address.insert(chance.randint(0, len(address)), chance.choice(" ,;'+-._:@#!*é7x"))
        typed = "".join(address).strip()
        try:
            found = recipients(f"{gateway}:{typed}")
        except Refusal:
            continue
        reached += 1
        assert found == ["+" + re.sub(r"\D", "", typed) if gateway == "sms" else typed]
    assert reached > 10


def with_address(yard, notify):
    return replace(yard, drivers=(Driver(truck="T1", notify=notify),))


def test_a_bad_address_is_refused_when_it_is_entered(open_office, tmp_path, monkeypatch):
    drivers = [{"truck": "T1", "notify": "truck 1"}, {"truck": "T2", "notify": "555-555-0101"}]
    with pytest.raises(Refusal, match=r"driver T1: notify: .* space.\ndriver T2: notify: "):
        open_office(yard_from_document(small_document() | {"drivers": drivers}))
    assert not list(tmp_path.iterdir())
    desk = open_office(yard_from_document(small_document())).desk
    update_yard(desk, with_address(desk.yard, "sms:+15550101"))
    monkeypatch.setenv("HAULBOARD_GATEWAY_SMS", GATEWAYS["sms"])
    with pytest.raises(Refusal, match='driver T1: notify: the gateway "sms" can\'t reach'):
        update_yard(desk, with_address(desk.yard, "sms:+15550102"))


def test_one_that_an_earlier_release_took_stops_nothing_but_its_own_messages(office, gateway):
    desk = office.desk
    with desk.store.writing() as connection:
        yards.save_yard(connection, with_address(desk.yard, "truck 1"), desk.now(), desk.by)
    assert update_yard(desk, replace(desk.snapshot().yard, name="Renamed"))
    for sent in (send(desk, SLIP, dry_run=True), send_slips(desk)):
        assert sent.failed == 1 and "can't hold a space" in sent.warnings[0]
    assert gateway.got == []


def test_every_example_in_the_manual_works(tmp_path):
    text, _ = MANUAL.read_text().split("\n## Sending\n")
    settings, drivers, rates = re.findall(r"```toml\n(.*?)```", text, re.DOTALL)
    yard = yard_from_document(small_document() | tomllib.loads(drivers))
    (tmp_path / "messages.toml").write_text(settings + rates, "utf-16")
    loaded = load_settings(tmp_path / "yard.db")
    in_the_table = re.findall(r'^\| `"(.+?)"`', text, re.MULTILINE)
    addresses = [driver.notify for driver in yard.drivers] + in_the_table
    assert {loaded.split(notify)[0] for notify in addresses} == loaded.gateways.keys()
    for notify in addresses:
        assert len(recipients(notify, loaded.gateways)) == 1


def test_the_examples_in_the_help_work():
    gateways = dict(re.findall(r'(\w+) = "(\S+://\S+)"', send_command.help))
    (notify,) = re.findall(r'notify = "(.+?)"', send_command.help)
    assert recipients(notify, gateways) == ["+15555550101"]
    assert recipients("truck-1", gateways) == ["truck-1"]
