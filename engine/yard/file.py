"""A yard to and from its document: the tables of a yard file, as plain data."""

import dataclasses
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from haulboard.engine import limits
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import DAY_MINUTES
from haulboard.engine.text.words import decode, name_key, printable, quoted, suggestion
from haulboard.engine.yard.keys import LANDING_KEYS, TRUCK_KEYS, YARD_KEYS, read_table
from haulboard.engine.yard.model import CRANE, Hours, Landing, TruckGroup, Yard, clock_face

Document = dict[str, Any]
_SECTIONS = ("yard", "landings", "trucks")
_TOO_DEEP = "this is not a yard file: a value is too long or nested too deep."
# tomllib's memory grows with the square of the parts in a dotted key.
_ENDLESS_KEY = re.compile(r"^(?:[^=,#.\n]*+\.){30}", re.MULTILINE)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any refusal raised inside."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from None


def parse_yard(data: bytes) -> Yard:
    """Read the bytes of a yard file."""
    text = decode(data)
    if _ENDLESS_KEY.search(text):
        raise Refusal(_TOO_DEEP)
    try:
        return yard_from_document(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise Refusal(_syntax_error(str(error), text)) from None
    except (RecursionError, ValueError):
        raise Refusal(_TOO_DEEP) from None


def _syntax_error(message: str, text: str) -> str:
    cause, _, place = message.rpartition(" (at ")
    lines = text.rstrip("\n").split("\n")
    number = int(place.split()[1].rstrip(",")) if place.startswith("line") else len(lines)
    line = lines[min(number, len(lines)) - 1].strip()
    if set(line) & set("\u201c\u201d\u2018\u2019"):
        cause = 'Curly quotes must be straight ones (")'
    elif "\u00a0" in line:
        cause = "It holds a no-break space; type a plain one"
    elif cause == "Cannot overwrite a value":
        cause = "This key is given twice"
    elif re.fullmatch(r"\[(landings|trucks)\]", line):
        cause = "Each one must start in double brackets"
    elif re.match(r"\w+ *= *\d+[, ]\d", line):
        cause = "Write a number with no comma or space, as in 1200.5"
    elif re.match(r"(name|timezone|hours|shift|day_starts) *= *[^\"']+$", line):
        cause = 'Text and times go in quotes (")'
    return f"line {number}: not valid TOML. {cause}: {printable(line)[:60]}"


def yard_from_document(document: Mapping[str, Any]) -> Yard:
    for section in document:
        if section not in _SECTIONS:
            hint = " It belongs under [yard]." if section in YARD_KEYS else ""
            raise Refusal(f"unknown key {quoted(section)}.{hint or suggestion(section, _SECTIONS)}")
    if not isinstance(document.get("yard"), dict):
        raise Refusal("the [yard] section is missing.")
    with located("[yard]"):
        settings = read_table(document["yard"], YARD_KEYS)
    landings = read_landings(_tables(document, "landings"))
    if not landings:
        raise Refusal("there are no [[landings]]. A yard needs at least one.")
    names = {name_key(landing.name): landing.name for landing in landings}
    groups = []
    for number, table in enumerate(_tables(document, "trucks"), 1):
        with located(f"[[trucks]] group {number}"):
            groups.append(_truck_group(table, names))
    yard = Yard(**settings, landings=landings, trucks=tuple(groups))
    _check_whole(yard)
    return yard


def _tables(document: Mapping[str, Any], section: str) -> list[Document]:
    tables = document.get(section, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise Refusal(f"{section}: each one must start with [[{section}]], in double brackets.")
    return tables


def read_landings(tables: list[Document]) -> tuple[Landing, ...]:
    landings = []
    for number, table in enumerate(tables, 1):
        name = printable(str(table.get("name", "")))[:40].strip()
        with located(f"landing {name or f'number {number}'}"):
            landings.append(_landing(table))
    return tuple(landings)


def _landing(table: Document) -> Landing:
    landing = Landing(**read_table(table, LANDING_KEYS))
    if name_key(landing.name) == CRANE:
        raise Refusal(f'name: "{CRANE}" stands for the crane. Give the landing another name.')
    if landing.max_loads is None and landing.max_tonnes is None:
        raise Refusal("max_loads or max_tonnes is missing (what is there to fetch).")
    for low, high in (
        ("min_loads", "max_loads"),
        ("min_tonnes", "max_tonnes"),
        ("outbound_minutes", "round_trip_minutes"),
    ):
        least, most = getattr(landing, low), getattr(landing, high)
        if least is not None and most is not None and least > most:
            raise Refusal(f"{low} ({least:g}) is above {high} ({most:g}).")
    return landing


def _truck_group(table: Document, landings: Mapping[str, str]) -> TruckGroup:
    values = read_table(table, TRUCK_KEYS)
    for name in values.get("landings", ()):
        if name_key(name) not in landings:
            hint = suggestion(name, landings.values())
            raise Refusal(f"landings: there is no landing {quoted(name)}.{hint}")
    if "landings" in values:
        values["landings"] = tuple(landings[name_key(name)] for name in values["landings"])
    return TruckGroup(**values)


def _check_names(names: Iterable[str], section: str, most: int) -> None:
    seen = set()
    for name in names:
        if name_key(name) in seen:
            raise Refusal(f"[[{section}]]: the name {name} is used twice.")
        seen.add(name_key(name))
    if len(seen) > most:
        raise Refusal(f"[[{section}]]: {len(seen):,} {section} are over the limit of {most:,}.")


def _check_whole(yard: Yard) -> None:
    _check_names(yard.landing_names, "landings", limits.MOST_LANDINGS)
    _check_names(yard.truck_names, "trucks", limits.MOST_TRUCKS)
    slots = DAY_MINUTES // yard.slot_minutes * (2 if yard.overnight else 1)
    choices = max(1, len(yard.kinds)) * len(yard.landings) * slots
    if choices > limits.MOST_CHOICES:
        raise Refusal(
            f"the network is too large: kinds of truck x landings x slots make {choices:,}, and "
            f"the limit is {limits.MOST_CHOICES:,}. Raise slot_minutes, or merge truck groups."
        )
    fleet = yard.kinds or (TruckGroup(names=()),)
    unweighed = [group for group in fleet if not group.payload_tonnes]
    if yard.revenue_per_tonne and not yard.revenue_per_load and len(unweighed) == len(fleet):
        raise Refusal("[yard]: revenue_per_tonne needs [[trucks]] with payload_tonnes.")
    for landing in yard.landings:
        if landing.max_loads is None and any(group.serves(landing.name) for group in unweighed):
            raise Refusal(
                f"landing {landing.name}: max_tonnes needs payload_tonnes for every truck that "
                "may go there. Add it under [[trucks]], or give max_loads."
            )


def table_of(part: Any) -> Document:
    """A landing, truck group or window as its table, without the keys that are at their default."""
    return {
        field.name: _plain(value)
        for field in dataclasses.fields(part)
        if (value := getattr(part, field.name)) != field.default
    }


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Hours):
        return str(value)
    return table_of(value) if dataclasses.is_dataclass(value) else value


def yard_to_document(yard: Yard) -> Document:
    """What `yard_from_document` reads back as the same yard, less its former parts."""
    table = table_of(dataclasses.replace(yard, former_landings=(), former_trucks=()))
    sections = {section: table.pop(section) for section in _SECTIONS[1:] if section in table}
    if yard.day_starts:
        table["day_starts"] = clock_face(yard.day_starts)
    return {"yard": table, **sections}
