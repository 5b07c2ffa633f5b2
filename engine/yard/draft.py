"""A yard while it is being typed: every value as text, whether or not it makes sense yet."""

import dataclasses
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.names import format_names, parse_names
from haulboard.engine.text.words import find_name, name_key, tidy
from haulboard.engine.yard.file import Document, read_landings, table_of, yard_from_document
from haulboard.engine.yard.keys import LANDING_KEYS, TRUCK_KEYS, WINDOW_KEYS, YARD_KEYS, Key
from haulboard.engine.yard.model import Yard, clock_face

Row = dict[str, str]
# The rows of each section. The yard has one. A blank row, or a blank value, says nothing.
Draft = dict[str, list[Row]]
KEYS: dict[str, Mapping[str, Key]] = {
    "yard": {
        name: key
        for name, key in YARD_KEYS.items()
        if name not in ("unloading", "visitors", "holidays")
    },
    "unloading": WINDOW_KEYS,
    "landings": LANDING_KEYS,
    "trucks": TRUCK_KEYS,
}
_KEY_NAMES = re.compile("|".join(rf"\b{name}\b" for keys in KEYS.values() for name in keys))


class Fault(Refusal):
    """A refusal that knows which value to put right. It names keys as words, not as TOML."""

    def __init__(self, message: str, section: str, row: int, key: str) -> None:
        super().__init__(_KEY_NAMES.sub(lambda name: name[0].replace("_", " "), message))
        self.section, self.row, self.key = section, row, key


def _text(key: str, value: Any) -> str:
    if key in ("names", "landings"):
        return format_names(value)
    if key == "day_starts":
        return clock_face(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(value) if isinstance(value, list) else "" if value is None else str(value)


def _row(table: Document) -> Row:
    return {key: _text(key, value) for key, value in table.items()}


def draft_of(yard: Yard) -> Draft:
    draft = {"yard": [_row({key: getattr(yard, key) for key in KEYS["yard"]})]}
    for section in ("unloading", "landings", "trucks"):
        draft[section] = [_row(table_of(part)) for part in getattr(yard, section)]
    return draft


def first_draft(timezone: str) -> Draft:
    """What a new yard's forms start with."""
    defaults = {
        field.name: field.default
        for field in dataclasses.fields(Yard)
        if field.name in KEYS["yard"] and field.default is not dataclasses.MISSING
    }
    usual = {"revenue_per_load": 500, "turnaround_minutes": 15, "waiting_cost_per_hour": 60}
    return {
        "yard": [_row(defaults | usual | {"timezone": timezone})],
        "unloading": [{"hours": "06:00-22:00", "per_hour": "6"}],
        "landings": [],
        "trucks": [],
    }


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


def _value(draft: Draft, section: str, key: str, text: str) -> Any:
    """The text as a yard file would give it."""
    if key == "names":
        return parse_names(text)
    if key == "landings":
        known = [tidy(row["name"]) for row in draft["landings"] if row.get("name")]
        return [find_name(name, known, "landing") for name in parse_names(text)]
    if (section, key) == ("landings", "hours"):
        return [span for span in re.split("[,;]", text) if span.strip()]
    return text


def read_cell(draft: Draft, section: str, row: int, key: str) -> Any:
    """One value, checked on its own. None if it is blank and may be."""
    text, rule = draft[section][row].get(key, "").strip(), KEYS[section][key]
    try:
        if text:
            rule.read(value := _value(draft, section, key, text))
            return value
        if rule.required:
            raise Refusal("this is needed.")
    except Refusal as refusal:
        raise Fault(f"{key}: {refusal}", section, row, key) from None
    return None


@contextmanager
def _blamed_on(section: str, row: int) -> Iterator[None]:
    """A refusal about several values goes to the first one that it names."""
    try:
        yield
    except Refusal as refusal:
        named = (name for name in _KEY_NAMES.findall(str(refusal)) if name in KEYS[section])
        raise Fault(str(refusal), section, row, next(named, next(iter(KEYS[section])))) from None


def read_row(draft: Draft, section: str, row: int) -> Document:
    """A row as its table in a yard file."""
    cells = {key: read_cell(draft, section, row, key) for key in KEYS[section]}
    table = {key: value for key, value in cells.items() if value is not None}
    with _blamed_on(section, row):
        if section == "landings":
            read_landings([table])
        elif section == "unloading":
            YARD_KEYS["unloading"].read(table)
    return table


def _tables(draft: Draft, section: str) -> list[Document]:
    tables, seen = [], set()
    for index, row in enumerate(draft[section]):
        if is_blank(row):
            continue
        tables.append(table := read_row(draft, section, index))
        key = "names" if section == "trucks" else "name"
        for name in table.get("names") or ([table["name"]] if "name" in table else []):
            if name_key(name) in seen:
                raise Fault(f"The name {name} is used twice.", section, index, key)
            seen.add(name_key(name))
    return tables


def yard_of(draft: Draft, *, needs_trucks: bool = False) -> Yard:
    """The yard, with every check that its file would get."""
    settings = read_row(draft, "yard", 0)
    unloading, landings, trucks = (_tables(draft, section) for section in list(KEYS)[1:])
    if not unloading:
        raise Fault("Say when the crane works.", "unloading", 0, "hours")
    if not landings:
        raise Fault("A yard needs at least one landing.", "landings", 0, "name")
    if needs_trucks and not trucks:
        raise Fault("A yard needs at least one truck.", "trucks", 0, "names")
    with _blamed_on("unloading", 0):
        YARD_KEYS["unloading"].read(unloading)
    return yard_from_document(
        {"yard": settings | {"unloading": unloading}, "landings": landings, "trucks": trucks}
    )
