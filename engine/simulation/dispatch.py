"""What a way of dispatching sees, and what it can do."""

import math
from collections import Counter
from collections.abc import Callable

from haulboard.engine.board.fitting import has_wood
from haulboard.engine.day.reports import Event
from haulboard.engine.duty.following import UNKNOWN, Driven, Follower
from haulboard.engine.duty.terms import home_by, is_bound
from haulboard.engine.model.yard import Landing
from haulboard.engine.rules import duty as rules
from haulboard.engine.simulation.setting import Setting


class Dispatch:
    """It holds nothing that has not yet happened."""

    def __init__(
        self, setting: Setting, send: Callable[[str, Landing], None], wake: Callable[[float], None]
    ) -> None:
        self.setting, self.send, self.wake_at = setting, send, wake
        yard = setting.yard
        self.now = 0.0
        # In the yard and ready to go, in the order in which they became so.
        self.ready: dict[str, None] = dict.fromkeys(yard.truck_names)
        self.closed: set[str] = set()
        self.sent: Counter[str] = Counter()
        # By kind of truck and landing.
        self.carried: Counter[tuple[int, str]] = Counter()
        self.tonnes: dict[str, float] = dict.fromkeys(yard.landing_names, 0.0)
        # For the trucks with a duty or a home.
        self.drivers = {
            truck: Follower(yard, group, setting.grid.start)
            for group in filter(is_bound, yard.trucks)
            for truck in group.names
        }
        self.clocks = dict.fromkeys(self.drivers, UNKNOWN)

    def as_planned(self, truck: str, landing: Landing) -> Driven | None:
        """A trip that leaves now, by the yard file, if the truck has a duty or a home."""
        if truck not in self.drivers:
            return None
        return self.drivers[truck].as_planned(self.clocks[truck], self.now, landing.name)

    def may_send(self, truck: str, landing: Landing) -> bool:
        """The same bounds hold for every rule."""
        group, name = self.setting.yard.group_of[truck], landing.name
        loads, tonnes = (
            math.inf if each is None else each for each in (landing.max_loads, landing.max_tonnes)
        )
        if name in self.closed or not group.serves(name):
            return False
        share = group.most_at.get(name, math.inf) - self.carried[self.setting.kind_of[truck], name]
        if not has_wood(
            min(share, loads - self.sent[name]), tonnes - self.tonnes[name], group.payload_tonnes
        ):
            return False
        if (trip := self.as_planned(truck, landing)) is None:
            return self.setting.has_time(truck, landing, self.now, landing.minutes_out, 0)
        deadline = home_by(self.setting.grid, group, self.now)
        return self.setting.has_time(
            truck, landing, self.now, trip.legs.out, trip.rest
        ) and rules.can_finish(
            self.drivers[truck].limits, trip.before, self.now, trip.legs, deadline
        )


class Rule:
    """A way of dispatching."""

    # For a rule that re-plans: the published departures that each re-plan changed, and moved.
    changes: list[tuple[int, int]] | None = None
    # And the range of loads that it gave for the day each time.
    ranges: list[tuple[int, int]] | None = None

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        """Something came over the radio."""

    def act(self, dispatch: Dispatch) -> None:
        """Called at the start, after whatever is heard, and when it asked to be woken."""
        raise NotImplementedError
