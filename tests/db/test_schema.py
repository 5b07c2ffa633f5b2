import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine, inspect

from haulboard.db import schema, tables
from haulboard.db.store import StoreTrouble
from haulboard.desk.upkeep import check_store
from tests.db.next_release import pretend


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


@pytest.fixture
def store(office):
    office.radio("depart T1 L1")
    office.desk.close()
    return office.path


def backups(store):
    return list(store.parent.glob("*.backup"))


def test_the_known_formats_are_the_migrations():
    scripts = ScriptDirectory.from_config(schema.alembic_config()).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == schema.FORMATS


def test_the_migrations_match_the_tables(office):
    indexes = "SELECT name, sql FROM sqlite_master WHERE type = 'index' ORDER BY name"
    engine = create_engine("sqlite://")
    with office.desk.store.reading() as migrated, engine.connect() as declared:
        assert compare_metadata(MigrationContext.configure(migrated), tables.metadata) == []
        # Alembic compares neither the conditions of partial indexes nor triggers.
        tables.metadata.create_all(declared)
        made = [row for row in migrated.exec_driver_sql(indexes) if "alembic" not in row.name]
        assert made == declared.exec_driver_sql(indexes).all()
        triggers = migrated.exec_driver_sql("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        assert set(triggers.scalars()) == set(tables.TRIGGERS)
    engine.dispose()


def test_every_constraint_has_a_name(office):
    with office.desk.store.reading() as connection:
        found = inspect(connection)
        constraints = [
            each
            for table in tables.metadata.tables
            for each in (
                found.get_pk_constraint(table),
                *found.get_foreign_keys(table),
                *found.get_unique_constraints(table),
            )
        ]
    assert len(constraints) > 10 and all(each["name"] for each in constraints)


def test_an_upgrade_keeps_every_row_and_leaves_a_backup(store, monkeypatch, tmp_path):
    before, counts = dump(store), check_store(store).counts
    pretend(monkeypatch, tmp_path / "next")
    with closing(schema.open_store(store)) as upgraded, upgraded.writing() as connection:
        assert connection.exec_driver_sql("SELECT remark FROM yards").all() == [(None,)]
        assert connection.exec_driver_sql("PRAGMA foreign_keys").scalar() == 1
    assert check_store(store).counts == counts
    schema.open_store(store).close()
    assert [dump(each) for each in backups(store)] == [before]


@pytest.mark.parametrize(
    ("last_step", "error"),
    [("1 / 0", ZeroDivisionError), ("op.execute('DELETE FROM yards')", StoreTrouble)],
)
def test_a_failed_upgrade_changes_nothing(store, monkeypatch, tmp_path, last_step, error):
    before = dump(store)
    pretend(monkeypatch, tmp_path / "next", last_step)
    with pytest.raises(error):
        schema.open_store(store)
    assert dump(store) == before
    assert backups(store) == []


def test_looking_never_upgrades(store, haulboard, monkeypatch, tmp_path):
    before = dump(store)
    pretend(monkeypatch, tmp_path / "next")
    assert "needs upgrading" in haulboard("--view", "status")[2]
    assert haulboard("check")[0] == 0
    assert haulboard("backup", tmp_path / "copy.db")[0] == 0
    assert dump(store) == dump(tmp_path / "copy.db") == before
