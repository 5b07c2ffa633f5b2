import json
import tomllib
from datetime import date
from pathlib import Path

import pytest

from haulboard.desk.records.closing import close_statement, reopen_statement
from haulboard.desk.records.importing import import_table
from haulboard.desk.records.statement_files import statement_export, statement_json
from haulboard.desk.records.statements import make_statement
from haulboard.desk.setup import update_warnings, update_yard
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document
from tests.unplanned import UnplannedOffice

RATES = Path(__file__).parents[2] / "fixtures" / "every-rate-key.toml"


def january(*days):
    return [date(2027, 1, day) for day in days]


class PayOffice(UnplannedOffice):
    """North Haul has T1 and T2, and Côté & Fils has T3. Days are those of January 2027."""

    def __init__(self, path):
        self.document = tomllib.loads(RATES.read_text("utf-8"))
        self.document["rates"] = [{"per_tonne": 10}]
        super().__init__(path, yard_from_document(self.document), "2027-01-01T05:00")

    def update(self, **sections):
        """Put the document in force, and return the warnings."""
        self.document |= sections
        yard = yard_from_document(self.document)
        warnings = update_warnings(self.desk, yard)
        update_yard(self.desk, yard)
        return warnings

    def haul(self, day, truck, cargo="30t", landing="Ridge"):
        now = self.now
        self.at(f"2027-01-{day:02}T06:00").radio(f"depart {truck} {landing} spruce")
        self.at("08:00").radio(f"arrive {truck} {cargo}")
        self.now = max(now, self.now)

    def bring(self, text, **options):
        (file := self.path.with_name("table.csv")).write_text(text, "utf-8")
        return import_table(self.desk, file, Hints(), **options)

    def statement(self, first, last, haulier=None):
        return statement_json(make_statement(self.desk, *january(first, last), haulier))

    def printed(self, first, last, haulier=None):
        """In every form but a workbook, which has the time at which it was made."""
        statement = make_statement(self.desk, *january(first, last), haulier)
        export = statement_export(statement)
        forms = [export.as_bytes(form).decode() for form in ("text", "csv")]
        return [*forms, json.dumps(statement_json(statement))]

    def close(self, first, last, haulier=None):
        return statement_json(close_statement(self.desk, *january(first, last), haulier))

    def reopen(self, first, last, haulier=None):
        reopen_statement(self.desk, *january(first, last), haulier)

    def adjustments(self, first, last):
        found = self.statement(first, last).get("adjustments", [])
        return [(each["truck"], each["cost"], each["adjustment"]) for each in found]


@pytest.fixture
def pay(tmp_path):
    office = PayOffice(tmp_path / "yard.db")
    yield office
    office.desk.close()


@pytest.fixture
def paid(pay):
    """T1 and T3 each brought 30 t on the 4th, at 10 a tonne. The 1st to the 10th are closed."""
    pay.haul(4, "T1")
    pay.haul(4, "T3")
    pay.at("2027-01-31T12:00").close(1, 10)
    return pay
