"""The [[sections]] of a yard file: each table read on its own, then linked to those it names."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from haulboard.engine import limits
from haulboard.engine.model.drivers import Driver
from haulboard.engine.model.places import Home, Landing, Mill
from haulboard.engine.model.rates import Rate, Scope
from haulboard.engine.model.wood import NO_LOADS, Loads, Order, Product, Terms
from haulboard.engine.model.yard import CRANE, TruckGroup, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, printable, quoted, suggestion
from haulboard.engine.yard_file import keys
from haulboard.engine.yard_file.values import Key, located, read_table, refuse_above

# What may be typed for the crane.
CRANE_WORDS = (CRANE, "crane")
# They have names as a section has, but no tables: the trucks name them.
HAULIERS = "hauliers"


def _checked(terms: Terms) -> Terms:
    refuse_above(
        terms,
        ("min_per_day", "max_per_day"),
        ("min_per_week", "max_per_week"),
        ("min_per_day", "max_per_week"),
        ("min_tonnes_per_day", "max_tonnes_per_day"),
        ("min_tonnes_per_week", "max_tonnes_per_week"),
        ("min_tonnes_per_day", "max_tonnes_per_week"),
    )
    return terms


def _product(**values: Any) -> Terms:
    return _checked(Product(**values))


def _order(**values: Any) -> Terms:
    return _checked(Order(**values))


def _refuse_crane_word(short: str | None) -> None:
    if name_key(short or "") in CRANE_WORDS:
        raise Refusal(f"short: {quoted(short)} stands for the crane. Choose another.")


def _mill(**values: Any) -> Mill:
    if name_key(values["name"]) == CRANE:
        raise Refusal(f'name: "{CRANE}" stands for the yard\'s own crane, which goes under [yard].')
    _refuse_crane_word(values.get("short"))
    return Mill(**values)


def _landing(**values: Any) -> Landing:
    landing = Landing(**values)
    if name_key(landing.name) == CRANE:
        raise Refusal(f'name: "{CRANE}" stands for the crane. Give the landing another name.')
    _refuse_crane_word(landing.short)
    if landing.stock is None:
        for key in ("produces", "room"):
            if key in values:
                raise Refusal(f"stock is missing, which {key} needs. It may be 0.")
        if landing.max_loads is None and landing.max_tonnes is None:
            raise Refusal("max_loads or max_tonnes is missing (what is there to fetch), or stock.")
    elif landing.room is not None and landing.stock.total > landing.room:
        raise Refusal(f"stock ({landing.stock.total:g}) is above room ({landing.room}).")
    refuse_above(
        landing,
        ("min_loads", "max_loads"),
        ("min_tonnes", "max_tonnes"),
        ("outbound_minutes", "round_trip_minutes"),
        ("loading_minutes", "round_trip_minutes"),
    )
    return landing


def _home(**values: Any) -> Home:
    if name_key(values["name"]) == CRANE:
        raise Refusal(f'name: "{CRANE}" stands for the yard. Give the home another name.')
    return Home(**values)


def _rate(**values: Any) -> Rate:
    rate = Rate(since=values.pop("from", None), **values)
    if rate.first > rate.last:
        raise Refusal(f"until ({rate.until}) is before from ({rate.since}).")
    refuse_above(rate, ("min_tonnes", "max_tonnes"))
    return rate


@dataclass(frozen=True)
class Section:
    """One kind of table: its keys, what it makes, and what a message calls it."""

    keys: Mapping[str, Key]
    make: Callable[..., Any]
    noun: str
    named_by: str
    most: int
    # The yard's field that holds them, if it is not named as the section is.
    field: str = ""


SECTIONS = {
    "products": Section(keys.PRODUCT_KEYS, _product, "product", "name", limits.MOST_PRODUCTS),
    "mills": Section(keys.MILL_KEYS, _mill, "mill", "name", limits.MOST_MILLS, "other_mills"),
    "orders": Section(keys.ORDER_KEYS, _order, "order", "mill", limits.MOST_ORDERS, "other_orders"),
    "landings": Section(keys.LANDING_KEYS, _landing, "landing", "name", limits.MOST_LANDINGS),
    "homes": Section(keys.HOME_KEYS, _home, "home", "name", limits.MOST_HOMES),
    "trucks": Section(keys.TRUCK_KEYS, TruckGroup, "truck", "names", limits.MOST_TRUCKS),
    "drivers": Section(keys.DRIVER_KEYS, Driver, "driver", "truck", limits.MOST_DRIVERS),
    "rates": Section(keys.RATE_KEYS, _rate, "rate", "haulier", limits.MOST_RATES),
}


def field_of(section: str) -> str:
    return SECTIONS[section].field or section


def parts_in(yard: Yard, section: str) -> tuple[Any, ...]:
    parts: tuple[Any, ...] = getattr(yard, field_of(section))
    return parts


def _place(section: str, number: int, name: object) -> str:
    if section == "trucks":
        return f"[[trucks]] group {number}"
    if section == "rates":
        return f"rate {number}"
    noun, label = SECTIONS[section].noun, printable(str(name))[:40].strip()
    if not label:
        return f"{noun} number {number}"
    if section == "orders":
        return f"order {number}, for {label}"
    return f"driver of {label}" if section == "drivers" else f"{noun} {label}"


def read_parts(section: str, tables: Iterable[Mapping[str, Any]]) -> tuple[Any, ...]:
    kind, parts = SECTIONS[section], []
    for number, table in enumerate(tables, 1):
        with located(_place(section, number, table.get(kind.named_by, ""))):
            parts.append(kind.make(**read_table(table, kind.keys)))
    return tuple(parts)


def _name_of(section: str, part: Any) -> str:
    """What tells it from the others of its section."""
    if isinstance(part, Order):
        return f"{part.product or 'wood'} at {part.mill}"
    if isinstance(part, Rate):
        return part.name
    if isinstance(part, Driver) and part.shift and part.name:
        return f"{part.truck} ({part.name})"
    return str(getattr(part, SECTIONS[section].named_by))


def names_in(yard: Yard, section: str) -> tuple[str, ...]:
    if section == "trucks":
        return yard.truck_names
    if section == HAULIERS:
        hauliers = [group.haulier for group in yard.trucks if group.haulier]
        first = {name_key(name): name for name in reversed(hauliers)}
        return tuple(dict.fromkeys(first[name_key(name)] for name in hauliers))
    return tuple(_name_of(section, part) for part in parts_in(yard, section))


def short_names_in(yard: Yard, section: str) -> dict[str, str]:
    """By name, for those that have one."""
    if section == HAULIERS or "short" not in SECTIONS[section].keys:
        return {}
    return {part.name: part.short for part in parts_in(yard, section) if part.short}


def parts_by_name(yard: Yard, section: str) -> dict[str, Any]:
    """Each truck is a group of its own here."""
    if section == "trucks":
        return {name: group.of_only((name,)) for group in yard.trucks for name in group.names}
    return dict(zip(names_in(yard, section), parts_in(yard, section), strict=True))


# A road leads to a place, and a truck's day starts at a base. Each may be of several sections.
AMONG = {"places": ("landings", "mills", "homes"), "bases": ("homes", "mills")}


def noun_of(section: str, *, in_region: bool = False) -> str:
    """What a message calls a name of this section, which may be one of `AMONG`."""
    if section == HAULIERS:
        return "haulier"
    if in_region and section in AMONG:
        *others, last = (SECTIONS[each].noun for each in AMONG[section])
        return f"{', '.join(others)} or {last}"
    return SECTIONS[AMONG.get(section, (section,))[0]].noun


# Given a key, the section that its value names and that name, the name to hold in its place.
Respell = Callable[[str, str, str], str]


def with_references(part: Any, respell: Respell) -> Any:
    """A part, with every name by which it points to another part passed through `respell`."""

    def names(key: str, section: str) -> tuple[str, ...] | None:
        listed = getattr(part, key)
        return listed and tuple(respell(key, section, name) for name in listed)

    def one(key: str, section: str) -> Any:
        return (name := getattr(part, key)) and respell(key, section, name)

    def pairs(key: str, section: str, items: Iterable[tuple[Any, Any]]) -> tuple[Any, ...]:
        return tuple((name and respell(key, section, name), value) for name, value in items)

    if isinstance(part, Yard | Mill | Landing | Home):
        part = replace(
            part,
            minutes_to=pairs("minutes_to", "places", part.minutes_to),
            km_to=pairs("km_to", "places", part.km_to),
        )
    match part:
        case Landing(stock=Loads() as stock):
            return replace(
                part,
                stock=Loads(pairs("stock", "products", stock.by_product)),
                produces=Loads(pairs("produces", "products", part.produces.by_product)),
            )
        case Order():
            return replace(part, product=one("product", "products"), mill=one("mill", "mills"))
        case Rate():
            return replace(part, **{key: one(key, f"{key}s") for key in Scope._fields})
        case Driver():
            return replace(part, truck=respell("truck", "trucks", part.truck))
        case TruckGroup():
            return replace(
                part,
                landings=names("landings", "landings"),
                products=names("products", "products"),
                mills=names("mills", "mills"),
                home=one("home", "bases"),
                haulier=one("haulier", HAULIERS),
                plates=pairs("plates", "trucks", part.plates),
                trackers=pairs("trackers", "trucks", part.trackers),
            )
    return part


def _of_products(key: str, loads: Loads, products: tuple[str, ...]) -> Loads:
    """A plain number of loads is of the yard's one product."""
    if not products or None not in dict(loads.by_product):
        return loads
    if len(products) == 1:
        return Loads(((products[0], loads.total),))
    if loads.total:
        raise Refusal(f"{key}: say which product, as in {{ {products[0]} = {loads.total:g} }}.")
    return NO_LOADS


