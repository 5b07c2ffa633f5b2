"""What must hold of a yard as a whole."""

from collections import defaultdict
from collections.abc import Mapping

from haulboard.engine.limits import MOST_CHOICES, MOST_CHOICES_BY_HOME
from haulboard.engine.model.hours import refuse_overlap
from haulboard.engine.model.roads import YARD, Place
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import whole_key
from haulboard.engine.text.times import DAY_MINUTES
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.keys import HOME_KEYS, LANDING_KEYS
from haulboard.engine.yard_file.parts import SECTIONS, names_in, short_names_in
from haulboard.engine.yard_file.values import Key, located


def plate_key(plate: str) -> str:
    """AB 123, ab-123 and AB123 are one plate."""
    return "".join(filter(str.isalnum, name_key(plate))) or name_key(plate)


def _check_names(yard: Yard, section: str) -> None:
    seen, most = set(), SECTIONS[section].most
    for name in names_in(yard, section):
        if name_key(name) in seen:
            if section == "drivers":
                raise Refusal(
                    f"[[drivers]]: the truck {name} has two drivers. "
                    "Give each a name and a shift of their own."
                )
            if section == "orders":
                raise Refusal(f"[[orders]]: there are two orders for {name}.")
            raise Refusal(f"[[{section}]]: the name {name} is used twice.")
        seen.add(name_key(name))
    if len(seen) > most:
        raise Refusal(f"[[{section}]]: {len(seen):,} {section} are over the limit of {most:,}.")


def check_short_names(yard: Yard, section: str) -> None:
    """A short name stands for one part only, however it is typed."""
    if not (short_names := short_names_in(yard, section)):
        return
    noun, owners = SECTIONS[section].noun, defaultdict(list)
    for name in names_in(yard, section):
        owners[whole_key(name)].append(name)
    for name, short in short_names.items():
        if others := [each for each in owners[whole_key(short)] if each != name]:
            raise Refusal(f"{noun} {name}: short: {quoted(short)} also stands for {others[0]}.")
        owners[whole_key(short)].append(name)


def _check_plates(yard: Yard) -> None:
    owners: dict[str, str] = {}
    for number, group in enumerate(yard.trucks, 1):
        place = f"[[trucks]] group {number}: plates"
        for truck, plate in group.plates:
            if truck not in group.names:
                raise Refusal(f"{place}: {truck} is in another group.")
            if (owner := owners.setdefault(plate_key(plate), truck)) != truck:
                raise Refusal(f"{place}: {owner} and {truck} both have the plate {plate}.")


def _check_size(yard: Yard) -> None:
    slots = DAY_MINUTES // yard.slot_minutes * (2 if yard.overnight else 1)
    # Kinds that differ only in their home share most of the planner's work.
    without_homes = {kind.without_home() for kind in yard.kinds}
    for kinds, counted, most in (
        (len(without_homes), "kinds of truck", MOST_CHOICES),
        (len(yard.kinds), "kinds of truck by home", MOST_CHOICES_BY_HOME),
    ):
        if (choices := max(1, kinds) * len(yard.landings) * slots) > most:
            raise Refusal(
                f"the network is too large: {counted} x landings x slots make {choices:,}, and "
                f"the limit is {most:,}. Raise slot_minutes, or merge truck groups."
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
    for mill in yard.other_mills:
        if section := others.get(name_key(mill.name)):
            raise Refusal(f"mill {mill.name}: a {SECTIONS[section].noun} has that name too.")
    for order in yard.other_orders:
        product = yard.product_named.get(order.product or "")
        if order.mill == YARD and product and product.has_terms:
            raise Refusal(
                f"[[orders]]: the yard's own order for {product.name} is under [[products]] "
                "already. Keep one of the two."
            )


def _missing(place: str, keys: Mapping[str, Key], key: str, otherwise: str = "") -> Refusal:
    return Refusal(f"{place}: {key} is missing ({keys[key].meaning}){otherwise}.")


def _check_needs(yard: Yard) -> None:
    """Some keys are needed only where nothing else stands in for them."""
    on_a_road = {origin for origin, _ in yard.roads.minutes}
    or_roads = ", or minutes_to" if yard.is_region else ""
    for landing in yard.landings:
        place, name = f"landing {landing.name}", landing.name
        theirs = [group for group in yard.trucks if yard.may_load(group, name)]
        if not (landing.loads_per_hour or yard.has_self_loaders):
            raise _missing(place, LANDING_KEYS, "loads_per_hour")
        if landing.cost is None and not (yard.trucks and all(a.has_rates for a in theirs)):
            or_rates = ", or cost_per_hour for its trucks" if yard.is_region else ""
            raise _missing(place, LANDING_KEYS, "cost", or_rates)
        if Place(name, is_landing=True) not in on_a_road:
            raise _missing(place, LANDING_KEYS, "round_trip_minutes", or_roads)
    for home in yard.homes:
        has_road = yard.roads.to_home(YARD, home.name).is_known
        if not (has_road or (yard.is_region and Place(home.name) in on_a_road)):
            raise _missing(f"home {home.name}", HOME_KEYS, "minutes_to_yard", or_roads)


def _check_drivers(yard: Yard) -> None:
    for truck, drivers in yard.drivers_of.items():
        with located(f"[[drivers]]: the truck {truck} has {len(drivers)} drivers"):
            if len(drivers) > 1 and not all(each.name and each.shift for each in drivers):
                raise Refusal("each needs a name and a shift of their own.")
            refuse_overlap(hours for each in drivers for hours in each.shift or ())


def check_whole(yard: Yard) -> None:
    for section in SECTIONS:
        _check_names(yard, section)
        check_short_names(yard, section)
    _check_mills(yard)
    _check_needs(yard)
    _check_drivers(yard)
    _check_plates(yard)
    _check_size(yard)
    _check_payloads(yard)
