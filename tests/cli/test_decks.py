import json
import re

import pytest
import tomli_w

from haulboard.desk.files import load_yard
from tests.deck_yards import deck_document, deck_yard
from tests.office import SolverInThisProcess

NOW = "2027-01-14T05:00"


@pytest.fixture(autouse=True)
def quick_plans(monkeypatch):
    for module in ("desk.planning.replanning", "desk.week.outlook"):
        monkeypatch.setattr(f"haulboard.{module}.Solver", SolverInThisProcess)


@pytest.fixture
def ask(open_office, haulboard):
    """On a Thursday."""
    open_office(deck_yard(mills=False), NOW)

    def run(line):
        code, output, errors = haulboard(*line.split(), now=NOW)
        assert code == 0, errors
        return json.loads(output) if "--json" in line else output

    return run


def test_status_gives_the_deck_and_its_cover(ask):
    ask("deck spruce 1,245")
    (deck,) = ask("status --json")["decks"]
    # Five days of 240 t and one of 45 t.
    assert [deck[key] for key in ("mill", "product", "tonnes", "days_of_cover")] == [
        *("yard", "spruce", 1245, 6)
    ]
    assert re.search(r"spruce +1,245 t +400 t +1,500 t +6.0", ask("status"))


def test_a_deck_that_will_run_low_is_told_of_everywhere(ask):
    ask("deck spruce 500")
    ask("close L1 washout")
    ask("replan")
    for command in ("status", "week"):
        assert "The deck of spruce will run low today, to 260 t of its 400 t: " in ask(command)
    assert ask("status --json")["decks"][0]["low_on"] == "2027-01-14"
    assert re.search(r"min 400-+\n +!+ ", ask("week"))


def test_next_week_starts_where_this_one_ends_and_publishes_nothing(ask):
    ask("order pulp --tonnes 630 --date next")
    this, following = ask("week --json"), ask("week --date 2027-01-20 --json")
    assert [day["date"][-2:] for day in following["days"]] == [*map(str, range(18, 25))]
    assert following["decks"][0]["tonnes"] == this["decks"][0]["days"][-1]["tonnes"]
    spruce, pulp = following["orders"]
    assert "tonnes" not in spruce
    assert pulp["tonnes"] == {
        "ordered": 630,
        "delivered": 0,
        "planned": pulp["planned"] * 35,
        "short": 0,
    }
    assert this["orders"][1]["tonnes"]["ordered"] == 200
    assert ask("status --json")["revision"] == 1
    assert "today" not in ask("week --date next")


def test_a_yard_with_none_of_it_sees_none_of_it(office, haulboard):
    for command in (["status"], ["week"], ["week", "--date", "next"], ["week", "--json"]):
        code, output, _ = haulboard(*command, now="2027-01-11T05:00")
        assert code == 0
        assert not re.search("(?i)deck|tonne|saw", output)


def test_tables_give_tonnes_and_decks(haulboard, tmp_path):
    document = deck_document()
    del document["orders"][0]["deck"]
    (tmp_path / "yard.toml").write_text(tomli_w.dumps(document))
    (tmp_path / "orders.csv").write_text(
        "Mill,Product,Tonnes per week,Deck,Deck min,Deck uses\n"
        "Kenora,pulp,200,300 t,150,Mon-Fri 08:00-16:00 at 8 t/h\n"
    )
    (tmp_path / "products.csv").write_text("Product,Density,Deck max (kg)\nspruce,0.8,1500000\n")
    haulboard("init", tmp_path / "yard.toml", now=NOW)
    code, _, errors = haulboard("import", tmp_path / "orders.csv", tmp_path / "products.csv")
    assert code == 0, errors
    (tmp_path / "yard.toml").write_text(haulboard("yard")[1])
    assert load_yard(tmp_path / "yard.toml") == deck_yard()
