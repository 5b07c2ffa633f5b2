import json

import pytest
import tomli_w

from tests.office import EXAMPLES, small_document
from tests.regions import region_document

DAY = ("--date", "2027-01-11")


@pytest.fixture
def yard_file(tmp_path):
    def write(document):
        path = tmp_path / "yard.toml"
        path.write_text(tomli_w.dumps(document))
        return path

    return write


def test_a_plan_from_a_file_needs_no_store(haulboard, tmp_path):
    code, out, errors = haulboard("plan", EXAMPLES / "shen-3.toml", *DAY, "--json")
    plan = json.loads(out)
    assert (code, errors) == (0, "")
    assert (plan["profit"], plan["trucks"], plan["loads"], plan["proven"]) == (967, 8, 39, True)
    assert sum(hour["arrivals"] for hour in plan["inventory"]) == 39
    assert not (tmp_path / "yard.db").exists()


def test_the_papers_method_stars_the_day_before(haulboard):
    code, out, _ = haulboard("plan", EXAMPLES / "shen-2.toml", *DAY, "--method", "network")
    assert code == 0
    assert "110 loads, profit 4,596" in out
    assert "* leaves the day before" in out


def test_an_impossible_minimum_is_explained(haulboard, yard_file):
    document = small_document()
    document["landings"][0]["hours"] = ["06:00-06:15"]
    code, out, _ = haulboard("plan", yard_file(document), *DAY)
    assert code == 0
    assert "L1 is 2 short: its loader" in out


def test_a_limit_too_short_for_the_solver_still_gives_a_plan(haulboard):
    _, out, _ = haulboard("plan", EXAMPLES / "usual.toml", *DAY, "--seconds", "0.01", "--json")
    plan = json.loads(out)
    assert "limit of 0.01 seconds" in plan["interrupted"]
    assert plan["trips"] and not plan["proven"] and plan["bound"] >= 29536


def test_an_exact_search_keeps_its_progress_out_of_the_json(haulboard, yard_file):
    _, out, errors = haulboard("plan", yard_file(small_document()), *DAY, "--exact", "--json")
    assert json.loads(out)["proven"]
    assert errors


def test_a_broken_file_is_named_with_its_key(haulboard, yard_file):
    document = small_document()
    document["landings"][1]["cots"] = document["landings"][1].pop("cost")
    code, out, errors = haulboard("plan", yard_file(document))
    assert (code, out) == (1, "")
    assert all(part in errors for part in ("yard.toml", "L2", "cots", "cost"))


@pytest.mark.slow
def test_a_simulation_compares_six_rules_and_repeats(haulboard, yard_file):
    arguments = ("simulate", yard_file(small_document()), "--days", "2", "--seed", "4", "--json")
    code, out, errors = haulboard(*arguments)
    study = json.loads(out)
    assert code == 0 and "2 of 2 days" in errors
    assert " ".join(study["rules"]) == "free-for-all tied attentive morning hourly hindsight"
    gap, rules = study["hourly_less"]["free-for-all"]["net"], study["rules"]
    assert gap["low"] <= gap["mean"] <= gap["high"]
    assert gap["mean"] == pytest.approx(
        rules["hourly"]["net"]["mean"] - rules["free-for-all"]["net"]["mean"], abs=0.01
    )
    assert haulboard(*arguments)[1] == out


def test_a_sweep_prices_one_more_truck(haulboard, yard_file):
    path = yard_file(small_document())
    code, out, _ = haulboard("simulate", path, "--days", "2", "--spread", "0", "--trucks", "1-2")
    assert code == 0 and "simulated days" in out
    assert next(line for line in out.splitlines() if line.startswith("1 to 2")).split()[3][0] == "+"


@pytest.mark.parametrize(
    "flags", [("--trucks", "9-2"), ("--crane", "x"), ("--spread", "nan"), ("--days", "0")]
)
def test_a_bad_simulation_flag_is_named(haulboard, flags):
    code, out, errors = haulboard("simulate", EXAMPLES / "usual.toml", *flags)
    assert code in (1, 2) and not out and flags[0] in errors


def test_the_papers_method_refuses_a_region(haulboard, yard_file):
    file = yard_file(region_document())
    code, out, errors = haulboard("plan", file, *DAY, "--method", "network")
    assert (code, out, errors) == (1, "", "The paper's network has no place for several mills.\n")


def test_a_missed_hourly_minimum_names_its_mill(haulboard, yard_file):
    document = region_document()
    document["mills"][0]["unloading"] = [
        {"hours": "Mon 08:00-12:00", "per_hour": 2, "min_per_hour": 1}
    ]
    document["orders"][0]["max_per_day"] = 1
    plan = json.loads(haulboard("plan", yard_file(document), *DAY, "--json")[1])
    reason = "the mill has reached its maximum of the wood that is left"
    assert [(a["mill"], a["reason"]) for a in plan["short_arrivals_by_hour"]] == 3 * [
        ("Kenora", reason)
    ]
    assert "3 hours at Kenora are 3 short in all" in haulboard("plan", yard_file(document), *DAY)[1]
