"""One message through Apprise.

What Apprise logs or raises may hold a secret. It is only searched for a cause, which is then given
in words of our own.
"""

import logging
import re
from importlib.util import find_spec

from haulboard.db.messages import Outcome
from haulboard.engine.refusal import Refusal

SILENT, UNREACHABLE = "the gateway did not answer in time", "the gateway can't be reached"
# The first that fits. Once a request has gone out, silence does not show that it was lost.
_CAUSES = (
    (r"error=40[13]|authentication|\b535\b", Outcome.FAILED, "the gateway refused the login"),
    (r"error=429", Outcome.FAILED, "the gateway has had too many messages"),
    (r"error=4\d\d", Outcome.FAILED, "the gateway refused the address or the message"),
    (r"error=504", Outcome.UNSURE, SILENT),
    (r"error=5\d\d", Outcome.FAILED, "the gateway has a fault"),
    (r"read timed out", Outcome.UNSURE, SILENT),
    (r"certificate|sslerror", Outcome.FAILED, "no secure connection to the gateway"),
    (
        r"connection refused|unreachable|failed to (establish|resolve)|connecttimeout|not known",
        Outcome.FAILED,
        UNREACHABLE,
    ),
    (r"no .*(targets|topics|recipients)", Outcome.FAILED, "the address does not suit the gateway"),
)
_NO_CAUSE = Outcome.UNSURE, "the gateway did not confirm it"


class _Listener(logging.Handler):
    """Keeps what one service logs, in memory."""

    def __init__(self) -> None:
        super().__init__()
        self.heard: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        # The payload is logged too, and a user's text must not pass for a cause.
        text = record.getMessage().lower()
        if record.levelno >= logging.WARNING or "exception" in text[:30]:
            self.heard.append(text)


def require_apprise() -> None:
    if find_spec("apprise") is None:
        raise Refusal("Messages need Apprise. Install it with: pip install 'haulboard[messages]'")


def deliver(url: str, title: str, body: str) -> tuple[Outcome, str | None]:
    """What came of it, and the cause if it was not sent."""
    import apprise

    shared = logging.getLogger("apprise")
    shared.handlers, shared.propagate = [logging.NullHandler()], False
    listener = _Listener()
    try:
        service = apprise.Apprise.instantiate(url)
        if service is None:
            return Outcome.FAILED, "the gateway's URL, or the address in it, is not valid"
        service.logger = logging.Logger("message", logging.DEBUG)
        service.logger.addHandler(listener)
        if apprise.Apprise(service).notify(body, title, body_format=apprise.NotifyFormat.TEXT):
            return Outcome.SENT, None
    except Exception as error:
        listener.heard.append(str(error).lower())
    heard = "\n".join(listener.heard)
    found = ((outcome, cause) for sign, outcome, cause in _CAUSES if re.search(sign, heard))
    return next(found, _NO_CAUSE)
