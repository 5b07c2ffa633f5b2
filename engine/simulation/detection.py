"""How well the trackers' reports tell a simulated day, set against what really happened."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass

from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import Event
from haulboard.engine.model.grid import Grid
from haulboard.engine.simulation.outcome import Journey

WITHIN_MINUTES = 3
# A load in the log is a true one if it arrives this near to it.
_SAME_LOAD_MINUTES = 45
# For a truck's departures or arrivals: the minute that each report gave, and when it was made.
Timings = Mapping[tuple[str, Event], Sequence[tuple[float, float]]]


@dataclass(frozen=True)
class Detection:
    """Counts. Each true load has one departure and one arrival."""

    loads: int = 0
    # The day's log ends up with their times right.
    departures_found: int = 0
    arrivals_found: int = 0
    # Of both kinds, those of which the board also heard in time.
    heard_at_once: int = 0
    invented: int = 0
    missed: int = 0
    # Counted, but for another landing or mill.
    misplaced: int = 0

    def per_cent(self, count: int, per_load: int = 1) -> float | None:
        return 100 * count / (per_load * self.loads) if self.loads else None

    @property
    def found(self) -> int:
        return self.departures_found + self.arrivals_found


def added_up(detections: Iterable[Detection]) -> Detection:
    return Detection(*map(sum, zip(*map(astuple, detections), strict=True)))


def _is_near(minute: float, true: float) -> bool:
    return abs(minute - true) <= WITHIN_MINUTES


def detection_of(
    grid: Grid, journeys: Sequence[Journey], hauls: Iterable[Haul], made: Timings
) -> Detection:
    """`hauls` are the log's at the end of the day."""
    unmatched, counts = defaultdict[str, list[tuple[float, Haul]]](list), Counter[str]()
    departures = defaultdict(list)
    for haul in hauls:
        departures[haul.truck].append(grid.minute(haul.departed))
        if haul.arrived:
            unmatched[haul.truck].append((grid.minute(haul.arrived), haul))
    for journey in journeys:
        truck, left, came = journey.truck, journey.left, journey.arrived
        counts["departures_found"] += any(_is_near(each, left) for each in departures[truck])
        for event, true in (Event.DEPART, left), (Event.ARRIVE, came):
            timings = made.get((truck, event), ())
            counts["heard_at_once"] += any(
                _is_near(said, true) and _is_near(when, true) for said, when in timings
            )
        near = [each for each in unmatched[truck] if abs(each[0] - came) <= _SAME_LOAD_MINUTES]
        if not near:
            counts["missed"] += 1
            continue
        minute, haul = min(near, key=lambda each: abs(each[0] - journey.arrived))
        unmatched[truck].remove((minute, haul))
        counts["arrivals_found"] += _is_near(minute, came)
        counts["misplaced"] += haul.lane[:2] != journey.lane[:2]
    return Detection(len(journeys), invented=sum(map(len, unmatched.values())), **counts)
