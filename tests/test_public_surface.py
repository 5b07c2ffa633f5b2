"""What docs/commands.md promises to keep. Add to these lists, and never take from them."""

import inspect
import json
import re
from datetime import date
from pathlib import Path

import click
import pytest
import tomli_w

from haulboard.cli.main import COMMANDS
from haulboard.cli.main import haulboard as root
from haulboard.desk import api
from tests.office import EXAMPLES, small_document
from tests.regions import TWO_MILLS

REPORT = "--at --json --db"
TABLE = "--map --day-first --month-first --decimal --encoding --sheet --timezone --json --db"
TABLE += " --weights --dotted-times"
DAYS = "--date --from --to"
FLAGS = {
    "": "--db --view --ascii --mill --version",
    "demo": "--ascii --mills --tracked",
    "init": "--db",
    "update": "--db",
    "yard": "--starter --today --db",
    "rename": "--truck --landing --product --haulier --short --db",
    **dict.fromkeys(["loaded", "unloaded", "eta", "up", "open", "told", "clear"], REPORT),
    "order": f"--tonnes --date {REPORT}",
    "deck": f"--mill {REPORT}",
    "stop": f"--mill --product --from --until {REPORT}",
    "start": f"--mill --product {REPORT}",
    **dict.fromkeys(["pin", "unpin"], f"--date {REPORT}"),
    **dict.fromkeys(["depart", "divert", "stock"], f"--product {REPORT}"),
    "arrive": f"--empty --tonnes --product --from --left {REPORT}",
    **dict.fromkeys(["down", "close"], f"--from --until {REPORT}"),
    "cancel": f"--from {REPORT}",
    "ahead": "--json --db",
    "visitor": f"--tonnes --product {REPORT}",
    "wood": f"--tonnes {REPORT}",
    "note": f"--truck {REPORT}",
    "log": "--date --all --json --db",
    **dict.fromkeys(["undo", "redo", "edit", "void", "record", "check"], "--json --db"),
    "status": "--date --mill --json --db",
    "week": "--date --json --db",
    "send": "--date --truck --calls --again --dry-run --log --json --db",
    "positions": f"--truck {TABLE}",
    "listen": "--once --json --db",
    "replan": "--date --if-due --seconds --exact --json --db",
    "plan": "--date --seconds --exact --method --json --db",
    "simulate": "--days --seed --spread --rough --troubles --slower --trucks --crane --mill "
    "--tracked --like --json --db",
    "network export": "--date --db",
    "network solve": "--json --db",
    "import": f"--dry-run --as --replace {TABLE}",
    "estimate": f"--apply --production --stock {DAYS} {TABLE}",
    "report": f"--compare --cost-per-hour --arrivals --rate {DAYS} {TABLE}",
    "export": f"--format --truck --force {DAYS} --json --db",
    "statement": f"--haulier --close --reopen --format --force {DAYS} --json --db",
    "tickets": f"--follow --dry-run --from --forget {TABLE}",
    "settle": "--json --db",
    "backup": "--db",
    "completion": "",
}
TRIP = "truck landing depart arrive product from mill driver"
HOUR = "time parked out departures arrivals waiting"
PLAN = {
    "": "trips loads profit shortfall trucks bound proven short waiting_hours net short_tonnes "
    "short_tonnes_by_landing short_arrivals short_arrivals_by_hour idle bottleneck interrupted "
    "breaks cost loaded_km empty_km",
    "trips": TRIP,
    "short": "landing loads reason",
    "short_tonnes_by_landing": "landing tonnes reason",
    "short_arrivals_by_hour": "hour loads reason",
    "idle": "truck reason",
    "bottleneck": "kind landing worth summary",
}
STATUS = {
    "": "now planned_at revision delivered trucks board inventory landings pins calls alerts "
    "date working_day next_working_day expected breaks crane_queue notes outages_ahead unplaced "
    "mills",
    "mills": "name delivered on_the_road planned queue crane_queue closed reason",
    "trucks": "name state landing due late_minutes at_risk idle_reason reason assumed hours_left"
    " missed_departure mill at driver",
    "board": f"{TRIP} firm told",
    "inventory": HOUR,
    "landings": "name delivered on_the_road planned min_loads max_loads closed pace "
    "reason chance_of_minimum stock stock_by_product days_left",
}
DOCS = Path(__file__).parent.parent / "docs"


