"""A scale's export, read as tickets. A row that can't be read holds up no other."""

import re
from collections.abc import Set
from dataclasses import dataclass, field
from datetime import datetime

from haulboard.engine.day.ticket import Ticket
from haulboard.engine.limits import LONGEST_NAME
from haulboard.engine.model.workday import DAY, HOUR
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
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
from haulboard.engine.tables.sheet import RowFault, cell_text, is_not_known
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.writing import unguarded
from haulboard.engine.text.words import tidy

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
        "date": "ticket date,day,datum",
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
# In a file with no dates, a time this far after it was written is of the night before.
_LAST_NIGHT = 18 * HOUR


@dataclass
class TicketFile:
    """What was read from one file."""

    tickets: list[Ticket] = field(default_factory=list)
    # The rows that have no time that can be read, or can't be split into cells.
    faults: list[RowFault] = field(default_factory=list)
    # A mark for each row that gave a ticket, now or before.
    marks: set[int] = field(default_factory=set)
    last_row: int = 0


def read_tickets(
    table: Table, yard: Yard, written: datetime, seen: Set[int] = frozenset()
) -> TicketFile:
    """The tickets in rows whose marks are not in `seen`. Bare times are of the day `written`."""
    reader, found = _Reader(table, yard, written), TicketFile()
    headings = hash(tuple(table.header.headings))

    def was_seen(number: int, row: Row) -> bool:
        found.last_row = number
        if (mark := hash((headings, *row))) in seen:
            found.marks.add(mark)
        return mark in seen

    for number, row in table.rows(on_fault=found.faults.append, skip=was_seen):
        try:
            found.tickets.append(reader.ticket(number, row))
            found.marks.add(hash((headings, *row)))
        except RowFault as fault:
            found.faults.append(fault)
    # What is wrong with every row is wrong with the file, and a flag will likely mend it.
    if found.faults and not found.marks:
        raise found.faults[0]
    is_mostly_in_doubt = sum(bool(each.doubt) for each in found.tickets) * 2 > len(found.tickets)
    if reader.first_doubt and is_mostly_in_doubt and not (reader.has_weighed or found.marks & seen):
        raise reader.first_doubt
    return found


class _Reader:
    """Reads one row at a time."""

    def __init__(self, table: Table, yard: Yard, written: datetime) -> None:
        self._table, self._written = table, written
        zone = table.hints.zone or yard.zone
        day = written.astimezone(zone).date()
        self._moments = Moments(table, zone, ("arrived", "unloaded"), default_day=day)
        self._numbers = Numbers(table, _WEIGHTS)
        self._has_dates = not table.columns.keys().isdisjoint(("date", "arrived_date"))
        self.first_doubt: Refusal | None = None
        self.has_weighed = False

    def ticket(self, number: int, row: Row) -> Ticket:
        at = self._time_in(number, row)
        voided = self._is_voided(row)
        left, tonnes, doubt = None, None, None
        try:
            if not voided:
                tonnes = self._net(number, row)
                self.has_weighed |= tonnes is not None
        except RowFault as fault:
            doubt = f"its weight can't be read: {fault.cause}".rstrip(".")
            self.first_doubt = self.first_doubt or fault
        if not voided:
            left = self._time_out(number, row, at)
        ticket, truck, plate, landing, product = (self._text(row, column) for column in _TEXTS)
        if ticket and _IN_THOUSANDS.fullmatch(ticket):
            ticket = re.sub(r"\D", "", ticket)
        return Ticket(
            ticket, truck or plate or "", at, left, tonnes, landing, product, voided, doubt
        )

    def _time_in(self, number: int, row: Row) -> datetime:
        at = self._moments.read(number, row, "arrived", None)
        column = self._moments.sources["arrived"].column
        if at is None:
            raise self._table.fault(number, column, "can't be empty.")
        is_ahead = _LAST_NIGHT < at - self._written < DAY
        if is_ahead and not self._has_dates and len(cell_text(self._table.cell(row, column))) < 12:
            at -= DAY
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
