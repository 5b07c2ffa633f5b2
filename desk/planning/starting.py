"""Where a simulation of the store starts."""

from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.week.ahead import looking_ahead
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Yard
from haulboard.engine.simulation.start import Start, start_of
from haulboard.engine.simulation.study import first_day
from haulboard.engine.stock.orders import first_day_owed


def _lies_ahead(snapshot: Snapshot) -> bool:
    """Whether all of today's hauling is still to be done."""
    yard, today = snapshot.yard, snapshot.day.today.date
    is_open = is_working_day(yard, today) and first_day_owed(yard, snapshot.now) == today
    return is_open and not snapshot.day.todays_hauls()


def store_start(desk: Desk) -> tuple[Yard, Start]:
    """Today, until a truck has left. After that, the next working day, if today goes to plan."""
    with desk.store.reading() as connection:
        snapshot = desk.snapshot(connection)
        today = snapshot.day.today.date
        day = today if _lies_ahead(snapshot) else first_day(snapshot.yard, today)
        # One day at a time, since holidays may put it more than a week off.
        while snapshot.day.today.date < day:
            snapshot = looking_ahead(connection, snapshot, snapshot.day.today.date + DAY)
    return snapshot.yard, start_of(snapshot.yard, snapshot.day, snapshot.ledger, snapshot.now)
