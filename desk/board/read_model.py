"""The read model: everything that the screen and `status` show, and no rules of their own."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, datetime

from haulboard.db.revisions import Revision, opening_revision
from haulboard.db.tickets import StoredTicket
from haulboard.desk.board import wording
from haulboard.desk.board.alerts import Alert, shortfall_alerts, urgent_alerts
from haulboard.desk.board.calls import Call, calls
from haulboard.desk.board.crane_waits import CraneWaits
from haulboard.desk.board.departures import Departure, change_mark, departures
from haulboard.desk.board.fleet import TruckRow, truck_rows
from haulboard.desk.board.landings import LandingRow, landing_rows
from haulboard.desk.board.lateness import due_back
from haulboard.desk.board.mills import MillRow, deck_rows, mill_rows
from haulboard.desk.board.told import how_told
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.planning.replanning import why_due
from haulboard.desk.tickets.notices import waiting_summary, waiting_text
from haulboard.engine.board.inventory import InventoryHour, inventory
from haulboard.engine.day.reports import Report, Subject
from haulboard.engine.day.so_far import Haul, Outage
from haulboard.engine.model.calendar import is_working_day, next_working_day
from haulboard.engine.model.plan import Break, Expected, Trip
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import HOUR, WorkDay, hour_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.deck_outlook import DeckRow
from haulboard.engine.stock.outlook import outlook_of


@dataclass(frozen=True)
class Board:
    """One working day at one moment."""

    yard: Yard
    now: datetime
    today: WorkDay
    # It is a day to come, as it is expected to start.
    is_ahead: bool
    # Today's latest, or None before the first plan.
    revision: Revision | None
    # Why a re-plan should run now, if one should; and when the next hourly one will.
    replan_due: str | None
    next_replan: datetime
    # The last plan's, unless a re-plan is due: they then take no account of what has happened.
    odds: Expected | None
    delivered: int
    # Delivered, on the road and on the board, for today.
    loads_in_plan: int
    trucks: list[TruckRow]
    # Every truck, also on a board that is narrowed.
    truck_named: dict[str, TruckRow]
    departures: list[Departure]
    calls: list[Call]
    landings: list[LandingRow]
    mills: list[MillRow]
    # From this hour on, counting only what is still to happen.
    inventory: list[InventoryHour]
    hauls: list[Haul]
    # What the dispatcher should know, most urgent first.
    urgent_alerts: list[Alert]
    # And what the day or the week may fall short of.
    shortfall_alerts: list[Alert]
    # The departures whose drivers are known to have been told, each with `how_told`.
    told: dict[Trip, str]
    # Those that have not ended.
    breaks: list[Break]
    # The trips that drivers can't make, and that would not be over yet.
    declined: list[Report]
    # Newest first.
    notes: list[Report]
    outages_ahead: list[tuple[Subject, Outage]]
    decks: list[DeckRow]
    # The saws that stand still now, and those that will.
    saws_stopped: dict[OrderKey, Outage]
    stops_ahead: list[tuple[OrderKey, Outage]]
    # The scale's tickets that wait to be settled, each in words, and a sentence that counts them.
    tickets: list[tuple[StoredTicket, str]]
    tickets_summary: str | None
    # The mill that it is narrowed to, if any.
    only_mill: str | None = None

    @property
    def alerts(self) -> list[str]:
        return [alert.text for alert in self.urgent_alerts + self.shortfall_alerts]

    @property
    def at_the_crane(self) -> list[str]:
        """The names of the trucks and visitors that wait, in their order, mill by mill."""
        return [name for row in self.mills for name in row.line]

    @property
    def outlook(self) -> list[str]:
        """How the day should end and what limits it, for as long as the last plan can say."""
        if self.replan_due or self.only_mill or not (self.revision and self.is_working_day):
            return []
        said = [wording.odds(self.odds)] if self.odds else []
        bottleneck = self.revision.plan.bottleneck
        return [*said, bottleneck.summary] if bottleneck else said

    @property
    def is_working_day(self) -> bool:
        return is_working_day(self.yard, self.today.date)

    @property
    def next_working_day(self) -> date | None:
        return next_working_day(self.yard, self.today.date)

    @property
    def day_off(self) -> str | None:
        """On a day with no work, a sentence that says so."""
        if self.is_working_day:
            return None
        day, following = self.today.date, self.next_working_day
        text = f"No work on {day:%a %d %b}{', a holiday' if day in self.yard.holidays else ''}."
        return f"{text} The next working day is {following:%a %d %b}." if following else text

    @property
    def late(self) -> list[TruckRow]:
        """Those that have not come back or have not left, latest first."""
        late = (truck for truck in self.trucks if truck.late_minutes)
        return sorted(late, key=lambda truck: -truck.late_minutes)

    @property
    def due_in(self) -> list[TruckRow]:
        """Out and not late, soonest first."""
        out = (truck for truck in self.trucks if truck.state == "out" and not truck.late_minutes)
        return sorted(out, key=lambda truck: truck.due or self.now)

    @property
    def leaving(self) -> list[Departure]:
        """On a narrowed board, only those that start at its mill."""
        return [each for each in self.departures if self.only_mill in (None, each.trip.origin)]

    @property
    def states(self) -> Counter[str]:
        return Counter(truck.state for truck in self.trucks)

    def can_leave(self, departure: Departure) -> bool:
        """Whether its truck is in service, and not on a trip. In a region it must be there too."""
        truck = self.truck_named[departure.trip.truck]
        if self.yard.is_region and departure.trip != truck.next_trip:
            return False
        return truck.due is None and truck.down is None

    def place_in_line(self, truck: str) -> int | None:
        """From 1, at whichever crane it waits."""
        return next((row.line.index(truck) + 1 for row in self.mills if truck in row.line), None)


def morning_trips(desk: Desk) -> tuple[Trip, ...]:
    """The plan that the day began with, to set against what really happened."""
    with desk.store.reading() as connection:
        revision = opening_revision(connection, desk.snapshot(connection).day.today)
    return revision.plan.trips if revision else ()


def read_board(snapshot: Snapshot) -> Board:
    standing = snapshot.standing()
    situation, yard, day, now = standing.situation, snapshot.yard, snapshot.day, snapshot.now
    leaving = departures(snapshot, standing)
    trucks = truck_rows(snapshot, standing, leaving)
    revision, replan_due = snapshot.todays_revision, why_due(snapshot, standing)
    odds = revision.plan.expected if revision and not replan_due else None
    landings = landing_rows(snapshot, standing, odds)
    week = (
        outlook_of(snapshot.wood, standing.trips(), snapshot.week, snapshot.now)
        if snapshot.wood
        else None
    )
    mills = mill_rows(snapshot, standing, trucks, leaving, week)
    returning = [truck.expected for truck in trucks if truck.expected]
    returning += [each.trip.arrive for each in leaving]
    hours = inventory(
        sum(truck.state != "down" or truck.due is not None for truck in trucks),
        sum(truck.due is not None for truck in trucks),
        (each.trip.depart for each in leaving),
        returning,
        hour_of(yard, now),
        situation.grid.days[-1].end,
        (each.down.end for each in trucks if each.down and each.down.end and not each.due),
        CraneWaits(standing, trucks, mills).just_before,
    )
    hauls = [
        haul if haul.arrived else replace(haul, due=due_back(haul, situation.drivers))
        for haul in day.todays_hauls()
    ]
    open_calls = calls(snapshot, standing, leaving)
    call_of = {call.trip: call for call in open_calls}
    told = {a.trip: how for a in leaving if (how := how_told(yard, day, a.trip))}
    return Board(
        yard=yard,
        now=now,
        today=day.today,
        is_ahead=snapshot.seen_at is not None,
        revision=revision,
        replan_due=replan_due,
        next_replan=hour_of(yard, now) + HOUR,
        odds=odds,
        delivered=sum(bool(haul.arrived) and not haul.empty for haul in hauls),
        loads_in_plan=sum(row.delivered + row.on_the_road + row.planned for row in landings),
        trucks=trucks,
        truck_named={truck.name: truck for truck in trucks},
        departures=[_as_shown(yard, each, told, call_of.get(each.trip)) for each in leaving],
        calls=open_calls,
        landings=landings,
        mills=mills,
        inventory=hours,
        hauls=hauls,
        urgent_alerts=urgent_alerts(snapshot, standing, trucks, landings, mills),
        shortfall_alerts=shortfall_alerts(snapshot, landings, week),
        told=told,
        breaks=standing.breaks(),
        tickets=[(each, waiting_text(each, snapshot)) for each in snapshot.gate.waiting],
        tickets_summary=waiting_summary(snapshot),
        declined=[each for each in day.declined if (each.time or now) > now],
        notes=day.notes[::-1],
        outages_ahead=day.outages_ahead(now),
        decks=deck_rows(snapshot, week),
        saws_stopped=day.saws_stopped(now),
        stops_ahead=day.stops_ahead(now),
    )


def _as_shown(
    yard: Yard, departure: Departure, told: dict[Trip, str], call: Call | None
) -> Departure:
    """A firm departure is marked as changed only beside a call, and with what the call says."""
    if call and call.trip and not call.by_radio:
        return replace(departure, change=change_mark(yard, call.known, call.trip))
    if departure.trip in told or departure.is_firm:
        return replace(departure, change=None)
    if departure.warning and not (departure.is_firm or departure.is_now):
        # Another truck will take it if this one is not back.
        return replace(departure, warning=None)
    return departure
