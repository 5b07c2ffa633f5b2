"""The board's hand-set numbers, each with its reason. The planner's are in planning/."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BoardParameters:
    """How the board deals with trucks that are behind."""

    # An overdue truck is expected after this share of its trip, or after `more_delay` times its
    # delay so far if that is longer: the longer it has been, the likelier that something is wrong.
    # The second also holds for a truck that has not left when it was told to.
    still_to_go: float = 0.07
    more_delay: float = 0.5
    # Overdue by this long, and by a whole trip, a truck is not counted on until it is heard from.
    silence_minutes: float = 180
    # A departure that no truck can take for this long is dropped: the next re-plan will do better.
    patience_minutes: float = 60
    # Late trucks push no published trip out of the crane unless their backlog is longer than this.
    # A turn that the crane stands idle for never comes back.
    short_backlog_minutes: float = 45
    # However many visitors are expected, the yard's own trucks get this share of the crane.
    least_share_of_crane: float = 0.1
    # A departure that is about to be lost calls for a re-plan once the last is this many slots old.
    slots_between_replans: float = 1 / 3
    # Enough landings to tell whether an idle driver has the hours for one more trip.
    openings_tried: int = 3


@dataclass(frozen=True)
class HourlyCosts:
    """What the simulator and the rehearsal charge by the hour."""

    # Where the yard names no price.
    waiting: float = 60
    overtime: float = 90


BOARD, COSTS = BoardParameters(), HourlyCosts()
