"""An office that makes no plan until it is asked for one, for tests that need no board."""

import pytest

from haulboard.desk.setup import create_store
from haulboard.engine.text.times import parse_iso
from tests.office import Office


class UnplannedOffice(Office):
    def __init__(self, path, yard, at="2027-01-11T05:00"):
        self.path, self.now, self.returning = path, parse_iso(at, yard.zone), {}
        self.desk = create_store(path, yard, lambda: self.now)


@pytest.fixture
def open_office(tmp_path):
    """Imported into a module, it stands in for the usual one, and so changes `office` too."""
    opened = []

    def open_one(yard, at="2027-01-11T05:00"):
        opened.append(UnplannedOffice(tmp_path / f"yard{len(opened) or ''}.db", yard, at))
        return opened[-1]

    yield open_one
    for each in opened:
        each.desk.close()
