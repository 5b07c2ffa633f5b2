"""What the commands that run all day share: telling the boards that they live, and carrying on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from haulboard.db.store import StoreReplaced, StoreTrouble
from haulboard.engine.model.workday import DAY, MINUTE

# A service says this often that it is still there.
HEARTBEAT = MINUTE
STOPPED_AFTER = 3 * HEARTBEAT
# By then it has been given up, or replaced by another.
FORGOTTEN_AFTER = 3 * DAY


class Pulse:
    """One service's heartbeat. A trouble that passes within `patience` is not worth a word."""

    def __init__(
        self, save: Callable[[datetime, str | None], None], patience: timedelta, mended: str
    ) -> None:
        self._save, self._patience, self._mended = save, patience, mended
        self._saved_at: datetime | None = None
        self._trouble: str | None = None
        self._trouble_since: datetime | None = None
        self._store_trouble: str | None = None

    def beat(self, now: datetime, trouble: str | None) -> list[str]:
        """Save it if that is due. Returns what is new, for the service's own output."""
        self._trouble_since = (self._trouble_since or now) if trouble else None
        if self._saved_at:
            if self._trouble_since and now - self._trouble_since < self._patience:
                return []
            if trouble == self._trouble and abs(now - self._saved_at) < HEARTBEAT:
                return []
        self._save(now, trouble)
        news = [trouble or self._mended] if trouble != self._trouble else []
        self._saved_at, self._trouble = now, trouble
        return news

    @contextmanager
    def outlasting_the_store(self, notes: list[str]) -> Iterator[None]:
        """A store that is locked or full is noted once, and is tried again at the next look."""
        try:
            yield
            self._store_trouble = None
        except StoreReplaced:
            # A restored store lacks what this service takes for done.
            raise
        except StoreTrouble as refusal:
            if str(refusal) != self._store_trouble:
                notes.append(f"{refusal} Trying again.")
            self._store_trouble = str(refusal)
