"""Putting an export in a file."""

import os
from pathlib import Path

from haulboard.desk.desk import Desk
from haulboard.engine.refusal import Refusal

FORMATS = {".csv": "csv", ".xlsx": "xlsx", ".txt": "text"}


def check_target(desk: Desk, path: Path, overwrite: bool) -> None:
    if not os.path.isdir(path.parent):  # noqa: PTH112
        raise Refusal(f"{path}: can't write it: there is no such folder.")
    if not os.path.exists(path):  # noqa: PTH110  (Path.exists raises on a folder that is shut)
        return
    if path.samefile(desk.store.path):
        raise Refusal(f"{path} is the store. Choose another name.")
    if not path.is_file():
        raise Refusal(f"{path} is not a plain file. To print, leave the file out.")
    if not overwrite:
        raise Refusal(f"{path} already exists. Choose another name, or add --force.")


def write_file(path: Path, data: bytes) -> None:
    """Whole or not at all: a full disk leaves an earlier file as it was."""
    draft = path.with_name(f".{os.urandom(4).hex()}.draft")
    try:
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Refusal(f"{path}: can't write it: {error.strerror}.") from None
