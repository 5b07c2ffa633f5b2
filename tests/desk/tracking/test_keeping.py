import sqlite3
import struct
from contextlib import closing
from dataclasses import replace

from haulboard.desk.setup import update_yard
from haulboard.desk.tracking.intake import take_fixes
from haulboard.desk.tracking.keeping import forget_old_positions
from haulboard.engine.model.workday import DAY, MINUTE
from haulboard.engine.tracking.fixes import Fix
from tests.desk.tracking.feeding import ONE_TRIP, live, loads, log, parked, send, stored
from tests.tracks import CAFE, L1


def test_fixes_at_no_place_or_with_a_wrong_date_are_not_kept(office):
    good = parked(office).fixes[-1]
    wrong = [good._replace(at=good.at + days * DAY) for days in (-1024 * 7, -31, 1)]
    taken = take_fixes(office.at("06:00").desk, {"T1": [good, Fix(good.at - MINUTE, 0, 0), *wrong]})
    assert (taken.new, taken.nowhere, taken.wrong_date) == (1, 1, 3)
    assert stored(office) == [good]


def test_a_clock_that_is_a_little_fast_puts_no_report_in_the_future(office):
    fixes = parked(office).trip(L1).fixes
    take_fixes(office.at("07:33").desk, {"T1": fixes[:107]})
    assert all(each.at <= office.now for each in office.desk.snapshot().reports)


def test_old_fixes_leave_the_file_and_their_reports_stay(office):
    fixes, day = parked(office).trip(L1).fixes, office.now.date()
    send(office, fixes)
    forget_old_positions(office.at("2027-02-10T05:00").desk)
    assert stored(office) == fixes
    update_yard(office.desk, replace(office.desk.yard, keep_positions_days=7))
    office.replan()
    assert stored(office) == [] and office.desk.snapshot().sightings == {}
    assert struct.pack(">d", fixes[50].lon) not in office.path.read_bytes()
    assert log(office, day) == ONE_TRIP


def test_nothing_is_kept_from_outside_the_shift(office):
    early = parked(office, "04:40").to(CAFE).stand(10).fixes
    evening = parked(office, "17:20").to(CAFE).stand(300).fixes
    assert send(office, early + evening).off_shift == len(early + evening)
    with closing(sqlite3.connect(office.path)) as store:
        assert not store.execute(
            "SELECT truck FROM positions UNION SELECT truck FROM sightings"
        ).fetchall()
    assert log(office) == []


def test_a_trip_that_outlasts_its_shift_is_followed_in_and_then_forgotten(office):
    fixes = parked(office, "15:50").trip(L1).to(CAFE).stand(20).fixes
    live(office.at("15:30"), fixes)
    assert loads(office) == [("L1", "17:25", None)]
    assert stored(office)[-1].at == office.time("17:00")
    send(office, fixes[:30])
    send(office, parked(office, "2027-01-12T05:20").fixes)
    assert len(log(office, fixes[0].at.date())) == 3
