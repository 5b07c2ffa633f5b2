"""Made-up positions for the demo's trucks, which follow from its simulated trips."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from haulboard.db.positions import save_sightings
from haulboard.desk.board.read_model import Board
from haulboard.desk.desk import Desk
from haulboard.engine.day.hauls import Haul, haul_route
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.simulation.spots import on_the_road
from haulboard.engine.tracking.fences import Fences, fences_of
from haulboard.engine.tracking.fixes import Sighting


class Drive(NamedTuple):
    """How a trip really goes, in minutes."""

    haul: Haul
    out: float
    loading: float
    arrives: datetime


def _on_its_way(fences: Fences, drive: Drive, now: datetime) -> Sighting:
    haul, out, loading, arrives = drive
    landing, minute = fences.landings[haul.landing], (now - haul.departed) / MINUTE
    if minute <= out + loading:
        origin = fences.bases[haul_route(fences.yard, haul).origin]
        since = min(now, haul.departed + round(out) * MINUTE)
        return Sighting(now, *on_the_road(origin, landing, minute, out), since)
    back = (arrives - haul.departed) / MINUTE - out - loading
    spot = on_the_road(landing, fences.bases[haul.mill], minute - out - loading, back)
    return Sighting(now, *spot, since=now, is_loaded=True)


def show_positions(desk: Desk, board: Board, drives: Iterable[Drive]) -> None:
    """A place that the user adds has no position, and nor has a truck that goes there."""
    fences, now, seen = fences_of(board.yard), board.now.replace(second=0, microsecond=0), {}
    for truck in board.trucks:
        if truck.is_on_shift and (place := fences.bases.get(truck.place or "")):
            seen[truck.name] = Sighting(now, place.lat, place.lon, since=now)
    for drive in (each for each in drives if not each.haul.arrived):
        origin, landing, mill, _ = haul_route(board.yard, drive.haul)
        if landing in fences.landings and {origin, mill} <= fences.bases.keys():
            seen[drive.haul.truck] = _on_its_way(fences, drive, now)
    if seen != desk.snapshot().sightings:
        with desk.store.writing() as connection:
            save_sightings(connection, seen)
