from contextlib import closing

import pytest

from haulboard.desk.demo import Demo


@pytest.mark.parametrize(("today", "played"), [(15, 15), (16, 18), (17, 18)])
def test_at_a_weekend_the_demo_plays_monday(tmp_path, monkeypatch, today, played):
    monkeypatch.setenv("HAULBOARD_NOW", f"2027-01-{today}T12:00")
    with closing(Demo(tmp_path).desk) as desk:
        assert desk.snapshot().day.today.date.day == played
