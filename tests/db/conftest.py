import shutil
from contextlib import closing

import pytest

from haulboard.desk.desk import Desk
from tests.office import Office, small_yard


class CopiedOffice(Office):
    def __init__(self, original, path):
        self.path, self.now = shutil.copy(original.path, path), original.now
        self.desk = Desk.open(path, clock=lambda: self.now)


@pytest.fixture(scope="session")
def planned_once(tmp_path_factory):
    original = Office(tmp_path_factory.mktemp("once") / "yard.db", small_yard(), "2027-01-11T05:00")
    original.desk.close()
    return original


@pytest.fixture
def office(planned_once, tmp_path):
    """The usual office, as a copy: these tests have no need of a solve each."""
    copied = CopiedOffice(planned_once, tmp_path / "yard.db")
    with closing(copied.desk):
        yield copied
