import random
import tomllib
from datetime import date
from itertools import product
from pathlib import Path

import pytest

from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.refusal import Refusal
from haulboard.engine.rules.rates import rate_for
from haulboard.engine.rules.routes import cost_of
from haulboard.engine.yard_file.draft import Fault, draft_of, yard_of
from haulboard.engine.yard_file.file import parse_yard, yard_from_document
from haulboard.engine.yard_file.renaming import Rename, after_rename
from haulboard.engine.yard_file.typed import value_of
from haulboard.engine.yard_file.warnings import yard_warnings
from tests import pay_checker

TEXT = (Path(__file__).parents[2] / "fixtures" / "every-rate-key.toml").read_text("utf-8")
YARD = parse_yard(TEXT.encode())


def with_rates(*rates):
    return tomllib.loads(TEXT) | {"rates": list(rates)}


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        (
            "until = 2027-01-14",
            "",
            r"rate 2 \(North Haul\) and rate 3 \(North Haul, from 2027-01-15\) tie.* "
            "End rate 2 with until 2027-01-14",
        ),
        ("until = 2027-01-14", "until = 2027-01-15", "rate 2 .* and rate 3 .* tie"),
        (
            "[[rates]]\nbands",
            '[[rates]]\nlanding = "Ridge"\nbands',
            "rate 1 .* and rate 2 .* Add a",
        ),
        ('"North Haul"\nuntil', '"Nort"\nuntil', "rate 2: haulier: there is no haulier .* North"),
        ('landing = "Creek"', 'landing = "Crek"', "rate 4: landing: .* Did you mean Creek"),
        ('mill = "yard"', 'mill = "Kenora"', 'rate 4: mill: there is no mill "Kenora"'),
        ('product = "pulp"', 'product = "oak"', 'rate 4: product: there is no product "oak"'),
        ("from = ", "until = 2027-01-01\nfrom = ", r"rate 3: until \(2027-01-01\) is before from"),
        ("from = 2027-01-15", "from = 2027-01-15T06:00:00", "rate 3: from: must be a date with no"),
        ("from = 2027-01-15", "from = 15/01/2027", "Write a date as in 2027-01-15"),
        ("up_to_km = 80", "up_to_km = 40", "rate 1: bands: .* 40 km follows 40 km"),
        (", per_tonne = 9.1", "", "rate 1: bands: per_tonne is missing"),
        ("max_tonnes = 33.5", "max_tonnes = 20", r"rate 2: min_tonnes \(28\) is above max_tonnes"),
        ("per_load = 50", "per_lod = 50", "rate 2: unknown key .* Did you mean per_load"),
    ],
)
def test_a_faulty_rate_is_refused_with_its_place(clean, typed, message):
    with pytest.raises(Refusal, match=message):
        parse_yard(TEXT.replace(clean, typed).encode())


def test_there_is_a_limit_and_a_landing_needs_a_cost_or_a_rate():
    with pytest.raises(Refusal, match="5,001 rates are over the limit"):
        yard_from_document(with_rates(*[{}] * 5001))
    with pytest.raises(Refusal, match=r"landing Ridge: cost is missing .*, or a rate for it"):
        yard_from_document(with_rates({"landing": "Creek", "per_load": 5}))


def test_rates_are_refused_just_when_some_load_would_have_two():
    chance, outcomes = random.Random(1), set()
    names = {"haulier": ["North Haul", "Côté & Fils"], "landing": ["Ridge", "Creek"]}
    names["product"] = ["spruce", "pulp"]
    days = [f"2027-01-0{day}" for day in range(1, 6)]
    # One more of each, for the names that may yet be added.
    cases = product(*([*each, "other"] for each in names.values()), days)
    loads = [dict(zip((*names, "date"), case, strict=True)) for case in cases]
    for _ in range(300):
        rates = []
        for number in range(chance.randint(2, 5)):
            rate = {
                key: chance.choice(each) for key, each in names.items() if chance.random() < 0.5
            }
            ends = zip(("from", "until"), sorted(chance.choices(days[1:-1], k=2)), strict=True)
            rates.append(
                rate | {a: b for a, b in ends if chance.random() < 0.6} | {"per_load": number}
            )
        document = with_rates(*rates)
        document["landings"][0]["cost"] = 1
        best = [pay_checker.best_rates(rates, load) for load in loads]
        outcomes.add(has_tie := any(len(each) > 1 for each in best))
        if has_tie:
            with pytest.raises(Refusal, match="tie"):
                yard_from_document(document)
            continue
        yard = yard_from_document(document)
        for load, expected in zip(loads, best, strict=True):
            lane, day = (
                Lane(load["landing"], "yard", load["product"]),
                date.fromisoformat(load["date"]),
            )
            found = rate_for(yard.rates, load["haulier"], lane, day)
            assert ([found.per_load] if found else []) == [each["per_load"] for each in expected]
    assert outcomes == {True, False}


