"""What must hold of a yard as a whole."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice

from haulboard.engine import limits
from haulboard.engine.model.hours import refuse_overlap
from haulboard.engine.model.places import AnyPlace, OnTheMap
from haulboard.engine.model.roads import YARD, Place
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import whole_key
from haulboard.engine.text.times import DAY_MINUTES
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.lanes import lanes_listed
from haulboard.engine.yard_file.parts import AMONG, SECTIONS, names_in, parts_in, short_names_in
from haulboard.engine.yard_file.rate_checks import check_ties
from haulboard.engine.yard_file.values import PartRefusal


def plate_key(plate: str) -> str:
    """AB 123, ab-123 and AB123 are one plate."""
    return "".join(filter(str.isalnum, name_key(plate))) or name_key(plate)


def _used_twice(section: str, name: str) -> str:
    if section == "drivers":
        return f"the truck {name} has two drivers. Give each a name and a shift of their own."
    if section == "orders":
        return f"there are two orders for {name}."
    return f"the name {name} is used twice."


def _check_names(yard: Yard, section: str) -> None:
    seen, most = set(), SECTIONS[section].most
    for index, name in enumerate(names_in(yard, section)):
        if name_key(name) in seen:
            message = f"[[{section}]]: {_used_twice(section, name)}"
            raise PartRefusal(message, section, index, SECTIONS[section].named_by)
        seen.add(name_key(name))
    if len(seen) > most:
        raise Refusal(f"[[{section}]]: {len(seen):,} {section} are over the limit of {most:,}.")


def _check_short_names(yard: Yard, *sections: str) -> None:
    """A short name stands for one part of these sections only, however it is typed."""
    short_names = [
        (section, *pair) for section in sections for pair in short_names_in(yard, section).items()
    ]
    owners = defaultdict(list)
    for section in sections if short_names else ():
        for name in names_in(yard, section):
            owners[whole_key(name)].append(name)
    for section, name, short in short_names:
        if others := [each for each in owners[whole_key(short)] if each != name]:
            place = f"{SECTIONS[section].noun} {name}"
            raise Refusal(f"{place}: short: {quoted(short)} also stands for {others[0]}.")
        owners[whole_key(short)].append(name)


def check_short_names(yard: Yard) -> None:
    _check_short_names(yard, "products")
    # A report such as `close` may name either.
    _check_short_names(yard, "landings", "mills")


def _check_ids(yard: Yard, key: str, noun: str) -> None:
    """A plate or a tracker is one truck's."""
    owners: dict[str, str] = {}
    for number, group in enumerate(yard.trucks, 1):
        place = f"[[trucks]] group {number}: {key}"
        for truck, plate in getattr(group, key):
            if truck not in group.names:
                raise Refusal(f"{place}: {truck} is in another group.")
            if (owner := owners.setdefault(plate_key(plate), truck)) != truck:
                raise Refusal(f"{place}: {owner} and {truck} both have the {noun} {plate}.")


def _check_map(yard: Yard) -> None:
    places: list[tuple[str, int, str, OnTheMap]] = [("yard", 0, "[yard]", yard)]
    for section in AMONG["places"]:
        noun, parts = SECTIONS[section].noun, enumerate(parts_in(yard, section))
        places += [(section, index, f"{noun} {part.name}", part) for index, part in parts]
    for section, index, name, place in places:
        if (place.lat is None) != (place.lon is None):
            key, other = ("lat", "lon") if place.lat is None else ("lon", "lat")
            raise PartRefusal(
                f"{name}: {key} is missing, which {other} needs.", section, index, key
            )
        if (place.lat, place.lon) == (0, 0):
            message = f"{name}: lat and lon are both 0. Leave them out if you don't know them."
            raise PartRefusal(message, section, index, "lat")


def _check_size(yard: Yard) -> None:
    slots = DAY_MINUTES // yard.slot_minutes * (2 if yard.overnight else 1)
    # Kinds that differ only in their home share most of the planner's work.
    without_homes = {kind.without_home() for kind in yard.kinds}
    for kinds, counted, most in (
        (len(without_homes), "kinds of truck", limits.MOST_CHOICES),
        (len(yard.kinds), "kinds of truck by home", limits.MOST_CHOICES_BY_HOME),
    ):
        if (choices := max(1, kinds) * len(yard.landings) * slots) > most:
            raise Refusal(
                f"the network is too large: {counted} x landings x slots make {choices:,}, and "
                f"the limit is {most:,}. Raise slot_minutes, or merge truck groups."
            )


def _check_routes(yard: Yard) -> None:
    if not yard.is_region:
        return
    most_lanes = limits.MOST_ROUTES // (max(1, len(yard.kinds)) * len(yard.mills))
    if sum(1 for _ in islice(lanes_listed(yard), most_lanes + 1)) > most_lanes:
        raise Refusal(
            "the region is too large: kinds of truck x mills x lanes (a landing, a product that "
            f"it has and a mill that takes it) are over the limit of {limits.MOST_ROUTES:,}. "
            "Merge truck groups, or say in each landing's stock which products it has."
        )


def _check_payloads(yard: Yard) -> None:
    fleet = yard.kinds or (TruckGroup(names=()),)
    unweighed = [group for group in fleet if not group.payload_tonnes]
    for mill, product in ((YARD, None), *yard.orders):
        price = yard.price(product, mill)
        if price.per_tonne and not price.per_load and len(unweighed) == len(fleet):
            place = f"product {product}" if product else "[yard]"
            place = place if mill == YARD else f"the order for {mill}"
            raise Refusal(f"{place}: revenue_per_tonne needs [[trucks]] with payload_tonnes.")
    for landing in yard.landings:
        by_weight_alone = landing.max_loads is None and landing.max_tonnes is not None
        if by_weight_alone and any(group.serves(landing.name) for group in unweighed):
            raise Refusal(
                f"landing {landing.name}: max_tonnes needs payload_tonnes for every truck that "
                "may go there. Add it under [[trucks]], or give max_loads."
            )


