"""What a driver is handed, from a board that is written out here."""

from dataclasses import replace

import pytest

from haulboard.desk.board.departures import Departure
from haulboard.desk.records import exporting, slips
from haulboard.engine.model.plan import Break, Trip
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document
from tests.unplanned import open_office as open_office


@pytest.fixture
def day(open_office, monkeypatch):
    document = small_document()
    document["homes"] = [{"name": "Hill", "minutes_to_yard": 20}]
    document["drivers"] = [{"truck": "T1", "name": "Driver 1", "phone": "555 0101"}]
    document["trucks"] = [{"names": ["T1"], "home": "Hill", "shift": "05:00-17:00"}]
    office = open_office(yard_from_document(document), "2027-01-11T04:00")
    at = office.time
    first = Departure(Trip("T1", "L1", at("05:00"), at("07:10"), "fir", "Hill"), *[None] * 4)
    second = replace(first, trip=Trip("T1", "L2", at("07:30"), at("11:15"), "pulp"), is_firm=False)
    slip = slips.Slip("T1", [first, second], [Break("T1", at("09:15"), at("10:00"))])
    monkeypatch.setattr(exporting, "slips_of", lambda snapshot: {"T1": slip})
    monkeypatch.setattr(exporting, "departures", lambda *_: slip.departures)
    return office.desk, slip


def test_a_slip_has_the_driver_the_home_the_breaks_and_what_is_only_a_forecast(day):
    desk, slip = day
    paper = exporting.export_slips(desk).printable().splitlines()
    assert paper[0] == "Small: T1, Driver 1, 555 0101"
    assert paper[3:8] == [
        "trip  depart  from  landing  product  due back",
        "1     05:00   Hill  L1       fir      07:10",
        "2     07:30   yard  L2       pulp     11:15     forecast",
        "      09:15-10:00  Break at L2, once loaded",
        "      Then home to Hill",
    ]
    assert slips.slip_message(desk.snapshot(), slip).splitlines() == [
        "Small, Mon 11 Jan, T1:",
        "05:00 from Hill to L1 for fir, back 07:10",
        "07:30 to L2 for pulp, back 11:15 (forecast)",
        "09:15-10:00 Break at L2, once loaded",
    ]
    rows = exporting.export_slips(desk).json_rows()
    assert [(row["breaks"], row["firm"]) for row in rows] == [(None, True), ("09:15-10:00", False)]
    assert exporting.export_board(desk).as_bytes("csv").endswith(b",forecast,pulp,yard\n")
