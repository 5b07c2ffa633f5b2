import io
import random

import openpyxl
import pytest

from haulboard.engine.model.roads import Leg
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.sources import find_sources
from haulboard.engine.tables.yard_parts import merge_into
from haulboard.engine.yard_file.file import yard_from_document
from tests.regions import region_document, two_mills

REGION = two_mills(trucks=2)


def merged(saved, name="table.csv", yard=REGION, kind=None):
    files = saved if isinstance(saved, dict) else {name: saved}
    files = [(a, data.encode() if isinstance(data, str) else data) for a, data in files.items()]
    return merge_into(find_sources(files, yard, Hints(), kind)[0], yard)[0]


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        "name,unloading,turnaround_minutes,reported\n"
        'Dryden,"Mon-Fri 06:00-18:00 at 2.5, Sat 06:00-12:00 at 1",20,false',
        "Mill;Hours;Loads per hour;Turnaround (min);Reported\r\n"
        "Dryden;Mon-Fri 6:00-18:00;2,5;0:20;No\r\nDryden;Sat 6am-12pm;1;;\r\n",
    ],
)
def test_a_mills_windows_come_in_one_cell_or_in_a_row_each(saved):
    mill = merged(saved).mill_named["Dryden"]
    windows = [(each.hours.days, each.per_hour) for each in mill.unloading]
    assert windows == [((0, 1, 2, 3, 4), 2.5), ((5,), 1)]
    assert (mill.turnaround_minutes, mill.reported) == (20, False)


def test_a_table_that_could_hold_landings_goes_by_its_names_or_its_title():
    assert "Dryden" in merged("name,hours,loads_per_hour\nDryden,6h-18h,4", "mills.csv").mill_names
    (window,) = merged("name,loads_per_hour\nkenora,5").mill_named["Kenora"].unloading
    assert (window.hours, window.per_hour) == (REGION.mill_named["Kenora"].unloading[0].hours, 5)


def test_orders_keep_what_the_table_does_not_say():
    yard = merged("Mill,Species,Loads per week\nkenora,Pulp,10\nKenora,spruce,4\nyard,spruce,9")
    assert {key: (a.min_per_week, a.revenue_per_load) for key, a in yard.orders.items()} == {
        ("Kenora", "pulp"): (10, 400),
        ("Kenora", "spruce"): (4, None),
        ("yard", "spruce"): (9, 400),
    }


@pytest.mark.parametrize(
    "saved",
    [
        "from,to,minutes,km\nWest,Kenora,90,80.47",
        "Roads 2027\n\nOrigin;Destination;Time;Distance\nkenora;west;1:30;80,47\n",
        "Landing,Mill,Time (h),Distance (mi)\nWest,Kenora,1.5,50".encode("utf-16"),
        "From\tTo\tHours\tMiles\nWest\tKenora\t1:30\t50",
        ",Kenora (min),Kenora (km)\nWest,90,80.47",
        {"a.csv": ",yard,Kenora\nWest,15,90\nEast,-,", "km.csv": ";Kenora\nWest;80,47"},
        {"a.csv": "Hours,West\nKenora,1.5", "b.csv": "Distances in miles\n,West\nKenora,50"},
        workbook(
            Minutes=[[None, "Two mills", "Kenora"], ["West", 15, 90], ["Kenora", 60, 0]],
            Km=[["From/To", "Kenora", "Total"], ["West", 80.47, 80.47]],
        ),
    ],
    ids=["list", "titled", "units", "miles", "pairs", "files", "corner", "workbook"],
)
def test_a_road_as_people_save_it(saved):
    yard = merged(saved)
    assert yard.roads.to_mill("West", "Kenora") == Leg(90, 80.47)
    assert yard.roads.to_landing("Kenora", "West") == Leg(90, 80.47)
    assert yard.roads.to_mill("East", "Kenora") == Leg(15, 10)
    assert merged(saved, yard=yard) == yard


def test_a_bare_matrix_holds_minutes_unless_it_is_said_to_hold_km():
    assert merged(",Kenora\nWest,75").roads.to_mill("West", "Kenora") == Leg(75, 70)
    assert merged(",Kenora\nWest,75", kind="km").roads.to_mill("West", "Kenora") == Leg(60, 75)


@pytest.mark.parametrize("seed", range(10))
def test_any_roads_are_the_same_as_a_list_and_as_a_matrix(seed):
    draw, places = random.Random(seed), ["yard", "Kenora", "West", "East"]
    pairs = [(a, b) for a in places for b in places if a != b]
    given = {pair: draw.choice([15, 60, 75]) for pair in draw.sample(pairs, 7)}
    listed = ["from,to,minutes", *(f"{a},{b},{minutes}" for (a, b), minutes in given.items())]
    rows = ([a, *(str(given.get((a, b), "")) for b in places)] for a in places)
    for lines in (listed, map(",".join, [["", *places], *rows])):
        roads = merged("\n".join(lines)).roads.minutes
        found = {(a.name, b.name): minutes for (a, b), minutes in roads.items()}
        assert found.items() >= ({(b, a): each for (a, b), each in given.items()} | given).items()