def _check_mills(yard: Yard) -> None:
    others = {
        name_key(name): each for each in ("homes", "landings") for name in names_in(yard, each)
    }
    for index, mill in enumerate(yard.other_mills):
        if section := others.get(name_key(mill.name)):
            message = f"mill {mill.name}: a {SECTIONS[section].noun} has that name too."
            if section == "homes":
                message += " Remove the home: a truck's home may be the mill itself."
            raise PartRefusal(message, "mills", index, "name")
    for index, order in enumerate(yard.other_orders):
        product = yard.product_named.get(order.product or "")
        if order.mill == YARD and product and product.has_terms:
            message = (
                f"[[orders]]: the yard's own order for {product.name} is under [[products]] "
                "already. Keep one of the two."
            )
            raise PartRefusal(message, "orders", index, "product")


def _check_roads(yard: Yard) -> None:
    # Where a landing and a home share a name, a road may lead from one to the other.
    named = Counter(name for section in AMONG["places"] for name in names_in(yard, section))
    for key in ("minutes_to", "km_to"):
        roads = len(getattr(yard, key))
        if YARD in dict(getattr(yard, key)):
            raise PartRefusal(
                f"[yard]: {key}: a road can't lead to the yard itself.", "yard", 0, key
            )
        for section in AMONG["places"]:
            for index, place in enumerate(parts_in(yard, section)):
                roads += len(table := dict(getattr(place, key)))
                if place.name in table and named[place.name] == 1:
                    cause = f"{key}: a road can't lead from {place.name} to itself."
                    message = f"{SECTIONS[section].noun} {place.name}: {cause}"
                    raise PartRefusal(message, section, index, key)
        if roads > limits.MOST_ROADS:
            raise Refusal(
                f"{key}: {roads:,} roads are over the limit of {limits.MOST_ROADS:,}. "
                "Give each one way only, and none between two landings or two homes."
            )


def _missing(section: str, index: int, part: AnyPlace, key: str, otherwise: str = "") -> Refusal:
    noun, meaning = SECTIONS[section].noun, SECTIONS[section].keys[key].meaning
    message = f"{noun} {part.name}: {key} is missing ({meaning}){otherwise}."
    return PartRefusal(message, section, index, key)


def _check_needs(yard: Yard) -> None:
    """Some keys are needed only where nothing else stands in for them."""
    unrated = [group for group in yard.trucks if not group.has_running_costs]
    rated = {rate.landing for rate in yard.rates}
    for index, landing in enumerate(yard.landings):
        if not (landing.loads_per_hour or yard.has_self_loaders):
            raise _missing("landings", index, landing, "loads_per_hour")
        theirs = (group for group in unrated if yard.may_load(group, landing.name))
        has_a_price = landing.cost is not None or rated & {None, landing.name}
        if not has_a_price and (not yard.trucks or any(theirs)):
            or_rates = ", or cost_per_hour for its trucks" if yard.is_region else ""
            or_rates += ", or a rate for it" if yard.rates else ""
            raise _missing("landings", index, landing, "cost", or_rates)


def _places_with_no_road(yard: Yard) -> Iterator[Refusal]:
    on_a_road = {origin for origin, _ in yard.roads.minutes}
    or_roads = ", or minutes_to" if yard.is_region else ""
    for index, landing in enumerate(yard.landings):
        if Place(landing.name, is_landing=True) not in on_a_road:
            yield _missing("landings", index, landing, "round_trip_minutes", or_roads)
    for index, home in enumerate(yard.homes):
        has_road = yard.roads.to_home(YARD, home.name).is_known
        if not (has_road or (yard.is_region and Place(home.name) in on_a_road)):
            yield _missing("homes", index, home, "minutes_to_yard", or_roads)


def check_finished(yard: Yard) -> None:
    """Every landing and home has a road. A region that is built in steps may still lack some."""
    if refusal := next(_places_with_no_road(yard), None):
        raise refusal


def _check_drivers(yard: Yard) -> None:
    for truck, drivers in yard.drivers_of.items():
        try:
            if len(drivers) > limits.MOST_DRIVERS_A_TRUCK:
                raise Refusal(f"that is over the limit of {limits.MOST_DRIVERS_A_TRUCK}.")
            if len(drivers) > 1 and not all(each.name and each.shift for each in drivers):
                raise Refusal("each needs a name and a shift of their own.")
            refuse_overlap(hours for each in drivers for hours in each.shift or ())
        except Refusal as refusal:
            message = f"[[drivers]]: the truck {truck} has {len(drivers)} drivers: {refusal}"
            blamed = next((each for each in drivers if not each.shift), drivers[-1])
            raise PartRefusal(message, "drivers", yard.drivers.index(blamed), "shift") from None


def check_whole(yard: Yard) -> None:
    for section in SECTIONS:
        if section != "rates":
            _check_names(yard, section)
    check_ties(yard.rates)
    _check_mills(yard)
    check_short_names(yard)
    _check_roads(yard)
    _check_needs(yard)
    if not yard.is_region:
        check_finished(yard)
    _check_drivers(yard)
    _check_ids(yard, "plates", "plate")
    _check_ids(yard, "trackers", "tracker")
    _check_map(yard)
    _check_size(yard)
    _check_routes(yard)
    _check_payloads(yard)
