"""Tables of landings, trucks and the like, merged into a yard with the checks of its file."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import refuse_all
from haulboard.engine.tables.table import Table
from haulboard.engine.tables.yard_rates import merge_rates
from haulboard.engine.tables.yard_roads import merge_roads, road_between
from haulboard.engine.tables.yard_rows import BY_PRODUCT, PartNames, Rows
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.draft import flat_duty, nested_deck, nested_duty
from haulboard.engine.yard_file.file import Document, table_of, yard_from_document, yard_to_document
from haulboard.engine.yard_file.keys import TRUCK_KEYS, WINDOW_KEYS, YARD_KEYS
from haulboard.engine.yard_file.parts import SECTIONS, parts_in, read_parts
from haulboard.engine.yard_file.values import PartRefusal, located, read_table

# By what a message calls it: how to find a part in a version of the yard. None if it is not there.
_Touched = dict[str, Callable[[Yard], object]]
# The columns that each truck has a value of its own in, and their keys.
_IDS = {"plate": "plates", "tracker": "trackers"}
_NO_CRANE = "a new mill needs the columns hours and per_hour, such as Mon-Fri 06:00-18:00 and 4."


class Source(NamedTuple):
    """A table, and the file or worksheet that a message names for it."""

    label: str
    table: Table


@dataclass(frozen=True)
class Tally:
    """What became of each name in a table."""

    added: list[str]
    changed: list[str]
    same: list[str]


def _part_at(section: str, index: int, yard: Yard) -> object:
    parts = parts_in(yard, section)
    return parts[index] if index < len(parts) else None


def _own_crane(yard: Yard) -> object:
    return (yard.mills[0], yard.turnaround_minutes, yard.minutes_to) if yard.unloading else None


def _update(part: Document, values: Document) -> None:
    product = values.pop("product", None)
    for key, value in nested_deck(values).items():
        if product and key in BY_PRODUCT:
            value = {product: value}
        # A figure for one product, or one road, leaves the others as they are.
        if isinstance(value, dict) and isinstance(part.get(key), dict):
            value = part[key] | value
        part[key] = value


def _windows(known: list[Document], values: Document) -> list[Document]:
    """A mill's windows by one row's hours and rates. What it leaves out stays as it was."""
    rates = {key: values.pop(key) for key in WINDOW_KEYS if key in values}
    if not (hours := rates.pop("hours", None)):
        return [window | rates for window in known] if rates else []
    if len({window["per_hour"] for window in known}) == 1:
        rates = {"per_hour": known[0]["per_hour"]} | rates
    return [{"hours": each, **rates} for each in (hours if isinstance(hours, list) else [hours])]


def _merge_own_crane(values: Document, settings: Document) -> None:
    if values.pop("short", None) or not values.pop("reported", True):
        raise Refusal("the yard's own crane has no short name, and is always reported.")
    _update(settings, values)
    read_table(settings, YARD_KEYS)


def _merge_named(rows: Rows, document: Document) -> _Touched:
    section, tables = rows.section, document.setdefault(rows.section, [])
    index_of = {name_key(each["name"]): index for index, each in enumerate(tables)}
    touched = _Touched()
    windows: defaultdict[str, list[Document]] = defaultdict(list)
    for number, name, values in rows:
        is_own_crane = section == "mills" and name_key(name) == CRANE
        if not is_own_crane and index_of.setdefault(name_key(name), len(tables)) == len(tables):
            tables.append({"name": name})
        part = document["yard"] if is_own_crane else tables[index_of[name_key(name)]]
        with rows.table.noting(rows.faults, number):
            if section == "mills" and (more := _windows(part.get("unloading", []), values)):
                YARD_KEYS["unloading"].read(windows[name_key(name)] + more)
                windows[name_key(name)] += more
                values["unloading"] = windows[name_key(name)]
        if is_own_crane:
            touched[CRANE] = _own_crane
            with rows.table.noting(rows.faults, number):
                _merge_own_crane(values, part)
        else:
            _update(part, values)
            rows.row_of[index_of[name_key(name)]] = number
    at_fault = {fault.row for fault in rows.faults}
    for index, number in rows.row_of.items():
        if number in at_fault:
            continue
        touched[tables[index]["name"]] = partial(_part_at, section, index)
        with rows.table.noting(rows.faults, number):
            if section == "mills" and "unloading" not in tables[index]:
                raise Refusal(f"mill {tables[index]['name']}: {_NO_CRANE}")
            read_parts(section, [tables[index]])
    return touched


def _merge_orders(rows: Rows, document: Document) -> _Touched:
    orders, touched = document.setdefault("orders", []), _Touched()
    products = {each["name"]: each for each in document.get("products", [])}
    by_key = {(each["mill"], each.get("product")): each for each in orders}
    for number, mill, values in rows:
        product = values.pop("product", None)
        with rows.table.noting(rows.faults, number):
            if product is None and len(products) > 1:
                raise Refusal("product is missing (the product that it takes).")
            key = mill, product or next(iter(products), None)
            own = products.get(key[1], {})
            if mill == CRANE and own.keys() - {"name", "short", "tonnes_per_m3"}:
                # The yard's own order stays where it is.
                _update(own, values)
                read_parts("products", [own])
            else:
                if key not in by_key:
                    by_key[key] = {"mill": mill} | ({"product": key[1]} if key[1] else {})
                    orders.append(by_key[key])
                _update(by_key[key], values)
                SECTIONS["orders"].make(**read_table(by_key[key], SECTIONS["orders"].keys))
            touched[f"{key[1] or 'wood'} for {mill}"] = partial(_order_of, key)
    return touched


def _order_of(key: tuple[str, str | None], yard: Yard) -> object:
    return yard.orders.get(key)


def _same_driver(theirs: dict[int, Document], values: Document, *, is_alone: bool) -> int | None:
    """Of a truck's drivers whom no row has named, the one that this row is about, if any."""
    if len(theirs) == 1:
        ((index, driver),) = theirs.items()
        if not driver.get("shift") or (is_alone and not ("shift" in values and "name" in values)):
            return index
    if "shift" in values:
        shift = TRUCK_KEYS["shift"].read(values["shift"])
        same = (
            at for at, each in theirs.items() if TRUCK_KEYS["shift"].read(each["shift"]) == shift
        )
        return next(same, None)
    return None


