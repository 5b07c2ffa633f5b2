"""The records of a yard with several mills, through the commands."""

import csv
import io
import json
from datetime import timedelta

import pytest

from haulboard.desk.records.reporting import report_days
from haulboard.desk.records.statements import make_statement
from haulboard.desk.setup import create_store
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_yard
from tests.regions import region_document

NOW, MONDAY = "2027-01-13T12:00", ("--date", "2027-01-11")
RATES = {"cost_per_hour": 60, "cost_per_km": 2, "payload_tonnes": 30}
# T1 hauls both ways. T2 comes to Kenora in the same minute, and nobody sees its second load.
TRIPS = """truck,landing,departed,arrived,product,mill,arrival assumed
T1,West,2027-01-11 06:00,2027-01-11 07:30,pulp,kenora,no
T1,East,2027-01-11 07:45,2027-01-11 09:15,spruce,,no
T2,West,2027-01-11 06:00,2027-01-11 07:30,pulp,Kenora,no
T2,West,2027-01-11 08:30,2027-01-11 12:00,pulp,Kenora,yes
T3,East,2027-01-11 05:15,2027-01-11 07:30,spruce,yard,no
"""


def region(**group):
    document = region_document(3, **(RATES | group))
    document["orders"][0]["revenue_per_load"] = 450
    return document


@pytest.fixture
def store(haulboard, tmp_path):
    """Call it with a yard, for a function that runs commands on a new store of it."""
    made = []

    def new(yard):
        yard = yard_from_document(yard) if isinstance(yard, dict) else yard
        made.append(path := tmp_path / f"store{len(made)}.db")
        create_store(path, yard, lambda: parse_iso("2027-01-10T12:00", yard.zone)).close()

        def ask(*arguments, text=None, fails=False):
            if text:
                (tmp_path / "in.csv").write_text(text)
                arguments = (arguments[0], tmp_path / "in.csv", *arguments[1:])
            code, output, errors = haulboard(*arguments, "--db", path, now=NOW)
            assert bool(code) == fails, errors
            if fails:
                return errors
            return json.loads(output) if "--json" in arguments else output

        return ask

    return new


def column(ask, *names):
    return [
        tuple(trip[name] for name in names) for trip in ask("export", "trips", "--json")["trips"]
    ]


def test_a_report_goes_by_mill_and_counts_the_drives_home(store):
    ask = store(region())
    ask("import", text=TRIPS)
    report = ask("report", *MONDAY, "--json")
    kenora, own = report["mills"]
    # Three loads of 70 km. Empty: 10 out twice, 70 out from Kenora, and 70 back to the yard.
    assert (kenora["name"], kenora["loaded_km"], kenora["empty_km"]) == ("Kenora", 210, 160)
    assert (own["loaded_km"], own["empty_km"]) == (140, 80)
    assert report["loaded_share"] == pytest.approx(350 / 590, abs=1e-6)
    assert (kenora["revenue"], own["revenue"]) == (3 * 450, 2 * 400)
    # A minute costs 1 and a kilometre 2. A trip has 15 minutes of loading and 15 at the mill.
    assert kenora["cost"] == 105 + 105 + 150 + 60 + 2 * 370
    # T2 waits for T1 at Kenora. T3 comes to the yard in that minute too, and waits for nobody.
    assert (kenora["waiting_hours"], own["waiting_hours"]) == (0.5, 0)
    statement = ask("statement", *MONDAY, "--json")
    assert statement["totals"]["cost"] == report["cost"]
    assert [each["drive_home"] for each in statement["trips"] if each["drive_home"]] == [200]
    text = ask("report", *MONDAY)
    assert "590 km with the drives home, 59% of them loaded" in text and "By mill" in text
    assert max(map(len, text.splitlines())) <= 80


def test_an_assumed_load_is_marked_everywhere_and_is_never_late(store):
    ask = store(region())
    ask("import", text=TRIPS)
    report = ask("report", *MONDAY, "--json")
    assert (report["assumed"], report["arrivals_on_time"], report["waits_estimated"]) == (1, 1, 4)
    assert [(a["truck"], a["mill"]) for a in report["assumed_loads"]] == [("T2", "Kenora")]
    assert column(ask, "assumed", "departure_assumed", "arrival_assumed")[-1] == (
        "yes",
        "no",
        "yes",
    )
    assert "Assumed    1 load" in ask("report", *MONDAY)
    assert "+home assumed" in ask("statement", *MONDAY)
    rows = csv.DictReader(io.StringIO(ask("statement", *MONDAY, "--format", "csv")))
    assert [row["assumed"] for row in rows] == ["no"] * 4 + ["yes"]


def test_an_export_imports_again_with_nothing_lost(store):
    document = region(home="Kenora")
    shifts = {"Ann": "04:00-08:00", "Bo": "08:00-16:00"}
    document["drivers"] = [{"truck": "T2", "name": a, "shift": shifts[a]} for a in shifts]
    first, second = store(document), store(document)
    first("import", text=TRIPS)
    saved = first("export", "trips", "--format", "csv")
    released = "truck,landing,departed,loaded,arrived,unloaded,planned,tonnes,empty,product,assumed"
    assert saved.startswith(f"{released},from,mill,driver,departure_assumed,arrival_assumed\n")
    assert second("import", "--json", text=saved)["added"] == 5
    assert first("import", "--replace", "--json", text=saved)["already_known"] == 5
    for command in (("export", "trips"), ("report", *MONDAY), ("statement", *MONDAY)):
        assert first(*command, "--json") == second(*command, "--json")
    drivers = [a for a in first("report", *MONDAY, "--json")["drivers"] if a["truck"] == "T2"]
    assert [(a["name"], a["loads"], len(a["days"])) for a in drivers] == [
        ("Ann", 1, 1),
        ("Bo", 1, 1),
    ]
    assert "T2 Bo" in first("report", *MONDAY).partition("By driver")[2]


