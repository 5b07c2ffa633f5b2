"""Keeping to a gateway's rate. Apprise does so only within one address."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from apprise import NotifyBase

# An ntfy server takes 60 requests at once unless it is set otherwise, and then one in 5 seconds.
# Some are left for other programs at the same address.
_NTFY_BURST, _NTFY_SECONDS = 55, 5.0


@dataclass
class Pace:
    """A gateway takes `burst` messages at once, and then one every so many `seconds`."""

    burst: int
    seconds: float
    # When all that has been sent will have been paid for, on the caller's clock.
    _paid_at: float = -math.inf

    def wait(self, now: float) -> float:
        """The seconds until another may go."""
        return max(0.0, self._paid_at - (self.burst - 1) * self.seconds - now)

    def count(self, now: float) -> None:
        self._paid_at = max(self._paid_at, now) + self.seconds

    def slow_down(self, now: float, pause: float) -> None:
        """The gateway has said that it is too fast."""
        self.burst, self.seconds, self._paid_at = 1, max(self.seconds, 1.0), now + pause


def pace_of(service: "NotifyBase", per_minute: float | None) -> Pace:
    if per_minute:
        return Pace(1, 60 / per_minute)
    if service.service_name == "ntfy":
        return Pace(_NTFY_BURST, _NTFY_SECONDS)
    # Despite its name, this is the seconds from one request to the next.
    return Pace(1, service.request_rate_per_sec)