def _merge_drivers(rows: Rows, document: Document) -> _Touched:
    drivers, touched = document.setdefault("drivers", []), _Touched()
    unnamed: defaultdict[str, dict[int, Document]] = defaultdict(dict)
    index_of = {}
    for index, driver in enumerate(drivers):
        unnamed[driver["truck"]][index] = driver
        index_of[driver["truck"], name_key(driver.get("name", ""))] = index
    crews = {truck: len(theirs) for truck, theirs in unnamed.items()}
    read = [
        (number, truck, values, index_of.get((truck, name_key(values.get("name", "")))))
        for number, truck, values in rows
    ]
    row_count = Counter(truck for _, truck, _, _ in read)
    for _, truck, _, found in read:
        if found is not None:
            unnamed[truck].pop(found, None)
    for number, truck, values, found in read:
        is_alone = row_count[truck] == 1 and crews.get(truck, 0) <= 1
        if found is None:
            found = _same_driver(unnamed[truck], values, is_alone=is_alone)
        if found is None or found in rows.row_of:
            found = len(drivers)
            drivers.append({"truck": truck})
        unnamed[truck].pop(found, None)
        rows.row_of[found] = number
        drivers[found].update(values)
        label = truck if is_alone else f"{truck} ({drivers[found].get('name')})"
        touched[label] = partial(_part_at, "drivers", found)
    return touched


