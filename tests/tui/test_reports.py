"""Typing reports: what is recorded, in what order, and what is said back."""

import pytest
from textual import events

from haulboard.desk.desk import Desk
from haulboard.desk.reports.words import WORDS
from haulboard.engine.day.reports import Event
from haulboard.tui.actions import KEYMAP
from tests.tui.dispatcher import logged, sitting_at


@pytest.fixture
def under_way(office):
    """T12 is at L1, due 06:54, and T1 at L2, due 08:00."""
    office.radio("depart 12 L1")
    office.radio("depart 1 L2")
    office.at("06:50").replan()
    return office


def top_of(office):
    board = office.board()
    return [each.trip for each in board.departures if board.can_leave(each)]


async def test_late_then_in_then_the_hour_then_a_restart(under_way, quick_replans):
    office = under_way
    office.at("07:21").replan()
    async with sitting_at(office.desk) as user:
        # Trucks that the plan has sent since, and that have not left, are late too.
        late = len(user.board.late)
        assert f"Late {late}" in user.lines[1]
        assert "T12  27 min L1       due 06:54" in user.screen
        await user.type("a12\r")
        assert "T12 arrived 07:21 from L1. Next:" in user.screen
        assert f"Late {late - 1}" in user.lines[1] and " 1 of " in user.lines[0]
        assert "re-plan 08:00" in user.lines[0]
        office.at("08:00")
        await user.sees_plan(4, next_at="09:00")
        await user.sees("Re-planned 08:00")
        before = user.lines[:18]
    desk = Desk.open(office.path, clock=lambda: office.now)
    async with sitting_at(desk) as user:
        assert user.lines[:18] == before
    desk.close()


async def test_no_key_of_a_burst_is_lost_even_during_a_replan(under_way):
    async with sitting_at(under_way.desk) as user:
        await user.type("r")
        await user.until(lambda: user.controller.refresher.replanner.running)
        await user.type("a12\rd 2 L4\ra1 -5\r")
        assert logged(under_way.desk)[2:] == [
            "T1 arrived 06:45",
            "T12 arrived 06:50",
            "T2 left 06:50 for L4 Cedar",
        ]


async def test_pasted_prose_is_not_taken_for_commands(under_way):
    async with sitting_at(under_way.desk) as user:
        user.app.post_message(events.Paste("the lazy zebra quits\n"))
        await user.sees("Pasted, and not recorded")
        assert len(logged(under_way.desk)) == 2 and not user.controller.leaving


async def test_d_enter_twice_sends_the_top_two(office):
    first, second = top_of(office)[:2]
    async with sitting_at(office.desk) as user:
        await user.type("d\rd\r")
    assert logged(office.desk) == [
        f"{trip.truck} left 05:00 for {trip.landing}" for trip in (first, second)
    ]


async def test_d_enter_never_sends_another_truck_than_the_one_shown(office):
    top = top_of(office)[0]
    async with sitting_at(office.desk) as user:
        await user.type("d")
        assert f"Enter: {top.truck} to {top.landing}" in user.screen
        office.radio(f"depart {top.truck}")
        await user.sees("Out 1")
        await user.type("\r")
        assert f"{top.truck} is already out" in user.screen
    assert len(logged(office.desk)) == 1


async def test_a_refusal_outlives_the_keys_typed_after_it(under_way):
    async with sitting_at(under_way.desk) as user:
        await user.type("a99\ra12\r")
        assert 'Not recorded (arrive 99): There is no truck "99".' in user.screen
        assert "T12 arrived 06:50" in user.screen


async def test_undo_typed_behind_a_refused_report_takes_nothing_else(under_way):
    async with sitting_at(under_way.desk) as user:
        await user.type("a99\rz")
        assert "Nothing undone" in user.screen and len(logged(under_way.desk)) == 2
        await user.type("z")
        assert "Undone: T1 left 05:00 for L2." in user.screen
        await user.type("Z")
        assert len(logged(under_way.desk)) == 2


async def test_a_forgotten_departure_is_offered_and_can_be_amended(under_way):
    async with sitting_at(under_way.desk) as user:
        await user.type("a2\r\ra12\r")
        assert "Did T2 leave" in user.screen
        assert logged(under_way.desk)[2:] == ["T12 arrived 06:50"]
        under_way.at("06:55")
        await user.type("y" + "\b" * 20 + "L4 5:15\r")
        assert {"T2 left 05:15 for L4 Cedar", "T2 arrived 06:50"} < set(logged(under_way.desk))
        assert "Did T2 leave" not in user.screen and "Not recorded" not in user.screen


async def test_every_report_has_a_key_that_records_it(under_way):
    lines = {
        "l12": "T12 loaded 06:50",
        "e12 +20": "T12 now due 07:10",
        "v1 L4": "T1 diverted 06:50 to L4 Cedar",
        "a12 31.5t": "T12 arrived 06:50 with 31.5 t",
        "U12": "T12 unloaded 06:50",
        "x3 9:00": "T3 down 06:50 until 09:00",
        "u3": "T3 back in service 06:50",
        "cyard": "The crane closed 06:50",
        "oyard": "The crane opened 06:50",
        "wL1 +2": "L1 has 8 loads in all today",
        "p3 L2 9:00": "T3 pinned to leave 09:00 for L2",
        "P3": "T3 unpinned",
        "fSmith 30t": "Visitor Smith arrived 06:50 with 30 t",
        "x2 from 10:00 service": "T2 will be down from 10:00: service",
        "H": "T2 will not be down from 10:00 after all",
        "d2 L1": "T2 left 06:50 for L1",
        "nquiz a driver?": "Note: quiz a driver?",
        "K": "Note cleared: quiz a driver?",
    }
    async with sitting_at(under_way.desk) as user:
        await user.type("\r".join(lines) + "\r")
    assert logged(under_way.desk)[2:] == list(lines.values())
    assert {action.event for action in KEYMAP.actions} >= WORDS.keys() - {Event.TOLD}


async def test_the_log_edits_and_voids_and_shows_who(under_way):
    under_way.desk.by = "night shift"
    async with sitting_at(under_way.desk) as user:
        await user.type("a12\rL\r\b\b45\r")
        assert logged(under_way.desk)[-1] == "T12 arrived 06:45"
        assert "edited T12 arrived 06:45" in user.screen
        await user.type("/t1\r↓V\r")
        assert "VOID T1 left 05:00 for L2" in user.screen and "T12" not in "".join(user.lines[:18])
        assert "voided by night shift 06:50" in user.screen


async def test_a_report_with_no_name_is_about_the_chosen_row(under_way):
    async with sitting_at(under_way.desk) as user:
        await user.type("t/12\r↓e+15\ra\r")
    assert logged(under_way.desk)[2:] == ["T12 now due 07:05", "T12 arrived 06:50"]


async def test_escape_backs_out_and_up_brings_back_the_last_line(under_way):
    async with sitting_at(under_way.desk) as user:
        await user.type("a12\x1ba122\ra↑\b\r")
    assert logged(under_way.desk)[2:] == ["T12 arrived 06:50"]


async def test_quitting_waits_for_what_was_typed_and_takes_no_more(under_way):
    async with sitting_at(under_way.desk) as user:
        user.burst("a12\ra1\rqz")
        await user.until(lambda: user.app.return_code is not None)
    assert logged(under_way.desk)[2:] == ["T12 arrived 06:50", "T1 arrived 06:50"]
