"""The line to the terminal, which may be old, may not speak UTF-8, and may die at any time."""

import codecs
import os
import re
import select
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from io import TextIOBase
from typing import Any, TextIO, cast

from textual import events
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from haulboard.tui.key_decoder import KeyDecoder, Pasted

# Textual asks for newer protocols that the board has no use for, and old terminals print the ask.
_NEWER_PROTOCOLS = re.compile(r"\x1b\[([<>]\d*u|\?\d+\$p|\?1004[hl])")
_QUIET_SECONDS = 0.25


def is_monochrome(environment: Mapping[str, str] = os.environ) -> bool:
    return environment.get("TERM", "").startswith("vt")


def needs_ascii(environment: Mapping[str, str] = os.environ) -> bool:
    """HAULBOARD_ASCII decides, if it is set. Otherwise the terminal and the locale do."""
    if setting := environment.get("HAULBOARD_ASCII"):
        return setting.lower() not in ("0", "no", "false", "off")
    if is_monochrome(environment) or environment.get("TERM") in ("linux", "ansi"):
        return True
    names = ["LC_ALL", "LC_CTYPE", "LANG"]
    if sys.flags.utf8_mode and environment.get("LC_CTYPE") == "C.UTF-8":
        # Python put that there itself, on finding the C locale.
        names.remove("LC_CTYPE")
    locale = next((environment[name] for name in names if environment.get(name)), "C")
    return "utf" not in locale.lower()


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("haulboard-latin-1", _as_latin_1)


class LineDropped(Message):
    """Input has ended. It follows the last key that was read."""


class _Output(TextIOBase):
    """Writing to a dead terminal does nothing: an error would leave Textual waiting for ever."""

    def write(self, text: str) -> int:
        data = text.encode("utf-8", "replace")
        with suppress(OSError):
            while data:
                select.select([], [1], [])
                with suppress(BlockingIOError):
                    data = data[os.write(1, data) :]
        return len(text)


class OfficeDriver(LinuxDriver):
    """Textual's driver, made to outlast stray bytes and to notice a dropped line."""

    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self._file = cast(TextIO, _Output())  # type: ignore[assignment]

    def write(self, data: str) -> None:
        if not _NEWER_PROTOCOLS.fullmatch(data):
            super().write(data)

    def _read(self) -> bytes:
        """Nothing, once the terminal has gone."""
        try:
            return os.read(self.fileno, 65536)
        except OSError:
            return b""

    def run_input_thread(self) -> None:
        keys = KeyDecoder()
        letters = codecs.getincrementaldecoder("utf-8")("haulboard-latin-1")
        while not self.exit_event.is_set():
            if not select.select([self.fileno], [], [], min(_QUIET_SECONDS, keys.patience))[0]:
                text = letters.decode(b"", final=True)
            elif data := self._read():
                text = letters.decode(data)
            else:
                self.send_message(LineDropped())
                return
            for each in keys.feed(text, time.monotonic()):
                self.process_message(_event(each))


def _event(decoded: str | Pasted) -> events.Event:
    if isinstance(decoded, Pasted):
        return events.Paste(decoded.text)
    return events.Key("space", " ") if decoded == " " else events.Key(decoded, None)
