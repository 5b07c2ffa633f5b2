"""A yard while it is being typed: every value as text, whether or not it makes sense yet."""

import dataclasses
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from difflib import SequenceMatcher
from functools import cache, lru_cache, partial
from typing import Any

from haulboard.engine.model.hours import clock_face
from haulboard.engine.model.units import Units
from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.names import parse_names
from haulboard.engine.text.words import name_key, tidy
from haulboard.engine.yard_file.file import Document, yard_from_document, yard_to_document
from haulboard.engine.yard_file.keys import (
    DECK_KEYS,
    DUTY_KEYS,
    MAP_KEYS,
    PRICES,
    TRUCK_KEYS,
    VISITOR_KEYS,
    WINDOW_KEYS,
    YARD_KEYS,
    Key,
)
from haulboard.engine.yard_file.parts import AMONG, HAULIERS, SECTIONS, noun_of
from haulboard.engine.yard_file.renaming import RENAMEABLE, Rename
from haulboard.engine.yard_file.typed import (
    as_kept,
    as_shown,
    is_number,
    text_of,
    value_of,
    without_pair,
)
from haulboard.engine.yard_file.units import read_units
from haulboard.engine.yard_file.values import PartRefusal, read_table

Row = dict[str, str]
# The rows of each section. The yard has one. A blank row, or a blank value, says nothing.
Draft = dict[str, list[Row]]
_Pairs = tuple[tuple[str, str], ...]
_WINDOWS = {"unloading": WINDOW_KEYS, "visitors": VISITOR_KEYS}
# A row has no tables inside it, so a duty's limits stand beside its preset.
DUTY_LIMITS = {name: key for name, key in DUTY_KEYS.items() if name != "preset"}
# So do a deck's keys.
DECK_COLUMNS = {
    f"deck_{name}": dataclasses.replace(key, required=False) for name, key in DECK_KEYS.items()
}
KEYS: dict[str, Mapping[str, Key]] = {
    "yard": {name: key for name, key in YARD_KEYS.items() if name not in _WINDOWS},
    **_WINDOWS,
    **{name: section.keys for name, section in SECTIONS.items()},
    **{
        section: {name: key for name, key in SECTIONS[section].keys.items() if name != "deck"}
        | DECK_COLUMNS
        for section in ("products", "orders")
    },
    "trucks": TRUCK_KEYS | DUTY_LIMITS,
}
_ROADS = ("minutes_to", "km_to")
# What a small yard has to give, and the keys, in any row, that may stand in for it.
_NEEDED_WITHOUT = {
    ("landings", "round_trip_minutes"): ("minutes_to",),
    ("landings", "cost"): ("cost_per_hour", "cost_per_km", *PRICES),
    ("landings", "loads_per_hour"): ("self_loading",),
    ("homes", "minutes_to_yard"): (),
}
_KEY_NAMES = re.compile("|".join(rf"\b{name}\b" for keys in KEYS.values() for name in keys))


# In the yard's row: the units that all of the draft's figures are in, unless they are metric.
_FIGURES_IN = "figures in"


class _Converted(str):
    """A cell as it was put before the typist. Until it is changed, it stands for `metric`."""

    metric: Any


class Fault(Refusal):
    """A refusal that knows which value to put right. It names keys as words, not as TOML."""

    def __init__(self, message: str, section: str, row: int, key: str) -> None:
        super().__init__(_KEY_NAMES.sub(lambda name: name[0].replace("_", " "), message))
        self.section, self.row, self.key = section, row, key
        self._message = message

    def worded(self, units: Units) -> str:
        return _KEY_NAMES.sub(lambda name: units.worded(name[0].replace("_", " ")), self._message)


def flat_duty(table: Document) -> Document:
    """A truck group's table, with its duty's limits as keys of their own."""
    if not isinstance(duty := table.get("duty"), dict):
        return table
    flat = {key: value for key, value in table.items() if key != "duty"}
    return flat | {("duty" if key == "preset" else key): value for key, value in duty.items()}


