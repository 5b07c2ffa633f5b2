"""A second opinion on a region's strict plans, day after day. It imports nothing from the product.

`document` is a yard file as tomllib parses it, with any `duty` spelled out, and `plan` is what
`plan --json` prints for a whole day. Trips may not run overnight. It allows for no visitors, no
holidays and no crew that stops for lack of room, all of which only make a plan's limits tighter.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby, pairwise
from math import ceil, inf
from typing import NamedTuple

from tests.checker import ALL_DAY, Rules, moment_of
from tests.duty_checker import MINUTE, break_at, tape_faults

YARD = "yard"
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Road(NamedTuple):
    minutes: float
    km: float = 0


def _by_name(document, section):
    return {each["name"]: each for each in document.get(section, [])}


def _listed(hours):
    return [hours] if isinstance(hours, str) else hours


def _both_ways(roads):
    return {(end, start): figure for (start, end), figure in roads.items()} | roads


class Region:
    """The places, the roads between them and what driving costs. No two places share a name."""

    def __init__(self, document):
        self.yard = document["yard"]
        self.slot_minutes = self.yard.get("slot_minutes", 15)
        self.landings, self.homes = _by_name(document, "landings"), _by_name(document, "homes")
        self.mills = {YARD: self.yard} if "unloading" in self.yard else {}
        self.mills |= _by_name(document, "mills")
        self.has_other_mills = set(self.mills) != {YARD}
        self.groups, self.drivers = document["trucks"], document.get("drivers", [])
        self.orders = {(a["mill"], a.get("product")): a for a in document.get("orders", [])}
        if YARD in self.mills:
            self._add_the_yards_orders(_by_name(document, "products"))
        self._minutes = _both_ways(self._implied_minutes()) | self._given("minutes_to")
        self._km = self._given("km_to")

    def _add_the_yards_orders(self, products):
        elsewhere = {product for _, product in self.orders}
        for name, product in products.items():
            if name not in elsewhere or product.keys() - {"name", "short"}:
                self.orders.setdefault((YARD, name), product)
        if not products:
            self.orders.setdefault((YARD, None), {})

    def _implied_minutes(self):
        homes = self.homes.items()
        minutes = {
            (name, YARD): a["minutes_to_yard"] for name, a in homes if "minutes_to_yard" in a
        }
        for name, landing in self.landings.items():
            if whole := landing.get("round_trip_minutes"):
                minutes[YARD, name] = out = landing.get("outbound_minutes", whole / 2)
                minutes[name, YARD] = whole - out - self.loading(name)
        return minutes

    def _given(self, key):
        places = (self.landings | self.homes | self.mills).items()
        return _both_ways(
            {(name, a): b for name, row in places for a, b in row.get(key, {}).items()}
        )

    def road(self, start, end):
        """The direct one, or else the way past the yard. With neither, it takes for ever."""
        if start == end:
            return Road(0)
        minutes, km = (
            table.get((start, end), table.get((start, YARD), inf) + table.get((YARD, end), inf))
            for table in (self._minutes, self._km)
        )
        return Road(minutes, km if km < inf else 0)

    def loading(self, name):
        landing = self.landings[name]
        rate = landing.get("loads_per_hour")
        minutes = landing.get("loading_minutes", 60 / rate if rate else 30)
        if whole := landing.get("round_trip_minutes"):
            return min(minutes, whole - landing.get("outbound_minutes", whole / 2))
        return minutes

    def turnaround(self, mill):
        return self.mills[mill].get("turnaround_minutes", self.yard.get("turnaround_minutes", 0))

    def minutes_to_gate(self, origin, landing, mill):
        out, back = self.road(origin, landing), self.road(landing, mill)
        return out.minutes + self.loading(landing) + back.minutes

    def running_cost(self, group, road, standing=0):
        hours = (road.minutes + standing) / 60
        cost = group.get("cost_per_hour", 0) * hours + group.get("cost_per_km", 0) * road.km
        return cost * group.get("cost_factor", 1)

    def round_trip(self, landing):
        """From the yard, or failing that from the nearest mill."""
        minutes = {mill: self.minutes_to_gate(mill, landing, mill) for mill in self.mills}
        by_road = minutes[YARD] if minutes.get(YARD, inf) < inf else min(minutes.values())
        return self.landings[landing].get("round_trip_minutes", by_road)

    def trip_cost(self, group, origin, landing, mill):
        if group.keys() & {"cost_per_hour", "cost_per_km"}:
            empty = self.running_cost(group, self.road(origin, landing), self.loading(landing))
            return empty + self.running_cost(group, self.road(landing, mill), self.turnaround(mill))
        cost = self.landings[landing]["cost"] * group.get("cost_factor", 1)
        if not self.has_other_mills:
            return cost
        return cost * self.minutes_to_gate(origin, landing, mill) / self.round_trip(landing)

    def revenue(self, group, mill, product):
        prices = self.orders[mill, product]
        if not prices.keys() & {"revenue_per_load", "revenue_per_tonne"}:
            prices = self.yard
        by_weight = prices.get("revenue_per_tonne", 0) * group.get("payload_tonnes", 0)
        return prices.get("revenue_per_load", 0) + by_weight


@dataclass
class Totals:
    loads: int = 0
    cost: float = 0
    loaded_km: float = 0
    empty_km: float = 0
    # Trips that leave one mill to bring a load to another.
    backhauls: int = 0

    @property
    def loaded_share(self):
        return self.loaded_km / (self.loaded_km + self.empty_km or 1)

    def add_shift(self, region, group, loads):
        """From home and back. Each load is a landing and a mill."""
        place = home = group.get("home", YARD)
        for landing, mill in loads:
            self.loads += 1
            self.cost += region.trip_cost(group, place, landing, mill)
            self.empty_km += region.road(place, landing).km
            self.loaded_km += region.road(landing, mill).km
            place = mill
        self.backhauls += sum(first[1] != second[1] for first, second in pairwise(loads))
        self.cost += region.running_cost(group, region.road(place, home))
        self.empty_km += region.road(place, home).km


class Calendar(Rules):
    """Each loader's and each mill's hours on one date, which may name days of the week."""

    def __init__(self, region, day):
        stations = [
            each | {"loads_per_hour": each.get("loads_per_hour", 0)}
            for each in region.landings.values()
        ]
        super().__init__({"yard": region.yard | {"unloading": []}, "landings": stations}, day)
        for name, mill in region.mills.items():
            self.windows[name] = [(each["hours"], each["per_hour"]) for each in mill["unloading"]]
            self.runs[name] = list(self.runs_of_slots(name))

    def occurrences(self, hours):
        days, _, times = hours.rpartition(" ")
        named = set()
        for part in (days or "Mon-Sun").split(","):
            first, _, last = part.partition("-")
            named.update(range(WEEKDAYS.index(first), WEEKDAYS.index(last or first) + 1))
        return [
            (opens, closes)
            for opens, closes in super().occurrences(times)
            if opens.astimezone(self.zone).weekday() in named
        ]

    def covers(self, hours, begins, ends):
        spells = sorted(spell for each in _listed(hours) for spell in self.occurrences(each))
        reached = None
        for opens, closes in spells:
            if opens <= begins <= closes or opens == reached:
                reached = closes
        return reached is not None and ends <= reached

    def works_today(self, hours):
        return any(self.dawn <= a < self.dusk for each in hours for a, _ in self.occurrences(each))

    def slot_after(self, leaves, minutes):
        return leaves + ceil(minutes / self.slot_minutes - 1e-9) * self.tick


class _Day:
    """One day's trips, truck by truck."""

    def __init__(self, region, day, plan):
        self.region, self.calendar, self.plan = region, Calendar(region, day), plan
        self.faults, self.shifts, self._turns = [], [], defaultdict(list)
        self.group_of = {name: group for group in region.groups for name in group["names"]}
        trips = sorted(plan["trips"], key=lambda trip: (trip["truck"], moment_of(trip["depart"])))
        for truck, own in groupby(trips, key=lambda trip: trip["truck"]):
            self._check_truck(truck, list(own))
        for place, moments in self._turns.items():
            for moment in self.calendar.over_its_rate(place, moments):
                self.faults.append(f"{place} has no room at {self.calendar.shown(moment)}")

    def _check_truck(self, truck, trips):
        drivers = [each for each in self.region.drivers if each["truck"] == truck]
        home_at = self.calendar.dawn
        for driver, own in groupby(trips, key=lambda trip: self._driver(drivers, trip)):
            own = list(own)
            if moment_of(own[0]["depart"]) < home_at:
                self.faults.append(f"{truck} leaves at {own[0]['depart']} before it is home")
            home_at = self._check_shift(truck, driver, own)

    def _driver(self, drivers, trip):
        """Where one shift ends as the next begins, a trip that leaves then is the next's."""
        leaves = moment_of(trip["depart"])
        for driver in drivers:
            if self.calendar.covers(driver.get("shift", ALL_DAY), leaves, leaves + MINUTE):
                if trip.get("driver") != driver.get("name", trip.get("driver")):
                    self.faults.append(f"{_told(trip)} is {driver['name']}'s to drive")
                return driver
        if drivers:
            self.faults.append(f"{_told(trip)} has no driver")
        return {}

    def _check_shift(self, truck, driver, trips):
        """One driver's trips, from home and back. It returns when the truck is home."""
        region, group = self.region, self.group_of[truck]
        breaks = [
            (moment_of(each["start"]), moment_of(each["end"]))
            for each in self.plan.get("breaks", [])
            if each["truck"] == truck
        ]
        place = home = group.get("home", YARD)
        begins, spells = moment_of(trips[0]["depart"]), []
        for trip in trips:
            if trip["from"] != place:
                self.faults.append(f"{_told(trip)} leaves from {trip['from']}, not {place}")
            way = region.minutes_to_gate(place, trip["landing"], trip["mill"])
            if way + region.road(trip["mill"], home).minutes == inf:
                self.faults.append(f"{_told(trip)} has no road")
                return begins
            self._check_permits(group, trip)
            spells += self._drive(group, place, trip, breaks)
            place = trip["mill"]
        ends, home_at = moment_of(trips[-1]["arrive"]), spells[-1][1]
        if place != home or "home" in group or self._is_handed_over(truck):
            sets_off = home_at + break_at(breaks, home_at)
            ends = home_at = sets_off + region.road(place, home).minutes * MINUTE
            spells.append((sets_off, home_at, "D"))
        for hours in group.get("shift", ALL_DAY), driver.get("shift", ALL_DAY):
            if not self.calendar.covers(hours, begins, ends - timedelta(seconds=1)):
                self.faults.append(f"{truck} works until {self.calendar.shown(ends)}, past {hours}")
        spells += [(start, end, "B") for start, end in breaks if begins <= start < home_at]
        duty = group.get("duty", {})
        self.faults += [f"{truck} {fault}" for fault in tape_faults(sorted(spells), duty)]
        self.shifts.append((group, [(trip["landing"], trip["mill"]) for trip in trips]))
        return home_at

    def _check_permits(self, group, trip):
        for key, name in ("landings", "landing"), ("mills", "mill"), ("products", "product"):
            if key in group and trip[name] not in group[key]:
                self.faults.append(f"{_told(trip)} is not for this truck: {trip[name]}")

    def _is_followed(self, group, truck):
        """Where a driver's day hangs together, the turnaround starts with the truck's turn."""
        is_own = "home" in group or "duty" in group
        return is_own or self.region.has_other_mills or self._is_handed_over(truck)

    def _is_handed_over(self, truck):
        return sum(each["truck"] == truck for each in self.region.drivers) > 1

    def _load(self, group, name, moment):
        """A truck that loads itself needs a landing's hours only if those are no loader's."""
        landing = self.region.landings[name]
        hours = ALL_DAY if landing.get("loads_per_hour") else landing.get("hours", ALL_DAY)
        if not group.get("self_loading"):
            self._turns[name].append(moment)
        elif not self.calendar.covers(hours, moment, moment + MINUTE):
            self.faults.append(f"{name} is shut at {self.calendar.shown(moment)}")

    def _drive(self, group, origin, trip, breaks):
        """A trip's spells of driving and work. It takes its turns at the stations."""
        region, calendar, landing, mill = self.region, self.calendar, trip["landing"], trip["mill"]
        leaves, out = moment_of(trip["depart"]), region.road(origin, landing).minutes
        loaded = leaves + (out + region.loading(landing)) * MINUTE
        drives_on = loaded + break_at(breaks, loaded)
        at_gate = drives_on + region.road(landing, mill).minutes * MINUTE
        arrives = calendar.slot_after(leaves, (at_gate - leaves) / MINUTE)
        if calendar.next_boundary(leaves) != leaves or not calendar.dawn <= leaves < calendar.dusk:
            self.faults.append(f"{_told(trip)} does not leave on one of the day's slots")
        if arrives != moment_of(trip["arrive"]):
            self.faults.append(f"{_told(trip)} should arrive at {calendar.shown(arrives)}")
        self._load(group, landing, calendar.slot_after(leaves, out))
        self._turns[mill].append(arrives)
        turn = arrives if self._is_followed(group, trip["truck"]) else at_gate
        done = turn + region.turnaround(mill) * MINUTE
        return [
            (leaves, leaves + out * MINUTE, "D"),
            (leaves + out * MINUTE, loaded, "W"),
            (drives_on, at_gate, "D"),
            (at_gate, done, "W"),
        ]


