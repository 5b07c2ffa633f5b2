"""The tables that change a yard, each named for its section of the yard file."""

from dataclasses import replace

from haulboard.engine.model.units import MILE
from haulboard.engine.tables import layouts
from haulboard.engine.tables.layouts import Layout
from haulboard.engine.tables.units import HOURS, MINUTES, MONEY, MONEY_A_TONNE, WEIGHTS, Measure
from haulboard.engine.yard_file.draft import DUTY_LIMITS
from haulboard.engine.yard_file.keys import PRICES

_SHORT = "short name,abbreviation,abbrev"
_ROADS_TO = {"minutes_to": "direct roads", "km_to": "kilometres to,kilometers to"}
_ON_THE_MAP = {
    "lat": "latitude,breite",
    "lon": "longitude,lng,long,lange",
    "radius_m": "radius,radius metres,radius meters",
}
_TERMS = {
    "revenue_per_load": "price per load,price/load",
    "revenue_per_tonne": "price per tonne,price/tonne",
    "min_per_day": "minimum per day,daily minimum,loads per day,loads a day,loads/day,min/day",
    "max_per_day": "maximum per day,daily maximum,max/day",
    "min_per_week": "minimum per week,weekly minimum,weekly order,"
    "loads per week,loads a week,loads/week,loads/wk,min/week",
    "max_per_week": "maximum per week,weekly maximum,max/week",
    "min_tonnes_per_day": "tonnes per day,tonnes a day,tonnes/day,t/day,daily tonnes",
    "max_tonnes_per_day": "maximum tonnes per day,max tonnes a day,max tonnes/day",
    "min_tonnes_per_week": "tonnes per week,tonnes a week,tonnes/week,t/week,t/wk,weekly tonnes",
    "max_tonnes_per_week": "maximum tonnes per week,max tonnes a week,max tonnes/week",
    "deck_tonnes": "deck,on deck,deck count",
    "deck_min": "deck minimum,min deck,minimum deck",
    "deck_max": "deck maximum,max deck,maximum deck",
    "deck_uses": "uses,saw,saw uses",
}
_MILL = "mill name,usine,werk"
_KM_IN = dict.fromkeys(("km", "kms", "kilometres", "kilometers"), 1.0)
_KM_IN |= dict.fromkeys(("mi", "mile", "miles"), MILE.size)
_HOURS_IN = dict.fromkeys(("h", "hr", "hour"), 1.0)
_CENTS = {"cents": 0.01}
_MONEY_AN_HOUR = Measure("money an hour", _CENTS, _HOURS_IN, is_money=True)
_HAULIER = "hauler,carrier,contractor"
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
        **_ROADS_TO,
        **_ON_THE_MAP,
    },
)
_TRUCKS = replace(
    layouts.TRUCKS,
    headings={
        **layouts.TRUCKS.headings,
        "products": "allowed products",
        "duty": "preset,hours rules,hours of service,hos,hos rules",
        **dict.fromkeys(DUTY_LIMITS, ""),
        "home": "home base,base",
        "haulier": _HAULIER,
        "plate": "plates,licence plate,license plate,number plate,registration",
        "tracker": "trackers,tracker id,device id,unique id,imei",
        "cost_per_hour": "cost/h,cost/hr,cost/hour,hourly cost,hourly rate,rate per hour,"
        "rate/h,rate/hr,rate/hour",
        "cost_per_km": "cost/km,cost per kilometre,cost per kilometer,rate per km,rate/km,km rate",
        "mills": "allowed mills",
        "self_loading": "self loader,self load,own crane",
    },
    measures={
        "cost_per_hour": _MONEY_AN_HOUR,
        "cost_per_km": Measure("money a km", _CENTS, _KM_IN, is_money=True),
    },
)
_PRODUCTS = Layout(
    "products",
    {
        "name": "product,product name,assortment,species",
        "short": _SHORT,
        "tonnes_per_m3": "t/m3,tonnes/m3,density",
        **_TERMS,
    },
    (("name",),),
)
_HOMES = Layout(
    "homes",
    {"name": "home,home name", "minutes_to_yard": "to yard", **_ROADS_TO, **_ON_THE_MAP},
    (("name",),),
)
_DRIVERS = Layout(
    "drivers",
    {
        "truck": f"{layouts.TRUCK_HEADINGS},unit",
        "name": "driver,driver name",
        "phone": "phone number,telephone,tel,mobile,cell",
        "notify": "",
        "shift": "shift hours,driver shift,hours",
    },
    (("truck",),),
)
_MILLS = Layout(
    "mills",
    {
        "name": f"mill,{_MILL}",
        "short": _SHORT,
        "unloading": "",
        # With these three, a mill may have a row for each window of its crane.
        "hours": "unloading hours,crane hours,opening hours,working hours,open",
        "per_hour": "loads per hour,unloads per hour,unloading rate,unloading per hour,"
        "loads an hour,loads/hour,loads/hr,loads/h,trucks per hour,rate",
        "min_per_hour": "minimum per hour",
        "turnaround_minutes": "turnaround,turnaround time",
        "visitors": "",
        "reported": "",
        **_ROADS_TO,
        **_ON_THE_MAP,
    },
    (("name",),),
)
_ORDERS = Layout(
    "orders",
    {"mill": f"{_MILL},customer,destination", "product": layouts.PRODUCT_HEADINGS, **_TERMS},
    (("mill",),),
)
ROADS = Layout(
    "roads",
    {
        "from": "origin,from place,source,start,de,von,landing",
        "to": "destination,to place,dest,end,vers,nach,mill",
        "minutes": "mins,min,time,drive time,driving time,travel time,duration,"
        "drive minutes,driving minutes,travel minutes",
        "km": "kms,kilometres,kilometers,distance,length",
        "hours": "hrs,drive hours,driving hours,travel hours",
        "miles": "mi,mileage",
    },
    (("from",), ("to",), ("minutes", "km", "hours", "miles")),
    measures={
        "minutes": MINUTES,
        "km": Measure("km", _KM_IN),
        "hours": HOURS,
        "miles": Measure("miles", {unit: km / MILE.size for unit, km in _KM_IN.items()}),
    },
)
_A_TONNE_AND = {
    name: {
        f"{weight}{joint}{unit}": tonnes * size
        for weight, tonnes in WEIGHTS.items()
        for joint in ("", "-", " ", "·")
        for unit, size in units.items()
    }
    for name, units in (("km", _KM_IN), ("hour", _HOURS_IN))
}


