"""A yard that can be checked on paper, and its Monday as the board and the planner see it."""

from dataclasses import replace
from datetime import timedelta

from haulboard.engine.board.standing import Published, stand
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.planning.task import Task
from haulboard.engine.stock.wood import Wood
from haulboard.engine.yard_file.file import yard_from_document
from tests.duty_yards import at, monday

MINUTES = {"Near": 60, "Far": 120}


def document(trucks=2, near=(), far=(), **settings):
    """Near takes an hour and earns 100, Far two and earns 300. Each station takes a load a slot."""
    landings = [
        {"name": name, "max_loads": 4, "cost": cost, "round_trip_minutes": MINUTES[name]}
        | {"loads_per_hour": 4, **dict(more)}
        for name, cost, more in (("Near", 300, near), ("Far", 100, far))
    ]
    yard = {"name": "On paper", "timezone": "UTC", "revenue_per_load": 400}
    yard |= {"turnaround_minutes": 15, "unloading": [{"hours": "06:00-18:00", "per_hour": 4}]}
    fleet = {"names": [f"T{number + 1}" for number in range(trucks)], "shift": "06:00-12:00"}
    return {"yard": yard | settings, "landings": landings, "trucks": [fleet]}


def yard_of(*arguments, **settings):
    return yard_from_document(document(*arguments, **settings))


def slot(face):
    return (at(face) - at("00:00")) // timedelta(minutes=15)


def reports(*lines):
    """Each is a time, an event, a truck or place, and perhaps a landing and a second time."""
    found = []
    for order, line in enumerate(lines, 1):
        face, event, *words = line.split()
        facts = {}
        for word in words:
            if ":" in word:
                facts["time"] = at(word)
            else:
                facts["truck" if word.startswith("T") else "place"] = word
        found.append(Report(Event(event), at(face), order=order, **facts))
    return found


def trips(*lines):
    """Each is a time, a truck and a landing."""
    return [
        Trip(truck, landing, at(face), at(face) + timedelta(minutes=MINUTES[landing]))
        for face, truck, landing in map(str.split, lines)
    ]


def in_words(board):
    return [f"{trip.depart:%H:%M} {trip.truck} {trip.landing}" for trip in board]


def published(*lines, planned_at="05:00"):
    plan = Plan(trips=tuple(trips(*lines)), loads=0, profit=0, trucks=0, bound=0, proven=False)
    return Published(plan, at(planned_at), 0)


def standing_at(face, yard, board=(), log=()):
    return stand(
        Wood.of(yard, monday(yard, reports(*log))), at(face), published(*board) if board else None
    )


def task_at(face, yard, board=(), log=(), **options):
    task = Task(yard=yard, day=monday(yard, reports(*log)), now=at(face), **options)
    return replace(task, published=published(*board)) if board else task
