"""Which trip a ticket belongs to, and the reports that say so."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from sqlalchemy import Connection

from haulboard.db.log import Entry
from haulboard.db.tickets import Outcome
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.tickets.loads import Load, carrying, dispute_of, load_of
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.versions import is_version_of
from haulboard.desk.tickets.working_log import WorkingLog, report_of
from haulboard.engine.day.disputes import NOTHING, Account, Accounts
from haulboard.engine.day.doubts import doubts
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report, describe
from haulboard.engine.day.so_far import DaySoFar, follow_reports
from haulboard.engine.day.ticket import QUICKEST, SAME_NUMBER, Ticket, bare, may_be_one_visitor
from haulboard.engine.model.workday import MINUTE, clock, day_of
from haulboard.engine.refusal import Refusal
from haulboard.engine.rules.routes import round_trip_minutes
from haulboard.engine.text.words import quoted

_NO_TRUCK = "no truck"


class NoPlace(Refusal):
    """Why a ticket fits no trip, as the end of a sentence."""


@dataclass
class Placement:
    """What a ticket changes in the log. One of the added reports carries its number."""

    outcome: Outcome
    amendment: Amendment
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)
    # The ticket that its load had, which must not vanish.
    displaced: Ticket | None = None

    @property
    def carrier(self) -> Report:
        return next(report for report in self.amendment.add if report.ticket)


class Placer:
    """Places one ticket. It changes nothing."""

    def __init__(
        self,
        connection: Connection,
        log: WorkingLog,
        names: ScaleNames,
        ticket: Ticket,
        now: datetime,
    ) -> None:
        self.connection = connection
        self.log, self.yard, self.names, self.ticket, self.now = log, log.yard, names, ticket, now
        # The scale's clock may be a little fast.
        self.at = min(ticket.at, now.replace(second=0))
        self.left = ticket.left and min(ticket.left, now.replace(second=0))
        self.said = names.account_of(ticket)

    def of(self, other: Ticket) -> "Placer":
        return Placer(self.connection, self.log, self.names, other, self.now)

    def place(self, load: Entry | None = None) -> Placement:
        """`load` is the one that an earlier version of the ticket is on."""
        plate = self.ticket.plate
        if self.ticket.voided:
            return self.for_the_dispatcher(Outcome.VOIDED, still_counts(load))
        if self.ticket.doubt:
            return self.for_the_dispatcher(Outcome.DOUBTED, self.ticket.doubt)
        try:
            if load:
                self._refuse_unknown_landing(load_of(self.log, load))
                return self.added_to(load, is_its_own=True)
            if truck := self.names.truck(plate):
                return self.on_truck(truck)
            if self.names.is_visitor(plate) or self._typed_visitors(by_plate=True):
                return self.as_visitor()
            raise NoPlace(f"{quoted(plate)} is not a known truck" if plate else "it names no truck")
        except NoPlace as why:
            return self.for_the_dispatcher(Outcome.UNPLACED, str(why))

    def for_the_dispatcher(self, outcome: Outcome, reason: str) -> Placement:
        event = Event.WITHDRAWN if outcome is Outcome.VOIDED else Event.UNPLACED
        plate = self.ticket.plate or _NO_TRUCK
        notice = Report(event, self.at, text=plate, ticket=self.ticket.label)
        return Placement(outcome, Amendment(add=[carrying(notice, self.said)]), reason)

    def on_truck(self, truck: str, landing: str | None = None, *, sure: bool = False) -> Placement:
        """A dispatcher who is `sure` of the truck settles what would otherwise be in doubt."""
        story = self._story(truck)
        arrivals = [each for each in story if report_of(each).event is Event.ARRIVE]
        if typed := self._nearest([each for each in arrivals if self._is_open_to_it(each)]):
            return self.added_to(typed, landing)
        hauls = self._followed([report_of(each) for each in story]).hauls
        arrival_of = {report_of(each).order: each for each in arrivals}
        haul = next((each for each in reversed(hauls) if each.departed <= self.at), None)
        if haul and haul.arrived is None:
            last = hauls[hauls.index(haul) - 1]
            if last is not haul and self._had_only_just_left(haul, last):
                if not sure:
                    raise NoPlace(f"{truck} had only just left, at {self._clock(haul.departed)}")
                if self._could_be_of(last, landing):
                    return self.added_to(arrival_of[last.arrival_order], landing)
            return self._arrival(haul, landing)
        source = landing or self.said.landing
        if haul:
            reported = arrival_of[haul.arrival_order]
            is_too_soon = not self._had_time_for_a_trip(haul, source)
            if is_too_soon or self._may_be_reissue_of(haul, source):
                if sure and (not landing or reported.at >= self.at):
                    return self.added_to(reported, landing)
                if not sure:
                    has = f"has ticket {haul.ticket} from" if haul.ticket else "was reported in at"
                    raise NoPlace(f"{truck} {has} {self._clock(reported.at)}")
        if source is None and self.ticket.landing:
            raise NoPlace(f"{quoted(self.ticket.landing)} is not a known landing")
        if source is None:
            raise NoPlace(f"{truck} has no departure, and the ticket names no landing")
        departure = self._assumed_departure(truck, source, haul)
        accounts = Accounts(replace(self.said, landing=source))
        return self._warned(self._new_load(truck, accounts, [departure]))

    def as_visitor(self) -> Placement:
        typed = self._typed_visitors(by_plate=True) or self._typed_visitors(by_plate=False)
        alike = [each for each in typed if report_of(each).product == self.said.product]
        if nearest := self._nearest(alike or typed):
            return self.added_to(nearest)
        name, label = self.ticket.plate or None, self.ticket.label
        visit = Report(
            Event.VISITOR, self.at, text=name, time=self.left, ticket=label, assumed=True
        )
        return self._warned(Placement(Outcome.RECORDED, Amendment([carrying(visit, self.said)])))

    def added_to(
        self, entry: Entry, landing: str | None = None, *, is_its_own: bool = False
    ) -> Placement:
        """A load that is in the log takes the ticket. `landing` is the dispatcher's last word."""
        load = load_of(self.log, entry)
        old, had = load.report, load.ticket(self.connection)
        withdrawals = self._withdrawals_of(entry)
        if had is None and old.ticket and not self._has_number(old.ticket):
            had = Ticket(old.ticket, old.truck or old.text or "", old.at, None, old.tonnes)
        is_reissue = had is not None and (is_its_own or self._is_reissue_of(had))
        scale = self.names.account_of(self.ticket.filled_from(had if is_reissue else None))
        if not old.truck:
            scale = replace(scale, landing=None)
        before = self.names.account_of(had) if had else NOTHING
        accounts = _from_landing(load.accounts.hearing(scale, before=before), landing)
        new = replace(old, ticket=self.ticket.label)
        if not old.truck:
            left = max(self.left, old.at) if self.left else old.time
            new = replace(new, text=old.text or self.ticket.plate or None, time=left)
        amendment = self._retimed(
            load, accounts, new, had if self._has_number(old.ticket) else None
        )
        amendment.void += withdrawals
        placement = Placement(Outcome.CORRECTED if is_reissue else Outcome.MATCHED, amendment)
        if had and not is_reissue and withdrawals:
            placement.warnings.append(f"It takes the place of ticket {had.label}.")
        elif not is_reissue:
            placement.displaced = had
        return self._warned(placement)

    def _retimed(
        self, load: Load, accounts: Accounts, new: Report, earlier: Ticket | None
    ) -> Amendment:
        """The times that an earlier version gave follow this one, as far as they can."""
        truck, amendment = new.truck, load.amended(accounts, new)
        if earlier and earlier.at == new.at != self.at:
            moved = load.amended(accounts, replace(new, at=self.at))
            if truck:
                self._set_unloading(moved, load, earlier)
            if not (truck and self.clash(truck, moved)):
                return self._with_departure_to_match(moved, load)
        if truck:
            self._set_unloading(amendment, load, earlier)
        return self._with_departure_to_match(amendment, load)

    def _with_departure_to_match(self, amendment: Amendment, load: Load) -> Amendment:
        """An assumed trip to another landing began at another time, and for other wood."""
        old = next((each for each in amendment.add if each.event is Event.DEPART), None)
        if old is None or not load.is_trip_assumed:
            return amendment
        truck, story = str(old.truck), map(report_of, self._story(str(old.truck)))
        hauls = self._followed([each for each in story if each.at <= old.at]).hauls
        last = next((each for each in reversed(hauls) if each.arrived), None)
        new = replace(self._assumed_departure(truck, str(old.place), last), order=old.order)
        changed = replace(amendment, add=[new if each is old else each for each in amendment.add])
        return amendment if self.clash(truck, changed) else changed

    def clash(self, truck: str, amendment: Amendment) -> str | None:
        """Why the truck's story could not be true with this change, if it couldn't."""
        before = [report_of(entry) for entry in self._story(truck)]
        gone = {report_of(entry) for entry in amendment.void}
        added = [
            replace(report, order=report.order or self.log.last_entry + index)
            for index, report in enumerate(amendment.add, 1)
        ]
        known = {conflict.report for conflict in self._followed(before).conflicts}
        after = self._followed([report for report in before if report not in gone] + added)
        conflict = next((each for each in after.conflicts if each.report not in known), None)
        if conflict is None:
            return None
        if conflict.report in added:
            return conflict.reason
        return f'it clashes with "{describe(conflict.report, self.yard, self.now)}"'

    def _assumed_departure(self, truck: str, landing: str, last: Haul | None) -> Report:
        left = self.at - round(round_trip_minutes(self.yard, landing)) * MINUTE
        if last and last.arrived:
            left = max(left, last.unloaded or last.arrived)
        product = self.said.product or self.names.likely_product(truck, landing)
        return Report(Event.DEPART, left, truck, landing, product=product, assumed=True)

    def _arrival(self, haul: Haul, landing: str | None) -> Placement:
        sent = Accounts(Account(haul.landing, product=haul.product))
        accounts = _from_landing(sent.hearing(self.said, before=NOTHING), landing)
        changes, void = [], []
        if accounts.counted.landing != haul.landing and (entry := self.log.standing(haul.sent[1])):
            changes, void = [replace(report_of(entry), place=landing)], [entry]
        placement = self._new_load(haul.truck, accounts, changes, void)
        return self._warned(placement, haul)

    def _new_load(
        self, truck: str, accounts: Accounts, sent: list[Report], void: Sequence[Entry] = ()
    ) -> Placement:
        arrival = Report(Event.ARRIVE, self.at, truck, ticket=self.ticket.label)
        arrival = carrying(arrival, replace(accounts.counted, product=self.said.product))
        amendment = Amendment(add=[*sent, arrival], void=list(void))
        if clash := self.clash(truck, amendment):
            raise NoPlace(clash)
        if self.left:
            self._add_if_possible(amendment, Report(Event.UNLOADED, self.left, truck))
        amendment.add += filter(None, [dispute_of(arrival, accounts)])
        return Placement(Outcome.RECORDED, amendment)

    def _set_unloading(self, amendment: Amendment, load: Load, earlier: Ticket | None) -> None:
        """A time that was typed stands."""
        if self.left is None:
            return
        at = max(self.left, amendment.add[0].at)
        if load.unloading is None:
            self._add_if_possible(amendment, Report(Event.UNLOADED, at, load.report.truck))
        elif earlier and earlier.left == load.unloading.at != at:
            moved = replace(report_of(load.unloading), at=at)
            self._add_if_possible(amendment, moved, [load.unloading])

    def _add_if_possible(
        self, amendment: Amendment, report: Report, void: Sequence[Entry] = ()
    ) -> None:
        longer = Amendment([*amendment.add, report], [*amendment.void, *void])
        if not self.clash(str(report.truck), longer):
            amendment.add, amendment.void = longer.add, longer.void

    def _warned(self, placement: Placement, sent: Haul | None = None) -> Placement:
        warnings = [doubt.text for doubt in doubts(self.yard, placement.carrier, sent)]
        for report in placement.amendment.add:
            if report.event is Event.DISPUTED:
                warnings.append(f"It is disputed: {report.text}.")
        if self.ticket.product and self.yard.products and not self.said.product:
            warnings.append(f"{quoted(self.ticket.product)} is not a known product.")
        return replace(placement, warnings=placement.warnings + warnings)

    def _refuse_unknown_landing(self, load: Load) -> None:
        """Where nothing but the ticket says what the trip costs."""
        had, named = load.ticket(self.connection), self.ticket.landing
        is_new = had and named and bare(named) != bare(had.landing)
        if is_new and load.is_trip_assumed and not self.said.landing:
            raise NoPlace(f"it was reissued for {quoted(named)}, which is not a known landing")

    def _has_number(self, label: str | None) -> bool:
        return bare(label) == bare(self.ticket.label)

    def _is_reissue_of(self, other: Ticket) -> bool:
        """For a ticket that is settled by hand. In doubt, the other one is kept to be settled."""
        is_named = bool(self.ticket.plate and other.plate)
        return is_named and is_version_of(self.names, self.ticket, other)

    def _may_be_reissue_of(self, last: Haul, landing: str | None) -> bool:
        """With no departure since, the same number may as well be a new time as a new trip."""
        if not (self.ticket.number and self._has_number(last.ticket) and last.arrived):
            return False
        is_alike = landing is None or last.tonnes in (None, self.ticket.tonnes)
        return is_alike and self.at - last.arrived <= SAME_NUMBER

    def _is_open_to_it(self, entry: Entry) -> bool:
        """Whether a load was reported while the truck was at the scale, and lacks a ticket."""
        report = report_of(entry)
        is_then = self.at - SAME_ARRIVAL <= report.at <= (self.left or self.at) + SAME_ARRIVAL
        if not (is_then and report.ticket):
            return is_then
        if self._withdrawals_of(entry):
            return True
        # It may have this very ticket, brought over by `record` from a store that was lost.
        is_ours = self._has_number(report.ticket) and (self.ticket.number or report.at == self.at)
        return bool(is_ours) and Load(entry).ticket(self.connection) is None

    def _withdrawals_of(self, load: Entry) -> list[Entry]:
        """Notices that its ticket was voided. A scale often issues another in its place."""
        number = report_of(load).ticket
        return [
            entry
            for entry in self.log.between(None, load.at - SAME_ARRIVAL, load.at + SAME_ARRIVAL)
            if (notice := report_of(entry)).event is Event.WITHDRAWN
            and notice.ticket == number
            and self._is_of_load(notice, load)
        ]

    def _is_of_load(self, notice: Report, load: Entry) -> bool:
        """Another truck's ticket may have the same number."""
        had = Load(load).ticket(self.connection)
        if had is None or notice.text in (_NO_TRUCK, had.plate):
            return True
        return self.names.may_be_one_truck(had, replace(had, plate=notice.text or ""))

    def _typed_visitors(self, *, by_plate: bool) -> list[Entry]:
        plate, end = self.ticket.plate, (self.left or self.at) + SAME_ARRIVAL
        found = []
        for entry in self.log.between(None, self.at - SAME_ARRIVAL, end):
            visit = report_of(entry)
            is_named = bare(visit.text) == bare(plate)
            fits = is_named if by_plate else may_be_one_visitor(visit.text, plate)
            if visit.event is Event.VISITOR and fits and self._is_open_to_it(entry):
                found.append(entry)
        return found

    def _nearest(self, entries: list[Entry]) -> Entry | None:
        return min(entries, key=lambda entry: abs(entry.at - self.at), default=None)

    def _had_only_just_left(self, haul: Haul, last: Haul) -> bool:
        """So soon after a truck is sent out again, a ticket is more likely of its last load."""
        soon = QUICKEST * (haul.due - haul.departed)
        if not (self.ticket.number and self._has_number(last.ticket)):
            soon = min(soon, SAME_ARRIVAL)
        return self.at - haul.departed < soon

    def _could_be_of(self, last: Haul, landing: str | None) -> bool:
        if last.arrived is None or landing not in (None, last.landing):
            return False
        if self.ticket.number and self._has_number(last.ticket):
            return True
        return not (last.ticket or last.empty or self._had_time_for_a_trip(last, None))

    def _had_time_for_a_trip(self, last: Haul, landing: str | None) -> bool:
        assert last.arrived
        usual = round_trip_minutes(self.yard, landing or last.landing) * MINUTE
        return self.at - last.arrived >= QUICKEST * usual

    def _story(self, truck: str) -> list[Entry]:
        return self.log.story(truck, self.at, self.left or self.at)

    def _followed(self, reports: list[Report]) -> DaySoFar:
        return follow_reports(self.yard, day_of(self.yard, self.at), reports)

    def _clock(self, moment: datetime) -> str:
        return clock(self.yard, moment, self.at)


def still_counts(load: Entry | None) -> str:
    if load is None:
        return "it counts as no load"
    return f"it still counts as a load of {report_of(load).truck or 'a visitor'}"


def _from_landing(accounts: Accounts, landing: str | None) -> Accounts:
    if landing is None:
        return accounts
    counted = replace(accounts.counted, landing=landing)
    return replace(accounts, counted=counted, disputed=replace(accounts.disputed, landing=None))
