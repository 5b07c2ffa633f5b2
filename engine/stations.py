"""The room in each slot at a loader or at the crane. None means that it is not at work."""

from collections.abc import Mapping, Sequence

from haulboard.engine.day.so_far import DaySoFar, Outage
from haulboard.engine.yard.grid import Grid, capacities
from haulboard.engine.yard.model import CRANE, Hours, Landing, Yard

Room = list[int | None]


def _room(grid: Grid, rates: tuple[tuple[Hours, float], ...], closures: list[Outage]) -> Room:
    room = list(capacities(grid, rates))
    for outage in closures:
        end = grid.slots if outage.end is None else grid.up(grid.minute(outage.end))
        for slot in range(max(0, grid.slot(outage.start)), min(end, grid.slots)):
            room[slot] = None
    return room


def loader_room(grid: Grid, landing: Landing, day: DaySoFar) -> Room:
    rates = tuple((hours, landing.loads_per_hour) for hours in landing.hours)
    return _room(grid, rates, day.closures.get(landing.name, []))


def crane_room(grid: Grid, yard: Yard, day: DaySoFar) -> Room:
    rates = tuple((window.hours, window.per_hour) for window in yard.unloading)
    return _room(grid, rates, day.closures.get(CRANE, []))


def take_turn(room: Room, first: int, last: int) -> int | None:
    """Take the first place from slot `first` to slot `last`, if there is one."""
    for slot in range(max(first, 0), min(last + 1, len(room))):
        if places := room[slot]:
            room[slot] = places - 1
            return slot
    return None


def queue_lengths(
    room: Sequence[int | None], arrivals: Mapping[int, int], *, repeating: bool = False
) -> list[int]:
    """The trucks left waiting at the end of each slot."""
    lengths, queue = [0] * len(room), 0
    for _ in range(2 if repeating else 1):
        for slot, places in enumerate(room):
            queue = lengths[slot] = max(0, queue + arrivals.get(slot, 0) - (places or 0))
    return lengths
