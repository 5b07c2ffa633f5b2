import pytest

from tests.db.conftest import CopiedOffice
from tests.office import Office
from tests.tracks import mapped_yard


@pytest.fixture(scope="session")
def on_the_map(tmp_path_factory):
    path = tmp_path_factory.mktemp("mapped") / "yard.db"
    original = Office(path, mapped_yard(), "2027-01-11T05:00")
    original.radio("pin T1 L1 06:00")
    original.replan()
    original.desk.close()
    return original


@pytest.fixture
def new_office(on_the_map, tmp_path):
    """It is 05:00, and T1 is to leave at 06:00 for L1."""
    offices = []

    def copy():
        offices.append(CopiedOffice(on_the_map, tmp_path / f"yard{len(offices) or ''}.db"))
        return offices[-1]

    yield copy
    for each in offices:
        each.desk.close()


@pytest.fixture
def office(new_office):
    return new_office()
