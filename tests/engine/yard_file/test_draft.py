import random

import pytest

from haulboard.desk.files import load_yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.names import format_names, parse_names
from haulboard.engine.text.words import tidy
from haulboard.engine.yard_file.draft import Fault, draft_of, yard_of
from tests.office import EXAMPLES, small_yard

EVERY_KEY = EXAMPLES.parent / "tests" / "fixtures" / "every-key.toml"
REGION = EVERY_KEY.with_name("every-region-key.toml")


@pytest.mark.parametrize(
    "path", [EVERY_KEY, REGION, *sorted(EXAMPLES.glob("*.toml"))], ids=lambda p: p.name
)
def test_a_yard_survives_the_forms(path):
    yard = load_yard(path)
    assert yard_of(draft_of(yard)) == yard


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("T1-T3", ["T1", "T2", "T3"]),
        ("T9 – t11,", ["T9", "T10", "T11"]),
        ("T08-10; 5 to 6", ["T08", "T09", "T10", "5", "6"]),
        ("T1 T2 T7", ["T1", "T2", "T7"]),
        ("Truck 1-Truck 2, Big Red", ["Truck 1", "Truck 2", "Big Red"]),
        ('"07-12", "Smith, J", AB-12', ["07-12", "Smith, J", "AB-12"]),
        ("卡1-卡2、卡9", ["卡1", "卡2", "卡9"]),
    ],
)
def test_names_as_typed(typed, names):
    assert parse_names(typed) == names


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("T9-T1", "backwards"), ("T1-T999999999", "limit"), ("A1-A2000, B1-B2000", "limit")],
)
def test_ranges_that_cannot_be_meant(typed, cause):
    with pytest.raises(Refusal, match=cause):
        parse_names(typed)


def test_any_names_are_read_back_from_their_short_form():
    assert format_names(["T1", "T2", "T3", "T12"]) == "T1-T3, T12"
    chance = random.Random(1)
    pieces = [*'T019-,;" 、', " to ", "[/b]", "松"]
    for _ in range(2000):
        stems = ["".join(chance.choices(pieces, k=chance.randint(0, 5))) for _ in range(3)]
        ends = chance.choice([[""], ["8", "9", "10"], ["08", "09", "10", "011"]])
        names = [name for stem in stems for end in ends if (name := tidy(stem + end))]
        assert parse_names(format_names(names)) == names


@pytest.mark.parametrize(
    ("section", "row", "key", "text"),
    [
        ("yard", 0, "timezone", "Toronto"),
        ("unloading", 0, "min_per_hour", "9"),
        ("landings", 1, "name", "l1"),
        ("landings", 1, "name", "Yard"),
        ("landings", 2, "cost", " "),
        ("landings", 2, "max_loads", ""),
        ("landings", 2, "outbound_minutes", "500"),
        ("landings", 0, "hours", "5:00-9:00, 8:00-12:00"),
        ("trucks", 0, "landings", "L7"),
    ],
)
def test_a_fault_knows_its_place(section, row, key, text):
    draft = draft_of(small_yard())
    draft[section][row][key] = text
    with pytest.raises(Fault) as caught:
        yard_of(draft)
    assert (caught.value.section, caught.value.row, caught.value.key) == (section, row, key)
