"""When a ticket was written, where its row has no date or lies in the hour that the clocks repeat.

A row that was read before keeps its time. A new one goes by the trips and by the order of the
rows. When the file was last changed is only a hint, since a share's word for that lags or sticks.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo
from itertools import groupby, pairwise

from haulboard.db import log
from haulboard.db import tickets as stored_tickets
from haulboard.desk.desk import Desk
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.tickets.names import ScaleNames
from haulboard.engine.day.hauls import Haul, haul_legs
from haulboard.engine.day.reports import SAME_ARRIVAL
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.day.ticket import QUICKEST, SAME_NUMBER, Ticket
from haulboard.engine.model.workday import DAY, HOUR, MINUTE, day_of

# Rows are written as trucks leave the scale, so their times in are this far out of order.
_DISORDER = 3 * HOUR
_WRONG_CLOCK = 2 * HOUR
_LONGEST_DELAY = 4 * HOUR
# A file is believed to have been written this soon after its last ticket, or not at all.
_WRITTEN_WITHIN = 18 * HOUR
# Rows that match so many tickets in a row are those tickets, and no coincidence.
_SURE_RUN = 3
_TRIPS_KNOWN_FOR = 9 * DAY
# A ticket's number, truck and time of day.
_Face = tuple[object, str, int, int]


def _moved(ticket: Ticket, at: datetime) -> Ticket:
    return replace(ticket, at=at, left=ticket.left and ticket.left + (at - ticket.at))


class _Trips:
    """The trips that a ticket could be of."""

    def __init__(self, desk: Desk, start: datetime) -> None:
        snapshot = desk.snapshot()
        self._yard, self._names = snapshot.yard, ScaleNames(snapshot, ())
        start = day_of(self._yard, max(start, snapshot.now - _TRIPS_KNOWN_FOR)).start
        with desk.store.reading() as connection:
            reports = log.reports_between(connection, self._yard, start)
        self._by_truck: defaultdict[str | None, list[Haul]] = defaultdict(list)
        for haul in follow_reports(self._yard, snapshot.day.today, reports).hauls:
            if not haul.ticket:
                self._by_truck[haul.truck].append(haul)

    def best_of(self, ticket: Ticket, times: list[datetime]) -> datetime | None:
        """The time that is nearest to when its truck was due or reported in, if any fits."""
        fits = []
        for haul in self._by_truck[self._names.truck(ticket.plate)]:
            usual = haul_legs(self._yard, haul).to_gate * MINUTE
            first, last = haul.departed + QUICKEST * usual, haul.due + _LONGEST_DELAY
            if haul.arrived and not haul.arrival_assumed:
                first, last = haul.arrived - SAME_ARRIVAL, haul.arrived + SAME_ARRIVAL
            expected = haul.arrived or haul.due
            is_elsewhere = haul.mill != ticket.mill
            fits += [(is_elsewhere, abs(at - expected), at) for at in times if first <= at <= last]
        return min(fits)[-1] if fits else None

    def was_out(self, ticket: Ticket, at: datetime) -> bool:
        hauls = self._by_truck[self._names.truck(ticket.plate)]
        return any(haul.departed <= at <= (haul.arrived or at) for haul in hauls)


class Dating:
    """Keep one for many files, or for a file that is read again, to save reading the store."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._stored: list[Ticket] = []

    def dated(
        self, tickets: list[Ticket], zone: tzinfo, written: datetime
    ) -> tuple[list[Ticket], list[str]]:
        """A file's tickets, in its order, and a remark if any day had to be guessed."""
        remarks = []
        undated = [index for index, ticket in enumerate(tickets) if ticket.lacks_date]
        if undated:
            with self._desk.store.reading() as connection:
                self._stored += stored_tickets.tickets_after(connection, len(self._stored))
            if _is_newest_first([tickets[index] for index in undated]):
                undated.reverse()
            mills = {ticket.mill for ticket in tickets}
            stored = [ticket for ticket in self._stored if ticket.mill in mills]
            days = _Days(self._desk, zone, [tickets[index] for index in undated], stored)
            tickets = list(tickets)
            for index, ticket in zip(undated, days.dated(written), strict=True):
                tickets[index] = ticket
            remarks = days.remarks
        if any(ticket.is_in_repeated_hour for ticket in tickets):
            tickets = self._through_repeated_hour(tickets)
        return tickets, remarks

    def _through_repeated_hour(self, tickets: list[Ticket]) -> list[Ticket]:
        times = [ticket.at for ticket in tickets if ticket.is_in_repeated_hour]
        with self._desk.store.reading() as connection:
            stored = stored_tickets.tickets_between(connection, min(times), max(times) + HOUR)
        known = [each.ticket for each in stored]
        trips, placed = _Trips(self._desk, min(times)), list[Ticket]()
        for ticket in tickets:
            if ticket.is_in_repeated_hour:
                if self._is_of_second_hour(ticket, known, trips, placed[-1:]):
                    at, left = ticket.at + HOUR, ticket.left
                    ticket = replace(
                        ticket, at=at, left=left + HOUR if left and left < at else left
                    )
                known.append(ticket)
            placed.append(ticket)
        return placed

    def _is_of_second_hour(
        self, ticket: Ticket, known: list[Ticket], trips: _Trips, above: list[Ticket]
    ) -> bool:
        first, second, now = ticket.at, ticket.at + HOUR, self._desk.now()
        for other in known:
            is_then = other.at in (first, second) and ticket.has_plate_of(other)
            if is_then and replace(ticket, at=other.at).key == other.key:
                return other.at == second
        if second > now + FAST_CLOCK:
            return False
        if best := trips.best_of(ticket, [first, second]):
            return best == second
        if trips.was_out(ticket, first) != trips.was_out(ticket, second):
            return trips.was_out(ticket, second)
        is_out_of_order = any(first + SAME_ARRIVAL < each.at <= second for each in above)
        return is_out_of_order or now - second <= SAME_ARRIVAL


