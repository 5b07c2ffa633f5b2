"""Looking at every source, once or until stopped. One listener runs at a time."""

import fcntl
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from queue import SimpleQueue

from haulboard.db.sources import Heartbeat, forget_all_but, save_heartbeat
from haulboard.db.store import StoreTrouble
from haulboard.desk.desk import Desk
from haulboard.desk.listening.source import News, Source
from haulboard.desk.services import Pulse
from haulboard.engine.refusal import Refusal

# A server that restarts is away for about this long.
_PATIENCE = timedelta(seconds=20)
_SECONDS_AFTER_TROUBLE = 1.0


@contextmanager
def _alone(store: Path) -> Iterator[None]:
    """The lock ends with its process, however that ends."""
    store = store.resolve()
    path = store.with_name(f".{store.name}.listening")
    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_CREAT, 0o666)
    except OSError as error:
        raise Refusal(f"{path} can't be opened: {error.strerror}.") from None
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Refusal(f"Another `haulboard listen` is running on {store}.") from None
        yield
    finally:
        os.close(descriptor)


class Watch:
    """One source, and its heartbeat."""

    def __init__(self, desk: Desk, source: Source) -> None:
        self._desk, self.source = desk, source
        self._pulse = Pulse(self._save, _PATIENCE, f"{source.name.capitalize()} are heard again.")

    def _save(self, now: datetime, trouble: str | None) -> None:
        with self._desk.store.writing() as connection:
            save_heartbeat(connection, Heartbeat(self.source.name, now, trouble))

    def look(self, *, once: bool = False) -> News:
        news = News()
        if once:
            self._look(news, once)
        else:
            with self._pulse.outlasting_the_store(news.notes):
                self._look(news, once)
        return news

    def _look(self, news: News, once: bool) -> None:
        try:
            self.source.look(news, once=once)
        except StoreTrouble:
            raise
        except Refusal as refusal:
            news.trouble = f"{self.source.name.capitalize()} can't be heard: {refusal}"
        news.notes += self._pulse.beat(self._desk.now(), news.trouble)


_Found = SimpleQueue[tuple[Source, News] | Exception]


def _keep_looking(watch: Watch, found: _Found, stopped: threading.Event) -> None:
    try:
        while not stopped.is_set():
            news, pause = watch.look(), watch.source.pause
            found.put((watch.source, news))
            stopped.wait(max(pause, _SECONDS_AFTER_TROUBLE) if news.trouble else pause)
    except Exception as error:
        found.put(error)


def _until_stopped(watches: Sequence[Watch]) -> Iterator[tuple[Source, News]]:
    found, stopped = _Found(), threading.Event()
    for watch in watches:
        threading.Thread(target=_keep_looking, args=(watch, found, stopped), daemon=True).start()
    try:
        while True:
            if isinstance(each := found.get(), Exception):
                raise each
            yield each
    finally:
        stopped.set()


@contextmanager
def listening(
    desk: Desk, sources: Sequence[Source], *, once: bool
) -> Iterator[Iterator[tuple[Source, News]]]:
    """Yields the looks as they end. The boards stop missing a source that is no longer set up."""
    with _alone(desk.store.path):
        with desk.store.writing() as connection:
            forget_all_but(connection, [source.name for source in sources])
        if not sources:
            raise Refusal("There is nothing to listen to: see `haulboard listen --help`.")
        watches = [Watch(desk, source) for source in sources]
        if once:
            yield ((watch.source, watch.look(once=True)) for watch in watches)
        else:
            yield _until_stopped(watches)
