"""What pyproject.toml must say for an install to work."""

import inspect
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]


def is_allowed(package, release, **machine):
    return all(
        release in each.specifier
        for each in map(Requirement, PROJECT["dependencies"])
        if each.name == package and (each.marker is None or each.marker.evaluate(machine))
    )


@pytest.mark.parametrize(
    ("system", "processor", "has_new_wheels"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_only_an_intel_mac_keeps_to_an_older_numba(system, processor, has_new_wheels):
    machine = {"sys_platform": system, "platform_machine": processor}
    assert is_allowed("numba", "0.62.1", **machine)
    assert is_allowed("numba", "0.63.0", **machine) == has_new_wheels


def test_textual_has_the_private_names_that_are_overridden():
    assert is_allowed("textual", version("textual"))
    assert "_handle_exception" in vars(App)
    assert "run_input_thread" in vars(LinuxDriver)
    assert "self._file = " in inspect.getsource(LinuxDriver.__init__)
