"""Drivers' replies, as a source for the listener."""

import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

from haulboard.db.replies import Reply
from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import in_plain_words
from haulboard.desk.listening.ntfy import Post, read_topics
from haulboard.desk.listening.source import News
from haulboard.desk.listening.web import Unreachable
from haulboard.desk.messages.answering import send_answers
from haulboard.desk.messages.settings import load_settings
from haulboard.desk.messages.topics import REPLIES, ReplyTopics, Server, reply_topics
from haulboard.desk.replies.hearing import as_heard, hear
from haulboard.desk.replies.meaning import at_the_wheel
from haulboard.engine.refusal import Refusal

# A proxy may refuse a longer URL.
_TOPICS_AT_ONCE = 100
# A server with its usual settings takes a request every five seconds. After a refusal it is left
# alone for longer, since it counts failed logins against the office's address.
_RECONNECT_SECONDS, _MOST_RECONNECT_SECONDS = 2.0, 30.0
_WAIT_SECONDS, _SETTINGS_SECONDS, _ANSWER_AGAIN_SECONDS = 1.0, 5.0, 30.0


def _in_batches(topics: ReplyTopics) -> list[list[str]]:
    names = list(topics.drivers)
    return [names[at : at + _TOPICS_AT_ONCE] for at in range(0, len(names), _TOPICS_AT_ONCE)]


class _Stream:
    """An open connection, since asking again and again would use up the server's rate."""

    def __init__(
        self, desk: Desk, server: Server, topics: Sequence[str], posts: SimpleQueue[Post]
    ) -> None:
        self._desk, self._server, self._topics, self._posts = desk, server, topics, posts
        self.stopped = threading.Event()
        self.trouble: str | None = None
        threading.Thread(target=self._keep_reading, daemon=True).start()

    def _keep_reading(self) -> None:
        pause = _RECONNECT_SECONDS
        while not self.stopped.is_set():
            try:
                for post in read_topics(self._server, self._topics, self._desk.now, once=False):
                    self.trouble, pause = None, _RECONNECT_SECONDS
                    if self.stopped.is_set():
                        return
                    if post:
                        self._posts.put(post)
            except Unreachable as refusal:
                self.trouble = str(refusal)
            except Exception as error:
                self.trouble, pause = in_plain_words(error), min(2 * pause, _MOST_RECONNECT_SECONDS)
            self.stopped.wait(pause)


class ReplySource:
    """It follows changes to the drivers and to messages.toml."""

    name, pause = REPLIES, 0.0

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._topics: ReplyTopics | None = None
        self._made_from: object = None
        self._checked_at = 0.0
        self._streams: list[_Stream] = []
        self._posts = SimpleQueue[Post]()
        # They stay here while the store can't take them.
        self._unheard: list[Post] = []
        self._answering: threading.Thread | None = None
        self._answers_due_at = 0.0
        self._warnings = SimpleQueue[str]()

    def look(self, news: News, *, once: bool) -> None:
        topics = self._current_topics(news)
        if once:
            self._look_once(topics, news)
        else:
            self._look_at_streams(topics, news)
        while not self._warnings.empty():
            news.notes.append(self._warnings.get())
        if trouble := next((each.trouble for each in self._streams if each.trouble), None):
            raise Refusal(trouble)

    def _look_once(self, topics: ReplyTopics, news: News) -> None:
        try:
            for some in _in_batches(topics):
                posts = read_topics(topics.server, some, self._desk.now, once=True)
                self._unheard += filter(None, posts)
        finally:
            self._hear(topics, news)
        self._answer()

    def _look_at_streams(self, topics: ReplyTopics, news: News) -> None:
        self._streams = self._streams or [
            _Stream(self._desk, topics.server, some, self._posts) for some in _in_batches(topics)
        ]
        with suppress(Empty):
            self._unheard.append(self._posts.get(timeout=_WAIT_SECONDS))
            while True:
                self._unheard.append(self._posts.get_nowait())
        self._hear(topics, news)
        is_answering = self._answering and self._answering.is_alive()
        if not is_answering and time.monotonic() >= self._answers_due_at:
            # A gateway may take its time, and the next reply must not wait for it.
            self._answers_due_at = time.monotonic() + _ANSWER_AGAIN_SECONDS
            self._answering = threading.Thread(target=self._answer, daemon=True)
            self._answering.start()

    def _current_topics(self, news: News) -> ReplyTopics:
        desk = self._desk
        # This ends the listener if the store has been restored from a backup.
        desk.store.version()
        if self._topics is None or time.monotonic() - self._checked_at >= _SETTINGS_SECONDS:
            settings, yard = load_settings(desk.store.path), desk.snapshot().yard
            if (settings, yard.drivers) != self._made_from:
                self._topics = reply_topics(settings, yard)
                self._made_from = settings, yard.drivers
                self.close()
                for truck, cause in self._topics.unheard.items() if self._topics else ():
                    news.notes.append(f"{truck} can't reply: {cause}.")
            self._checked_at = time.monotonic()
        if self._topics is None:
            raise Refusal("`replies` is no longer in messages.toml.")
        if not self._topics.drivers:
            raise Refusal("no driver has a reply topic. It comes from `notify`, under [[drivers]].")
        return self._topics

    def close(self) -> None:
        while self._streams:
            self._streams.pop().stopped.set()

    def _hear(self, topics: ReplyTopics, news: News) -> None:
        if not self._unheard:
            return
        yard, replies = self._desk.yard, []
        for post in self._unheard:
            if drivers := topics.drivers.get(post.topic):
                truck, at = drivers[0].truck, min(post.at, self._desk.now())
                driver = drivers[0].name if yard.drivers_of.get(truck, ())[1:] else None
                if drivers[1:]:
                    driver = at_the_wheel(self._desk.snapshot(), truck, at)
                replies.append(Reply(f"ntfy {post.id}", truck, driver, at, post.text))
        for stored in hear(self._desk, replies):
            news.heard.append(as_heard(yard, stored))
            self._answers_due_at = 0.0
        self._unheard = []

    def _answer(self) -> None:
        try:
            warnings = [f"Answer to {each}" for each in send_answers(self._desk).warnings]
        except Exception as error:
            warnings = [f"No answer was sent: {in_plain_words(error)}"]
        for warning in warnings:
            self._warnings.put(warning)


def reply_source(desk: Desk) -> ReplySource | None:
    """None if replies are not set up. A fault in their URL is refused at once."""
    return ReplySource(desk) if reply_topics(load_settings(desk.store.path), desk.yard) else None
