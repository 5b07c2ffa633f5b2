"""What must hold of any published board, worked out from the hauls and the trips alone."""

from collections import Counter
from datetime import timedelta
from itertools import pairwise
from math import ceil


def assert_feasible(snapshot, trips):
    yard, day, now = snapshot.yard, snapshot.day, snapshot.now
    slot = timedelta(minutes=yard.slot_minutes)
    pins = {(pin.truck, pin.landing, pin.time) for pin in day.pins}
    for truck in {trip.truck for trip in trips}:
        own = [trip for trip in trips if trip.truck == truck]
        assert own[0].depart > now - slot / 2 - timedelta(minutes=1), "its slot has passed"
        if haul := day.out(truck):
            assert own[0].depart >= max(haul.due, now) - slot / 2, f"{truck} is still out"
        if outage := day.down(truck, now):
            assert outage.end and own[0].depart >= outage.end, f"{truck} is down"
        for before, after in pairwise(own):
            minutes = (
                yard.landing_named[before.landing].round_trip_minutes + yard.turnaround_minutes
            )
            assert after.depart - before.depart >= timedelta(minutes=minutes), "in two places"
    today = [trip for trip in trips if trip.arrive < day.today.end]
    taken = Counter(
        haul.landing
        for haul in day.todays_hauls()
        if not haul.empty and (haul.arrived or haul.due < day.today.end - slot)
    )
    for name, planned in Counter(trip.landing for trip in today).items():
        assert taken[name] + planned <= day.most(yard.landing_named[name])[0], f"{name} is over"
    for trip in trips:
        assert not day.closed("yard", trip.arrive), "the crane is closed"
        landing = yard.landing_named[trip.landing]
        out = landing.outbound_minutes or landing.round_trip_minutes / 2
        loads = trip.depart + ceil(out / yard.slot_minutes) * slot
        assert not day.closed(trip.landing, loads), f"{trip.landing} is closed"
    if yard.waiting_cost_per_hour is None:
        most = ceil(max(each.per_hour for each in yard.unloading) * yard.slot_minutes / 60)
        unpinned = [trip for trip in trips if (trip.truck, trip.landing, trip.depart) not in pins]
        assert max(Counter(trip.arrive for trip in unpinned).values(), default=0) <= most
