import os
import subprocess
import sys

PROGRAM = """
from haulboard.engine.planning.rehearsal.compiling import compiled
from steps import double, twice_over
function = compiled(twice_over, calls=[double])
print(function(3), sum(function.stats.cache_hits.values()))
"""
STEPS = "def double(x):\n    return {} * x\ndef twice_over(x):\n    return double(double(x))\n"


def test_machine_code_is_kept_until_a_function_that_it_calls_is_changed(tmp_path):
    def run(factor):
        (tmp_path / "steps.py").write_text(STEPS.format(factor))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", PROGRAM]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [run(2), run(2), run(3)] == [["12", "0"], ["12", "1"], ["27", "0"]]
