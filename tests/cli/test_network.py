import json
from pathlib import Path

import pytest

from haulboard.cli.main import run

SHEN_3 = Path(__file__).parents[2] / "examples" / "shen-3.toml"


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    def solve(text, *flags):
        monkeypatch.chdir(tmp_path)
        Path("day.min").write_text(text)
        return run(["network", "solve", "day.min", *flags]), *capsys.readouterr()

    return solve


def test_the_papers_third_example_is_exported_and_solved(solve, capsys):
    assert run(["network", "export", str(SHEN_3)]) == 0
    exported = capsys.readouterr().out
    assert "\np min 277 526\n" in exported
    code, out, _ = solve(exported, "--json")
    answer = json.loads(out)
    assert (code, answer["cost"]) == (0, -967)
    assert (len(answer["flows"]), len(answer["potentials"])) == (526, 277)


def test_a_day_of_23_hours_has_23_slots(tmp_path, capsys):
    yard = tmp_path / "yard.toml"
    yard.write_text(SHEN_3.read_text().replace("Asia/Shanghai", "America/Toronto"))
    assert run(["network", "export", str(yard), "--date", "2027-03-14"]) == 0
    assert "2027-03-14: 23 slots of 60 min" in capsys.readouterr().out


def test_the_arcs_that_carry_flow_are_listed(solve):
    _, out, _ = solve("p min 2 2\nn 1 3\nn 2 -3\na 1 2 0 5 9\na 1 2 0 5 0.1\n")
    assert out.splitlines() == [
        "Arc  From  To  Flow  Cost",
        "  2     1   2     3   0.3",
        "",
        "Least cost 0.3. Arcs with flow: 1 of 2.",
    ]


def test_an_infeasible_network_is_refused_with_its_proof(solve):
    code, out, err = solve("p min 2 1\nn 1 7\nn 2 -7\na 1 2 0 5 1\n", "--json")
    assert (code, json.loads(out)) == (1, {"nodes": [1], "must_leave": 7, "can_leave": 5})
    assert err.splitlines() == [
        "day.min: the network is infeasible.",
        "A flow of 7 must leave node 1, and the arcs out can carry only 5.",
    ]


def test_a_refusal_names_the_file_and_the_line(solve):
    message = "day.min: line 1: 999,999,999 nodes are over the limit of 250,000.\n"
    assert solve("p min 999999999 1\n", "--json") == (1, "", message)
