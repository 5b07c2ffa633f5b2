import pytest

from haulboard.desk.reports import corrections, feed, recording
from haulboard.desk.reports.arguments import with_arguments
from haulboard.desk.reports.requests import NotOut, Request
from haulboard.desk.reports.words import parse_words, words_of
from haulboard.engine.day.hauls import haul_route
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.reports.region_room import PULP, SPRUCE, document


@pytest.fixture
def region(open_region):
    return open_region(document()).plan("T1", ("06:00", PULP), ("07:45", SPRUCE))


def test_a_backhaul_follows_the_board(region):
    said = region.say("depart 1")
    assert (said.text, said.warnings) == ("T1 left 06:00 for West, pulp to Kenora. Due 07:30.", ())
    assert region.at("07:30").say("arrive 1").text == (
        "T1 arrived 07:30 at Kenora with pulp from West. Next: 07:45 to East, spruce to the yard."
    )
    assert region.at("07:45").say("depart 1").text.endswith("Due 09:15.")
    assert haul_route(region.desk.yard, region.day.out("T1")).origin == "Kenora"


@pytest.mark.parametrize(
    ("words", "lane"),
    [
        ("1 yard", ("West", "yard", "pulp")),
        ("1 to west to ken", PULP),
        ("1 Kenora pulp West", PULP),
        ("1 East", SPRUCE),
        ("2 West", PULP),
        ("2 West Kenora", PULP),
        ("2 East spruce", SPRUCE),
        ("2 East pulp", ("East", "Kenora", "pulp")),
    ],
)
def test_what_is_named_overrides_the_board_and_the_rest_is_filled_in(region, words, lane):
    region.say(f"depart {words}")
    assert region.day.hauls[0].lane == lane


def test_a_mill_that_does_not_fit_is_doubted_but_recorded(open_region):
    region = document(mills=["yard"])
    region["mills"].append({"name": "Dryden", "unloading": region["yard"]["unloading"]})
    region["mills"][1]["minutes_to"] = {"East": 30}
    region["orders"].append({"mill": "Dryden", "product": "spruce"})
    warnings = open_region(region).say("depart 1 West Dryden").warnings
    assert warnings[:3] == (
        "There is no order at Dryden for T1's pulp.",
        "T1 is not listed for Dryden.",
        "No road is known from West to Dryden, so T1's time is a guess.",
    )


def test_an_arrival_that_names_a_mill_corrects_it(region):
    region.say("depart 1")
    assert "no order at the yard" in region.at("07:20").say("arrive 1 at yard").warnings[0]
    assert region.loads() == [("West", "yard")]
    corrections.edit(region.desk, region.lines()[-1].number, "Kenora")
    assert region.loads() == [("West", "Kenora")]


@pytest.mark.parametrize(
    ("at", "words", "lane", "due"),
    [
        ("06:10", "yard", ("West", "yard", "pulp"), "06:45"),
        ("07:00", "yard", ("West", "yard", "pulp"), "07:38"),
        ("06:10", "East", ("East", "yard", "spruce"), "08:15"),
        ("06:10", "East Kenora", ("East", "Kenora", "spruce"), "07:30"),
    ],
)
def test_a_diversion_to_a_mill_a_landing_or_both(region, at, words, lane, due):
    region.say("depart 1")
    region.at(at).say(f"divert 1 {words}")
    haul = region.day.out("T1")
    assert (haul.lane, haul.due) == (lane, region.time(due))


def test_a_load_at_a_stopped_crane_can_go_on_to_another(region):
    region.say("depart 1")
    assert region.at("07:00").say("close Kenora hose").text.endswith("Bound there: T1.")
    region.at("07:30").say("arrive 1")
    assert region.say("divert 1 yard").text == "T1 diverted 07:30 to the yard. Due 08:30."
    assert region.loads() == []
    region.at("08:30").say("arrive 1")
    assert region.loads() == [("West", "yard")]


def test_a_mills_closure_carries_over_and_can_be_cancelled(region):
    region.feed({"event": "close", "mill": "kenora"})
    assert "will find the crane at Kenora closed." in region.say("depart 2 West").warnings[-1]
    assert region.at("2027-01-18T08:00").day.closed("Kenora", region.now)
    region.say("open ken")
    region.say("close Kenora from 14:00")
    assert region.say("cancel Kenora").text == "Kenora will not close 14:00 after all."


