"""A scale's export, read as tickets. A row that can't be read holds up no other."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, tzinfo
from itertools import islice

from haulboard.engine.day.ticket import Ticket
from haulboard.engine.limits import LONGEST_NAME
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.columns import IGNORE, headed, in_quotes, map_flag
from haulboard.engine.tables.layouts import (
    LANDING_HEADINGS,
    PRODUCT_HEADINGS,
    TICKET_HEADINGS,
    TONNES_HEADINGS,
    TRUCK_HEADINGS,
    WEIGHT_UNIT_HEADINGS,
    Layout,
    moment_headings,
)
from haulboard.engine.tables.moments import Moments
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sections import rows_above_header, section, spans_of
from haulboard.engine.tables.sheet import Ambiguous, RowFault, cell_text, is_not_known
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.writing import unguarded
from haulboard.engine.text.words import count_of, tidy

_IN = moment_headings(
    "arrived",
    "in,arrival,arrive,weigh in,weighed in,scale in,gate in,entry,date time,timestamp,weighed at",
)
_OUT = moment_headings(
    "unloaded", "out,weigh out,weighed out,scale out,gate out,exit,departed,departure,left"
)
_PLATE = "plate no,number plate,licence plate,license plate,licence,license,registration,reg"
TICKETS = Layout(
    "tickets",
    {
        "truck": f"{TRUCK_HEADINGS},vehicle no",
        # It stands in where there is no truck, as for a visitor that has no fleet number.
        "plate": f"{_PLATE},reg no,rego,vehicle reg,kennzeichen",
        "date": "ticket date,weigh date,date weighed,transaction date,day,datum",
        **_IN,
        **_OUT,
        "arrived_time": f"{_IN['arrived_time']},time,ticket time,gross time,zeit,heure",
        "unloaded_time": f"{_OUT['unloaded_time']},tare time",
        "ticket": f"{TICKET_HEADINGS},number,no,transaction,transaction no",
        "tonnes": f"{TONNES_HEADINGS},nett,nett weight,netto",
        "gross_tonnes": "gross,gross weight,gross wt,weight in,brutto",
        "tare_tonnes": "tare,tare weight,tare wt,weight out,tara",
        "weight_unit": WEIGHT_UNIT_HEADINGS,
        "landing": f"{LANDING_HEADINGS},source,origin",
        "product": PRODUCT_HEADINGS,
        "void": "voided,cancelled,canceled",
        "status": "ticket status,state",
    },
    (("truck", "plate"), ("arrived", "arrived_time")),
)
# In a yard with one mill, a destination can only be some corner of it.
_REGIONS_TICKETS = replace(
    TICKETS,
    headings={
        **TICKETS.headings,
        "mill": "mill name,destination,destination mill,dest,delivered to,deliver to,usine,werk",
    },
)
_TEXTS = ("ticket", "truck", "plate", "landing", "product")
_WEIGHTS = ("tonnes", "gross_tonnes", "tare_tonnes")
_VOID = re.compile(
    r"\W*(?:void(?:ed)?(?: ?[:,(].*| [-–] .*| by .*)?|cancell?ed|deleted|storn(?:o|iert)"
    r"|annul[eé]e?)\W*",
    re.IGNORECASE,
)
_YES = frozenset({"yes", "y", "true", "1", "-1", "x", "v", "oui", "ja"})
# A number as a script writes it, 1042.0, and as an export keeps its zeros, ="001042".
_DRESSED = re.compile(r'(\d+)[.,]0|="(.+)"')
# And as a spreadsheet may show it: 1,042.
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,' ’]\d{3})+")
_WHOLE_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d|\d\d?[-/. ](?:\d\d?|[^\W\d]{3,9})[-/. ]\d\d")
# For each row that gave a ticket, a mark of the row, of the ticket and of that version of it.
Marks = Mapping[int, tuple[int, int]]


@dataclass
class TicketFile:
    """What was read from one file. Each row of data is a ticket, a fault, or was seen before."""

    zone: tzinfo
    tickets: list[Ticket] = field(default_factory=list)
    faults: list[RowFault] = field(default_factory=list)
    marks: dict[int, tuple[int, int]] = field(default_factory=dict)
    last_row: int = 0


class _Marker:
    """Knows the rows that were seen, and counts how often the file goes back to a version."""

    def __init__(self, found: TicketFile, seen: Marks) -> None:
        self._found, self._seen = found, seen
        self._last: dict[int, int] = {}
        self._issues: dict[int, int] = {}

    def was_seen(self, mark: int) -> bool:
        if mark not in self._seen:
            return False
        issue = self._note(mark, self._seen[mark])
        return issue == 1 or hash((mark, issue)) in self._seen

    def counted(self, mark: int, ticket: Ticket) -> Ticket:
        whose = hash((ticket.key, ticket.plate_key, ticket.at.date()))
        issue = self._note(mark, (whose, hash(ticket)))
        if ticket.lacks_date:
            # The same words on another day are another ticket, so it is read every time.
            del self._found.marks[mark]
        return ticket if issue == 1 else replace(ticket, issue=issue)

    def _note(self, mark: int, marks: tuple[int, int]) -> int:
        whose, version = self._found.marks[mark] = marks
        if self._last.get(whose) != version:
            self._last[whose], self._issues[version] = version, self._issues.get(version, 0) + 1
        if (issue := self._issues[version]) > 1:
            self._found.marks[hash((mark, issue))] = marks
        return issue


def tickets_layout(yard: Yard) -> Layout:
    return _REGIONS_TICKETS if yard.is_region else TICKETS


def read_tickets(table: Table, yard: Yard, now: datetime, seen: Marks | None = None) -> TicketFile:
    """The tickets in rows that were not `seen`. One with no date is put on today's, for now.

    In a region, each has the mill that its row names, which may be none.
    """
    found = TicketFile(table.hints.zone or yard.zone)
    marker, refusals = _Marker(found, seen or {}), []
    spans = spans_of(table, "arrived_time" if "arrived_time" in table.columns else "arrived")
    for span in spans:
        try:
            part = section(table, span) if spans[1:] else table
            if span[0] > 1:
                table.remark("the header changes, and is followed.", part.header.row)
            _read_section(part, _Reader(part, found.zone, now, yard), found, marker)
        except Refusal as refusal:
            refusals.append(refusal)
            rows = islice(table.sheet.rows(), span[0], span[-1])
            if count := sum(any(map(cell_text, row)) for row in rows):
                cause = f"{count_of(count, 'row')} below it can't be read: {refusal}"
                found.faults.append(RowFault(span[0], " ".join(cause.split())))
    if len(refusals) == len(spans):
        raise refusals[0]
    return found


def _read_section(table: Table, reader: "_Reader", found: TicketFile, marker: _Marker) -> None:
    headings = hash(tuple(table.header.headings))
    tickets: list[Ticket] = []
    faults, was_any_seen = list[RowFault](), False

    def was_seen(number: int, row: Row) -> bool:
        nonlocal was_any_seen
        found.last_row = number
        is_seen = marker.was_seen(hash((headings, *row)))
        was_any_seen |= is_seen
        return is_seen

    marked = len(found.marks)
    try:
        for number, row in table.rows(on_fault=faults.append, skip=was_seen):
            try:
                tickets.append(marker.counted(hash((headings, *row)), reader.ticket(number, row)))
            except RowFault as fault:
                faults.append(fault)
        if not was_any_seen:
            reader.refuse_if_all_wrong(tickets, faults)
    except Refusal:
        found.marks = dict(islice(found.marks.items(), marked))
        raise
    found.tickets += tickets
    found.faults += [*rows_above_header(table), *faults]


class _Reader:
    """Reads one row at a time."""

    def __init__(self, table: Table, zone: tzinfo, now: datetime, yard: Yard) -> None:
        self._unnamed_mill = "" if yard.is_region else YARD
        self._table, day = table, now.astimezone(zone).date()
        self._moments = Moments(table, zone, ("arrived", "unloaded"), default_day=day)
        self._numbers = Numbers(table, _WEIGHTS)
        mapped = [half for pair in table.hints.columns for half in pair]
        self._unmapped = [
            heading
            for heading in table.header.unread
            if not any(headed(half, [heading]) for half in mapped)
        ]
        self._first_doubt: Refusal | None = None
        self._has_weighed = False

    def refuse_if_all_wrong(self, tickets: list[Ticket], faults: list[RowFault]) -> None:
        """What is wrong with every row is wrong with the file, and a flag will likely mend it."""
        if faults and not tickets:
            raise faults[0]
        is_mostly_in_doubt = sum(bool(each.doubt) for each in tickets) * 2 > len(tickets)
        if self._first_doubt and is_mostly_in_doubt and not self._has_weighed:
            raise self._first_doubt

    def ticket(self, number: int, row: Row) -> Ticket:
        at = self._time_in(number, row)
        voided = self._is_voided(row)
        left, tonnes, doubt = None, None, None
        try:
            if not voided:
                tonnes = self._net(number, row)
                self._has_weighed |= tonnes is not None
        except RowFault as fault:
            doubt = f"its weight can't be read: {fault.cause}".rstrip(".")
            self._first_doubt = self._first_doubt or fault
        if not voided:
            left = self._time_out(number, row, at)
        ticket, truck, plate, landing, product = (self._text(row, column) for column in _TEXTS)
        if ticket and _IN_THOUSANDS.fullmatch(ticket):
            ticket = re.sub(r"\D", "", ticket)
        lacks_date = number in self._moments.undated
        if lacks_date:
            self._refuse_if_a_date_is_unread(row)
        is_repeated = (number, self._moments.sources["arrived"].column) in self._moments.repeated
        return Ticket(
            *(ticket, truck or plate or "", at, left, tonnes, landing, product, voided),
            mill=self._text(row, "mill") or self._unnamed_mill,
            doubt=doubt,
            lacks_date=lacks_date,
            is_in_repeated_hour=is_repeated,
        )

    def _refuse_if_a_date_is_unread(self, row: Row) -> None:
        header = self._table.header
        for heading in self._unmapped:
            cell = row[header.headings.index(heading)]
            if isinstance(cell, date) or _WHOLE_DATE.match(cell_text(cell)):
                raise Ambiguous(
                    f"the tickets have no date, unless it is in {in_quotes(heading)}.\nIf so give "
                    f"{map_flag(heading, 'date')}, and if not {map_flag(heading, IGNORE)}."
                )

    def _time_in(self, number: int, row: Row) -> datetime:
        at = self._moments.read(number, row, "arrived", None)
        column = self._moments.sources["arrived"].column
        if at is None:
            raise self._table.fault(number, column, "can't be empty.")
        return at.replace(second=0, microsecond=0)

    def _time_out(self, number: int, row: Row, at: datetime) -> datetime | None:
        if "unloaded" not in self._moments.sources:
            return None
        try:
            left = self._moments.read(number, row, "unloaded", at)
        except RowFault:
            self._table.remark("the time out can't be read, and was left out.", number)
            return None
        if left and not at <= left < at + DAY / 2:
            self._table.remark("the time out is not soon after the time in: left out.", number)
            return None
        return left and left.replace(second=0, microsecond=0)

    def _net(self, number: int, row: Row) -> float | None:
        """None until the truck has been weighed both ways: a scale writes 0 meanwhile."""
        net = self._weight(number, row, "tonnes")
        if net is None:
            gross, tare = (self._weight(number, row, column) for column in _WEIGHTS[1:])
            if gross is None or tare is None:
                return None
            if tare > gross:
                raise self._table.fault(number, "tare_tonnes", "the tare is more than the gross.")
            net = gross - tare
        return round(net, 3)

    def _weight(self, number: int, row: Row, column: str) -> float | None:
        if column not in self._table.columns:
            return None
        try:
            return self._numbers.weight(row, column) or None
        except Refusal as refusal:
            raise self._table.fault(number, column, refusal) from None

    def _is_voided(self, row: Row) -> bool:
        """A scale says so in a column of its own, or writes VOID over any other."""
        if cell_text(self._table.cell(row, "void")).lower() in _YES:
            return True
        if cell_text(self._table.cell(row, "status")).lower() == "v":
            return True
        return any(isinstance(cell, str) and _VOID.fullmatch(cell[:40]) for cell in row)

    def _text(self, row: Row, column: str) -> str | None:
        cell = self._table.cell(row, column)
        if is_not_known(cell):
            return None
        text = tidy(unguarded(cell_text(cell))[:LONGEST_NAME])
        if _VOID.fullmatch(text):
            return None
        dressed = _DRESSED.fullmatch(text)
        return (dressed[1] or dressed[2]) if dressed else text
