"""Long names that are alike, in what the commands print."""

import pytest

from haulboard.engine.yard_file.file import yard_from_document
from tests.real_names import real_document
from tests.tui.fixed_day import HandPlannedOffice

NORTH, SOUTH = (f"Block 117 Main Haul Road by the Old Dam {side}" for side in ("North", "South"))
LOG, PULP = (f"black spruce and jack pine, 16 ft {kind}" for kind in ("sawlog", "pulp"))


@pytest.fixture
def run(tmp_path, haulboard, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    document = real_document() | {"products": [{"name": LOG}, {"name": PULP, "short": "PLP"}]}
    like = document["landings"][0] | {"stock": {LOG: 9, PULP: 9}}
    document["landings"] = [like | {"name": name} for name in (NORTH, SOUTH)]
    office = HandPlannedOffice(
        tmp_path / "yard.db", yard_from_document(document), "2027-01-11T05:00"
    )
    office.radio("depart 1 north sawlog")
    office.radio("depart 2 south pulp")
    office.at("07:00").radio("arrive 1")
    office.radio("arrive 2")
    office.publish(("T3", NORTH, "08:00", LOG), ("T4", SOUTH, "08:00", PULP))
    office.desk.close()
    return lambda line: haulboard(*line.split(), now="2027-01-11T07:05")[1]


@pytest.mark.parametrize("command", ["report", "export slips", "export board", "status"])
def test_at_80_columns_names_still_differ(run, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    rows = [
        line
        for line in run(command).splitlines()
        if "   " in line or "  back" in line or "08:00  " in line
    ]
    assert max(map(len, rows)) <= 80
    assert all(word in "\n".join(rows) for word in ("North", "South", "sawlog"))
    assert "PLP" in "".join(rows) or PULP in "".join(rows)


def test_names_are_whole_where_there_is_room(run, monkeypatch):
    assert "…" not in run("status")
    assert NORTH not in run("report")
    monkeypatch.setenv("COLUMNS", "160")
    assert all(name in run("report") for name in (NORTH, SOUTH, LOG, PULP))
