import pytest

from haulboard.desk.messages import outbox
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.messages.stand_ins import Gateway, serving
from tests.office import small_document


@pytest.fixture
def gateway(monkeypatch):
    with serving(Gateway()) as server:
        monkeypatch.setenv("HAULBOARD_GATEWAY", server.url)
        monkeypatch.setenv("HAULBOARD_SEND_CALLS", "true")
        yield server
        server.may_answer.set()


@pytest.fixture
def office(open_office):
    drivers = [{"truck": "T1", "notify": "one"}, {"truck": "T2", "notify": "two"}]
    return open_office(yard_from_document(small_document() | {"drivers": drivers}))


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds that the outbox waits before each message, which pass at once."""
    waited = []
    monkeypatch.setattr(outbox, "sleep", waited.append)
    monkeypatch.setattr(outbox, "monotonic", lambda: sum(waited))
    return waited
