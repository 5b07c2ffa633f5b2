"""The listener, on a stand-in for ntfy."""

import json
from datetime import timedelta

import pytest

from haulboard.desk.listening import replies
from haulboard.desk.listening.listener import listening
from haulboard.desk.messages.sending import send_slips
from haulboard.desk.messages.settings import load_settings
from haulboard.desk.messages.topics import reply_topics
from haulboard.desk.replies import hearing
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.replies.drivers import listen, logged, set_up
from tests.desk.replies.phones import TOKEN, wait_for
from tests.office import small_document

NOW = "2027-01-11T05:00"


def test_one_connection_brings_replies_as_they_are_sent(office, ntfy, phone, haulboard):
    phone.type("down flat")
    source = replies.reply_source(office.desk)
    with listening(office.desk, [source], once=False) as looks:
        assert next(news for _, news in looks if news.heard).heard[0].text.startswith("05:00 Ann")
        assert "Another `haulboard listen` is running" in haulboard("listen", "--once")[2]
        phone.type("up")
        assert next(news for _, news in looks if news.heard).heard[0].facts["text"] == "up"
        wait_for(lambda: any("back in service" in each["message"] for each in ntfy.cache))
        looks.close()
    source.close()
    assert ntfy.requests == len(ntfy.cache) + 1


def test_a_reply_that_is_cut_off_half_way_is_heard_whole_next_time(office, phone, monkeypatch):
    phone.type("down")
    with monkeypatch.context() as patch, pytest.raises(TypeError):
        patch.setattr(hearing.stored_replies, "add_replies", None)
        listen(office)
    assert logged(office) == []
    with monkeypatch.context() as patch:
        patch.setattr(replies, "send_answers", None)
        assert listen(office) == ["recorded"] and phone.messages() == []
    assert listen(office) == listen(office) == []
    assert logged(office) == ["Ann: T1 down 05:00"] and len(phone.messages()) == 1


@pytest.mark.parametrize("hours", [-3, 0, 500])
def test_a_reply_counts_when_it_was_sent_whatever_the_servers_clock(office, ntfy, phone, hours):
    ntfy.clock = lambda: office.now + timedelta(hours=hours)
    phone.type("down")
    assert listen(office.at("05:40")) == ["recorded"] and logged(office) == ["Ann: T1 down 05:00"]


def test_the_board_says_when_the_listener_is_quiet_until_it_is_given_up(
    office, phone, haulboard, tmp_path
):
    def alerts(at):
        return [each for each in office.at(at).board().alerts if "listener" in each]

    send_slips(office.desk)
    assert alerts("05:03") == []
    assert alerts("05:04") == ["The listener has gone quiet: no replies are heard since 05:00."]
    listen(office)
    assert alerts("05:07") == [] and alerts("05:08")
    (tmp_path / "messages.toml").unlink()
    assert haulboard("listen")[0] == 1 and alerts("05:08") == []


def test_a_refused_login_is_said_with_no_secret(office, ntfy, haulboard, tmp_path):
    file = tmp_path / "messages.toml"
    file.write_text(file.read_text().replace(TOKEN, "tk_wrongsecret"))
    code, output, errors = haulboard("listen", "--once", "--json", now=NOW)
    (trouble,) = json.loads(output)["troubles"]
    assert code == 1 and "refused the login" in trouble and trouble in office.board().alerts
    assert "wrongsecret" not in output + errors + office.path.read_text("latin-1")


@pytest.mark.parametrize(
    "line",
    [
        'replies = "ntfys://tk_secret@ntfy.example.com/everyone"',
        'replies = "https://tk_secret@ntfy.example.com/{to}"',
        'replies = "ntfys://tk_secret@ntfy.example.com/a/{to}-reply"',
        "replies = true",
        '[gateways]\nreplies = "ntfys://tk_secret@ntfy.example.com/{to}-reply"',
        'replies_by_script = ["sms"]',
    ],
)
def test_a_bad_setting_is_refused_without_being_quoted(office, haulboard, tmp_path, line):
    (tmp_path / "messages.toml").write_text(line)
    code, _, errors = haulboard("listen", "--once")
    assert code == 1 and "replies" in errors and "secret" not in errors


def test_our_own_messages_are_never_taken_for_replies(office, ntfy, phone, haulboard, tmp_path):
    set_up(tmp_path, ntfy.address, "{to}")
    send_slips(office.desk)
    code, _, errors = haulboard("listen", "--once", now=NOW)
    assert code == 1 and "would be taken for replies" in errors
    assert phone.buttons() == [] and logged(office) == []


def test_whose_topic_is_whose(tmp_path):
    (tmp_path / "messages.toml").write_text(
        'replies = "ntfys://ntfy.example.com/{to}-reply"\n[gateways]\n'
        'default = "ntfys://tk_a@ntfy.example.com/{to}"\nsms = "json://127.0.0.1/{to}"\n'
        'own = "ntfys://ntfy.example.com/hidden"\n'
    )
    addresses = {"T1": "same", "T2": "same", "T3": "own", "T12": "sms:12345"}
    drivers = [{"truck": truck, "notify": notify} for truck, notify in addresses.items()]
    yard = yard_from_document(small_document() | {"drivers": drivers})
    topics = reply_topics(load_settings(tmp_path / "yard.db"), yard)
    assert list(topics.drivers) == ["hidden-reply"] and list(topics.unheard) == ["T1", "T2"]
    assert topics.server.authorization == "Bearer tk_a" and "hidden" not in repr(topics)
