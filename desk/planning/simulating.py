"""Running simulated days on every core, and the what-if sweeps."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from haulboard.desk.planning.workers import on_every_core
from haulboard.engine.simulation.study import Estimate, Study, differences, means, simulate_day
from haulboard.engine.simulation.world import Outcome
from haulboard.engine.yard.file import yard_from_document, yard_to_document
from haulboard.engine.yard.model import Yard


@dataclass(frozen=True)
class Result:
    """Each rule's outcomes, day by day."""

    study: Study
    days: dict[str, list[Outcome]]

    def means(self, rule: str) -> dict[str, Estimate]:
        return means(self.days[rule])

    def hourly_less(self, rule: str) -> dict[str, Estimate]:
        return differences(self.days["hourly"], self.days[rule])

    def gain_over(self, other: "Result") -> dict[str, Estimate]:
        return differences(self.days["hourly"], other.days["hourly"])


def run_studies(
    studies: Sequence[Study], days: int, progress: Callable[[], None] = lambda: None
) -> list[Result]:
    """`progress` is called after each day of each study."""
    jobs = [(study, day) for study in studies for day in range(days)]
    done = on_every_core(simulate_day, jobs, progress)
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
    return _checked(
        replace(yard, trucks=tuple(group for group in groups if group.names), drivers=())
    )


def with_crane(yard: Yard, per_hour: float) -> Yard:
    """The fastest window gets this rate, and the others keep their share of it."""
    scale = per_hour / (max(window.per_hour for window in yard.unloading) or 1)
    windows = (
        replace(
            each,
            per_hour=(rate := round(each.per_hour * scale, 3)),
            min_per_hour=min(rate, each.min_per_hour),
        )
        for each in yard.unloading
    )
    return _checked(replace(yard, unloading=tuple(windows)))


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
    days = len(result.days["hourly"])
    return {"simulated": True, "yard": study.yard.name, "days": days, "seed": study.seed} | asdict(
        study.weather
    )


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
