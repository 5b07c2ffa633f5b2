"""Stores made by each release, with `tests/fixtures/make_store.py`. They must open whole."""

import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

from haulboard.db import schema, tables
from haulboard.db.log import ActionKind
from haulboard.engine.day.reports import Event
from tests.fixtures.make_store import plans_in

STORES = sorted((Path(__file__).parents[1] / "fixtures" / "stores").glob("*.db"))
# What follows from the log and the yard alone. Forecasts may improve from release to release.
FACTS = ("name", "state", "landing", "due", "late_minutes")


@pytest.fixture(params=STORES, ids=lambda path: path.stem)
def record(request, tmp_path):
    shutil.copy(request.param, tmp_path / "yard.db")
    return json.loads(request.param.with_suffix(".json").read_text())


def values_in(path, query):
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as connection:
        return {row[0] for row in connection.execute(query)}


def test_every_format_column_and_event_is_in_a_specimen():
    formats = {values_in(each, "SELECT * FROM alembic_version").pop(): each for each in STORES}
    assert set(formats) == set(schema.FORMATS)
    newest = formats[schema.FORMATS[-1]]
    assert values_in(newest, "SELECT event FROM entries") == {*Event, "void", "restore"}
    assert values_in(newest, "SELECT kind FROM actions") == set(ActionKind)
    for table in tables.metadata.tables.values():
        for column in table.columns:
            assert values_in(newest, f'SELECT "{column.name}" FROM {table.name}') - {None}, column


def test_it_says_what_it_said(record, haulboard):
    for said in record["said"]:
        code, output, _ = haulboard(*said["command"], now=record["now"])
        assert code == 0
        if said["command"] == ["yard"]:
            assert tomllib.loads(output) == tomllib.loads(said["output"])
            continue
        for line, before in zip(output.splitlines(), said["output"].splitlines(), strict=True):
            new, old = json.loads(line), json.loads(before)
            if said["command"][0] == "status":
                new, old = facts_of(new), facts_of(old)
            assert {key: new[key] for key in old} == old


def facts_of(status):
    trucks = [[truck[key] for key in FACTS] for truck in status["trucks"]]
    return {key: status[key] for key in ("planned_at", "delivered")} | {"trucks": trucks}


def test_its_plans_are_as_they_were_published(record, tmp_path):
    assert plans_in(tmp_path / "yard.db") == record["plans"]


def test_work_goes_on_in_it(record, haulboard):
    for command in (["undo"], ["arrive", "T2"], ["replan"], ["report"], ["check"]):
        code, _, errors = haulboard(*command, now=record["now"])
        assert code == 0, errors
