"""The time, and who is at the desk."""

import getpass
import os
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from haulboard.engine.text.times import parse_iso
from haulboard.engine.text.words import tidy
from haulboard.engine.yard_file.values import located

Clock = Callable[[], datetime]
_STARTED = time.monotonic()


def office_clock(zone: ZoneInfo) -> Clock:
    """The real time, or one that began at HAULBOARD_NOW when the program did."""
    if not (setting := os.environ.get("HAULBOARD_NOW")):
        return lambda: datetime.now(UTC)
    with located("HAULBOARD_NOW"):
        start = parse_iso(setting, zone)
    return lambda: start + timedelta(seconds=time.monotonic() - _STARTED)


def dispatcher_name() -> str:
    """Who the log says made a report: HAULBOARD_USER, or else the login."""
    try:
        return tidy(os.environ.get("HAULBOARD_USER") or getpass.getuser())
    except (KeyError, OSError):
        return f"user {os.getuid()}"
