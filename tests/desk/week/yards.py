"""A week small enough to check on paper: two trucks, two landings and two products."""

from haulboard.engine.yard_file.file import yard_from_document


def week_document(**settings):
    def landing(name, cost, **wood):
        hours = {"round_trip_minutes": 120, "loads_per_hour": 4, "hours": ["Mon-Fri 06:00-14:00"]}
        return {"name": name, "cost": cost, **hours, **wood}

    # Each truck has time for three trips a day, so the week has room for thirty loads.
    return {
        "yard": {
            "name": "Week",
            "timezone": "America/Toronto",
            "unloading": [{"hours": "Mon-Fri 06:00-14:00", "per_hour": 4}],
            **settings,
        },
        "products": [
            {"name": "saw", "revenue_per_load": 500},
            {"name": "pulp", "revenue_per_load": 150, "min_per_week": 10, "max_per_day": 2},
        ],
        "landings": [
            landing("L1", 100, stock={"saw": 20, "pulp": 1}, produces={"saw": 2}),
            landing("L2", 200, stock={"pulp": 4}, produces={"pulp": 2}),
        ],
        "trucks": [{"names": ["T1", "T2"], "shift": "Mon-Fri 06:00-13:00"}],
    }


def week_yard(change=lambda document: None, **settings):
    document = week_document(**settings)
    change(document)
    return yard_from_document(document)
