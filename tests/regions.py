"""A small made-up region: two mills an hour apart, each next to the wood that the other wants."""

import tomllib

from haulboard.engine.yard_file.file import yard_from_document

TWO_MILLS = """
[yard]
name = "Two mills"
timezone = "UTC"
turnaround_minutes = 15
unloading = [{ hours = "Mon-Fri 06:00-18:00", per_hour = 2 }]

[[mills]]
name = "Kenora"
unloading = [{ hours = "Mon-Fri 06:00-18:00", per_hour = 2 }]
minutes_to = { yard = 60, West = 60, East = 15 }
km_to = { yard = 70, West = 70, East = 10 }

[[products]]
name = "spruce"
revenue_per_load = 400

[[products]]
name = "pulp"

[[orders]]
mill = "Kenora"
product = "pulp"
revenue_per_load = 400

[[landings]]
name = "West"
cost = 100
minutes_to = { yard = 15 }
km_to = { yard = 10 }
loads_per_hour = 4
stock = { pulp = 6 }

[[landings]]
name = "East"
cost = 100
minutes_to = { yard = 60 }
km_to = { yard = 70 }
loads_per_hour = 4
stock = { spruce = 6 }

[[trucks]]
names = ["T1", "T2"]
shift = "06:00-13:00"
"""


def region_document(trucks=1, **group):
    document = tomllib.loads(TWO_MILLS)
    document["trucks"][0] |= {"names": [f"T{number + 1}" for number in range(trucks)], **group}
    return document


def two_mills(trucks=1, **group):
    """West is 15 minutes from the yard and has pulp. East is as near Kenora and has spruce."""
    return yard_from_document(region_document(trucks, **group))


def monday_only(trucks=1, **group):
    """The same with no later day to leave any wood for."""
    document = region_document(trucks, **group)
    for mill in (document["yard"], *document["mills"]):
        mill["unloading"][0]["hours"] = "Mon 06:00-18:00"
    return yard_from_document(document)