def _told(trip):
    return f"{trip['truck']}'s trip at {trip['depart']}"


class RegionChecker:
    """Give it the days of one week in order. What they break is in `faults`."""

    def __init__(self, document):
        self.region, self.faults, self.totals = Region(document), [], Totals()
        self.brought = Counter()
        # With one product, a bare figure is of that product.
        products = list(_by_name(document, "products"))
        self._sole_product = products[0] if len(products) == 1 else None
        self.piles = {
            name: self._loads(landing["stock"])
            for name, landing in self.region.landings.items()
            if "stock" in landing
        }

    def _loads(self, given):
        return Counter(given if isinstance(given, dict) else {self._sole_product: given})

    @property
    def ordered(self):
        return sum(order.get("min_per_week", 0) for order in self.region.orders.values())

    @property
    def short(self):
        """The loads that the week's orders still lack."""
        orders = self.region.orders.items()
        return sum(max(0, a.get("min_per_week", 0) - self.brought[key]) for key, a in orders)

    def check_day(self, day, plan):
        checked = _Day(self.region, day, plan)
        found = [*checked.faults, *self._wood_faults(checked), *self._order_faults(plan["trips"])]
        today = Totals()
        for group, loads in checked.shifts:
            today.add_shift(self.region, group, loads)
            self.totals.add_shift(self.region, group, loads)
        found = found or list(self._false_claims(checked, today))
        self.faults += [f"{day}: {fault}" for fault in found]
        self._cut(checked.calendar)

    def _wood_faults(self, checked):
        loads, tonnes = Counter(), Counter()
        for trip in checked.plan["trips"]:
            name, product = trip["landing"], trip["product"]
            loads[name] += 1
            tonnes[name] += checked.group_of[trip["truck"]].get("payload_tonnes", 0)
            if name in self.piles:
                self.piles[name][product] -= 1
                if self.piles[name][product] < -1e-6:
                    yield f"{name} has no {product or 'wood'} left for {_told(trip)}"
        for name in loads:
            for key, taken in ("max_loads", loads[name]), ("max_tonnes", tonnes[name]):
                if taken > self.region.landings[name].get(key, inf) + 1e-6:
                    yield f"{name} gives {taken:g}, which is over its {key}"

    def _order_faults(self, trips):
        today = Counter((trip["mill"], trip["product"]) for trip in trips)
        self.brought += today
        for key, loads in today.items():
            if (order := self.region.orders.get(key)) is None:
                yield f"{key[0]} has no order for {key[1]}"
                continue
            for limit, taken in ("max_per_day", loads), ("max_per_week", self.brought[key]):
                if taken > order.get(limit, inf):
                    yield f"{key[0]} gets {taken} of {key[1]}, which is over its {limit}"

    def _false_claims(self, checked, today):
        revenue = sum(
            self.region.revenue(checked.group_of[trip["truck"]], trip["mill"], trip["product"])
            for trip in checked.plan["trips"]
        )
        true = vars(today) | {"profit": revenue - today.cost}
        for key in "loads", "cost", "profit", "loaded_km", "empty_km":
            if key in checked.plan and abs(checked.plan[key] - true[key]) > 0.06:
                yield f"{key} is given as {checked.plan[key]}, and is {true[key]:.2f}"

    def _cut(self, calendar):
        for name, piles in self.piles.items():
            landing = self.region.landings[name]
            if calendar.works_today(landing.get("hours", [ALL_DAY])):
                piles.update(self._loads(landing.get("produces", 0)))


def region_faults(document, plan, day):
    """Every rule that a first day's plan breaks, and every figure that its trips don't bear out."""
    checker = RegionChecker(document)
    checker.check_day(day, plan)
    return checker.faults
