"""A unit or zone in a heading is used or refused, and a refusal's hint works."""

import re
import shlex
from zoneinfo import ZoneInfo

import pytest

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.counts import read_production
from haulboard.engine.tables.layouts import LANDINGS, PRODUCTION, TRUCKS
from haulboard.engine.tables.numbers import Numbers
from tests.engine.tables.saving import YARD, table_of, times_in, trips_in

ROW = "T1,L1,2027-01-05 11:00,2027-01-05 13:00"


def zoned(said):
    return f'truck,landing,"Departed{said}","Arrived{said}"\n{ROW}\n'


@pytest.mark.parametrize(
    ("left", "headings"),
    [
        ("06:00", [" (GMT)", " [UTC]", " GMT", "_utc", " (Z)", " time (UTC+00:00)"]),
        ("06:00", [" (yyyy-mm-dd hh:mm, UTC)", " (Europe/London)", " (time) (GMT)"]),
        ("04:00", [" (UTC+2)", " (GMT +02:00)", " (+0200)", " UTC+2", " (EET, UTC+2)"]),
        ("00:30", [" (UTC+5:30)"]),
        ("14:00", [" (UTC−8)", " (US/Pacific)", " (America/Los_Angeles)"]),
        ("11:00", [" (local)", " (EST)", " (ET)", " (24h)", " (actual)", " (dd/mm/yyyy hh:mm)"]),
    ],
)
def test_a_zone_in_a_heading_is_used(left, headings):
    assert {each: times_in(zoned(each))[0][2:] for each in headings} == dict.fromkeys(
        headings, left
    )


@pytest.mark.parametrize(
    "saved",
    [
        f"truck,landing,departed,arrived\n,,GMT,GMT\n{ROW}",
        f"truck,landing,departed (UTC),arrived (UTC)\n,,hh:mm,hh:mm\n{ROW}",
        f"All times are in UTC\n\ntruck,landing,departed,arrived\n{ROW}",
        "truck,landing,Date (UTC),departed,arrived\nT1,L1,2027-01-05,11:00,13:00",
        "truck,landing,Out (UTC),In (local)\nT1,L1,2027-01-05 11:00,08:00",
        "truck,landing,Out (UTC+9),In (UTC+9)\nT1,L1,2027-01-05 20:00,2027-01-05T13:00Z",
    ],
)
def test_a_zone_is_used_wherever_it_stands(saved):
    assert times_in(saved) == ["5 06:00", "5 08:00"]


@pytest.mark.parametrize("said", ["PST", "EDT", "CET", "Pacific", "km", "UTC+2.5", "planned"])
def test_a_zone_that_is_in_doubt_is_refused(said):
    with pytest.raises(Refusal, match=f"(?is){re.escape(said)}.*--timezone"):
        trips_in(zoned(f" ({said})"))


def test_the_flag_settles_a_zone_s_short_name():
    assert times_in(zoned(" (PST)"), zone=ZoneInfo("America/Vancouver"))[0] == "5 14:00"


def value(heading, cell, layout=LANDINGS, **hints):
    table = table_of(f'name,"{heading}"\nA,"{cell}"\n', layout, **hints)
    column, ((_, row),) = list(table.columns)[1], table.rows()
    return column, Numbers(table, [column]).read(table.cell(row, column), column)


@pytest.mark.parametrize(
    ("heading", "cell", "layout", "expected"),
    [
        ("Round trip (h)", "2.5", LANDINGS, ("round_trip_minutes", 150)),
        ("Cost", "$1,200", LANDINGS, ("cost", 1200)),
        ("Cost (€)", "1.200", LANDINGS, ("cost", 1200)),
        ("Round trip (hrs.)", "2:30", LANDINGS, ("round_trip_minutes", 150)),
        ("Round trip [h:mm]", "2:30", LANDINGS, ("round_trip_minutes", 150)),
        ("Round trip (sec)", "9000", LANDINGS, ("round_trip_minutes", 150)),
        ("Round trip hours", "2.5", LANDINGS, ("round_trip_minutes", 150)),
        ("Round trip", "2.5 h", LANDINGS, ("round_trip_minutes", 150)),
        ("Cost ($/load)", "$1,200.00", LANDINGS, ("cost", 1200)),
        ("Cost (CAD per trip)", "200", LANDINGS, ("cost", 200)),
        ("Cost $", "200", LANDINGS, ("cost", 200)),
        ("Max (t)", "200", LANDINGS, ("max_tonnes", 200)),
        ("Max (kg/day)", "200000", LANDINGS, ("max_tonnes", 200)),
        ("Max (loads/day)", "9", LANDINGS, ("max_loads", 9)),
        ("Loading rate (loads/h)", "2", LANDINGS, ("loads_per_hour", 2)),
        ("Payload (kgs)", "35000", TRUCKS, ("payload_tonnes", 35)),
        ("Payload (short tons)", "10", TRUCKS, ("payload_tonnes", 9.071847)),
        ("Cost factor (%)", "110", TRUCKS, ("cost_factor", 1.1)),
        ("Cost factor %", "110", TRUCKS, ("cost_factor", 1.1)),
        ("Cost factor", "110%", TRUCKS, ("cost_factor", 1.1)),
    ],
)
def test_a_unit_is_used(heading, cell, layout, expected):
    assert value(heading, cell, layout) == expected


