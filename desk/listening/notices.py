"""What the board says of the listener."""

from haulboard.desk.desk import Snapshot
from haulboard.desk.services import FORGOTTEN_AFTER, STOPPED_AFTER
from haulboard.engine.model.workday import clock


def listener_alerts(snapshot: Snapshot) -> list[str]:
    """Why replies or positions may not be reaching the board."""
    now = snapshot.seen_at or snapshot.now
    recent = [each for each in snapshot.heartbeats if now - each.looked_at < FORGOTTEN_AFTER]
    quiet = [each for each in recent if now - each.looked_at > STOPPED_AFTER]
    alerts = [each.trouble for each in recent if each.trouble and each not in quiet]
    if quiet:
        since = clock(snapshot.yard, max(each.looked_at for each in quiet), now)
        names = " or ".join(each.name for each in quiet)
        alerts.insert(0, f"The listener has gone quiet: no {names} are heard since {since}.")
    return alerts