def test_a_workbook_brings_a_mill_with_all_that_names_it_in_any_order():
    yard = merged(
        workbook(
            Roads=[["minutes", "Dryden", "Farm"], ["North", 25, 10], ["Dryden", None, 30]],
            Drivers=[["Truck", "Driver", "Shift"], ["T3", "A", "4h-12h"], ["T3", "B", "12h-20h"]],
            Trucks=[
                ["Truck", "Home", "Cost/h", "Cost per km", "Mills", "Self loader"],
                ["T3", "Farm", 70, 1.1, "Dryden, yard", True],
            ],
            Orders=[["Mill", "Product", "Weekly order"], ["Dryden", "pulp", 8]],
            Landings=[["Landing", "Stock", "km_to"], ["North", "pulp 9", "Dryden 21"]],
            Homes=[["Home", "Minutes to yard"], ["Farm", 45]],
            Mills=[["Mill", "Hours", "Per hour"], ["Dryden", "06:00-18:00", 3]],
        )
    )
    document = region_document(trucks=2)
    crane = [{"hours": "06:00-18:00", "per_hour": 3}]
    document["mills"] += [{"name": "Dryden", "unloading": crane, "minutes_to": {"Farm": 30}}]
    document["orders"] += [{"mill": "Dryden", "product": "pulp", "min_per_week": 8}]
    roads = {"minutes_to": {"Dryden": 25, "Farm": 10}, "km_to": {"Dryden": 21}}
    document["landings"] += [{"name": "North", "stock": {"pulp": 9}, **roads}]
    document["homes"] = [{"name": "Farm", "minutes_to_yard": 45}]
    rates = {"cost_per_hour": 70, "cost_per_km": 1.1, "self_loading": True}
    document["trucks"] += [{"names": ["T3"], "home": "Farm", "mills": ["Dryden", "yard"], **rates}]
    document["drivers"] = [
        {"truck": "T3", "name": "A", "shift": "04:00-12:00"},
        {"truck": "T3", "name": "B", "shift": "12:00-20:00"},
    ]
    assert yard == yard_from_document(document)


def test_one_of_two_drivers_is_changed_by_name_or_by_shift():
    yard = merged("truck,driver,shift\nT1,A,06:00-09:00\nT1,B,09:00-13:00")
    yard = merged("truck,driver,phone,shift\nT1,b,555 0102,\nT1,C,,06:00-09:00", yard=yard)
    assert [(a.name, a.phone) for a in yard.drivers] == [("C", None), ("b", "555 0102")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("mill,turnaround\nDryden,5", "row 2: mill Dryden: a new mill needs the columns hours"),
        ("mill,hours,per_hour\nD,6h-9h,\nD,9h-18h,4", "row 2: per_hour is missing [^\n]*$"),
        ("mill,hours,per_hour\nD,early,2\nD,9h-18h,4", 'row 2: hours: "early" is not a span'),
        ("mill,hours,per_hour\nD,6h-10h,2\nD,9h-18h,4", "row 3: 06:00-10:00 overlaps 09:00"),
        ("mill,hours,per_hour\nWest,6h-18h,4", "row 2: mill West: a landing has that name too"),
        ("mill,product\nKenra,pulp", 'row 2, column mill: .* "Kenra". Did you mean Kenora'),
        ("mill,product\nKenora,pulp\nKenora,Pulp", "row 3, .* pulp for Kenora is in row 2 too"),
        ("mill,min_per_week\nKenora,3", "row 2: product is missing"),
        ("from,to,km\nWest,Kenora,-3", "row 2, column km: can't be negative"),
        ("from,to,hours\nWest,Kenora,25", "row 2, column hours: .*24"),
        ("from,to,km\nWest,West,3", "row 2, column km: a road can't lead from West to itself"),
        ("from,to,km\nWest,yard,3\nWest,yard,4", "row 3, .* another figure in row 2"),
        (",yard,Kenra\nWest,16,61", 'row 1: there is no landing, mill or home "Kenra"'),
        (",yard,Kenora\nWest,16,far", "row 2, column Kenora: must be a number"),
        (",A,B\nC,1,2", "(?s:.*)A matrix of roads has the yard's landings"),
        ("truck,driver,shift\nT1,A,6h-10h\nT1,B,9h-13h", "row 3: .* 06:00-10:00 overlaps 09:00"),
    ],
)
def test_a_fault_names_its_file_and_row(text, cause):
    with pytest.raises(Refusal, match=f"^table.csv: {cause}"):
        merged(text)
