from haulboard.desk.setup import create_store
from haulboard.desk.tickets.names import ScaleNames
from tests.real_names import DRAVEURS, NORTH, PULP, SAWLOG, TRUITE, real_yard


def test_the_scale_finds_names_as_a_report_does_but_only_by_a_sure_fit(tmp_path):
    desk = create_store(tmp_path / "yard.db", real_yard(short={DRAVEURS: "CDD", SAWLOG: "SS"}))
    names = ScaleNames(desk.snapshot(), [])
    desk.close()
    sure = ("LAC A LA TRUITE", "LAC TRUITE", "cdd", "BLOCK117NORTH")
    assert list(map(names.landing, sure)) == [TRUITE, TRUITE, DRAVEURS, NORTH]
    assert not any(map(names.landing, ("Trui", "117", "Lac", "Moose Road")))
    assert list(map(names.product, ("SS", "SPRUCE-PULP", "pulp"))) == [SAWLOG, PULP, PULP]
    assert not any(map(names.product, ("spruce", "pul")))
    assert list(map(names.truck, ("t-1", "002", "Lacasse", "Jean Côté"))) == [
        "T1",
        "T2",
        None,
        None,
    ]
