"""What a reply comes to, before anything is written."""

from dataclasses import dataclass, field
from datetime import datetime

from haulboard.db.replies import Outcome, Reply, StoredReply
from haulboard.desk.board.told import who_of
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Amendment
from haulboard.engine.day.reports import Event, Report, describe
from haulboard.engine.model.shifts import driver_named, shift_driver
from haulboard.engine.model.yard import Yard


@dataclass(frozen=True)
class Meaning:
    """`answer` tells the driver what became of it. Each change is an action of its own."""

    outcome: Outcome
    answer: str = ""
    changes: list[Amendment] = field(default_factory=list)
    # It is a note for now, but replies that are still on their way may make it fit.
    waits: bool = False
    # Those that were waiting, and fit together with this one.
    settles: list[StoredReply] = field(default_factory=list)


def sender_of(yard: Yard, reply: Reply) -> str:
    driver = driver_named(yard, reply.truck, reply.driver)
    return (driver and driver.name) or f"{who_of(reply.truck, reply.driver)}'s driver"


def at_the_wheel(snapshot: Snapshot, truck: str, at: datetime) -> str | None:
    """Which of a truck's several drivers a reply is from, if nothing else says."""
    for haul in reversed(snapshot.day.hauls):
        if haul.truck == truck and haul.departed <= at <= (haul.arrived or at):
            return haul.driver
    return shift_driver(snapshot.yard, truck, at)


def sentence(snapshot: Snapshot, report: Report) -> str:
    return f"{describe(report, snapshot.yard, snapshot.now).rstrip('.')}."


def as_note(
    snapshot: Snapshot,
    reply: Reply,
    why: str = "",
    *,
    words: str | None = None,
    waits: bool = False,
) -> Meaning:
    """For the dispatcher: the driver's words, and `why` they made no report, if they might have."""
    why = why.rstrip(".")
    text = f"{sender_of(snapshot.yard, reply)}: {words or reply.text}" + f" ({why})" * bool(why)
    note = Report(Event.NOTE, reply.at, reply.truck, text=text, stands=True)
    answer = f"Not recorded: {why}. " * bool(why) + "Passed on to the dispatcher."
    return Meaning(Outcome.NOTED, answer, [Amendment([note])], waits)
