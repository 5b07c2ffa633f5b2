"""Whose slips or calls are meant: everyone's, a truck's drivers', or one driver's."""

from collections.abc import Iterable
from typing import NamedTuple

from haulboard.desk.board.calls import Seat
from haulboard.desk.board.told import who_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.yard_file.known_names import known_names


class Chosen(NamedTuple):
    """None is any."""

    truck: str | None = None
    driver: str | None = None

    @property
    def name(self) -> str:
        return self.driver or f"{self.truck}'s driver"

    def has(self, seat: Seat) -> bool:
        truck, driver = seat
        return self.truck in (None, truck) and (
            self.driver is None or driver in (None, self.driver)
        )


def choose(
    yard: Yard, truck: str | None, driver: str | None = None, among: Iterable[str] | None = None
) -> Chosen:
    """`truck` may be a driver's name too, and then means only that driver."""
    trucks = known_names(yard).trucks.with_names(among or yard.truck_names)
    named = {who_of(a.truck, a.name): Chosen(a.truck, a.name) for a in yard.drivers if a.name}
    if driver:
        own = truck and trucks.find(truck)
        labels = [label for label, each in named.items() if own in (None, each.truck)]
        names = {label: str(named[label].driver) for label in labels}
        return named[NameFinder("driver", labels, names).find(driver)]
    if not truck:
        return Chosen()
    shared = [label for label, each in named.items() if yard.drivers_of[str(each.truck)][1:]]
    fitting = NameFinder("driver", shared).fitting(truck)
    if len(fitting) == 1 and not NameFinder("truck", trucks.names).fitting(truck):
        return named[fitting[0]]
    return Chosen(trucks.find(truck))
