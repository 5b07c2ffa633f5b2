from pathlib import Path
from types import SimpleNamespace

import pytest

from haulboard.desk.files import load_yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.sources import find_sources
from haulboard.engine.tables.yard_parts import merge_into

YARD = load_yard(Path(__file__).parents[2] / "fixtures" / "every-week-key.toml")


def merged(text):
    sources, _ = find_sources([("table.csv", text.encode())], YARD, Hints())
    yard, (tally,) = merge_into(sources, YARD)
    return SimpleNamespace(yard=yard, **vars(tally))


def test_stock_comes_in_one_cell_or_in_a_row_for_each_product():
    cells = merged(
        'Landing,Stock,Hours\nL1,"Spruce 4, fir 16 = 2","Mon,Tue 6:00-9:00; Sat 7:00-9:00"'
    )
    landing = cells.yard.landings[0]
    assert landing.stock.by_product == (("spruce", 4), ("pulp, 2.5 m", 3), ("fir 16", 2))
    assert [hours.days for hours in landing.hours] == [(0, 1), (5,)]
    rows = merged("landing,product,stock,production\nL1,spruce,4,3\nl1,fir 16,2,\n")
    landing = rows.yard.landings[0]
    assert (rows.changed, landing.stock.total, landing.produces.total) == (["L1"], 4 + 3 + 2, 3 + 1)


def test_trucks_keep_what_the_table_does_not_say_and_plates_split_no_group():
    result = merged("Truck,Plate,Carrier,Duty,Rest hours\nT1,XY 9,,,\nT2,,,,\nT4,Z 1,B,nz,9:30\n")
    assert (result.added, result.changed, result.same) == (["T4"], ["T1"], ["T2"])
    first, _, new = result.yard.trucks
    assert (first.plates, first.duty) == ((("T1", "XY 9"), ("T2", "C=D, 4")), YARD.trucks[0].duty)
    assert (new.haulier, new.duty.max_work_hours, new.duty.rest_hours) == ("B", 13, 9.5)


def test_products_homes_and_drivers():
    birch = merged('Product,Price per load,Weekly order\nbirch,"$1,200.50",8\n').yard.products[-1]
    assert (birch.name, birch.revenue_per_load, birch.min_per_week) == ("birch", 1200.5, 8)
    farm = merged("Home,Minutes to yard,Direct roads\nFarm,0:20,L1 35\n").yard.homes[-1]
    assert (farm.minutes_to_yard, farm.minutes_to) == (20, (("L1", 35),))
    drivers = merged("Truck,Driver,Mobile\nt1,Driver 9,\nT3,Driver 3,0155 0103\n").yard.drivers
    assert [(each.truck, each.name, each.phone) for each in drivers] == [
        ("T1", "Driver 9", "+1 555 0101"),
        ("T3", "Driver 3", "0155 0103"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("truck,driver,phone\nT9,Driver 9,1", 'row 2, column truck: there is no truck "T9"'),
        ("truck,home,plate\nT1,Town,1", 'row 2, column home: there is no home "Town"'),
        ("truck,duty\nT1,mars", "row 2, column duty: there is no preset"),
        ("landing,product,stock\nL1,spruce,1\nL1,spruce,2", "L1 is in row 2 too"),
        ("landing,room\nL1,2", r"row 2: landing L1: stock \(12\) is above room"),
    ],
)
def test_a_fault_names_its_row(text, cause):
    with pytest.raises(Refusal, match=cause):
        merged(text)
