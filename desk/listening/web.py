"""Why a web server can't be read, in words that quote no address and no login."""

import ssl
from collections.abc import Mapping
from http.client import HTTPException
from urllib.error import HTTPError, URLError

from haulboard.engine.refusal import Refusal

# All that asking a server may raise.
WEB_ERRORS = (OSError, HTTPException, ValueError)


class Unreachable(Refusal):
    """The server is away, and has refused nothing."""


def refusal_for(error: Exception, causes: Mapping[int, str]) -> Refusal:
    """`causes` has what this server means by some statuses."""
    if isinstance(error, HTTPError):
        error.close()
        cause = causes.get(error.code, f"the server answered with error {error.code}.")
        return Unreachable(cause) if error.code >= 500 else Refusal(cause)
    reason = error.reason if isinstance(error, URLError) else error
    if isinstance(reason, ssl.SSLError):
        return Refusal("there is no secure connection to the server.")
    if isinstance(reason, TimeoutError):
        return Unreachable("the server did not answer in time.")
    return Unreachable("the server can't be reached.")
