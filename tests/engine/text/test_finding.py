import random

import pytest

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import NameFinder, without_accents
from tests.mangling import is_plain, mangled
from tests.real_names import DRAVEURS, LANDINGS, LOUTRE, MOOSE, NORTH, TRUITE

NAMES = ("T1", "T12", "T012b", "L4 Cedar", "L5 Cedar Hill", "Côté", "松林", "Bjørnøya")
NAMES += ("Rivière à l'Ours", "Saint-Jean", "Km 10")
FINDER = NameFinder("landing", NAMES + LANDINGS, short={DRAVEURS: "CDD", MOOSE: "Lac M"})


@pytest.mark.parametrize(
    ("typed", "name"),
    {
        "t1": "T1",
        "1": "T1",
        "l4": "L4 Cedar",
        "hill": "L5 Cedar Hill",
        "CÔ": "Côté",
        "cote": "Côté",
        "bjornoya": "Bjørnøya",
        "lac a la truite": TRUITE,
        "LAC-À-LA-TRUITE": TRUITE,
        "Lac…Loutre": LOUTRE,
        "lou": LOUTRE,
        "chemin draveurs": DRAVEURS,
        "block north": NORTH,
        "block117 north": NORTH,
        "117 n": NORTH,
        "cdd": DRAVEURS,
        "lac m": MOOSE,
        "ours": "Rivière à l'Ours",
        "riviere a l’ours": "Rivière à l'Ours",
        "saint jean": "Saint-Jean",
    }.items(),
)
def test_names_as_typed(typed, name):
    assert FINDER.find(typed) == name


@pytest.mark.parametrize(
    ("typed", "cause"),
    {
        "12": "more than one landing: T12, T012b",
        "lac a la": f"more than one landing: {TRUITE}, {LOUTRE}",
        "117": "Block 117 North, Block 117 South",
        "T2": "no landing",
        "-10": "no landing",
        "T1 2": "no landing",
        "block 11": "no landing",
        "north block": "no landing",
        "…": "no landing",
        "": "no landing",
    }.items(),
)
def test_a_name_is_never_guessed(typed, cause):
    with pytest.raises(Refusal, match=cause):
        FINDER.find(typed)


def test_accents_decide_between_names_that_differ_in_nothing_else():
    finder = NameFinder("landing", ["Côte", "Côté"])
    assert finder.find("côté") == "Côté"
    assert finder.fitting("cote") == ["Côte", "Côté"]


def test_a_truck_is_found_by_its_driver_but_no_driver_outranks_a_truck():
    drivers = {"T1": ["Jean Roy"], "T2": ["Jean Côté"], "T3": ["Red"], "T4": ["T1"]}
    finder = NameFinder("truck", [*drivers, "Big Red"], known_by=drivers)
    assert [finder.find(each) for each in ("roy", "jean cote", "t1")] == ["T1", "T2", "T1"]
    with pytest.raises(Refusal, match=r"T1 \(Jean Roy\), T2 \(Jean Côté\)"):
        finder.find("jean")
    assert finder.fitting("red") == ["T3", "Big Red"]


def test_every_name_finds_itself_with_no_accents_and_mangled_ones_are_found_or_refused():
    chance, names = random.Random(1), NAMES + LANDINGS
    assert [FINDER.find(without_accents(name)) for name in names] == list(names)
    for _ in range(1500):
        try:
            assert FINDER.find(mangled(chance.choice(names), chance)) in names
        except Refusal as refusal:
            assert is_plain(refusal)
