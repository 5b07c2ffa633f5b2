import pytest

from haulboard.engine.board.due import has_news, why_due
from tests.duty_yards import at, monday
from tests.engine.paper_days import published, reports, yard_of

BOARD = published("06:00 T1 Near", planned_at="06:00")
ON_TIME = "06:00 depart T1 Near 06:00"


@pytest.mark.parametrize(
    ("now", "log", "why"),
    [
        ("06:59", [ON_TIME], None),
        ("07:00", [], "the hour"),
        ("06:30", ["06:20 down T2"], "a disruption"),
        ("06:30", ["06:20 close Far"], "a disruption"),
    ],
)
def test_a_replan_is_due_on_the_hour_and_after_a_disruption(now, log, why):
    assert why_due(yard_of(), at(now), BOARD, reports(*log)) == why


@pytest.mark.parametrize(
    ("log", "is_news"),
    [
        ([ON_TIME, "07:05 arrive T1"], False),
        ([ON_TIME, "07:20 arrive T1"], True),
        (["06:20 depart T1 Near 06:00"], True),
        (["06:00 depart T2 Far"], True),
        (["06:10 close Far", "06:10 open Far"], False),
        (["06:10 close Far", "06:30 open Far"], True),
    ],
)
def test_only_a_day_that_strays_from_its_board_is_news(log, is_news):
    yard, heard = yard_of(), reports(*log)
    assert has_news(yard, monday(yard, heard), heard, BOARD) is is_news
