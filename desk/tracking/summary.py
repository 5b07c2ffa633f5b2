"""What became of some positions, in words and for --json."""

from datetime import datetime
from typing import Any

from haulboard.desk.listening.source import Heard
from haulboard.desk.tracking.intake import Taken
from haulboard.engine.day.reports import describe
from haulboard.engine.model.workday import iso
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.words import count_of
from haulboard.engine.tracking.fences import fences_of


def reports_made(taken: Taken, yard: Yard, now: datetime) -> list[Heard]:
    heard = []
    for reports, is_void in (taken.taken_back, True), (taken.reports, False):
        for each in sorted(reports, key=lambda report: report.at):
            text = f"{'Taken back: ' * is_void}{describe(each, yard, now)}."
            facts = {"event": each.event.value, "truck": each.truck, "at": iso(yard, each.at)}
            heard.append(Heard(text, facts | {"taken_back": is_void, "text": text}))
    return heard


def warnings_of(taken: Taken, yard: Yard) -> tuple[str, ...]:
    days = count_of(yard.keep_positions_days, "day")
    skipped = (
        (taken.nowhere, "at 0, 0"),
        (taken.wrong_date, f"dated in the future, or over {days} ago"),
        (taken.off_shift, "from outside a driver's shift"),
    )
    warnings = [
        f"Not kept: {count_of(count, 'position')} {why}." for count, why in skipped if count
    ]
    if not fences_of(yard).every:
        warnings.append("No place has a lat and a lon yet, so positions make no reports.")
    return tuple(warnings)


def taken_as_json(taken: Taken, yard: Yard, now: datetime) -> dict[str, Any]:
    return {
        "positions": taken.new,
        "already_known": taken.known,
        "skipped": taken.nowhere + taken.wrong_date + taken.off_shift,
        "reports": [each.facts for each in reports_made(taken, yard, now)],
        "warnings": warnings_of(taken, yard),
    }
