from datetime import date

import openpyxl
import pytest

from haulboard.desk.records.importing import import_table
from haulboard.engine.model.rates import Band, Rate
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints

NORTH = Rate(haulier="North Haul", since=date(2027, 1, 15), per_tonne=7.35, fuel_percent=4.5)


def rates_of(pay):
    return pay.desk.snapshot().yard.rates[1:]


@pytest.mark.parametrize(
    "text",
    [
        "haulier,from,per_tonne,fuel_percent\nNorth Haul,2027-01-15,7.35,4.5\n",
        "Carrier;Valid from;Rate ($/t);Fuel %\nNORTH HAUL;15.01.2027;7,35;4,5\n",
        "Rates\n\nHauler,Landing,Effective,$/tonne,Fuel\nNorth Haul,,15 Jan 2027,$7.35,4.5%\n",
    ],
)
def test_a_table_of_rates_as_people_write_it(pay, text):
    assert (pay.bring(text).kind, rates_of(pay)) == ("rates", (NORTH,))
    assert pay.bring(text).already_known == 1


def test_a_row_can_end_one_rate_while_another_begins_the_next(pay):
    done = pay.bring("from,until,per_tonne\n,2027-01-14,\n2027-01-15,,11\n")
    assert (done.added, done.changed) == (1, 1)
    rates = pay.desk.snapshot().yard.rates
    assert [(each.until, each.per_tonne) for each in rates] == [(date(2027, 1, 14), 10), (None, 11)]


def test_bands_come_in_one_cell_or_a_row_each(pay):
    pay.bring('landing,bands\nRidge,"40 km at 7.35, 80 km at 9.10"\n')
    pay.bring("landing,up_to_km,per_tonne,min_tonnes\nCreek,80,9.1,28\nCreek,40,7.35,28\n")
    bands = Band(up_to_km=40, per_tonne=7.35), Band(up_to_km=80, per_tonne=9.1)
    assert [(each.bands, each.per_tonne) for each in rates_of(pay)] == [(bands, 0)] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "haulier,per_load\nNorth Hall,5\n",
            'row 2: there is no haulier "North Hall". Did you mean',
        ),
        ("landing,per_load\nRidge,5\nridge,6\n", "row 3: it ties with row 2"),
        (
            "from,per_load\n2027-01-15,5\n",
            "row 2: .*rate 1 .any load. and rate 2 .* until 2027-01-14",
        ),
        ("mill,from,until,per_load\nyard,2027-02-01,2027-01-01,5\n", "row 2: until .* is before"),
        ("mill,from,per_load\nyard,soon,5\n", "row 2, column from"),
        ("mill,up_to_km,per_tonne\nyard,40,5\nyard,40,6\n", "row 3: .* up to 40 km already"),
    ],
)
def test_a_faulty_table_changes_nothing(pay, text, message):
    with pytest.raises(Refusal, match=message):
        pay.bring(text)
    assert rates_of(pay) == ()


def test_a_workbooks_five_per_cent_is_not_taken_for_a_twentieth_of_one(pay, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["haulier", "from", "per_tonne", "fuel"])
    book.active.append(["North Haul", date(2027, 1, 15), 7.35, 0.045])
    book.save(file := tmp_path / "rates.xlsx")
    with pytest.raises(Refusal, match=r"0\.045 could be 4\.5% or 0\.045%"):
        import_table(pay.desk, file, Hints())
    book.active["D2"] = 4.5
    book.save(file)
    import_table(pay.desk, file, Hints())
    assert rates_of(pay) == (NORTH,)
