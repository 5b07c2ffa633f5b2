"""Small changes to a board, each played against it. numba compiles these as they stand."""

from collections.abc import Sequence
from math import sqrt
from typing import Any, NamedTuple

from haulboard.engine.planning.arrays import Floats
from haulboard.engine.planning.rehearsal.given import NONE, Given, is_open
from haulboard.engine.planning.rehearsal.on_paper import (
    Departure,
    Figures,
    Paper,
    add_up,
    shape_day,
)
from haulboard.engine.planning.rehearsal.playing import Play, play_day
from haulboard.engine.planning.rehearsal.sampling import Days

SHIFT, REDIRECT, SWAP, SWAP_ARRIVALS, SWAP_TEAMS, HAND_OVER, ADD, REMOVE = range(8)
_HAIR = 1e-6


class Trial:
    """A change to try: its kind, a step in slots or rows, and shares of the way along each list."""

    kind: int
    step: int
    lane: int
    team: int
    row: float
    slot: float


class Contest(NamedTuple):
    """The best board so far and a challenger, each with room to grow, and their days' scores."""

    best: Any
    challenger: Any
    scores: Floats
    gains: Floats
    # By day, for the board that it ends with: today's loads and net, and what each quota got.
    outcomes: Floats
    hauled: Floats


class Budget(NamedTuple):
    most_trips: int
    # A change is looked at after each so many days.
    lap: int
    keeps_profit: bool


def improve(
    given: Given,
    days: Days,
    paper: Paper,
    play: Play,
    contest: Contest,
    count: int,
    trials: Sequence[Trial],
    budget: Budget,
) -> tuple[int, Figures]:
    """Return the number of departures on the best board, and its figures on paper."""
    figures, played = Figures(False, 0.0, 0.0, 0.0, 0.0, 0.0, 0, 0.0, 0.0), 0
    # The first pass scores the board as it is, and the last records how the best one fares.
    for index in range(-1, len(trials) + (len(trials) > 0)):
        is_trial = 0 <= index < len(trials)
        if is_trial and played > budget.most_trips:
            continue
        for row in range(len(contest.best)):
            contest.challenger[row] = contest.best[row]
        size = _change(given, contest.challenger, count, trials[index]) if is_trial else count
        board = contest.challenger[: max(0, size)]
        if is_trial and (size == NONE or _is_same(board, contest.best[:count])):
            continue
        tried, played = add_up(given, paper, board), played + size // 2
        if is_trial and not _is_allowed(tried, figures, budget.keeps_profit):
            continue
        total = squares = 0.0
        for day in range(len(contest.scores)):
            contest.gains[day] = (
                play_day(given, days, paper, play, board, day) - contest.scores[day]
            )
            gain = contest.gains[day] - (tried.price - figures.price)
            total, squares, played = (
                total + gain,
                squares + gain * gain,
                played + len(play.trucks) + size,
            )
            if not is_trial:
                _record(play, contest, day)
            elif day % budget.lap == budget.lap - 1:
                error = sqrt(max(0.0, squares - total * total / (day + 1)))
                if total + error <= _HAIR:
                    break
        if total > _HAIR or not is_trial:
            for day in range(len(contest.scores)):
                contest.scores[day] += contest.gains[day]
            for row in range(len(contest.best)):
                contest.best[row] = contest.challenger[row]
            figures, count = tried, size
    return count, figures


def _record(play: Play, contest: Contest, day: int) -> None:
    progress = play.progress[0]
    contest.outcomes[day, 0] = progress.loads
    contest.outcomes[day, 1] = progress.earned_today - progress.costs
    for quota in range(len(play.hauled)):
        contest.hauled[day, quota] = play.hauled[quota]


def _is_same(board: Sequence[Departure], other: Sequence[Departure]) -> bool:
    if len(board) != len(other):
        return False
    for row in range(len(board)):
        one, two = board[row], other[row]
        if one.slot != two.slot or one.lane != two.lane or one.team != two.team:
            return False
    return True


def _is_allowed(tried: Figures, best: Figures, keeps_profit: bool) -> bool:
    """On paper, no change may give up a minimum, or keep a station past its hours."""
    return (
        tried.holds
        and tried.excess <= best.excess + _HAIR
        and tried.loads <= best.loads + _HAIR
        and tried.tonnes <= best.tonnes + _HAIR
        and tried.orders <= best.orders + _HAIR
        and tried.arrivals <= best.arrivals + _HAIR
        and tried.stranded <= best.stranded
        and (tried.profit >= best.profit - _HAIR or not keeps_profit)
    )


