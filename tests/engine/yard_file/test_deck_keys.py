from pathlib import Path

import pytest

from haulboard.desk.files import yard_as_toml
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.draft import Fault, draft_of, yard_of
from haulboard.engine.yard_file.file import parse_yard
from haulboard.engine.yard_file.warnings import yard_warnings

CLEAN = (Path(__file__).parents[2] / "fixtures" / "every-deck-key.toml").read_text("utf-8")
YARD = parse_yard(CLEAN.encode())


def changed(old, new):
    assert old in CLEAN
    return parse_yard(CLEAN.replace(old, new, 1).encode())


def test_it_survives_its_file_and_the_forms():
    assert parse_yard(yard_as_toml(YARD).encode()) == yard_of(draft_of(YARD)) == YARD
    assert list(YARD.decks) == [("yard", "spruce"), ("Kenora", "pulp")]
    assert yard_warnings(YARD) == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("min = 400", "min = 1600", r"product spruce: deck: min \(1600\) is above max \(1500\)"),
        ("tonnes = 300, ", "", "order 1, for Kenora: deck: tonnes is missing"),
        ("Sat 06:00-12", "Fri 06:00-12", "product spruce: deck: uses: .* overlaps"),
        ("tonnes_per_hour = 8", "tonnes_an_hour = 8", "Did you mean tonnes_per_hour"),
        ("tonnes_per_week = 700", "tonnes_per_week = 400", r"min_tonnes_per_week \(500\) is above"),
        ("tonnes_per_day = 30", "tonnes_per_day = 300", r"min_tonnes_per_day \(300\) is above"),
        ("m3 = 0.8", "m3 = 800", "tonnes_per_m3: must be at most 5"),
        ("m3 = 0.8", "m3 = 0", "tonnes_per_m3: must be more than 0"),
    ],
)
def test_a_fault_is_named(old, new, message):
    with pytest.raises(Refusal, match=message):
        changed(old, new)


def test_a_form_points_at_the_decks_own_cell():
    draft = draft_of(YARD)
    draft["products"][0]["deck_min"] = "2000"
    with pytest.raises(Fault, match=r"deck min \(2000\) is above max") as fault:
        yard_of(draft)
    assert (fault.value.section, fault.value.row, fault.value.key) == ("products", 0, "deck_min")


def test_tonnes_with_no_payload_draw_a_warning():
    (warning,) = yard_warnings(changed("payload_tonnes = 35", ""))
    assert warning.endswith("Give payload_tonnes for T1-T4.")


def test_a_deck_with_no_saw_draws_a_warning():
    yard = changed(', uses = [{ hours = "Mon-Fri 08:00-16:00", tonnes_per_hour = 8 }]', "")
    assert yard_warnings(yard)[0].startswith("Nothing is taken off the deck of pulp for Kenora.")
