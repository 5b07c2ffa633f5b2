"""A real 80x24 terminal to type at and read: a pane in a tmux server of its own."""

import os
import shlex
import subprocess
import tempfile
import time
from contextlib import contextmanager


def eventually(condition, seconds=40):
    """The condition's first true value, or else its last."""
    deadline = time.monotonic() + seconds
    while not (outcome := condition()) and time.monotonic() < deadline:
        time.sleep(0.1)
    return outcome


class Terminal:
    def __init__(self, socket):
        self._socket = socket

    def tmux(self, *words):
        return subprocess.run(
            ["tmux", "-u", "-f", os.devnull, "-S", self._socket, *map(str, words)],
            env=os.environ | {"LANG": "C.UTF-8"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        ).stdout

    def screen(self):
        return self.tmux("capture-pane", "-p")

    def expect(self, words):
        assert eventually(lambda: words in self.screen()), f"no {words!r} in\n{self.screen()}"

    def type(self, *keys):
        self.tmux("send-keys", *keys)


@contextmanager
def terminal(*command):
    """Run a command in it. When that ends, the screen says "exit" and its code."""
    with tempfile.TemporaryDirectory() as folder:
        opened = Terminal(f"{folder}/socket")
        line = f'{shlex.join(map(str, command))}; echo "exit $?"; read _'
        opened.tmux("new-session", "-d", "-x", 80, "-y", 24, "-c", folder, "sh", "-c", line)
        try:
            yield opened
        finally:
            opened.tmux("kill-server")
