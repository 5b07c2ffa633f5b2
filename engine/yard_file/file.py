"""A yard to and from its document: the tables of a yard file, as plain data."""

import dataclasses
import re
import tomllib
from collections.abc import Mapping
from datetime import date
from typing import Any

from haulboard.engine.limits import MOST_RATES
from haulboard.engine.model.drivers import DUTY_PRESETS, Duty
from haulboard.engine.model.hours import Hours, Shift, clock_face
from haulboard.engine.model.units import Units
from haulboard.engine.model.wood import Loads
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import decode, printable, quoted, suggestion
from haulboard.engine.yard_file.checks import check_finished, check_whole
from haulboard.engine.yard_file.keys import MAP_KEYS, YARD_KEYS
from haulboard.engine.yard_file.parts import SECTIONS, field_of, linked, read_parts
from haulboard.engine.yard_file.units import with_units_as_one
from haulboard.engine.yard_file.values import located as located
from haulboard.engine.yard_file.values import read_table

Document = dict[str, Any]
_SECTIONS = ("yard", *SECTIONS)
_TEXT_KEYS = (
    "name|short|timezone|hours|shift|day_starts|duty|home|haulier|truck|phone|notify|mill|product"
    "|landing|units|weight_unit|distance_unit"
)
_DERIVED = ("revenue", "most_loads")
# Fields whose keys Python keeps for itself.
_KEY_OF = {"since": "from"}
_PAIRS = ("plates", "trackers", "minutes_to", "km_to")
_TOO_DEEP = "this is not a yard file: a value is too long or nested too deep."
# tomllib's memory grows with the square of the parts in a dotted key.
_ENDLESS_KEY = re.compile(r"^(?:[^=,#.\n]*+\.){30}", re.MULTILINE)


def parse_yard(data: bytes) -> Yard:
    """Read the bytes of a yard file."""
    text = decode(data)
    if _ENDLESS_KEY.search(text):
        raise Refusal(_TOO_DEEP)
    try:
        yard = yard_from_document(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise Refusal(_syntax_error(str(error), text)) from None
    except (RecursionError, ValueError):
        raise Refusal(_TOO_DEEP) from None
    check_finished(yard)
    return yard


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
    elif re.fullmatch(rf"\[({'|'.join(SECTIONS)})\]", line):
        cause = "Each one must start in double brackets"
    elif re.match(r"(from|until) *=", line):
        cause = "Write a date as in 2027-01-15"
    elif re.match(r"\w+ *= *\d+[, ]\d", line):
        cause = "Write a number with no comma or space, as in 1200.5"
    elif re.match(
        rf"({_TEXT_KEYS}) *= *[^\"']+$",
        line,
    ):
        cause = 'Text and times go in quotes (")'
    # What follows :// may be a gateway's secret.
    line = re.sub("://.*", "://...", line)
    return f"line {number}: not valid TOML. {cause}: {printable(line)[:60]}"


def yard_from_document(document: Mapping[str, Any]) -> Yard:
    for section in document:
        if section not in _SECTIONS:
            hint = " It belongs under [yard]." if section in YARD_KEYS else ""
            raise Refusal(f"unknown key {quoted(section)}.{hint or suggestion(section, _SECTIONS)}")
    if not isinstance(document.get("yard"), dict):
        raise Refusal("the [yard] section is missing.")
    with located("[yard]"):
        settings = read_table(with_units_as_one(document["yard"]), YARD_KEYS)
    if (rates := len(_tables(document, "rates"))) > MOST_RATES:
        raise Refusal(f"[[rates]]: {rates:,} rates are over the limit of {MOST_RATES:,}.")
    parts: Document = {
        field_of(name): read_parts(name, _tables(document, name)) for name in SECTIONS
    }
    if "unloading" not in settings and not parts["other_mills"]:
        raise Refusal(f"[yard]: unloading is missing ({YARD_KEYS['unloading'].meaning}).")
    if settings.get("visitors") and "unloading" not in settings:
        raise Refusal("[yard]: visitors need unloading. Give a mill's visitors under [[mills]].")
    if not parts["landings"]:
        raise Refusal("there are no [[landings]]. A yard needs at least one.")
    yard = linked(Yard(**settings, **parts))
    check_whole(yard)
    return yard


def _tables(document: Mapping[str, Any], section: str) -> list[Document]:
    tables = document.get(section, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise Refusal(f"{section}: each one must start with [[{section}]], in double brackets.")
    return tables


def read_landings(tables: list[Document]) -> tuple[Landing, ...]:
    return read_parts("landings", tables)


def table_of(part: Any) -> Document:
    """A part of a yard as its table, without the keys that are at their default."""
    fields = sorted(dataclasses.fields(part), key=lambda field: field.name in MAP_KEYS)
    return {
        _KEY_OF.get(field.name, field.name): dict(value) if field.name in _PAIRS else _plain(value)
        for field in fields
        if (value := getattr(part, field.name)) != field.default and field.name not in _DERIVED
    }


def _plain(value: Any) -> Any:
    match value:
        case tuple():
            return [_plain(item) for item in value]
        case Hours() | date() | Units() | Shift(spans=(_,)):
            return str(value)
        case Shift():
            return _plain(value.spans)
        case Loads(by_product=((None, loads),)):
            return loads
        case Loads():
            return dict(value.by_product) or 0
        case Duty(preset=str(preset)):
            usual = table_of(DUTY_PRESETS[preset])
            own = {key: each for key, each in table_of(value).items() if usual.get(key) != each}
            return {"preset": preset, **own} if own else preset
    return table_of(value) if dataclasses.is_dataclass(value) else value


def yard_to_document(yard: Yard) -> Document:
    """What `yard_from_document` reads back as the same yard, less its former parts."""
    table = table_of(
        dataclasses.replace(yard, former_landings=(), former_trucks=(), former_mills=())
    )
    sections = {name: table.pop(field_of(name)) for name in SECTIONS if field_of(name) in table}
    if yard.day_starts:
        table["day_starts"] = clock_face(yard.day_starts)
    return {"yard": table, **sections}
