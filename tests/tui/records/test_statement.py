import tomllib

from haulboard.desk.records.importing import import_table
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document
from haulboard.tui.records.report import ReportScreen
from haulboard.tui.records.statement import StatementScreen
from tests.desk.pay.conftest import RATES
from tests.tui.records.test_screens import showing
from tests.unplanned import open_office as open_office


def haul(office, truck, day):
    row = f"{truck},Ridge,2027-01-0{day} 06:00,2027-01-0{day} 08:00,30"
    (file := office.path.with_name("trips.csv")).write_text(
        f"truck,landing,departed,arrived,tonnes\n{row}"
    )
    import_table(office.desk, file, Hints())


async def test_a_week_is_looked_over_and_closed_as_it_was_seen(open_office):
    office = open_office(yard_from_document(tomllib.loads(RATES.read_text("utf-8"))))
    haul(office, "T1", 4)
    haul(office, "T3", 4)
    async with showing(StatementScreen(office.desk)) as press:
        assert "still to come" in await press("w", "p")
        assert "[1] 30 t x 7.35 up to 40 km" in await press("left")
        assert "North Haul: 1 trip, 1 load, 30.00 tonnes, cost 203.12" in await press("tab")
        assert "Nothing was closed" in await press("p", "enter")
        haul(office, "T2", 5)
        text = await press("p", "y")
        assert "has changed since you saw it" in text and "North Haul: 2 trips" in text
        text = await press("p", "y")
        assert "is now closed" in text and "Closed on Mon 11 Jan 2027" in text
        assert "closed already" in await press("p")
    async with showing(report := ReportScreen(office.desk)) as press:
        assert "s pay" in await press("w", "left")
        await press("s")
        assert report.app.screen.heading == "Statement: Mon 4 Jan 2027 to Sun 10 Jan 2027"


async def test_a_yard_with_no_rates_has_no_such_key(office):
    async with showing(ReportScreen(office.desk)) as press:
        text = await press("s")
        assert "Report:" in text and "pay" not in text
