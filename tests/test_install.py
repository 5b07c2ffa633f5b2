"""Installed as a user would, away from the checkout, with only the declared dependencies."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.office_checks.terminal import terminal

pytestmark = pytest.mark.office
CHECKOUT = Path(__file__).parents[1]


def output_of(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def from_git(folder):
    return f"git+{CHECKOUT.as_uri()}"


def from_wheel(folder):
    output_of("git", "clone", "--quiet", CHECKOUT, "clone", folder=folder)
    output_of(sys.executable, "-m", "pip", "wheel", "--no-deps", "./clone", folder=folder)
    shutil.rmtree(folder / "clone")
    return next(folder.glob("haulboard-*.whl"))


def oldest(package):
    needed = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["dependencies"]
    least = next(each for each in needed if each.startswith(package)).split(",")[0]
    return least.replace(">=", "==")


def test_the_oldest_calamine_reads_back_the_names_that_are_written(tmp_path, monkeypatch):
    python = sys.executable
    output_of(python, "-m", "pip", "install", "-t", ".", oldest("python-calamine"), folder=tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    test = "tests/engine/tables/test_cells.py::test_odd_names_come_back_as_they_were_written"
    assert "2 passed" in output_of(python, "-m", "pytest", "-q", test, folder=CHECKOUT)


@pytest.mark.parametrize(
    ("source", "textual"), [(from_wheel, oldest("textual")), (from_git, "textual")]
)
def test_the_last_commit_installs_and_works(source, textual, tmp_path, monkeypatch):
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-11T05:00")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    output_of(sys.executable, "-m", "venv", "venv", folder=tmp_path)
    output_of("venv/bin/pip", "install", "--no-compile", source(tmp_path), textual, folder=tmp_path)
    haulboard = tmp_path / "venv" / "bin" / "haulboard"
    # The help loads every command.
    assert "Upkeep" in output_of(haulboard, "--help", folder=tmp_path)
    assert "Pine Creek" in output_of(haulboard, "demo", folder=tmp_path)
    (tmp_path / "yard.toml").write_text(output_of(haulboard, "yard", "--starter", folder=tmp_path))
    assert "Today's plan" in output_of(haulboard, "init", "yard.toml", folder=tmp_path)
    # On the store that `init` made, and then from no store, through the set-up forms.
    for store, set_up in (("yard.db", False), ("new.db", True)):
        with terminal(haulboard, "--db", tmp_path / store) as desk:
            if set_up:
                desk.expect("no store yet")
                desk.type("2", "Enter")
            desk.expect("NOW")
            desk.type("d", "Enter")
            desk.expect(" left 05:")
            desk.type("q")
            desk.expect("exit 0")
    assert not (tmp_path / "errors.log").exists()
