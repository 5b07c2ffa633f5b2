"""Handing a track to an office, and reading what it made of it."""

from haulboard.db.positions import fixes_of
from haulboard.desk.reports.corrections import day_log
from haulboard.desk.tracking.intake import take_fixes
from haulboard.engine.model.workday import DAY, clock
from tests.tracks import YARD, Drive

ONE_TRIP = [
    "T1 left 06:00 for L1 (tracker)",
    "T1 loaded 06:55 (tracker)",
    "T1 arrived 07:35 (tracker)",
]


def parked(office, until="06:00", point=YARD):
    return Drive(office.time(until) - DAY / 144, point).stand(10)


def send(office, fixes, truck="T1"):
    office.now = max(office.now, *(fix.at for fix in fixes))
    return take_fixes(office.desk, {truck: fixes})


def live(office, fixes, until="23:59", step=10):
    """Those that are still to come, a few at a time."""
    fixes = [fix for fix in fixes if office.now < fix.at <= office.time(until)]
    for start in range(0, len(fixes), step):
        send(office, fixes[start : start + step])


def log(office, day=None):
    lines = day_log(office.desk, day)
    return [a.text for a in lines if not a.voided_at and a.report.event != "pin"]


def loads(office):
    hauls = (each for each in office.desk.snapshot().day.todays_hauls() if each.arrived)
    return [(a.landing, clock(office.desk.yard, a.arrived), a.ticket) for a in hauls]


def stored(office, truck="T1"):
    with office.desk.store.reading() as connection:
        return fixes_of(connection, truck, office.now - 400 * DAY)


def alerts(office):
    return [each for each in office.board().alerts if "T1 " in each]
