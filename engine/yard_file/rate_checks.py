"""No load may have two rates with an equal claim to it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import combinations

from haulboard.engine.model.rates import Rate, Scope
from haulboard.engine.yard_file.values import PartRefusal

_DAY = timedelta(days=1)
# Rates' places in the file, by their scope.
_Places = dict[Scope, list[int]]


def _named(scope: Scope) -> tuple[bool, ...]:
    return tuple(name is not None for name in scope)


def _only(scope: Scope, kept: Iterable[bool]) -> tuple[str | None, ...]:
    return tuple(name for name, is_kept in zip(scope, kept, strict=True) if is_kept)


def _rival_scopes(scopes: Iterable[Scope]) -> Iterator[tuple[Scope, Scope]]:
    """The pairs that are as specific as each other, and that one load could fit."""
    alike: defaultdict[tuple[bool, ...], list[Scope]] = defaultdict(list)
    for scope in scopes:
        alike[_named(scope)].append(scope)
    for ours, theirs in combinations(alike, 2):
        if sum(ours) != sum(theirs):
            continue
        shared = [a and b for a, b in zip(ours, theirs, strict=True)]
        agreeing = defaultdict(list)
        for scope in alike[theirs]:
            agreeing[_only(scope, shared)].append(scope)
        for scope in alike[ours]:
            yield from ((scope, other) for other in agreeing[_only(scope, shared)])


def _overlaps(
    rates: Sequence[Rate], ours: list[int], theirs: list[int]
) -> Iterator[tuple[int, int]]:
    """The pairs that share a day. Each list is in order of date, and has no overlap of its own."""
    few, many = sorted((ours, theirs), key=len)
    for one in few:
        at = bisect_left(many, rates[one].first, key=lambda each: rates[each].last)
        while at < len(many) and rates[many[at]].first <= rates[one].last:
            yield one, many[at]
            at += 1


def _is_outranked(rates: Sequence[Rate], places: _Places, one: Rate, other: Rate) -> bool:
    """Whether more specific rates hold for all the loads that fit both, on all their days."""
    both = Scope(*(a or b for a, b in zip(one.scope, other.scope, strict=True)))
    scopes = (scope for scope in both.widening() if scope.size > one.scope.size)
    better = [rates[place] for scope in scopes for place in places.get(scope, ())]
    day, last = max(one.first, other.first), min(one.last, other.last)
    for rate in sorted(better, key=lambda each: each.first):
        if rate.first <= day <= rate.last:
            if rate.last >= last:
                return True
            day = rate.last + _DAY
    return False


def _tie(rates: Sequence[Rate], earlier: int, later: int) -> PartRefusal:
    one, other = rates[earlier], rates[later]
    if one.scope != other.scope:
        advice = "Add a rate that names all that these two name, or make one of them name more."
    elif one.first < other.first:
        advice = f"End rate {earlier + 1} with until {other.first - _DAY}."
    else:
        advice = "Remove one, or give them dates that do not overlap."
    places = sorted((earlier, later))
    both = " and ".join(f"rate {place + 1} ({rates[place].name})" for place in places)
    message = f"[[rates]]: {both} tie: a load could fit both, and neither is more specific."
    return PartRefusal(f"{message} {advice}", "rates", places[1], "from")


def check_ties(rates: Sequence[Rate]) -> None:
    places: _Places = {}
    for place in sorted(range(len(rates)), key=lambda each: rates[each].first):
        alike = places.setdefault(rates[place].scope, [])
        if alike and rates[alike[-1]].last >= rates[place].first:
            raise _tie(rates, alike[-1], place)
        alike.append(place)
    for ours, theirs in _rival_scopes(places):
        for one, other in _overlaps(rates, places[ours], places[theirs]):
            if not _is_outranked(rates, places, rates[one], rates[other]):
                raise _tie(rates, one, other)
