"""What every command does where it can't run, or can't print."""

import subprocess
import sys
from pathlib import Path

import pytest

FULL_DISK = Path("/dev/full")
PROGRAM = [sys.executable, "-c", "from haulboard.cli.main import main; main()"]


def test_windows_is_told_to_use_ssh(haulboard, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        code, printed, errors = haulboard("status")
    assert (code, printed) == (1, "")
    assert "does not run on Windows" in errors and "ssh -t" in errors


@pytest.mark.skipif(not FULL_DISK.exists(), reason="needs /dev/full")
def test_output_to_a_full_disk_is_a_refusal(tmp_path):
    with FULL_DISK.open("w") as full:
        done = subprocess.run([*PROGRAM, "--version"], stdout=full, stderr=subprocess.PIPE)
        silenced = subprocess.run([*PROGRAM, "--version"], stdout=full, stderr=full)
    assert done.returncode == silenced.returncode == 1
    assert done.stderr.startswith(b"The output can't be written: No space left on device.\n")
    assert done.stderr.count(b"\n") == 2
    assert not (tmp_path / "errors.log").exists()
