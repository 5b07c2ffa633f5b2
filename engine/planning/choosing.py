"""The network proposes, and rehearsal decides."""

from haulboard.engine.board.fitting import Ledger
from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import Standing, named_in_turn
from haulboard.engine.model.plan import Expected
from haulboard.engine.parameters import CALL_PRICE, MOVE_PRICE, NEW_BOARD_TRIALS, REPLAN_TRIALS


def change_prices(standing: Standing) -> dict[Run, float]:
    """What it costs to change each departure on the standing board."""
    load = standing.situation.load_value
    return {
        run: load * (CALL_PRICE if run in standing.firm else MOVE_PRICE) for run in standing.runs
    }


def choose(standing: Standing, proposal: list[Run]) -> list[Run]:
    """The standing board or the proposal, each after its trial changes.

    The one that meets more of the minimums on paper wins, or else the one that is worth more.
    """
    from haulboard.engine.planning.rehearsal.rehearsing import Rehearsal

    situation, is_new = standing.situation, not standing.runs
    rehearsal = Rehearsal(
        situation, change_prices(standing), max(len(proposal), len(standing.runs))
    )
    boards = [proposal] if is_new else [standing.runs, proposal]
    if _departures(proposal) == _departures(standing.runs):
        boards = boards[:1]
    tries = (NEW_BOARD_TRIALS if is_new else REPLAN_TRIALS) * (len(proposal) + 4)
    # A new strict board is the best that there is on paper, and stays so.
    keeps_figures = is_new and not situation.priced
    improved = [rehearsal.improved(each, tries, keeps_figures=keeps_figures) for each in boards]
    best = min(improved, key=lambda each: (Ledger(situation, each.runs).missing(), -each.worth))
    return named_in_turn(standing, best.runs)


def odds(standing: Standing, runs: list[Run]) -> Expected:
    from haulboard.engine.planning.rehearsal.rehearsing import Rehearsal

    return Rehearsal(standing.situation, {}, len(runs)).expected(runs)


def _departures(runs: list[Run]) -> list[tuple[int, str]]:
    return sorted((run.slot, run.landing) for run in runs)