def _change(given: Given, board: Any, count: int, trial: Trial) -> int:
    """Return the board's new length, or NONE if the change can't be made.

    The rows past its length are unused, but for their luck.
    """
    if count == (len(board) if trial.kind == ADD else 0):
        return NONE
    row = count if trial.kind == ADD else int(trial.row * count)
    # A departure's neighbours within the hour are the further off the larger the yard.
    other = min(max(row + trial.step * (1 + int(trial.slot * count / 24)), 0), count - 1)
    if trial.kind == ADD:
        _fill_in(given, board[row], trial)
        count += 1
    teams = board[row].team, board[other].team if trial.kind >= SWAP else NONE
    if trial.kind == HAND_OVER:
        teams = board[row].team, trial.team
    elif trial.kind >= ADD:
        teams = board[row].team, NONE
    if trial.kind == REMOVE:
        count -= 1
        _exchange(board[row], board[count])
    elif trial.kind != ADD:
        _alter(given, board[row], board[other], trial)
    if not _sort(given, board[:count]):
        return NONE
    for team in teams:
        is_bound = team != NONE and given.teams[team].is_bound
        if is_bound and (given.teams[team].is_fixed or not shape_day(given, board[:count], team)):
            return NONE
    return count if _sort(given, board[:count]) else NONE


def _fill_in(given: Given, new: Departure, trial: Trial) -> None:
    first, base = (
        int(given.terms.now / given.terms.slot_minutes + 0.5),
        given.routes.cost.shape[1] - 1,
    )
    new.slot = first + int(trial.slot * (len(given.day) - first))
    new.lane, new.team, new.place, new.rests = trial.lane, trial.team, base, 0
    # Late trips are the likeliest to be missing, so a slot that is too late means the last.
    while new.slot > first and not is_open(given, new.team, new.lane, new.slot, base, 0):
        new.slot -= 1


def _to_gate(given: Given, trip: Departure, lane: int) -> int:
    routes = given.routes
    return int(routes.spans[given.teams[trip.team].kind, trip.place, routes.road[lane], 0, 1])


def _alter(given: Given, one: Departure, other: Departure, trial: Trial) -> None:
    if trial.kind == SHIFT:
        one.slot += trial.step
    elif trial.kind == REDIRECT:
        if trial.step > 0:
            one.slot += _to_gate(given, one, one.lane) - _to_gate(given, one, trial.lane)
        one.lane = trial.lane
    elif trial.kind == HAND_OVER:
        one.team, one.place, one.rests = trial.team, given.routes.cost.shape[1] - 1, 0
    elif trial.kind == SWAP_TEAMS:
        one.team, other.team = other.team, one.team
        one.place = other.place = given.routes.cost.shape[1] - 1
        one.rests = other.rests = 0
    else:
        step = other.slot - one.slot
        if trial.kind == SWAP_ARRIVALS:
            step += _to_gate(given, other, other.lane) - _to_gate(given, one, one.lane)
        one.slot += step
        other.slot -= step
        if given.teams[one.team].is_bound and given.teams[other.team].is_bound:
            # Each driver keeps the place in the day, and takes the other's landing.
            one.team, other.team = other.team, one.team


def _sort(given: Given, board: Sequence[Departure]) -> bool:
    """As on the board: of those that leave together, the longest first. False if off the day."""
    for row in range(len(board)):
        if not 0 <= board[row].slot < len(given.day):
            return False
        place = row
        while place and _goes_first(given, board[place], board[place - 1]):
            _exchange(board[place], board[place - 1])
            place -= 1
    return True


def _goes_first(given: Given, one: Departure, other: Departure) -> bool:
    if one.slot != other.slot:
        return one.slot < other.slot
    return _to_gate(given, one, one.lane) > _to_gate(given, other, other.lane)


def _exchange(one: Departure, other: Departure) -> None:
    one.slot, other.slot = other.slot, one.slot
    one.lane, other.lane = other.lane, one.lane
    one.team, other.team = other.team, one.team
    one.luck, other.luck = other.luck, one.luck
    one.place, other.place = other.place, one.place
    one.rests, other.rests = other.rests, one.rests
