"""Running simulated days on every core, and their results as JSON."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from haulboard.desk.planning.sweeps import FleetSweep
from haulboard.desk.planning.workers import on_every_core
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.simulation.study import (
    Estimate,
    Study,
    differences,
    means,
    simulate_day,
)
from haulboard.engine.simulation.week import WeekOutcome, simulate_week


@dataclass(frozen=True)
class Result:
    """Each rule's outcomes, day by day or week by week."""

    study: Study
    days: dict[str, list[Outcome]]

    @property
    def is_by_week(self) -> bool:
        return isinstance(self.days["hourly"][0], WeekOutcome)

    def means(self, rule: str) -> dict[str, Estimate]:
        return means(self.days[rule])

    def hourly_less(self, rule: str) -> dict[str, Estimate]:
        return differences(self.days["hourly"], self.days[rule])

    def gain_over(self, other: "Result") -> dict[str, Estimate]:
        return differences(self.days["hourly"], other.days["hourly"])


def run_studies(
    studies: Sequence[Study],
    days: int,
    progress: Callable[[], None] = lambda: None,
    *,
    by_week: bool = False,
) -> list[Result]:
    """`days` counts weeks if `by_week`. `progress` is called after each of each study's."""
    jobs = [(study, day) for study in studies for day in range(days)]
    done = on_every_core(simulate_week if by_week else simulate_day, jobs, progress)
    return [
        Result(
            study,
            {
                rule: [day[rule] for day in done[at * days : (at + 1) * days]]
                for rule in study.rules
            },
        )
        for at, study in enumerate(studies)
    ]


def _figures(estimates: dict[str, Estimate]) -> dict[str, Any]:
    return {
        figure: {
            key: None if value is None else round(value, 3) for key, value in asdict(each).items()
        }
        for figure, each in estimates.items()
    }


def _heading_json(result: Result) -> dict[str, Any]:
    study = result.study
    count = len(result.days["hourly"])
    length = {"days": 7 * count, "weeks": count} if result.is_by_week else {"days": count}
    heading = {"simulated": True, "yard": study.yard.name, **length, "seed": study.seed}
    start = {"start": str(study.start.day.today.date)} if study.start else {}
    return heading | start | asdict(study.weather)


def comparison_json(result: Result) -> dict[str, Any]:
    return _heading_json(result) | {
        "rules": {rule: _figures(result.means(rule)) for rule in result.days},
        "hourly_less": {
            rule: _figures(result.hourly_less(rule)) for rule in result.days if rule != "hourly"
        },
    }


def _step_json(value: float, fleet: FleetSweep | None) -> dict[str, Any]:
    if fleet is None:
        return {"crane": value}
    return {"trucks": value, "added": fleet.added(int(value)), "removed": fleet.removed(int(value))}


def sweep_json(
    values: Sequence[float], results: Sequence[Result], fleet: FleetSweep | None
) -> dict[str, Any]:
    """With no `fleet`, it is the crane that was swept."""
    steps = [
        {
            **_step_json(value, fleet),
            "hourly": _figures(result.means("hourly")),
            "gain": _figures(result.gain_over(before)) if before else None,
        }
        for value, result, before in zip(values, results, [None, *results], strict=False)
    ]
    return _heading_json(results[0]) | ({"like": fleet.like} if fleet else {}) | {"sweep": steps}
