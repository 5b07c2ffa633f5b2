"""The planner's hand-set numbers, each with its reason.

A price in loads is that share of a typical load's margin, so it suits any currency. Work is counted
and never timed, so that the same input gives the same board. A unit is about a millisecond.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Weights:
    """In loads. They steer the relaxation; whole plans are compared goal by goal."""

    # For each load missing from a landing's minimum, and each truckload of its tonnes.
    shortfall: float = 2000
    tonnes: float = 200
    # For each load missing from an order's day, from its week, and from an hour at the crane.
    daily: float = 100
    weekly: float = 50
    arrivals: float = 15
    # For each load that next week's orders would lack: more than any one load earns.
    next_week: float = 10
    # For each load that is kept for next week, so that no more are kept than it needs.
    kept: float = 1e-4
    # Too little to cost any profit.
    truck: float = 2e-3
    # Where a change has no price, it still breaks the last ties.
    free_change: float = 1e-4
    # A later day's minimum counts for this share of today's, since that day is less sure.
    later_minimum: float = 0.5


@dataclass(frozen=True)
class Changes:
    """In loads. They also keep the rehearsal from chasing its sampled days' luck."""

    # A departure that is moved or has to wait for a truck.
    move: float = 0.04
    # Moving one whose driver has been told, which takes a call.
    call: float = 0.15
    # The share of that price for a departure that stays, but goes to another team's truck.
    hand_over: float = 0.5
    # Each hour past a driver's legal limits. It is far dearer than overtime.
    hour_over: float = 2.0


@dataclass(frozen=True)
class LaterDays:
    """How the rest of the week is planned."""

    # In a yard with more stations than this, each one's room is added up over so many minutes.
    # With fewer, one station matters too much to be taken roughly.
    few_stations: int = 20
    room_minutes: float = 60
    # For each day that a load is put off, it loses this share of its margin and as much again for
    # its length. So the week's slack is at its end, and the poorest loads come last.
    discount: float = 0.002
    # In loads, for each day that an ordered load is put off.
    order_waits: float = 0.01
    # Branch and bound that rounds the later days to whole loads, which are only shown.
    rounding_nodes: int = 20


@dataclass(frozen=True)
class Pricing:
    """How the program finds itself more columns."""

    # A column must gain this many loads to be worth adding.
    least_gain: float = 1e-5
    # Up to this many single trips are all given to the solver at the start.
    trips_at_once: int = 2500
    # A round adds this many single trips, or one for each truck if that is more.
    trips_a_round: int = 150
    # A round looks for this many truck-days, or one for every other truck if that is more.
    days_a_round: int = 20
    # More columns than this for each row slow each solve more than they save in pricing.
    columns_a_row: int = 3
    spare_columns: int = 200
    # A rough solve adds lazy rows only in this first share of its work, so its columns settle.
    share_for_rows: float = 0.3
    # A road's other products are looked at while its best ones have fewer loads left than this.
    loads_in_a_day: int = 5
    # A quick search for truck-days looks at this many lanes, and at more only when it finds none.
    lanes_at_first: int = 128
    # Labels kept for each slot: few as long as that finds days, and many to show that none is left.
    labels: tuple[int, ...] = (3, 32, 512)
    # The steps in which the outlook counts the driving that is left, and the end of the day.
    outlook_steps: int = 64
    # So that the days of one round differ, each adds this share of its gain to the prices of its
    # loaders and wood, and this share to its turns at the crane.
    mark_up: float = 0.3
    crane_mark_up: float = 0.15
    # The longest queue that a priced plan may hold. It keeps the program small.
    longest_queue_minutes: float = 180
    # Past this many ways to add up unlike payloads, a limit in tonnes is taken as it is.
    most_weights: int = 100_000


@dataclass(frozen=True)
class Effort:
    """The work for each step of a search."""

    relaxation: float
    # After this much, a dive takes any step that is not far dearer, so that it ends.
    dive: float
    # On redoing parts of the dive's plan.
    improving: float
    # The relaxation is near enough once a few rounds have gained less than this share of it.
    stalled_gain: float = 1e-4


