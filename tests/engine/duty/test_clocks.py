import pytest

from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.duty.clocks import driver_days
from haulboard.engine.duty.totals import hours_by_day, hours_by_week, landing_breaks
from haulboard.engine.duty.warnings import delay_warning, departure_warning, hours_left
from tests.duty_yards import EU, at, monday, paper_yard, trip

FIRST = trip("Far", "05:00", "08:40")


def driver(reports, now, yard=None):
    yard = yard or paper_yard()
    return driver_days(yard, monday(yard, reports), at(now))["T1"]


def warning(reports, landing, now, **group):
    yard = paper_yard(**group)
    return departure_warning(yard, monday(yard, reports), "T1", landing, at(now))


def test_a_trip_is_driving_but_for_loading_and_a_breakdown():
    assert driver(trip("Far", "05:00", "09:00"), "09:30").clock.driven == 220
    down = Report(Event.DOWN, at("06:00"), "T1", time=at("07:00"))
    clock = driver([*trip("Far", "05:00", "09:40"), down], "10:00").clock
    assert (clock.driven, clock.worked) == (200, 295)


@pytest.mark.parametrize(
    ("arrives", "now", "driven", "free"),
    [
        ("08:45", "09:00", 200, 540),
        ("08:43", "09:00", 203, 538),
        ("08:46", "09:00", 206, 541),
        (None, "08:44", 200, 540),
        (None, "08:50", 210, 555),
    ],
)
def test_a_trip_that_ends_at_the_boards_rounded_time_went_as_planned(arrives, now, driven, free):
    clock = driver(trip("Far", "05:00", arrives), now).clock
    assert (clock.driven, clock.free) == (driven, free)


@pytest.mark.parametrize(("waits_until", "free"), [(550, 535), (560, 560)])
def test_a_queue_that_is_only_forecast_counts_once_it_passes_the_trucks_slot(waits_until, free):
    yard = paper_yard()
    days = driver_days(yard, monday(yard, FIRST), at("08:41"), {}, {"T1": waits_until})
    assert days["T1"].clock.free == free


def test_the_queue_is_work_until_the_truck_is_unloaded():
    clock = driver([*FIRST, Report(Event.UNLOADED, at("09:30"), "T1")], "09:40").clock
    assert (clock.free, clock.driven, clock.worked) == (570, 200, 270)


@pytest.mark.parametrize(("arrives", "stint"), [("11:45", 50), ("11:00", 300)])
def test_a_landing_break_is_taken_to_have_happened_if_the_trip_had_time_for_it(arrives, stint):
    assert driver([*FIRST, *trip("Near", "09:00")], "09:10").planned.rest == 45
    assert driver([*FIRST, *trip("Near", "09:00", arrives)], "12:00").clock.stint_driven == stint


def test_a_tracker_sees_a_break_as_a_long_stop_at_the_landing():
    left, arrived = trip("Near", "09:00", "11:50")
    drove_off = Report(Event.LOADED, at("10:55"), "T1", time=at("09:50"), tracked=True)
    assert driver([*FIRST, left, drove_off, arrived], "12:00").clock.stint_driven == 55
    yard = paper_yard()
    day = monday(yard, [*FIRST, left, drove_off])
    assert driver_days(yard, day, at("11:00"))["T1"].break_to_come(day.out("T1")) == 0


def test_hours_left_keep_back_the_trip_under_way_and_the_way_home():
    assert hours_left(driver([], "04:00"), 240) == (540, "driving")
    assert hours_left(driver(trip("Far", "05:00"), "06:00"), 360) == (340, "driving")
    homed = driver(trip("Far", "05:00"), "06:00", paper_yard(home="Farm"))
    assert hours_left(homed, 360) == (540 - 170 - 30, "driving")
    assert hours_left(driver(FIRST, "17:00"), 1020) == (60, "span")
    assert hours_left(driver(FIRST, "19:00"), 1140) == (0, "span")


def test_yesterdays_end_sets_todays_earliest_start():
    late = trip("Near", "19:00", "21:00", days=-1)
    assert driver(late, "04:00").clock[:2] == (8 * 60 + 15, 0)
    assert warning(late, "Near", "05:00") == "T1's rest of 11 h lasts until 08:15."
    assert warning(late, "Near", "08:15") is None
    assert warning(late, "Near", "08:15", home="Farm") == "T1's rest of 11 h lasts until 08:45."


def test_a_night_shift_is_one_day_across_midnight():
    evening = trip("Far", "20:00", "23:40", days=-1)
    clock = driver(evening, "00:45", paper_yard(shift="20:00-07:00")).clock
    assert clock.driven == 200
    assert warning(evening, "Far", "00:45", shift="20:00-07:00") is None


def test_a_departure_that_breaks_a_rule_says_which():
    assert warning(FIRST, "Near", "09:00") is None
    assert warning(FIRST, "Far", "09:00") == (
        "T1 needs a break first, until 09:40, or it goes over 4 h 30 of driving with no break."
    )
    two = [*FIRST, *trip("Far", "09:45", "13:25")]
    assert (
        warning(two, "Far", "14:30")
        == "This trip takes T1 1 h over 9 h of driving, and 30 min over a day of 13 h."
    )
    assert warning([], "Far", "16:00", home="Farm") == "T1 gets home 20:00, after its shift."


@pytest.mark.parametrize(
    ("eta", "said"),
    [
        ("16:30", None),
        ("16:55", "T1 is late: 15 min more takes it over 9 h of driving."),
        ("17:25", "T1 will be 15 min over 9 h of driving."),
    ],
)
def test_a_delay_is_warned_of_before_it_takes_a_driver_over(eta, said):
    reports = [*FIRST, *trip("Far", "09:45", "13:25"), *trip("Near", "14:30")]
    reports.append(Report(Event.ETA, at("15:00"), "T1", time=at(eta)))
    assert delay_warning(paper_yard(), "T1", driver(reports, "15:05")) == said


def test_hours_add_up_by_day_and_week():
    yard = paper_yard(duty=EU | {"max_week_hours": 12})
    trips = [
        PastTrip("T1", landing, at(leaves, day), at(arrives, day))
        for day in (-1, 0, 1)
        for landing, leaves, arrives in (("Far", "05:00", "08:40"), ("Near", "09:00", "11:45"))
    ]
    days = hours_by_day(yard, trips)
    assert [(day.date.day, day.driving_hours, day.work_hours, day.span_hours) for day in days] == [
        (date, 5, 6.25, 7) for date in (10, 11, 12)
    ]
    assert (days[1].start, days[1].end, days[1].minutes_over) == (at("05:00"), at("12:00"), 0)
    before, this = hours_by_week(yard, days)
    assert (before.days, before.warning, this.days, this.driving_hours) == (1, None, 2, 10)
    assert this.warning == "T1 worked 12.5 h in the week of 2027-01-11, over its 12 h."
    assert landing_breaks(yard, trips[2:4]) == {("T1", at("09:00")): 45}
