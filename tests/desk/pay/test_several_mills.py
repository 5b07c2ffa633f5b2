from datetime import timedelta

import pytest

from haulboard.desk.records.reporting import report_days
from haulboard.desk.records.statements import make_statement
from haulboard.desk.setup import rename
from haulboard.engine.yard_file.file import yard_from_document
from tests.regions import region_document


def test_a_day_that_goes_to_plan_is_paid_what_was_planned_wherever_its_trucks_start(open_office):
    document = region_document(2, shift="06:00-12:00", haulier="North", payload_tonnes=30)
    document["mills"][0]["unloading"] = document["yard"]["unloading"] = [
        {"hours": "Mon 06:00-18:00", "per_hour": 2}
    ]
    document["rates"] = [{"per_tonne_km": 0.1}, {"mill": "Kenora", "per_tonne_hour": 2}]
    office = open_office(yard_from_document(document))
    plan = office.desk.snapshot().revision.plan
    events = [(a.depart, f"depart {a.truck} {a.landing} {a.mill}") for a in plan.trips]
    for office.now, line in sorted(events + [(a.arrive, f"arrive {a.truck}") for a in plan.trips]):
        office.radio(line)
    office.now += timedelta(hours=3)
    rename(office.desk, "Kenora", "Lakeside")
    items = make_statement(office.desk, None, None).whole
    # From Kenora to West and back is 60 minutes each way, and 15 of loading.
    assert {(a.mill, a.cost) for a in items.lines} == {("yard", 210), ("Lakeside", 135)}
    assert (
        items.sums.cost
        == plan.cost
        == pytest.approx(report_days(office.desk, None, None).total.cost)
    )
