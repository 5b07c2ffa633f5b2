from pathlib import Path

import pytest

from haulboard.desk.files import yard_as_toml
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.degrees import read_longitude
from haulboard.engine.yard_file.draft import draft_of, yard_of
from haulboard.engine.yard_file.file import parse_yard

TEXT = (Path(__file__).parents[2] / "fixtures" / "every-map-key.toml").read_text("utf-8")
YARD = parse_yard(TEXT.encode())


def test_they_come_back_from_the_file_and_from_the_forms():
    assert parse_yard(yard_as_toml(YARD).encode()) == YARD == yard_of(draft_of(YARD))
    assert (YARD.mills[0].lon, YARD.mills[0].radius_m, YARD.mills[1].radius_m) == (
        -94.4872,
        450,
        300,
    )


@pytest.mark.parametrize(
    "typed", [-94.51, "-9.451E+01", "−94,51", "94.51° W", "W 94.51", "94°30'36\"w", "'-94.51"]
)
def test_degrees_are_read_as_maps_write_them(typed):
    assert read_longitude(typed) == -94.51


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("lat = 50.05", "lat = -94.3", "landing L1: lat: must be from -90 to 90"),
        ("lat = 50.05", 'lat = "50 W"', "landing L1: lat: must be degrees"),
        ("lat = 50.05", "lat = nan", "landing L1: lat: must be degrees"),
        ("lat = 49.7\n", "", "home Farm: lat is missing, which lon needs"),
        ("lat = 50.05\nlon = -94.3", "lat = 0\nlon = 0", "both 0"),
        ("radius_m = 800", "radius_m = 0.3", "radius_m: must be at least 10 metres"),
        ("days = 14", "days = 0", "keep_positions_days: must be at least 1"),
        ("jean-phone", "035693803564380", "T1 and T2 both have the tracker"),
        ("T2 = ", "T3 = ", 'trackers: there is no truck "T3"'),
    ],
)
def test_a_slip_is_refused_with_its_place(old, new, cause):
    with pytest.raises(Refusal, match=cause):
        parse_yard(TEXT.replace(old, new).encode())


def test_they_are_imported_from_tables(office, haulboard, tmp_path):
    (landings := tmp_path / "landings.csv").write_text(
        "Landing;Latitude;Longitude;Radius (m)\nL1;50,05;-94,300;800\n"
    )
    (trucks := tmp_path / "trucks.csv").write_text("truck,IMEI\nT1,0356938\nT3,861\n")
    code, _, error = haulboard("import", landings, trucks, now="2027-01-11T05:00")
    assert code == 0, error
    yard = office.desk.snapshot().yard
    assert (yard.landings[0].lat, yard.landings[0].lon, yard.landings[0].radius_m) == (
        50.05,
        -94.3,
        800,
    )
    assert [group.trackers for group in yard.trucks] == [(("T1", "0356938"), ("T3", "861"))]
