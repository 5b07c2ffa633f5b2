import json

import pytest

from tests.desk.tracking.feeding import ONE_TRIP, log, parked, stored
from tests.tracks import L1

NOW = "2027-01-11T08:00"
HEADER = "truck,at,lat,lon\n"


@pytest.fixture
def fixes(office):
    return parked(office.at("08:00")).trip(L1).fixes


@pytest.fixture
def run(haulboard, tmp_path):
    def command(name, text, *flags, file="track.csv", encoding="utf-8"):
        (tmp_path / file).write_text(text, encoding)
        return haulboard(name, tmp_path / file, *flags, now=NOW)

    return command


def as_lines(fixes, **changes):
    rows = ({"event": "position", "truck": "T1", **a._asdict(), "at": str(a.at)} for a in fixes)
    return "".join(json.dumps(row | changes) + "\n" for row in rows)


def as_gpx(fixes, name=""):
    point = '<trkpt lat="{0.lat}" lon="{0.lon}"><time>{0.at:%FT%T}.250Z</time></trkpt>\n'
    return (
        '<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1">'
        '<metadata><name>T2</name></metadata><wpt lat="1" lon="1"/>'
        f"<trk><name>{name}</name><trkseg>{''.join(map(point.format, fixes))}</trkseg></trk></gpx>"
    )


@pytest.mark.parametrize("truck", ["T1", "861001"])
def test_record_takes_positions_and_says_what_they_made(office, fixes, run, truck):
    code, said, _ = run("record", as_lines(fixes, truck=truck, speed=3))
    assert (code, said.splitlines()) == (
        0,
        ["Recorded 121 positions.", *(f"{a}." for a in ONE_TRIP)],
    )
    again = json.loads(run("record", as_lines(fixes), "--json")[1])
    assert (again["recorded"], again["already_known"]) == (0, 121)


@pytest.mark.parametrize(
    "wrong", [{"at": "1970-01-01T00:00:00Z"}, {"at": "2046-08-27 08:00"}, {"lat": 0, "lon": 0}]
)
def test_a_trackers_own_fault_holds_up_no_other_line(office, fixes, run, wrong):
    code, said, _ = run("record", as_lines(fixes[:1], **wrong) + as_lines(fixes))
    assert code == 0 and "Not kept: 1 position" in said and stored(office) == fixes


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"lat": 91}, "lat: must be from -90 to 90"),
        ({"lon": float("nan")}, "lon: must be degrees"),
        ({"lon": None}, "lon is missing"),
        ({"at": "soon"}, "at: "),
        ({"truck": "T9"}, "T9"),
        ({"latt": 1}, 'position has no key "latt"'),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_kept(office, fixes, run, wrong, cause):
    code, _, error = run("record", as_lines(fixes[:2]) + as_lines(fixes[2:3], **wrong))
    assert code == 1 and "line 3: " in error and cause in error and stored(office) == []


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (HEADER, "T1,{0.at},{0.lat},{0.lon}"),
        ("Vehicle;Date;Time;Latitude;Longitude\n", "1;{1:%d.%m.%Y;%H:%M:%S};{2};{3}"),
        ("IMEI\tTimestamp\tLat\tLng\tSpeed\n", "861001\t{4}000\t{0.lat}°N\t{5} W\t9"),
        (
            "deviceName,fixTime (UTC),latitude,longitude,valid\n",
            "t1,{0.at:%F %T},{0.lat},{0.lon},true",
        ),
    ],
)
def test_a_table_is_read_however_it_was_written(office, fixes, run, header, row):
    def written(fix):
        commas = (str(each).replace(".", ",") for each in fix[1:])
        local = fix.at.astimezone(office.desk.yard.zone)
        return row.format(fix, local, *commas, int(fix.at.timestamp()), -fix.lon)

    flags = ["--day-first"] * ("Date" in header)
    code, _, error = run("positions", header + "\n".join(map(written, fixes[::-1])), *flags)
    assert code == 0, error
    assert stored(office) == fixes and log(office) == ONE_TRIP


@pytest.mark.parametrize(
    ("name", "file", "flags", "encoding"),
    [
        ("T1", "a.gpx", [], "utf-8-sig"),
        ("Morning drive", "T1.gpx", [], "utf-8"),
        ("", "a.txt", ["--truck", "1"], "utf-16"),
    ],
)
def test_gpx_is_of_the_truck_that_its_track_its_file_or_the_flag_names(
    office, fixes, run, name, file, flags, encoding
):
    said = run("positions", as_gpx(fixes, name), "--json", *flags, file=file, encoding=encoding)[1]
    assert json.loads(said)["positions"] == len(fixes) and stored(office) == fixes


def test_other_peoples_trucks_and_rows_with_no_position_are_skipped_with_a_note(office, fixes, run):
    rows = "T1,2027-01-11 06:00,49,-94\nVan,2027-01-11 06:00,49,-94\nT1,2027-01-11 06:01,,\n"
    code, said, notes = run("positions", HEADER + rows)
    assert (code, said) == (0, "Kept 1 position.\n") and '"Van"' in notes and "no position" in notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "T1,2027-01-11 06:00,49,-94\nT1,2027-01-11 06:01,49,east\n", "row 3"),
        (HEADER + "T1,,49,-94\n", "no time"),
        ("truck,at,lat\nT1,2027-01-11 06:00,49\n", "lon"),
        ("at,lat,lon\n2027-01-11 06:00,49,-94\n", "--truck"),
        ("<gpx><trk>\n<trkseg>", "line 2: not valid GPX"),
        ('<gpx><trk><trkpt lat="x" lon="1"><time>1</time></trkpt></trk></gpx>', "line 1: lat"),
        ('<?xml version="1.0"?><kml/>', "not GPX"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "no entities"),
        ("<gpx/>", "no track"),
    ],
)
def test_a_bad_file_is_refused_whole_with_its_place_and_cause(office, run, text, cause):
    code, _, error = run("positions", text)
    assert code == 1 and "track.csv: " in error and cause in error and stored(office) == []
