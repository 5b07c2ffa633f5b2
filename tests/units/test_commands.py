import re
from dataclasses import replace

import pytest

from haulboard.desk.setup import update_yard
from haulboard.engine.model.units import Units
from tests.units.tall_pines import metric_lines


@pytest.fixture
def imported(ask, tmp_path):
    def load(text, command="import"):
        (file := tmp_path / "table.csv").write_text(text)
        return ask(f"{command} {file}")

    return load


def haul(ask, weight="31.5t"):
    ask("depart T1 L1 yard spruce --at 7:00")
    return ask(f"arrive T1 {weight} --at 9:00")


def weights(ask):
    return [trip["tonnes"] for trip in ask("statement --date today --json")["trips"]]


@pytest.mark.parametrize(
    "weight",
    [
        "31.5",
        "31.5t",
        "31.5 tons",
        "31.5tn",
        "63,000lb",
        "28576 kg",
        "28.576 tonnes",
        "--tonnes 28.576",
    ],
)
def test_a_load_is_typed_in_any_unit_and_kept_in_tonnes(ask, weight):
    assert "with 31.5 tn" in haul(ask, weight)
    assert weights(ask) == [28.576]


def test_an_edit_takes_tons_and_keeps_a_weight_that_it_leaves_alone(ask):
    haul(ask, "--tonnes 30")
    ask("edit 2 9:05")
    assert weights(ask) == [30]
    number = re.findall(r"(\d+) .*arrived 09:05 with 33.069 tn", ask("log"))[-1]
    assert "with 31.5 tn" in ask(f"edit {number} 31.5")


def test_changes_add_up_in_tons(ask):
    ask("deck spruce 1000")
    for total in range(1001, 1006):
        assert f"has {total} tn" in ask("deck spruce +1")
    assert "is 600 tn" in ask("order yard pulp 600t")
    assert "is 661.387 tn" in ask("order yard pulp --tonnes 600t")
    assert "L1 has 200 tn" in ask("wood L1 200t")
    assert "L1 has 4 loads and 150 tn" in ask("wood L1 4 -50t")
    assert "Visitor Big Red arrived 10:00 with 30 tn" in ask("visitor Big Red 30 tons")


def test_a_closed_statement_keeps_its_units_and_the_cents_never_change(ask, pines):
    def choose(units):
        update_yard(pines, replace(pines.yard, units=Units(units)))

    ask("depart T1 L1 yard spruce --at 2027-01-13T07:00")
    ask("arrive T1 31.5t --at 2027-01-13T09:00")
    line = "statement --date yesterday"
    assert "31.5 tn x (6.667808 up to 24.855 mi + 23.612 mi x 0.072999)" in ask(line)
    # 28.576 x (7.35 + 38 x 0.05)
    assert "31.50 tons, cost 264.33" in ask(line)
    choose("metric")
    assert "28.576 tonnes, cost 264.33" in ask(line)
    choose("us")
    ask(f"{line} --close")
    closed = ask(line)
    choose("metric")
    assert ask(line) == closed
    assert "adjustment" not in ask("statement --date today")


@pytest.mark.parametrize(
    ("heading", "cell", "is_remarked"),
    [
        ("Net", "31.5", True),
        ("Tons", "31.5", False),
        ("Net (tn)", "31.5", False),
        ("Net (short tons)", "31.5", False),
        ("Net (lb)", "63000", False),
        ("Net", "63000 lb", False),
        ("tonnes", "28.576", False),
        ("Net (t)", "28.576", False),
        ("Net (metric tons)", "28.576", False),
    ],
)
def test_a_scale_that_names_no_unit_weighs_in_tons(ask, imported, heading, cell, is_remarked):
    ask("depart T1 L1 yard spruce --at 7:00")
    said = imported(f"ticket,truck,time in,{heading}\n7,T1,2027-01-14 09:00,{cell}\n", "tickets")
    assert ("read as short tons" in said) is is_remarked
    assert weights(ask) == [28.576]


def test_tables_of_the_yard_are_in_its_units_unless_they_say(pines, imported):
    imported("truck,payload,cost per mile\nT3,30,2\n")
    imported("product,tons per week,max_tonnes_per_week\npulp,600,800\n")
    assert "read as miles" in imported("from,to,distance\nyard,L1,25\n")
    imported("from,to,km\nyard,L2,50\n")
    imported("haulier,landing,rate per ton,up to\nBirch,L1,7.35,25\n")
    yard = pines.snapshot().yard
    assert (yard.group_of["T3"].payload_tonnes, yard.group_of["T3"].cost_per_km) == (
        27.216,
        1.242742,
    )
    pulp = yard.product_named["pulp"]
    assert (pulp.min_tonnes_per_week, pulp.max_tonnes_per_week) == (544.311, 800)
    assert dict(yard.km_to) == {"L1": 40.234, "L2": 50}
    (band,) = yard.rates[-1].bands
    assert (band.up_to_km, band.per_tonne) == (40.234, 8.101988)


def test_no_command_shows_a_metric_word(ask, imported):
    said = [haul(ask), imported("ticket,truck,time in,net\n7,T1,2027-01-14 09:00,35\n", "tickets")]
    said += map(ask, ("visitor 90t", "deck spruce 100", "order yard pulp 9000t", "wood L1 20t"))
    said += [ask(line, 1) for line in ("deck spruce", "order yard pulp", "order yard pulp +2")]
    reading = ("replan", "status", "week", "log")
    past = ("report", "statement", "estimate")
    said += map(ask, (*reading, *(f"{each} --date today" for each in past)))
    text = "\n".join(said)
    assert metric_lines(text) == []
    assert all(word in text for word in (" tn", " tons", " mi ", " miles"))