def _steps(tickets: list[Ticket]) -> list[timedelta]:
    return [below.at - above.at for above, below in pairwise(tickets)]


def _is_newest_first(tickets: list[Ticket]) -> bool:
    numbers = [int(each.number) for each in tickets if each.number and each.number.isdecimal()]
    if len(numbers) == len(tickets):
        return sum(below < above for above, below in pairwise(numbers)) * 2 > len(numbers) - 1
    return sum(step < timedelta() for step in _steps(tickets)) * 2 > len(tickets)


class _Days:
    """Finds the days of one file's undated rows, which are oldest first."""

    def __init__(self, desk: Desk, zone: tzinfo, rows: list[Ticket], stored: list[Ticket]) -> None:
        self._desk, self._zone, self._rows, self._now = desk, zone, rows, desk.now()
        self._last_stored = max((ticket.at for ticket in stored), default=None)
        self._last_read: dict[_Face, datetime] = {}
        self._known = self._recognised(stored)
        self.remarks: list[str] = []

    def _face(self, ticket: Ticket) -> _Face:
        local = ticket.at.astimezone(self._zone)
        return ticket.number and ticket.key, ticket.plate_key, local.hour, local.minute

    def _recognised(self, stored: list[Ticket]) -> dict[int, datetime]:
        """The times of the rows that were read before."""
        rows_with: defaultdict[_Face, list[int]] = defaultdict(list)
        for index, row in enumerate(self._rows):
            rows_with[self._face(row)].append(index)
        times_of: defaultdict[object, set[datetime]] = defaultdict(set)
        for ticket in stored:
            times_of[ticket.key].add(ticket.at)
        weighed = {(self._face(each), each.tonnes) for each in stored if each.tonnes}
        alike = [row for row in self._rows if (self._face(row), row.tonnes) in weighed]
        if len(alike) * 2 < len(self._rows):
            alike = [row for row in alike if row.number]
        weighed_alike = {(self._face(row), row.tonnes) for row in alike}
        read: defaultdict[_Face, dict[datetime, list[Ticket]]] = defaultdict(dict)
        in_order = sorted(stored, key=lambda ticket: ticket.at)
        for is_in_file, group in groupby(in_order, lambda each: self._face(each) in rows_with):
            run = list(group) if is_in_file else []
            is_sure = len({each.at for each in run}) >= _SURE_RUN or in_order[-1] in run
            for ticket in run:
                face = self._face(ticket)
                has_own_number = ticket.number and len(times_of[ticket.key]) == 1
                if is_sure or has_own_number or (face, ticket.tonnes) in weighed_alike:
                    read[face].setdefault(ticket.at, []).append(ticket)
        known: dict[int, datetime] = {}
        for face, times in read.items():
            self._last_read[face] = max(times)
            self._pair_off(rows_with[face], times, known)
        return known

    def _pair_off(
        self, rows: list[int], times: dict[datetime, list[Ticket]], known: dict[int, datetime]
    ) -> None:
        """A truck may come at the same minute on many days, and with nothing else to tell by."""
        for place, index in enumerate(rows):
            row = self._rows[index]
            same = [at for at in times if any(map(_moved(row, at).repeats, times[at]))]
            if same:
                # A file that has fewer such rows than the store has tickets is a recent one.
                known[index] = same[max(0, len(same) - len(rows[place:]))]
                if same[1:] or not (row.number or row.tonnes):
                    del times[known[index]]

    def _day(self, moment: datetime) -> date:
        return moment.astimezone(self._zone).date()

    def _latest(self, row: Ticket, bound: datetime) -> datetime:
        """The last moment up to `bound` at which the clocks showed the row's time."""
        local = datetime.combine(self._day(bound), row.at.astimezone(self._zone).timetz())
        if local.astimezone(bound.tzinfo) > bound:
            local -= DAY
        return local.astimezone(row.at.tzinfo)

    def _by_order(self, end: datetime) -> list[datetime]:
        """Each row's time, going up the file from `end`: a later time of day is the day before."""
        turns = sum(step < -_DISORDER for step in _steps(self._rows))
        is_in_order = turns <= max(1, len(self._rows) // 5)
        times: list[datetime] = []
        for index in reversed(range(len(self._rows))):
            bound = end
            if is_in_order and len(times) >= 2:
                # Two rows of a day, so that one ticket that was entered late does not end it.
                below = [at for at in times[-2:] if self._day(at) == self._day(times[-1])]
                bound = min(end, max(below) + _DISORDER)
            times.append(self._known.get(index) or self._latest(self._rows[index], bound))
        return times[::-1]

    def _likeliest(self, written: datetime) -> list[datetime]:
        """As of now, unless the file is said to be older and nothing speaks against that."""
        as_of_now = self._by_order(self._now + _WRONG_CLOCK)
        if self._now - written <= _WRONG_CLOCK:
            return as_of_now
        was_missed = self._last_stored is not None and self._last_stored > written
        if was_missed and abs(self._now - as_of_now[-1]) <= _WRONG_CLOCK:
            return as_of_now
        times = self._by_order(written + FAST_CLOCK)
        last_known = max(self._known, default=-1)
        floor = self._known.get(last_known, min(times)) - _DISORDER
        follows_on = all(at >= floor for at in times[last_known + 1 :])
        if follows_on and written - max(times[-2:]) <= _WRITTEN_WITHIN:
            return times
        return as_of_now

    def dated(self, written: datetime) -> list[Ticket]:
        times = self._likeliest(written)
        new = [index for index in range(len(times)) if index not in self._known]
        if new:
            self._fit_to_trips(times, new, written)
            self._remark_on([times[index] for index in new])
        elif self._now - max(times) > SAME_NUMBER:
            day = self._day(max(times))
            self.remarks.append(
                f"The file has no dates. Its rows were taken to be those read before, up to {day}."
            )
        return [_moved(row, at) for row, at in zip(self._rows, times, strict=True)]

    def _fit_to_trips(self, times: list[datetime], new: list[int], written: datetime) -> None:
        """A row moves to another day if its truck had a trip for it then, and has none as it is."""
        start = max(min(written, self._now) - DAY - _DISORDER, self._now - _TRIPS_KNOWN_FOR)
        trips, known_days = _Trips(self._desk, start), set(map(self._day, self._known.values()))
        for index in new:
            row, at = self._rows[index], times[index]
            if trips.best_of(row, [at]):
                continue
            earlier = self._last_read.get(self._face(row)) if row.number else None
            if earlier and self._day(earlier) in known_days:
                # It is a reissue of a ticket from that day.
                times[index] = earlier
                continue
            if at < start and self._now - written <= _WRONG_CLOCK:
                continue
            ends = (self._now + FAST_CLOCK - days * DAY for days in range(_TRIPS_KNOWN_FOR.days))
            others = [each for end in ends if (each := self._latest(row, end)) >= start]
            times[index] = trips.best_of(row, others) or at

    def _remark_on(self, times: list[datetime]) -> None:
        first, last = self._day(min(times)), self._day(max(times))
        days = str(first) if first == last else f"{first} to {last}"
        self.remarks.append(
            f"The file has no dates, so its new tickets were taken to be of {days}. "
            "If that is wrong, have the scale write a date."
        )
