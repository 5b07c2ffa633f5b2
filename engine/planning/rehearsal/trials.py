"""Small changes to a board, each raced against it. numba compiles these functions as they stand."""

from math import sqrt
from typing import NamedTuple

from haulboard.engine.planning.network.program import Floats
from haulboard.engine.planning.rehearsal.on_paper import Figures, Paper, add_up
from haulboard.engine.planning.rehearsal.playing import play
from haulboard.engine.planning.rehearsal.sampling import Days
from haulboard.engine.planning.rehearsal.scene import Scene
from haulboard.engine.planning.rehearsal.stage import Records, Stage, record

SHIFT, REDIRECT, SWAP, SWAP_ARRIVALS, SWAP_TEAMS, HAND_OVER, ADD, REMOVE = range(8)
# A change to try: its kind, a step in slots or rows, and shares of the way along each list.
TRIAL = record("kind step route team", "row slot")
# Most changes lose, and show it early: a race is looked at after each so many days.
_LAP = 8
_HAIR = 1e-6


class Race(NamedTuple):
    """The best board so far and a challenger, each with room to grow, and their days' scores."""

    best: Records
    challenger: Records
    scores: Floats
    gains: Floats
    # By day, for the board that the race ends with: today's loads and net, and what each quota got.
    outcomes: Floats
    hauled: Floats


def improve(
    stage: Stage,
    days: Days,
    paper: Paper,
    scene: Scene,
    race: Race,
    count: int,
    trials: Records,
    most_trips: int,
    keeps_profit: bool,
) -> tuple[int, float]:
    """Return the number of departures on the best board, and the price of its changes."""
    figures, played = add_up(stage, paper, scene, race.best[:count]), 0
    # The first pass scores the board as it is, and the last records how the best one fares.
    for index in range(-1, len(trials) + 1):
        is_trial = 0 <= index < len(trials)
        if is_trial and played > most_trips:
            continue
        for row in range(len(race.best)):
            race.challenger[row] = race.best[row]
        size = _change(stage, race.challenger, count, trials[index]) if is_trial else count
        if size < 0:
            continue
        board = race.challenger[:size]
        tried = add_up(stage, paper, scene, board)
        if is_trial and not _is_allowed(tried, figures, keeps_profit):
            continue
        total = squares = 0.0
        for day in range(len(race.scores)):
            race.gains[day] = play(stage, days, scene, board, day) - race.scores[day]
            gain = race.gains[day] - (tried.price - figures.price)
            total, squares, played = total + gain, squares + gain * gain, played + size + 1
            if not is_trial:
                _record(scene, race, day)
            elif day % _LAP == _LAP - 1:
                error = sqrt(max(0.0, squares - total * total / (day + 1)))
                if total + error <= _HAIR:
                    break
        if total > _HAIR or not is_trial:
            for day in range(len(race.scores)):
                race.scores[day] += race.gains[day]
            for row in range(len(race.best)):
                race.best[row] = race.challenger[row]
            figures, count = tried, size
    return count, figures.price


def _record(scene: Scene, race: Race, day: int) -> None:
    progress = scene.progress[0]
    race.outcomes[day, 0] = progress.loads
    race.outcomes[day, 1] = progress.earned_today - progress.costs
    for quota in range(len(scene.hauled)):
        race.hauled[day, quota, 0] = scene.hauled[quota, 0]
        race.hauled[day, quota, 1] = scene.hauled[quota, 1]


def _is_allowed(tried: Figures, best: Figures, keeps_profit: bool) -> bool:
    """On paper, no change may give up a minimum, or keep a station past its hours."""
    return (
        tried.holds
        and tried.loads <= best.loads + _HAIR
        and tried.tonnes <= best.tonnes + _HAIR
        and tried.arrivals <= best.arrivals + _HAIR
        and tried.stranded <= best.stranded
        and (tried.profit >= best.profit - _HAIR or not keeps_profit)
    )


def _change(stage: Stage, board: Records, count: int, trial: Records) -> int:
    """Return the board's new length, or -1 if the change can't be made.

    The rows past its length are unused, but for their luck.
    """
    slots = stage.room.shape[1]
    if trial.kind == ADD:
        if count == len(board):
            return -1
        first = int(stage.terms.now / stage.terms.slot_minutes + 0.5)
        new, count = board[count], count + 1
        new.slot, new.route, new.team = (
            first + int(trial.slot * (slots - first)),
            trial.route,
            trial.team,
        )
        # Late trips are the likeliest to be missing, so a slot that is too late means the last.
        while new.slot > first and not stage.is_open[new.team, new.route, new.slot]:
            new.slot -= 1
    elif count == 0:
        return -1
    elif trial.kind == REMOVE:
        count -= 1
        _exchange(board[int(trial.row * (count + 1))], board[count])
    else:
        row = int(trial.row * count)
        # A departure's neighbours within the hour are the further off the larger the yard.
        other = row + trial.step * (1 + int(trial.slot * count / 24))
        if not _alter(stage, board[row], board[min(max(other, 0), count - 1)], trial):
            return -1
    for row in range(count):
        if not 0 <= board[row].slot < slots:
            return -1
        place = row
        while place and _goes_first(stage, board[place], board[place - 1]):
            _exchange(board[place], board[place - 1])
            place -= 1
    return count


def _alter(stage: Stage, one: Records, other: Records, trial: Records) -> bool:
    """Whether that made any difference."""
    if trial.kind == SHIFT:
        one.slot += trial.step
        return True
    if trial.kind == REDIRECT:
        if trial.step > 0:
            one.slot += stage.routes[one.route].to_gate - stage.routes[trial.route].to_gate
        one.route, was = trial.route, one.route
        return bool(one.route != was)
    if trial.kind == HAND_OVER:
        one.team, was = trial.team, one.team
        return bool(one.team != was)
    if trial.kind == SWAP_TEAMS:
        one.team, other.team = other.team, one.team
        return bool(one.team != other.team)
    step = other.slot - one.slot
    if trial.kind == SWAP_ARRIVALS:
        step += stage.routes[other.route].to_gate - stage.routes[one.route].to_gate
    one.slot += step
    other.slot -= step
    return bool(step and one.route != other.route)


def _goes_first(stage: Stage, one: Records, other: Records) -> bool:
    """As on the board: of those that leave together, the longest trip."""
    if one.slot != other.slot:
        return bool(one.slot < other.slot)
    return bool(stage.routes[one.route].to_gate > stage.routes[other.route].to_gate)


def _exchange(one: Records, other: Records) -> None:
    one.slot, other.slot = other.slot, one.slot
    one.route, other.route = other.route, one.route
    one.team, other.team = other.team, one.team
    one.luck, other.luck = other.luck, one.luck


STEPS = (_record, _is_allowed, _change, _alter, _goes_first, _exchange)
