"""What a way of dispatching sees, and what it can do."""

from collections.abc import Callable, Hashable

from haulboard.engine.day.reports import Event
from haulboard.engine.duty.following import UNKNOWN, Driven, Follower
from haulboard.engine.duty.terms import home_by
from haulboard.engine.model.roads import YARD, Lane, Route
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.routes import cost_home, legs_of, margin_of
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.stock.quotas import Tally


class Dispatch:
    """It holds nothing that has not yet happened."""

    def __init__(
        self, setting: Setting, send: Callable[[str, Lane], None], wake: Callable[[float], None]
    ) -> None:
        self.setting, self.send, self.wake_at = setting, send, wake
        yard = setting.yard
        self.now = 0.0
        # Ready to go, in the order in which they became so.
        self.ready: dict[str, None] = dict.fromkeys(yard.truck_names)
        self.closed: set[str] = set()
        self.down: set[str] = set()
        # Each truck's latest trip, as the yard file has it.
        self.last_trip: dict[str, Driven] = {}
        self.sent = Tally(setting.quotas)
        # For the trucks whose days hang together.
        self.drivers = {
            truck: follower
            for group in filter(yard.is_bound, yard.fleet)
            for follower in [Follower(yard, group, setting.grid.start)]
            for truck in group.names
        }
        self.positions = {truck: follower.start for truck, follower in self.drivers.items()}

    def state_of(self, truck: str) -> Hashable:
        """Ready trucks in the same state can make the same trips."""
        if truck in self.last_trip or truck in self.setting.downs:
            return truck
        return id(self.setting.yard.group_of[truck])

    def as_planned(self, truck: str, lane: Lane) -> Driven:
        """A trip that leaves now, by the yard file."""
        if truck in self.drivers:
            return self.drivers[truck].as_planned(self.positions[truck], self.now, lane)
        route = Route(YARD, *lane)
        return Driven(UNKNOWN, self.now, route, legs_of(self.setting.yard, route), 0)

    def margin(self, truck: str, trip: Driven) -> float:
        """What a trip earns, less its cost and what it adds to that of the drive home."""
        yard, route = self.setting.yard, trip.route
        group = yard.group_of[truck]
        further = cost_home(yard, group, route.mill)
        if trip.before.span:
            further -= cost_home(yard, group, route.origin)
        return margin_of(yard, group, route, self.setting.date) - further

    def is_needed(self, truck: str, lane: Lane) -> bool:
        return self.sent.is_needed(self.setting.load(truck, lane))

    def may_send(self, truck: str, lane: Lane) -> bool:
        """The same bounds hold for every rule."""
        setting, group = self.setting, self.setting.yard.group_of[truck]
        if lane.landing in self.closed or not setting.yard.may_haul(group, lane):
            return False
        if self.sent.full(setting.load(truck, lane)):
            return False
        follower = self.drivers.get(truck)
        if follower and not follower.can_drive(self.positions[truck], self.now, lane):
            return False
        trip = self.as_planned(truck, lane)
        if not setting.has_time(truck, trip.route, self.now, trip.legs, trip.rest):
            return False
        if setting.meets_an_outage(truck, trip.route, self.now, trip.legs, trip.rest):
            return False
        if follower is None:
            return True
        limits, deadline = follower.limits, home_by(setting.grid, group, self.now)
        return rules.is_legal(limits, trip.before, self.now, trip.after(limits), deadline)


class Rule:
    """A way of dispatching."""

    # For a rule that re-plans: the published departures that each re-plan changed, and moved.
    changes: list[tuple[int, int]] | None = None
    # And the range of loads that it gave for the day each time.
    ranges: list[tuple[int, int]] | None = None

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        """Something happened to a truck, a landing or a mill. A visitor's subject is its mill."""

    def act(self, dispatch: Dispatch) -> None:
        """Called at the start, after whatever is heard, and when it asked to be woken."""
        raise NotImplementedError
