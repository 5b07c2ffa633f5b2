"""A ticket from the scale, in the scale's own words."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from haulboard.engine.model.roads import YARD
from haulboard.engine.model.workday import HOUR
from haulboard.engine.yard_file.checks import plate_key

# What the log has in place of a number, for a scale that gives none.
UNNUMBERED = "unnumbered"
# Some scales count from 1 again each day, so rows further apart are never of one ticket.
SAME_NUMBER = 12 * HOUR
# No trip is quicker than this share of its usual time.
QUICKEST = 0.5


def bare(written: str | None) -> str:
    """A plate or a name without what saving may change: a spreadsheet drops the zeros of 0042."""
    return plate_key(written or "").lstrip("0")


def may_be_one_visitor(typed: str | None, plate: str | None) -> bool:
    """A dispatcher may know by name whom the scale knows by plate. Two plates are two trucks."""
    is_a_plate = any(character.isdigit() for character in typed or "")
    return not (is_a_plate and plate) or bare(typed) == bare(plate)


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
    # Whose scale wrote it. This is the mill's own name, once the scale's word for it is known.
    mill: str = YARD
    # Why a part of its row could not be read.
    doubt: str | None = field(default=None, compare=False)
    # It is 2 where the file goes back to this version after another, and so on.
    issue: int = field(default=1, compare=False)
    # In either case, `at` is only the first guess.
    lacks_date: bool = field(default=False, compare=False)
    is_in_repeated_hour: bool = field(default=False, compare=False)

    @property
    def label(self) -> str:
        return self.number or UNNUMBERED

    @property
    def plate_key(self) -> str:
        return bare(self.plate)

    @property
    def key(self) -> object:
        """What all its versions share. Each mill's scale has numbers of its own."""
        if self.number:
            return self.mill, self.number.casefold().lstrip("0")
        return self.mill, self.plate_key or self.tonnes, self.at

    def has_plate_of(self, other: "Ticket") -> bool:
        return self.plate == other.plate or self.plate_key == other.plate_key

    def repeats(self, other: "Ticket") -> bool:
        """Whether it says nothing new, however the two files were saved."""
        if self.at != other.at or self.key != other.key:
            return False
        return self.has_plate_of(other) and self._facts == other._facts

    def filled_from(self, earlier: "Ticket | None") -> "Ticket":
        """A reissue keeps what it does not mention."""
        if earlier is None:
            return self
        return replace(
            self,
            left=self.left or earlier.left,
            tonnes=earlier.tonnes if self.tonnes is None else self.tonnes,
            landing=self.landing or earlier.landing,
            product=self.product or earlier.product,
        )

    @property
    def _facts(self) -> tuple[object, ...]:
        return self.left, self.tonnes, self.voided, bare(self.landing), bare(self.product)
