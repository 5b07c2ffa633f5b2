"""What has been paid for the closed days, against what they now come to.

Any line that finds no match is an adjustment of its whole cost. So the sum is right however well
the lines are matched, and matching only makes a correction one line in place of two.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from haulboard.engine.model.units import Units
from haulboard.engine.statistics.statement import (
    Adjustment,
    Closing,
    Items,
    Line,
    LineId,
    haulier_key,
)
from haulboard.engine.statistics.workings import weight_text

_DAY = timedelta(days=1)
# Ways to know a trip again after a correction, the surest first.
_LIKENESSES: tuple[Callable[[Line], Hashable], ...] = (
    lambda line: (line.truck, line.departed, line.arrived),
    lambda line: line.ticket and (line.ticket, line.mill),
    lambda line: (line.truck, line.arrived),
    lambda line: (line.truck, line.departed),
    lambda line: (line.departed, line.arrived),
    lambda line: (line.truck, line.landing, line.cost),
)


def last_open_day(
    closings: Iterable[Closing], key: str | None, first: date, last: date
) -> date | None:
    """Of a range, for one haulier. With None, the last that is not closed for all of them."""
    theirs = (closing for closing in closings if closing.is_for(key))
    for closing in sorted(theirs, key=lambda each: each.last, reverse=True):
        if closing.first <= last <= closing.last:
            last = closing.first - _DAY
    return last if last >= first else None


def closings_of(
    closings: Iterable[Closing], key: str | None, first: date, last: date
) -> list[Closing]:
    """Those that closed any of these days for one haulier. With None, for anyone."""
    found: list[Closing] = []
    for each in closings:
        days = max(first, each.first), min(last, each.last)
        if (key is None or each.is_for(key)) and last_open_day(found, key, *days):
            found.append(each)
    return found


def paid_lines(closed: Iterable[tuple[Closing, Items]]) -> dict[LineId, Line]:
    """Each trip of these closings as its latest adjustment left it, under today's names."""
    paid: dict[LineId, Line] = {}
    for closing, items in closed:
        number, names = closing.number, closing.new_names
        paid |= {(number, at): line.renamed(names) for at, line in enumerate(items.lines)}
        for at, adjustment in enumerate(items.adjustments, len(items.lines)):
            if adjustment.replaces:
                paid.pop(adjustment.replaces, None)
            if not adjustment.is_struck:
                paid[number, at] = adjustment.line.renamed(names)
    return paid


def _changes(before: Line, after: Line, units: Units) -> Iterator[str]:
    if before.empty != after.empty:
        yield "came in empty" if after.empty else "was not empty"
    elif before.tonnes != after.tonnes:
        yield f"{weight_text(after.tonnes, units)}, not {weight_text(before.tonnes, units)}"
    for point in ("truck", "landing", "mill", "product"):
        if (old := getattr(before, point)) != (new := getattr(after, point)):
            yield f"{new or f'no {point}'}, not {old}" if old else str(new)


def _why(before: Line, after: Line, units: Units) -> str:
    if changes := "; ".join(_changes(before, after, units)):
        return changes
    if before.how and before.how != after.how:
        return f"was {before.how}"
    return "now paid by a rate" if after.rate and not before.rate else "its cost has changed"


def _matched(
    paid: dict[LineId, Line], lines: Sequence[Line]
) -> Iterator[tuple[LineId | None, Line | None]]:
    """A trip that has gone to another haulier or day is struck out there, and added here."""
    left = dict(paid)
    for likeness in _LIKENESSES:
        waiting: defaultdict[Hashable, list[LineId]] = defaultdict(list)
        for number, line in left.items():
            if like := likeness(line):
                waiting[haulier_key(line.haulier), line.date, like].append(number)
        unmatched = []
        for line in lines:
            if found := waiting.get((haulier_key(line.haulier), line.date, likeness(line))):
                del left[number := found.pop(0)]
                yield number, line
            else:
                unmatched.append(line)
        lines = unmatched
    yield from ((number, None) for number in left)
    yield from ((None, line) for line in lines)


def adjustments_due(
    paid: dict[LineId, Line], lines: Sequence[Line], units: Units
) -> list[Adjustment]:
    """`lines` are the trips of the same days as `paid`, as they now stand."""
    due = []
    for number, line in _matched(paid, lines):
        if number is None:
            assert line
            if line.cost != 0:
                due.append(Adjustment(line=line, why="added after its day was closed"))
            continue
        before = paid[number]
        cost = before.cost or 0
        if line is None and cost:
            line = replace(before, rate=None, how=None, flags=())
            why = "struck out"
            due.append(Adjustment(line=line, why=why, paid=cost, is_struck=True, replaces=number))
        elif line and (line.cost or 0) != cost:
            why = _why(before, line, units)
            due.append(Adjustment(line=line, why=why, paid=cost, replaces=number))
    return sorted(due, key=lambda each: (each.line.arrived, each.line.truck))
