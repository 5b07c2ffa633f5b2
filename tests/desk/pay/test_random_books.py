"""Whatever is closed, reopened and corrected, what is paid and due adds up to what is owed."""

import random
from collections import Counter
from contextlib import suppress

import pytest

from haulboard.desk.setup import rename
from haulboard.engine.refusal import Refusal
from tests import pay_checker
from tests.pay_checker import cents

HAULIERS = ("North Haul", "Côté & Fils")


class Books:
    def __init__(self, office, chance):
        self.office, self.chance = office, chance
        self.loads, self.printed = {}, {}

    def weigh(self):
        """A new load, or a new weight for an old one."""
        chance = self.chance
        truck, day = chance.choice(["T1", "T3"]), f"2027-01-{chance.randrange(2, 25, 3):02}"
        load = {"truck": truck, "date": day, "landing": chance.choice(["Ridge", "Creek"])}
        load |= {"tonnes": chance.randint(2000, 4000) / 100, "product": None, "empty": False}
        self.loads[truck, day] = load | {"minutes_at_mill": None}
        row = f"{truck},{load['landing']},{day} 06:00,{day} 08:00,{load['tonnes']}"
        self.office.bring(f"truck,landing,departed,arrived,tonnes\n{row}\n", replace=True)

    def change_a_rate(self):
        chance = self.chance
        rate = {"haulier": chance.choice(HAULIERS), "from": f"2027-01-{chance.randint(1, 25):02}"}
        rate |= {"per_tonne_km": chance.randint(100, 200) / 1000, "fuel_percent": 3.5}
        self.office.update(rates=[{"per_tonne": 10}, rate])

    def close(self):
        first = self.chance.randrange(1, 25, 6)
        period = first, first + 5, self.chance.choice([None, *HAULIERS])
        with suppress(Refusal):
            self.office.close(*period)
            self.printed[period] = self.office.printed(*period)

    def reopen(self):
        if self.printed:
            period = self.chance.choice(list(self.printed))
            with suppress(Refusal):
                self.office.reopen(*period)
                del self.printed[period]

    def swap_names(self):
        rename(self.office.desk, "T2", "Spare")
        rename(self.office.desk, "Spare", "T2")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.quick_cases(1)
def test_the_books_always_balance(pay, seed):
    books = Books(pay.at("2027-03-01T12:00"), chance := random.Random(seed))
    steps = {books.weigh: 8, books.close: 7, books.change_a_rate: 2, books.reopen: 1}
    steps[books.swap_names] = 0.3
    for step in chance.choices(list(steps), list(steps.values()), k=25):
        step()
        found = Counter({a["name"]: cents(a["cost"]) for a in pay.statement(1, 31)["hauliers"]})
        assert found == pay_checker.totals(pay.document, books.loads.values(), "2027", "2028")
    assert books.printed
    assert {period: pay.printed(*period) for period in books.printed} == books.printed
