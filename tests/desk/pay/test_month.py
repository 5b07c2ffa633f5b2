"""A made-up month, from the scale's tickets to the statements, against the checker."""

import csv
import io
import json
import random
from collections import Counter
from datetime import date, timedelta

from haulboard.desk.setup import update_yard
from haulboard.engine.yard_file.file import yard_from_document
from tests import pay_checker
from tests.desk.tickets.scale import Scale
from tests.office import small_document
from tests.pay_checker import cents
from tests.unplanned import open_office as open_office

HEADER = "ticket,truck,date,time in,time out,net,landing,product\n"
FIRST_HALF, SECOND_HALF = ("2027-03-01", "2027-03-19"), ("2027-03-20", "2027-03-31")
MONTH = FIRST_HALF[0], SECOND_HALF[1]


def contracts():
    document = small_document()
    for landing, km in zip(document["landings"], (38.5, 71, 40), strict=True):
        landing["km_to"] = {"yard": km}
    document["products"] = [{"name": "spruce"}, {"name": "pulp"}]
    document["trucks"] = [
        {"names": ["T1"], "haulier": "North", "payload_tonnes": 30},
        {"names": ["T2"], "haulier": "South", "payload_tonnes": 34},
        {"names": ["T3"], "haulier": "West", "payload_tonnes": 28.5},
    ]
    bands = [{"up_to_km": 40, "per_tonne": 7.35}, {"up_to_km": 80, "per_tonne": 9.1}]
    waiting = {"waiting_per_hour": 85, "free_minutes": 20}
    north = {"haulier": "North", "min_tonnes": 28, "max_tonnes": 33.5, **waiting}
    document["rates"] = [
        north | {"until": "2027-03-14", "bands": bands, "fuel_percent": 4.5},
        north | {"from": "2027-03-15", "per_load": 41.5, "per_tonne_km": 0.137, "fuel_percent": 6},
        {"haulier": "South", "per_tonne_hour": 3.17, "per_tonne": 1.05, **waiting},
        {"haulier": "South", "landing": "L2", "product": "pulp", "per_load": 333.33},
        {"haulier": "West", "landing": "L1", "per_tonne": 6.845},
    ]
    return document


def face(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def ticket(load):
    times = face(load["in"]), face(load["in"] + load["minutes_at_mill"])
    facts = load["ticket"], load["truck"], load["date"], *times, load["tonnes"]
    return ",".join(map(str, (*facts, load["landing"], load["product"]))) + "\n"


def work(office, chance, days, loads):
    """Each departure is radioed. Most loads get a ticket, and the others are radioed in."""
    day = date.fromisoformat(days[0])
    while str(day) <= days[1]:
        weighed = []
        for truck in ("T1", "T2", "T3") if day.weekday() < 5 else ():
            landing, product = (
                chance.choice(["L1", "L2", "L4 Cedar"]),
                chance.choice(["spruce", "pulp"]),
            )
            load = {"truck": truck, "landing": landing, "product": product, "date": str(day)}
            load |= {"in": chance.randint(500, 560), "empty": False, "tonnes": None}
            loads.append(load := load | {"minutes_at_mill": None, "ticket": None})
            office.at(f"{day}T06:00").radio(f"depart {truck} {landing} {product}")
            if chance.random() < 0.8:
                load |= {
                    "ticket": str(1000 + len(loads)),
                    "tonnes": chance.randint(2500, 3700) / 100,
                }
                load["minutes_at_mill"] = chance.randint(8, 70)
                weighed.append(ticket(load))
            else:
                load["empty"] = chance.random() < 0.3
                office.at(face(load["in"])).radio(f"arrive {truck}{' empty' * load['empty']}")
        if weighed:
            assert Scale(office.at(f"{day}T12:00")).read(*weighed, header=HEADER)
        day += timedelta(1)
    office.at(f"{day}T08:00")


def test_a_month_with_a_new_rate_a_reissue_and_a_closed_period_agrees_to_the_cent(
    open_office, haulboard
):
    document, chance, loads = contracts(), random.Random(22), []
    office = open_office(yard_from_document(document), "2027-03-01T05:00")

    def ask(command, days, *flags):
        dates = "--from", days[0], "--to", days[1]
        code, output, errors = haulboard(command, *dates, *flags, now=office.now.isoformat())
        assert code == 0, errors
        return json.loads(output) if "--json" in flags else output

    def by_haulier(statement):
        lines = Counter()
        for line in statement["trips"] + statement["adjustments"]:
            lines[line["haulier"]] += cents(line["cost"] or 0)
        assert lines == Counter({a["name"]: cents(a["cost"]) for a in statement["hauliers"]})
        assert cents(statement["totals"]["cost"]) == lines.total()
        return lines

    def check_each_line(statement, days):
        lines = {
            (a["truck"], a["date"]): (a["haulier"], cents(a["cost"])) for a in statement["trips"]
        }
        theirs = (load for load in loads if days[0] <= load["date"] <= days[1])
        assert lines == {(a["truck"], a["date"]): pay_checker.owed(document, a) for a in theirs}

    work(office, chance, FIRST_HALF, loads)
    closed = ask("statement", FIRST_HALF, "--close", "--json")
    check_each_line(closed, FIRST_HALF)
    paid = by_haulier(closed)
    assert len(paid) == 3 and len({a["rate"] for a in closed["trips"]}) == 6
    assert cents(ask("report", FIRST_HALF, "--json")["cost"]) == paid.total()
    forms = [(), ("--json",), ("--format", "csv")]
    printed = [ask("statement", FIRST_HALF, *flags) for flags in forms]

    reissued = next(a for a in loads if a["truck"] == "T2" and a["ticket"] and a["landing"] == "L1")
    reissued["tonnes"] = round(reissued["tonnes"] - 2.37, 2)
    assert Scale(office).read(ticket(reissued), header=HEADER)
    document["rates"].append({"haulier": "West", "from": "2027-03-10", "per_tonne": 8.015})
    update_yard(office.desk, yard_from_document(document))
    work(office, chance, SECOND_HALF, loads)

    whole = pay_checker.totals(document, loads, *MONTH)
    following = ask("statement", SECOND_HALF, "--json")
    check_each_line(following, SECOND_HALF)
    assert by_haulier(following) == whole - paid
    assert {a["haulier"] for a in following["adjustments"]} == {"South", "West"}
    (correction,) = (a for a in following["adjustments"] if a["haulier"] == "South")
    assert correction["ticket"] == reissued["ticket"] and correction["cost"] < 0
    rows = csv.DictReader(io.StringIO(ask("statement", SECOND_HALF, "--format", "csv")))
    assert sum(cents(row["cost"]) for row in rows) == (whole - paid).total()
    assert by_haulier(ask("statement", MONTH, "--json")) == whole
    assert cents(ask("report", MONTH, "--json")["cost"]) == whole.total()

    assert by_haulier(ask("statement", SECOND_HALF, "--close", "--json")) == whole - paid
    assert ask("statement", ("2027-04-01", "2027-04-30"), "--json")["adjustments"] == []
    assert [ask("statement", FIRST_HALF, *flags) for flags in forms] == printed
    assert haulboard("check")[0] == 0