def test_a_rate_that_names_both_settles_a_tie():
    north, ridge = {"haulier": "North Haul", "per_load": 1}, {"landing": "Ridge", "per_load": 2}
    halves = {"until": "2027-01-14"}, {"from": "2027-01-15"}
    assert yard_from_document(with_rates(north, ridge, *(north | ridge | a for a in halves))).rates
    with pytest.raises(Refusal, match="tie"):
        yard_from_document(with_rates(north, ridge, north | ridge | halves[0]))


@pytest.mark.parametrize(
    ("clean", "typed", "warning"),
    [
        ("km_to = { yard = 71 }", "", "by distance on roads that have no km: Creek."),
        ("yard = 71", "yard = 81", "longer than their rate's last band, and get its price: Creek."),
        ("payload_tonnes = 36", "", "no payload_tonnes: Côté & Fils."),
        ("per_tonne = 8.2", "fuel_percent = 5", "no price for the haul in rate 3."),
        (
            "[[rates]]\nbands",
            '[[rates]]\nhaulier = "North Haul"\nmill = "yard"\nbands',
            "Ridge by Côté",
        ),
    ],
)
def test_a_rate_that_lacks_what_it_goes_by_is_warned_of(clean, typed, warning):
    assert yard_warnings(YARD) == []
    (found,) = yard_warnings(parse_yard(TEXT.replace(clean, typed).encode()))
    assert warning in found


def test_rates_go_through_the_forms_and_follow_a_rename():
    assert yard_of(draft_of(YARD)) == YARD
    yard = YARD
    for rename in (
        ("hauliers", "Côté & Fils", "CF"),
        ("landings", "Creek", "C"),
        ("products", "pulp", "p"),
    ):
        yard = after_rename(yard, Rename(*rename))
    assert yard.rates[3].name == "CF, landing C, mill yard, product p"
    assert yard.group_of["T3"].haulier == "CF"


@pytest.mark.parametrize(
    "text",
    ["40 km at 7.35, 80 km at 9", "40 7.35,80 9", "up to 40km = $7.35; 80: 9", "40 7,35, 80 9"],
)
def test_bands_as_they_are_typed(text):
    bands = [{"up_to_km": 40, "per_tonne": 7.35}, {"up_to_km": 80, "per_tonne": 9}]
    assert value_of("bands", text, None) == bands


def test_a_trip_is_planned_at_its_days_rate_unless_its_truck_has_running_costs():
    route, days = Route("yard", "Ridge", "yard", "pulp"), (date(2027, 1, 14), date(2027, 1, 15))
    yard = parse_yard(
        TEXT.replace('haulier = "North Haul"\n\n', 'haulier = "NORTH haul"\n\n').encode()
    )
    assert [cost_of(yard, yard.kinds[0], route, day) for day in days] == [203.12, 246]
    yard = parse_yard(TEXT.replace("payload_tonnes = 30", "cost_per_hour = 60").encode())
    assert cost_of(yard, yard.kinds[0], route, days[0]) == 114 + 15


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("haulier", "North", "type the whole name. Did you mean North Haul"),
        ("until", "", "tie"),
        ("until", "14/1", "is not a date"),
        ("bands", "40", "must look like 40 km at 7.35"),
    ],
)
def test_the_forms_point_to_the_rate_that_is_at_fault(key, typed, message):
    draft = draft_of(YARD)
    draft["rates"][1][key] = typed
    with pytest.raises(Fault, match=message) as caught:
        yard_of(draft)
    assert (caught.value.section, caught.value.row) == ("rates", 2 if message == "tie" else 1)


def test_a_landing_that_is_renamed_in_the_forms_keeps_its_rate():
    draft = draft_of(YARD)
    draft["landings"][1]["name"] = "Brook"
    renames = [Rename("landings", "Creek", "Brook")]
    assert yard_of(draft, renames=renames).rates[3].landing == "Brook"
