"""One message through Apprise.

What Apprise logs or raises may hold a secret. It is only searched for a cause, which is then given
in words of our own.
"""

import logging
import re
from contextvars import ContextVar
from importlib.util import find_spec
from typing import TYPE_CHECKING

from haulboard.db.messages import Outcome
from haulboard.engine.refusal import Refusal

if TYPE_CHECKING:
    from apprise import NotifyBase

SILENT, UNREACHABLE = "the gateway did not answer in time", "the gateway can't be reached"
BUSY = "the gateway has had too many messages"
_LOGIN, _REFUSED = "the gateway refused the login", "the gateway refused the address or the message"
_FAULT = "the gateway has a fault"
# The first that fits. Any answer but a proxy's time-out is a refusal. Once a request has gone out,
# silence does not show that it was lost. ntfy adds two digits to the HTTP status, Twilio has codes
# of its own, and a mail server's come as (550, b'...').
_CAUSES = (
    (r"error=(40[13](\d\d)?|20003)\b|\(53[045], b|smtp auth", Outcome.FAILED, _LOGIN),
    (r"error=(429(\d\d)?|20429)\b", Outcome.FAILED, BUSY),
    (r"error=(504|524)\b", Outcome.UNSURE, SILENT),
    (r"error=(5\d\d(\d\d)?|2050\d)\b|\(4\d\d, b", Outcome.FAILED, _FAULT),
    (r"error=\d|\(5\d\d, b|was refused", Outcome.FAILED, _REFUSED),
    (r"read timed out", Outcome.UNSURE, SILENT),
    (
        r"certificate|wrong.version.number|starttls",
        Outcome.FAILED,
        "no secure connection to the gateway",
    ),
    (
        r"connection refused|unreachable|failed to (establish|resolve)|connecttimeout|not known"
        r"|unable to connect to proxy|error while submitting email",
        Outcome.FAILED,
        UNREACHABLE,
    ),
    (r"timed out", Outcome.UNSURE, SILENT),
    (r"no .*(targets|topics|recipients)", Outcome.FAILED, "the address does not suit the gateway"),
)
_NO_CAUSE = Outcome.UNSURE, "the gateway did not confirm it"
_heard: ContextVar[list[str]] = ContextVar("heard")


class _Listener(logging.Handler):
    """Keeps what Apprise logs about the message that this thread is sending, in memory."""

    def emit(self, record: logging.LogRecord) -> None:
        # The payload is logged too, and a user's text must not pass for a cause.
        text = record.getMessage().lower()
        if record.levelno >= logging.WARNING or "exception" in text[:30]:
            _heard.get([]).append(text)


def has_apprise() -> bool:
    return find_spec("apprise") is not None


def require_apprise() -> None:
    if not has_apprise():
        raise Refusal(
            "Messages need Apprise. If haulboard was installed with pipx, run "
            "`pipx inject haulboard apprise`. Otherwise run `pip install apprise`."
        )


def service_at(url: str) -> "NotifyBase | None":
    """None if Apprise can't read the URL."""
    import apprise

    # Some services log through this one, and not through their own.
    logger = logging.getLogger("apprise")
    logger.handlers, logger.propagate = [_Listener()], False
    logger.setLevel(logging.DEBUG)
    try:
        return apprise.Apprise.instantiate(url)
    except Exception:
        return None


def deliver(service: "NotifyBase", title: str, body: str) -> tuple[Outcome, str | None]:
    """What came of it, and the cause if it was not sent."""
    import apprise

    heard: list[str] = []
    _heard.set(heard)
    try:
        if apprise.Apprise(service).notify(body, title, body_format=apprise.NotifyFormat.TEXT):
            return Outcome.SENT, None
    except Exception as error:
        heard.append(str(error).lower())
    for sign, outcome, cause in _CAUSES:
        if re.search(sign, "\n".join(heard)):
            return outcome, cause
    return _NO_CAUSE
