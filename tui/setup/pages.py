"""The set-up pages, and the values on each."""

from dataclasses import dataclass

from haulboard.engine.yard.draft import KEYS


@dataclass(frozen=True)
class Field:
    key: str
    # In a table, a label's two lines are parted by a bar.
    label: str
    width: int
    # Added to the key's meaning in the hint.
    advice: str = ""
    # Enter passes over what few yards need. Tab and the arrows reach it.
    rare: bool = False
    # What a new row starts with, if there is no row above to copy from.
    carried: str = ""


@dataclass(frozen=True)
class Page:
    title: str
    section: str
    about: str
    fields: tuple[Field, ...]
    # What a row is, on a page where rows can be added and removed.
    row_noun: str = ""
    # A key that is shown before each row and can't be changed here.
    row_label: str = ""

    @property
    def is_table(self) -> bool:
        return self.section != "yard"

    def hint(self, field: Field) -> str:
        meaning = KEYS[self.section][field.key].meaning
        return f"{meaning[0].upper()}{meaning[1:]}. {field.advice}".strip()


YARD = Page(
    "Yard",
    "yard",
    "Type over a value to change it, or press Enter to keep it.",
    (
        Field("name", "Name", 40),
        Field("timezone", "Time zone", 40, "Every time on the board is in it."),
        Field(
            "revenue_per_load",
            "Revenue per load",
            12,
            "Loads above a landing's minimum are planned only if they earn more than they cost.",
        ),
        Field("turnaround_minutes", "Turnaround, minutes", 12),
        Field("waiting_cost_per_hour", "Waiting cost per hour", 12),
        Field("revenue_per_tonne", "Revenue per tonne", 12, "Trucks need a payload.", rare=True),
        Field("slot_minutes", "Slot, minutes", 12, rare=True),
        Field("late_after_minutes", "Late after, minutes", 12, rare=True),
        Field("overnight", "Overnight", 12, "Type yes or no.", rare=True),
        Field("day_starts", "Day starts", 12, rare=True),
    ),
)
CRANE = Page(
    "Crane",
    "unloading",
    "When the yard unloads, and how fast. After a break, start a new row.",
    (
        Field("hours", "|hours", 16, "Such as 06:00-22:00."),
        Field("per_hour", "loads|per hour", 10),
        Field("min_per_hour", "least|per hour", 10, "Blank for none.", rare=True),
    ),
    row_noun="window",
)
LANDINGS = Page(
    "Landings",
    "landings",
    "Where the wood is: one row for each landing.",
    (
        Field("name", "|name", 14, "A new name makes a new landing; the old keeps its history."),
        Field("min_loads", "min|loads", 5, "Blank for none."),
        Field("max_loads", "max|loads", 5),
        Field("round_trip_minutes", "trip|mins", 5, "The round trip, in minutes."),
        Field("cost", "trip|cost", 6, carried="150"),
        Field("loads_per_hour", "loads|/hour", 5, "In loads an hour.", carried="4"),
        Field("hours", "loader|hours", 12, "Such as 05:00-12:00, 13:00-17:00.", rare=True),
        Field("outbound_minutes", "way|out", 4, "In minutes.", rare=True),
        Field("min_tonnes", "min|tonnes", 6, "For mixed fleets.", rare=True),
        Field("max_tonnes", "max|tonnes", 6, "For mixed fleets.", rare=True),
    ),
    row_noun="landing",
)
TRUCKS = Page(
    "Trucks",
    "trucks",
    "One row for each group of trucks that work alike.",
    (
        Field("names", "|names", 26, 'Such as T1-T12, or T1, T5, Big Red, "07-12".'),
        Field("shift", "|shift", 12, "Such as 05:00-18:00."),
        Field("payload_tonnes", "payload|tonnes", 7, "Needed only where tonnes count.", rare=True),
        Field("cost_factor", "cost|factor", 6, "Blank for 1.", rare=True),
        Field("landings", "only these|landings", 21, "Such as L1, L4.", rare=True),
    ),
    row_noun="group",
)


def quotas_page(*, in_tonnes: bool) -> Page:
    units = ("loads", "tonnes") if in_tonnes else ("loads",)
    return Page(
        "Quotas",
        "landings",
        "Each landing's loads for the day. They hold until you change them again.",
        tuple(
            Field(f"{end}_{unit}", f"{end}|{unit}", 8) for unit in units for end in ("min", "max")
        ),
        row_label="name",
    )