def nested_duty(flat: Document) -> Document:
    table = {key: value for key, value in flat.items() if key not in DUTY_LIMITS}
    if limits := {key: value for key, value in flat.items() if key in DUTY_LIMITS}:
        table["duty"] = limits | ({"preset": flat["duty"]} if "duty" in flat else {})
    return table


def flat_deck(table: Document) -> Document:
    """A product's or an order's table, with its deck's keys as keys of their own."""
    deck = {f"deck_{key}": value for key, value in table.get("deck", {}).items()}
    return {key: value for key, value in table.items() if key != "deck"} | deck


def nested_deck(flat: Document) -> Document:
    table = {key: value for key, value in flat.items() if key not in DECK_COLUMNS}
    if deck := {key.removeprefix("deck_"): flat[key] for key in DECK_COLUMNS if key in flat}:
        table["deck"] = deck
    return table


def _cell(key: str, metric: Any, units: Units) -> str:
    text = text_of(key, shown := as_shown(key, metric, units), units)
    if shown == metric:
        return text
    cell = _Converted(text)
    cell.metric = metric
    return cell


def _row(table: Document, units: Units) -> Row:
    return {key: _cell(key, value, units) for key, value in flat_deck(flat_duty(table)).items()}


def units_of(draft: Draft) -> Units:
    """Those of its figures."""
    return Units(draft["yard"][0].get(_FIGURES_IN, Units.METRIC))


def _mark_units(draft: Draft, units: Units) -> None:
    draft["yard"][0].pop(_FIGURES_IN, None)
    if units is not Units.METRIC:
        draft["yard"][0][_FIGURES_IN] = units


def follow_units(draft: Draft) -> None:
    """Once other units have been chosen, put every figure that can be read into those."""
    try:
        old, new = units_of(draft), read_units(draft["yard"][0].get("units") or Units.METRIC)
    except Refusal:
        return
    if old is new:
        return
    for section, rows in draft.items():
        for index, row in enumerate(rows):
            for key in filter(has_units, row):
                with suppress(Fault):
                    if (value := read_cell(draft, section, index, key)) is not None:
                        row[key] = _cell(key, _metric(row, key, value, old), new)
    _mark_units(draft, new)


def has_units(key: str) -> bool:
    return key in ("bands", "deck_uses") or not Units.US.of_key(key).is_metric


def _metric(row: Row, key: str, value: Any, units: Units) -> Any:
    """`value` is as read from the cell, and has today's names."""
    if not isinstance(cell := row[key], _Converted):
        return as_kept(key, value, units)
    if key == "km_to":
        return dict(zip(value, cell.metric.values(), strict=True))
    return cell.metric


def _draft(document: Document) -> Draft:
    """The yard's own page shows its defaults too."""
    defaults = {field.name: field.default for field in dataclasses.fields(Yard)}
    settings = defaults | {"day_starts": clock_face(0), "holidays": []}
    settings |= {key: {} for key in _ROADS} | document["yard"]
    # A yard with no trackers sees nothing of them.
    for key in (*MAP_KEYS, "keep_positions_days"):
        settings[key] = document["yard"].get(key, dataclasses.MISSING)
    shown = {key: settings[key] for key in KEYS["yard"] if settings[key] is not dataclasses.MISSING}
    tables = document | {name: document["yard"].get(name, []) for name in _WINDOWS}
    tables["yard"] = [shown]
    units = Units(str(settings["units"]))
    draft = {section: [_row(table, units) for table in tables.get(section, [])] for section in KEYS}
    _mark_units(draft, units)
    return draft


def draft_of(yard: Yard) -> Draft:
    return _draft(yard_to_document(yard))


def first_draft(timezone: str) -> Draft:
    """What a new yard's forms start with."""
    usual = {"revenue_per_load": 500, "turnaround_minutes": 15, "waiting_cost_per_hour": 60}
    crane = [{"hours": "06:00-22:00", "per_hour": 6}]
    return _draft({"yard": usual | {"timezone": timezone, "unloading": crane}})


def is_blank(row: Row) -> bool:
    return not any(text.strip() for text in row.values())


