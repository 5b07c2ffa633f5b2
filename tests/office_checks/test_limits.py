"""Past a limit comes a plain refusal, in a process that has 1 GB and a few seconds of CPU."""

import resource
import subprocess
import sys
from pathlib import Path

import pytest
import tomli_w

from haulboard.engine import limits
from tests.office import small_document

HAULBOARD = Path(sys.executable).with_name("haulboard")


def capped(*arguments, seconds=10):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    return subprocess.run([HAULBOARD, *arguments], preexec_fn=cap, capture_output=True, text=True)


def yard_file(landings=3, trucks=4, kinds=1, **settings):
    document = small_document(**settings)
    document["landings"] = [document["landings"][0] | {"name": f"L{n}"} for n in range(landings)]
    document["trucks"] = [
        {"names": [f"T{n}" for n in range(kind, trucks, kinds)], "payload_tonnes": 20 + kind}
        for kind in range(kinds)
    ]
    return tomli_w.dumps(document)


TOO_MUCH = {
    "1,001 landings are over the limit": lambda: yard_file(landings=limits.MOST_LANDINGS + 1),
    "3,001 trucks are over the limit": lambda: yard_file(trucks=limits.MOST_TRUCKS + 1),
    "720 slots a day": lambda: yard_file(slot_minutes=1),
    "network is too large": lambda: yard_file(landings=900, trucks=3000, kinds=300),
    "limit of 2 MB": lambda: yard_file() + "#" * limits.MOST_YARD_FILE_BYTES,
    "nested too deep": lambda: "a." * 900_000 + "a = 1",
}


@pytest.mark.parametrize("cause", TOO_MUCH)
def test_a_yard_past_a_limit(tmp_path, cause):
    (path := tmp_path / "yard.toml").write_text(TOO_MUCH[cause]())
    done = capped("init", path)
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert done.stderr.startswith(str(path)) and cause in done.stderr
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("command", ["update", "record"])
def test_a_file_larger_than_memory(office, tmp_path, command):
    with (path := tmp_path / "huge").open("wb") as file:
        file.truncate(3 * 10**9)
    done = capped(command, path)
    assert done.returncode == 1 and "limit of" in done.stderr


@pytest.mark.office
def test_a_yard_at_the_limits_gets_a_board(tmp_path):
    (path := tmp_path / "yard.toml").write_text(yard_file(limits.MOST_LANDINGS, limits.MOST_TRUCKS))
    for command in (["init", path], ["depart", "T7", "L9"], ["status"], ["check"]):
        done = capped(*command, seconds=120)
        assert done.returncode == 0, done.stderr