def test_a_trip_over_the_days_end_still_starts_where_the_last_ended(region):
    region.at("21:30").say("depart 1 West")
    region.at("23:00").say("arrive 1")
    due = region.at("23:30").say("depart 1 East").text
    haul = region.at("2027-01-17T00:30").day.out("T1")
    assert (haul.last_mill, due[-6:]) == ("Kenora", "01:00.")


def test_orders_visitors_pins_and_calls_take_a_mill(region):
    region.say("order Kenora pulp 5")
    assert region.say("order pulp +2").text == "This week's order for pulp at Kenora is 7 loads."
    with pytest.raises(Refusal, match="Kenora has no order for spruce"):
        region.say("order spruce 3 Kenora")
    region.say("visitor Smith Kenora pulp")
    region.say("visitor Kenora Trucking spruce")
    assert [(each.name, each.mill) for each in region.day.visits] == [
        ("Smith", "Kenora"),
        ("Kenora Trucking", "yard"),
    ]
    assert region.say("pin 2 West Kenora 9:00").report.mill == "Kenora"
    assert region.say("told 1").text == "T1 was told to leave 06:00 for West, pulp to Kenora."
    for line in region.lines():
        words = words_of(line.report, region.desk.yard, region.now)
        with pytest.raises(Refusal, match="already says"):
            corrections.edit(region.desk, line.number, words)


def test_the_yard_may_be_no_mill(open_region):
    region = document()
    region["mills"].append({"name": "Dryden", "unloading": region["yard"].pop("unloading")})
    region["mills"][1]["minutes_to"] = {"yard": 10}
    region["orders"].append({"mill": "Dryden", "product": "spruce"})
    room = open_region(region)
    assert room.say("depart 1 East").report.mill == "Dryden"
    assert room.say("visitor pulp").report.mill == "Kenora"
    for line in ("close yard", "visitor Smith"):
        with pytest.raises(Refusal, match="Say which mill"):
            room.say(line)


def test_a_forgotten_departure_is_offered_from_where_the_truck_was(region):
    region.say("depart 1")
    region.at("07:30").say("arrive 1")
    with pytest.raises(NotOut) as refusal:
        region.at("09:20").say("arrive 1")
    offer = refusal.value.departure
    assert (offer.place, offer.mill, offer.at) == ("East", "yard", "07:45")
    recording.report(region.desk, Request(Event.ARRIVE, "1"), offer)
    assert region.loads() == [("West", "Kenora"), ("East", "yard")]


def test_the_log_can_be_fed_to_another_store_and_ids_know_mills(region, open_region):
    for line in ("depart 1", "divert 1 yard", "order Kenora 4", "close Kenora", "told 1"):
        region.say(line)
    rows = [feed.line_as_json(line, region.desk.yard) for line in region.lines()]
    other = open_region(document())
    assert other.feed(*rows).new == 5
    assert (other.log(), other.feed(*rows).known) == (region.log(), 5)
    with pytest.raises(Refusal, match="already belongs"):
        other.feed(rows[0] | {"mill": "yard"})


@pytest.mark.parametrize(
    ("event", "fields", "line", "meant"),
    [
        ("depart", "truck place words", "1 Kenora", {"mill": "Kenora", "place": None}),
        ("depart", "truck place words", "1 West ken pulp", {"mill": "ken", "product": "pulp"}),
        ("depart", "truck place words", "1 pulp", {"place": None, "product": "pulp"}),
        ("arrive", "truck", "1 Kenora", {"mill": "Kenora"}),
        ("pin", "truck place time", "1 West Kenora 9:00", {"mill": "Kenora", "time": "9:00"}),
        ("order", "product loads", "Kenora pulp 5", {"product": "pulp", "loads": "5"}),
        ("order", "product loads", "Kenora 5", {"product": None, "loads": "5"}),
    ],
)
def test_a_commands_words_may_name_a_mill(event, fields, line, meant):
    fields, words = fields.split(), line.split()
    given = dict(zip((each for each in fields if each != "words"), words, strict=False))
    yard = yard_from_document(document())
    request, extra = with_arguments(
        Request(Event(event), **given), fields, words[len(given) :], yard
    )
    assert ({name: getattr(request, name) for name in meant}, extra) == (meant, [])


