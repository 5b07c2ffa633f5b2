"""The tables that change a yard, each named for its section of the yard file."""

from dataclasses import replace

from haulboard.engine.tables import layouts
from haulboard.engine.tables.layouts import Layout
from haulboard.engine.yard_file.draft import DUTY_LIMITS

_SHORT = "short name,abbreviation,abbrev"
_LANDINGS = replace(
    layouts.LANDINGS,
    headings={
        **layouts.LANDINGS.headings,
        "short": _SHORT,
        "loading_minutes": "loading time",
        "stock": "in stock,inventory,roadside stock",
        "produces": "production,daily production,cut per day",
        "room": "storage",
        # With it, a landing has a row for each product in its stock.
        "product": "assortment,species",
    },
)
_TRUCKS = replace(
    layouts.TRUCKS,
    headings={
        **layouts.TRUCKS.headings,
        "products": "allowed products",
        "duty": "preset,hours rules,hours of service,hos,hos rules",
        **dict.fromkeys(DUTY_LIMITS, ""),
        "home": "home base",
        "haulier": "hauler,carrier,contractor",
        "plate": "plates,licence plate,license plate,number plate,registration",
    },
)
_PRODUCTS = Layout(
    "products",
    {
        "name": "product,product name,assortment,species",
        "short": _SHORT,
        "revenue_per_load": "price per load",
        "revenue_per_tonne": "price per tonne",
        "min_per_day": "minimum per day,daily minimum,loads per day,loads a day,loads/day",
        "max_per_day": "maximum per day,daily maximum",
        "min_per_week": "minimum per week,weekly minimum,weekly order,"
        "loads per week,loads a week,loads/week,loads/wk",
        "max_per_week": "maximum per week,weekly maximum",
    },
    (("name",),),
)
_HOMES = Layout(
    "homes",
    {"name": "home,home name", "minutes_to_yard": "to yard", "minutes_to": "direct roads"},
    (("name",),),
)
_DRIVERS = Layout(
    "drivers",
    {
        "truck": f"{layouts.TRUCK_HEADINGS},unit",
        "name": "driver,driver name",
        "phone": "phone number,telephone,tel,mobile,cell",
        "notify": "",
    },
    (("truck",),),
)
YARD_LAYOUTS = (_LANDINGS, _TRUCKS, _PRODUCTS, _HOMES, _DRIVERS)
