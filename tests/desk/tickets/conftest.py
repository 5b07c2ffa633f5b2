from contextlib import closing

import pytest

from tests.db.conftest import CopiedOffice
from tests.desk.tickets.scale import Scale, yard_with_plates
from tests.office import Office


@pytest.fixture(scope="session")
def with_plates(tmp_path_factory):
    path = tmp_path_factory.mktemp("plates") / "yard.db"
    original = Office(path, yard_with_plates(), "2027-01-11T05:00")
    original.at("06:00").radio("depart T1 L1")
    original.desk.close()
    return original


@pytest.fixture
def office(with_plates, tmp_path):
    """It is 09:00. T1, whose plate is AB 123, left at 06:00 on L1's trip of 114 minutes."""
    copied = CopiedOffice(with_plates, tmp_path / "yard.db")
    with closing(copied.desk):
        yield copied.at("09:00")


@pytest.fixture
def scale(office):
    return Scale(office)
