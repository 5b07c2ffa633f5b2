"""An import lists all that is wrong, and changes only what it mentions."""

import random
from datetime import date
from decimal import Decimal

import pytest

from haulboard.desk.records.exporting import export_trips
from haulboard.desk.records.importing import import_table
from haulboard.desk.records.reporting import report_days
from haulboard.desk.records.statement_files import statement_export, statement_json
from haulboard.desk.records.statements import make_statement
from haulboard.desk.setup import rename
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document
from tests.unplanned import open_office as open_office

TRIP = "T1,L1,2027-01-04 06:00,2027-01-04 08:00"


@pytest.fixture
def office(open_office):
    document = small_document()
    document["products"] = [{"name": "fir"}, {"name": "pulp"}]
    document["homes"] = [{"name": "Hill", "minutes_to_yard": 20, "minutes_to": {"L1": 30}}]
    document["landings"][0] |= {"stock": {"fir": 9, "pulp": 9}, "cost": 101.25}
    document["trucks"][0]["cost_factor"] = 1.1
    return open_office(yard_from_document(document))


def bring(office, saved, **options):
    path = office.path.with_name("file.csv")
    path.write_bytes(saved if isinstance(saved, bytes) else saved.encode())
    result = import_table(office.desk, path, Hints(), **options)
    return result.added, result.changed, result.already_known


def faults(office, saved):
    with pytest.raises(Refusal) as refusal:
        bring(office, saved)
    lines = str(refusal.value).partition("file.csv: ")[2].splitlines()
    return [line.partition(":")[0] for line in lines]


def test_every_fault_of_a_file_of_trips_is_listed(office):
    rows = ["T1,,soon,later,lots", f"{TRIP},30", "T2,L1,2027-01-04 06:00,2027-01-04 05:00,30"]
    rows += ["T3,L1,2027-01-04 06:00,,30", f"{TRIP},30,5"]
    assert faults(office, "\n".join(["truck,landing,departed,arrived,tonnes", *rows])) == [
        *(f"row 2, column {each}" for each in ("landing", "tonnes", "departed", "arrived")),
        *("row 4, column arrived", "row 5, column arrived", "row 6"),
    ]


def test_every_fault_of_a_file_of_landings_is_listed(office):
    text = "name,cost,min loads,max loads\nL1,dear,-1,\nL2,,9,2\nL9,5,,\nL2,,,\n"
    assert faults(office, text) == [
        *("row 2, column cost", "row 2, column min loads", "row 3", "row 4", "row 5, column name")
    ]


def test_the_same_fault_in_many_rows_takes_one_line(office):
    with pytest.raises(Refusal, match=r"row 2, column duty: .* Rows 3, 4 too\.$"):
        bring(office, "truck,duty\nT1,mars\nT2,mars\nT3,mars\n")


def test_the_headings_that_yards_use(office):
    assert bring(office, "Unit,Payload,HOS\nT9,31,canada\n") == (1, 0, 0)
    assert bring(office, "Unit,Driver,Phone\nT9,Driver 9,555\n") == (1, 0, 0)
    assert bring(office, "Landing,Loads/hr\nL2,3\n") == (0, 1, 0)
    assert bring(office, "Product,Loads per week\nfir,12\n") == (0, 1, 0)
    assert bring(office, f"Unit,Landing,Departed,Arrived\n{TRIP}\n") == (1, 0, 0)
    yard = office.desk.yard
    assert (yard.group_of["T9"].payload_tonnes, bool(yard.group_of["T9"].duty)) == (31, True)
    assert (yard.landings[1].loads_per_hour, yard.products[0].min_per_week) == (3, 12)


@pytest.mark.parametrize("text", ["name,product,stock\nL1,pulp,3", "name,stock\nL1,pulp 3"])
@pytest.mark.parametrize("when", ["2027-01-11T09:00", "2027-01-13T09:00"])
def test_a_count_of_one_product_leaves_the_others(office, text, when):
    office.at("07:00").radio("stock L1 20 fir")
    office.radio("stock L1 15 pulp")
    office.radio("depart T1 L1 fir")
    office.at("09:00").radio("arrive T1")
    bring(office.at(when), text)
    wood = office.desk.snapshot().wood
    assert (wood.lying("L1", "fir"), wood.lying("L1", "pulp")) == (19, 3)


def test_a_new_road_leaves_a_homes_others(office):
    bring(office, "home,direct roads\nHill,L2 50\n")
    assert office.desk.yard.homes[0].minutes_to == (("L1", 30), ("L2", 50))


def test_a_replaced_trip_keeps_what_the_file_leaves_out(office):
    head = "truck,landing,departed,arrived"
    bring(office, f"{head},tonnes,product,ticket,from\n{TRIP},29,fir,77,Hill\n")
    assert bring(office, f"{head},tonnes\n{TRIP},\n", replace=True) == (0, 0, 1)
    assert bring(office, f"{head}\n{TRIP.replace('08:00', '08:10')}\n", replace=True) == (0, 1, 0)
    (line,) = make_statement(office.desk, date(2027, 1, 4), None).whole.lines
    assert (line.arrived - line.departed).seconds == 130 * 60
    assert (line.tonnes, line.product, line.ticket, line.origin) == (29, "fir", "77", "Hill")


@pytest.mark.parametrize("name_is_reused", [False, True])
def test_an_export_from_before_some_renames_adds_nothing(office, name_is_reused):
    office.at("06:00").radio("depart T1 L1 fir")
    office.at("08:00").radio("arrive T1")
    exports = []
    for old, new in ("T1", "Red"), ("Red", "Blue"):
        exports.append(export_trips(office.desk).as_bytes("csv"))
        rename(office.desk, old, new)
    if name_is_reused:
        bring(office, "truck,payload\nT1,30\n")
    rename(office.desk, "L1", "Ridge")
    assert [bring(office, each) for each in exports] == [(0, 0, 1)] * 2


def test_the_lines_of_a_statement_add_up_to_its_total_and_the_reports(office):
    chance = random.Random(3)
    rows = [
        f"T{truck},L1,2027-01-04 {hour:02}:00,2027-01-04 {hour + 1:02}:50,{chance.choice('57')}1234"
        for truck in (1, 2, 3)
        for hour in (6, 9, 12)
    ]
    bring(office, "\n".join(["truck,landing,departed,arrived,net (lb)", *rows]))
    day = date(2027, 1, 4)
    statement, report = make_statement(office.desk, day, day), report_days(office.desk, day, day)
    text = statement_export(statement).as_bytes("text").decode()
    lines = [line.split()[-2:] for line in text.splitlines() if line.startswith("2027-01-04 ")]
    tonnes, cost = (sum(map(Decimal, column)) for column in zip(*lines, strict=True))
    # 101.25 at a factor of 1.1 is 111.375, which rounds up.
    assert cost == 9 * Decimal("111.38")
    assert f"{tonnes} tonnes, cost 1,002.42" in text
    assert statement_json(statement)["totals"]["cost"] == 1002.42
    assert (report.total.cost, report.total.tonnes) == pytest.approx((1002.42, float(tonnes)))