def test_a_number_is_the_landing_first_and_otherwise_refused_if_it_fits_both():
    region = document()
    region["mills"].append({"name": "M4", "unloading": region["yard"]["unloading"]})
    region["mills"][1]["minutes_to"] = {"yard": 30}
    region["landings"].append(region["landings"][0] | {"name": "F4"})
    yard = yard_from_document(region)
    request = parse_words(Event.DEPART, "1 4 4 9:40", yard)
    assert (request.place, request.mill, request.at) == ("4", "4", "9:40")
    with pytest.raises(Refusal, match="could be the mill M4 or the landing F4"):
        parse_words(Event.DIVERT, "1 4", yard)


@pytest.fixture
def relay(open_region):
    region = document(home="Village")
    region["homes"] = [{"name": "Village", "minutes_to_yard": 15}]
    region["drivers"] = [
        {"truck": "T1", "name": "Ann", "shift": "05:00-13:00"},
        {"truck": "T1", "name": "Bo", "shift": "13:00-22:00"},
    ]
    return open_region(region)


def test_each_drivers_first_trip_is_from_home(relay):
    for at, line in (("06:00", "depart 1 West"), ("07:45", "arrive 1"), ("12:00", "depart 1 East")):
        relay.at(at).say(line)
    relay.at("13:30").say("arrive 1")
    relay.at("14:15").say("depart 1 West")
    relay.say("depart 2 West")
    assert [(haul.driver, haul.home) for haul in relay.day.hauls] == [
        *(("Ann", "Village"), ("Ann", None), ("Bo", "Village"), (None, "Village"))
    ]


def test_the_driver_is_the_boards_unless_one_is_named(relay):
    relay.at("12:00").plan("T1", ("13:00", PULP), home="Village")
    assert relay.at("12:50").say("depart 1").text.startswith("T1 (Bo) left home 12:50")
    corrections.undo(relay.desk)
    relay.feed({"event": "depart", "truck": "T1", "driver": "ann"})
    assert relay.day.out("T1").driver == "Ann"
    with pytest.raises(Refusal, match="no driver"):
        relay.feed({"event": "told", "truck": "T1", "driver": "Cy"})


@pytest.mark.parametrize("driver", ["Ann", "Bo"])
def test_a_shared_truck_is_found_by_either_driver(relay, driver):
    relay.say(f"depart {driver.lower()} West")
    assert relay.day.out("T1").driver == driver


@pytest.mark.parametrize("event", [Event.DEPART, Event.ARRIVE, Event.DIVERT, Event.PIN])
def test_a_mistyped_mill_is_refused_as_a_mill(event):
    yard, hint = yard_from_document(document()), "no mill .Kenroa.. Did you mean Kenora"
    with pytest.raises(Refusal, match=hint):
        parse_words(event, "1 Kenroa", yard)
    with pytest.raises(Refusal, match=hint):
        with_arguments(Request(event, "1"), ["truck"], ["Kenroa"], yard)


def test_a_pin_warns_of_a_mill_or_a_landing_that_is_not_for_its_truck(open_region):
    region = document(mills=["yard"])
    del region["landings"][1]["loads_per_hour"]
    region["trucks"].append({"names": ["T3"], "self_loading": True})
    room = open_region(region)
    assert room.say("pin 1 West Kenora 9:00").warnings == ("T1 is not listed for Kenora.",)
    assert "East has no loader, and T2 can't load itself" in room.say("pin 2 East 9:00").warnings[0]


def test_closing_a_mill_says_where_else_its_loads_could_go(open_region):
    region = document()
    region["products"][1]["revenue_per_load"] = 300
    room = open_region(region)
    room.say("depart 1 West Kenora")
    assert room.say("close Kenora 6:30").text.endswith("Bound there: T1.")
    assert room.say("close Kenora 9:00").text.endswith("Bound there: T1 (could go to the yard).")


@pytest.mark.parametrize(("leaves", "is_off"), [("08:20", False), ("09:00", True)])
def test_a_truck_that_came_in_late_is_on_the_board_if_it_leaves_once_it_can(region, leaves, is_off):
    region.say("depart 1")
    region.at("07:55").say("arrive 1")
    warnings = region.at(leaves).say("depart 1 East").warnings
    assert any(each.startswith("Off the board") for each in warnings) == is_off


def test_a_trip_across_the_hand_over_is_outside_its_own_drivers_shift(relay):
    warnings = relay.at("12:00").say("depart ann West").warnings
    assert "The trip is outside Ann's shift, 05:00-13:00." in warnings
