"""Which trip a ticket belongs to, and the reports that say so."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from sqlalchemy import Connection

from haulboard.db.log import Entry
from haulboard.db.tickets import Outcome, tickets_on
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.tickets.guessed_times import (
    as_the_board_assumed,
    is_the_scales_alone,
    made_up_departure,
    with_way_made,
)
from haulboard.desk.tickets.loads import Load, carrying, dispute_of, load_of
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.versions import is_version_of
from haulboard.desk.tickets.working_log import WorkingLog, report_of
from haulboard.engine.day.assumptions import assumed_load
from haulboard.engine.day.disputes import NOTHING, Account, Accounts
from haulboard.engine.day.doubts import doubts
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report, describe
from haulboard.engine.day.so_far import DaySoFar, follow_reports
from haulboard.engine.day.ticket import QUICKEST, SAME_NUMBER, Ticket, bare, may_be_one_visitor
from haulboard.engine.model.roads import YARD, Lane, Route
from haulboard.engine.model.workday import MINUTE, clock, day_of
from haulboard.engine.refusal import Refusal
from haulboard.engine.rules.routes import legs_of
from haulboard.engine.text.words import quoted

_NO_TRUCK = "no truck"
_ENDS_OF_TRIPS = (Event.DEPART, Event.ARRIVE)
_LONGEST_QUEUE = 180 * MINUTE


class NoPlace(Refusal):
    """Why a ticket fits no trip, as the end of a sentence."""


class NoMill(NoPlace):
    """Nothing says whose scale the ticket is from."""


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

    def at_mill(self, mill: str) -> "Placer":
        """For a ticket whose mill the dispatcher has had to name."""
        placer = self.of(self.ticket)
        placer.said = replace(self.said, mill=mill)
        return placer

    def place(self, load: Entry | None = None) -> Placement:
        """`load` is the one that an earlier version of the ticket is on."""
        plate = self.ticket.plate
        if self.ticket.voided:
            if load and (placement := self._assumed_again(load_of(self.log, load))):
                return placement
            return self.for_the_dispatcher(Outcome.VOIDED, still_counts(load))
        if self.ticket.doubt:
            return self.for_the_dispatcher(Outcome.DOUBTED, self.ticket.doubt)
        try:
            if load:
                self._refuse_unknown_landing(load_of(self.log, load))
                return self.added_to(load, is_its_own=True)
            # With no mill it fits no trip, since it may be of a load for someone else.
            self._mill()
            if truck := self.names.truck(plate):
                return self.on_truck(truck)
            if self.names.is_visitor(plate) or self._typed_visitors(by_plate=True):
                return self.as_visitor()
            raise NoPlace(f"{quoted(plate)} is not a known truck" if plate else "it names no truck")
        except NoPlace as why:
            return self.for_the_dispatcher(Outcome.UNPLACED, str(why))

    def _mill(self) -> str:
        if self.said.mill or not self.yard.is_region:
            return self.said.mill or YARD
        written = self.ticket.mill
        raise NoMill(f"{quoted(written)} is not a known mill" if written else "it names no mill")

    def _assumed_again(self, load: Load) -> Placement | None:
        """A load that only a voided ticket vouched for, at a mill where loads are assumed."""
        report, assumed = load.report, as_the_board_assumed(self.log, load.entry)
        if (
            not report.truck
            or load.is_trip_assumed
            or not is_the_scales_alone(self.log, load.entry)
        ):
            return None
        if assumed is None:
            if self.yard.mill_named[report.mill or YARD].reported:
                return None
            assumed = replace(report, tonnes=None, product=None, ticket=None, assumed=True)
        placement = self.for_the_dispatcher(Outcome.VOIDED, "its load is only assumed again")
        amendment = Amendment([assumed, *placement.amendment.add], self._the_scales_part(load))
        if self._clash_once_fitted(report.truck, amendment):
            return None
        return replace(placement, amendment=self._fitted(report.truck, amendment))

    def _the_scales_part(self, load: Load) -> list[Entry]:
        parts = [load.entry, *filter(None, [load.dispute])]
        if load.unloading and is_the_scales_alone(self.log, load.unloading):
            parts.append(load.unloading)
        return parts

    def for_the_dispatcher(self, outcome: Outcome, reason: str) -> Placement:
        event = Event.WITHDRAWN if outcome is Outcome.VOIDED else Event.UNPLACED
        plate = self.ticket.plate or _NO_TRUCK
        notice = Report(event, self.at, text=plate, ticket=self.ticket.label)
        return Placement(outcome, Amendment(add=[carrying(notice, self.said)]), reason)

    def on_truck(self, truck: str, landing: str | None = None, *, sure: bool = False) -> Placement:
        """A dispatcher who is `sure` of the truck settles what would otherwise be in doubt."""
        story = self._story(truck)
        arrivals = [each for each in story if report_of(each).event is Event.ARRIVE]
        seen = [each for each in arrivals if not report_of(each).assumed]
        if typed := self._nearest([each for each in seen if self._is_open_to_it(each)]):
            return self.added_to(typed, landing)
        if queued := self._queued_since(story):
            return self.added_to(queued, landing)
        hauls = self._followed([report_of(each) for each in story]).hauls
        arrival_of = {report_of(each).order: each for each in arrivals}
        source = landing or self.said.landing
        if assumed := self._assumed_load(hauls, source):
            return self._in_place_of(arrival_of[assumed.arrival_order], assumed, landing)
        begun = (each for each in reversed(hauls) if each.departed <= self.at)
        haul = next((each for each in begun if not self._is_made_up_for_later(each)), None)
        if haul and haul.arrived is None:
            last = hauls[hauls.index(haul) - 1]
            if last is not haul and self._had_only_just_left(haul, last):
                if not sure:
                    raise NoPlace(f"{truck} had only just left, at {self._clock(haul.departed)}")
                if self._could_be_of(last, landing):
                    return self.added_to(arrival_of[last.arrival_order], landing)
            return self._arrival(haul, landing)
        if haul:
            reported = arrival_of[haul.arrival_order]
            if self._was_taken_by_a_later_ticket(haul, reported):
                return self._in_place_of(reported, haul, landing)
            is_too_soon = not self._had_time_for_a_trip(haul, source)
            if is_too_soon or self._may_be_reissue_of(haul, source):
                if sure and haul.arrival_assumed:
                    return self._in_place_of(reported, haul, landing)
                if sure and (not landing or reported.at >= self.at):
                    return self.added_to(reported, landing)
                if not sure:
                    raise NoPlace(self._already_in(haul, reported.at))
        if source is None and self.ticket.landing:
            raise NoPlace(f"{quoted(self.ticket.landing)} is not a known landing")
        if source is None:
            raise NoPlace(f"{truck} has no departure, and the ticket names no landing")
        departure = self._made_up_departure(truck, source, haul)
        accounts = Accounts(replace(self.said, landing=source))
        return self._warned(self._new_load(truck, accounts, [departure]))

    def _queued_since(self, story: list[Entry]) -> Entry | None:
        """A tracker's arrival is at the fence, and the truck may wait long for the scale."""
        ends = [a for a in story if a.at <= self.at and report_of(a).event in _ENDS_OF_TRIPS]
        if ends and report_of(ends[-1]).event is Event.DEPART:
            ends = ends[:-1] if self.at - ends[-1].at <= SAME_ARRIVAL else []
        last = report_of(ends[-1]) if ends else None
        if last and last.tracked and last.event is Event.ARRIVE:
            is_here = self.said.mill in (None, last.mill or YARD)
            return ends[-1] if is_here and self.at - last.at <= _LONGEST_QUEUE else None
        return None

    def _already_in(self, haul: Haul, at: datetime) -> str:
        has = "was assumed in at" if haul.arrival_assumed else "was reported in at"
        if haul.ticket:
            has = f"has ticket {haul.ticket} from"
        where = f", at {haul.mill}" if self.yard.is_region else ""
        return f"{haul.truck} {has} {self._clock(at)}{where}"

    def _assumed_load(self, hauls: list[Haul], landing: str | None) -> Haul | None:
        """The scale's clock may put it a little after the truck was seen to leave again."""
        if not any(each.arrival_assumed for each in hauls):
            return None
        seen = (each.departed for each in hauls if not each.assumed)
        at = next((each for each in seen if self.at - SAME_ARRIVAL <= each <= self.at), self.at)
        found = assumed_load(self.yard, hauls, at, self.said.mill, landing)
        if found:
            self.at = at
        return found

    def _is_made_up_for_later(self, haul: Haul) -> bool:
        """Such a departure makes way. Each mill's file may be read at another time."""
        is_made_up = haul.assumed and haul.planned is None
        return is_made_up and self._leaves_time_for(haul, haul.landing)

    def _was_taken_by_a_later_ticket(self, haul: Haul, arrival: Entry) -> bool:
        """Had they been read in order, this one would have been that trip's."""
        later = Load(arrival).ticket(self.connection)
        if later is None or not is_the_scales_alone(self.log, arrival):
            return False
        return self._leaves_time_for(haul, self.names.landing(later.landing) or haul.landing)

    def _leaves_time_for(self, haul: Haul, landing: str) -> bool:
        """Whether the truck could have brought a later load after this one."""
        if not (self.said.mill and haul.arrived):
            return False
        usual = legs_of(self.yard, Route(self.said.mill, landing, haul.mill)).to_gate * MINUTE
        return haul.arrived - self.at >= QUICKEST * usual

    def _in_place_of(self, arrival: Entry, haul: Haul, landing: str | None) -> Placement:
        """The ticket is the arrival, where the log has only a guess or the wrong ticket."""
        load = load_of(self.log, arrival)
        sent = replace(haul, product=report_of(load.sent).product if load.sent else None)
        placement = self._arrival(sent, landing, load)
        placement.amendment.void += self._withdrawals_of(arrival)
        return replace(placement, outcome=Outcome.MATCHED, displaced=load.ticket(self.connection))

    def as_visitor(self) -> Placement:
        self._mill()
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
        if had is None and old.ticket and not self._has_number_of(old):
            had = Ticket(old.ticket, old.truck or old.text or "", old.at, None, old.tonnes)
            had = replace(had, mill=old.mill or YARD)
        is_reissue = had is not None and (is_its_own or self._is_reissue_of(had))
        scale = self.names.account_of(self.ticket.filled_from(had if is_reissue else None))
        scale = replace(scale, mill=self.said.mill)
        if not old.truck:
            scale = replace(scale, landing=None)
        before = self.names.account_of(had) if had else NOTHING
        landing = landing or (scale.landing if load.is_trip_tracked else None)
        accounts = _from_landing(load.accounts.hearing(scale, before=before), landing)
        new = replace(old, ticket=self.ticket.label, tracked=False)
        if not old.truck:
            left = max(self.left, old.at) if self.left else old.time
            new = replace(new, text=old.text or self.ticket.plate or None, time=left)
        amendment = self._retimed(
            load, accounts, new, had if is_its_own or self._has_number_of(old) else None
        )
        if old.truck:
            amendment = self._fitted(old.truck, amendment)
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
        if load.report.tracked or (earlier and earlier.at == new.at != self.at):
            moved = load.amended(accounts, replace(new, at=self.at))
            if truck:
                self._set_unloading(moved, load, earlier)
            if not (truck and self._clash_once_fitted(truck, moved)):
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
        new = replace(self._made_up_departure(truck, str(old.place), last), order=old.order)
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

    def _fitted(self, truck: str, amendment: Amendment) -> Amendment:
        return with_way_made(self.log, self._story(truck), amendment, self.now)

    def _clash_once_fitted(self, truck: str, amendment: Amendment) -> str | None:
        return self.clash(truck, self._fitted(truck, amendment))

    def _made_up_departure(self, truck: str, landing: str, last: Haul | None) -> Report:
        mill = self._mill()
        product = self.said.product or self.names.likely_product(truck, landing, mill)
        return made_up_departure(self.yard, truck, Lane(landing, mill, product), self.at, last)

    def _arrival(self, haul: Haul, landing: str | None, replacing: Load | None = None) -> Placement:
        entry, product = self.log.standing(haul.sent[1]), haul.product
        if entry and report_of(entry).tracked:
            landing, product = landing or self.said.landing, self.said.product or product
        sent = Accounts(Account(haul.landing, product=product))
        accounts = _from_landing(sent.hearing(self.said, before=NOTHING), landing)
        changes, order = [], replacing.report.order if replacing else 0
        void = self._the_scales_part(replacing) if replacing else []
        if accounts.counted.landing != haul.landing and entry:
            changes = [replace(report_of(entry), place=landing, tracked=False)]
            void = [*void, entry]
        placement = self._new_load(haul.truck, accounts, changes, void, order)
        # An assumed departure has been fitted to the ticket, so the trip's time says nothing.
        is_timed = not (replacing and haul.assumed)
        went = replace(haul, mill=self.said.mill or haul.mill)
        if went.mill != haul.mill and not (replacing and replacing.report.ticket):
            placement.warnings.append(f"{haul.truck} had been sent to {haul.mill}.")
        return self._warned(placement, went if is_timed else None)

    def _new_load(
        self,
        truck: str,
        accounts: Accounts,
        sent: list[Report],
        void: Sequence[Entry] = (),
        order: int = 0,
    ) -> Placement:
        arrival = Report(Event.ARRIVE, self.at, truck, ticket=self.ticket.label, order=order)
        arrival = carrying(arrival, replace(accounts.counted, product=self.said.product))
        amendment = Amendment(add=[*sent, arrival], void=list(void))
        if clash := self._clash_once_fitted(truck, amendment):
            raise NoPlace(clash)
        if self.left:
            self._add_if_possible(amendment, Report(Event.UNLOADED, self.left, truck))
        amendment.add += filter(None, [dispute_of(arrival, accounts, self.log.yard.units.weight)])
        return Placement(Outcome.RECORDED, self._fitted(truck, amendment))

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
        if not self._clash_once_fitted(str(report.truck), longer):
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

    def _has_number_of(self, load: Report | Haul) -> bool:
        is_here = self.said.mill in (None, load.mill or YARD)
        return is_here and bare(load.ticket) == bare(self.ticket.label)

    def _is_reissue_of(self, other: Ticket) -> bool:
        """For a ticket that is settled by hand. In doubt, the other one is kept to be settled."""
        is_named = bool(self.ticket.plate and other.plate)
        return is_named and is_version_of(self.names, self.ticket, other)

    def _may_be_reissue_of(self, last: Haul, landing: str | None) -> bool:
        """With no departure since, the same number may as well be a new time as a new trip."""
        if not (self.ticket.number and self._has_number_of(last) and last.arrived):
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
        is_ours = self._has_number_of(report) and (self.ticket.number or report.at == self.at)
        return bool(is_ours) and Load(entry).ticket(self.connection) is None

    def _withdrawals_of(self, load: Entry) -> list[Entry]:
        """Notices that its ticket was voided. A scale often issues another in its place."""
        report, had = report_of(load), Load(load).ticket(self.connection)
        number, at = report.ticket, load.at
        if report.assumed and report.truck and (lost := tickets_on(self.connection, report.order)):
            had = lost[-1].ticket
            number, at = had.label, had.at
        return [
            entry
            for entry in self.log.between(None, at - SAME_ARRIVAL, at + SAME_ARRIVAL)
            if (notice := report_of(entry)).event is Event.WITHDRAWN
            and notice.ticket == number
            and self._is_notice_of(notice, had)
        ]

    def _is_notice_of(self, notice: Report, had: Ticket | None) -> bool:
        """Another truck's ticket may have the same number, and so may another mill's."""
        if had and notice.mill not in (None, self.names.mill(had.mill)):
            return False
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
            is_here = self.said.mill in (None, visit.mill or YARD)
            if visit.event is Event.VISITOR and is_here and fits and self._is_open_to_it(entry):
                found.append(entry)
        return found

    def _nearest(self, entries: list[Entry]) -> Entry | None:
        return min(entries, key=lambda entry: abs(entry.at - self.at), default=None)

    def _had_only_just_left(self, haul: Haul, last: Haul) -> bool:
        """So soon after a truck is sent out again, a ticket is more likely of its last load."""
        soon = QUICKEST * (haul.due - haul.departed)
        if not (self.ticket.number and self._has_number_of(last)):
            soon = min(soon, SAME_ARRIVAL)
        return self.at - haul.departed < soon

    def _could_be_of(self, last: Haul, landing: str | None) -> bool:
        if last.arrived is None or landing not in (None, last.landing):
            return False
        if self.ticket.number and self._has_number_of(last):
            return True
        return not (last.ticket or last.empty or self._had_time_for_a_trip(last, None))

    def _had_time_for_a_trip(self, last: Haul, landing: str | None) -> bool:
        assert last.arrived
        route = Route(last.mill, landing or last.landing, self.said.mill or last.mill)
        return self.at - last.arrived >= QUICKEST * legs_of(self.yard, route).to_gate * MINUTE

    def _story(self, truck: str) -> list[Entry]:
        # An assumed arrival may lie hours from the real one.
        reach = SAME_NUMBER if self.yard.is_region else timedelta()
        return self.log.story(truck, self.at - reach, (self.left or self.at) + reach)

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
