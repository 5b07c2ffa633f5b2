"""The wall time and peak memory of a command, with every process that it starts."""

import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil

_SAMPLE_SECONDS = 0.01
# Finding children means reading the whole process table, which would slow the command down.
_SAMPLES_A_SEARCH = 5


@dataclass(frozen=True)
class Run:
    seconds: float
    # Resident memory summed over the tree, so pages that processes share count in each of them.
    peak_megabytes: float
    exit_code: int
    timed_out: bool
    stdout: str
    stderr: str


def measure(
    command: Sequence[str], *, limit: float | None = None, env: Mapping[str, str] | None = None
) -> Run:
    """Run a command to its end, or kill it and its children after `limit` seconds."""
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        began = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, env=env
        )
        watch = _Watch(psutil.Process(process.pid), None if limit is None else began + limit)
        watch.start()
        try:
            process.wait()
            seconds = time.perf_counter() - began
        finally:
            watch.done.set()
            watch.join()
        stdout.seek(0)
        stderr.seek(0)
        megabytes = watch.peak_bytes / 1e6
        return Run(
            seconds, megabytes, process.returncode, watch.timed_out, stdout.read(), stderr.read()
        )


class _Watch(threading.Thread):
    """Samples a tree's memory until it is done or out of time, then kills what is left of it."""

    def __init__(self, root: psutil.Process, deadline: float | None) -> None:
        super().__init__()
        self.done = threading.Event()
        self.peak_bytes = 0
        self.timed_out = False
        self._root, self._deadline = root, deadline
        self._tree = {root}

    def run(self) -> None:
        samples = 0
        while not self.timed_out and not self.done.wait(_SAMPLE_SECONDS):
            if samples % _SAMPLES_A_SEARCH == 0:
                self._find_children()
            samples += 1
            self.peak_bytes = max(self.peak_bytes, sum(map(_resident, self._tree)))
            self.timed_out = self._deadline is not None and time.perf_counter() > self._deadline
        self._find_children()
        for member in self._tree:
            with suppress(psutil.Error):
                member.kill()

    def _find_children(self) -> None:
        with suppress(psutil.Error):
            self._tree.update(self._root.children(recursive=True))


def _resident(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0
