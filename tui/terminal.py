"""The line to the terminal, which may be old, may not speak UTF-8, and may die at any time."""

import codecs
import os
import re
import select
import sys
from collections.abc import Mapping
from contextlib import suppress
from io import TextIOBase
from typing import Any, TextIO, cast

from textual import events
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

# Textual asks for newer protocols that the board has no use for, and old terminals print the ask.
_NEWER_PROTOCOLS = re.compile(r"\x1b\[([<>]\d*u|\?\d+\$p|\?1004[hl])")
# Esc with a key close behind is two keys, typed fast or bunched by a slow line. It is never Alt.
_ESCAPE_KEY = re.compile(r"\x1b(?![\[O])")
_REST_OF_SEQUENCE_SECONDS = 0.01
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
    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self._file = cast(TextIO, _Output())  # type: ignore[assignment]

    def write(self, data: str) -> None:
        if not _NEWER_PROTOCOLS.fullmatch(data):
            super().write(data)

    def _has_input(self, seconds: float) -> bool:
        return bool(select.select([self.fileno], [], [], seconds)[0])

    def _read(self) -> bytes:
        """Nothing, once the terminal has gone."""
        try:
            data = os.read(self.fileno, 4096)
        except OSError:
            return b""
        if data.endswith(b"\x1b") and self._has_input(_REST_OF_SEQUENCE_SECONDS):
            return data + self._read()
        return data

    def run_input_thread(self) -> None:
        parser = XTermParser()
        decoder = codecs.getincrementaldecoder("utf-8")("haulboard-latin-1")
        while not self.exit_event.is_set():
            if not self._has_input(_QUIET_SECONDS):
                text = decoder.decode(b"", final=True)
            elif data := self._read():
                text = decoder.decode(data)
            else:
                self.send_message(LineDropped())
                return
            for index, piece in enumerate(_ESCAPE_KEY.split(text)):
                if index:
                    self.process_message(events.Key("escape", "\x1b"))
                for event in parser.feed(piece) if piece else ():
                    self.process_message(event)
            for event in parser.tick():
                self.process_message(event)
