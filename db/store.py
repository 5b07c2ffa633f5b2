"""One SQLite file: its connections and transactions, and its troubles in plain words."""

import os
import sqlite3
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, QueuePool, create_engine
from sqlalchemy.exc import DBAPIError

from haulboard.engine.refusal import Refusal

BUSY_SECONDS = 15.0
_REPLACED = "has been moved or replaced. Start haulboard again"
_TROUBLES = {
    sqlite3.SQLITE_BUSY: "is locked by another program",
    sqlite3.SQLITE_LOCKED: "is locked by another program",
    sqlite3.SQLITE_READONLY: "or its folder is read-only for this account",
    sqlite3.SQLITE_READONLY_DBMOVED: _REPLACED,
    sqlite3.SQLITE_READONLY_ROLLBACK: (
        "has an unfinished change. Open it once from an account that may write to it"
    ),
    sqlite3.SQLITE_PERM: "may not be opened by this account",
    sqlite3.SQLITE_CANTOPEN: "can't be opened: check that this account may use it and its folder",
    sqlite3.SQLITE_FULL: "can't grow: the disk is full. Free some space",
    sqlite3.SQLITE_IOERR: "can't be used: the disk is full or failing",
    sqlite3.SQLITE_NOTADB: "is not a haulboard store",
    sqlite3.SQLITE_CORRUPT: "is damaged. Restore it from a backup",
}


class StoreTrouble(Refusal):
    """The store can't be used just now, through no fault of what was asked."""


class StoreDamaged(StoreTrouble):
    """Trying again won't help."""


class StoreReplaced(StoreTrouble):
    """The file at its path is no longer the store that was opened, so start again."""


def stored_format(connection: Connection) -> str | None:
    if connection.exec_driver_sql(
        "SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'"
    ).scalar():
        return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
    return None


