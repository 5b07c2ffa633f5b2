"""The ways in which one truck can keep to the trips that its driver was told.

The network counts trucks and does not name them, so it can't tell when a trip changes truck.
Each truck with published trips therefore first picks a lane: its own trips, perhaps with one
moved or skipped, up to some point. From there it joins the other trucks of its kind.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from haulboard.engine.board.mending import Mender
from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import Standing
from haulboard.engine.planning.tastes import Tastes
from haulboard.engine.yard.model import CRANE

_NUDGES = (-2, -1, 1, 2)
# Later trips than these are only kept or given up.
_TRIPS_NUDGED = 4


@dataclass(frozen=True)
class Lane:
    truck: str
    runs: tuple[Run, ...]
    # The price of change that it avoids, in loads' margins.
    kept: float
    is_standing: bool


@dataclass(frozen=True)
class _Promise:
    published: Run
    # Where repair left it, or where it was published if repair lost it.
    current: Run
    price: float


def change_prices(standing: Standing, tastes: Tastes) -> dict[Run, float]:
    """What it costs to change each trip on the standing board, or to give up a lost one."""
    situation = standing.situation
    # A truck sent into a stoppage would only join the queue, so no departure is frozen then.
    is_stopped = bool(situation.day.closed(CRANE, situation.now))
    return {
        mended or run: tastes.change_price(
            (mended or run).slot * situation.grid.slot_minutes - situation.forecast.now,
            may_freeze=mended == run and not is_stopped,
        )
        for run, mended in standing.outcome.items()
    }


def lanes(standing: Standing, tastes: Tastes, trucks: set[str]) -> Iterator[Lane]:
    situation, prices = standing.situation, change_prices(standing, tastes)
    promises: defaultdict[str, list[_Promise]] = defaultdict(list)
    for run, mended in standing.outcome.items():
        if run.truck in trucks and (mended or run).landing in situation.routes:
            promises[run.truck].append(_Promise(run, mended or run, prices[mended or run]))
    empty_board = Mender(situation)
    possible: dict[Run, bool] = {}
    for truck, chain in promises.items():
        now = tuple(each.current for each in chain if standing.outcome[each.published])
        kept = {(): 0.0, now: sum(prices[run] for run in now)}
        edits = [(-1, 0)] + [
            (index, nudge)
            for index in range(min(len(chain), _TRIPS_NUDGED))
            for nudge in (*_NUDGES, None)
        ]
        for edited, nudge in edits:
            free, runs, worth = situation.forecast.free_slot[truck], [], 0.0
            for index, promise in enumerate(chain):
                if index == edited and nudge is None:
                    continue
                wanted = promise.current.slot + ((nudge or 0) if index == edited else 0)
                run = promise.current._replace(slot=max(free, wanted))
                if run not in possible:
                    possible[run] = empty_board.fits(run, may_queue=situation.priced)
                if not possible[run]:
                    continue
                is_kept = run in (promise.published, promise.current)
                worth += promise.price * (1 if is_kept else 1 - tastes.moving_share)
                runs.append(run)
                free = empty_board.ends(run)
                kept.setdefault(tuple(runs), worth)
        for option, worth in kept.items():
            yield Lane(truck, option, worth, is_standing=option == now)