@pytest.mark.parametrize(
    ("heading", "cell", "layout"),
    [
        *((f"Cost{unit}", "6", LANDINGS) for unit in (" ($/t)", " $/km", "/t", " (%)", " ($000)")),
        *((f"Round trip{unit}", "90", LANDINGS) for unit in (" (km)", " km", " (mm:ss)")),
        *((f"Loading rate ({unit})", "60", LANDINGS) for unit in ("t/h", "min/load", "loads/day")),
        *((f"Max ({unit})", "60", LANDINGS) for unit in ("m3", "loads/week", "%")),
        ("Round trip (h:mm)", "2.30", LANDINGS),
        ("Round trip", "30 t", LANDINGS),
        ("Cost", "$6/t", LANDINGS),
        ("Cost (k$)", "1", LANDINGS),
        ("Payload (m³)", "40", TRUCKS),
        ("Cost factor (%)", "10", TRUCKS),
        ("Shift (UTC)", "05:00-17:00", TRUCKS),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(heading, cell, layout):
    with pytest.raises(Refusal, match=r"can't be turned|must be|unclear|yard's clock"):
        value(heading, cell, layout)


def test_of_two_columns_the_one_whose_unit_fits_is_read():
    table = table_of("name,Round trip (km),Round trip (h)\nA,90,2\n", LANDINGS)
    assert table.columns["round_trip_minutes"].index == 2


def test_a_heading_that_only_starts_like_a_column_is_left_alone():
    saved = f"truck,landing,departed,arrived,Truck hours,Loaded km,In km\n{ROW},3,40,90210\n"
    assert trips_in(saved)[0].loaded is None


def test_production_and_its_stock_share_a_unit():
    saved = "landing,date,Production (kg),Stock (t)\nL1,2027-01-05,70000,35\n"
    (day,) = read_production(table_of(saved, PRODUCTION), YARD)
    assert (day.amount, day.in_tonnes, day.stock) == (70, True, 35)
    with pytest.raises(Refusal, match="must be in loads, as the production is"):
        read_production(table_of(saved.replace(" (kg)", ""), PRODUCTION), YARD)


@pytest.mark.parametrize(
    ("head", "rest"),
    [
        ("truck,landing,departed,arrived,Net (m3)", ",40"),
        ("truck,landing,departed,arrived,Net ($/t)", ",40"),
        ("truck,landing,departed,arrived,Net (kg),Net (t)", ",30000,30"),
        ("truck,landing,Departed (Bob's watch),Arrived (Bob's watch)", ""),
        ("truck,landing,departed,arrived,Net (dry)", ",30"),
        ("truck,landing,Departed (GMT+1),Arrived", ""),
    ],
)
def test_following_a_refusal_s_flags_reads_the_file(head, rest):
    pairs = []
    for _ in range(3):
        try:
            (trip,) = trips_in(f"{head}\n{ROW}{rest}\n", columns=tuple(pairs))
            break
        except Refusal as refusal:
            flag = re.search(r"""--map (".*?"|'.*')""", str(refusal))[1]
            pairs.append(tuple(shlex.split(flag)[0].split("=")))
    assert pairs and trip.minutes == 120 and trip.tonnes in (None, 30)


def test_every_heading_is_listed_whole_and_can_be_mapped():
    long = "Time at which the vehicle came back over the weighbridge"
    headings = ["a", "b", "c", "d", "e", "f", "#", "Truck", "departed", long]
    saved = ",".join(headings) + "\n,,,,,," + ROW.replace("T1,L1", "T1,L2")
    with pytest.raises(Refusal) as refused:
        trips_in(saved)
    assert all(f'"{each}"' in str(refused.value) for each in headings)
    (trip,) = trips_in(saved, columns=(("#", "truck"), ("Truck", "landing"), (long, "arrived")))
    assert (trip.truck, trip.landing) == ("T1", "L2")


@pytest.mark.parametrize("heading", ["kg", "GrossKg", "Kg on the scale", "Mass/kg", "Mass {kg}"])
def test_a_heading_that_is_mapped_keeps_its_unit(heading):
    saved = f"truck,landing,UTC left,Back again GMT,{heading}\n{ROW},500\n"
    pairs = ("UTC left", "departed"), ("Back again GMT", "arrived"), (heading, "tonnes")
    assert times_in(saved, columns=pairs) == ["5 06:00", "5 08:00"]
    assert trips_in(saved, columns=pairs)[0].tonnes == 0.5


def test_weights_with_no_unit_take_the_flag_s():
    saved = f"truck,landing,departed,arrived,Net\n{ROW},30500\n"
    with pytest.raises(Refusal, match="--weights kg"):
        trips_in(saved)
    assert trips_in(saved, weights="kg")[0].tonnes == 30.5
    assert trips_in(saved, columns=(("Net", "tonnes (kg)"),))[0].tonnes == 30.5
