"""The sums of some trips, and the shares and means that follow."""

from dataclasses import dataclass


@dataclass
class Tally:
    """Sums only, so that tallies add up. Shares and means follow from them."""

    loads: int = 0
    empty: int = 0
    # Loads whose arrival nobody saw. They have no wait, and are neither on time nor late.
    assumed: int = 0
    tonnes: float = 0
    revenue: float = 0
    cost: float = 0
    loaded_km: float = 0
    empty_km: float = 0
    # Trips with kilometres for every road, and their loaded and whole kilometres.
    measured: int = 0
    loaded_km_measured: float = 0
    km_measured: float = 0
    # Loads on the first board of each day that had one, and those delivered on such days.
    planned_loads: int = 0
    loads_on_planned_days: int = 0
    minutes_out: float = 0
    shift_minutes: float = 0
    # Trips that were seen to leave and to arrive, and their minutes less any break.
    timed: int = 0
    minutes_timed: float = 0
    # Those of them to a landing that the yard knows, and so with a time at which they were due.
    due: int = 0
    minutes_allowed: float = 0
    back_on_time: int = 0
    # Trips that had a time on the board.
    boarded: int = 0
    left_on_time: int = 0
    waiting_minutes: float = 0
    waiting_cost: float = 0
    waits_measured: int = 0

    def add(self, other: "Tally") -> None:
        sums = vars(self)
        for name, more in vars(other).items():
            sums[name] += more

    @property
    def trips(self) -> int:
        return self.loads + self.empty

    @property
    def profit(self) -> float:
        return self.revenue - self.cost

    @property
    def loads_seen(self) -> int:
        return self.loads - self.assumed

    @property
    def waits_estimated(self) -> int:
        return self.loads_seen - self.waits_measured

    @property
    def km(self) -> float:
        return self.loaded_km + self.empty_km

    @property
    def loaded_share(self) -> float | None:
        return _share(self.loaded_km_measured, self.km_measured)

    @property
    def round_trip(self) -> float | None:
        return _share(self.minutes_timed, self.timed)

    @property
    def planned_round_trip(self) -> float | None:
        return _share(self.minutes_allowed, self.due)

    @property
    def arrivals_on_time(self) -> float | None:
        return _share(self.back_on_time, self.due)

    @property
    def departures_on_time(self) -> float | None:
        return _share(self.left_on_time, self.boarded)

    @property
    def use(self) -> float | None:
        """The share of the shift that was spent on trips. One that began before it adds no more."""
        return _share(min(self.minutes_out, self.shift_minutes), self.shift_minutes)


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
