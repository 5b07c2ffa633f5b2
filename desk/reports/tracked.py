"""A report from a person outranks the tracker's, which gives up its place or makes way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from haulboard.db.log import Entry, voided
from haulboard.desk.desk import Snapshot
from haulboard.engine.day.assumptions import binds
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER
from haulboard.engine.tracking.outranking import outranked, same_events

_ALSO_TRACKED = (Event.DEPART, Event.LOADED, Event.ARRIVE, Event.DIVERT)


@dataclass
class Meeting:
    """What new reports do to one truck's tracked ones."""

    # By a new report, the entry whose place it takes.
    replaced: dict[Report, Entry]
    # Those that get other times or say nothing any more, and what they become.
    void: list[Entry]
    moved: list[Report]


def tracked_stories(snapshot: Snapshot) -> dict[str | None, dict[Report, Entry]]:
    """The reports of where each truck was, if its tracker has made any of them."""
    stories: dict[str | None, dict[Report, Entry]] = {
        each.truck: {} for each in snapshot.reports if each.tracked
    }
    void = voided(snapshot.entries) if stories else {}
    for entry in snapshot.entries if stories else ():
        report = entry.report
        if report and report.truck in stories and binds(report) and entry.id not in void:
            stories[report.truck][report] = entry
    return stories


def meet_tracker(
    snapshot: Snapshot, story: dict[Report, Entry], outlines: Sequence[Report]
) -> Meeting:
    """A new report that only clashes with the tracker's is left for the log to refuse."""
    yard, reports = snapshot.yard, sorted(story, key=IN_TIME_ORDER)
    tracked = [each for each in reports if each.tracked]
    same = same_events(yard, tracked, [a for a in outlines if a.event in _ALSO_TRACKED], reports)
    stand_ins = {
        old: replace(old, at=new.at, place=old.place and (new.place or old.place), tracked=False)
        for old, new in same.items()
    }
    unloadings = [each for each in outlines if each.event is Event.UNLOADED]
    meeting = Meeting({new: story[old] for old, new in same.items()}, [], [])
    if not (same or unloadings):
        return meeting
    known = [*(each for each in reports if not each.tracked), *stand_ins.values(), *unloadings]
    kept = outranked(yard, tracked, sorted(known, key=IN_TIME_ORDER))
    for old in tracked:
        is_changed = kept[old] != old if old in kept else old.event is Event.DIVERT
        if is_changed and old not in same:
            meeting.void.append(story[old])
            meeting.moved += [kept[old]] if old in kept else []
    return meeting
