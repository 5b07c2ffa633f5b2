"""What the compiled search is given, as arrays. Landings are by number."""

from typing import NamedTuple

from haulboard.engine.planning.network.program import Floats, Ints


class Roads(NamedTuple):
    """The trips open to a kind of truck. An origin is 0 for the yard and 1 for its home."""

    limits: Floats
    has_home: bool
    # The end of its last shift if it has to be home by then, or inf.
    last_home: float
    slot_minutes: float
    # By origin and landing; the spans also by whether there is a break at the landing.
    legs: Floats
    spans: Ints
    # By slot: the minute at which its shift ends, or -inf; and the day's last turn.
    shift_ends: Floats
    turned: Floats
    # How far legs stray, or 0 on paper; and in loads, a minute over the limits.
    spread: float
    over_price: float


class Start(NamedTuple):
    """Where a truck stands, and by slot what it has to fit in with."""

    slot: int
    clock: Floats
    # The slot by which a trip must leave it free, and that of its next pin.
    free_by: Ints
    next_pin: Ints
    # A pin's legs, landing break, the slot in which it is free again, and whether it is from home.
    pins: Floats


class Prices(NamedTuple):
    """What a trip earns or pays at each place that it passes."""

    # By landing and day: what a load earns, and how many one truck may still take.
    wood: Floats
    loads_left: Floats
    day: Ints
    leaving: Floats
    loader: Floats
    crane: Floats
