"""Positions that are handed in: as lines for `record`, or in files."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from haulboard.desk.desk import Desk
from haulboard.desk.files import read_bytes
from haulboard.desk.listening.source import Heard
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.reports.json_lines import plain_values
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tracking.keeping import forget_old_positions
from haulboard.engine.day.moments import parse_past
from haulboard.engine.day.ticket import bare
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.degrees import read_latitude, read_longitude
from haulboard.engine.text.words import quoted
from haulboard.engine.tracking.fixes import Fix, exact_moment
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.values import located

if TYPE_CHECKING:
    from haulboard.desk.tracking.intake import Taken
    from haulboard.engine.tables.sheet import Hints
    from haulboard.engine.tables.table import Progress

_NEEDED = ("truck", "lat", "lon")
# Trackers send these too. They bear on nothing.
_IGNORED = ("id", "speed", "course", "heading", "altitude", "accuracy")
_MOST_NAMED = 5


def trucks_by_tracker(yard: Yard) -> dict[str, str]:
    """By each tracker's id, made `bare`."""
    return {bare(each): truck for group in yard.trucks for truck, each in group.trackers}


class FedPositions:
    """`take` checks each line of `record`. Nothing is written until all of them have passed."""

    def __init__(self, desk: Desk) -> None:
        self._desk, self._trackers = desk, trucks_by_tracker(desk.yard)
        self.fixes: defaultdict[str, list[Fix]] = defaultdict(list)

    def take(self, number: int, row: dict[str, Any]) -> None:
        typed = plain_values("position", row, _NEEDED, ("at", *_IGNORED))
        with located("lat"):
            lat = read_latitude(typed["lat"])
        with located("lon"):
            lon = read_longitude(typed["lon"])
        with located("at"):
            at = self._moment(typed["at"]) if "at" in typed else self._desk.now()
        self.fixes[self._truck(typed["truck"])].append(Fix(at, lat, lon))

    def store(self) -> tuple["Taken", list[Heard], tuple[str, ...]]:
        """What became of them, the reports that they made, and any warnings."""
        # Other feeds have no need of the tracks.
        from haulboard.desk.tracking.intake import take_fixes
        from haulboard.desk.tracking.summary import reports_made, warnings_of

        desk = self._desk
        taken = take_fixes(desk, self.fixes)
        forget_old_positions(desk)
        return taken, reports_made(taken, desk.yard, desk.now()), warnings_of(taken, desk.yard)

    def _truck(self, typed: str) -> str:
        trucks = known_names(self._desk.yard).trucks
        return trucks.whole(typed) or self._trackers.get(bare(typed)) or trucks.find(typed)

    def _moment(self, typed: str) -> datetime:
        yard, now = self._desk.yard, self._desk.now()
        if at := exact_moment(typed):
            return at
        try:
            return parse_past(typed, yard, now, fast=FAST_CLOCK)
        except Refusal:
            # A wrong date is skipped later, and holds up no other line.
            with suppress(ValueError):
                return datetime.fromisoformat(typed).replace(tzinfo=yard.zone)
            raise


def read_files(
    desk: Desk, files: Sequence[Path], truck: str | None, hints: "Hints", progress: "Progress"
) -> tuple[dict[str, list[Fix]], list[str]]:
    """The fixes by truck, and remarks. With a `truck`, they are all that one's."""
    # `record` has no need of the readers of tables.
    from haulboard.engine.tables.positions import read_positions
    from haulboard.engine.tables.sheet import MOST_TABLE_BYTES

    yard, names, trackers = desk.yard, ScaleNames(desk.snapshot(), ()), trucks_by_tracker(desk.yard)
    given = known_names(yard).trucks.find(truck) if truck else None

    def truck_named(name: str) -> str | None:
        whole = known_names(yard).trucks.whole(name)
        return (whole or trackers.get(bare(name)) or names.truck(name)) if name else None

    fixes, remarks = defaultdict[str, list[Fix]](list), []
    for path in files:
        data = read_bytes(path, MOST_TABLE_BYTES)
        with located(str(path)):
            found = read_positions(data, yard.zone, hints, yard.truck_names, progress)
            whose = {name: truck_named(name) for name in found.fixes}
            if not any(whose.values()) and (given or len(whose) == 1):
                whose = dict.fromkeys(whose, given or truck_named(path.stem))
            elif given and len(whose) == 1:
                whose = dict.fromkeys(whose, given)
            if whose and not any(whose.values()):
                raise Refusal(f"{_strangers(list(whose))} Say whose it is, with --truck.")
        strangers = [name for name in whose if not whose[name]]
        found.remarks += [f"{_strangers(strangers)} Those were skipped."] if strangers else []
        remarks += [f"{path}: {each}" if files[1:] else each for each in found.remarks]
        for name, owner in whose.items():
            if owner and given in (None, owner):
                fixes[owner] += found.fixes[name]
    return fixes, remarks


def _strangers(names: list[str]) -> str:
    if names == [""]:
        return "it has positions that name no truck."
    listed = ", ".join(map(quoted, names[:_MOST_NAMED])) + ", ..." * (len(names) > _MOST_NAMED)
    return f"no truck or tracker is called {listed}."
