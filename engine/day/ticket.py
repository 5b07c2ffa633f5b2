"""A ticket from the scale, in the scale's own words."""

from dataclasses import dataclass, field
from datetime import datetime

from haulboard.engine.day.reports import SAME_ARRIVAL
from haulboard.engine.model.workday import HOUR
from haulboard.engine.yard_file.checks import plate_key

# What the log has in place of a number, for a scale that gives none.
UNNUMBERED = "unnumbered"
# Some scales count from 1 again each day, so a number is the same ticket only for this long.
SAME_NUMBER = 12 * HOUR


@dataclass(frozen=True, slots=True)
class Ticket:
    """One version of a ticket. Its times are whole minutes, as a spreadsheet would save them."""

    number: str | None
    plate: str
    at: datetime
    left: datetime | None = None
    tonnes: float | None = None
    landing: str | None = None
    product: str | None = None
    voided: bool = False
    # Why a part of its row could not be read.
    doubt: str | None = field(default=None, compare=False)

    @property
    def label(self) -> str:
        return self.number or UNNUMBERED

    @property
    def key(self) -> str | tuple[str, datetime]:
        """What all its versions share."""
        if self.number:
            # A spreadsheet drops the zeros of 001042.
            return self.number.casefold().lstrip("0")
        return plate_key(self.plate), self.at

    def has_plate_of(self, other: "Ticket") -> bool:
        return plate_key(self.plate).lstrip("0") == plate_key(other.plate).lstrip("0")

    def is_version_of(self, other: "Ticket") -> bool:
        """Another truck at another time is another ticket, as from a second scale."""
        apart = abs(self.at - other.at)
        if self.key != other.key or apart > SAME_NUMBER:
            return False
        is_one_truck = self.has_plate_of(other) or not (self.plate and other.plate)
        return is_one_truck or apart <= SAME_ARRIVAL

    def repeats(self, other: "Ticket") -> bool:
        """Whether it says nothing new, however the two files were saved."""
        return (
            self.is_version_of(other) and self.has_plate_of(other) and (self._facts == other._facts)
        )

    @property
    def _facts(self) -> tuple[object, ...]:
        names = (plate_key(name or "").lstrip("0") for name in (self.landing, self.product))
        return self.at, self.left, self.tonnes, self.voided, *names
