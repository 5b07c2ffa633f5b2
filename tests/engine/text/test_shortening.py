import random

from haulboard.engine.text.columns import aligned
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.shortening import Shortener, share_room
from haulboard.engine.text.widths import MARK, text_width
from tests.real_names import DRAVEURS, LANDINGS, LOUTRE, NORTH, PULP, SAWLOG, TRUITE


def cut(width, *names):
    return list(Shortener(names).labels(width).values())


def test_what_tells_names_apart_is_kept():
    assert cut(9, *LANDINGS) == ["…Truite", "…Loutre", "…Draveurs", "…North", "…South", "Moose…"]
    assert cut(14, TRUITE, LOUTRE) == ["Lac…Truite", "Lac…Loutre"]
    assert cut(6, SAWLOG, PULP) == ["sawlog", "…pulp"]
    assert cut(4, "Blk 117", "Blk 118", "L4 Cedar") == ["…117", "…118", "L4…"]
    assert cut(6, "Kenworth1174", "Kenworth1175") == ["K…1174", "K…1175"]
    assert cut(7, "Riversidenorth", "Riversidesouth") == ["…enorth", "…esouth"]
    assert cut(9, "Saint-Jean-des-Piles", "Saint-Jean-Port-Joli") == ["…Piles", "…Port…"]


def test_two_words_are_kept_where_it_takes_two():
    names = [f"Block {number} {side}" for number in (117, 118) for side in ("North", "South")]
    assert Shortener(names).least_width == len("117 North")
    assert cut(5, *names) == ["117 N", "117 S", "118 N", "118 S"]


def test_a_short_name_shows_only_where_the_name_does_not_fit():
    shortener = Shortener(LANDINGS, {DRAVEURS: "CDD"})
    assert [shortener.label(DRAVEURS, width) for width in (19, 18, 3)] == [DRAVEURS, "CDD", "CDD"]


def test_two_names_never_come_out_the_same_and_a_label_can_be_typed():
    chance, words = random.Random(1), ["Blk", "Cedar", "à", "North", "1", "117", "1174", "松林"]
    for _ in range(300):
        names = sorted({" ".join(chance.choices(words, k=chance.randint(1, 4))) for _ in range(6)})
        shortener, width = Shortener(names), chance.randint(1, 14)
        labels = shortener.labels(width)
        told_apart = [label for label in labels.values() if label != MARK]
        assert len(set(told_apart)) == len(told_apart)
        assert max(map(text_width, labels.values())) <= width
        assert all(labels[name] == name for name in names if text_width(name) <= width)
    shortener, finder = Shortener(LANDINGS), NameFinder("landing", LANDINGS)
    for width in range(4, 20):
        assert tuple(map(finder.find, shortener.labels(width).values())) == LANDINGS


def test_every_column_has_its_telling_words_before_any_has_more():
    columns = [Shortener(LANDINGS), Shortener([SAWLOG, PULP])]
    assert [share_room(columns, room) for room in (14, 25, 40)] == [[8, 6], [19, 6], [19, 13]]


def test_a_table_tells_a_name_from_those_that_it_lacks():
    rows = [["landing", "loads"], [NORTH, "12"]]
    assert aligned(rows, "<>", 14, {0: Shortener(LANDINGS)})[1] == "…North      12"
    assert aligned(rows, "<>", 22)[1] == f"{NORTH}     12"
