"""Made-up drivers, and the two ways in which their replies come."""

import json

from haulboard.desk.listening.listener import Watch
from haulboard.desk.listening.replies import reply_source
from haulboard.desk.replies.from_feed import FedReplies
from haulboard.desk.reports import feed
from haulboard.desk.reports.corrections import day_log
from tests.desk.replies.phones import TOKEN

DRIVERS = [
    {"truck": "T1", "name": "Ann", "notify": "t1"},
    {"truck": "T2", "name": "Bob", "notify": "t2"},
]


def set_up(folder, address, replies="{to}-reply"):
    server = f"ntfy://{TOKEN}@{address}"
    (folder / "messages.toml").write_text(
        f'send_calls = true\nreplies = "{server}/{replies}"\n'
        f'[gateways]\ndefault = "{server}/{{to}}?image=no"\n'
    )


def listen(office):
    """As a listener that has just been started. Returns the outcomes."""
    news = Watch(office.desk, reply_source(office.desk)).look(once=True)
    assert news.trouble is None
    return [each.facts["outcome"] for each in news.heard]


def say(office, text, truck="T1", **keys):
    """Through `record`. Returns the reply's facts, if it was new."""
    replies, line = FedReplies(office.desk), {"event": "reply", "truck": truck, "text": text}
    feed.record(office.desk, json.dumps(line | keys).encode(), {"reply": replies.take})
    return next((each.facts for each in replies.hear_and_answer()[0]), None)


def logged(office):
    lines = (each for each in day_log(office.desk) if not each.voided_at)
    return [f"{each.recorded_by}: {each.text}" for each in lines if each.recorded_by != "messages"]


def notes(office):
    return [note.text for note in office.board().notes]
