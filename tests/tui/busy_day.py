"""A made-up morning with long names and many trucks, on a plan written by hand."""

from tests.real_names import LANDINGS, real_yard
from tests.tui.fixed_day import HandPlannedOffice


def busy_morning(path, out, leaving, **group):
    """07:00: `out` trucks are due from 07:30 on, and `leaving` more are to go within the hour."""
    office = HandPlannedOffice(path, real_yard(out + leaving + 1, **group), "2027-01-11T05:30")
    for number in range(out):
        office.at(f"05:{30 + number:02}").radio(f"depart {number + 1} {LANDINGS[number % 6]}")
    office.at("07:00").publish(
        *((f"T{out + 1 + n}", LANDINGS[n % 6], f"07:{n // 3 % 4 * 15:02}") for n in range(leaving))
    )
    return office
