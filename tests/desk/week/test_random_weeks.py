import random
from collections import Counter
from datetime import timedelta

import pytest

from haulboard.desk.week.ahead import snapshot_for
from haulboard.engine.refusal import Refusal
from haulboard.engine.stock.outlook import outlook_of
from haulboard.engine.yard_file.file import yard_from_document
from tests.random_yards import random_document

PRODUCTS = ("saw", "pulp", "fir")


def random_week(seed):
    document, chance = random_document(seed), random.Random(seed)

    def some(**limits):
        return {key: chance.randint(*span) for key, span in limits.items() if chance.random() < 0.5}

    document["products"] = [
        {"name": name, "revenue_per_load": chance.randint(50, 900)}
        | some(min_per_day=(0, 1), max_per_day=(2, 6), min_per_week=(0, 15), max_per_week=(15, 30))
        for name in PRODUCTS
    ]
    for landing in document["landings"][1:]:
        here = chance.sample(PRODUCTS, chance.randint(1, 2))
        landing["stock"] = {name: chance.randint(0, 4) for name in here}
        landing["produces"] = {name: chance.randint(0, 6) / 2 for name in here}
        landing |= some(room=(8, 12))
    for group in document["trucks"]:
        if chance.random() < 0.5:
            group["products"] = chance.sample(PRODUCTS, 2)
    return document


def assert_within_stock_and_orders(snapshot):
    wood, yard = snapshot.wood, snapshot.yard
    trips = snapshot.standing().trips()
    pinned = {(pin.truck, pin.time) for pin in snapshot.day.pins}
    assert all(yard.group_of[trip.truck].carries(trip.product) and trip.product for trip in trips)
    for (landing, product), loads in Counter((a.landing, a.product) for a in trips).items():
        assert loads <= wood.lying(landing, product)
    today = [a for a in trips if a.arrive < snapshot.day.today.end]
    for key, loads in Counter((a.mill, a.product) for a in today if not pinned).items():
        today = wood.taken_today[key] + loads
        assert today <= yard.orders[key].a_day(by_weight=False).most
        assert wood.taken_this_week[key] + loads <= wood.owed(key, by_weight=False).most
    outlook = outlook_of(wood, snapshot.standing().trips(), snapshot.week)
    assert all(row.reason for row in outlook.products if row.short)


def random_line(chance, yard):
    truck, landing = chance.choice(yard.truck_names), chance.choice(yard.landing_names)
    product, loads = chance.choice(PRODUCTS), chance.randint(0, 6)
    return chance.choice(
        [f"depart {truck}", f"arrive {truck}"] * 5
        + [f"depart {truck} {landing} {product}", f"arrive {truck} empty", f"down {truck} +90"]
        + [f"divert {truck} {landing}", f"close {landing} +120", f"pin {truck} {landing} +60"]
        + [f"stock {landing} {loads} {product}", f"order {product} {loads}", f"visitor {product}"]
        + [f"wood {landing} {loads}"]
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.quick_cases(1)
def test_every_board_keeps_to_the_stock_the_maximums_and_each_groups_products(open_office, seed):
    chance = random.Random(seed)
    office = open_office(yard_from_document(random_week(seed)), f"2027-01-{11 + seed % 7}T05:00")
    for _ in range(40):
        office.now += timedelta(minutes=chance.randint(0, 45))
        try:
            if chance.random() < 0.1:
                office.replan()
                assert office.replan().departures_changed == 0
            else:
                office.radio(random_line(chance, office.desk.yard))
        except Refusal:
            continue
        assert_within_stock_and_orders(office.desk.snapshot())
    later = office.board().today.date + timedelta(days=chance.randint(1, 7))
    office.replan(date=later)
    assert_within_stock_and_orders(snapshot_for(office.desk, later))
