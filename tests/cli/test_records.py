import json
import subprocess
import sys

import pytest

from tests.office import EXAMPLES
from tests.unplanned import open_office as open_office

TRIPS, NOW = EXAMPLES / "made-up-trips.csv", "2027-01-11T05:00"


def answer(haulboard, *arguments):
    code, output, errors = haulboard(*arguments, "--json", now=NOW)
    assert code == 0, errors
    return json.loads(output)


def test_estimate_needs_no_store_and_makes_none(haulboard, tmp_path):
    found = answer(
        haulboard, "estimate", TRIPS, "--production", EXAMPLES / "made-up-production.csv"
    )
    assert [(each["name"], each["n"]) for each in found["landings"]] == [
        ("L1", 110),
        ("L2", 60),
        ("L4", 38),
    ]
    last = found["landings"][-1]
    assert (last["intervals"]["rank"], list(last["reasons"])) == (None, ["rank"])
    assert last["loads"]["basis"] == "production"
    assert found["joint_confidence"] == pytest.approx(0.95**3)
    assert not (tmp_path / "yard.db").exists()
    assert max(map(len, haulboard("estimate", TRIPS)[1].splitlines())) <= 76


def test_the_store_gives_the_estimate_of_the_file_that_it_imported(haulboard, office):
    assert answer(haulboard, "import", TRIPS)["added"] == 208
    stored, filed = answer(haulboard, "estimate"), answer(haulboard, "estimate", TRIPS)
    assert stored["landings"] == filed["landings"]
    assert answer(haulboard, "estimate", "--apply")["changes"] == stored["changes"] != []
    assert answer(haulboard, "estimate")["changes"] == []
    week = answer(haulboard, "report", "--from", "2026-11-02", "--to", "2026-11-08")
    assert [day["loads"] for day in week["days"]] == [22, 21, 21, 21, 20]
    assert sum(each["loads"] for each in week["trucks"]) == week["loads"] == 105
    text = haulboard("report", "--to", "2026-11-30")[1]
    assert "Loads      208" in text
    assert max(map(len, text.splitlines())) <= 76


@pytest.mark.parametrize(
    "saved",
    [
        "yard,day,unloads_per_hour,hour_1,hour_2,hour_3,waiting_hours\nA,Mon,4,7,3,0,99\n",
        "hour_3,hour_2,hour_1,unloads_per_hour,day,yard\n0,3,7,4,Mon,A\n",
        "Gate counts\nYard;Date;Rate;23:00;00:00;01:00\nA;Mon;4;7;3;\nTotal;;4;7;3;0\n",
    ],
)
def test_waiting_follows_from_the_arrivals_alone(haulboard, tmp_path, saved):
    (file := tmp_path / "gate.csv").write_text(saved)
    (yard,) = answer(haulboard, "report", "--arrivals", file, "--cost-per-hour", "50")["yards"]
    assert (yard["mean"], yard["mean_cost"], yard["interval"]) == (5, 250, None)
    assert answer(haulboard, "report", "--arrivals", file, "--rate", "6")["yards"][0]["mean"] == 1


def test_export_never_writes_over_a_file_unasked_nor_over_the_store(haulboard, office, tmp_path):
    office.replan()
    file = tmp_path / "board.csv"
    assert answer(haulboard, "export", "board", file)["rows"] == len(office.board().departures)
    assert file.read_text().startswith("depart,truck,landing,due_back,remarks\n2027-01-11T05:00")
    assert "--force" in haulboard("export", "slips", file)[2]
    assert haulboard("export", "slips", file, "--force")[0] == 0
    refusal = haulboard("export", "board", office.path, "--force", "--format", "csv")
    assert (refusal[0], "is the store" in refusal[2]) == (1, True)
    slip = haulboard("export", "slips", "--truck", "12")[1]
    assert slip.startswith("Small: T12\n") and "cut" not in slip


def test_a_weekday_is_the_next_one_for_slips_and_the_last_for_a_report(haulboard, office):
    office.replan()
    today = answer(haulboard, "export", "board")
    slips = answer(haulboard, "export", "slips", "--date", "Tue")["trips"]
    assert {trip["depart"][:10] for trip in slips} == {"2027-01-12"}
    assert answer(haulboard, "export", "board") == today
    assert answer(haulboard, "report", "--date", "Tue")["from"] == "2027-01-05"


@pytest.mark.parametrize(
    "arguments",
    [
        ("import", "missing.csv"),
        ("import", EXAMPLES / "usual.toml"),
        ("import", TRIPS, "--map", "Rig=truck"),
        ("import", TRIPS, "--encoding", "base64"),
        ("estimate", TRIPS, "--stock", "L77=3"),
        ("report", "--from", "2027-01-12", "--to", "2027-01-11"),
        ("report", "--arrivals", TRIPS),
        ("report", "--cost-per-hour", "nan"),
        ("export", "board", "board.pdf"),
        ("export", "slips", "--date", "yesterday"),
        ("export", "slips", "--from", "2027-01-12"),
        ("statement", "--haulier", "Nobody"),
        ("export", "board", "no/such/folder.csv"),
        ("--view", "import", TRIPS),
        ("--view", "estimate", TRIPS, "--apply"),
    ],
    ids=str,
)
def test_a_refusal_is_one_or_two_lines(haulboard, office, arguments):
    before = office.path.read_bytes()
    code, output, errors = haulboard(*arguments, now=NOW)
    assert (code, output) == (1, "")
    assert 1 <= len(errors.splitlines()) <= 2
    assert office.path.read_bytes() == before


def test_the_help_loads_no_heavy_library():
    script = (
        "import sys\n"
        "from haulboard.cli import estimate, export, importing, report, statement\n"
        "print(*{'scipy', 'openpyxl', 'python_calamine', 'textual'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