class Store:
    """Use `schema.open_store` or `schema.new_store` to get one."""

    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.path = path
        self.read_only = read_only
        # The format that it was opened in. A board may stay open while another process upgrades.
        self.format: str | None = None
        self._engine = create_engine("sqlite://", creator=self.connect, poolclass=QueuePool)
        self._watcher: sqlite3.Connection | None = None
        self._watching = threading.Lock()
        self._file = _identity(path)
        # It goes up when another file takes this one's place: all that was read is then stale.
        self.generation = 0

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
        # On macOS a plain sync stops at the drive's cache. Elsewhere this changes nothing.
        connection.execute("PRAGMA fullfsync=ON")
        connection.execute("PRAGMA foreign_keys=ON")
        if self.read_only:
            connection.execute("PRAGMA query_only=ON")
        return connection

    @contextmanager
    def plain_errors(self, *, saving: bool = False) -> Iterator[None]:
        """Only a failed write says that nothing was saved: a report may outlast a failed read."""
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            code = getattr(cause, "sqlite_errorcode", 0)
            trouble = _TROUBLES.get(code) or _TROUBLES.get(code & 0xFF)
            if trouble is None:
                raise
            kind = StoreDamaged if code & 0xFF == sqlite3.SQLITE_CORRUPT else StoreTrouble
            raise kind(f"{self.path} {trouble}.{' Nothing was saved.' * saving}") from None

    @contextmanager
    def _transaction(self, *statements: str, saving: bool = True) -> Iterator[Connection]:
        with self.plain_errors(saving=saving), self._engine.connect() as connection:
            for statement in statements:
                connection.exec_driver_sql(statement)
            yield connection
            # As a statement: when its own commit() fails, SQLAlchemy never rolls back, and the
            # connection would go back to the pool with its lock.
            connection.exec_driver_sql("COMMIT")

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view. Keep it short: writers wait for it."""
        with self._transaction("BEGIN", saving=False) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Takes the write lock first, so that rules checked inside still hold at the commit."""
        if self.read_only:
            raise Refusal("This board is view-only.")
        with self._transaction("BEGIN IMMEDIATE") as connection:
            if self.format and self.format != stored_format(connection):
                raise StoreReplaced(
                    f"{self.path} has been upgraded by a newer haulboard. "
                    "Start haulboard again. Nothing was saved."
                )
            yield connection

    @contextmanager
    def migrating(self) -> Iterator[Connection]:
        """Foreign keys are off, or Alembic's copy-and-drop of a table would trip over them."""
        try:
            with self._transaction("PRAGMA foreign_keys=OFF", "BEGIN IMMEDIATE") as connection:
                yield connection
                if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                    raise StoreTrouble(
                        f"{self.path} can't be upgraded: some rows refer to others that are gone."
                    )
        finally:
            self._engine.dispose()

    def version(self) -> int:
        """A number that changes with every commit. It is cheap, and never waits for a lock."""
        with self._watching, self.plain_errors():
            if _identity(self.path) != self._file:
                self._move_to_new_file()
            if self._watcher is None:
                self._watcher = self.connect()
                self._watcher.execute("PRAGMA busy_timeout=0")
            try:
                commits = int(self._watcher.execute("PRAGMA data_version").fetchone()[0])
                # Each new connection counts from the start.
                return self.generation << 32 | commits
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                return -1

    def _move_to_new_file(self) -> None:
        """A wall screen has nobody to restart it, so a read-only store follows a restore."""
        found = _identity(self.path)
        if not self.read_only:
            raise StoreReplaced(f"{self.path} {_REPLACED}.")
        if found is None:
            raise StoreReplaced(f"{self.path} is gone. Waiting for it to be restored.")
        with closing(Store(self.path, read_only=True)) as new, new.reading() as connection:
            if stored_format(connection) != self.format:
                raise StoreReplaced(
                    f"{self.path} has been replaced by a file in another format. "
                    "Run `haulboard status`, and start this board again."
                )
        self._disconnect()
        self._file = found
        self.generation += 1

    def copy_to(self, path: Path) -> None:
        """A consistent copy, even while others write. It never overwrites a file."""
        with new_file(path) as draft, self.plain_errors(), closing(self.connect()) as source:
            with suppress(OSError):
                draft.chmod(self.path.stat().st_mode & 0o666 | 0o600)
            source.execute("BEGIN")
            source.execute("SELECT count(*) FROM sqlite_master")
            with Store(path).plain_errors(), closing(sqlite3.connect(draft)) as copy:
                # Writers wait meanwhile, so the slow sync is left until the lock is given up.
                copy.execute("PRAGMA synchronous=OFF")
                copy.execute("PRAGMA journal_mode=OFF")
                source.backup(copy)

    def close(self) -> None:
        with self._watching:
            self._disconnect()

    def _disconnect(self) -> None:
        if self._watcher:
            self._watcher.close()
            self._watcher = None
        self._engine.dispose()


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_dev, found.st_ino


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Yield an empty draft, which becomes `path` only once it is whole."""
    exists = Refusal(f"{path} already exists, and is never overwritten.")
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.draft")
    try:
        if path.exists():
            raise exists
        if (journal := path.with_name(f"{path.name}-journal")).exists():
            # SQLite would play it into the new file, and ruin it.
            raise Refusal(f"{journal} belongs to an earlier store. Move it to where that one went.")
        path.parent.mkdir(parents=True, exist_ok=True)
        # Made here because SQLite would make it 0644 whatever the umask, shutting out the group.
        draft.touch(mode=0o666, exist_ok=False)
        try:
            _share_as_folder_does(draft)
            yield draft
            _sync(draft)
            try:
                os.link(draft, path)
            except OSError:
                # Either someone else was quicker, or this file system has no links.
                if path.exists():
                    raise exists from None
                draft.rename(path)
            with suppress(OSError):
                # Not every file system can sync a folder.
                _sync(path.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise StoreTrouble(f"{path} can't be created: {error.strerror}.") from None


def _share_as_folder_does(file: Path) -> None:
    """A setgid folder that its group may write to is there to be shared, whatever the umask."""
    shared = stat.S_ISGID | stat.S_IWGRP
    if file.parent.stat().st_mode & shared == shared:
        with suppress(OSError):
            file.chmod(file.stat().st_mode | stat.S_IRGRP | stat.S_IWGRP)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
        if sys.platform == "darwin":
            import fcntl

            # Not every file system has it.
            with suppress(OSError):
                fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
    finally:
        os.close(descriptor)
