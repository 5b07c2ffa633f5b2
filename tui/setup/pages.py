"""The set-up pages, and the values on each."""

from dataclasses import dataclass, replace
from functools import partial

from haulboard.engine.yard_file.draft import KEYS


@dataclass(frozen=True)
class Field:
    """One value on a page."""

    key: str
    # In a table, a label's two lines are parted by a bar.
    label: str
    width: int
    # Added to the key's meaning in the hint.
    advice: str = ""
    # Enter passes over what few yards need. Tab and the arrows reach it.
    rare: bool = False
    # Enter stops at it all the same, once any row has it.
    usual_if_used: bool = False
    # Enter stops at it too, in a row that has none of these keys.
    in_place_of: tuple[str, ...] = ()
    # What a new row starts with, if there is no row above to copy from.
    carried: str = ""


@dataclass(frozen=True)
class Page:
    """Some values of one section, as a list or as a table."""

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

    @property
    def a_row(self) -> str:
        return f"{'an' if self.row_noun[0] in 'aeiou' else 'a'} {self.row_noun}"

    def hint(self, field: Field) -> str:
        meaning = KEYS[self.section][field.key].meaning
        return f"{meaning[0].upper()}{meaning[1:]}. {field.advice}".strip()


_SUCH_HOURS = "Such as 06:00-22:00, or Mon-Fri 06:00-22:00."
_WHICH_UNITS = "Type metric, or us for short tons and miles. Figures are converted."
_BY_PRODUCT = "Such as 12, or by product: spruce 9, pulp 3."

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
        Field("holidays", "Holidays", 50, "Put commas between them.", rare=True),
        Field("spread", "Spread of trip times", 12, rare=True),
        Field("units", "Units", 16, _WHICH_UNITS, rare=True),
    ),
)
CRANE = Page(
    "Crane",
    "unloading",
    "When the yard unloads, and how fast. After a break, start a new row.",
    (
        Field("hours", "|hours", 22, _SUCH_HOURS),
        Field("per_hour", "loads|per hour", 10),
        Field("min_per_hour", "least|per hour", 10, "Blank for none.", rare=True),
    ),
    row_noun="window",
)
_MAXIMUMS = ("max_loads", "max_tonnes")
_STOCK = Field(
    "stock", "stock|loads", 8, _BY_PRODUCT, rare=True, usual_if_used=True, in_place_of=_MAXIMUMS
)
_STOCK_FIELDS = (
    _STOCK,
    replace(_STOCK, key="produces", label="cut|a day"),
    Field("room", "room|loads", 5, "Blank for no limit.", rare=True),
)
_SHORT = Field("short", "short|name", 10, "Blank to let the board shorten it.", rare=True)
LANDINGS = Page(
    "Landings",
    "landings",
    "Where the wood is: one row for each landing.",
    (
        Field("name", "|name", 20, "Type over it to rename it."),
        Field("min_loads", "min|loads", 5, "Blank for none."),
        Field("max_loads", "max|loads", 5, "Leave it blank to give a stock in its place."),
        Field("round_trip_minutes", "trip|mins", 5, "In minutes, or as 2:30."),
        Field("cost", "trip|cost", 6, carried="150"),
        Field("loads_per_hour", "loads|/hour", 5, "In loads an hour.", carried="4"),
        Field(
            "hours", "loader|hours", 12, "Such as Mon-Fri 05:00-17:00, Sat 06:00-12:00.", rare=True
        ),
        Field("outbound_minutes", "way|out", 4, "In minutes.", rare=True),
        Field("min_tonnes", "min|tonnes", 6, "For mixed fleets.", rare=True),
        Field("max_tonnes", "max|tonnes", 6, "For mixed fleets.", rare=True),
        Field("loading_minutes", "loading|mins", 7, "It counts in drivers' hours.", rare=True),
        *_STOCK_FIELDS,
        _SHORT,
    ),
    row_noun="landing",
)
_DUTY = Field("duty", "hours|rules", 13, "Not legal advice.")
TRUCKS = Page(
    "Trucks",
    "trucks",
    "One row for each group of trucks that work alike.",
    (
        Field("names", "|names", 26, 'Such as T1-T12, or T1, T5, Big Red, "07-12".'),
        Field(
            "shift", "|shift", 12, "Such as 05:00-18:00, or Mon-Fri 05:00-18:00, Sat 05:00-12:00."
        ),
        Field("payload_tonnes", "payload|tonnes", 7, "Needed only where tonnes count.", rare=True),
        Field("cost_factor", "cost|factor", 6, "Blank for 1.", rare=True),
        Field("landings", "only these|landings", 21, "Such as L1, L4.", rare=True),
        Field("products", "only these|products", 14, "Such as spruce, fir.", rare=True),
        replace(_DUTY, rare=True),
        Field("home", "|home", 10, "One from the Homes page.", rare=True),
        Field("haulier", "|haulier", 14, rare=True),
        Field("plates", "|plates", 24, "Such as T1 = AB 123, T2 = CD 456.", rare=True),
    ),
    row_noun="group",
)
STOCK = Page(
    "Stock",
    "landings",
    "Wood that carries over. A stock that you change counts from the start of today.",
    tuple(replace(each, width=20, rare=False) for each in _STOCK_FIELDS[:2]) + _STOCK_FIELDS[2:],
    row_label="name",
)
_IN_TONNES = (
    Field("min_tonnes_per_week", "min tonnes|a week", 10, "Blank for none."),
    Field("max_tonnes_per_week", "max tonnes|a week", 10, "Blank for no limit."),
    Field("min_tonnes_per_day", "min tonnes|a day", 10, "Blank for none."),
    Field("max_tonnes_per_day", "max tonnes|a day", 10, "Blank for no limit."),
)
_DECK = (
    Field("deck_tonnes", "deck|tonnes", 7, "A new figure is a count."),
    Field("deck_min", "deck|min", 7, "Blank for none."),
    Field("deck_max", "deck|max", 7, "Blank for no limit."),
    Field("deck_uses", "saw's hours|at tonnes an hour", 27, "Such as Mon-Fri 06:00-22:00 at 20."),
)
_TERMS = (
    Field("revenue_per_load", "revenue|a load", 8),
    Field("min_per_week", "min|a week", 7, "Blank for none."),
    Field("max_per_week", "max|a week", 7, "Blank for no limit."),
    Field("min_per_day", "min|a day", 7, "Blank for none.", rare=True),
    Field("max_per_day", "max|a day", 7, "Blank for no limit.", rare=True),
    Field("revenue_per_tonne", "revenue|a tonne", 8, "Trucks need a payload.", rare=True),
    *(replace(each, rare=True, usual_if_used=True) for each in (*_IN_TONNES, *_DECK)),
)
PRODUCTS = Page(
    "Products",
    "products",
    "The kinds of wood, with their prices and the mill's orders.",
    (
        Field("name", "|name", 16, "Type over it to rename it."),
        *_TERMS,
        Field("tonnes_per_m3", "tonnes|an m3", 6, "For orders and counts in m3.", rare=True),
        _SHORT,
    ),
    row_noun="product",
)
DECKS = Page(
    "Decks",
    "products",
    "The wood in your own mill's yard. Another mill's is on the Orders page.",
    _DECK,
    row_label="name",
)
_OVER_THE_RULES = "Blank for what the rules say."
DUTY = Page(
    "Drivers' hours",
    "trucks",
    "Each group's rules, and any limits of your own in place of theirs.",
    (
        _DUTY,
        Field("max_driving_hours", "max hours|driving", 9, _OVER_THE_RULES, rare=True),
        Field("max_work_hours", "max hours|of work", 9, _OVER_THE_RULES, rare=True),
        Field("max_span_hours", "max hours|in all", 9, _OVER_THE_RULES, rare=True),
        Field("rest_hours", "hours|of rest", 7, _OVER_THE_RULES, rare=True),
        Field("break_minutes", "break|mins", 5, _OVER_THE_RULES, rare=True),
        Field("break_after_driving_hours", "after hours|driving", 11, _OVER_THE_RULES, rare=True),
        Field("break_after_work_hours", "after hours|of work", 11, _OVER_THE_RULES, rare=True),
        Field("max_week_hours", "hours|a week", 6, "Blank for none.", rare=True),
    ),
    row_label="names",
)
_MINUTES_TO = Field("minutes_to", "minutes by|direct roads", 24, "Such as yard 60, L1 43, L4 70.")
_KM_TO = Field(
    "km_to", "km by|direct roads", 24, "Such as yard 55, L1 38.", rare=True, usual_if_used=True
)
HOMES = Page(
    "Homes",
    "homes",
    "Where trucks spend the night. Give a group its home on the Trucks page.",
    (
        Field("name", "|name", 16),
        Field("minutes_to_yard", "minutes|to yard", 8),
        replace(_MINUTES_TO, width=48, advice="Such as L1 43, L4 70."),
        _KM_TO,
    ),
    row_noun="home",
)
DRIVERS = Page(
    "Drivers",
    "drivers",
    "Who drives each truck, and how to reach them.",
    (
        Field("truck", "|truck", 10),
        Field("name", "|name", 20),
        Field("phone", "|phone", 16),
        Field("notify", "messages|go to", 26, "A number, an email address or a topic."),
        Field(
            "shift",
            "own|shift",
            20,
            "Such as 04:00-14:00. For a second shift, give the truck a second row.",
            rare=True,
            usual_if_used=True,
        ),
    ),
    row_noun="driver",
)
VISITORS = Page(
    "Visitors",
    "visitors",
    "Other people's trucks that take a share of the crane.",
    (Field("hours", "|hours", 22, _SUCH_HOURS), Field("per_hour", "trucks|per hour", 10)),
    row_noun="window",
)
_IF_USED = partial(Field, rare=True, usual_if_used=True)
RATES = Page(
    "Hauliers' rates",
    "rates",
    "A load is paid by the rate that names most. For a new price, start a new row.",
    (
        Field("haulier", "|haulier", 12, "One from the Trucks page."),
        Field("landing", "|landing", 9),
        Field("from", "first|day", 10, "Blank for all days up to its last."),
        Field("until", "last|day", 10, "Blank if it has no end."),
        Field("per_load", "pay|a load", 7),
        Field("per_tonne", "pay|a tonne", 7),
        Field("fuel_percent", "fuel|%", 5),
        _IF_USED("mill", "|mill", 9),
        _IF_USED("product", "|product", 9),
        _IF_USED("per_tonne_km", "pay a|tonne-km", 8, "The roads need their km."),
        _IF_USED("per_tonne_hour", "pay a|tonne-hour", 10),
        _IF_USED("bands", "bands of|distance", 28, "Such as 40 km at 7.35, 80 km at 9.10."),
        _IF_USED("min_tonnes", "min|tonnes", 6),
        _IF_USED("max_tonnes", "max|tonnes", 6),
        _IF_USED("waiting_per_hour", "waiting|an hour", 7),
        _IF_USED("free_minutes", "free|mins", 5),
    ),
    row_noun="rate",
)
MILLS = Page(
    "Mills",
    "mills",
    "The other mills that your wood goes to. Each needs a road and an order.",
    (
        Field("name", "|name", 16, "Type over it to rename it."),
        Field(
            "unloading",
            "crane's hours|at loads an hour",
            25,
            "Such as Mon-Fri 06:00-18:00 at 4, Sat 06:00-12:00 at 2. "
            "For the least that it needs an hour: 06:00-18:00 at 4 min 1.",
        ),
        _MINUTES_TO,
        Field("reported", "|reported", 8, "Type no if nobody there tells you. Blank for yes."),
        _KM_TO,
        Field("turnaround_minutes", "turnaround|minutes", 10, rare=True),
        Field(
            "visitors",
            "visitors' hours|at trucks an hour",
            25,
            "Such as 07:00-15:00 at 2.",
            rare=True,
        ),
        _SHORT,
    ),
    row_noun="mill",
)
ORDERS = Page(
    "Orders",
    "orders",
    "What each mill takes. The yard's own orders are on the Products page.",
    (
        Field("mill", "|mill", 14, "One from the Mills page."),
        Field("product", "|product", 12, "One from the Products page, if there are any."),
        *_TERMS,
    ),
    row_noun="order",
)
_BOTH_WAYS = "A road holds both ways, unless the other end gives it too."
LANDING_ROADS = Page(
    "Roads from landings",
    "landings",
    _BOTH_WAYS,
    (_MINUTES_TO, replace(_KM_TO, rare=False)),
    row_label="name",
)
YARD_ROADS = Page(
    "Roads from the yard",
    "yard",
    _BOTH_WAYS,
    (
        Field("minutes_to", "Minutes to", 50, "Such as L1 43, L4 70."),
        Field("km_to", "Kilometres to", 50, "Such as L1 38, L4 61."),
    ),
)
RUNNING_COSTS = Page(
    "Costs, self-loaders",
    "trucks",
    "What each group costs, in place of the landings' costs, and where it goes.",
    (
        Field("cost_per_hour", "cost|an hour", 8, "Time parked is free."),
        Field("cost_per_km", "cost|a km", 8, "The roads need their km."),
        Field("self_loading", "self-|loading", 8, "Type yes or no."),
        Field("mills", "only these|mills", 24, "Such as yard, Kenora."),
    ),
    row_label="names",
)
_ON_THE_MAP = (
    Field("lat", "|latitude", 12),
    Field("lon", "|longitude", 12),
    Field("radius_m", "radius|metres", 7, "Blank for 300."),
)
_FROM_A_MAP = "Copy them from a map. A truck's stops there are then reported by its tracker."
TRACKERS = Page(
    "Trackers",
    "trucks",
    "The id that each truck's tracker or phone goes by.",
    (Field("trackers", "|trackers", 48, "Such as T1 = 356938, T2 = 356941."),),
    row_label="names",
)
YARD_POSITION = Page(
    "Where the yard is",
    "yard",
    _FROM_A_MAP,
    (
        Field("lat", "Latitude", 12),
        Field("lon", "Longitude", 12),
        Field("radius_m", "Radius, metres", 12, "Blank for 300."),
        Field("keep_positions_days", "Keep positions, days", 12, "Blank for 30."),
    ),
)
LANDING_POSITIONS, MILL_POSITIONS, HOME_POSITIONS = (
    Page(f"Where the {section} are", section, _FROM_A_MAP, _ON_THE_MAP, row_label="name")
    for section in ("landings", "mills", "homes")
)
# Every yard needs the first, and a first run leads through them.
MAIN_PAGES = (YARD, CRANE, LANDINGS, TRUCKS)
MORE_PAGES = (PRODUCTS, STOCK, DUTY, HOMES, DRIVERS, VISITORS, RATES, DECKS)
REGION_PAGES = (MILLS, ORDERS, LANDING_ROADS, YARD_ROADS, RUNNING_COSTS)
POSITION_PAGES = (TRACKERS, YARD_POSITION, LANDING_POSITIONS, MILL_POSITIONS, HOME_POSITIONS)
EVERY_PAGE = (*MAIN_PAGES, *MORE_PAGES, *REGION_PAGES, *POSITION_PAGES)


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
