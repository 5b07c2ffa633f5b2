import re

from tests.tui.busy_day import busy_morning
from tests.tui.dispatcher import logged, sitting_at
from tests.tui.fixed_day import rough_morning


def order(user):
    return [int(number) for number in re.findall(r"│ T(\d+) +[A-Za-z…]", user.screen)]


async def test_it_sorts_by_each_column_and_the_choice_stays_on_its_truck(tmp_path, no_replans):
    office = rough_morning(tmp_path / "yard.db")
    async with sitting_at(office.desk) as user:
        await user.type("t↓↓↓↓")
        assert order(user) == list(range(1, 10)) and "hours" not in user.screen
        await user.type("O")
        assert "by state" in user.screen and order(user)[:2] == [1, 9]
        await user.type("O")
        assert "by time due" in user.screen and order(user)[:4] == [1, 6, 4, 5]
        await user.type("I")
        assert order(user)[:4] == [5, 4, 6, 1] and user.highlighted.startswith("T4 ")
        await user.type("e+200\r")
        assert logged(office.desk)[-1].startswith("T4 ")
        assert order(user)[0] == 4 and user.highlighted.startswith("T4 ")
        await user.type("OOOO")
        assert order(user) == list(range(1, 10))
    office.desk.close()


async def test_hours_left_are_a_column_where_drivers_have_limits(tmp_path, no_replans):
    office = busy_morning(tmp_path / "yard.db", out=1, leaving=1, duty="canada")
    async with sitting_at(office.desk) as user:
        await user.type("O")
        assert "Open the trucks with t." in user.screen
        await user.type("tOOI")
        # 13 hours of driving, less a trip of two hours with five minutes' loading in it.
        assert re.search(r"T1 .*Lacasse +out +11h05 07:30 Lac à la Truite", user.screen)
        assert "by hours left, reversed" in user.screen and order(user) == [2, 3, 1]
    office.desk.close()
