"""An address reaches exactly the one recipient that it names, or it is refused.

Apprise reads an address again once it is in a URL. It splits it at a space or a comma, takes any
number for an international one, and drops what it can't use, after which some services write to
the sender. So an address is checked by its form, and then by what Apprise made of it.
"""

import re
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, unquote

from haulboard.desk.board.told import who_of
from haulboard.desk.messages.gateway import has_apprise, service_at
from haulboard.desk.messages.settings import ADDRESS, Settings, load_settings
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted

if TYPE_CHECKING:
    from apprise import NotifyBase

_PHONE = re.compile(r"\(?\+[\d ().\u2010-\u2015-]+")
_NATIONAL_PHONE = re.compile(r"(?=(?:\D*\d){7})\(?\d+[ ().-][\d ().-]+")
_FEWEST_DIGITS, _MOST_DIGITS = 7, 15
_SEPARATOR = re.compile(r'[\s,;/\\?&%=<>()\[\]"]')
_EMAIL = re.compile(r"[\w.+'-]+@[\w-]+(\.[\w-]+)+", re.ASCII)
# A number on WhatsApp, and a topic of a Telegram chat.
_IN_TWO_PARTS = re.compile(r"w:\+\d+|-\d+:\d+")
# Elsewhere in a URL, the address is a key or a token, and Apprise does not list it as a recipient.
_AS_RECIPIENT = re.compile(r"://[^?]+/[^/?]*\{to\}[^/?]*/?(\?|$)|[?&]to=[^&]*\{to\}")


class BadAddress(Refusal):
    """The fault is in the address, and not in its gateway."""


def _needs_country_code(address: str) -> BadAddress:
    return BadAddress(f"{quoted(address)} needs a + and its country's code, as in +15555550101")


def one_address(address: str) -> str:
    """As it goes into a URL."""
    if _PHONE.fullmatch(address):
        digits = re.sub(r"\(0\)|\D", "", address)
        if not _FEWEST_DIGITS <= len(digits) <= _MOST_DIGITS:
            raise BadAddress(f"{quoted(address)} is not one whole phone number")
        return f"+{digits}"
    if _NATIONAL_PHONE.fullmatch(address):
        raise _needs_country_code(address)
    if found := _SEPARATOR.search(address):
        sign = "a space" if found[0].isspace() else quoted(found[0])
        raise BadAddress(f"{quoted(address)} must be one address, and can't hold {sign}")
    if address.count("@") > 1 or not any(map(str.isalnum, address)):
        raise BadAddress(f"{quoted(address)} is not one address")
    return address


def service_for(settings: Settings, notify: str, query: str = "") -> "NotifyBase":
    """Apprise's service for one driver, with more for its URL's `query`. It opens no connection."""
    name, address = settings.split(notify)
    template = settings.url_for(notify)
    address = address and one_address(address)
    # Quoted, so that no address can change where the URL leads.
    url = template.replace(ADDRESS, quote(address, safe=""))
    service = service_at(f"{url}{'&' if '?' in url else '?'}{query}" if query else url)
    if service is None:
        raise Refusal(f"the URL of the gateway {quoted(name)}, or the address in it, is not valid")
    if address:
        _aim(service, template, address, name)
    return service


def _aim(service: "NotifyBase", template: str, address: str, gateway: str) -> None:
    takes_phones = any("phone" in token for token in service.template_tokens)
    if takes_phones and re.fullmatch(r"[@#]*\d+", address):
        raise _needs_country_code(address)
    recipients = getattr(service, "targets", getattr(service, "topics", None))
    is_email = template.lower().startswith("mailto")
    unreachable = BadAddress(f"the gateway {quoted(gateway)} can't reach {quoted(address)}")
    if is_email and not _EMAIL.fullmatch(address):
        raise unreachable
    if is_email and "'" in address and isinstance(recipients, list) and len(recipients) == 1:
        # Apprise takes all before the apostrophe for a name, and would write to the rest.
        recipients[0] = (False, address)
    if recipients is not None and _AS_RECIPIENT.search(template):
        as_read = str(recipients)
    else:
        as_read = unquote(service.url())  # type: ignore[no-untyped-call]
    parts = address.split(":") if _IN_TWO_PARTS.fullmatch(address) else [address]
    if not all(part.lstrip("+@#").lower() in as_read.lower() for part in parts):
        raise unreachable


def check_new_addresses(yard: Yard, before: Yard | None, store: Path) -> None:
    """Refuse any that is being entered and can't work. Its gateway need not be set up yet."""
    known = {driver.notify for driver in before.drivers} if before else set()
    new = [each for each in yard.drivers if each.notify not in {None, *known}]
    if not new:
        return
    try:
        settings = load_settings(store)
    except Refusal:
        # Sending will say what is wrong with that file.
        settings = Settings(store, False, {})
    faults = []
    for driver in new:
        try:
            _check(settings, str(driver.notify))
        except BadAddress as refusal:
            who = who_of(driver.truck, driver.name if yard.drivers_of[driver.truck][1:] else None)
            faults.append(f"driver {who}: notify: {refusal}.")
        except Refusal:
            # Sending will say what is wrong with its gateway.
            continue
    if faults:
        raise Refusal("\n".join(faults))


def _check(settings: Settings, notify: str) -> None:
    name, address = settings.split(notify)
    if address or name not in settings.gateways:
        one_address(address)
    if name in settings.gateways and has_apprise():
        service_for(settings, notify)
