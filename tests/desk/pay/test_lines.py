"""What one load is paid, and what its line says."""

import pytest

from tests.desk.tickets.scale import Scale, row

BANDS = [{"up_to_km": 38.5, "per_tonne": 7}, {"up_to_km": 60, "per_tonne": 9}]


def line_of(pay):
    (line,) = pay.statement(4, 4)["trips"]
    return line["cost"], line["how"], line["flags"]


@pytest.mark.parametrize(
    ("rate", "cargo", "landing", "line"),
    [
        ({"per_tonne": 1.005}, "1t", "Ridge", (1.01, "1 t x 1.005", [])),
        ({"per_tonne": 10}, "", "Ridge", (300, "30 t x 10.00", ["unweighed"])),
        ({"per_tonne": 10, "min_tonnes": 28}, "20t", "Ridge", (280, "28 t minimum x 10.00", [])),
        ({"per_tonne": 10, "max_tonnes": 33}, "40t", "Ridge", (330, "33 t maximum x 10.00", [])),
        ({"per_tonne_hour": 2}, "30t", "Ridge", (114, "30 t x 114 min x 2.00/h", [])),
        ({"bands": BANDS}, "30t", "Ridge", (210, "30 t x 7.00 up to 38.5 km", [])),
        ({"bands": BANDS}, "30t", "Creek", (270, "30 t x 9.00 up to 60 km", ["past bands"])),
        ({"per_load": 50, "min_tonnes": 28}, "empty", "Ridge", (0, "no load, so no pay", [])),
        (
            {"per_load": 50, "per_tonne_km": 0.1, "fuel_percent": 10, "waiting_per_hour": 60},
            "30t",
            "Creek",
            (289.3, "(50.00 a load + 30 t x 71 km x 0.10) + 10% fuel", ["no unloaded time"]),
        ),
        (
            {"per_load": 1, "until": "2027-01-03"},
            "30t",
            "Creek",
            (250, "the landing's cost", ["no rate"]),
        ),
        ({"per_load": 1, "from": "2027-01-05"}, "30t", "Ridge", (None, None, ["no rate"])),
    ],
)
def test_a_load(pay, rate, cargo, landing, line):
    pay.update(rates=[rate])
    pay.haul(4, "T1", cargo, landing)
    assert line_of(pay) == line


def test_waiting_is_paid_past_the_free_minutes_and_bears_no_fuel(pay):
    pay.update(
        rates=[{"per_load": 100, "fuel_percent": 10, "waiting_per_hour": 90, "free_minutes": 20}]
    )
    pay.haul(4, "T1")
    pay.at("08:50").radio("unloaded T1")
    assert line_of(pay) == (155, "100.00 a load + 10% fuel + 30 min waiting x 90.00/h", [])


def test_a_load_takes_the_rate_of_the_working_day_on_which_it_arrives(pay):
    pay.document["yard"]["day_starts"] = "04:00"
    pay.update(
        rates=[{"per_load": 1, "until": "2027-01-03"}, {"per_load": 2, "from": "2027-01-04"}]
    )
    for truck, arrives in (("T1", "03:59"), ("T2", "04:00")):
        pay.at("2027-01-04T02:00").radio(f"depart {truck} Ridge spruce")
        pay.at(arrives).radio(f"arrive {truck}")
    assert [each["cost"] for each in pay.statement(3, 4)["trips"]] == [1, 2]


def test_a_truck_with_running_costs_is_paid_by_rate_only_if_it_has_a_haulier(pay):
    hourly = {"payload_tonnes": 30, "cost_per_hour": 60, "cost_factor": 2}
    pay.update(trucks=[{"names": ["T1"], "haulier": "North"} | hourly, {"names": ["T2"]} | hourly])
    pay.haul(4, "T1")
    pay.haul(4, "T2")
    lines = [(each["cost"], each["flags"]) for each in pay.statement(4, 4)["trips"]]
    assert lines == [(300, []), (2 * (114 + 15), [])]


def test_a_later_round_trip_or_distance_does_not_change_a_past_load(pay):
    pay.update(rates=[{"per_tonne_hour": 2, "per_tonne_km": 0.1}])
    pay.haul(4, "T1")
    before = line_of(pay)
    pay.document["landings"][0] |= {"round_trip_minutes": 150, "km_to": {"yard": 50}}
    pay.at("2027-01-05T12:00").update()
    assert line_of(pay) == before


def test_an_imported_load_from_a_landing_that_the_yard_never_had_is_paid_by_its_rate(pay):
    pay.at("2027-01-05T12:00")
    pay.bring(
        "truck,landing,departed,arrived,tonnes\nT1,Old,2027-01-04 06:00,2027-01-04 08:00,20\n"
    )
    assert line_of(pay) == (200, "20 t x 10.00", [])


@pytest.mark.parametrize(("net", "status", "words"), [(33, "", "ticket"), (30, "void", "keep")])
def test_a_disputed_or_voided_ticket_is_flagged_until_it_is_settled(pay, net, status, words):
    pay.haul(4, "T1")
    scale, day = Scale(pay), "2027-01-04"
    scale.read(row(7, "T1", "08:00", net=net, day=day))
    scale.read(row(7, "T1", "08:00", net=net, status=status, day=day))
    assert line_of(pay)[2] == ["disputed"]
    assert "! disputed" in pay.printed(4, 4)[0]
    scale.settle(f"7 {words}")
    assert line_of(pay)[2] == []
