"""The kinds of table that haulboard reads, and the headings by which it knows their columns."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

MOMENTS = ("departed", "loaded", "arrived", "unloaded", "planned")


def heading_key(heading: str) -> str:
    """Headings with the same key are the same, whatever their case, accents and spacing."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading).casefold()))


@dataclass(frozen=True, eq=False)
class Layout:
    name: str
    # Each column with its other headings, the likeliest first.
    headings: Mapping[str, str]
    # One column of each group must be there.
    required: tuple[tuple[str, ...], ...]
    # Whether it has a column for each hour of the day as well.
    hourly: bool = False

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


def _moment_headings(column: str, others: str) -> dict[str, str]:
    words = [column, *others.split(",")]
    return {
        column: ",".join([others, *(f"{word} at,{word} date time" for word in words)]),
        f"{column}_date": ",".join(
            f"{word} date,date {word},date of {word},{word} day" for word in words
        ),
        f"{column}_time": ",".join(f"{word} time,time {word},time of {word}" for word in words),
    }


_TRUCK = "truck name,truck id,truck no,truck number,vehicle,vehicle id,lorry,camion,lkw"
_LANDING = "landing name,landing id,landing no,site,block,cut block,chantier"
_TONNES = "tonnage,net tonnes,net weight,net,weight,tons,payload tonnes,payload"

TRIPS = Layout(
    "trips",
    {
        "truck": _TRUCK,
        "landing": _LANDING,
        "date": "trip date,day,datum",
        **_moment_headings("departed", "depart,departure,dep,left,out,start,abfahrt"),
        **_moment_headings("loaded", "loading done"),
        **_moment_headings("arrived", "arrive,arrival,arr,returned,return,back,in,end,arrivee"),
        **_moment_headings("unloaded", "unloading done"),
        **_moment_headings("planned", "planned departure,scheduled"),
        "tonnes": _TONNES,
        "empty": "came back empty",
    },
    (("landing",), ("departed", "departed_time"), ("arrived", "arrived_time")),
)
LANDINGS = Layout(
    "landings",
    {
        "name": f"landing,{_LANDING}",
        "min_loads": "minimum loads,loads min,min,minimum",
        "max_loads": "maximum loads,loads max,max,maximum",
        "min_tonnes": "minimum tonnes,tonnes min",
        "max_tonnes": "maximum tonnes,tonnes max",
        "cost": "trip cost,cost per trip,round trip cost",
        "round_trip_minutes": "round trip,round trip time,trip minutes,cycle time",
        "outbound_minutes": "outbound,outbound time",
        "loads_per_hour": "loading rate,loads an hour,loads/hour,loads/h",
        "hours": "loader hours,working hours,opening hours",
    },
    (("name",),),
)
TRUCKS = Layout(
    "trucks",
    {
        "name": f"truck,names,trucks,{_TRUCK}",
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
        "landing": f"name,{_LANDING}",
        "date": "day",
        "loads": "production,produced,production loads,loads produced",
        "tonnes": "production tonnes,tonnes produced",
        "stock": "in stock,inventory",
        "room": "storage,capacity",
    },
    (("landing",), ("date",), ("loads", "tonnes")),
)
