"""What the listener listens to, and when it last did."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import Connection, delete, insert, select

from haulboard.db.tables import sources


@dataclass(frozen=True)
class Heartbeat:
    """The listener's last word on one source."""

    name: str
    looked_at: datetime
    trouble: str | None


def save_heartbeat(connection: Connection, heartbeat: Heartbeat) -> None:
    connection.execute(insert(sources).prefix_with("OR REPLACE"), asdict(heartbeat))


def expect(connection: Connection, name: str, now: datetime) -> None:
    """So that the boards miss a listener that was never started."""
    row = asdict(Heartbeat(name, now, None))
    connection.execute(insert(sources).prefix_with("OR IGNORE"), row)


def forget_all_but(connection: Connection, names: Collection[str]) -> None:
    connection.execute(delete(sources).where(sources.c.name.not_in(names)))


def load_heartbeats(connection: Connection) -> tuple[Heartbeat, ...]:
    # Written out, since this runs for every report in every yard, and most have no listener.
    if not connection.exec_driver_sql("SELECT EXISTS (SELECT 1 FROM sources)").scalar():
        return ()
    return tuple(Heartbeat(*row) for row in connection.execute(select(sources)))
