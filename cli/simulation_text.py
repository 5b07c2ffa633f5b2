"""Simulated results as tables and charts."""

import sys
from collections.abc import Mapping, Sequence

from haulboard.cli.output import table
from haulboard.desk.planning.simulating import Result
from haulboard.engine.simulation.study import Estimate
from haulboard.engine.text.words import count_of

# Each figure's two heading lines and its decimals.
_COLUMNS = {
    "loads": ("", "loads", 1),
    "minimums_met": ("minimums", "met, %", 1),
    "profit": ("", "profit", 0),
    "crane_wait": ("crane", "wait", 1),
    "loader_wait": ("loader", "wait", 1),
    "overtime_hours": ("overtime", "hours", 1),
    "net": ("", "net", 0),
    "changes": ("changes", "/re-plan", 1),
}
_BAR = 44


def _heading(result: Result) -> str:
    study, weather = result.study, result.study.weather
    kind = "rough " * weather.rough + "troubled " * weather.troubles
    days = count_of(len(result.days["hourly"]), f"simulated {kind}day")
    slower = f", trips {weather.slower:+.0%} on the file" if weather.slower else ""
    return f"{study.yard.name}: {days}, spread {weather.spread:g}{slower}, seed {study.seed}"


def _means_table(corner: str, rows: Mapping[str, Mapping[str, Estimate]]) -> list[str]:
    headings = [
        [first, *(column[line] for column in _COLUMNS.values())]
        for line, first in enumerate(("", corner))
    ]
    cells = [
        [
            name,
            *(
                f"{row[key].mean:,.{column[2]}f}" if key in row else "-"
                for key, column in _COLUMNS.items()
            ),
        ]
        for name, row in rows.items()
    ]
    return [
        *table(headings + cells, right=range(1, 9)),
        "Waits are minutes a load. Net is profit less waiting and overtime.",
    ]


def _give_or_take(estimate: Estimate, decimals: int) -> str:
    margin = "" if estimate.high is None else f" +/-{estimate.high - estimate.mean:,.{decimals}f}"
    return f"{estimate.mean:+,.{decimals}f}{margin}"


def _differences_table(title: str, rows: Mapping[str, Mapping[str, Estimate]]) -> list[str]:
    lines = ["", f"{title} (paired days, 95% confidence)"]
    for figures in (
        ("loads", "crane_wait", "net"),
        ("minimums_met", "profit", "loader_wait", "overtime_hours"),
    ):
        heading = ["", *(" ".join(_COLUMNS[figure][:2]).strip() for figure in figures)]
        cells = [
            [name, *(_give_or_take(row[figure], _COLUMNS[figure][2]) for figure in figures)]
            for name, row in rows.items()
        ]
        lines += table([heading, *cells], right=range(1, 5))
    return lines


def _chart(title: str, rows: Mapping[str, Mapping[str, Estimate]], figure: str) -> list[str]:
    block = "\u2588" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    longest = max(row[figure].mean for row in rows.values())
    bars = [
        (
            name,
            f"{row[figure].mean:,.{_COLUMNS[figure][2]}f}",
            block * round(_BAR * row[figure].mean / longest) if longest > 0 else "",
        )
        for name, row in rows.items()
    ]
    return ["", title, *table(bars, right=[1])]


def comparison_lines(result: Result) -> list[str]:
    rows = {rule: result.means(rule) for rule in result.days}
    gaps = {rule: result.hourly_less(rule) for rule in result.days if rule != "hourly"}
    return [
        _heading(result),
        "",
        *_means_table("rule", rows),
        *_differences_table("Hourly re-planning less each rule", gaps),
        *_chart("Net a day", rows, "net"),
        *_chart("Minutes at the crane, a load", rows, "crane_wait"),
    ]


def sweep_lines(what: str, values: Sequence[float], results: Sequence[Result]) -> list[str]:
    rows = {
        f"{value:g}": result.means("hourly") for value, result in zip(values, results, strict=True)
    }
    gains = {
        f"{values[step - 1]:g} to {values[step]:g}": results[step].gain_over(results[step - 1])
        for step in range(1, len(values))
    }
    return [
        _heading(results[0]),
        "",
        *_means_table(what, rows),
        *(_differences_table("What each step is worth a day", gains) if gains else []),
        *_chart("Net a day, with hourly re-planning", rows, "net"),
    ]
