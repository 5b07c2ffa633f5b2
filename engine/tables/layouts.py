"""The kinds of table that haulboard reads, and the headings by which it knows their columns."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from haulboard.engine.tables.units import WOOD, Measure, measure_named

MOMENTS = ("departed", "loaded", "arrived", "unloaded", "planned")


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """Headings with the same key are the same, whatever their case, accents and spacing."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading).casefold()))


@dataclass(frozen=True, eq=False)
class Layout:
    """A kind of table."""

    name: str
    # Each column with its other headings, the likeliest first.
    headings: Mapping[str, str]
    # One column of each group must be there.
    required: tuple[tuple[str, ...], ...]
    # Whether it has a column for each hour of the day as well.
    hourly: bool = False
    # For columns whose names don't say what they measure.
    measures: Mapping[str, Measure] = field(default_factory=dict)

    def measure(self, column: str) -> Measure | None:
        return self.measures.get(column) or measure_named(column)

    def holds_times(self, column: str) -> bool:
        """Dates, moments or times of day, any of which a zone would change."""
        stem = column.removesuffix("_date").removesuffix("_time")
        return column in ("date", "hours", "shift") or f"{stem}_time" in self.headings

    @cached_property
    def _by_key(self) -> dict[str, tuple[str, int]]:
        return {
            heading_key(heading): (column, rank)
            for column, others in self.headings.items()
            for rank, heading in enumerate([column, *filter(None, others.split(","))])
        }

    def column(self, heading: str) -> tuple[str, int] | None:
        """The column that a heading stands for, and how far-fetched that is, from 0."""
        hour = self.hourly and re.fullmatch(
            r"(?:hour|hr|h)?[ _-]*(\d\d?)(?:h|[:.]00(?::00)?)?(?: ?[-–] ?\d\d?(?::00)?)?",
            heading.strip().lower(),
        )
        if hour:
            return f"hour_{int(hour[1])}", 0
        return self._by_key.get(heading_key(heading))


def moment_headings(column: str, others: str) -> dict[str, str]:
    """The columns of a moment: whole, its date alone, and its time alone."""
    words = [column, *others.split(",")]
    return {
        column: ",".join([others, *(f"{word} at,{word} date time" for word in words)]),
        f"{column}_date": ",".join(
            f"{word} date,date {word},date of {word},{word} day" for word in words
        ),
        f"{column}_time": ",".join(f"{word} time,time {word},time of {word}" for word in words),
    }


TRUCK_HEADINGS = "truck name,truck id,truck no,truck number,vehicle,vehicle id,lorry,camion,lkw"
TRUCK_HEADINGS += ",unit no,unit number,unit id,fleet no,fleet number"
LANDING_HEADINGS = "landing name,landing id,landing no,site,block,cut block,chantier"
TONNES_HEADINGS = "tonnage,net tonnes,net weight,net wt,net,weight,tons,payload tonnes,payload"
WEIGHT_UNIT_HEADINGS = "weight units,uom,unit of measure,units,unit"
PRODUCT_HEADINGS = "product name,assortment,sort,species,material,commodity,produit,sortiment"
TICKET_HEADINGS = "ticket no,ticket number,ticket id,ticket nr,docket,docket no,scale ticket"

TRIPS = Layout(
    "trips",
    {
        "truck": TRUCK_HEADINGS,
        "landing": LANDING_HEADINGS,
        "date": "trip date,day,datum",
        **moment_headings("departed", "depart,departure,dep,left,out,start,abfahrt"),
        **moment_headings("loaded", "loading done"),
        **moment_headings("arrived", "arrive,arrival,arr,returned,return,back,in,end,arrivee"),
        **moment_headings("unloaded", "unloading done"),
        **moment_headings("planned", "planned departure,scheduled"),
        "tonnes": TONNES_HEADINGS,
        "weight_unit": WEIGHT_UNIT_HEADINGS,
        "empty": "came back empty",
        "product": PRODUCT_HEADINGS,
        "ticket": TICKET_HEADINGS,
        "assumed": "",
        "from": "from home,from mill,origin",
        "mill": "mill name,to mill,delivered to,destination,usine,werk",
        "driver": "driver name",
        "departure_assumed": "",
        "arrival_assumed": "",
    },
    (("landing",), ("departed", "departed_time"), ("arrived", "arrived_time")),
)
LANDINGS = Layout(
    "landings",
    {
        "name": f"landing,{LANDING_HEADINGS}",
        "min_loads": "minimum loads,loads min,min,minimum",
        "max_loads": "maximum loads,loads max,max,maximum",
        "min_tonnes": "minimum tonnes,tonnes min",
        "max_tonnes": "maximum tonnes,tonnes max",
        "cost": "trip cost,cost per trip,round trip cost",
        "round_trip_minutes": "round trip,round trip time,trip minutes,cycle time",
        "outbound_minutes": "outbound,outbound time",
        "loads_per_hour": "loading rate,loads an hour,loads/hour,loads/hr,loads/h,loads per hr",
        "hours": "loader hours,working hours,opening hours",
    },
    (("name",),),
)
TRUCKS = Layout(
    "trucks",
    {
        "name": f"truck,names,trucks,{TRUCK_HEADINGS},unit",
        "shift": "shift hours,hours,working hours",
        "payload_tonnes": "payload,capacity,capacity tonnes",
        "cost_factor": "",
        "landings": "allowed landings",
    },
    (("name",),),
)
ARRIVALS = Layout(
    "hourly arrivals",
    {
        "yard": "yard name,site,mill",
        "day": "date",
        "unloads_per_hour": "unloading rate,per hour,rate,unloads/hour",
        # Known, so that it draws no remark, but never read: waiting follows from the arrivals.
        "waiting_hours": "",
    },
    (),
    hourly=True,
)
PRODUCTION = Layout(
    "daily production",
    {
        "landing": f"name,{LANDING_HEADINGS}",
        "date": "day",
        "product": PRODUCT_HEADINGS,
        "loads": "production,produced,production loads,loads produced",
        "tonnes": "production tonnes,tonnes produced",
        "stock": "in stock,inventory",
        "room": "storage,capacity",
    },
    (("landing",), ("date",), ("loads", "tonnes")),
    measures={"stock": WOOD, "room": WOOD},
)
