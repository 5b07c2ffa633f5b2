"""The sources that are set up. Finding them opens no connection."""

from haulboard.desk.desk import Desk
from haulboard.desk.listening.positions import position_source
from haulboard.desk.listening.replies import reply_source
from haulboard.desk.listening.source import Source


def sources_of(desk: Desk) -> list[Source]:
    found: list[Source | None] = [reply_source(desk), position_source(desk)]
    return [source for source in found if source]