def without_blanks(draft: Draft) -> Draft:
    """A copy with only what has been typed."""
    return {
        section: [
            {key: text for key, text in row.items() if text.strip()}
            for row in rows
            if section == "yard" or not is_blank(row)
        ]
        for section, rows in draft.items()
    }


@lru_cache(maxsize=8)
def _names(cells: tuple[str, ...], *, are_lists: bool) -> tuple[str, ...]:
    names: list[str] = []
    for text in filter(str.strip, cells):
        with suppress(Refusal):
            names += map(tidy, parse_names(text) if are_lists else [text])
    return tuple(names)


def names_typed(draft: Draft, section: str) -> tuple[str, ...]:
    key = SECTIONS[section].named_by
    return _names(tuple(row.get(key, "") for row in draft[section]), are_lists=key == "names")


@lru_cache(maxsize=8)
def _finder_of(noun: str, names: tuple[str, ...], short: _Pairs, drivers: _Pairs) -> NameFinder:
    return NameFinder(noun, names, dict(short), dict(drivers))


def _pairs(rows: list[Row], key: str, other: str) -> _Pairs:
    return tuple((row.get(key, "").strip(), row[other]) for row in rows if row.get(other))


def _finder(draft: Draft, section: str) -> NameFinder:
    if section == HAULIERS:
        typed = _names(tuple(row.get("haulier", "") for row in draft["trucks"]), are_lists=False)
        return _finder_of("haulier", tuple({name_key(a): a for a in typed}.values()), (), ())
    drivers = _pairs(draft["drivers"], "truck", "name") if section == "trucks" else ()
    sections = AMONG.get(section, (section,))
    short = tuple(pair for each in sections for pair in _pairs(draft[each], "name", "short"))
    names = tuple(name for each in sections for name in names_typed(draft, each))
    if "mills" in sections:
        names += (CRANE,)
    return _finder_of(noun_of(section, in_region=is_region(draft)), names, short, drivers)


def is_region(draft: Draft) -> bool:
    return bool(names_typed(draft, "mills"))


def drop_roads_to(draft: Draft, name: str) -> None:
    """For a place that has been removed, unless another still has its name."""
    if _finder(draft, "places").is_whole(name):
        return
    for section in ("yard", *AMONG["places"]):
        for row in draft[section]:
            row.update({key: without_pair(key, row[key], name) for key in _ROADS if key in row})


def overtyped(before: Draft, after: Draft) -> list[list[Rename]]:
    """New names that stand where old ones stood. A run of trucks is one list."""
    runs: list[list[Rename]] = []
    for section in RENAMEABLE:
        old, new = names_typed(before, section), names_typed(after, section)
        old_keys, new_keys = [*map(name_key, old)], [*map(name_key, new)]
        both = set(old_keys) & set(new_keys)
        for change, a, b, c, d in SequenceMatcher(None, old_keys, new_keys).get_opcodes():
            gone = [name for name in old[a:b] if name_key(name) not in both]
            come = [name for name in new[c:d] if name_key(name) not in both]
            if change != "replace" or not gone or not come:
                continue
            # Where rows were added or removed beside it, the first is the best guess.
            run = [Rename(section, *pair) for pair in zip(gone, come, strict=False)]
            runs += [run] if section == "trucks" else [[each] for each in run]
    return runs


def _says_nothing(rule: Key, key: str, text: str) -> bool:
    """A hint says "none for strict plans", and that is what gets typed."""
    return not rule.required and is_number(key) and text.lower() in ("none", "no limit", "-")


def read_cell(
    draft: Draft, section: str, row: int, key: str, renames: Sequence[Rename] = ()
) -> Any:
    """One value in the draft's units, checked on its own. None if it is blank and may be."""

    finder = cache(partial(_finder, draft))

    def find(among: str, typed: str) -> str:
        for rename in renames:
            is_among = rename.section in AMONG.get(among, (among,))
            if is_among and name_key(rename.old) == name_key(typed):
                return rename.new
        name = finder(among).find(typed)
        # Or the rate of a landing that has just been removed could pass to one with a like name.
        if section == "rates" and not finder(among).is_whole(typed):
            raise Refusal(f"type the whole name. Did you mean {name}?")
        return name

    text, rule = draft[section][row].get(key, "").strip(), KEYS[section][key]
    try:
        if text and not _says_nothing(rule, key, text):
            rule.read(value := value_of(key, text, find, units_of(draft)))
            if (section, key) == ("rates", "haulier"):
                return find(HAULIERS, text)
            return value
        if rule.required:
            raise Refusal("this is needed.")
    except Refusal as refusal:
        # The bands are checked as they were typed.
        cause = re.sub(
            r"(?<=\d )km\b(?= follows|\.$)", units_of(draft).distance.plural, str(refusal)
        )
        raise Fault(f"{key}: {cause}", section, row, key) from None
    return None


