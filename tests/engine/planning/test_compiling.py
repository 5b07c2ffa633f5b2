import os
import subprocess
import sys

import pytest

PROGRAM = """
from haulboard.engine.planning.compiling import compiled
from made_up.steps import twice_over
print(compiled(twice_over)(3))
"""
STEPS = """
from made_up.numbers import FACTOR
def scaled(x):
    return FACTOR * x + {}
def twice_over(x):
    return scaled(scaled(x))
"""


@pytest.fixture
def run(tmp_path):
    """The answer, and the time stamps of the files that are kept."""
    (tmp_path / "made_up").mkdir()

    def run(factor=2, added=0):
        (tmp_path / "made_up/numbers.py").write_text(f"FACTOR = {factor}")
        (tmp_path / "made_up/steps.py").write_text(STEPS.format(added))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", PROGRAM]
        answer = int(subprocess.check_output(command, cwd=tmp_path, env=environment))
        return answer, {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nb?")}

    return run


def test_machine_code_is_kept_until_a_function_or_a_number_that_it_uses_is_changed(run):
    answer, kept = run()
    assert (answer, len(kept), run()) == (12, 2, (12, kept))
    assert run(added=1)[0] == 15
    answer, kept = run(factor=3, added=1)
    assert (answer, len(kept)) == (31, 2)


@pytest.mark.parametrize(("ending", "damage"), [(".nbi", b""), (".nbc", b"\x80\x05 cut off")])
@pytest.mark.quick_cases(1)
def test_a_damaged_cache_heals_itself(run, ending, damage):
    (path,) = (each for each in run()[1] if each.suffix == ending)
    path.write_bytes(damage)
    assert run()[0] == 12
    assert path.read_bytes() != damage
