"""Boards in, scores and better boards out. This is all that the planner sees of a rehearsal."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from haulboard.engine.board.driving import Clocks, driven
from haulboard.engine.board.figures import hauls_for_today, profit_with
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.plan import Expected
from haulboard.engine.planning.arrays import records
from haulboard.engine.planning.columns.flow import in_turn
from haulboard.engine.planning.compiling import compiled
from haulboard.engine.planning.parameters import CHANGES, REHEARSAL
from haulboard.engine.planning.rehearsal import trials
from haulboard.engine.planning.rehearsal.given import NONE, gather
from haulboard.engine.planning.rehearsal.on_paper import Figures, Kept, new_board, new_paper
from haulboard.engine.planning.rehearsal.playing import new_play
from haulboard.engine.planning.rehearsal.sampling import Days, sample_days
from haulboard.engine.planning.tables import Routes
from haulboard.engine.stock.quotas import TOLERANCE, About, Quotas

_improve = compiled(trials.improve)
# Each kind of change, as often as it is to be tried.
_KINDS = (
    *[trials.SHIFT] * 3,
    *[trials.REDIRECT, trials.SWAP, trials.SWAP_ARRIVALS, trials.ADD] * 2,
    *(trials.SWAP_TEAMS, trials.HAND_OVER, trials.REMOVE),
)


class Rehearsed(NamedTuple):
    """A board, and its mean score plus the price of each standing departure that it keeps."""

    runs: list[Run]
    worth: float
    figures: Figures

    @property
    def rank(self) -> tuple[float, ...]:
        """Smaller is better: the minimums on paper, then the later days' wood, then its worth."""
        paper = self.figures
        missing = paper.loads, paper.tonnes, paper.orders, paper.arrivals, paper.excess
        return *(round(each, 3) for each in missing), -self.worth


