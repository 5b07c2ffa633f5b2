"""Small made-up regions that mix every key, drawn from a seed."""

import random

from benchmarks.region_yards import region

DUTIES = [
    {"max_driving_hours": 7, "max_span_hours": 11},
    {"max_driving_hours": 9, "break_minutes": 45, "break_after_driving_hours": 3.5},
]


def _vary_trucks(document, chance):
    mills = [mill["name"] for mill in document["mills"]]
    for group in document["trucks"]:
        group["payload_tonnes"] = chance.choice([28, 34, 41.5])
        if chance.random() < 0.3:
            group["self_loading"] = True
        if chance.random() < 0.3:
            group["duty"] = chance.choice(DUTIES)
        if chance.random() < 0.25:
            group["mills"] = chance.sample(mills, 2)
        if chance.random() < 0.25:
            group["home"] = chance.choice(mills)
        if chance.random() < 0.35:
            group["shift"] = "Mon-Fri 03:00-22:00"
            hand_over = chance.choice(["11:00", "12:30"])
            for shift in f"03:00-{hand_over}", f"{hand_over}-22:00":
                truck = group["names"][0]
                driver = {"truck": truck, "name": f"{truck} from {shift[:5]}", "shift": shift}
                document.setdefault("drivers", []).append(driver)


def _vary_places(document, chance):
    for landing in document["landings"]:
        landing["loading_minutes"] = chance.choice([20, 30, 37])
        if chance.random() < 0.15 and any(a.get("self_loading") for a in document["trucks"]):
            del landing["loads_per_hour"]
        if chance.random() < 0.3:
            landing["max_loads"] = chance.randint(1, 3)
        if chance.random() < 0.3:
            gone = chance.choice(list(landing["minutes_to"]))
            del landing["minutes_to"][gone], landing["km_to"][gone]
    for mill in document["mills"]:
        mill["unloading"][0]["per_hour"] = chance.choice([0.7, 1, 2.5])
        if chance.random() < 0.4:
            mill["turnaround_minutes"] = chance.choice([0, 12, 40])
        if chance.random() < 0.4:
            landing = chance.choice(document["landings"])
            # The way out is another than the way back.
            mill["minutes_to"] = {landing["name"]: chance.randint(20, 120)}
            mill["km_to"] = {landing["name"]: chance.randint(20, 120)}


def random_region(seed):
    document, chance = region("tiny", seed), random.Random(seed)
    document["yard"]["slot_minutes"] = chance.choice([15, 20, 30])
    _vary_trucks(document, chance)
    _vary_places(document, chance)
    return document
