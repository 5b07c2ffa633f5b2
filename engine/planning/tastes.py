"""What the planner prefers beyond the goals. Money here is a share of one load's margin."""

import math
from dataclasses import dataclass

from haulboard.engine.planning.situation import Situation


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
    # After a delay that upsets few trucks, at most this share of the board changes, unless more
    # gains this much.
    calm_trucks: int = 5
    calm_share: float = 0.1
    calm_price: float = 1.75
    # For each hour that a trip leaves later than it might: time in hand absorbs delays.
    hour_later_price: float = 0.01
    # With priced waiting: what moving a load is worth beyond its margin, since the wood must come
    # out some day, and the longest queue that is ever planned.
    load_reward: float = 0.5
    longest_queue_minutes: float = 120
    # For an hour of waiting at the crane behind another truck that waits.
    long_queue_price: float = 0.16
    # For an hour of new waiting at a loader. It makes the truck late for its turn at the crane
    # and for its next trip, which the network does not see.
    loader_queue_price: float = 0.6

    def change_price(self, minutes_ahead: float, *, has_slipped: bool) -> float:
        if minutes_ahead <= self.frozen_minutes and not has_slipped:
            return self.frozen_price
        fade = math.exp(-max(0, minutes_ahead - self.frozen_minutes) / self.fading_minutes)
        return self.far_price + self.near_price * fade


def typical_margin(situation: Situation) -> float:
    """The size of one load's margin, or 1 where money plays no part."""
    yard = situation.yard
    margins = [abs(yard.margin(each, kind)) for each in yard.landings for kind in yard.kinds]
    return sum(margins) / len(margins) or 1.0
