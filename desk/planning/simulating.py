"""Running simulated days on every core, and their results as JSON."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from haulboard.desk.planning.sweeps import FleetSweep
from haulboard.desk.planning.workers import on_every_core
from haulboard.engine.simulation.detection import WITHIN_MINUTES, Detection, added_up
from haulboard.engine.simulation.made_up_map import is_on_the_map
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.simulation.study import (
    TRACKED_RULES,
    Estimate,
    Study,
    differences,
    means,
    simulate_day,
)
from haulboard.engine.simulation.tracked import TrackedOutcome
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

    @property
    def detection(self) -> Detection | None:
        """Over all its days, if they were played with trackers."""
        days = [a.detection for a in self.days.get("tracked", ()) if isinstance(a, TrackedOutcome)]
        return added_up(days) if days else None

    def less_hourly(self, rule: str) -> dict[str, Estimate]:
        return differences(self.days[rule], self.days["hourly"])

    def gap_closed(self, rule: str) -> float | None:
        """The per cent of hindsight's lead in net that a rule gains. None if it has no lead."""
        gap = self.less_hourly("hindsight")["net"].mean
        return 100 * self.less_hourly(rule)["net"].mean / gap if gap > 0 else None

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
        figure: {key: _rounded(value) for key, value in asdict(each).items()}
        for figure, each in estimates.items()
    }


def _heading_json(result: Result) -> dict[str, Any]:
    study = result.study
    count = len(result.days["hourly"])
    length = {"days": 7 * count, "weeks": count} if result.is_by_week else {"days": count}
    heading = {"simulated": True, "yard": study.yard.name, **length, "seed": study.seed}
    start = {"start": str(study.start.day.today.date)} if study.start else {}
    return heading | start | asdict(study.weather)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 3)


def _tracking_json(result: Result, found: Detection) -> dict[str, Any]:
    shares = {
        "found": found.per_cent(found.found, 2),
        "departures_found": found.per_cent(found.departures_found),
        "arrivals_found": found.per_cent(found.arrivals_found),
        "heard_at_once": found.per_cent(found.heard_at_once, 2),
    }
    gains = {
        rule: {
            "net": _figures(result.less_hourly(rule))["net"],
            "gap_closed": _rounded(result.gap_closed(rule)),
        }
        for rule in TRACKED_RULES
    }
    return {
        "made_up_positions": not is_on_the_map(result.study.yard),
        "within_minutes": WITHIN_MINUTES,
        **asdict(found),
        **{name: _rounded(share) for name, share in shares.items()},
        "gains": gains,
    }


def comparison_json(result: Result) -> dict[str, Any]:
    found = result.detection
    return _heading_json(result) | {
        **({"tracking": _tracking_json(result, found)} if found else {}),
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
