"""Running simulated days on every core, and the what-if sweeps."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from haulboard.desk.planning.workers import on_every_core
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Yard
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.simulation.study import (
    Estimate,
    Study,
    differences,
    means,
    simulate_day,
)
from haulboard.engine.simulation.week import WeekOutcome, simulate_week
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document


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


def with_fleet(yard: Yard, size: int) -> Yard:
    """The last trucks go first, and extra ones are like the largest group."""
    kept = set(yard.truck_names[:size])
    groups = [group.of_only(tuple(n for n in group.names if n in kept)) for group in yard.trucks]
    largest = max(groups, key=lambda group: len(group.names))
    extra = tuple(f"extra truck {number}" for number in range(len(kept) + 1, size + 1))
    groups.append(largest.of_only(extra))
    drivers = tuple(each for each in yard.drivers if each.truck in kept)
    fleet = tuple(group for group in groups if group.names)
    return _checked(replace(yard, trucks=fleet, drivers=drivers))


def crane_rate(yard: Yard, mill: str = YARD) -> float:
    """The loads an hour of its fastest window."""
    return max(window.per_hour for window in yard.mill_named[mill].unloading)


def with_crane(yard: Yard, per_hour: float, mill: str = YARD) -> Yard:
    """The fastest window gets this rate, and the others keep their share of it."""
    scale = per_hour / (crane_rate(yard, mill) or 1)
    windows = tuple(
        replace(
            each,
            per_hour=(rate := round(each.per_hour * scale, 3)),
            min_per_hour=min(rate, each.min_per_hour),
        )
        for each in yard.mill_named[mill].unloading
    )
    if mill == YARD:
        return _checked(replace(yard, unloading=windows))
    mills = (replace(a, unloading=windows) if a.name == mill else a for a in yard.other_mills)
    return _checked(replace(yard, other_mills=tuple(mills)))


def _checked(yard: Yard) -> Yard:
    return yard_from_document(yard_to_document(yard))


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
    return heading | asdict(study.weather)


def comparison_json(result: Result) -> dict[str, Any]:
    return _heading_json(result) | {
        "rules": {rule: _figures(result.means(rule)) for rule in result.days},
        "hourly_less": {
            rule: _figures(result.hourly_less(rule)) for rule in result.days if rule != "hourly"
        },
    }


def sweep_json(what: str, values: Sequence[float], results: Sequence[Result]) -> dict[str, Any]:
    steps = [
        {
            what: value,
            "hourly": _figures(result.means("hourly")),
            "gain": _figures(result.gain_over(before)) if before else None,
        }
        for value, result, before in zip(values, results, [None, *results], strict=False)
    ]
    return _heading_json(results[0]) | {"sweep": steps}
