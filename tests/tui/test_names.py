"""Names cut to a width."""

import random

from rich.cells import cell_len

from haulboard.tui.drawing.names import short_names
from haulboard.tui.drawing.text import wrap


def test_what_tells_names_apart_is_kept():
    def cut(width, *names):
        return list(short_names(names, width).values())

    assert cut(8, "Cedar Creek North", "Cedar Creek South", "L1") == ["…North", "…South", "L1"]
    assert cut(4, "Blk 117", "Blk 118", "L4 Cedar") == ["…117", "…118", "L4…"]
    assert cut(6, "Kenworth1174", "Kenworth1175") == ["K…1174", "K…1175"]
    assert cut(7, "Riversidenorth", "Riversidesouth") == ["…enorth", "…esouth"]


def test_two_names_never_come_out_the_same():
    chance, words = random.Random(1), ["Blk", "Cedar", "Creek", "North", "1", "117", "1174", "松林"]
    for _ in range(300):
        names = {" ".join(chance.choices(words, k=chance.randint(1, 4))) for _ in range(6)}
        width = chance.randint(2, 14)
        labels = list(short_names(tuple(sorted(names)), width).values())
        told_apart = [label for label in labels if label != "…"]
        assert len(set(told_apart)) == len(told_apart)
        assert max(map(cell_len, labels)) <= width


def test_a_line_does_not_break_between_a_name_and_its_number():
    assert wrap("Leave 09:45 for Blk 117 now", 20) == ["Leave 09:45 for", "Blk 117 now"]
