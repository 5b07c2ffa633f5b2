import json
import subprocess
import sys

import pytest

MONDAY = "2027-01-11T"


@pytest.fixture
def at(office, haulboard):
    """Run a command on the small yard's store, at a time of day."""
    return lambda time, *arguments: haulboard(*arguments, now=MONDAY + time)


def truck(at, time, name):
    trucks = json.loads(at(time, "status", "--json")[1])["trucks"]
    return next(each for each in trucks if each["name"] == name)


def test_a_trip_from_departure_to_parked(at):
    assert at("06:17", "depart", "12", "l1")[0] == 0
    out = truck(at, "08:20", "T12")
    assert (out["state"], out["due"], out["late_minutes"]) == ("out", MONDAY + "08:11:00-05:00", 0)
    assert truck(at, "08:25", "T12")["late_minutes"] == 14
    code, answer, _ = at("08:35", "arrive", "12", "--at", "-5")
    assert code == 0 and "T12 arrived 08:30 from L1" in answer
    assert truck(at, "08:36", "T12")["state"] == "waiting"
    assert truck(at, "09:00", "T12")["state"] == "parked"


@pytest.mark.parametrize(
    "arguments",
    [
        ("arrive", "99"),
        ("arrive", "1"),
        ("depart", "12", "L2"),
        ("depart", "1", "L9"),
        ("depart", "1", "L1", "--at", "2027-01-11T23:00"),
        ("eta", "12", "soon"),
        ("arrive", "12", "--tonnes", "-3"),
        ("void", "7"),
    ],
)
def test_a_refusal_is_one_line_and_changes_nothing(at, arguments):
    at("06:00", "depart", "12", "L1")
    before = at("07:00", "log", "--json", "--all")
    code, out, errors = at("07:00", *arguments)
    assert (code, out, errors.count("\n")) == (1, "", 1)
    assert at("07:00", "log", "--json", "--all") == before


def test_the_log_feeds_another_store_and_a_second_time_adds_nothing(at, tmp_path):
    for line in ("depart 1 L1", "eta 1 +90", "down 2 --until 9:00", "close L2", "note [/b] ice"):
        assert at("06:00", *line.split())[0] == 0
    feed, yard, other = tmp_path / "feed.jsonl", tmp_path / "yard.toml", tmp_path / "other.db"
    feed.write_text(at("06:05", "log", "--json")[1])
    yard.write_text(at("06:05", "yard")[1])
    at("06:05", "init", yard, "--db", other)
    counts = [json.loads(at("06:05", "record", feed, "--json", "--db", other)[1]) for _ in range(2)]
    assert counts == [
        {"recorded": 5, "already_known": 0, "warnings": []},
        {"recorded": 0, "already_known": 5, "warnings": []},
    ]
    here, there = (
        [
            (each["state"], each["due"])
            for each in json.loads(at("06:10", "status", "--json", *store)[1])["trucks"]
        ]
        for store in ((), ("--db", other))
    )
    assert here == there


def test_a_feed_with_one_bad_line_records_none(at, tmp_path):
    feed = tmp_path / "feed.jsonl"
    feed.write_text(
        '{"event": "depart", "truck": "T1", "landing": "L1"}\n{"event": "arrive", "truck": "T2"}\n'
    )
    code, _, errors = at("06:00", "record", feed)
    assert code == 1 and "feed.jsonl" in errors and "line 2" in errors
    assert at("06:00", "log")[1] == "No reports.\n"


def test_undo_and_redo(at):
    at("06:00", "depart", "1", "L1")
    at("06:01", "undo")
    assert truck(at, "06:02", "T1")["state"] == "parked"
    at("06:03", "redo")
    assert truck(at, "06:04", "T1")["state"] == "out"


def test_cron_gets_one_replan_an_hour(at):
    at("05:30", "depart", "1", "L1")
    plans = [
        json.loads(at(time, "replan", "--if-due", "--json")[1])
        for time in ("05:35", "06:00", "06:05")
    ]
    assert [plan["replanned"] for plan in plans] == [False, True, False]
    assert [plan["fixed"] for plan in plans] == [1, 1, 1]


def test_init_never_overwrites_a_store(at, tmp_path):
    yard = tmp_path / "yard.toml"
    yard.write_text(at("06:00", "yard", "--starter")[1])
    assert at("06:00", "init", yard)[0] == 1
    assert at("06:00", "status")[1].startswith("Small")


def test_an_arrival_loads_no_heavy_library(at):
    at("06:00", "depart", "12", "L1")
    script = (
        "import sys; from haulboard.cli.main import run; code = run(['arrive', '12']);"
        "heavy = {'textual', 'rich', 'numpy', 'scipy', 'highspy', 'alembic'} & set(sys.modules);"
        "print(code, sorted(heavy))"
    )
    at("08:00", "log")
    done = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "0 []"
