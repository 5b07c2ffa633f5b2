"""Reading from a Traccar server. No cause that is given here quotes its address or the login."""

import json
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any
from urllib.parse import unquote, urlencode, urlsplit
from urllib.request import HTTPSHandler, Request, build_opener

from haulboard.desk.listening.web import WEB_ERRORS, refusal_for
from haulboard.engine.refusal import Refusal
from haulboard.engine.tracking.fixes import Fix, exact_moment

_SECONDS = 20
_MOST_BYTES = 100_000_000
_LOGIN = "Traccar refused the login. If it is a token, it may have expired."
_NOT_TRACCAR = "the server did not answer as Traccar does. Check the URL."
_CAUSES = {401: _LOGIN, 403: "this login may not read the trucks' tracks.", 404: _NOT_TRACCAR}


class Traccar:
    """`url` has a token before its @, or an email address, a colon and a password."""

    def __init__(self, url: str) -> None:
        scheme, _, rest = url.partition("://")
        login, _, address = rest.rpartition("@")
        parts = urlsplit(f"{scheme}://{address}")
        self._api = (
            f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/').removesuffix('/api')}/api"
        )
        self._authorization = f"Bearer {unquote(login)}" if login else None
        if ":" in login:
            self._authorization = f"Basic {b64encode(unquote(login).encode()).decode()}"
        # Loading the certificates takes longer than a request, so it is done once.
        self._opener = build_opener(HTTPSHandler(context=ssl.create_default_context()))

    def _rows(self, path: str) -> list[dict[str, Any]]:
        try:
            request = Request(f"{self._api}/{path}", headers={"Accept": "application/json"})
            if self._authorization:
                request.add_unredirected_header("Authorization", self._authorization)
            with self._opener.open(request, timeout=_SECONDS) as response:
                body = response.read(_MOST_BYTES)
        except WEB_ERRORS as error:
            raise refusal_for(error, _CAUSES) from None
        with suppress(ValueError, RecursionError):
            if isinstance(rows := json.loads(body), list):
                return [row for row in rows if isinstance(row, dict)]
        raise Refusal(_NOT_TRACCAR)

    def devices(self) -> dict[int, str]:
        """By the server's number for each, the id that its tracker sends."""
        rows = (row for row in self._rows("devices") if isinstance(row.get("id"), int))
        return {row["id"]: str(row.get("uniqueId", "")) for row in rows}

    def latest(self) -> dict[int, Fix | None]:
        """By device. None where its last word is no fix."""
        return dict(_fixes(self._rows("positions")))

    def history(self, device: int, start: datetime, end: datetime) -> list[Fix]:
        """By the times of the fixes, whenever they reached the server."""
        span = {"from": _written(start), "to": _written(end)}
        rows = self._rows(f"positions?{urlencode({'deviceId': device, **span})}")
        return [fix for whose, fix in _fixes(rows) if fix and whose == device]


def _written(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def _fixes(rows: list[dict[str, Any]]) -> Iterator[tuple[int, Fix | None]]:
    for row in rows:
        fix = None
        with suppress(KeyError, TypeError, ValueError, OverflowError):
            if row.get("valid", True) and (at := exact_moment(row["fixTime"])):
                fix = Fix(at, float(row["latitude"]), float(row["longitude"]))
        if isinstance(row.get("deviceId"), int):
            yield row["deviceId"], fix
