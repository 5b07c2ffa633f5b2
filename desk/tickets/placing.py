"""Which trip a ticket belongs to, and the reports that say so."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from haulboard.db.log import Entry
from haulboard.db.tickets import Outcome
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.working_log import WorkingLog, report_of
from haulboard.engine.day.doubts import doubts
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report, describe
from haulboard.engine.day.so_far import DaySoFar, follow_reports
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.workday import MINUTE, clock, day_of
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted
from haulboard.engine.yard_file.checks import plate_key

# No trip is quicker than this share of its usual time, so the ticket must be of the one before.
_QUICKEST = 0.5


class NoPlace(Refusal):
    """Why a ticket fits no trip, as the end of a sentence."""


@dataclass
class Placement:
    """What a ticket changes in the log. One of the added reports carries its number."""

    outcome: Outcome
    amendment: Amendment
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def carrier(self) -> Report:
        return next(report for report in self.amendment.add if report.ticket)


class Placer:
    """Places one ticket. It changes nothing."""

    def __init__(self, log: WorkingLog, names: ScaleNames, ticket: Ticket, now: datetime) -> None:
        self.log, self.yard, self.names, self.ticket, self.now = log, log.yard, names, ticket, now
        # The scale's clock may be a little fast.
        self.at = min(ticket.at, now.replace(second=0))
        self.left = ticket.left and min(ticket.left, now.replace(second=0))
        self.product = names.product(ticket.product)

    def place(self) -> Placement:
        plate = self.ticket.plate
        try:
            if truck := self.names.truck(plate):
                return self.on_truck(truck)
            if self.names.is_visitor(plate) or self._typed_visitor(nameless=False):
                return self.as_visitor()
            raise NoPlace(f"{quoted(plate)} is not a known truck" if plate else "it names no truck")
        except NoPlace as why:
            return self.for_the_dispatcher(Outcome.UNPLACED, str(why))

    def for_the_dispatcher(self, outcome: Outcome, reason: str) -> Placement:
        event = Event.WITHDRAWN if outcome is Outcome.VOIDED else Event.UNPLACED
        notice = self._weighed(Report(event, self.at, text=self.ticket.plate or "no truck"))
        return Placement(outcome, Amendment(add=[notice]), reason)

    def on_truck(self, truck: str, landing: str | None = None, *, sure: bool = False) -> Placement:
        """A dispatcher who is `sure` of the truck settles what would otherwise be in doubt."""
        story = self._story(truck)
        arrivals = [each for each in story if report_of(each).event is Event.ARRIVE]
        if typed := self._nearest([each for each in arrivals if self._is_open_to_it(each)]):
            return self.added_to(typed)
        hauls = self._followed([report_of(each) for each in story]).hauls
        haul = next((each for each in reversed(hauls) if each.departed <= self.at), None)
        if haul and haul.arrived is None:
            if self._had_only_just_left(haul, hauls):
                if not sure:
                    raise NoPlace(f"{truck} had only just left, at {self._clock(haul.departed)}")
                last = hauls[hauls.index(haul) - 1]
                if self._could_be_of(last, landing):
                    return self.added_to(next(each for each in arrivals if each.at == last.arrived))
            return self._arrival(truck, haul, [])
        source = landing or self.names.landing(self.ticket.landing)
        if haul and not self._had_time_for_a_trip(haul, source):
            reported = next(each for each in arrivals if each.at == haul.arrived)
            if sure and not landing:
                return self.added_to(reported)
            if not sure or reported.at > self.at:
                has = f"has ticket {haul.ticket} from" if haul.ticket else "was reported in at"
                raise NoPlace(f"{truck} {has} {self._clock(reported.at)}")
        if source is None and self.ticket.landing:
            raise NoPlace(f"{quoted(self.ticket.landing)} is not a known landing")
        if source is None:
            raise NoPlace(f"{truck} has no departure, and the ticket names no landing")
        left = self.at - round(self.yard.landing_named[source].round_trip_minutes) * MINUTE
        if haul and haul.arrived:
            left = max(left, haul.unloaded or haul.arrived)
        product = self.product or self.names.likely_product(truck, source)
        departure = Report(Event.DEPART, left, truck, source, product=product, assumed=True)
        return self._arrival(truck, None, [departure])

    def as_visitor(self) -> Placement:
        if typed := self._typed_visitor(nameless=False) or self._typed_visitor(nameless=True):
            return self.added_to(typed)
        visit = Report(Event.VISITOR, self.at, text=self.ticket.plate or None, time=self.left)
        return self._warned(Placement(Outcome.RECORDED, Amendment(add=[self._weighed(visit)])))

    def added_to(self, entry: Entry) -> Placement:
        """An arrival or a visitor that is already in the log takes the ticket's figures."""
        old = report_of(entry)
        new = self._weighed(old)
        amendment = Amendment(add=[new], void=[entry])
        if old.truck:
            self._add_unloading(amendment, old.truck, old.at)
        else:
            left = max(self.left, old.at) if self.left else old.time
            amendment.add = [replace(new, text=old.text or self.ticket.plate or None, time=left)]
        amendment.void += self._withdrawals_of(entry)
        return self._warned(Placement(Outcome.MATCHED, amendment))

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

    def _arrival(self, truck: str, sent: Haul | None, departure: list[Report]) -> Placement:
        arrival = self._weighed(Report(Event.ARRIVE, self.at, truck))
        amendment = Amendment(add=[*departure, arrival])
        if clash := self.clash(truck, amendment):
            raise NoPlace(clash)
        self._add_unloading(amendment, truck, self.at)
        return self._warned(Placement(Outcome.RECORDED, amendment), sent)

    def _add_unloading(self, amendment: Amendment, truck: str, arrived: datetime) -> None:
        """Unless that was reported already, or the truck was sent out again before then."""
        if self.left:
            unloaded = Report(Event.UNLOADED, max(self.left, arrived), truck)
            if not self.clash(truck, replace(amendment, add=[*amendment.add, unloaded])):
                amendment.add.append(unloaded)

    def _weighed(self, report: Report) -> Report:
        tonnes = report.tonnes if self.ticket.tonnes is None else self.ticket.tonnes
        product = self.product or report.product
        return replace(
            report, ticket=self.ticket.label, tonnes=tonnes, product=product, empty=False
        )

    def _warned(self, placement: Placement, sent: Haul | None = None) -> Placement:
        warnings = [doubt.text for doubt in doubts(self.yard, placement.carrier, sent)]
        if sent and (named := self.names.landing(self.ticket.landing)) and named != sent.landing:
            warnings.append(f"The ticket names {named}, but {sent.truck} went to {sent.landing}.")
        if self.ticket.product and self.yard.products and not self.product:
            warnings.append(f"{quoted(self.ticket.product)} is not a known product.")
        return replace(placement, warnings=warnings)

    def _is_open_to_it(self, entry: Entry) -> bool:
        """Whether a load was reported while the truck was at the scale, and lacks a ticket."""
        report = report_of(entry)
        is_then = self.at - SAME_ARRIVAL <= report.at <= (self.left or self.at) + SAME_ARRIVAL
        own = self.ticket.label, self.at
        # It may have this very ticket, brought over by `record` from a store that was lost.
        is_ours = report.ticket == self.ticket.number or (report.ticket, report.at) == own
        has_another = report.ticket and not is_ours and not self._withdrawals_of(entry)
        return is_then and not has_another and not report.empty

    def _withdrawals_of(self, load: Entry) -> list[Entry]:
        """Notices that its ticket was voided. A scale often issues another in its place."""
        number = report_of(load).ticket
        return [
            entry
            for entry in self.log.at_the_gate(load.at - SAME_ARRIVAL, load.at + SAME_ARRIVAL)
            if (notice := report_of(entry)).event is Event.WITHDRAWN
            and notice.ticket == number
            and (self.ticket.number or plate_key(notice.text or "") == plate_key(self.ticket.plate))
        ]

    def _typed_visitor(self, *, nameless: bool) -> Entry | None:
        name = "" if nameless else plate_key(self.ticket.plate)
        near = self.log.at_the_gate(self.at - SAME_ARRIVAL, (self.left or self.at) + SAME_ARRIVAL)
        visits = [each for each in near if report_of(each).event is Event.VISITOR]
        named = [each for each in visits if plate_key(report_of(each).text or "") == name]
        return self._nearest([each for each in named if self._is_open_to_it(each)])

    def _nearest(self, entries: list[Entry]) -> Entry | None:
        return min(entries, key=lambda entry: abs(entry.at - self.at), default=None)

    def _had_only_just_left(self, haul: Haul, hauls: list[Haul]) -> bool:
        """So soon after a truck is sent out again, a ticket is more likely of its last load."""
        usual = haul.due - haul.departed
        is_soon = self.at - haul.departed < min(SAME_ARRIVAL, _QUICKEST * usual)
        return is_soon and haul is not hauls[0]

    def _could_be_of(self, last: Haul, landing: str | None) -> bool:
        lacks_one = bool(last.arrived) and not (last.ticket or last.empty)
        is_recent = lacks_one and not self._had_time_for_a_trip(last, None)
        return is_recent and landing in (None, last.landing)

    def _had_time_for_a_trip(self, last: Haul, landing: str | None) -> bool:
        assert last.arrived
        usual = self.yard.landing_named[landing or last.landing].round_trip_minutes * MINUTE
        return self.at - last.arrived >= _QUICKEST * usual

    def _story(self, truck: str) -> list[Entry]:
        return self.log.story(truck, self.at, self.left or self.at)

    def _followed(self, reports: list[Report]) -> DaySoFar:
        return follow_reports(self.yard, day_of(self.yard, self.at), reports)

    def _clock(self, moment: datetime) -> str:
        return clock(self.yard, moment, self.at)
