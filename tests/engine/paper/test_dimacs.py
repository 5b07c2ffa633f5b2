import random
from collections import Counter
from fractions import Fraction

import pytest

from haulboard.engine.paper.dimacs import read_dimacs, write_dimacs
from haulboard.engine.paper.flows import Arc, Network
from haulboard.engine.paper.out_of_kilter import solve
from haulboard.engine.refusal import Refusal

TEXT = "c Forêt\np min 3 3\nn 1 4\nn 3 -4\na 1 2 0 9 2\na 2 3 1 9 -1\na 1 3 0 2 0\n"
NETWORK = Network(3, (Arc(0, 1, 0, 9, 2), Arc(1, 2, 1, 9, -1), Arc(0, 2, 0, 2, 0)), {0: 4, 2: -4})


def test_what_is_written_is_read_back():
    assert write_dimacs(NETWORK, ["Forêt"]) == TEXT
    assert read_dimacs(write_dimacs(NETWORK, ["two\nlines"]).encode()) == NETWORK


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        TEXT.replace("\n", "\r\n").encode() + b"\x1a",
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" ", "\t  ").encode(),
        TEXT.replace(" ", "\u00a0").replace("-", "−").encode(),
        TEXT.replace("\n", " \n\nc\nc-----\n  ").encode(),
        TEXT.replace("\n", " c a remark\n").encode(),
        TEXT.replace("\n", " # a remark\n").encode(),
        TEXT.replace(" 9 ", " +9.0e0 ").encode(),
        TEXT.upper().rstrip().encode(),
    ],
)
def test_a_file_as_people_save_it_reads_the_same(data):
    assert read_dimacs(data) == NETWORK


def test_decimal_costs_are_kept_exactly():
    assert read_dimacs(b"p min 1 1\na 1 1 0 1 -0.1").arcs[0].cost == Fraction(-1, 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no .p min NODES ARCS. line"),
        ("p min 999999999 1", "line 1: 999,999,999 nodes are over the limit"),
        ("p min 2 999999999", "line 1: 999,999,999 arcs are over the limit"),
        ("p min -2 1", "line 1: .* can't be negative"),
        ("p max 2 1", "line 1: only min-cost flow"),
        ("c\n\na 1 2 0 1 1", "line 3: .* must come before"),
        ("p min 2 0\np min 2 0", "line 2: there is already a p line"),
        ("c\np min 2 2\na 1 2 0 1 1", "line 2 promises 2 arcs, and the file has 1"),
        ("p min 2 0\na 1 2 0 1 1", "line 2: one arc too many"),
        ("p min 2 1\na 1 3 0 1 1", "line 2: there is no node 3"),
        ("p min 2 1\na 0 1 0 1 1", "line 2: there is no node 0"),
        ("p min 2 1\na 1 2 5 1", "line 2: expected .a FROM TO LOWER UPPER COST"),
        ("p min 2 1\na 1 2 5 1 0", r"line 2: the lower bound \(5\) is above"),
        ("p min 2 1\na 1 2 0 1.5 0", "line 2: the upper bound must be a whole number"),
        ("p min 2 1\na 1 2 0 1 nan", "line 2: the cost must be a number"),
        ("p min 2 1\na 1 2 0 1 1e999999999", "line 2: the cost must be a number"),
        ("p min 2 1\na 1 2 0 1 1,5", "line 2: .* decimals with a point"),
        ("p min 2 1\na 1 2 0 1 " + "9" * 5000, "line 2: the cost is longer"),
        ("p min 2 1\na 1 2 0 1 1e99", "line 2: the cost is too large"),
        ("p min 2 0\nn 1 1\nn 1 1", "line 3: node 1 already has a supply"),
        ("[yard]", "line 1: a DIMACS line starts with"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(Refusal, match=message):
        read_dimacs(text.encode())


def test_a_damaged_file_is_solved_or_refused_in_one_safe_line():
    chance = random.Random(3)
    scraps = [
        b"",
        b"\n",
        b" ",
        b"-",
        b".",
        b"e9",
        b"7",
        b"\0",
        b"\xff",
        b"\x1b",
        "²".encode(),
        b"c",
    ]
    outcomes = Counter()
    for _ in range(3000):
        data = bytearray(TEXT.encode())
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(data))
            data[place : place + chance.randint(0, 2)] = chance.choice(scraps)
        try:
            solve(read_dimacs(bytes(data)))
            outcomes["solved"] += 1
        except Refusal as refusal:
            assert str(refusal).isprintable(), data
            outcomes["refused"] += 1
    assert min(outcomes["solved"], outcomes["refused"]) > 50
