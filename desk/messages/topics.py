"""Each driver's reply topic on an ntfy server. A topic's name may be its password."""

import re
from base64 import b64encode
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from haulboard.desk.messages.gateway import require_apprise, service_at
from haulboard.desk.messages.settings import ADDRESS, Settings
from haulboard.engine.model.drivers import Driver
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal

REPLIES = "replies"
_TOPIC = re.compile(r"[\w-]{1,64}", re.ASCII)
# Apprise reads a URL only once it has an address.
_ANY_ADDRESS = "AnyAddress"


class Server(NamedTuple):
    """An ntfy server. Its `url` holds no secret."""

    url: str
    authorization: str | None
    verifies: bool


@dataclass(frozen=True)
class ReplyTopics:
    """Who answers where."""

    server: Server = field(repr=False)
    # Those who share a topic drive the same truck.
    drivers: dict[str, list[Driver]] = field(repr=False)
    # The trucks whose drivers are on ntfy but can have no topic, each with the cause.
    unheard: dict[str, str]

    def url_for(self, notify: str) -> str | None:
        """Where a driver's buttons post."""
        for topic, drivers in self.drivers.items():
            if any(each.notify == notify for each in drivers):
                return f"{self.server.url}/{topic}"
        return None


def _on_ntfy(url: str) -> tuple[Server, str] | None:
    """As Apprise reads it: its server, and its topic with ADDRESS still in it."""
    if not url.lower().startswith(("ntfy", "https://ntfy.sh")):
        return None
    service: Any = service_at(url.replace(ADDRESS, _ANY_ADDRESS))
    if service is None or len(service.topics) != 1:
        return None
    base = service.cloud_notify_url
    if service.mode != "cloud":
        port = f":{service.port}" if service.port else ""
        base = f"{'https' if service.secure else 'http'}://{service.host}{port}"
    authorization = None
    if service.token:
        authorization = f"Bearer {service.token}"
    elif service.user:
        login = f"{service.user}:{service.password or ''}"
        authorization = f"Basic {b64encode(login.encode()).decode()}"
    topic = service.topics[0].replace(_ANY_ADDRESS, ADDRESS)
    return Server(base, authorization, service.verify_certificate), topic


def _fault(topic: str, drivers: list[Driver], sent_to: set[str]) -> str | None:
    if not _TOPIC.fullmatch(topic):
        return "a topic can have up to 64 letters, digits, - and _"
    if topic in sent_to:
        return "messages are sent to its reply topic, and would be taken for replies"
    if len({each.truck for each in drivers}) > 1:
        return "another truck has the same reply topic"
    return None


def reply_topics(settings: Settings, yard: Yard) -> ReplyTopics | None:
    """None if replies are not set up. It opens no connection."""
    if settings.replies is None:
        return None
    require_apprise()
    if (found := _on_ntfy(settings.replies)) is None or ADDRESS not in found[1]:
        raise Refusal(f"The URL of the replies is not valid. It takes one topic, with {ADDRESS}.")
    server, pattern = found
    gateways = {name: _on_ntfy(url) for name, url in settings.gateways.items()}
    drivers, sent_to = defaultdict[str, list[Driver]](list), set[str]()
    for driver in (each for each in yard.drivers if each.notify):
        name, address = settings.split(str(driver.notify))
        if gateway := gateways.get(name):
            theirs, topic = gateway[0], gateway[1].replace(ADDRESS, address)
            address = address or topic
            if theirs.url == server.url:
                sent_to.add(topic)
                server = server._replace(authorization=server.authorization or theirs.authorization)
        elif name in gateways:
            # A phone number or a chat's id would make a topic that anyone could guess.
            continue
        drivers[pattern.replace(ADDRESS, address)].append(driver)
    faults = {topic: _fault(topic, drivers[topic], sent_to) for topic in drivers}
    return ReplyTopics(
        server,
        {topic: drivers[topic] for topic in drivers if not faults[topic]},
        {a.truck: fault for topic, fault in faults.items() if fault for a in drivers[topic]},
    )