class Rehearsal:
    """Every board meets the same days. `keep` prices a change to each standing departure."""

    def __init__(
        self,
        situation: Situation,
        routes: Routes,
        quotas: Quotas,
        keep: dict[Run, float],
        longest: int,
    ) -> None:
        """`longest` is the most departures on any board that it will be given."""
        self.situation, self._quotas = situation, quotas
        self._given, self._quota_numbers = gather(situation, routes, quotas)
        self._lanes = {lane: number for number, lane in enumerate(situation.wood.lanes)}
        self._size = len(keep) + longest + longest // 4 + 8
        self._days: dict[int, Days] = {}
        self._standing = records(Kept, len(keep))
        for at, run in enumerate(sorted(keep, key=lambda run: run.slot)):
            prices = keep[run], keep[run] * (1 - CHANGES.hand_over)
            self._standing[at] = *self._numbered(run), *prices, 0

    def _numbered(self, run: Run) -> tuple[int, int, int]:
        return run.slot, self._lanes[run.lane], self.situation.team_of[run.truck]

    def _board(self, runs: list[Run]) -> Any:
        """A departure that is also on the standing board has the same luck as it has there."""
        situation, board, standing = self.situation, new_board(self._size), defaultdict(list)
        for luck, (slot, lane, *_) in enumerate(self._standing.tolist()):
            standing[slot, lane].append(luck)
        unused, mills = (
            list(range(len(self._standing), self._size)),
            list(situation.yard.mill_named),
        )
        trips = driven(situation, runs).trips()
        for at, run in enumerate(sorted(runs, key=lambda a: (a.slot, -situation.spans(a).back))):
            slot, lane, team = self._numbered(run)
            place = (
                mills.index(run.last_mill)
                if run in trips and trips[run].before.span
                else len(mills)
            )
            board[at] = (
                slot,
                lane,
                team,
                (standing[slot, lane] or unused).pop(),
                place,
                run.rest > 0,
                0,
                0,
            )
        board.luck[len(runs) :] = unused + [luck for each in standing.values() for luck in each]
        return board

    def _contest(
        self,
        seed: int,
        runs: list[Run],
        tries: int = 0,
        most_trips: int = 0,
        *,
        as_good: bool = False,
    ) -> tuple[trials.Contest, int, Figures]:
        situation, given, board, count = (
            self.situation,
            self._given,
            self._board(runs),
            REHEARSAL.days,
        )
        if seed not in self._days:
            self._days[seed] = sample_days(situation, given, self._size, seed)
        trucks, days = set(situation.team_of), self._days[seed]
        if as_good:
            trucks &= situation.at_work | {run.truck for run in runs}
        tallies = np.zeros(count), np.zeros(count), np.zeros((count, 2))
        contest = trials.Contest(
            board, board.copy(), *tallies, np.zeros((count, len(given.quotas)))
        )
        paper, play = new_paper(situation, given, trucks, self._standing), new_play(given, days)
        budget = trials.Budget(most_trips, REHEARSAL.lap, as_good)
        size, figures = _improve(
            given, days, paper, play, contest, len(runs), self._trials(tries), budget
        )
        return contest, size, figures

    def _trials(self, count: int) -> Any:
        given, random = self._given, np.random.default_rng(REHEARSAL.choosing_seed)
        left = np.append(given.quotas.most, np.inf)[given.uses]  # type: ignore[attr-defined]
        lanes = np.flatnonzero((left.min(axis=2) >= 1 - TOLERANCE).any(axis=1))
        drawn = records(trials.Trial, count if len(lanes) and len(given.teams) else 0)
        if len(drawn):
            drawn.kind = random.choice(_KINDS, count)
            drawn.step = random.choice((-2, -1, -1, 1, 1, 2), count)
            drawn.lane, drawn.team = (
                random.choice(lanes, count),
                random.integers(len(given.teams), size=count),
            )
            drawn.row, drawn.slot = random.random((2, count))
        return drawn

    def improved(
        self, runs: list[Run], tries: int = 0, most_trips: int = 0, *, as_good: bool = False
    ) -> Rehearsed:
        """To stay `as_good` on paper, no change may earn less or take another truck."""
        seed = REHEARSAL.choosing_seed
        contest, count, figures = self._contest(seed, runs, tries, most_trips, as_good=as_good)
        if tries:
            runs = self._named(contest.best[:count])
        return Rehearsed(runs, float(contest.scores.mean()) - figures.price, figures)

    def _named(self, board: Any) -> list[Run]:
        situation, lanes, clocks = self.situation, self.situation.wood.lanes, Clocks(self.situation)
        flowing, runs = [], []
        for slot, lane, team, *_ in board.tolist():
            if (truck := situation.teams[team].names[0]) in situation.followers:
                runs.append(clocks.shaped(Run.along(slot, truck, lanes[lane])))
                clocks.drive(runs[-1])
            else:
                flowing.append((slot, team, lanes[lane]))
        return runs + in_turn(situation, flowing)

    def expected(self, runs: list[Run]) -> Expected:
        """On fresh days, since a board is made to suit those that it was chosen on."""
        situation, given = self.situation, self._given
        contest, _, _ = self._contest(REHEARSAL.foretelling_seed, runs)
        settled = sum(not haul.empty for haul in hauls_for_today(situation))
        settled += sum(situation.arrives_today(pin) for pin in situation.pinned)
        loads, net = contest.outcomes.T
        tied = sum(run.truck in situation.followers for run in runs) / max(1, len(runs))
        recovered = (
            REHEARSAL.replans_recover * tied * (sum(map(situation.arrives_today, runs)) - loads)
        )
        loads, net = loads + recovered, net + recovered * situation.load_value
        drift = REHEARSAL.replan_drift * situation.yard.spread * math.sqrt(len(runs))
        normal = np.random.default_rng(REHEARSAL.foretelling_seed).normal(size=REHEARSAL.days // 2)
        low, high = np.quantile(np.add.outer(loads, drift * normal), (0.1, 0.9)).round()
        chances, wood_left = self._by_landing(contest)
        waited = given.terms.waiting * situation.forecast.minutes_waited
        return Expected(
            loads=round(settled + float(loads.mean()), 1),
            low=settled + int(np.clip(low, 0, wood_left)),
            high=settled + int(np.clip(high, 0, wood_left)),
            net=round(profit_with(situation) - waited + float(net.mean())),
            chance_of_minimum=chances,
        )

    def _by_landing(self, contest: trials.Contest) -> tuple[dict[str, float], float]:
        """The chance of each landing's minimums today, and all the loads that they may give."""
        names = self.situation.yard.landing_names
        is_met, most = (
            {name: np.ones(REHEARSAL.days, bool) for name in names},
            dict.fromkeys(names, math.inf),
        )
        for index, quota in enumerate(self._quotas.all):
            if quota.period == 0 and quota.about in (About.LOADS, About.TONNES):
                number = self._quota_numbers.get(index, NONE)
                hauled = 0 if number == NONE else contest.hauled[:, number]
                is_met[quota.place] &= hauled >= quota.least - TOLERANCE
                if quota.about is About.LOADS:
                    most[quota.place] = max(0, quota.most)
        return {name: round(float(met.mean()), 2) for name, met in is_met.items()}, sum(
            most.values()
        )
