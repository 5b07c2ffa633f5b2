"""The gateways that messages go through. Their URLs are secrets, so no error quotes one."""

import os
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from haulboard.desk.files import read_bytes
from haulboard.engine.limits import MOST_YARD_FILE_BYTES
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import decode, quoted
from haulboard.engine.yard_file.values import located, read_flag

_DEFAULT, ADDRESS = "default", "{to}"
_KEYS = {"send_calls", "gateways", "per_minute", "replies", "replies_by_script", "traccar"}
_REPLIES = re.compile(r"(?i:ntfys?)://[^?]*\{to\}[\w-]*/?(\?.*)?")
_TRACCAR = re.compile(
    r"(?i:https?)://(?:.+@)?(?:[\w.-]+|\[[\da-f:]+\])(?::\d{1,5})?(?:/[^\s@?#]*)?"
)
_GATEWAY_VARIABLE = re.compile(r"HAULBOARD_GATEWAY(?:_(\w+))?")


@dataclass(frozen=True)
class Settings:
    """How this machine sends messages."""

    path: Path
    send_calls: bool
    gateways: dict[str, str] = field(repr=False)
    # The most messages a minute, for the gateways that have been given a rate.
    per_minute: dict[str, float] = field(default_factory=dict)
    # The ntfy URL of the drivers' reply topics, with ADDRESS in it.
    replies: str | None = field(default=None, repr=False)
    # The gateways whose replies a script passes to `record`.
    replies_by_script: tuple[str, ...] = ()
    # The URL of the server that has the trucks' positions, with its login.
    traccar: str | None = field(default=None, repr=False)

    def require_gateway(self) -> None:
        if not self.gateways:
            raise Refusal(
                f"No gateway is set up. Put one in {self.path}, or in HAULBOARD_GATEWAY: "
                "see `haulboard send --help`."
            )

    def split(self, notify: str) -> tuple[str, str]:
        """The gateway's name, and the address."""
        name, colon, address = notify.partition(":")
        if colon or name.lower() in self.gateways:
            return name.strip().lower(), address.strip()
        return next(iter(self.gateways)) if len(self.gateways) == 1 else _DEFAULT, notify

    def url_for(self, notify: str) -> str:
        """With ADDRESS still in it.

        `notify` is an address, GATEWAY:ADDRESS, or the name of one driver's own gateway.
        """
        name, address = self.split(notify)
        if name not in self.gateways:
            raise Refusal(f"there is no gateway {quoted(name)}")
        url = self.gateways[name]
        if address and ADDRESS not in url:
            raise Refusal(f"the gateway {quoted(name)} has no {ADDRESS} for the address")
        if not address and ADDRESS in url:
            raise Refusal(f"notify has no address for the gateway {quoted(name)}")
        return url


def _is_rate(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and value >= 1


def _document(path: Path) -> dict[str, Any]:
    data = read_bytes(path, MOST_YARD_FILE_BYTES)
    with located(str(path)):
        try:
            document = tomllib.loads(decode(data))
        except (ValueError, RecursionError) as error:
            line = re.search(r"\(at (line \d+)", str(error))
            place = f"{line[1]}: " if line else ""
            raise Refusal(f'{place}not valid TOML. A URL goes in straight quotes (").') from None
        gateways = document.get("gateways", {})
        if document.keys() - _KEYS or not isinstance(gateways, dict):
            raise Refusal(
                "it may hold send_calls, replies, replies_by_script, traccar, [gateways] and "
                "[per_minute], and nothing else."
            )
        rates = document.get("per_minute", {})
        if not (isinstance(rates, dict) and all(map(_is_rate, rates.values()))):
            raise Refusal("[per_minute] must give each gateway a number from 1 up, as in sms = 60.")
        if misplaced := _KEYS & gateways.keys():
            raise Refusal(f"{min(misplaced)} must stand above [gateways].")
        if not all(isinstance(url, str) and "://" in url for url in gateways.values()):
            raise Refusal('each gateway must be a URL in quotes, as in sms = "twilio://...".')
    return document


def _flag(value: object, place: str) -> bool:
    try:
        return read_flag({"1": True, "0": False, "on": True, "off": False}.get(str(value), value))
    except Refusal:
        raise Refusal(f"{place} must be true or false.") from None


def _replies(value: object, place: str) -> str | None:
    if value is None:
        return None
    if not (isinstance(value, str) and _REPLIES.fullmatch(value.strip())):
        raise Refusal(
            f"{place} must be an ntfy URL with {ADDRESS} in its topic, "
            f'as in "ntfys://ntfy.example.com/{ADDRESS}-reply".'
        )
    return value.strip()


def _traccar(value: object, place: str) -> str | None:
    if value is None:
        return None
    if not (isinstance(value, str) and _TRACCAR.fullmatch(value.strip())):
        raise Refusal(f'{place} must be a URL, as in "https://TOKEN@traccar.example.com".')
    return value.strip()


def load_settings(store: Path) -> Settings:
    """From the file beside the store, or the one that is named. The environment outranks it."""
    named = os.environ.get("HAULBOARD_MESSAGES")
    path = Path(named).expanduser() if named else store.with_name("messages.toml")
    document = _document(path) if named or os.path.lexists(path) else {}
    gateways = {name.lower(): url.strip() for name, url in document.get("gateways", {}).items()}
    for variable, url in os.environ.items():
        if url.strip() and (match := _GATEWAY_VARIABLE.fullmatch(variable)):
            gateways[(match[1] or _DEFAULT).lower()] = url.strip()
    send_calls = _flag(document.get("send_calls", False), f"{path}: send_calls")
    if setting := os.environ.get("HAULBOARD_SEND_CALLS"):
        send_calls = _flag(setting, "HAULBOARD_SEND_CALLS")
    rates = {name.lower(): rate for name, rate in document.get("per_minute", {}).items()}
    if rates.keys() - gateways.keys():
        raise Refusal(f"{path}: [per_minute] names a gateway that is not set up.")
    replies = _replies(document.get("replies"), f"{path}: replies")
    replies = _replies(os.environ.get("HAULBOARD_REPLIES") or None, "HAULBOARD_REPLIES") or replies
    named_ones = document.get("replies_by_script", [])
    if not (isinstance(named_ones, list) and all(str(a).lower() in gateways for a in named_ones)):
        raise Refusal(f'{path}: replies_by_script must list gateways that are set up: ["sms"].')
    by_script = tuple(str(name).lower() for name in named_ones)
    traccar = _traccar(document.get("traccar"), f"{path}: traccar")
    traccar = _traccar(os.environ.get("HAULBOARD_TRACCAR") or None, "HAULBOARD_TRACCAR") or traccar
    return Settings(path, send_calls, gateways, rates, replies, by_script, traccar)
