"""A store that is restored from a backup while boards are open."""

from contextlib import closing

import pytest

from haulboard.db import log
from haulboard.db.store import StoreReplaced
from haulboard.desk.desk import Desk
from haulboard.desk.upkeep import back_up


def test_a_view_says_that_the_store_is_gone_and_then_follows_the_restored_one(office, tmp_path):
    back_up(office.path, backup := tmp_path / "backup.db")
    office.radio("depart T1 L1")
    with closing(Desk.open(office.path, view_only=True, clock=lambda: office.now)) as wall:
        before = wall.store.version()
        office.path.rename(tmp_path / "broken.db")
        with pytest.raises(StoreReplaced, match="is gone"):
            wall.store.version()
        back_up(backup, office.path)
        assert wall.store.version() != before
        with wall.store.reading() as connection:
            assert log.last_entry_id(connection) == 0


def test_a_dispatchers_board_says_so_before_a_report_is_lost(office, tmp_path):
    back_up(office.path, backup := tmp_path / "backup.db")
    office.desk.store.version()
    backup.replace(office.path)
    with pytest.raises(StoreReplaced, match="Start haulboard again"):
        office.desk.store.version()
