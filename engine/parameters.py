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


@dataclass(frozen=True)
class TrackingParameters:
    """How positions are read. Speeds are in metres a minute, as the crow flies."""

    # 200 km/h. A fix that needs more is a jump.
    top_speed: float = 3_333
    # 45 km/h, for a drive of which no fix tells the speed.
    usual_speed: float = 750
    # Out of sight, a truck may have gone this many times as fast as it did in sight.
    unseen_haste: float = 1.25
    # How far a standing truck's fixes may wander, and how far a single stray one may lie.
    jitter_m: float = 200
    stray_m: float = 3_000
    # A truck that moves less than this from one minute's fix to the next is standing.
    standing_m: float = 120
    # A jump is believed once more fixes than this bear it out.
    fixes_worth_a_jump: int = 15
    # Fixes that are further apart than this have a gap between them.
    gap_minutes: float = 6
    # The shortest stop, and one that is long enough to count anywhere.
    stop_minutes: float = 2
    sure_stop_minutes: float = 8
    # A gap that leaves more time than this to spare is a night or a dead tracker, not a load.
    longest_hidden_minutes: float = 180
    # A truck was heading for a landing if it was last seen within this share of the way from it.
    heading_share: float = 0.5
    # Progress moves a due time by this much at once.
    due_step_minutes: int = 5
    # It calls for a re-plan no oftener than this.
    minutes_between_replans: float = 15
    # Standing for this long, and this far outside every fence, brings an alert.
    stranded_minutes: float = 20
    queue_m: float = 500


BOARD, COSTS, TRACKING = BoardParameters(), HourlyCosts(), TrackingParameters()
