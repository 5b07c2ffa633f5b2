"""Calls, notes, answers and paper, on a plan written by hand."""

import re

import pytest

from haulboard.cli.board_text import board_lines
from haulboard.desk.board.as_json import status_json
from haulboard.desk.board.ticking import tick_off
from haulboard.desk.tickets.intake import take_tickets
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.plan import Expected
from tests.desk.replies.drivers import say
from tests.tui.dispatcher import logged, sitting_at
from tests.tui.fixed_day import BLOCK, NORTH, SOUTH, HandPlannedOffice, fixed_yard


@pytest.fixture
def office(tmp_path, no_replans):
    office = HandPlannedOffice(tmp_path / "yard.db", fixed_yard(), "2027-01-11T05:00")
    office.publish(("T1", NORTH, "07:00"), ("T2", SOUTH, "07:45"), ("T3", BLOCK, "09:00"))
    yield office
    office.desk.close()


def calls(office):
    return [(call.truck, call.text) for call in office.board().calls]


def test_a_call_starts_with_its_verb_and_stays_until_it_is_ticked_off(office):
    office.publish(("T1", BLOCK, "07:15"), ("T3", BLOCK, "09:00"))
    expected = [
        ("T1", f"Leave 07:15 for {BLOCK} (not 07:00 {NORTH})"),
        ("T2", f"Cancel 07:45 to {SOUTH}"),
    ]
    assert calls(office.at("06:30")) == expected
    tick_off(office.desk, office.board(), "1")
    board = office.board()
    assert calls(office) == expected[1:]
    assert board.told == {board.departures[0].trip: "told"} and not board.departures[0].change
    tick_off(office.desk, board, "all")
    assert not calls(office)


def test_a_change_is_measured_from_what_the_driver_was_told(office):
    seen = office.board()
    office.publish(("T1", NORTH, "08:00"), ("T2", SOUTH, "07:45"), ("T3", BLOCK, "09:00"))
    # The dispatcher read out the old board.
    tick_off(office.desk, seen, "1")
    assert calls(office) == [("T1", f"Leave 08:00 for {NORTH} (not 07:00)")]
    office.publish(("T1", NORTH, "07:00"), ("T2", SOUTH, "07:45"), ("T3", BLOCK, "09:00"))
    assert not calls(office)


async def test_calls_are_counted_and_ticked_off_from_the_top(office):
    office.publish(("T3", BLOCK, "09:00"))
    async with sitting_at(office.desk) as user:
        assert "Calls 2" in user.lines[1] and "2 left" in user.screen
        await user.type("T\r")
        assert "1 left" in user.screen and "T2 Cancel 07:45" in user.screen
        await user.type("z")
        assert "2 left" in user.screen
        await user.type("Tall\r")
        assert "Calls" not in user.lines[1]


async def test_an_answer_follows_events_and_goes_when_they_overtake_it(office):
    office.radio(f"depart 3 {NORTH}")
    office.at("07:00").publish(("T3", BLOCK, "09:00"))
    async with sitting_at(office.desk) as user:
        await user.type("a3\r")
        assert f"09:00 to {BLOCK}." in user.screen
        office.publish(("T3", SOUTH, "08:00"))
        await user.look()
        assert "T3 arrived 07:00" in user.screen and "Next is now 08:00" in user.screen
        office.at("08:00").radio("depart 3")
        await user.look()
        assert "T3 arrived" not in user.screen


async def test_notes_and_outages_ahead_show_until_they_are_removed(office):
    office.radio("note soft road")
    office.radio("down 4 from Wed 8am until 12:00 service")
    async with sitting_at(office.at("2027-01-12T06:00").desk) as user:
        assert "Note, Mon 05:00: soft road" in user.screen
        assert "T4 will be down from Wed 08:00 until Wed 12:00: service." in user.screen
        for _ in range(2):
            await user.type("i↓")
            await user.pilot.press("delete")
            await user.type("i")
        assert not user.board.notes and not user.board.outages_ahead


