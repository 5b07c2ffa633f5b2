"""Tickets in a region. West is 15 minutes from the yard, and East as near Kenora."""

import random

import pytest

from haulboard.desk.reports.corrections import undo
from haulboard.desk.tickets.following import Follower
from haulboard.desk.tickets.notices import gate_alerts, waiting_as_json, waiting_text
from haulboard.desk.upkeep import check_store
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document
from tests.db.conftest import CopiedOffice
from tests.desk.tickets.scale import HEADER, Scale, row
from tests.office import Office
from tests.regions import region_document


def _document(name):
    document = region_document(shift="06:00-18:00")
    document["mills"][0]["unloading"][0]["hours"] = "Mon 06:00-18:00"
    document["yard"]["unloading"][0]["hours"] = "Mon 06:00-18:00"
    if name == "unseen":
        # The truck starts at a mill, and goes to and fro between two that nobody reports from.
        dryden = {"name": "Dryden", "unloading": document["yard"].pop("unloading")}
        document["mills"].append(dryden | {"minutes_to": {"Kenora": 60, "West": 15, "East": 60}})
        document["orders"].append({"mill": "Dryden", "product": "spruce", "revenue_per_load": 400})
        document["products"][0].pop("revenue_per_load")
        document["trucks"][0]["home"] = "Dryden"
        for mill in document["mills"]:
            mill["reported"] = False
    return document


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    offices = {}
    for name in ("seen", "unseen"):
        path = tmp_path_factory.mktemp(name) / "yard.db"
        offices[name] = Office(path, yard_from_document(_document(name)), "2027-01-11T05:00")
        offices[name].desk.close()
    return offices


@pytest.fixture
def open_scale(originals, tmp_path):
    desks = []

    def opened(name, at):
        office = CopiedOffice(originals[name], tmp_path / f"{len(desks)}.db")
        desks.append(office.desk)
        return Scale(office.at(at))

    yield opened
    for desk in desks:
        desk.close()


def trips(scale):
    return [
        (scale.clock(a.departed), a.last_mill, a.landing, a.mill, scale.clock(a.arrived), a.ticket)
        for a in scale.desk.snapshot().day.hauls
    ]


def is_sound(scale):
    return check_store(scale.office.path, lambda: scale.office.now).faults == []


def test_a_ticket_corrects_where_its_truck_was_bound(open_scale):
    scale = open_scale("seen", "06:00")
    scale.office.radio("depart T1 West yard")
    scale.office.at("08:00")
    assert scale.read(row(1, "T1", "07:30"), mill="ken") == {"recorded": 1}
    assert trips(scale) == [("06:00", "yard", "West", "Kenora", "07:30", "1")]
    assert "T1 had been sent to yard." in [text for _, text in scale.intake.warnings]


@pytest.mark.parametrize("is_typed", [False, True])
@pytest.mark.parametrize("step", [1, -1])
def test_two_mills_number_alike_and_are_read_in_any_order(open_scale, step, is_typed):
    scale = open_scale("seen", "06:00")
    if is_typed:
        scale.office.radio("depart T1 West Kenora")
    scale.office.at("12:00")
    files = [("Kenora", row(7, "T1", "07:30", "07:45", 30, "West"))]
    files += [(None, row(7, "T1", "09:30", "09:45", 31, "East"))]
    for mill, text in files[::step]:
        assert sum(scale.read(text, mill=mill).values()) == 1
    for mill, text in files:
        assert scale.read(text, mill=mill) == {"already_known": 1}
    assert trips(scale) == [
        ("06:00", "yard", "West", "Kenora", "07:30", "7"),
        ("08:00", "Kenora", "East", "yard", "09:30", "7"),
    ]
    assert [load[3] for load in scale.loads()] == [30, 31]
    assert scale.waiting() == [] and is_sound(scale)


def test_a_column_names_the_mill_and_an_unknown_one_waits(open_scale):
    scale = open_scale("seen", "12:00")
    header = "ticket,truck,time,landing,Destination\n"
    rows = "1,T1,2027-01-11 07:30,West,KENORA\n1,T1,2027-01-11 09:30,East,Two Mills\n"
    rows += "2,T1,2027-01-11 11:30,West,KFP\n"
    assert scale.read(rows, header=header) == {"recorded": 2, "unplaced": 1}
    (waiting,) = scale.desk.snapshot().gate.waiting
    assert waiting.reason == '"KFP" is not a known mill'
    assert waiting_as_json(waiting, scale.desk.yard)["mill"] == "KFP"
    with pytest.raises(Refusal, match="Give the mill too"):
        scale.settle("2 T1 West")
    scale.settle("2 Kenora")
    assert [trip[3] for trip in trips(scale)] == ["Kenora", "yard", "Kenora"]
    assert scale.read(rows, header=header) == {"already_known": 3}


