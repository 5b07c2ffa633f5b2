"""The `tickets` and `settle` commands."""

import json

from tests.desk.tickets.scale import HEADER, row

NOW = "2027-01-11T09:00"


def test_a_file_is_read_once_and_its_unplaced_ticket_settled(office, haulboard, tmp_path):
    office.radio("depart T1 L1")
    text = HEADER.replace("truck", "Rig") + row(1, "T1", "07:00", net=31) + row(2, "ZZ", "07:10")
    (path := tmp_path / "tickets.csv").write_text(text)
    code, _, errors = haulboard("tickets", path, now=NOW)
    assert code == 1 and errors.startswith(str(path)) and "--map" in errors
    command = ("tickets", path, "--map", "Rig=truck")
    assert "Nothing was changed" in haulboard(*command, "--dry-run")[1]
    counts = {"recorded": 1, "matched": 0, "already_known": 0, "unplaced": 1}
    assert json.loads(haulboard(*command, "--json")[1]) == counts
    assert "2 already known" in haulboard(*command)[1]
    (waiting,) = json.loads(haulboard("settle", "--json")[1])["unplaced"]
    assert (waiting["ticket"], waiting["truck"], waiting["voided"]) == ("2", "ZZ", False)
    assert haulboard("settle", "9", "visitor")[0] == 1
    assert haulboard("settle", "2", "visitor")[1].startswith("Visitor ZZ arrived 07:10")


def test_a_folder_is_read_past_what_cannot_be(office, haulboard, tmp_path):
    (folder := tmp_path / "scale").mkdir()
    assert "holds no CSV" in haulboard("tickets", folder, now=NOW)[2]
    (folder / "readme.txt").write_text("The scale's exports.")
    rows = row(1, "T1", "07:00", landing="L1") + row(2, "T2", "?") + row(3, "T3", "11:00")
    (folder / "monday.csv").write_text(HEADER + rows + row(0, "T1", "07:00", day="2026-01-01"))
    code, printed, errors = haulboard("tickets", folder, "--json")
    counts = {key: count for key, count in json.loads(printed).items() if count}
    assert (code, counts) == (0, {"recorded": 1, "earlier": 1, "later": 1, "unreadable": 1})
    assert all(part in errors for part in ("readme.txt", "row 3", "--from", "--timezone"))
