"""What loads are owed, worked out in fractions from a yard file's own tables.

It shares no code with haulboard.
"""

from collections import Counter
from fractions import Fraction
from math import floor

NAMES = ("haulier", "landing", "mill", "product")


def exact(figure):
    return Fraction(str(figure))


def cents(money):
    """Of a sum that haulboard gave, which must be whole cents."""
    assert (exact(money) * 100).denominator == 1, money
    return int(exact(money) * 100)


def best_rates(rates, load):
    """Those that name the most, of all that fit. More than one is a tie."""
    fitting = [
        rate
        for rate in rates
        if all(rate[key] == load[key] for key in NAMES if key in rate)
        and str(rate.get("from", "0")) <= load["date"] <= str(rate.get("until", "9"))
    ]
    sizes = [sum(key in rate for key in NAMES) for rate in fitting]
    return [rate for rate, size in zip(fitting, sizes, strict=True) if size == max(sizes)]


def by_rate(rate, tonnes, km, round_trip_minutes, minutes_at_mill):
    def price(key):
        return exact(rate.get(key, 0))

    tonnes = max(exact(tonnes), price("min_tonnes"))
    if "max_tonnes" in rate:
        tonnes = min(tonnes, price("max_tonnes"))
    money = price("per_load") + price("per_tonne") * tonnes
    money += price("per_tonne_km") * tonnes * exact(km)
    money += price("per_tonne_hour") * tonnes * exact(round_trip_minutes) / 60
    for band in rate.get("bands", []):
        if exact(km) <= exact(band["up_to_km"]) or band is rate["bands"][-1]:
            money += exact(band["per_tonne"]) * tonnes
            break
    money += money * price("fuel_percent") / 100
    if minutes_at_mill is not None and minutes_at_mill > price("free_minutes"):
        money += price("waiting_per_hour") * (minutes_at_mill - price("free_minutes")) / 60
    return money


def owed(document, load):
    """The haulier and the cents for a load to the yard's own crane.

    A load has truck, landing, product, date, tonnes, empty and minutes_at_mill.
    """
    (group,) = (each for each in document["trucks"] if load["truck"] in each["names"])
    (landing,) = (each for each in document["landings"] if each["name"] == load["landing"])
    rates = best_rates(document["rates"], load | {"haulier": group["haulier"], "mill": "yard"})
    if not rates:
        money = exact(landing.get("cost", 0))
    elif load["empty"]:
        money = 0
    else:
        (rate,) = rates
        tonnes = group["payload_tonnes"] if load["tonnes"] is None else load["tonnes"]
        road = landing["km_to"]["yard"], landing["round_trip_minutes"]
        money = by_rate(rate, tonnes, *road, load["minutes_at_mill"])
    return group["haulier"], floor(money * 100 + Fraction(1, 2))


def totals(document, loads, first, last):
    """Cents by haulier."""
    found = Counter()
    for load in loads:
        if first <= load["date"] <= last:
            haulier, money = owed(document, load)
            found[haulier] += money
    return found
