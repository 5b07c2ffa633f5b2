import random
from dataclasses import replace

import pytest

from haulboard.desk.files import load_yard
from haulboard.engine.model.units import Units
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.draft import Fault, draft_of, follow_units, yard_of
from haulboard.engine.yard_file.file import parse_yard, yard_from_document, yard_to_document
from tests.units.tall_pines import FILE


def with_line(line):
    return parse_yard(FILE.read_text().replace('units = "us"', line).encode())


@pytest.mark.parametrize(
    ("line", "units"),
    [
        ("", Units.METRIC),
        ('units = "U.S."', Units.US),
        ('units = "Short tons and miles"', Units.US),
        ('units = ["miles", "short-tons"]', Units.US),
        ('units = "tons"', Units.TONS_AND_KM),
        ('units = "tonnes, miles"', Units.TONNES_AND_MILES),
        ('units = { weight = "short_tons", distance = "km" }', Units.TONS_AND_KM),
        ('distance_unit = "mi"', Units.TONNES_AND_MILES),
    ],
)
def test_units_may_be_spelt_in_several_ways(line, units):
    yard = with_line(line)
    assert yard.units is units
    assert yard_from_document(yard_to_document(yard)) == yard


@pytest.mark.parametrize("value", ['"cords"', '"tons, tonnes"', "3", '{ mass = "tons" }', "[]"])
def test_other_units_are_refused_with_the_choices(value):
    with pytest.raises(Refusal, match=r'\[yard\]: units: must be "metric", "us"'):
        with_line(f"units = {value}")


@pytest.mark.parametrize("key", ["tonnes", "km", "per_tonne", "per_tonne_km", "cost_per_km"])
def test_a_typed_figure_is_shown_again_as_it_was_typed(key):
    unit, chance = Units.US.of_key(key), random.Random(1)
    for typed in (chance.randrange(10 ** chance.randint(1, 7)) / 100 for _ in range(2000)):
        assert unit.shown(unit.kept(typed)) == typed


@pytest.mark.parametrize("units", Units)
def test_a_form_changes_no_figure_even_if_its_units_are_changed(units):
    yard = load_yard(FILE)
    draft = draft_of(yard)
    assert yard_of(draft) == yard
    draft["yard"][0]["units"] = str(units)
    assert yard_of(draft) == replace(yard, units=units)
    follow_units(draft)
    assert yard_of(draft) == replace(yard, units=units)
    assert draft["trucks"][1]["payload_tonnes"] == (
        "28.57631931" if units.weight.is_metric else "31.5"
    )


def test_a_form_takes_tons_and_miles_and_their_prices():
    draft = draft_of(load_yard(FILE))
    assert draft["yard"][0]["km_to"] == "L1 23.612, L2 38.059"
    draft["yard"][0]["km_to"] = "L1 25, L2 38.059"
    draft["rates"][0] |= {"bands": "25 miles at 7.35", "per_tonne_km": "0.15"}
    draft["products"][0]["deck_uses"] = "06:00-22:00 at 20 tons"
    yard = yard_of(draft)
    assert dict(yard.km_to) == {"L1": 40.234, "L2": 61.25}
    (rate,) = yard.rates
    assert (rate.bands[0].up_to_km, rate.bands[0].per_tonne) == (40.234, 8.101988)
    assert rate.per_tonne_km == 0.102742
    assert yard.products[0].deck.uses[0].tonnes_per_hour == 18.144
    assert draft_of(yard)["rates"][0]["bands"] == "25 miles at 7.35"
    draft["rates"][0]["bands"] = "40 km at 7.35"
    with pytest.raises(Fault, match="must be in miles, not in km"):
        yard_of(draft)
