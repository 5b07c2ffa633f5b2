"""The machine's time zone, as a first guess at the yard's."""

import os
from contextlib import suppress
from pathlib import Path

from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.keys import YARD_KEYS


def machine_timezone() -> str:
    clues = [os.environ.get("TZ", "").lstrip(":")]
    with suppress(OSError):
        clues.append(str(Path("/etc/localtime").readlink()))
    with suppress(OSError, ValueError):
        clues.append(Path("/etc/timezone").read_text("ascii"))
    for clue in filter(None, clues):
        with suppress(Refusal):
            return str(YARD_KEYS["timezone"].read(clue.rpartition("zoneinfo/")[2]))
    return "UTC"
