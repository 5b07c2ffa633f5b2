"""What the planner prefers beyond the goals. Money here is a share of one load's margin."""

import math
from dataclasses import dataclass, replace

from haulboard.engine.board.situation import Situation


@dataclass(frozen=True)
class Tastes:
    # Changing a departure whose driver is about to leave: more than any load could gain.
    frozen_minutes: float = 30
    frozen_price: float = 3.0
    # Changing a later one: `near_price` fades with time, and `far_price` stays.
    near_price: float = 0.15
    far_price: float = 0.06
    fading_minutes: float = 60
    # Of that price, the share for a trip that keeps its truck and landing and only moves.
    moving_share: float = 0.6
    new_trip_price: float = 0.02
    # What is left of the two prices on a strict board, on a day whose trips stray.
    unsteady_share: float = 0.25
    # After a delay that upsets few trucks, at most this share of the board changes, unless more
    # gains this much.
    calm_trucks: int = 5
    calm_share: float = 0.1
    calm_price: float = 1.75
    # On a strict board, for each hour that a trip leaves later than it might: time in hand absorbs
    # delays.
    hour_later_price: float = 0.01
    # The longest queue that is ever planned, where waiting is priced.
    longest_queue_minutes: float = 180
    # The rest prices the delays to come. What moving a load is worth beyond its margin, as a share
    # of its revenue, since the wood must come out some day:
    load_reward: float = 0.23
    # A minute of these counts as so many of waiting at the crane. A wait at a loader also makes
    # the truck late for all that follows.
    overtime_weight: float = 1.5
    loader_wait_weight: float = 1.5
    # The chance that a trip with no time in hand at the day's end is never made.
    last_trip_risk: float = 0.1
    # How many times the price a truck pays once the crane's queue is long.
    long_queue_weight: float = 3
    # After a closure, how much dearer a queue is for each hour that the crane has left to work.
    early_queue_weight: float = 0.53
    # For each hour that a departure waits for a truck.
    no_truck_price: float = 0.5
    # For each hour of waiting, in a yard that puts no price on it.
    strict_waiting_price: float = 0.22

    def waiting_price(self, situation: Situation) -> float:
        """In money, for an hour. Even free waiting is not to be planned for nothing."""
        margin, price = typical_margin(situation), situation.yard.waiting_cost_per_hour
        return self.strict_waiting_price * margin if price is None else max(price, 0.05 * margin)

    def for_the_day(self, situation: Situation) -> "Tastes":
        if situation.set_back:
            # Lost loads are made up at the day's end, where a queue delays no further trip.
            return replace(self, long_queue_weight=1, last_trip_risk=0)
        if not situation.unsteady:
            return self
        # A later departure may well change anyway, so it is worth less.
        return replace(
            self,
            near_price=self.near_price * self.unsteady_share,
            far_price=self.far_price * self.unsteady_share,
            new_trip_price=0,
        )

    def change_price(self, minutes_ahead: float, *, may_freeze: bool) -> float:
        if minutes_ahead <= self.frozen_minutes and may_freeze:
            return self.frozen_price
        fade = math.exp(-max(0, minutes_ahead - self.frozen_minutes) / self.fading_minutes)
        return self.far_price + self.near_price * fade


def typical_margin(situation: Situation) -> float:
    """The size of one load's margin, or 1 where money plays no part."""
    yard = situation.yard
    margins = [abs(yard.margin(each, kind)) for each in yard.landings for kind in yard.kinds]
    return sum(margins) / len(margins) or 1.0