def test_a_region_with_no_crane_of_its_own_asks_for_the_mill(open_scale):
    scale = open_scale("unseen", "05:30")
    with pytest.raises(Refusal, match=r"tickets\.csv: which mill's scale .* --mill"):
        scale.read(row(1, "T1", "05:20"))
    with pytest.raises(Refusal, match="There is no mill"):
        scale.read(row(1, "T1", "05:20"), mill="Ignace")


def test_visitors_with_one_number_at_two_mills_are_two(open_scale):
    scale = open_scale("seen", "09:00")
    scale.office.radio("visitor Kenora")
    for mill in ("yard", "Kenora"):
        assert scale.read(row(5, "ZZ 9", "08:55", net=20), mill=mill) == {"unplaced": 1}
    snapshot = scale.desk.snapshot()
    assert "Ticket 5 at Kenora, ZZ 9" in waiting_text(snapshot.gate.waiting[1], snapshot)
    assert "1 more placed" in scale.settle("5 yard visitor")
    visits = scale.desk.snapshot().day.visits
    assert sorted((each.mill, each.ticket) for each in visits) == [("Kenora", "5"), ("yard", "5")]


@pytest.mark.parametrize("ticket_first", [False, True])
def test_an_arrival_that_was_typed_at_another_mill_is_disputed(open_scale, ticket_first):
    scale = open_scale("seen", "06:00")
    scale.office.radio("depart T1 West Kenora")
    scale.office.at("07:35")
    steps = [lambda: scale.office.radio("arrive T1 yard")]
    steps += [lambda: scale.read(row(1, "T1", "07:30"), mill="Kenora")]
    for step in steps[::-1] if ticket_first else steps:
        step()
    assert scale.waiting() == ["the scale says Kenora, but yard was typed"]
    assert scale.haul("T1").mill == "Kenora"
    scale.settle("1 typed")
    assert (scale.haul("T1").mill, scale.waiting()) == ("yard", [])


def ticket_for(scale, number, haul, late, status=""):
    at = haul.arrived + late * MINUTE
    times = scale.clock(at), scale.clock(at + 10 * MINUTE)
    return row(number, "T1", *times, 30 + number, status=status)


def test_a_late_ticket_settles_an_assumed_load_and_a_void_unsettles_it(open_scale):
    scale = open_scale("unseen", "12:00")
    assumed, first = trips(scale), scale.desk.snapshot().day.hauls[0]
    assert first.arrival_assumed and first.mill == "Kenora"
    late = ticket_for(scale, 1, first, 40)
    assert scale.read(late, mill="Kenora") == {"matched": 1}
    settled, following, *_ = scale.desk.snapshot().day.hauls
    assert (settled.arrival_assumed, settled.tonnes) == (False, 31)
    assert settled.arrived == first.arrived + 40 * MINUTE < following.departed
    assert is_sound(scale)

    void = ticket_for(scale, 1, first, 40, "void")
    scale.read(late, void, mill="Kenora")
    assert trips(scale) == assumed
    assert scale.desk.snapshot().day.hauls[0].arrival_assumed
    assert scale.waiting() == ["its load is only assumed again"]

    assert scale.read(late, void, ticket_for(scale, 2, first, 40), mill="Kenora")["matched"] == 1
    assert scale.waiting() == [] and is_sound(scale)
    undo(scale.desk)
    assert scale.settle("1 keep").startswith("Kept: T1 ")
    assert trips(scale) == assumed


@pytest.mark.parametrize("seed", range(4))
def test_assumed_loads_are_settled_days_later_in_any_order(open_scale, seed):
    chance, outcomes = random.Random(seed), []
    hauls = open_scale("unseen", "23:00").desk.snapshot().day.hauls
    assert len(hauls) >= 6
    delays = [chance.randint(-15, 10)]
    for _ in hauls[1:]:
        delays.append(max(-30, min(110, delays[-1] + chance.randint(-15, 35))))
    numbered = list(enumerate(zip(hauls, delays, strict=True), 1))
    numbered = chance.sample(numbered, len(numbered) - seed)
    for order in (sorted(numbered, key=lambda each: each[0]), numbered):
        scale = open_scale("unseen", "2027-01-14T09:00")
        for number, (haul, late) in order:
            text = ticket_for(scale, number, haul, late)
            assert scale.read(text, mill=haul.mill) == {"matched": 1}
        assert is_sound(scale)
        scale.office.at("2027-01-11T23:00")
        outcomes.append(trips(scale))
    assert outcomes[0] == outcomes[1]
    settled = {number for number, _ in numbered}
    expected = [str(number) if number in settled else None for number in range(1, len(hauls) + 1)]
    assert [trip[-1] for trip in outcomes[0]] == expected


def test_only_a_followed_mills_loads_are_due_a_ticket(open_scale):
    scale = open_scale("unseen", "13:00")
    scale.path.write_text(HEADER)
    Follower(scale.desk, scale.path, Hints(), mill="Kenora").look()
    assert gate_alerts(scale.desk.snapshot()) == [
        "The scale at Kenora has gone quiet: no ticket today, and 2 loads are due one."
    ]
