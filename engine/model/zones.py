"""Time zones, from the system's data or the tzdata package's, whichever is newer."""

import re
import zoneinfo
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

import tzdata  # type: ignore[import-untyped]

_PACKAGE = Path(tzdata.__file__).with_name("zoneinfo")


class _PackagedZone(ZoneInfo):
    """A zone from the package, which can be sent to another process as the system's can."""

    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        return zone_named, (self.key,)


def _system_release() -> str:
    """Such as 2025b, or nothing if the system doesn't say."""
    for folder in zoneinfo.TZPATH:
        for name in ("tzdata.zi", "+VERSION"):
            with suppress(OSError), Path(folder, name).open("rb") as file:
                release = re.search(rb"\d{4}[a-z]", file.readline(80))
                return release[0].decode() if release else ""
    return ""


@cache
def zone_named(name: str) -> ZoneInfo:
    """It fails as ZoneInfo does."""
    from_system = ZoneInfo(name)
    if _system_release() >= tzdata.IANA_VERSION or not (_PACKAGE / name).is_file():
        return from_system
    with (_PACKAGE / name).open("rb") as file:
        return _PackagedZone.from_file(file, key=name)
