"""A scale that writes a CSV file beside an office's store."""

from haulboard.desk.tickets.intake import take_tickets
from haulboard.desk.tickets.reading import TicketReader, age_of
from haulboard.desk.tickets.settling import settle
from haulboard.engine.model.workday import clock
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document

HEADER = "ticket,truck,date,time in,time out,net,landing,status\n"


def yard_with_plates():
    document = small_document()
    document["trucks"][0] |= {"payload_tonnes": 30, "plates": {"T1": "AB 123"}}
    return yard_from_document(document)


def row(number, truck, time_in, out="", net="", landing="", status="", day="2027-01-11"):
    return f"{number},{truck},{day},{time_in},{out},{net},{landing},{status}\n"


class Scale:
    def __init__(self, office):
        self.office, self.desk = office, office.desk
        self.path = office.path.with_name("tickets.csv")

    def read(self, *rows, mill=None, header=HEADER, **options):
        """Write a file of these rows and take it in. Returns the counts that are not 0."""
        self.path.write_text(header + "".join(rows))
        age = age_of(self.path.stat())
        reader = TicketReader(self.desk, Hints(), mill)
        found, self.remarks = reader.read(self.path, self.path.read_bytes(), age)
        self.intake = take_tickets(self.desk, found.tickets, **options)
        return {key: count for key, count in self.intake.counts().items() if count}

    def settle(self, words):
        return settle(self.desk, words).text

    def loads(self):
        """Today's, as (truck, landing, arrived, tonnes, ticket)."""
        hauls = [each for each in self.desk.snapshot().day.todays_hauls() if each.arrived]
        return [
            (each.truck, each.landing, self.clock(each.arrived), each.tonnes, each.ticket)
            for each in sorted(hauls, key=lambda each: (each.arrived, each.truck))
        ]

    def haul(self, truck):
        return self.desk.snapshot().day.latest[truck]

    def visits(self):
        return [(v.name, v.tonnes, v.ticket) for v in self.desk.snapshot().day.todays_visits()]

    def waiting(self):
        return [each.reason for each in self.desk.snapshot().gate.waiting]

    def clock(self, moment):
        return moment and clock(self.desk.yard, moment)