@pytest.mark.parametrize("step", [1, -1])
def test_a_file_for_each_mill_joins_up_in_either_order(store, step):
    document = region(home="Hill")
    document["homes"] = [{"name": "Hill", "minutes_to_yard": 20}]
    ask, head = store(document), "truck,landing,departed,arrived\n"
    pulp = "T1,West,2027-01-11 06:00,2027-01-11 07:30\nT1,West,2027-01-11 11:00,2027-01-11 12:30\n"
    spruce = (
        "T1,East,2027-01-11 07:45,2027-01-11 09:15\nT1,East,2027-01-12 06:00,2027-01-12 08:15\n"
    )
    for rows, flags in [(pulp, ("--mill", "ken")), (spruce, ())][::step]:
        ask("import", *flags, text=head + rows)
    assert column(ask, "from", "mill") == [
        ("Hill", "Kenora"),
        ("Kenora", "yard"),
        ("yard", "Kenora"),
        ("Hill", "yard"),
    ]
    # A correction that names no mill leaves it as it was.
    assert ask("import", "--replace", "--json", text=head + pulp)["changed"] == 0
    assert ask("import", "--replace", "--mill", "yard", "--json", text=head + pulp)["changed"] == 2


def test_a_region_with_no_crane_of_its_own_asks_for_the_mill(store):
    document = region(home="Kenora")
    crane = document["yard"].pop("unloading")
    document["mills"].append({"name": "Dryden", "unloading": crane, "minutes_to": {"East": 30}})
    document["orders"].append({"mill": "Dryden", "product": "spruce", "revenue_per_load": 400})
    del document["products"][0]["revenue_per_load"]
    ask, bare = store(document), "truck,landing,departed,arrived\nT1,East,2027-01-11 06:00,07:00\n"
    assert "--mill" in ask("import", text=bare, fails=True)
    assert "row 3" in ask("import", text=TRIPS, fails=True)
    assert "Ignace" in ask("import", "--mill", "Ignace", text=bare, fails=True)
    ask("import", text=TRIPS.replace(",,", ",Ignace,").replace("yard", "Dryden"))
    assert [a["cost"] is None for a in ask("statement", *MONDAY, "--json")["trips"]].count(
        True
    ) == 1
    assert ask("report", *MONDAY, "--json")["loads"] == 5
    assert "Ignace" in ask("estimate")


def test_a_yard_with_one_mill_sees_none_of_it(store):
    ask = store(small_yard())
    head = "truck,landing,departed,arrived,destination,driver\n"
    ask("import", text=f"{head}T1,L1,2027-01-11 06:00,08:00,The sawmill,Ann\n")
    assert ask("report", *MONDAY, "--json")["cost"] == 150
    for command in (("export", "trips"), ("statement", *MONDAY)):
        assert not {"mill", "from", "driver"} & set(
            ask(*command, "--format", "csv").splitlines()[0].split(",")
        )
    assert "mill" not in (ask("report", *MONDAY) + ask("estimate")).lower()


def test_roads_are_estimated_from_a_file_with_no_store(haulboard, tmp_path):
    (tmp_path / "trips.csv").write_text(TRIPS.replace("kenora", "Kenora"))
    code, output, errors = haulboard("estimate", tmp_path / "trips.csv", "--json")
    assert code == 0, errors
    roads = {(each["from"], each["to"]): each["in_file"] for each in json.loads(output)["roads"]}
    assert roads == {("Kenora", "East"): None, ("yard", "East"): None, ("Kenora", "West"): None}


@pytest.mark.parametrize("rates", [RATES, {}])
def test_a_day_that_goes_to_plan_costs_what_was_planned(open_office, rates):
    document = region_document(2, shift="06:00-12:00", **rates)
    document["mills"][0]["unloading"] = document["yard"]["unloading"] = [
        {"hours": "Mon 06:00-18:00", "per_hour": 2}
    ]
    office = open_office(yard_from_document(document))
    plan = office.desk.snapshot().revision.plan
    events = [(a.depart, f"depart {a.truck} {a.landing} {a.mill}") for a in plan.trips]
    events += [(a.arrive, f"arrive {a.truck}") for a in plan.trips]
    for office.now, line in sorted(events):
        office.radio(line)
        so_far = report_days(office.desk, None, None).total
        assert so_far.cost <= plan.cost + 0.05
    office.now += timedelta(hours=3)
    total = report_days(office.desk, None, None).total
    assert {trip.mill for trip in plan.trips} == {"yard", "Kenora"}
    assert total.cost == pytest.approx(plan.cost, abs=0.05)
    assert (total.loaded_km, total.empty_km) == (plan.loaded_km, plan.empty_km)
    statement = make_statement(office.desk, None, None)
    assert statement.whole.sums.cost == pytest.approx(total.cost)


def test_beside_a_mill_that_does_not_report_only_an_unsettled_load_is_marked(store):
    document = region(home="Kenora")
    document["mills"][0]["reported"] = False
    first, second = store(document), store(document)
    row = "T1,West,2027-01-11 06:00,2027-01-11 08:15,pulp,Kenora,yes"
    first("import", text=f"truck,landing,departed,arrived,product,mill,departure assumed\n{row}\n")
    second("import", text=first("export", "trips", "--format", "csv"))
    for ask in first, second:
        assert column(ask, "assumed", "departure_assumed") == [("no", "yes")]
