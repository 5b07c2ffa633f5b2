"""Boards in, scores and better boards out. This is all that the planner sees of a rehearsal."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from haulboard.engine.board.figures import hauls_for_today, settled_profit
from haulboard.engine.board.fitting import TONNES_TOLERANCE
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.plan import Expected
from haulboard.engine.parameters import (
    MOST_TRIPS_PLAYED,
    REPLAN_DRIFT,
    REPLANS_RECOVER,
    SAMPLED_DAYS,
)
from haulboard.engine.planning.network.assignment import in_turn
from haulboard.engine.planning.rehearsal import drivers, on_paper, playing, trials
from haulboard.engine.planning.rehearsal.compiling import compiled
from haulboard.engine.planning.rehearsal.sampling import Days, sample_days
from haulboard.engine.planning.rehearsal.scene import DEPARTURE, new_scene
from haulboard.engine.planning.rehearsal.stage import Records, records, set_stage

_improve = compiled(
    trials.improve,
    calls=(on_paper.add_up, *drivers.CALLS),
    folded_in=(playing.play, *playing.STEPS, *on_paper.STEPS, *trials.STEPS),
)
# Each kind of change, as often as it is to be tried.
_KINDS = (
    *[trials.SHIFT] * 3,
    *[trials.REDIRECT, trials.SWAP, trials.SWAP_ARRIVALS, trials.ADD] * 2,
    *(trials.SWAP_TEAMS, trials.HAND_OVER, trials.REMOVE),
)
_CHOOSING, _FORETELLING = 1988, 2027


@dataclass(frozen=True)
class Rehearsed:
    """A board, and its mean score plus the price of each standing departure that it keeps."""

    runs: list[Run]
    worth: float


class Rehearsal:
    """Every board meets the same days. `keep` prices a change to each standing departure."""

    def __init__(self, situation: Situation, keep: dict[Run, float], longest: int) -> None:
        """`longest` is the most departures on any board that it will be given."""
        self.situation, self.keep = situation, keep
        self.stage = set_stage(situation)
        self.landings = list(situation.routes)
        self.size = len(keep) + longest + longest // 4 + 8
        self.days = sample_days(situation, self.stage, self.size, _CHOOSING)

    def _board(self, runs: list[Run]) -> Records:
        """A departure that is also on the standing board has the same luck as it has there."""
        index = {name: number for number, name in enumerate(self.landings)}
        standing = defaultdict(list)
        for luck, run in enumerate(self.keep):
            standing[run.slot, run.landing].append(luck)
        unused, rows = list(range(len(self.keep), self.size)), []
        for run in sorted(
            runs, key=lambda run: (run.slot, -self.situation.routes[run.landing].back)
        ):
            luck = (standing[run.slot, run.landing] or unused).pop()
            rows.append((run.slot, index[run.landing], self.situation.team_of[run.truck], luck, 0))
        unused += [luck for each in standing.values() for luck in each]
        return records(DEPARTURE, rows + [(0, 0, 0, luck, 0) for luck in unused])

    def _race(
        self, days: Days, runs: list[Run], tries: int = 0, *, keeps_figures: bool = False
    ) -> tuple[trials.Race, int, float]:
        situation, stage, board = self.situation, self.stage, self._board(runs)
        trucks = set(situation.team_of)
        if keeps_figures:
            trucks &= situation.at_work | {run.truck for run in runs}
        race = trials.Race(
            board,
            board.copy(),
            np.zeros(SAMPLED_DAYS),
            np.zeros(SAMPLED_DAYS),
            np.zeros((SAMPLED_DAYS, 2)),
            np.zeros((SAMPLED_DAYS, len(stage.quotas), 2)),
        )
        paper = on_paper.new_paper(situation, trucks, self.keep)
        arguments = race, len(runs), self._trials(tries), MOST_TRIPS_PLAYED, keeps_figures
        count, price = _improve(stage, days, paper, new_scene(stage, days), *arguments)
        return race, count, price

    def _trials(self, count: int) -> Records:
        random, drawn = np.random.default_rng(_CHOOSING), np.zeros(count, trials.TRIAL)
        if count:
            drawn["kind"] = random.choice(_KINDS, count)
            drawn["step"] = random.choice((-2, -1, -1, 1, 1, 2), count)
            drawn["route"] = random.integers(len(self.landings), size=count)
            drawn["team"] = random.integers(len(self.situation.teams), size=count)
            drawn["row"], drawn["slot"] = random.random((2, count))
        return drawn.view(np.recarray)

    def improved(self, runs: list[Run], tries: int, *, keeps_figures: bool = False) -> Rehearsed:
        """With `keeps_figures`, no change may earn less on paper or take another truck.

        Drivers' hours make each truck's day a whole, which a small change would break. Such a
        board is only scored.
        """
        situation = self.situation
        tries = 0 if situation.drivers else tries
        race, count, price = self._race(self.days, runs, tries, keeps_figures=keeps_figures)
        if tries:
            rows = race.best[:count]
            landings = (self.landings[route] for route in rows.route)
            runs = in_turn(
                situation, zip(rows.slot.tolist(), rows.team.tolist(), landings, strict=True)
            )
        return Rehearsed(runs, float(race.scores.mean()) - price)

    def expected(self, runs: list[Run]) -> Expected:
        """On fresh days, since a board is made to suit those that it was chosen on."""
        situation, stage = self.situation, self.stage
        race, _, _ = self._race(sample_days(situation, stage, self.size, _FORETELLING), runs)
        settled = sum(not haul.empty for haul in hauls_for_today(situation))
        settled += sum(situation.arrives_today(pin) for pin in situation.pinned)
        loads, net = race.outcomes.T
        if situation.drivers:
            recovered = REPLANS_RECOVER * (sum(map(situation.arrives_today, runs)) - loads)
            loads, net = loads + recovered, net + recovered * situation.load_value
        drift = REPLAN_DRIFT * situation.yard.spread * math.sqrt(len(runs))
        drifted = np.add.outer(loads, drift * np.random.default_rng(_FORETELLING).normal(size=64))
        wood_left = sum(max(0, route.quotas[0].most_loads) for route in situation.routes.values())
        low, high = np.quantile(drifted, (0.1, 0.9)).round().clip(0, wood_left)
        waited = stage.terms.waiting * situation.forecast.minutes_waited
        least = np.column_stack([stage.quotas.least_loads, stage.quotas.least_tonnes])
        chances = (race.hauled >= least - TONNES_TOLERANCE).all(axis=2).mean(axis=0)
        return Expected(
            loads=round(settled + float(loads.mean()), 1),
            low=settled + int(low),
            high=settled + int(high),
            net=round(settled_profit(situation) - waited + float(net.mean())),
            chance_of_minimum=dict(zip(self.landings, chances.round(2).tolist(), strict=False)),
        )
