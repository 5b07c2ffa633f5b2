"""Two mills an hour apart, each next to the landing whose wood the other wants."""

from dataclasses import replace

from haulboard.engine.model.hours import Hours
from haulboard.engine.model.roads import Leg, Place, Road
from haulboard.engine.model.stations import Window
from haulboard.engine.model.wood import Order
from haulboard.engine.model.yard import Mill
from haulboard.engine.yard_file.file import yard_from_document

EAST_MILL = Place("East mill")


def two_mills(trucks=1, **group):
    """West is 15 minutes from the yard and has pulp. East is as near East mill and has spruce."""
    landings = [
        {"name": name, "cost": 100, "round_trip_minutes": 2 * out + 15, "outbound_minutes": out}
        | {"loads_per_hour": 4, "stock": {product: 6}}
        for name, out, product in (("West", 15, "pulp"), ("East", 60, "spruce"))
    ]
    settings = {"name": "Two mills", "timezone": "UTC", "turnaround_minutes": 15}
    settings["unloading"] = [{"hours": "Mon 06:00-18:00", "per_hour": 2}]
    products = [{"name": "spruce", "revenue_per_load": 400}, {"name": "pulp", "max_per_day": 0}]
    fleet = {"names": [f"T{number + 1}" for number in range(trucks)], "shift": "06:00-13:00"}
    yard = yard_from_document(
        {"yard": settings, "products": products, "landings": landings, "trucks": [fleet]}
    )
    crane = Window(Hours(360, 1080, days=(0,)), 2)
    return replace(
        yard,
        trucks=(replace(yard.trucks[0], **group),),
        other_mills=(Mill(name="East mill", unloading=(crane,), turnaround_minutes=15),),
        other_orders=(Order(mill="East mill", product="pulp", revenue_per_load=400),),
        other_roads=(
            Road(Place("yard"), EAST_MILL, Leg(60, 70)),
            Road(Place("West", is_landing=True), EAST_MILL, Leg(60, 70)),
            Road(Place("East", is_landing=True), EAST_MILL, Leg(15, 10)),
        ),
    )
