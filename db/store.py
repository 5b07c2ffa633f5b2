"""One SQLite file: its connections and transactions, and its troubles in plain words."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, QueuePool, create_engine
from sqlalchemy.exc import DBAPIError

from haulboard.engine.refusal import Refusal

BUSY_SECONDS = 15.0
_TROUBLES = {
    sqlite3.SQLITE_BUSY: "is locked by another program. Nothing was saved; try again",
    sqlite3.SQLITE_LOCKED: "is locked by another program. Nothing was saved; try again",
    sqlite3.SQLITE_READONLY: "or its folder is read-only for this account. Nothing was saved",
    sqlite3.SQLITE_PERM: "may not be opened by this account",
    sqlite3.SQLITE_CANTOPEN: "can't be opened: check that this account may use it and its folder",
    sqlite3.SQLITE_FULL: "can't grow: the disk is full. Nothing was saved; free some space",
    sqlite3.SQLITE_IOERR: "can't be used: the disk is full or failing. Nothing was saved",
    sqlite3.SQLITE_NOTADB: "is not a haulboard store",
    sqlite3.SQLITE_CORRUPT: "is damaged. Restore it from a backup",
}


class StoreTrouble(Refusal):
    """The store can't be used just now, through no fault of what was asked."""


class Store:
    """Use `schema.open_store` or `schema.new_store` to get one."""

    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.path = path
        self.read_only = read_only
        self._engine = create_engine("sqlite://", creator=self.connect, poolclass=QueuePool)
        self._watcher: sqlite3.Connection | None = None
        self._watching = threading.Lock()

    def connect(self) -> sqlite3.Connection:
        # mode=rw never creates the file, and can roll back the journal of a crashed writer.
        connection = sqlite3.connect(
            f"{self.path.resolve().as_uri()}?mode=rw",
            uri=True,
            timeout=BUSY_SECONDS,
            isolation_level=None,
            check_same_thread=False,
        )
        # The rollback journal, not WAL, which fails on network folders and has a corruption bug.
        # EXTRA is FULL plus a sync of the folder, so that a commit survives a power cut.
        connection.execute("PRAGMA synchronous=EXTRA")
        connection.execute("PRAGMA foreign_keys=ON")
        if self.read_only:
            connection.execute("PRAGMA query_only=ON")
        return connection

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            trouble = _TROUBLES.get(getattr(cause, "sqlite_errorcode", 0) & 0xFF)
            if trouble is None:
                raise
            raise StoreTrouble(f"{self.path} {trouble}.") from None

    @contextmanager
    def _transaction(self, *statements: str) -> Iterator[Connection]:
        with self.plain_errors(), self._engine.connect() as connection:
            for statement in statements:
                connection.exec_driver_sql(statement)
            yield connection
            connection.commit()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view. Keep it short: writers wait for it."""
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Takes the write lock first, so that rules checked inside still hold at the commit."""
        if self.read_only:
            raise Refusal("This board is view-only.")
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    @contextmanager
    def migrating(self) -> Iterator[Connection]:
        """Foreign keys are off, or Alembic's copy-and-drop of a table would trip over them."""
        try:
            with self._transaction("PRAGMA foreign_keys=OFF", "BEGIN IMMEDIATE") as connection:
                yield connection
        finally:
            self._engine.dispose()

    def version(self) -> int:
        """A number that changes with every commit. It is cheap, and never waits for a lock."""
        with self._watching, self.plain_errors():
            if self._watcher is None:
                self._watcher = self.connect()
                self._watcher.execute("PRAGMA busy_timeout=0")
            try:
                return int(self._watcher.execute("PRAGMA data_version").fetchone()[0])
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                return -1

    def copy_to(self, path: Path) -> None:
        """A consistent copy, even while others write. It never overwrites a file."""
        with new_file(path) as draft, self.plain_errors(), closing(self.connect()) as source:
            source.execute("BEGIN")
            source.execute("SELECT count(*) FROM sqlite_master")
            with Store(path).plain_errors(), closing(sqlite3.connect(draft)) as copy:
                source.backup(copy)

    def close(self) -> None:
        with self._watching:
            if self._watcher:
                self._watcher.close()
                self._watcher = None
        self._engine.dispose()


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Yield an empty draft, which becomes `path` only once it is whole."""
    exists = Refusal(f"{path} already exists, and is never overwritten.")
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.draft")
    try:
        if path.exists():
            raise exists
        path.parent.mkdir(parents=True, exist_ok=True)
        # Made here because SQLite would make it 0644 whatever the umask, shutting out the group.
        draft.touch(mode=0o666, exist_ok=False)
        try:
            yield draft
            try:
                os.link(draft, path)
            except OSError:
                # Either someone else was quicker, or this file system has no links.
                if path.exists():
                    raise exists from None
                draft.rename(path)
            _sync_folder(path.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise StoreTrouble(f"{path} can't be created: {error.strerror}.") from None


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
