"""Each row that the scale wrote is on exactly one load, or waits, or is named as passed over.

Made-up days, with a scale and a dispatcher whose habits are drawn at random. Every ticket has a
weight of its own, by which it is found again without the product's idea of what one ticket is.
"""

import itertools
import os
import random
import re
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

import pytest

from haulboard.desk.records.history import stretches
from haulboard.desk.tickets.following import Follower
from haulboard.desk.tickets.settling import settle, waiting_tickets
from haulboard.desk.upkeep import check_store
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from tests.office import small_yard
from tests.unplanned import open_office as open_office

MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)
TRIP_MINUTES = {"L1": 114, "L2": 180}
COLUMNS = ["Ticket", "Truck", "Time in", "Net (kg)", "Gross (kg)", "Block", "Driver"]
SEEDS = [*range(4), *(pytest.param(each, marks=pytest.mark.office) for each in range(4, 60))]


@dataclass
class Weighing:
    truck: str
    landing: str
    at: datetime
    kilos: int
    number: str = ""


class RandomScale:
    def __init__(self, office, chance):
        self.office, self.chance = office, chance
        self.folder = office.path.with_name("scale")
        self.folder.mkdir()
        self.path, self.columns = self.folder / "tickets.csv", list(COLUMNS)
        self.has_dates, self.time_sticks = chance.random() < 0.6, chance.random() < 0.5
        self.numbering = chance.choice(["running", "two scales", "always 1", "none"])
        self.source = chance.choice([self.folder, self.path])
        self.count, self.rotations, self.began = itertools.count(1), 0, office.now
        self.said, self.follower = [], None
        self.write_header()

    def append(self, data):
        with self.path.open("ab") as file:
            file.write(data)

    def write_header(self):
        self.append(",".join(self.columns).encode() + b"\r\n")

    def weigh(self, weighing):
        count = next(self.count)
        numbers = {"running": count, "two scales": count // 2 + 1, "always 1": 1, "none": ""}
        weighing.number = str(numbers[self.numbering])
        self.write(weighing)

    def reissue(self, weighing, kilos, landing):
        weighing.kilos, weighing.landing = kilos, landing
        self.write(weighing)

    def write(self, weighing):
        mishap = self.chance.choice([*["none"] * 8, "header", "zeros", "stray", "twice", "rotate"])
        if mishap == "header":
            self.chance.shuffle(self.columns)
            self.write_header()
        if mishap == "zeros":
            self.append(b"\0" * 64)
        local = weighing.at.astimezone(self.office.desk.yard.zone)
        at = f"{local:%Y-%m-%d %H:%M}" if self.has_dates else f"{local:%H:%M}"
        facts = weighing.number, weighing.truck, at, weighing.kilos, weighing.kilos + 15_000
        cells = dict(zip(COLUMNS, (*facts, weighing.landing, "Driver"), strict=True))
        row = ",".join(str(cells[column]) for column in self.columns).encode() + b"\r\n"
        if mishap == "stray":
            row = row.replace(b"Driver", b"Driv\xe9r")
        self.append(row * (1 + (mishap == "twice")))
        if mishap == "rotate":
            self.stamp()
            self.rotations += 1
            self.path.rename(f"{self.path}.{self.rotations}")
            self.write_header()
        self.stamp()

    def stamp(self):
        self.written = self.began if self.time_sticks else self.office.now
        os.utime(self.path, (self.written.timestamp(),) * 2)

    def look(self, restart=False):
        if restart or self.follower is None:
            self.follower = Follower(self.office.desk, self.source, Hints())
        news = self.follower.look()
        warnings = (each for intake in news.intakes for each in intake.warnings)
        self.said += [f"{ticket.tonnes} t: {text}" for ticket, text in warnings]


@pytest.fixture
def office(open_office, monkeypatch):
    office = open_office(small_yard())
    # So that a file's age goes by the office's clock.
    monkeypatch.setattr(time, "time", lambda: office.now.timestamp())
    return office


def two_days(office, scale, chance):
    """The true weighings, and all that is done about them as (when, what)."""
    # No typed weight is among them.
    kilos = iter(chance.sample(range(22_010, 38_000, 20), 200))
    weighings, doings = [], []

    def say(when, line):
        doings.append((when, partial(office.radio, line)))

    for day, truck in itertools.product(range(2), ["T1", "T2", "T3", "ZZ 9"]):
        left = office.now + day * DAY + chance.randint(10, 90) * MINUTE
        for _ in range(chance.randint(1, 3)):
            landing = chance.choice(list(TRIP_MINUTES))
            at = left + (TRIP_MINUTES[landing] + chance.randint(-10, 25)) * MINUTE
            weighing = Weighing(truck, landing, at, next(kilos))
            weighings.append(weighing)
            doings.append((at + chance.randint(1, 9) * MINUTE, partial(scale.weigh, weighing)))
            typed_at = at + chance.randint(-10, 15) * MINUTE
            weight = chance.choice(["", "", " 21t", f" {round(weighing.kilos / 1000)}t"])
            if truck == "ZZ 9":
                if chance.random() < 0.7:
                    say(typed_at, f"visitor {chance.choice(['', 'Smith', 'ZZ 9'])}{weight}")
            elif chance.random() < 0.75:
                say(left, f"depart {truck} {chance.choice([landing] * 3 + ['L1'])}")
                if chance.random() < 0.5:
                    say(typed_at, f"arrive {truck}{weight}")
            if chance.random() < 0.25:
                changes = next(kilos), chance.choice(list(TRIP_MINUTES))
                when = at + chance.randint(10, 19) * MINUTE
                doings.append((when, partial(scale.reissue, weighing, *changes)))
            left = at + chance.randint(20, 60) * MINUTE
    return weighings, sorted(doings, key=lambda doing: doing[0])


def loads_of(office):
    days = (office.time("00:00") - 9 * DAY).date(), office.now.date()
    found = list(stretches(office.desk, office.desk.yard, *days))
    trips = [(t.tonnes, t.truck, t.landing, t.arrived) for each in found for t in each.trips]
    return trips + [(v.tonnes, "ZZ 9", None, v.arrived) for each in found for v in each.visits]


def play(office, scale, doings, chance, after_each):
    for office.now, doing in doings:
        if doing.func == office.radio:
            scale.look()
        with suppress(Refusal):
            doing()
        if chance.random() < 0.6:
            scale.look(restart=chance.random() < 0.3)
            after_each()
    office.now += 30 * MINUTE
    scale.look()
    scale.look(restart=True)


def settle_truly(office, weighings):
    by_weight = {each.kilos / 1000: each for each in weighings}
    while waiting := waiting_tickets(office.desk):
        chosen = waiting[0]
        true = by_weight.get(chosen.ticket.tonnes)
        words = "visitor" if chosen.ticket.plate == "ZZ 9" else f"{true.truck} {true.landing}"
        words = {"disputed": "ticket", "voided": "keep"}.get(chosen.outcome, words)
        settle(office.desk, words, chosen.entry)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.quick_cases(1)
def test_a_careful_dispatcher_ends_with_just_the_loads_that_were_weighed(office, seed):
    chance = random.Random(seed)
    scale = RandomScale(office, chance)
    weighings, doings = two_days(office, scale, chance)
    play(office, scale, doings, chance, lambda: settle_truly(office, weighings))
    settle_truly(office, weighings)
    loads = sorted(loads_of(office), key=lambda load: load[0] or 0)
    weighings.sort(key=lambda each: each.kilos)
    assert [load[:3] for load in loads] == [
        (each.kilos / 1000, each.truck, None if each.truck == "ZZ 9" else each.landing)
        for each in weighings
    ]
    for load, weighing in zip(loads, weighings, strict=True):
        assert abs(load[3] - weighing.at) <= 20 * MINUTE
    assert check_store(office.path, lambda: office.now).faults == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.quick_cases(1)
def test_a_careless_one_loses_no_ticket_without_being_told(office, seed):
    chance = random.Random(-seed - 1)
    scale = RandomScale(office, chance)
    weighings, doings = two_days(office, scale, chance)
    for weighing in chance.sample(weighings, 4):
        weighing.truck = chance.choice(["T1", "T2", "YY 1", ""])

    def settle_anyhow():
        if waiting := waiting_tickets(office.desk):
            words = chance.choice(["T1", "T2", "T3 L1", "visitor", "drop", "keep", "ticket"])
            with suppress(Refusal):
                scale.said.append(settle(office.desk, words, chance.choice(waiting).entry).text)

    play(office, scale, doings, chance, settle_anyhow)
    on_loads = Counter(load[0] for load in loads_of(office))
    waiting = {each.ticket.tonnes for each in waiting_tickets(office.desk)}
    passed_over = " ".join(each for each in scale.said if re.search("Dropped|passed over", each))
    for tonnes in (each.kilos / 1000 for each in weighings):
        is_named = re.search(rf"\b{tonnes:g}(\.0)? t", passed_over)
        assert on_loads[tonnes] == 1 or (
            not on_loads[tonnes] and (tonnes in waiting or is_named)
        ), tonnes
    assert check_store(office.path, lambda: office.now).faults == []
