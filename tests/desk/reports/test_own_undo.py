import pytest

from haulboard.desk.reports import corrections
from haulboard.engine.refusal import Refusal


def test_the_boards_undo_passes_over_other_peoples_reports_and_feeds(room):
    room.say("down 1")
    room.say("down 2", room.another_desk("second"))
    room.feed({"event": "down", "truck": "108"})
    restarted = room.another_desk("first")
    assert corrections.undo_own(restarted).text == "Undone: T1 down 09:00."
    with pytest.raises(Refusal, match="nothing of yours from today"):
        corrections.undo_own(restarted)
    with pytest.raises(Refusal, match="nothing to redo"):
        corrections.redo_own(room.another_desk("second"))
    assert corrections.redo_own(restarted).text == "Redone: T1 down 09:00."
    assert corrections.undo_own(restarted).text == "Undone: T1 down 09:00."


def test_only_the_command_reaches_yesterday_or_a_feed(room):
    room.say("down 1")
    room.feed({"event": "down", "truck": "108"}, {"event": "down", "truck": "109"})
    with pytest.raises(Refusal, match="nothing of yours from today"):
        corrections.undo_own(room.at("2027-01-15T05:00").desk)
    undone = [corrections.undo(room.another_desk("second")).text for _ in range(3)]
    assert undone == [f"Undone: {truck} down Thu 09:00." for truck in ("109", "108", "T1")]
