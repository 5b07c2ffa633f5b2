"""Creating, recognising and upgrading a store. Alembic is loaded only when there is work for it."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from haulboard.db.store import Store, StoreTrouble, new_file, stored_format
from haulboard.engine.refusal import Refusal

if TYPE_CHECKING:
    from alembic.config import Config

# Every format there has been, oldest first: the revisions in migrations/versions.
FORMATS = ("haulboard_0001", "haulboard_0002", "haulboard_0003", "haulboard_0004")


class NoStore(Refusal):
    """There is no file yet."""


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", "haulboard.migrations:.")
    config.attributes["connection"] = connection
    return config


def _migrate(store: Store) -> None:
    from alembic import command

    with store.migrating() as connection:
        command.upgrade(alembic_config(connection), "head")


def _format_of(store: Store) -> str:
    with store.reading() as connection:
        name = stored_format(connection)
    if name is None:
        raise StoreTrouble(f"{store.path} is not a haulboard store.")
    if not name.startswith("haulboard_"):
        raise StoreTrouble(
            f"{store.path} is not a haulboard store, or is from a newer release of haulboard."
        )
    if name not in FORMATS:
        raise StoreTrouble(f"{store.path} is from a newer release of haulboard. Upgrade haulboard.")
    return name


def _upgrade(store: Store, found: str) -> None:
    backup = store.path.with_name(f"{store.path.name}.{found}.{time.time_ns()}.backup")
    store.copy_to(backup)
    try:
        _migrate(store)
    except Exception:
        # It was rolled back. A timer that tries every minute must not fill the disk with copies.
        if _format_of(store) == found:
            backup.unlink()
        raise


def open_as_it_is(path: Path) -> Store:
    """A store in any format that this release knows, to be copied and never changed."""
    return _recognise(path, read_only=True)


def open_store(path: Path, *, read_only: bool = False) -> Store:
    """Open a store. One in an older format is backed up beside itself, then upgraded."""
    store = _recognise(path, read_only=read_only)
    if store.format != FORMATS[-1]:
        with closing(store):
            if read_only:
                raise StoreTrouble(f"{path} needs upgrading. Open it once without --view.")
            _upgrade(store, str(store.format))
        return _recognise(path, read_only=False)
    return store


def _recognise(path: Path, *, read_only: bool) -> Store:
    try:
        path.stat()
    except FileNotFoundError:
        raise NoStore(
            f"There is no store at {path}.\n"
            "Run `haulboard` to set one up, or `haulboard init YARD.toml`."
        ) from None
    except OSError as error:
        raise StoreTrouble(f"{path} can't be opened: {error.strerror}.") from None
    if not path.is_file():
        raise StoreTrouble(f"{path} is {'a folder, ' * path.is_dir()}not a haulboard store.")
    store = Store(path, read_only=read_only)
    try:
        store.format = _format_of(store)
    except BaseException:
        store.close()
        raise
    return store


@contextmanager
def new_store(path: Path) -> Iterator[Connection]:
    """Yield a connection for a new store's first rows. The file appears whole or not at all."""
    with new_file(path) as draft, closing(Store(draft)) as store:
        try:
            _migrate(store)
            with store.writing() as connection:
                yield connection
        except StoreTrouble as trouble:
            raise StoreTrouble(str(trouble).replace(str(draft), str(path))) from None
