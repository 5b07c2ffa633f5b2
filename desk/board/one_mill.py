"""The board as one mill's gate needs it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from haulboard.desk.board.alerts import Alert, not_left
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.read_model import Board
from haulboard.engine.day.hauls import Haul, is_seen_at
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.workday import clock


class Arrival(NamedTuple):
    """A load that is on the road or on the board. `news` says how far it has come."""

    due: datetime
    truck: str
    landing: str
    product: str | None
    driver: str | None
    news: str
    is_out: bool
    is_in_doubt: bool = False


def narrowed(board: Board, mill: str | None) -> Board:
    """Its trucks are those at the mill or bound for it. Its trips start or end there."""
    row = next((row for row in board.mills if row.name == mill), None)
    if row is None or not board.yard.is_region:
        return board
    departures = [each for each in board.departures if mill in (each.trip.origin, each.trip.mill)]
    hauls = [haul for haul in board.hauls if haul.mill == mill]
    trucks = [truck for truck in board.trucks if mill in (truck.mill, truck.place)]
    here, trips = {truck.name for truck in trucks}, {each.trip for each in departures}
    expected = here | {trip.truck for trip in trips}
    places = {row.name} | {trip.landing for trip in trips} | {haul.landing for haul in hauls}

    def its_own(alerts: list[Alert]) -> Iterator[Alert]:
        for alert in alerts:
            if len(alert.trucks) > 1:
                yield from not_left(board.yard, board.now, trucks)
            elif alert.trucks:
                if alert.place == mill or alert.trucks[0] in here:
                    yield alert
            elif alert.place is None or alert.place in places:
                yield alert

    return replace(
        board,
        only_mill=mill,
        odds=None,
        delivered=row.delivered,
        loads_in_plan=row.loads,
        trucks=trucks,
        departures=departures,
        calls=[call for call in board.calls if call.trip in trips or call.truck in here],
        landings=[each for each in board.landings if each.landing.name in places],
        mills=[row],
        inventory=[],
        hauls=hauls,
        urgent_alerts=list(its_own(board.urgent_alerts)),
        shortfall_alerts=list(its_own(board.shortfall_alerts)),
        breaks=[each for each in board.breaks if each.truck in here],
        notes=[note for note in board.notes if note.truck is None or note.truck in expected],
        decks=[each for each in board.decks if each.mill == mill],
        stops_ahead=[(key, stop) for key, stop in board.stops_ahead if key[0] == mill],
        outages_ahead=[
            ((truck, place), outage)
            for (truck, place), outage in board.outages_ahead
            if truck in expected or place in places
        ],
    )


def _news(board: Board, truck: TruckRow, haul: Haul) -> str:
    if truck.down:
        return "down"
    if truck.late_minutes:
        return f"{truck.late_minutes} min late"
    if truck.is_held:
        return "held: landing closed"
    if truck.assumed:
        return "assumed to have left"
    if truck.is_behind and truck.expected:
        return f"expected {clock(board.yard, truck.expected, board.now)}"
    return "loaded" if haul.loaded else "on the road"


def _on_the_road(board: Board, haul: Haul) -> Arrival:
    truck = board.truck_named[haul.truck]
    cargo, news = (haul.landing, haul.product), _news(board, truck, haul)
    is_in_doubt = bool(truck.down or truck.late_minutes or truck.is_held)
    return Arrival(haul.due, truck.name, *cargo, truck.driver, news, True, is_in_doubt)


def _on_the_board(board: Board, departure: Departure) -> Arrival:
    trip, truck = departure.trip, board.truck_named[departure.trip.truck]
    driver = driver_at(board.yard, trip.truck, trip.depart)
    news = f"leaves {clock(board.yard, trip.depart, board.now)}"
    if is_missed := trip == truck.next_trip and truck.missed is not None:
        news = "has not left"
    cargo, name = (trip.landing, trip.product), driver.name if driver else None
    return Arrival(trip.arrive, trip.truck, *cargo, name, news, False, is_missed)


def arrivals(board: Board) -> list[Arrival]:
    """Who is coming to the mill of a narrowed board, soonest first."""
    coming = [_on_the_road(board, haul) for haul in board.hauls if not haul.arrived]
    planned = (each for each in board.departures if each.trip.mill == board.only_mill)
    coming += [_on_the_board(board, each) for each in planned]
    return sorted(coming, key=lambda each: each.due)


def mill_facts(board: Board) -> str:
    """When the mill of a narrowed board takes trucks, and whether anyone says so."""
    mill = board.mills[0].mill
    hours = "; ".join(f"{each.per_hour:g} an hour, {each.hours}" for each in mill.unloading)
    unseen = "" if is_seen_at(board.yard, mill.name) else " Nobody reports from here."
    return f"Unloads {hours}.{unseen}"