def _truck_of(name: str, yard: Yard) -> object:
    group = next((each for each in yard.trucks if name in each.names), None)
    return group and group.of_only((name,))


def _merge_trucks(rows: Rows, document: Document) -> _Touched:
    groups = read_parts("trucks", document.get("trucks", []))
    fleet = {
        name_key(name): flat_duty(table_of(group.of_only((name,))))
        for group in groups
        for name in group.names
    }
    touched = _Touched()
    for number, name, values in rows:
        truck = fleet.setdefault(name_key(name), {"names": [name]})
        (name,) = truck["names"]
        touched[name] = partial(_truck_of, name)
        for column, key in _IDS.items():
            if column in values:
                values[key] = {name: values.pop(column)}
        truck.update(values)
        # These are what a group has without them, and must not part it from its like.
        for key, usual in (("home", CRANE), ("self_loading", False)):
            if truck.get(key) == usual:
                del truck[key]
        with rows.table.noting(rows.faults, number):
            read_table(nested_duty(truck), TRUCK_KEYS)
    alike: dict[str, Document] = {}
    for truck in fleet.values():
        own_name, ids = truck.pop("names"), {key: truck.pop(key, {}) for key in _IDS.values()}
        group = alike.setdefault(repr(sorted(truck.items())), {"names": [], **truck})
        group["names"] += own_name
        for key, own in ids.items():
            group[key] = group.get(key, {}) | own
    document["trucks"] = [nested_duty(group) for group in alike.values()]
    return touched


def _merge_rates(rows: Rows, document: Document) -> _Touched:
    names = merge_rates(rows, document)
    return {f"({name})": partial(_part_at, "rates", index) for index, name in names.items()}


# In the order in which they are merged, so that each finds the parts that it names.
_MERGERS = {
    **dict.fromkeys(("products", "mills", "landings", "homes"), _merge_named),
    "orders": _merge_orders,
    "trucks": _merge_trucks,
    "drivers": _merge_drivers,
    "rates": _merge_rates,
}
_ORDER = (*_MERGERS, "roads")


def _merge(table: Table, names: PartNames, document: Document) -> tuple[_Touched, dict[int, int]]:
    """What it touches, and the row that each part of its section came from."""
    if table.layout.name == "roads":
        roads = merge_roads(table, names, document)
        return {f"{origin} to {to}": partial(road_between, origin, to) for origin, to in roads}, {}
    rows = Rows(table, names)
    touched = _MERGERS[rows.section](rows, document)
    refuse_all(rows.faults)
    return touched, rows.row_of


def _tally(touched: _Touched, before: Yard, after: Yard) -> Tally:
    tally = Tally([], [], [])
    for name, find in touched.items():
        was, now = find(before), find(after)
        if was == now:
            tally.same.append(name)
        else:
            (tally.added if was is None else tally.changed).append(name)
    return tally


def merge_into(sources: Sequence[Source], yard: Yard) -> tuple[Yard, list[Tally]]:
    """The yard with the tables' new names added and its known ones changed. None is removed.

    The yard is checked once they are all in, so each may name what another brings.
    """
    document, names = yard_to_document(yard), PartNames(yard)
    for source in sources:
        names.declare(source.table)
    touched, origins = {}, {}
    for source in sorted(sources, key=lambda each: _ORDER.index(each.table.layout.name)):
        with located(source.label):
            touched[source], row_of = _merge(source.table, names, document)
            source.table.refuse_if_empty()
        for index, row in row_of.items():
            origins[source.table.layout.name, index] = f"{source.label}: row {row}"
    try:
        merged = yard_from_document(document)
    except Refusal as refusal:
        place = ", ".join(source.label for source in sources)
        if isinstance(refusal, PartRefusal):
            place = origins.get((refusal.section, refusal.index), place)
        raise Refusal(f"{place}: {refusal}") from None
    return merged, [_tally(touched[source], yard, merged) for source in sources]
