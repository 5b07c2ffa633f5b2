"""Reading topics from an ntfy server. No cause that is given here quotes a topic or a login.

It asks for the whole cache each time. The store knows what it has heard, so there is no cursor
to go wrong.
"""

import json
import ssl
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http.client import HTTPResponse
from typing import NamedTuple
from urllib.request import Request, urlopen

from haulboard.desk.listening.web import WEB_ERRORS, refusal_for
from haulboard.desk.messages.topics import Server
from haulboard.engine.refusal import Refusal

# A server sends a sign of life every 45 seconds, unless it is set otherwise.
_SILENT_SECONDS, _POLL_SECONDS = 100, 10
_LONGEST_LINE = 64 * 1024
# A server's Date is in whole seconds, and takes a moment to come.
_SAME_CLOCK = timedelta(seconds=3)
_LONGEST_CACHE = timedelta(days=7)
_LOGIN = "the server refused the login, or it may not read every reply topic."
_CAUSES = {401: _LOGIN, 403: _LOGIN, 429: "the server has had too many requests."}


class Post(NamedTuple):
    """A message on a topic. `at` is by the office's clock."""

    id: str
    topic: str
    at: datetime
    text: str


def _open(server: Server, topics: Sequence[str], *, once: bool) -> HTTPResponse:
    request = Request(f"{server.url}/{','.join(topics)}/json?{'poll=1&' * once}since=all")
    if server.authorization:
        request.add_unredirected_header("Authorization", server.authorization)
    context = ssl.create_default_context() if request.type == "https" else None
    if context and not server.verifies:
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    seconds = _POLL_SECONDS if once else _SILENT_SECONDS
    response: HTTPResponse = urlopen(request, timeout=seconds, context=context)
    return response


def _lead(response: HTTPResponse, now: datetime) -> timedelta:
    """How far the office's clock is ahead of the server's."""
    with suppress(ValueError, TypeError):
        lead = now - parsedate_to_datetime(response.headers.get("Date", ""))
        return lead if abs(lead) > _SAME_CLOCK else timedelta()
    return timedelta()


def _post(line: bytes, lead: timedelta, now: datetime) -> Post | None:
    """None for all but a message."""
    with suppress(ValueError, TypeError, KeyError, OverflowError, OSError, RecursionError):
        row = json.loads(line)
        if row["event"] == "message":
            at = datetime.fromtimestamp(row["time"], UTC)
            # The Date may be a proxy's, and say nothing of the clock that dated the message.
            if -_SAME_CLOCK <= now - (at + lead) <= _LONGEST_CACHE:
                at += lead
            return Post(str(row["id"]), str(row["topic"]), at, str(row.get("message", "")))
    return None


def read_topics(
    server: Server, topics: Sequence[str], now: Callable[[], datetime], *, once: bool
) -> Iterator[Post | None]:
    """The cache, and unless `once`, all that follows. None is a sign of life."""
    try:
        with _open(server, topics, once=once) as response:
            if response.headers.get_content_type() == "text/html":
                raise Refusal("the server answered with a web page. Check the URL.")
            lead = _lead(response, now())
            yield None
            while line := response.readline(_LONGEST_LINE):
                yield _post(line, lead, now())
    except WEB_ERRORS as error:
        raise refusal_for(error, _CAUSES) from None
