"""A store with a made-up day under way: the board's trips, each a little early or late."""

import json
import random
from datetime import datetime, timedelta
from pathlib import Path

from haulboard.desk.desk import Desk
from haulboard.desk.planning.replanning import replan
from haulboard.desk.reports import feed
from haulboard.desk.setup import create_store
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Yard


class PlayedYard:
    """Its desk's clock shows `now`, which `play_until` moves on."""

    def __init__(self, path: Path, yard: Yard, start: datetime, seed: int = 1) -> None:
        self.now = start
        self.desk: Desk = create_store(path, yard, lambda: self.now)
        self._chance = random.Random(seed)
        self._back: dict[str, datetime] = {}
        replan(self.desk)

    def hold_up_next_truck(self, delay: timedelta) -> None:
        self._back[min(self._back, key=self._back.__getitem__)] += delay

    def play_until(self, end: datetime) -> None:
        """Report the board as it stands now, with no re-plan on the way."""
        reports, free = [], dict(self._back)
        arrivals = list(self._back.items())
        for trip in self.desk.snapshot().standing().trips():
            ready = free.get(trip.truck, self.now - 5 * MINUTE) + 5 * MINUTE
            if (leaves := max(trip.depart, ready)) < end:
                minutes = (trip.arrive - trip.depart) / MINUTE * self._chance.uniform(0.9, 1.12)
                free[trip.truck] = leaves + round(minutes) * MINUTE
                reports.append((leaves, "depart", {"truck": trip.truck, "landing": trip.landing}))
                arrivals.append((trip.truck, free[trip.truck]))
        reports += [(at, "arrive", {"truck": truck}) for truck, at in arrivals if at < end]
        self._back = {truck: at for truck, at in arrivals if at >= end}
        self.now = end
        lines = (
            json.dumps({"event": event, "at": at.isoformat(), **rest})
            for at, event, rest in sorted(reports, key=lambda report: report[0])
        )
        if reports:
            feed.record(self.desk, "\n".join(lines).encode())
