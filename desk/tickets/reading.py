"""Finding and reading a scale's files, which it may be writing at that very moment."""

import os
import re
import time
import zlib
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from haulboard.desk.desk import Desk
from haulboard.desk.files import read_bytes
from haulboard.desk.tickets.dating import Dating
from haulboard.desk.tickets.mills import Scales
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import MOST_TABLE_BYTES, Hints
from haulboard.engine.tables.table import Progress, open_table
from haulboard.engine.tables.tickets import Marks, TicketFile, read_tickets, tickets_layout
from haulboard.engine.yard_file.file import located

_TABLE = r"\.(?:csv|tsv|txt|xlsx|ods)"
_LIVE = re.compile(rf".*{_TABLE}", re.IGNORECASE)
# As in tickets.csv.1, tickets.csv-20270111.gz, tickets.csv.gz and tickets.bak.
_ROTATED = re.compile(
    rf".*(?:{_TABLE}[-._]\d[-._\dT]*|\.(?:\d+|bak|old)|{_TABLE}(?=\.gz))(?:\.gz)?", re.IGNORECASE
)
# Hidden files, and the locks that spreadsheets leave beside what they have open.
_NOT_TABLES = (".", "~")
_GZIP = b"\x1f\x8b"
Listing = list[tuple[Path, os.stat_result]]


def _with_facts(folder: Path) -> Listing:
    found = []
    for path in folder.iterdir():
        with suppress(FileNotFoundError):
            if not path.name.startswith(_NOT_TABLES) and path.is_file():
                found.append((path, path.stat()))
    return found


def files_in(source: Path) -> Listing:
    """The file itself, or the tables in a folder: rotated ones first, and then the oldest."""
    try:
        if not source.is_dir():
            return [(source, source.stat())]
        found = _with_facts(source)
    except OSError as error:
        raise Refusal(f"{source}: can't read it: {error.strerror}.") from None
    found.sort(key=lambda table: (table[1].st_mtime_ns, table[0]))
    rotated = [each for each in found if _ROTATED.fullmatch(each[0].name)]
    return rotated + [each for each in found if _LIVE.fullmatch(each[0].name)]


def rotated_from(file: Path) -> Listing:
    """What a file has been renamed or copied to, going by the names beside it."""
    with suppress(Refusal):
        return [
            (path, facts)
            for path, facts in files_in(file.parent)
            if path != file
            and path.name.startswith(f"{file.stem}.")
            and _ROTATED.fullmatch(path.name)
        ]
    return []


def moved_to(folder: Path, was: os.stat_result) -> Path | None:
    """Where a file is now, if it has only been renamed, or put in a folder inside its own."""
    with suppress(OSError):
        for place in (folder, *filter(Path.is_dir, folder.iterdir())):
            with suppress(OSError):
                for path, facts in _with_facts(place):
                    # A deleted file's inode is soon given to another.
                    if was.st_ino and os.path.samestat(facts, was) and facts.st_size >= was.st_size:
                        return path
    return None


def age_of(facts: os.stat_result) -> timedelta:
    return timedelta(seconds=max(0, time.time() - facts.st_mtime))


def table_bytes(path: Path) -> bytes:
    data = read_bytes(path, MOST_TABLE_BYTES)
    if not data.startswith(_GZIP):
        return data
    unpacker = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
    with suppress(zlib.error):
        data = unpacker.decompress(data, MOST_TABLE_BYTES)
    if not unpacker.eof:
        raise Refusal(f"{path}: it is damaged, or too large once it is unpacked.")
    return data


class TicketReader:
    """Reads files' bytes as tickets, each with its mill and its day."""

    def __init__(self, desk: Desk, hints: Hints, mill: str | None = None) -> None:
        self.scales = Scales(desk, mill)
        self._desk, self._hints, self._dating = desk, hints, Dating(desk)

    def read(
        self,
        path: Path,
        data: bytes,
        age: timedelta,
        seen: Marks | None = None,
        progress: Progress | None = None,
    ) -> tuple[TicketFile, list[str]]:
        """The tickets, and remarks on what was skipped or assumed."""
        yard, now = self._desk.yard, self._desk.now()
        names = [*yard.landing_named, *yard.group_of, *yard.plate_of.values(), *yard.product_names]
        names += [mill.name for mill in yard.other_mills]
        with located(str(path)):
            hints = replace(self._hints, units=yard.units)
            table = open_table(data, [tickets_layout(yard)], hints, names, progress)
            found = read_tickets(table, yard, now, seen)
            found.tickets = self.scales.at_their_mills(table, found.tickets, is_whole=not seen)
        found.tickets, remarks = self._dating.dated(found.tickets, found.zone, now - age)
        return found, table.remarks + remarks
