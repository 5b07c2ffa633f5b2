"""Random days in yards that use every feature at once."""

import json
import os
import random
from datetime import timedelta

import pytest

from haulboard.desk.board.as_json import status_json
from haulboard.desk.records.exporting import export_slips
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.week.test_random_weeks import random_line, random_week
from tests.duty_yards import DUTIES


def random_yard(seed):
    document, chance = random_week(seed), random.Random(seed)
    document["homes"] = [{"name": "Farm", "minutes_to_yard": 25, "minutes_to": {"L0": 40}}]
    settings = {
        "waiting_cost_per_hour": 60,
        "visitors": [{"hours": "Mon-Fri 07:00-15:00", "per_hour": 1}],
        "holidays": ["2027-01-13"],
    }
    document["yard"] |= {key: value for key, value in settings.items() if chance.random() < 0.5}
    for group in document["trucks"]:
        extras = {"duty": chance.choice(DUTIES), "home": "Farm"}
        extras["shift"] = [f"Mon-Fri {group['shift']}"]
        group |= {key: value for key, value in extras.items() if chance.random() < 0.4}
    return yard_from_document(document)


def another_line(chance, yard):
    truck, landing = chance.choice(yard.truck_names), chance.choice(yard.landing_names)
    lines = (
        "down {truck} from +90 until +120, down {truck}, up {truck}, eta {truck} +30, "
        "told {truck}, loaded {truck}, unloaded {truck}, unpin {truck}, close {landing} from +60, "
        "cancel {landing}, open {landing}, close yard +45"
    )
    return chance.choice(lines.split(", ")).format(truck=truck, landing=landing)


@pytest.mark.parametrize("seed", range(int(os.environ.get("HAULBOARD_TEST_SEEDS", "4"))))
@pytest.mark.quick_cases(1)
def test_every_board_can_be_driven_shown_and_printed(open_office, seed):
    chance, yard = random.Random(seed), random_yard(seed)
    office = open_office(yard, f"2027-01-{11 + seed % 7}T04:00")
    for _ in range(40):
        office.now += timedelta(minutes=chance.randint(0, 70))
        try:
            if chance.random() < 0.15:
                later = office.board().today.date + timedelta(days=1)
                office.replan(date=chance.choice([None, None, later]))
                export_slips(office.desk)
            else:
                office.radio(chance.choice([random_line, random_line, another_line])(chance, yard))
        except Refusal:
            continue
        status = json.loads(json.dumps(status_json(office.board()), allow_nan=False))
        back = {}
        for trip in office.trips():
            assert trip.depart >= back.get(trip.truck, trip.depart), "a truck is in two places"
            assert yard.group_of[trip.truck].carries(trip.product)
            back[trip.truck] = trip.arrive
        if odds := status["expected"]:
            assert odds["low"] <= odds["high"]
