"""A truck, landing or product under a new name, which is still the same one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from haulboard.engine.model.yard import CRANE, TruckGroup, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.file import table_of
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.parts import (
    HAULIERS,
    SECTIONS,
    field_of,
    names_in,
    noun_of,
    parts_in,
    read_parts,
    with_references,
)
from haulboard.engine.yard_file.values import located

# The sections whose names the history uses.
RENAMEABLE = ("trucks", "landings", "products", "mills")
# Those whose names a part of each section may not take.
_RIVALS = {"mills": ("landings", "homes"), "landings": ("mills",), "homes": ("mills",)}
# By kind and name, the name to take its place. The kinds are those of `Rename.kinds`.
NewNames = Mapping[tuple[str, str], str]


@dataclass(frozen=True)
class Rename:
    """One change of name."""

    section: str
    old: str
    new: str

    @property
    def kinds(self) -> tuple[str, ...]:
        """A mill stands in the history where a landing may, and where a truck's home may."""
        return ("landings", "bases") if self.section == "mills" else (self.section,)


def every_name(yard: Yard, section: str) -> Collection[str]:
    """Those that have been removed too."""
    named: Mapping[str, Collection[str]] = {
        "trucks": yard.group_of,
        "landings": yard.landing_named,
        "mills": yard.mill_named,
        "homes": yard.home_named,
        "products": yard.product_named,
        HAULIERS: {each.haulier for each in yard.group_of.values() if each.haulier},
    }
    return named[section]


def find_part(yard: Yard, typed: str, section: str | None = None) -> tuple[str, str]:
    """The section and the name that were meant. A whole name outranks a part of one."""
    sections = [each for each in RENAMEABLE if section in (None, each)]
    if not (yard.is_region or section):
        sections.remove("mills")
    parts = [(each, name) for each in sections for name in names_in(yard, each)]
    if section in (None, "mills"):
        parts.append(("mills", CRANE))
    name = next((name for _, name in parts if name_key(name) == name_key(typed)), None)
    if section == HAULIERS or (section is None and name is None):
        hauliers = known_names(yard).finder(HAULIERS)
        if found := hauliers.find(typed) if section else hauliers.whole(typed):
            return HAULIERS, found
    if name is None:
        finder = reduce(NameFinder.joined, map(known_names(yard).finder, sections))
        name = finder.find(typed)
    fits = [part for part in parts if name_key(part[1]) == name_key(name)]
    if fits == [("mills", CRANE)]:
        raise Refusal(f"\"{CRANE}\" stands for the yard's own crane, and can't be renamed.")
    if len(fits) > 1:
        nouns = [SECTIONS[each].noun for each, _ in fits]
        flags = " or ".join(f"--{noun}" for noun in nouns)
        raise Refusal(f"{quoted(typed)} is a {' and a '.join(nouns)}. Say which, with {flags}.")
    return fits[0]


def new_haulier(names: NewNames, name: str) -> str:
    """Trucks may spell one haulier in several ways."""
    alike = (
        new
        for (kind, old), new in names.items()
        if kind == HAULIERS and name_key(old) == name_key(name)
    )
    return names.get((HAULIERS, name)) or next(alike, name)


def with_new_names(yard: Yard, names: NewNames) -> Yard:
    """The yard with these names changed, wherever it uses them."""
    if not names:
        return yard

    def respell(key: str, section: str, name: str) -> str:
        if section == HAULIERS:
            return new_haulier(names, name)
        if section == "places" and name in yard.home_named and name not in yard.landing_named:
            return name
        return names.get(("landings" if section in ("places", "mills") else section, name), name)

    def renamed(section: str, part: Any) -> Any:
        part = with_references(part, respell)
        if isinstance(part, TruckGroup):
            return replace(part, names=tuple(respell("", section, name) for name in part.names))
        if section in RENAMEABLE:
            return replace(part, name=respell("", section, part.name))
        return part

    fields = {field_of(section): section for section in SECTIONS}
    fields |= {f"former_{section}": section for section in ("landings", "trucks", "mills")}
    parts: dict[str, Any] = {
        field: tuple(renamed(section, part) for part in getattr(yard, field))
        for field, section in fields.items()
    }
    whole: Yard = with_references(replace(yard, **parts), respell)
    return whole


def name_is_kept(section: str, name: str) -> Refusal:
    noun = noun_of(section)
    return Refusal(f"{name} is a {noun} that was removed, and its history keeps the name.")


def _refuse_taken(yard: Yard, section: str, new: str, own: str | None = None) -> None:
    """If a part of this section has the name, or had it when it was removed."""
    for other in every_name(yard, section):
        is_own = other == own or (section == HAULIERS and name_key(other) == name_key(own or ""))
        if is_own or name_key(other) != name_key(new):
            continue
        if other in names_in(yard, section):
            raise Refusal(f"There is already a {noun_of(section)} {other}.")
        raise name_is_kept(section, other)


def check_kept_names(yard: Yard) -> None:
    """The history could not tell a mill from another place of the same name."""
    for section, rivals in _RIVALS.items():
        for rival in rivals:
            kept = set(every_name(yard, rival)) - set(names_in(yard, rival))
            taken = {name_key(name): name for name in kept}
            for name in names_in(yard, section):
                if name_key(name) in taken:
                    with located(f"{SECTIONS[section].noun} {name}"):
                        raise name_is_kept(rival, taken[name_key(name)])


def after_rename(yard: Yard, rename: Rename) -> Yard:
    """It is refused if the new name is another's, because two histories can't become one."""
    section, old, new = rename.section, rename.old, rename.new
    noun = noun_of(section)
    if section in ("landings", "mills") and name_key(new) == CRANE:
        raise Refusal(f'"{CRANE}" stands for the crane. Give the {noun} another name.')
    if old == new:
        raise Refusal(f"{old} is its name already.")
    _refuse_taken(yard, section, new, old)
    for rival in _RIVALS.get(section, ()):
        _refuse_taken(yard, rival, new)
    return with_new_names(yard, {(kind, old): new for kind in rename.kinds})


def with_short_name(yard: Yard, section: str, name: str, short: str) -> Yard:
    """An empty one takes it away."""
    if section == HAULIERS or "short" not in SECTIONS[section].keys:
        raise Refusal(f"A {noun_of(section)} has no short name.")
    tables = [table_of(part) for part in parts_in(yard, section)]
    table = next(each for each in tables if each["name"] == name)
    table.pop("short", None)
    if short.strip():
        table["short"] = short
    parts: dict[str, Any] = {field_of(section): read_parts(section, tables)}
    return replace(yard, **parts)


def case_changes(before: Yard, after: Yard) -> list[Rename]:
    """A name in another letter case is the same name."""
    renames = []
    for section in RENAMEABLE:
        known: dict[str, list[str]] = {}
        for name in every_name(before, section):
            known.setdefault(name_key(name), []).append(name)
        for new in names_in(after, section):
            # A store of the first release may know several spellings, each with its own history.
            spellings = known.get(name_key(new), [])
            if len(spellings) == 1 and spellings != [new]:
                renames.append(Rename(section, spellings[0], new))
    return renames