def check_needed(draft: Draft, section: str, row: int, key: str) -> None:
    """Ask at once for a blank value that nothing typed so far can stand in for."""
    others = _NEEDED_WITHOUT.get((section, key))
    if others is None or draft[section][row].get(key, "").strip() or is_region(draft):
        return
    rows = (each for rows in draft.values() for each in rows)
    if not any(each.get(other) for each in rows for other in others):
        raise Fault(f"{key}: this is needed.", section, row, key)


@contextmanager
def _blamed_on(section: str, row: int) -> Iterator[None]:
    """A refusal about several values goes to the first one that it names."""
    try:
        yield
    except Refusal as refusal:
        message = str(refusal).replace("deck: ", "deck_", 1)
        named = (name for name in _KEY_NAMES.findall(message) if name in KEYS[section])
        raise Fault(message, section, row, next(named, next(iter(KEYS[section])))) from None


def read_row(draft: Draft, section: str, row: int, renames: Sequence[Rename] = ()) -> Document:
    """A row as its table in a yard file."""
    cells = {key: read_cell(draft, section, row, key, renames) for key in KEYS[section]}
    given = {key: value for key, value in cells.items() if value is not None}
    table = nested_deck(nested_duty(given))
    with _blamed_on(section, row):
        if section in SECTIONS:
            SECTIONS[section].make(**read_table(table, SECTIONS[section].keys))
        elif section in _WINDOWS:
            YARD_KEYS[section].read(table)
    typed, units = draft[section][row], units_of(draft)
    metric = {key: _metric(typed, key, given[key], units) for key in filter(has_units, given)}
    return nested_deck(nested_duty(given | metric))


def _tables(draft: Draft, section: str, renames: Sequence[Rename]) -> list[Document]:
    tables, seen = [], set()
    key = SECTIONS[section].named_by if section in (*RENAMEABLE, "homes") else ""
    for index, row in enumerate(draft[section]):
        if is_blank(row):
            continue
        tables.append(table := read_row(draft, section, index, renames))
        names = table.get(key, [])
        for name in names if isinstance(names, list) else [names]:
            if name_key(name) in seen:
                raise Fault(f"The name {name} is used twice.", section, index, key)
            seen.add(name_key(name))
    return tables


def yard_of(draft: Draft, *, needs_trucks: bool = False, renames: Sequence[Rename] = ()) -> Yard:
    """The yard, with every check that its file would get. Rows may still use the old names."""
    settings = read_row(draft, "yard", 0)
    tables = {section: _tables(draft, section, renames) for section in (*_WINDOWS, *SECTIONS)}
    if not (tables["unloading"] or tables["mills"]):
        raise Fault("Say when the crane works.", "unloading", 0, "hours")
    if not tables["landings"]:
        raise Fault("A yard needs at least one landing.", "landings", 0, "name")
    if needs_trucks and not tables["trucks"]:
        raise Fault("A yard needs at least one truck.", "trucks", 0, "names")
    for section in _WINDOWS:
        if windows := tables.pop(section):
            settings[section] = windows
            with _blamed_on(section, 0):
                YARD_KEYS[section].read(windows)
    try:
        return yard_from_document({"yard": settings, **tables})
    except PartRefusal as refusal:
        section, message = refusal.section, re.sub(r"^\[+\w+\]+: ", "", str(refusal))
        filled = [at for at, row in enumerate(draft[section]) if not is_blank(row)]
        raise Fault(message, section, filled[refusal.index], refusal.key) from None
