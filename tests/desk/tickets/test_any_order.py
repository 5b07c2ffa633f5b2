"""Whatever the scale and the dispatcher do, in whatever order, the log stays true."""

import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta

import pytest

from haulboard.desk.reports.corrections import redo, undo
from haulboard.desk.tickets.settling import settle
from haulboard.desk.upkeep import check_store
from haulboard.engine.refusal import Refusal
from tests.desk.tickets.scale import row

MINUTE = timedelta(minutes=1)
TYPED = ["depart T1 L1", "depart T2 L2", "arrive T1", "arrive T2 -15", "arrive T1 empty"]
TYPED += ["unloaded T1", "down T2", "up T2", "visitor", "visitor ZZ"]
SETTLED = ["1", "2", "T1 L1", "L2", "visitor", "drop", "keep", ""]
SLOW_SEEDS = [pytest.param(seed, marks=pytest.mark.office) for seed in range(1, 10)]


def any_row(chance, scale, number):
    at = scale.office.now - chance.randint(-8, 60) * MINUTE
    out = chance.choice(["", scale.clock(at + chance.randint(0, 30) * MINUTE)])
    cells = [[31, 28.5, "", "x"], ["", "L1", "L9"], ["", "", "", "void"]]
    truck = chance.choice(["T1", "AB 123", "T2", "ZZ", ""])
    return [number, truck, scale.clock(at), out, *map(chance.choice, cells)]


@pytest.mark.parametrize("seed", [0, *SLOW_SEEDS])
def test_no_ticket_counts_twice_and_no_report_is_impossible(office, scale, seed):
    chance, rows, kept = random.Random(seed), [], set()
    for step in range(90):
        office.now += chance.randint(0, 14) * MINUTE
        with suppress(Refusal):
            match chance.choice("nnnrrtttssu"):
                case "n":
                    rows.append(any_row(chance, scale, chance.choice([step, step, ""])))
                case "r" if rows:
                    cell, reissued = chance.choice([1, 3, 4, 6]), chance.choice(rows[-4:])
                    reissued[cell] = any_row(chance, scale, 0)[cell]
                case "t":
                    office.radio(chance.choice(TYPED))
                case "s" if waiting := office.desk.snapshot().gate.waiting:
                    words, notice = chance.choice(SETTLED), chance.choice(waiting)
                    settle(office.desk, words, notice.entry)
                    if words == "keep":
                        # The dispatcher has said that it was a load of its own.
                        kept.add(notice.ticket.label)
                case "u":
                    chance.choice([undo, undo, redo])(office.desk)
            scale.read(*(row(*cells) for cells in rows))
    snapshot = office.desk.snapshot()
    in_doubt = kept | {each.ticket.label for each in snapshot.gate.waiting if each.voided}
    counted = Counter(load[-1] for load in scale.loads() + scale.visits())
    assert counted and all(
        count == 1 or number in (None, "unnumbered", *in_doubt) for number, count in counted.items()
    )
    assert check_store(office.path, lambda: office.now).faults == []
