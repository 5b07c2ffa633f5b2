"""The examples in docs/guide/mills.md, as a dispatcher would follow them."""

import json
import re
import shlex
import tomllib

import pytest

from haulboard.desk.files import starter_toml
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import EXAMPLES
from tests.unplanned import open_office as open_office

DOCS = EXAMPLES.parent / "docs"
MONDAY = "2027-01-11T03:00"


def examples(language, page="guide/mills.md"):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def run(haulboard, open_office):
    def run(*arguments):
        code, output, errors = haulboard(*arguments, now=MONDAY)
        assert code == 0, errors
        return output

    open_office(yard_from_document(tomllib.loads(starter_toml())), MONDAY)
    return run


def test_a_dozen_lines_add_a_mill_that_gets_its_loads(run, tmp_path):
    lines, file = examples("toml")[0], tmp_path / "yard.toml"
    assert len(lines.splitlines()) <= 12
    file.write_text(f"{run('yard')}\n{lines}", "utf-8")
    assert "Warning" not in run("update", file)
    orders = json.loads(run("week", "--json"))["orders"]
    (order,) = (each for each in orders if each["mill"] == "Kenora")
    assert (order["ordered"], order["short"]) == (20, 0)
    assert 20 <= order["planned"] <= 5 * 6


def test_the_tables_of_a_region_are_imported_together(run, tmp_path, monkeypatch):
    into, command = map(shlex.split, examples("sh")[0].splitlines())
    monkeypatch.chdir(EXAMPLES.parent / into[1])
    alone = run("import", "mills.csv", "--dry-run")
    assert "No road leads from any landing to Alder Falls, Birchmont" in alone
    assert "Warning" not in run(*command[1:])
    birchmont = tomllib.loads(run("yard"))["mills"][1]
    assert birchmont["minutes_to"] == {"yard": 80, "L7 Swamp": 30, "L8 Narrows": 40}
    a_list, a_matrix = (each for each in examples("csv", "reference/files.md") if "Alder" in each)
    for text in a_list, a_matrix:
        (file := tmp_path / "table.csv").write_text(text)
        said = json.loads(run("import", file, "--json"))
        assert (said["kind"], said["added"], said["changed"]) == ("roads", 0, 0)
        assert said["already_known"] >= 2
