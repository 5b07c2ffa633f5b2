import json

import openpyxl

from tests.desk.pay.conftest import paid as paid
from tests.desk.pay.conftest import pay as pay

NOW = "2027-01-31T12:00"
DAYS = ("--from", "2027-01-13", "--to", "2027-01-20")


def test_closing_to_a_workbook_and_reopening(paid, haulboard, tmp_path):
    paid.haul(14, "T1")
    paid.update(rates=[{"per_tonne": 11}])
    file = tmp_path / "pay.xlsx"
    file.touch()
    assert "already exists" in haulboard("statement", file, "--close", *DAYS, now=NOW)[2]
    code, output, notes = haulboard("statement", file, "--force", "--close", *DAYS)
    assert (code, output) == (0, f"Wrote 3 lines to {file}.\n")
    assert "is now closed" in notes and "Tue 12 Jan 2027, which is earlier, is still open" in notes
    headings, *rows = openpyxl.load_workbook(file)["North Haul"].values
    assert [row[headings.index("cost")] for row in rows] == [330, 30, 360]
    assert haulboard("statement", "--close", *DAYS)[0] == 1
    assert haulboard("statement", "--reopen", "--close", *DAYS)[0] == 1
    assert "is open again" in haulboard("statement", "--reopen", *DAYS)[1]
    assert json.loads(haulboard("statement", "--json", *DAYS)[1])["totals"]["to_pay"] == 390
