"""A second opinion on strict plans, in real datetimes. It imports nothing from the product.

`document` is a yard file as tomllib parses it, and `plan` is what `plan --json` prints.
"""

from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil, inf, lcm
from typing import NamedTuple
from zoneinfo import ZoneInfo

ALL_DAY = "00:00-24:00"


class Score(NamedTuple):
    """The goals, in their order."""

    shortfall: int
    tonnes_missing: float
    arrivals_missing: int
    profit: float
    trucks: int

    def rank(self):
        """Smaller is better."""
        return (*self[:3], -self.profit, self.trucks)


class Journey(NamedTuple):
    truck: str
    landing: str
    leaves: datetime
    loads: datetime
    arrives: datetime
    free: datetime


def exact(number):
    return Fraction(str(number))


class Rules:
    """What one yard allows on one date."""

    def __init__(self, document, day):
        self.yard = document["yard"]
        self.date = day
        self.zone = ZoneInfo(self.yard["timezone"])
        self.slot_minutes = self.yard.get("slot_minutes", 15)
        self.tick = timedelta(minutes=self.slot_minutes)
        self.repeats = self.yard.get("overnight", False)
        day_starts = self.yard.get("day_starts", "00:00")
        self.dawn, self.dusk = self.on_the_clock(0, day_starts), self.on_the_clock(1, day_starts)
        self.period = self.next_boundary(self.dusk) - self.dawn
        self.landings = {landing["name"]: landing for landing in document["landings"]}
        self.fleet = {
            name: group for group in document.get("trucks", []) for name in group["names"]
        }
        self.windows = {"the crane": [(a["hours"], a["per_hour"]) for a in self.yard["unloading"]]}
        for name, landing in self.landings.items():
            rate = landing["loads_per_hour"]
            self.windows[name] = [(hours, rate) for hours in landing.get("hours", [ALL_DAY])]
        self.runs = {place: list(self.runs_of_slots(place)) for place in self.windows}

    def on_the_clock(self, days_ahead, face):
        hour, minute = map(int, face.split(":"))
        midnight = datetime(self.date.year, self.date.month, self.date.day, tzinfo=self.zone)
        return (midnight + timedelta(days_ahead, hours=hour, minutes=minute)).astimezone(UTC)

    def next_boundary(self, moment):
        return moment + (self.dawn - moment) % self.tick

    def same_time_today(self, moment):
        return self.dawn + (moment - self.dawn) % self.period if self.repeats else moment

    def occurrences(self, hours):
        opens, closes = hours.split("-")
        wraps = closes.zfill(5) <= opens.zfill(5)
        return [
            (self.on_the_clock(ahead, opens), self.on_the_clock(ahead + wraps, closes))
            for ahead in range(-3, 3)
        ]

    def running_total(self, hours, per_hour):
        """(start of the slot, minutes since its window's first slot, loads added), for today."""
        for opens, closes in self.occurrences(hours):
            moment, minutes, so_far = self.next_boundary(opens), 0, 0
            while self.dawn < closes and moment < min(closes, self.dusk):
                total = ceil(exact(per_hour) * (minutes + self.slot_minutes) / 60)
                if moment >= self.dawn:
                    yield moment, minutes, total - so_far
                moment, minutes, so_far = moment + self.tick, minutes + self.slot_minutes, total

    def runs_of_slots(self, place):
        """Each window's slots, as today's, and the loads that it takes in one of them."""
        for hours, per_hour in self.windows[place]:
            for opens, closes in self.occurrences(hours):
                moment, slots = self.next_boundary(opens), []
                while moment < closes:
                    slots.append(moment)
                    moment += self.tick
                if per_hour and any(self.dawn <= each < self.dusk for each in slots):
                    if self.repeats and slots[0] < self.dawn:
                        slots = [self.same_time_today(each) for each in slots]
                    today = [each for each in slots if self.dawn <= each < self.dusk]
                    yield today, exact(per_hour) * self.slot_minutes / 60

    def over_its_rate(self, place, moments):
        """Any w slots in a row of a window take at most w slots' loads, rounded up."""
        loads = Counter(moments)
        working = {moment for slots, _ in self.runs[place] for moment in slots}
        yield from (moment for moment in loads if moment not in working)
        for slots, rate in self.runs[place]:
            used = [(at, loads[moment]) for at, moment in enumerate(slots) if moment in loads]
            for start, (first, _) in enumerate(used):
                total = 0
                for last, count in used[start:]:
                    total += count
                    if total > ceil((last - first + 1) * rate):
                        yield slots[last]

    def on_duty(self, journey):
        shift = self.fleet.get(journey.truck, {}).get("shift", ALL_DAY)
        spells = self.occurrences(shift)
        never_off = spells[0][1] == spells[1][0]
        return never_off or any(a <= journey.leaves and journey.arrives <= b for a, b in spells)

    def journey(self, truck, name, leaves):
        landing = self.landings[name]
        there_and_back = exact(landing["round_trip_minutes"])
        spans = (
            exact(landing.get("outbound_minutes", there_and_back / 2)),
            there_and_back,
            there_and_back + exact(self.yard.get("turnaround_minutes", 0)),
        )
        later = (leaves + ceil(span / self.slot_minutes) * self.tick for span in spans)
        return Journey(truck, name, leaves, *later)

    def payload(self, journey):
        return exact(self.fleet.get(journey.truck, {}).get("payload_tonnes", 0))

    def earnings(self, journey):
        factor = self.fleet.get(journey.truck, {}).get("cost_factor", 1)
        return (
            exact(self.yard.get("revenue_per_load", 0))
            + exact(self.yard.get("revenue_per_tonne", 0)) * self.payload(journey)
            - exact(self.landings[journey.landing]["cost"]) * exact(factor)
        )

    def hauled(self, journeys):
        loads, tonnes = Counter(), Counter()
        for journey in journeys:
            loads[journey.landing] += 1
            tonnes[journey.landing] += self.payload(journey)
        return loads, tonnes

    def most_out(self, journeys):
        """In a day that repeats, yesterday's and tomorrow's trucks are on the road too."""
        out = Counter(
            self.same_time_today(journey.leaves + step * self.tick)
            for journey in journeys
            for step in range((journey.free - journey.leaves) // self.tick)
        )
        return max(out.values(), default=0)

    def mill_goes_without(self, journeys):
        arrivals = Counter(journey.arrives for journey in journeys)
        hour = lcm(60, self.slot_minutes)
        owed = Counter()
        for number, window in enumerate(self.yard["unloading"]):
            if rate := window.get("min_per_hour"):
                for moment, minutes, loads in self.running_total(window["hours"], rate):
                    began = moment - timedelta(minutes=minutes % hour)
                    owed[number, began] += loads - arrivals[moment]
        return sum((+owed).values())

    def score(self, journeys):
        loads, tonnes = self.hauled(journeys)
        quotas = self.landings.items()
        tonnes_missing = sum(
            max(0, exact(quota.get("min_tonnes", 0)) - tonnes[name]) for name, quota in quotas
        )
        return Score(
            sum(max(0, quota.get("min_loads", 0) - loads[name]) for name, quota in quotas),
            float(tonnes_missing),
            self.mill_goes_without(journeys),
            float(sum(map(self.earnings, journeys))),
            self.most_out(journeys) if self.repeats else len({each.truck for each in journeys}),
        )

    def faults_alone(self, journey):
        """What is wrong with a trip, whatever the others do."""
        if self.next_boundary(journey.leaves) != journey.leaves:
            yield "leaves between slots"
        if journey.leaves < self.dawn and not self.repeats:
            yield "leaves before the day starts"
        if not self.dawn <= journey.arrives < self.dusk:
            yield "arrives on another day"
        if self.fleet and journey.truck not in self.fleet:
            yield "is made by a truck that the yard doesn't have"
        if journey.landing not in self.fleet.get(journey.truck, {}).get("landings", self.landings):
            yield "goes to a landing that this truck may not use"
        if not self.on_duty(journey):
            yield "is outside the truck's shift"

    def overloads(self, journeys):
        """Cranes, loaders and landings that are asked for more than they have."""
        turns = defaultdict(list)
        for each in journeys:
            turns["the crane"].append(each.arrives)
            turns[each.landing].append(self.same_time_today(each.loads))
        for place, moments in turns.items():
            for moment in self.over_its_rate(place, moments):
                yield f"{place} is over its rate at {self.shown(moment)}"
        loads, tonnes = self.hauled(journeys)
        for name in loads:
            if loads[name] > self.landings[name].get("max_loads", inf):
                yield f"{name} doesn't have {loads[name]} loads"
            if float(tonnes[name]) > self.landings[name].get("max_tonnes", inf):
                yield f"{name} doesn't have {float(tonnes[name]):g} tonnes"

    def double_bookings(self, journeys):
        for first, second in pairwise(sorted(journeys, key=lambda each: (each.truck, each.leaves))):
            if first.truck == second.truck and second.leaves < first.free:
                yield f"{first.truck} is in two places at {self.shown(second.leaves)}"
        if self.repeats and self.fleet:
            # Like trucks may swap work from one day to the next, but there must be enough of them.
            kind_of = {
                name: str(sorted(item for item in group.items() if item[0] != "names"))
                for name, group in self.fleet.items()
            }
            for kind, count in Counter(kind_of.values()).items():
                needed = self.most_out([j for j in journeys if kind_of.get(j.truck) == kind])
                if needed > count:
                    yield f"repeating the day takes {needed} trucks of a kind that has {count}"

    def shown(self, moment):
        return moment.astimezone(self.zone).isoformat(timespec="minutes")

    def journeys_of(self, plan):
        return [
            self.journey(trip["truck"], trip["landing"], moment_of(trip["depart"]))
            for trip in plan["trips"]
        ]


def moment_of(text):
    return datetime.fromisoformat(text).astimezone(UTC)


def score(document, plan, day):
    """How the plan's trips do on each goal, whatever the plan says of itself."""
    rules = Rules(document, day)
    return rules.score(rules.journeys_of(plan))


def faults(document, plan, day):
    """Every strict rule that the plan breaks, and every figure that its trips don't bear out."""
    rules = Rules(document, day)
    if unknown := {trip["landing"] for trip in plan["trips"]} - set(rules.landings):
        return [f"there is no landing {name}" for name in sorted(unknown)]
    journeys = rules.journeys_of(plan)
    found = [*rules.overloads(journeys), *rules.double_bookings(journeys)]
    for trip, journey in zip(plan["trips"], journeys, strict=True):
        wrong = list(rules.faults_alone(journey))
        for key, moment in ("depart", journey.leaves), ("arrive", journey.arrives):
            if trip[key] != moment.astimezone(rules.zone).isoformat():
                wrong.append(f"should {key} at {rules.shown(moment)}, not {trip[key]}")
        found += [f"{journey.truck}'s trip at {trip['depart']} {fault}" for fault in wrong]
    return found + list(_false_claims(rules, journeys, plan))


def _false_claims(rules, journeys, plan):
    true = rules.score(journeys)._asdict() | {"loads": len(journeys)}
    true |= {"short_tonnes": true["tonnes_missing"], "short_arrivals": true["arrivals_missing"]}
    optional = [key for key in ("short_tonnes", "short_arrivals") if key in plan]
    for key in "loads", "profit", "shortfall", "trucks", *optional:
        if abs(plan[key] - true[key]) > 0.011:
            yield f"{key} is given as {plan[key]}, and is {true[key]}"
    if plan["bound"] < plan.get("net", plan["profit"]) - 0.011:
        yield f"the bound of {plan['bound']} is below the plan's own earnings"
    loads, _ = rules.hauled(journeys)
    missing = Counter({name: quota.get("min_loads", 0) for name, quota in rules.landings.items()})
    explained = {short["landing"]: short["loads"] for short in plan["short"] if short["reason"]}
    if explained != dict(missing - loads):
        yield f"short explains {explained}, and {dict(missing - loads)} is missing"


def brute_force(document, day):
    """The best Score there is, by trying everything. For tiny yards with trucks, not overnight."""
    rules = Rules(document, day)
    assert rules.fleet and not rules.repeats
    boundaries = [rules.dawn + step * rules.tick for step in range(rules.period // rules.tick)]
    # Of the ways to fetch the same loads at the same times, only the best can be part of the best.
    best_ways = {(): ((0, 0), ())}
    for truck in rules.fleet:
        choices = [
            journey
            for leaves in boundaries
            for name in rules.landings
            if not any(rules.faults_alone(journey := rules.journey(truck, name, leaves)))
            and not any(rules.overloads([journey]))
        ]
        ways = defaultdict(list)
        for (loss, trucks), others in best_ways.values():
            for own in _days_of_one_truck(rules, choices, others):
                both = others + own
                fetched = sorted((j.landing, j.leaves, rules.payload(j)) for j in both)
                merit = (loss - sum(map(rules.earnings, own)), trucks + bool(own))
                ways[tuple(fetched)].append((merit, both))
        best_ways = {fetched: min(found) for fetched, found in ways.items()}
    return min((rules.score(journeys) for _, journeys in best_ways.values()), key=Score.rank)


def _days_of_one_truck(rules, choices, others):
    yield ()
    for first in choices:
        if not any(rules.overloads((*others, first))):
            later = [journey for journey in choices if journey.leaves >= first.free]
            for rest in _days_of_one_truck(rules, later, (*others, first)):
                yield (first, *rest)
