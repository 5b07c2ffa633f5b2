import pytest

from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.messages.stand_ins import serving
from tests.desk.replies.drivers import DRIVERS, set_up
from tests.desk.replies.phones import Ntfy, Phone
from tests.office import small_document


@pytest.fixture
def office(open_office):
    return open_office(yard_from_document(small_document() | {"drivers": DRIVERS}))


@pytest.fixture
def ntfy(office, tmp_path):
    with serving(Ntfy(lambda: office.now)) as server:
        set_up(tmp_path, server.address)
        yield server
        server.is_open = False


@pytest.fixture
def phone(ntfy):
    """Ann's, who drives T1."""
    return Phone(ntfy.address, "t1")