@dataclass(frozen=True)
class Searching:
    """From the relaxation to a plan."""

    new_board: Effort = Effort(relaxation=8000, dive=1600, improving=700)
    # Rehearsal goes on from a proposal, and changes more than its last thousandth would.
    first_proposal: Effort = Effort(relaxation=4000, dive=800, improving=150, stalled_gain=1e-3)
    proposal: Effort = Effort(relaxation=800, dive=200, improving=30, stalled_gain=1e-3)
    # The work on the later days that follow from a given board.
    following: float = 2000
    following_stalled: float = 1e-4
    stalled_rounds: int = 5
    # A dive rounds up this share of the split columns at once, if that costs fewer loads than
    # `cheap`. It looks this many times for columns that would make up for a step.
    batch: float = 0.2
    cheap: float = 0.1
    dive_rounds: int = 3
    # A plan is left as it is within this many loads of the relaxation, if changes have a price.
    small_gap: float = 0.05
    # A plan this far below the relaxation, or with this many times its trucks, gets more effort.
    wide_gap: float = 0.003
    many_trucks: float = 1.03
    extra_effort: int = 5
    most_failures: int = 12
    # A part that is redone is between these shares of the plan's trips, and these numbers of them.
    share_redone: tuple[float, float] = (0.3, 0.7)
    trips_redone: tuple[int, int] = (15, 80)
    seed: int = 1988
    # The times that the day is gone through to even out the trucks' work.
    evening_passes: int = 4


@dataclass(frozen=True)
class Proving:
    """Bounds, branch and bound, and the trials that explain a plan."""

    # The work for one bound, on a plan on paper and on a live board.
    on_paper: float = 3500
    on_the_board: float = 500
    # No bound is sought if that work would not pay for this many rounds of pricing.
    least_rounds: int = 8
    # By default, branch and bound runs on programs with this few columns if anything is open, and
    # on those of middle size if the plan may be more than `wide_gap` short of the best.
    small: int = 300
    middle: int = 2500
    wide_gap: float = 0.0045
    nodes: int = 200
    # An exact search takes on this many single trips. Past that it can prove nothing.
    most_columns: int = 400_000
    seconds_between_reports: float = 2
    # The stations and teams, and the piles of wood, that are tried as the bottleneck.
    limits_tried: int = 3
    # The work for each such trial, and the least gain in loads that makes a bottleneck.
    trial: float = 150
    least_gain: float = 1e-3
    # A shortfall is put down to at most this many limits.
    most_causes: int = 3


@dataclass(frozen=True)
class Rehearsing:
    """Boards played on sampled days."""

    # Enough days to tell a gain of a twentieth of a load from luck.
    days: int = 128
    # Most changes lose, and show it early: a change is looked at after each so many days.
    lap: int = 8
    # Small changes to try for each departure, on a new board and on one that stands.
    new_board_trials: int = 80
    replan_trials: int = 20
    # The most trips to play in improving one board, which bounds the time that a large yard takes.
    new_board_trips: int = 15_000_000
    replan_trips: int = 3_000_000
    # A trip takes this many times as long to play where drivers' days hang together, and this many
    # times again where a truck that stands in may be at another mill.
    with_clocks: int = 2
    with_mills: int = 4
    # Of the draws for a truck that is out, the first by which it would not yet be in is taken.
    draws: int = 12
    # In loads: each load missing from a minimum, beyond what fetching it would lose.
    shortfall: float = 2.0
    # The odds are of one board, but later re-plans add and drop trips. That widens the range of
    # loads by this, times the yard's spread, times the root of the departures that are left.
    replan_drift: float = 0.7
    # Where hours tie each trip to one driver, a board left alone loses several of them. Re-plans
    # win back about this share.
    replans_recover: float = 0.5
    # A board is chosen on one set of days, and its odds come from another.
    choosing_seed: int = 1988
    foretelling_seed: int = 2027


WEIGHTS, CHANGES, LATER, PRICING = Weights(), Changes(), LaterDays(), Pricing()
SEARCH, PROOF, REHEARSAL = Searching(), Proving(), Rehearsing()
