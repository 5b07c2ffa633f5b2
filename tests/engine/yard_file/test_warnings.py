import pytest
import tomli_w

from haulboard.desk.files import load_yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import parse_yard, yard_from_document
from haulboard.engine.yard_file.warnings import own_crane_notes, yard_warnings
from tests.office import EXAMPLES, small_document
from tests.regions import region_document, two_mills

CRANE = [{"hours": "06:00-18:00", "per_hour": 2}]
DRYDEN = {"name": "Dryden", "unloading": CRANE}
ORDER = {"mill": "Dryden", "product": "pulp", "min_per_week": 2}


def region(group=None, **more):
    document = region_document(**(group or {}))
    for section, tables in more.items():
        document[section] = [*document.get(section, []), *tables]
    return document


def drivers(*shifts):
    return [{"truck": "T1", "name": f"D{at}", "shift": each} for at, each in enumerate(shifts)]


def landing(**keys):
    return [{"name": "North", "cost": 1, "loads_per_hour": 2, "max_loads": 3, **keys}]


def test_sound_yards_draw_no_warning():
    unstocked = small_document() | {"products": [{"name": "fir", "min_per_week": 3}]}
    for each in unstocked["landings"]:
        each["stock"] = 0
    weekdays = region({"shift": "Mon-Fri 04:00-03:00"})
    weekdays["drivers"] = drivers("04:00-15:00", "15:00-02:00")
    yards = [two_mills(cost_per_km=1), *map(load_yard, EXAMPLES.glob("*.toml"))]
    for yard in (*yards, yard_from_document(unstocked), yard_from_document(weekdays)):
        assert yard_warnings(yard) == []


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (region(mills=[DRYDEN], orders=[ORDER]), "No road leads from any landing to Dryden."),
        (region(mills=[DRYDEN | {"minutes_to": {"yard": 9}}]), "There is no order for Dryden."),
        (
            region(products=[{"name": "fir"}], orders=[{"mill": "Kenora", "product": "fir"}]),
            "The order of fir for Kenora can't be filled: no landing has fir",
        ),
        (
            region(mills=[DRYDEN | {"minutes_to": {"East": 9}}], orders=[ORDER]),
            "pulp for Dryden can't be filled: no landing with pulp has a road",
        ),
        (region({"mills": ["yard"]}), "pulp for Kenora can't be filled: no truck may haul it"),
        (region(orders=[{"mill": "Kenora", "product": "spruce"}]), "no price and no minimum"),
        (region(landings=landing()), "No road leads from North to any mill."),
        (
            region(
                {"self_loading": True, "landings": ["West", "East"]},
                landings=landing(loads_per_hour=0, round_trip_minutes=60),
            ),
            "There is no loader at North",
        ),
        (
            region({"home": "Farm"}, homes=[{"name": "Farm", "minutes_to": {"Kenora": 5}}]),
            "T1 can't be sent, for want of a road from home to a landing.",
        ),
        (
            region({"home": "Farm"}, homes=[{"name": "Farm", "minutes_to": {"West": 5}}]),
            "T1 can't be sent, for want of a road home from a mill.",
        ),
        (
            region({"cost_per_km": 1}, landings=landing(round_trip_minutes=90)),
            "roads that have no km: North to the yard, North to Kenora.",
        ),
        (region(drivers=drivers("06:00-09:00", "14:00-20:00")), "D1 on T1 lies wholly outside"),
        (region(drivers=drivers("05:00-09:00")), "D0 on T1 lies partly outside"),
    ],
)
def test_each_flaw_is_named_once(document, words):
    (warning,) = yard_warnings(yard_from_document(document))
    assert words in warning


def test_wood_that_was_counted_fills_an_order():
    order = {"mill": "Kenora", "product": "fir", "min_per_day": 1}
    yard = yard_from_document(region(products=[{"name": "fir"}], orders=[order]))
    assert yard_warnings(yard) and not yard_warnings(yard, {("East", "fir")})


def test_terms_are_named_that_no_crane_uses():
    document = region_document()
    del document["yard"]["unloading"]
    (warning,) = yard_warnings(yard_from_document(document))
    assert "[[products]] for spruce are not used" in warning


def test_a_product_that_leaves_the_yards_crane_is_noted_once():
    before = yard_from_document(region_document() | {"orders": []})
    assert "takes no pulp" in own_crane_notes(before, two_mills())[0]
    assert own_crane_notes(None, two_mills()) and not own_crane_notes(two_mills(), two_mills())


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (region(mills=[DRYDEN | {"km_to": {"Wset": 9}}]), 'mill or home "Wset". Did you mean West'),
        (region(mills=[DRYDEN | {"minutes_to": {"dryden": 9}}]), "from Dryden to itself"),
        (region(mills=[DRYDEN | {"short": "west"}]), "also stands for West"),
        (region(mills=[DRYDEN | {"short": "Crane"}]), "stands for the crane"),
        (region(mills=[DRYDEN | {"name": "east"}]), "a landing has that name too"),
        (region(orders=[{"mill": "kenora", "product": "pulp"}]), "two orders for pulp at Kenora"),
        (region(orders=[{"mill": "Kenroa", "product": "pulp"}]), "Did you mean Kenora"),
        (region({"home": "Kenroa"}), "no home or mill .* Did you mean Kenora"),
        (region(landings=landing()), "North: round_trip_minutes is missing .*, or minutes_to"),
        (region(drivers=drivers("06:00-10:00", "09:00-13:00")), "06:00-10:00 overlaps 09:00"),
        (region(drivers=drivers(*(f"{a}:00-{a}:30" for a in range(7)))), "over the limit of 6"),
        (region(mills=[DRYDEN | {"name": f"M{a}"} for a in range(50)]), "over the limit of 50"),
    ],
)
def test_plain_mistakes_in_a_file_are_refused(document, cause):
    with pytest.raises(Refusal, match=cause):
        parse_yard(tomli_w.dumps(document).encode())


def test_a_region_too_large_to_plan_is_refused():
    mills = [DRYDEN | {"name": f"M{at}", "minutes_to": {"yard": 5}} for at in range(40)]
    document = region(
        mills=mills,
        orders=[ORDER | {"mill": each["name"]} for each in mills],
        landings=[landing(name=f"L{at}", round_trip_minutes=90)[0] for at in range(100)],
        homes=[{"name": f"H{at}", "minutes_to_yard": 5} for at in range(30)],
        trucks=[{"names": [f"V{at}"], "home": f"H{at}"} for at in range(30)],
    )
    with pytest.raises(Refusal, match="kinds of truck x mills x lanes"):
        yard_from_document(document)


def test_the_road_from_the_yard_may_differ_from_the_road_to_it():
    document = region_document()
    document["yard"]["minutes_to"] = {"west": 12}
    roads = yard_from_document(document).roads
    assert (roads.to_landing("yard", "West").minutes, roads.to_mill("West", "yard")[0]) == (12, 15)