async def test_the_board_and_slips_are_saved_or_printed(office, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    async with sitting_at(office.desk) as user:
        await user.type("F\r")
        await user.sees("no printer set up")
        (tmp_path / "lp").write_text("#!/bin/sh\n/bin/cat > paper\n")
        (tmp_path / "lp").chmod(0o755)
        await user.type("Fslips 2\r")
        await user.sees("Sent to the printer: the slips, 1 trip.")
        await user.type("Fsave\r")
        await user.sees("Saved the board, 3 trips")
        await user.type("Fboard-2027-01-11.txt\r")
        await user.sees("already exists")
    assert (
        SOUTH in (tmp_path / "paper").read_text() and BLOCK not in (tmp_path / "paper").read_text()
    )
    assert BLOCK in (tmp_path / "board-2027-01-11.txt").read_text()


async def test_an_unplaced_ticket_is_shown_and_settled(office):
    office.radio(f"depart 1 {NORTH}")
    take_tickets(office.at("07:00").desk, [Ticket("1042", "ZZ 9", office.now)])
    async with sitting_at(office.desk) as user:
        assert "1 unplaced ticket to settle. G shows them." in user.screen
        await user.type("G")
        assert "Ticket 1042, ZZ 9 at 07:00" in user.highlighted
        await user.type("\r1\r")
        assert "No ticket needs settling." in user.screen
        await user.type("G")
        assert "Departures" in user.screen
    assert any(line.startswith("T1 arrived 07:00") for line in logged(office.desk))


async def test_the_odds_go_while_a_replan_is_due(office):
    odds = Expected(3.2, 2, 3, 900, {NORTH: 1.0, SOUTH: 0.3})
    office.publish(*((f"T{n}", SOUTH, f"0{n + 5}:00") for n in (1, 2)), expected=odds)

    def says_odds(screen):
        text = "\n".join(board_lines(office.board()))
        shown = {"(2–3 likely)" in screen, "end with 2 to 3" in text, "3 in 10" in text}
        assert len(shown) == 1 and ("A re-plan is due" in text) not in shown
        assert status_json(office.board())["expected"]["high"] == 3
        assert status_json(office.board())["landings"][1]["chance_of_minimum"] == 0.3
        return shown.pop()

    async with sitting_at(office.desk) as user:
        assert says_odds(user.screen)
        await user.type("cyard\r")
        assert not says_odds(user.screen)
        await user.type("oyard\r")
        office.publish(("T1", SOUTH, "06:00"), ("T2", SOUTH, "07:00"), expected=odds)
        office.at("06:01")
        await user.look()
        assert not says_odds(user.screen)


def test_a_pinned_departure_is_not_taken_for_a_later_one(office):
    office.radio(f"pin 1 {BLOCK} 6:00")
    office.publish(("T1", BLOCK, "06:00"), ("T1", BLOCK, "09:00"))
    assert not office.at("06:00").radio("depart 1").warnings
    assert [trip.depart for trip in office.trips()] == [office.time("09:00")]


def test_taking_the_departure_that_another_driver_was_given_is_pointed_out(office):
    said = office.at("07:00").radio(f"depart 2 {NORTH}")
    assert said.warnings == ("T2 took T1's departure: tell T1 its new one.",)


async def test_a_truck_at_a_closed_landing_is_held_and_not_just_due(office):
    office.at("07:45").radio("depart 2")
    office.at("08:00").radio(f"close {SOUTH}")
    async with sitting_at(office.desk) as user:
        assert re.search(r"10:45 T2 .*South +held", user.screen)
        await user.type("t")
        assert re.search(rf"T2 +held +10:45 {SOUTH} landing closed", user.screen)
    office.radio(f"open {SOUTH}")
    assert not office.truck("T2").is_held


async def test_an_open_board_shows_what_drivers_reply(office):
    async with sitting_at(office.desk) as user:
        for truck, text in (("T1", "ok"), ("T2", "no"), ("T3", "[b]ice[/b]")):
            say(office, text, truck)
        await user.look()
        assert re.search(r"07:00 T1 .*(confirmed|OK)", user.screen)
        assert "T2 declined 07:45" in user.screen and "T3's driver: [b]ice[/b]" in user.screen