def assert_has_keys(printed, keys):
    answer = json.loads(printed)
    for name, wanted in keys.items():
        part = answer[name] if name else answer
        assert set(wanted.split()) <= set(part[0] if isinstance(part, list) else part), name


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags(name):
    command = root
    for word in name.split():
        command = command.get_command(click.Context(command), word)
    flags = {flag for each in command.params for flag in each.opts + each.secondary_opts}
    assert set(FLAGS[name].split()) <= flags


def test_every_command_and_flag_is_pinned_and_in_the_manual():
    assert set(COMMANDS) == {name.split()[0] for name in FLAGS if name}
    manual = set(re.findall(r"[\w-]+", " ".join(page.read_text() for page in DOCS.rglob("*.md"))))
    assert {*COMMANDS, *" ".join(FLAGS.values()).split()} <= manual


def test_the_json_keeps_its_keys(haulboard, tmp_path):
    document = small_document(waiting_cost_per_hour=60)
    document["yard"]["unloading"][0]["min_per_hour"] = 1
    document["landings"][0] |= {"min_loads": 6, "min_tonnes": 200, "hours": ["06:00-06:30"]}
    document["landings"][0] |= {"round_trip_minutes": 900}
    document["trucks"][0]["payload_tonnes"] = 30
    document["trucks"].append({"names": ["Spare"], "shift": "01:00-01:30", "payload_tonnes": 30})
    path, now = tmp_path / "yard.toml", "2027-01-11T06:00"
    path.write_text(tomli_w.dumps(document))
    printed = haulboard("plan", path, "--json", now=now)[1]
    assert_has_keys(printed, PLAN | {"inventory": HOUR, "ceiling": "profit slot_worth slot_time"})
    haulboard("init", path)
    assert_has_keys(haulboard("depart", "1", "L2", "--json")[1], {"": "text warnings"})
    printed = haulboard("replan", "--json")[1]
    assert_has_keys(printed, PLAN)
    assert_has_keys(printed, {"": "now fixed changes revision replanned expected moved"})
    assert_has_keys(printed, {"landings": "name chance_of_minimum"})
    assert_has_keys(haulboard("status", "--json")[1], STATUS)
    printed = haulboard("log", "--json")[1]
    assert_has_keys(printed, {"": "event truck landing at id number by recorded_at"})


def test_the_week_keeps_its_keys(haulboard, tmp_path):
    path = tmp_path / "region.toml"
    path.write_text(TWO_MILLS)
    haulboard("init", path, now="2027-01-15T06:00")
    figures = "ordered delivered planned short reason"
    keys = {"products": f"name {figures}", "orders": f"mill product {figures}"}
    assert_has_keys(haulboard("week", "--json")[1], keys | {"days": "date loads by_product"})


def test_the_python_api(tmp_path):
    assert {"Plan", "Refusal", "Trip", "Yard", "load_yard", "plan"} <= set(api.__all__)
    assert list(inspect.signature(api.plan).parameters) == ["yard", "date", "seconds", "exact"]
    yard = api.load_yard(str(EXAMPLES / "shen-3.toml"))
    plan = api.plan(yard, date(2027, 1, 11))
    assert isinstance(yard, api.Yard) and yard.name
    assert (plan.loads, plan.profit, plan.net, plan.trucks) == (39, 967, 967, 8)
    assert (plan.bound, plan.proven, plan.interrupted) == (967, True, None)
    assert (plan.shortfall, plan.waiting_hours) == (0, 0)
    trip = plan.trips[0]
    assert trip.truck == "T1" and trip.landing in yard.landing_names
    assert trip.depart < trip.arrive and trip.depart.tzinfo
    with pytest.raises(api.Refusal, match=r"missing\.toml"):
        api.load_yard(tmp_path / "missing.toml")