def _per(unit: str, *others: str) -> str:
    """The headings of a price for this unit."""
    forms = ("rate per {}", "rate/{}", "pay per {}", "pay/{}", "per {}", "$/{}")
    return ",".join(form.format(each) for each in (unit, *others) for form in forms)


_RATES = Layout(
    "rates",
    {
        "haulier": _HAULIER,
        "landing": layouts.LANDING_HEADINGS,
        "mill": f"{_MILL},destination",
        "product": layouts.PRODUCT_HEADINGS,
        "from": "valid from,from date,effective,effective from,effective date,start date,start",
        "until": "valid until,valid to,to date,effective to,expires,end date,end,to",
        "per_load": f"{_per('load', 'trip')},load rate",
        "per_tonne": f"{_per('tonne', 't')},tonne rate",
        "per_tonne_km": f"{_per('tonne km', 'tkm')},tonne km rate",
        "per_tonne_hour": f"{_per('tonne hour', 'tonne hr')},tonne hour rate",
        "bands": "distance bands",
        # With it, a rate has a row for each band.
        "up_to_km": "up to,max km,km up to,band",
        "min_tonnes": "minimum tonnes,minimum weight,min weight",
        "max_tonnes": "maximum tonnes,maximum weight,max weight",
        "fuel_percent": "fuel,fuel surcharge,fuel surcharge percent,fuel pct,fsc",
        "waiting_per_hour": "waiting,waiting rate,waiting/h,waiting/hr,waiting/hour,detention",
        "free_minutes": "free time,free mins,free waiting",
    },
    (PRICES,),
    measures={
        "per_load": MONEY,
        "per_tonne": MONEY_A_TONNE,
        "per_tonne_km": Measure("money a tonne-km", _CENTS, _A_TONNE_AND["km"], is_money=True),
        "per_tonne_hour": Measure(
            "money a tonne-hour", _CENTS, _A_TONNE_AND["hour"], is_money=True
        ),
        "up_to_km": Measure("km", _KM_IN),
        "fuel_percent": Measure("per cent", dict.fromkeys(("%", "pct", "percent"), 1.0)),
        "waiting_per_hour": _MONEY_AN_HOUR,
    },
)
YARD_LAYOUTS = (_LANDINGS, _TRUCKS, _PRODUCTS, _HOMES, _DRIVERS, _MILLS, _ORDERS, ROADS, _RATES)
