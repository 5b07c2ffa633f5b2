"""A made-up yard whose names are as long, and as alike, as real ones."""

from haulboard.engine.yard_file.file import yard_from_document

TRUITE, LOUTRE, DRAVEURS = "Lac à la Truite", "Lac à la Loutre", "Chemin des Draveurs"
NORTH, SOUTH, MOOSE = "Block 117 North", "Block 117 South", "Moose Lake Road"
LANDINGS = (TRUITE, LOUTRE, DRAVEURS, NORTH, SOUTH, MOOSE)
SAWLOG, PULP = "spruce sawlog", "spruce pulp"
DRIVERS = {"T1": "Jean Lacasse", "T2": "Jean Côté", "T3": "Marie-Ève Roy"}


def real_document(trucks=6, **group):
    landing = {"cost": 150, "round_trip_minutes": 120, "loads_per_hour": 12}
    stock = {"stock": {SAWLOG: 20, PULP: 10}, "min_loads": 1, "max_loads": 12}
    return {
        "yard": {
            "name": "Scierie du Nord",
            "timezone": "America/Toronto",
            "revenue_per_load": 500,
            "turnaround_minutes": 15,
            "unloading": [{"hours": "05:00-22:00", "per_hour": 12}],
        },
        "products": [{"name": SAWLOG}, {"name": PULP}],
        "landings": [{"name": name, **landing, **stock} for name in LANDINGS],
        "trucks": [{"names": [f"T{number}" for number in range(1, trucks + 1)], **group}],
        "drivers": [{"truck": truck, "name": name} for truck, name in DRIVERS.items()],
    }


def real_yard(trucks=6, short=None, **group):
    document = real_document(trucks, **group)
    for part in document["landings"] + document["products"]:
        if part["name"] in (short or {}):
            part["short"] = short[part["name"]]
    return yard_from_document(document)
