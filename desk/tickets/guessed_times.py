"""A truck's times that nobody saw, kept in step with its tickets.

They are worked out afresh from what the board assumed, so the order of the tickets does not matter.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from haulboard.db.log import Entry
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.tickets.loads import is_made_up
from haulboard.desk.tickets.working_log import SCALE, WorkingLog, report_of
from haulboard.engine.day.assumptions import binds, fitted_together
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import follow_reports, follows_on
from haulboard.engine.model.roads import YARD, Lane, Route
from haulboard.engine.model.workday import MINUTE, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.routes import legs_of


def hauls_of(yard: Yard, reports: Sequence[Report]) -> list[Haul]:
    if not reports:
        return []
    return follow_reports(yard, day_of(yard, reports[0].at), reports).hauls


def made_up_departure(
    yard: Yard, truck: str, lane: Lane, arrived: datetime, last: Haul | None
) -> Report:
    """For a load that nobody saw leave: from where its truck was, a usual trip before."""

    def leaving(origin: str, home: str | None = None) -> Report:
        left = arrived - round(legs_of(yard, Route(origin, *lane)).to_gate) * MINUTE
        if last and last.arrived:
            left = max(left, last.unloaded or last.arrived)
        departure = Report(Event.DEPART, left, truck, lane.landing, assumed=True, home=home)
        return replace(departure, product=lane.product, mill=lane.mill if yard.is_region else None)

    if not yard.is_region:
        return leaving(YARD)
    if last and follows_on(yard, last, hauls_of(yard, [leaving(last.mill)])[0]):
        return leaving(last.mill)
    group = yard.group_of[truck]
    return leaving(group.base, group.home)


def as_the_board_assumed(log: WorkingLog, entry: Entry) -> Report | None:
    """That report before any ticket changed it, if nobody had seen it."""
    for edition in reversed(log.editions(entry)):
        if edition.recorded_by != SCALE:
            return report_of(edition) if report_of(edition).assumed else None
    return None


def is_the_scales_alone(log: WorkingLog, entry: Entry) -> bool:
    """Whether nobody but the scale has vouched for a report."""
    return all(each.recorded_by == SCALE or report_of(each).assumed for each in log.editions(entry))


def with_way_made(
    log: WorkingLog, story: list[Entry], amendment: Amendment, now: datetime
) -> Amendment:
    """A change to one arrival, with what it does to the guessed times on either side."""
    arrival = next((each for each in amendment.add if each.event is Event.ARRIVE), None)
    if arrival is None or not log.yard.is_region:
        return amendment
    amendment = Amendment(list(amendment.add), list(amendment.void))
    if arrival.order:
        _fit_assumptions(log, story, amendment, arrival, now)
    _remake_next_departure(log.yard, story, amendment, arrival)
    return amendment


def _fit_assumptions(
    log: WorkingLog, story: list[Entry], amendment: Amendment, arrival: Report, now: datetime
) -> None:
    place = next(i for i, each in enumerate(story) if report_of(each).order == arrival.order)
    before, after = (
        [each for each in side if binds(report_of(each)) and each not in amendment.void]
        for side in (story[:place], story[place + 1 :])
    )
    loose = {report_of(each).order: each for each in (*_loose(before[::-1]), *_loose(after))}

    def afresh(entry: Entry) -> Report:
        report = report_of(entry)
        if report.order not in loose:
            return replace(report, assumed=False)
        return replace(report, at=(as_the_board_assumed(log, entry) or report).at)

    unloading = [each for each in amendment.add if each.event is Event.UNLOADED]
    edited = [each for each in amendment.add if each.event is Event.DEPART]
    edited = [replace(each, assumed=each.assumed and not is_made_up(each)) for each in edited]
    sequence = [*map(afresh, before), *edited, arrival, *unloading, *map(afresh, after)]
    times = {each.order: each.at for each in fitted_together(log.yard, sequence, now)}
    for index, report in enumerate(amendment.add):
        if report.event is Event.DEPART and report.order:
            amendment.add[index] = replace(report, at=times[report.order])
    for order, entry in loose.items():
        if times.get(order) != entry.at:
            amendment.void.append(entry)
            amendment.add += [replace(report_of(entry), at=times[order])] if order in times else []


def _loose(entries: list[Entry]) -> list[Entry]:
    """What the board assumed, up to the first real report that is not of an unloading."""
    found = []
    for entry in entries:
        report = report_of(entry)
        if report.assumed and not is_made_up(report):
            found.append(entry)
        elif report.event is not Event.UNLOADED:
            break
    return found


def _remake_next_departure(
    yard: Yard, story: list[Entry], amendment: Amendment, arrival: Report
) -> None:
    """If a later ticket made it up, it began at this load's mill after all."""
    rest = [each for each in story if each not in amendment.void]
    arrivals = (each for each in rest if report_of(each).event is Event.ARRIVE)
    following = next((each for each in arrivals if each.at > arrival.at), None)
    if following is None:
        return
    earlier = rest[: rest.index(following)]
    entry = next((a for a in earlier[::-1] if report_of(a).event is Event.DEPART), None)
    if entry is None or not is_made_up(old := report_of(entry)):
        return
    newest = max(each.id for each in story)
    added = [replace(each, order=each.order or newest + 1) for each in amendment.add]
    last = hauls_of(yard, [report_of(each) for each in earlier if each is not entry] + added)[-1]
    lane = Lane(str(old.place), report_of(following).mill or YARD, old.product)
    new = made_up_departure(yard, str(old.truck), lane, following.at, last)
    # Reports of one minute are played in the log's order, so it may have to be written last.
    if new.at != (last.unloaded or last.arrived):
        new = replace(new, order=old.order)
    if new != old:
        amendment.add.append(new)
        amendment.void.append(entry)
