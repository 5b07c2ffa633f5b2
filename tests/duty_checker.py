"""A second opinion on drivers' hours and homes. It imports nothing from the product.

It writes each driver's day on a tape, one letter for each half minute: D for driving, W for other
work and B for a break. `document` is a yard file with `duty` spelled out, and `plan` is its JSON.
"""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from itertools import pairwise
from math import ceil, inf

from tests.checker import Rules

TICK = timedelta(seconds=30)
MINUTE = timedelta(minutes=1)
# Breaks are written in whole minutes.
GRACE = 1


def drive_load_drive(landing, home=None):
    """Minutes out, loading and back."""
    whole = landing["round_trip_minutes"]
    out = landing.get("outbound_minutes", whole / 2)
    loading = min(whole - out, landing.get("loading_minutes", 60 / landing["loads_per_hour"]))
    start = out
    if home:
        start = home.get("minutes_to", {}).get(landing["name"], home["minutes_to_yard"] + out)
    return start, loading, whole - out - loading


def broken_limits(tape, duty):
    """The keys of `duty` that one day's tape passes."""
    long_enough = "B" * round(2 * duty.get("break_minutes", 30))
    stints = tape.split(long_enough)
    used = {
        "max_driving_hours": tape.count("D"),
        "max_work_hours": len(tape) - tape.count("B"),
        "max_span_hours": len(tape),
        "break_after_driving_hours": max(stint.count("D") for stint in stints),
        "break_after_work_hours": max(len(stint.strip("B")) for stint in stints),
    }
    return [key for key, ticks in used.items() if ticks / 2 > 60 * duty.get(key, inf) + GRACE]


def tape_faults(spells, duty):
    """`spells` are one driver's day in order, each a start, an end and its letter."""
    if any(later[0] < earlier[1] - GRACE * MINUTE for earlier, later in pairwise(spells)):
        yield "does two things at once"
    begins = spells[0][0]
    tape = ["W"] * round((max(end for _, end, _ in spells) - begins) / TICK)
    for start, end, letter in sorted(spells, key=lambda spell: spell[2] == "B"):
        first, last = round((start - begins) / TICK), round((end - begins) / TICK)
        tape[first:last] = letter * (last - first)
    yield from (f"is over {key}" for key in broken_limits("".join(tape), duty))


class DutyChecker:
    """What a strict plan breaks, in `faults`."""

    def __init__(self, document, plan, rules):
        self.rules = rules
        self.homes = {home["name"]: home for home in document.get("homes", [])}
        self.faults, self.places = [], defaultdict(list)
        for truck in rules.fleet:
            trips = [trip for trip in plan["trips"] if trip["truck"] == truck]
            breaks = [
                (datetime.fromisoformat(each["start"]), datetime.fromisoformat(each["end"]))
                for each in plan["breaks"]
                if each["truck"] == truck
            ]
            if trips:
                self._check_day(truck, sorted(trips, key=_leaves), breaks)
        for place, moments in self.places.items():
            self.faults += [
                f"no room at {place} at {a}" for a in rules.over_its_rate(place, moments)
            ]
        for name, loads in Counter(trip["landing"] for trip in plan["trips"]).items():
            if loads > rules.landings[name].get("max_loads", inf):
                self.faults.append(f"too many loads from {name}")

    def _on_the_grid(self, leaves, minutes):
        return leaves + ceil(minutes / self.rules.slot_minutes - 1e-9) * self.rules.tick

    def _check_day(self, truck, trips, breaks):
        group, turnaround = self.rules.fleet[truck], self.rules.yard.get("turnaround_minutes", 0)
        home, spells = self.homes.get(group.get("home")), [(*each, "B") for each in breaks]
        for trip in trips:
            start = home if trip is trips[0] else None
            if trip["from"] != (start["name"] if start else "yard"):
                self.faults.append(f"{truck} leaves from {trip['from']}")
            out, loading, back = drive_load_drive(self.rules.landings[trip["landing"]], start)
            leaves = _leaves(trip)
            loaded = leaves + (out + loading) * MINUTE
            drives_on = loaded + break_at(breaks, loaded)
            at_gate = drives_on + back * MINUTE
            arrives = self._on_the_grid(leaves, (at_gate - leaves) / MINUTE)
            if arrives != datetime.fromisoformat(trip["arrive"]):
                self.faults.append(f"{truck} arrives at {arrives}, not {trip['arrive']}")
            self.places[trip["landing"]].append(self._on_the_grid(leaves, out))
            self.places["the crane"].append(arrives)
            # Where a driver's day is followed, the wait for a turn is work.
            done = (arrives if home or "duty" in group else at_gate) + turnaround * MINUTE
            spells += [
                (leaves, leaves + out * MINUTE, "D"),
                (leaves + out * MINUTE, loaded, "W"),
                (drives_on, at_gate, "D"),
                (at_gate, done, "W"),
            ]
        ends = arrives
        if home:
            done += break_at(breaks, done)
            spells.append((done, done + home["minutes_to_yard"] * MINUTE, "D"))
            ends = max(ends, spells[-1][1])
        self._check_shift(truck, group, _leaves(trips[0]), ends)
        self.faults += [f"{truck} {a}" for a in tape_faults(sorted(spells), group.get("duty", {}))]

    def _check_shift(self, truck, group, begins, ends):
        opens, closes = group.get("shift", "00:00-24:00").split("-")
        if begins < self.rules.on_the_clock(0, opens) or ends > self.rules.on_the_clock(0, closes):
            self.faults.append(f"{truck} is outside its shift")


def _leaves(trip):
    return datetime.fromisoformat(trip["depart"])


def break_at(breaks, moment):
    lengths = (end - start for start, end in breaks if abs(start - moment) <= GRACE * MINUTE)
    return sum(lengths, timedelta())


def duty_faults(document, plan, day):
    return DutyChecker(document, plan, Rules(document, day)).faults
