"""What if: the yard with a fleet of another size, or with another crane."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, islice

from haulboard.engine.model.drivers import Driver
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import count_of, name_key
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document


@dataclass(frozen=True)
class FleetSweep:
    """Added trucks are `like` one of the yard's. `removable` go in that order."""

    yard: Yard
    like: str
    removable: tuple[str, ...]

    @classmethod
    def of(cls, yard: Yard, like: str | None = None) -> "FleetSweep":
        """Unless a kind is chosen, it adds to the largest group, and the last trucks go first."""
        if like is None:
            largest = max(yard.fleet, key=lambda group: len(group.names))
            return cls(yard, largest.names[0], yard.truck_names[::-1])
        return cls(yard, like, yard.group_of[like].names[::-1])

    def added(self, size: int) -> int:
        return max(0, size - len(self.yard.truck_names))

    def removed(self, size: int) -> Sequence[str]:
        fewer = max(0, len(self.yard.truck_names) - size)
        if fewer > len(self.removable):
            raise Refusal(
                f"--trucks: the yard has {count_of(len(self.removable), 'truck')} like "
                f"{self.like}, so the fleet can't go below {size + fewer - len(self.removable)}."
            )
        return self.removable[:fewer]

    def _new_names(self, size: int) -> tuple[str, ...]:
        taken = set(map(name_key, self.yard.truck_names))
        names = (f"extra truck {number}" for number in count(len(taken) + 1))
        return tuple(islice((name for name in names if name not in taken), self.added(size)))

    def with_size(self, size: int) -> Yard:
        """An added truck's drivers work the same shifts as those of the truck that it is like."""
        yard, gone, extra = self.yard, self.removed(size), self._new_names(size)
        groups = [
            a.of_only(tuple(name for name in a.names if name not in gone)) for a in yard.trucks
        ]
        groups.append(next(a for a in yard.trucks if self.like in a.names).of_only(extra))
        drivers = [each for each in yard.drivers if each.truck not in gone]
        drivers += [
            Driver(truck=truck, name=f"driver {number} of {truck}", shift=driver.shift)
            for truck in extra
            for number, driver in enumerate(yard.drivers_of.get(self.like, ()), 1)
        ]
        fleet = tuple(group for group in groups if group.names)
        return _checked(replace(yard, trucks=fleet, drivers=tuple(drivers)))


def crane_rate(yard: Yard, mill: str = YARD) -> float:
    """The loads an hour of its fastest window."""
    return max(window.per_hour for window in yard.mill_named[mill].unloading)


def with_crane(yard: Yard, per_hour: float, mill: str = YARD) -> Yard:
    """The fastest window gets this rate, and the others keep their share of it."""
    scale = per_hour / (crane_rate(yard, mill) or 1)
    windows = tuple(
        replace(
            each,
            per_hour=(rate := round(each.per_hour * scale, 3)),
            min_per_hour=min(rate, each.min_per_hour),
        )
        for each in yard.mill_named[mill].unloading
    )
    if mill == YARD:
        return _checked(replace(yard, unloading=windows))
    mills = (replace(a, unloading=windows) if a.name == mill else a for a in yard.other_mills)
    return _checked(replace(yard, other_mills=tuple(mills)))


def _checked(yard: Yard) -> Yard:
    return yard_from_document(yard_to_document(yard))