def linked(yard: Yard) -> Yard:
    """The yard with each reference checked, and spelled as the part that it names is."""
    known = {
        each: {name_key(name): name for name in names_in(yard, each)}
        for each in (*SECTIONS, HAULIERS)
    }
    known["mills"] = {name_key(name): name for name in yard.mill_names}
    for among, sections in AMONG.items():
        known[among] = {CRANE: CRANE}
        for section in reversed(sections):
            known[among] |= known[section]

    def respell(key: str, section: str, name: str) -> str:
        if section == HAULIERS and not yard.rates:
            # Only rates need each haulier to be spelt in one way.
            return name
        if name_key(name) not in known[section]:
            if (section, name_key(name)) == ("mills", CRANE):
                raise Refusal(f"{key}: the yard is no mill, since [yard] has no unloading.")
            noun, hint = noun_of(section, in_region=yard.is_region), ""
            if section == HAULIERS:
                hint = " Give it as haulier under [[trucks]]."
            elif not (yard.is_region and section in AMONG):
                hint = f" Add it under [[{noun}s]]."
            hint = suggestion(name, known[section].values()) or hint
            raise Refusal(f"{key}: there is no {noun} {quoted(name)}.{hint}")
        return known[section][name_key(name)]

    def link(section: str, number: int, part: Any) -> Any:
        with located(_place(section, number, getattr(part, SECTIONS[section].named_by))):
            if isinstance(part, Landing) and part.stock:
                stock = _of_products("stock", part.stock, yard.product_names)
                produces = _of_products("produces", part.produces, yard.product_names)
                part = replace(part, stock=stock, produces=produces)
            if isinstance(part, Order) and part.product is None and yard.products:
                if len(yard.products) > 1:
                    raise Refusal("product is missing (the product that it takes).")
                part = replace(part, product=yard.product_names[0])
            if isinstance(part, TruckGroup) and name_key(part.home or "") == CRANE:
                part = replace(part, home=None)
            return with_references(part, respell)

    parts: dict[str, Any] = {
        field_of(section): tuple(
            link(section, *each) for each in enumerate(parts_in(yard, section), 1)
        )
        for section in SECTIONS
    }
    with located("[yard]"):
        whole: Yard = with_references(replace(yard, **parts), respell)
    return whole
