"""A program on a real pseudo-terminal, typed at and watched as a user's terminal would."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import sys
import termios
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

HAULBOARD = (sys.executable, "-c", "from haulboard.cli.main import main; main()")
_ESCAPE_CODES = re.compile(rb"\x1b\[[0-?]*[ -/]*[@-~]")


class PseudoTerminal:
    """It is not the program's controlling terminal, so hanging up sends no SIGHUP."""

    def __init__(
        self,
        command: Sequence[str],
        environment: Mapping[str, str] | None = None,
        size: tuple[int, int] = (80, 24),
    ) -> None:
        self._line, far_end = pty.openpty()
        fcntl.ioctl(far_end, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        unset = ("COLUMNS", "LINES", "LC_ALL", "LC_CTYPE", "NO_COLOR", "HAULBOARD_ASCII")
        inherited = {name: value for name, value in os.environ.items() if name not in unset}
        self.process = subprocess.Popen(
            command,
            stdin=far_end,
            stdout=far_end,
            stderr=far_end,
            env=inherited | {"TERM": "xterm-256color", "LANG": "C.UTF-8", **(environment or {})},
            start_new_session=True,
        )
        os.close(far_end)
        self.output = bytearray()
        self._typed_at = 0

    def type(self, keys: bytes) -> None:
        self._typed_at = len(self.output)
        os.write(self._line, keys)

    def _read(self, seconds: float) -> bool:
        with suppress(OSError):
            if select.select([self._line], [], [], max(0, seconds))[0]:
                self.output += os.read(self._line, 65536)
                return True
        return False

    def listen(self, seconds: float) -> int:
        """How many bytes came in that time."""
        before, end = len(self.output), time.monotonic() + seconds
        while time.monotonic() < end and self._read(end - time.monotonic()):
            pass
        return len(self.output) - before

    def text(self) -> str:
        """What has been drawn since the last key."""
        return _ESCAPE_CODES.sub(b"", self.output[self._typed_at :]).decode("utf-8", "replace")

    def wait_for(self, text: str, seconds: float = 30) -> None:
        end = time.monotonic() + seconds
        while text not in self.text():
            if not self._read(end - time.monotonic()):
                raise TimeoutError(f"{text!r} was not drawn. The last was: {self.text()[-2000:]}")

    def wait_for_exit(self, seconds: float = 30) -> int:
        self.listen(seconds)
        return self.process.wait(seconds)

    def hang_up(self) -> None:
        if self._line >= 0:
            os.close(self._line)
            self._line = -1

    def close(self) -> None:
        self.hang_up()
        self.process.kill()
        self.process.wait()
