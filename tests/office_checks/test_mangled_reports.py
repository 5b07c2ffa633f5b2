import json
import random
from datetime import timedelta

from haulboard.desk.reports import feed
from haulboard.desk.upkeep import check_store
from haulboard.engine.refusal import Refusal
from tests.mangling import SLIPS, is_plain, mangled

LINES = [
    {"event": "depart", "truck": "T1", "landing": "L1", "at": "-5", "planned": "2027-01-11T05:00"},
    {"event": "arrive", "truck": "T1", "tonnes": 31.5, "empty": False},
    {"event": "eta", "truck": "T1", "eta": "+20"},
    {"event": "divert", "truck": "T1", "landing": "L2"},
    {"event": "down", "truck": "T2", "until": "2027-01-11T16:00:00-05:00"},
    {"event": "close", "place": "yard", "until": "+15", "at": "2027-01-11T04:00"},
    {"event": "wood", "landing": "L2", "loads": 4, "tonnes": "120"},
    {"event": "pin", "truck": "T3", "landing": "L1", "time": "15:00"},
    {"event": "note", "text": "Gate code changed", "id": "gate-1"},
]


def test_a_mangled_line_is_refused_whole_or_leaves_a_sound_store(office):
    chance, recorded = random.Random(1), 0
    for _ in range(400):
        office.now += timedelta(seconds=20)
        row = dict(chance.choice(LINES))
        key = chance.choice(list(row))
        row[key] = chance.choice(
            [mangled(str(row[key]), chance), chance.choice([*SLIPS, None, [], 1e308, -0.0, True])]
        )
        line = mangled(json.dumps(row), chance) if chance.random() < 0.3 else json.dumps(row)
        before = office.desk.snapshot().last_entry
        try:
            added = feed.record(office.desk, line.encode()).new
        except Refusal as refusal:
            added = 0
            assert is_plain(refusal) and str(refusal).startswith("line ")
        assert office.desk.snapshot().last_entry == before + added
        recorded += added
    assert recorded > 20
    assert office.replan() and office.board().trucks
    assert check_store(office.path, lambda: office.now).faults == []
