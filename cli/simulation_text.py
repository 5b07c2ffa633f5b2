"""Simulated results as tables and charts."""

import math
import sys
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from functools import partial

from haulboard.cli.output import table
from haulboard.desk.planning.simulating import Result
from haulboard.desk.planning.sweeps import FleetSweep
from haulboard.engine.model.units import Units
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import TruckGroup
from haulboard.engine.simulation.detection import WITHIN_MINUTES, Detection
from haulboard.engine.simulation.made_up_map import is_on_the_map
from haulboard.engine.simulation.start import Start
from haulboard.engine.simulation.study import TRACKED_RULES, Estimate
from haulboard.engine.stock.orders import week_of
from haulboard.engine.text.names import listed
from haulboard.engine.text.words import count_of

# Each figure's two heading lines and its decimals. One that no row has is left out.
_COLUMNS = {
    "loads": ("", "loads", 1),
    "orders_met": ("orders", "met, %", 1),
    "minimums_met": ("minimums", "met, %", 1),
    "profit": ("", "profit", 0),
    "crane_wait": ("crane", "wait", 1),
    "loader_wait": ("loader", "wait", 1),
    "overtime_hours": ("overtime", "hours", 1),
    "net": ("", "net", 0),
}
# A region's figures have a table of their own, so that each fits in 80 columns.
_REGION_COLUMNS = {
    "orders_met": _COLUMNS["orders_met"],
    "cost": ("", "cost", 0),
    "km": ("", "km", 0),
    "loaded_share": ("loaded", "km, %", 1),
}
_DECK_COLUMNS = {
    "deck_low": ("deck low,", "% of days", 1),
    "unsawn_tonnes": ("unsawn", "tonnes", 0),
}
_TRACKED_WORDS = ("Trackers in place of that typing", "Trackers on top of it")
_BAR = 44
_WIDTH = 79
_Columns = Mapping[str, tuple[str, str, int]]
_Rows = Mapping[str, Mapping[str, Estimate]]


def _unit(result: Result) -> str:
    return "week" if result.is_by_week else "day"


def _heading(result: Result) -> list[str]:
    study, weather = result.study, result.study.weather
    kind = "rough " * weather.rough + "troubled " * weather.troubles
    days = count_of(len(result.days["hourly"]), f"simulated {kind}{_unit(result)}")
    slower = f", trips {weather.slower:+.0%} on the file" if weather.slower else ""
    title = f"{study.yard.name}: {days}, spread {weather.spread:g}{slower}, seed {study.seed}"
    return [title, *(_start_lines(result, study.start) if study.start else [])]


def _start_lines(result: Result, start: Start) -> list[str]:
    yard, day = result.study.yard, start.day
    when = f"{day.today.date:%a} {day.today.date.day} {day.today.date:%b}"
    span = f"week runs from {when} to Sunday" if result.is_by_week else f"day is {when}"
    wood = f", with its stock{', decks' * bool(yard.decks)} and orders" if start.ledger else ""
    lines = [f"From the store{wood}. Each {span}."]
    ends = work_day(yard, week_of(day.today.date)[-1]).end if result.is_by_week else day.today.end
    for label, outages, known in (
        ("Down", day.downs, yard.truck_names),
        ("Closed", day.closures, (*yard.landing_names, *yard.mill_names)),
    ):
        names = [name for name in known if any(a.start < ends for a in outages.get(name, ()))]
        if names:
            shown = [yard.crane_name(a) if a in yard.mill_names else a for a in names]
            lines.append(f"{label} for some or all of it: {listed(shown)}.")
    return _wrapped(lines)


def _wrapped(sentences: Sequence[str]) -> list[str]:
    return [line for each in sentences for line in textwrap.wrap(each, _WIDTH)]


def _kind(group: TruckGroup, units: Units) -> str:
    """What sets such a truck apart."""
    facts = [
        group.payload_tonnes and units.weight.text(group.payload_tonnes),
        " and ".join(map(str, group.crew or (group.shift,))),
        group.duty and "limits on its hours",
        group.home and f"home at {group.home}",
        group.self_loading and "loads itself",
        *(f"only {listed(a, 3)}" for a in (group.products, group.landings, group.mills) if a),
        group.haulier,
    ]
    return "; ".join(str(fact) for fact in facts if fact)


def _fleet_lines(fleet: FleetSweep, sizes: Sequence[float]) -> list[str]:
    yard, lines = fleet.yard, []
    if fleet.added(int(max(sizes))):
        kind = _kind(yard.group_of[fleet.like], yard.units)
        lines.append(f"Each added truck is like {fleet.like}: {kind}.")
    if removed := fleet.removed(int(min(sizes))):
        lines.append(f"Trucks are taken away in this order: {listed(removed)}.")
    if lines and len(yard.kinds) > 1:
        lines.append("To choose the kind, name one such truck with --like.")
    return _wrapped(lines)


def _columns_in(rows: _Rows, columns: _Columns, units: Units) -> _Columns:
    return {
        key: (top, units.worded(bottom), decimals)
        for key, (top, bottom, decimals) in columns.items()
        if any(key in row for row in rows.values())
    }


def _shown(row: Mapping[str, Estimate], key: str, units: Units) -> Estimate:
    figures = (each and units.of_key(key).shown(each) for each in astuple(row[key]))
    return Estimate(*figures)


def _is_region(rows: _Rows) -> bool:
    return any("cost" in row for row in rows.values())


def _table_of(corner: str, rows: _Rows, columns: _Columns, units: Units) -> list[str]:
    columns = _columns_in(rows, columns, units)
    headings = [
        [first, *(column[line] for column in columns.values())]
        for line, first in enumerate(("", corner))
    ]
    cells = [
        [
            name,
            *(f"{_shown(row, key, units).mean:,.{column[2]}f}" for key, column in columns.items()),
        ]
        for name, row in rows.items()
    ]
    return table(headings + cells, right=range(1, len(columns) + 1))


def _means_table(corner: str, rows: _Rows, units: Units) -> list[str]:
    note = "Waits are minutes a load. Net is profit less waiting and overtime."
    if not _is_region(rows):
        return [*_table_of(corner, rows, _COLUMNS, units), note]
    others = {key: each for key, each in _COLUMNS.items() if key not in _REGION_COLUMNS}
    return [
        *_table_of(corner, rows, _REGION_COLUMNS, units),
        "",
        *_table_of(corner, rows, others, units),
        note,
    ]


def _decks_table(corner: str, rows: _Rows, units: Units) -> list[str]:
    if not _columns_in(rows, _DECK_COLUMNS, units):
        return []
    note = "Low is under its minimum as a day ends. Unsawn is what the saws went without."
    return ["", *_table_of(corner, rows, _DECK_COLUMNS, units), note]


def _steadiness(row: Mapping[str, Estimate]) -> list[str]:
    lines = [
        f"An hourly re-plan moves {row['moved'].mean:.1f} departures, "
        f"and changes {row['changes'].mean:.1f} if new trucks count."
    ]
    if "range_held" in row:
        lines.append(f"Its likely range of loads held {row['range_held'].mean:.0f}% of the time.")
    return lines


def _minutes_over(rows: _Rows, unit: str) -> list[str]:
    over = {name: row for name, row in rows.items() if "minutes_over" in row}
    title = f"Minutes over the drivers' limits, a {unit}"
    return _chart(title, over, "minutes_over", 0) if over else []


def _give_or_take(estimate: Estimate, decimals: int) -> str:
    margin = "" if estimate.high is None else f" +/-{estimate.high - estimate.mean:,.{decimals}f}"
    return f"{estimate.mean:+,.{decimals}f}{margin}"


def _differences_table(title: str, rows: _Rows, unit: str, units: Units) -> list[str]:
    lines = ["", f"{title} (paired {unit}s, 95% confidence)"]
    columns = _columns_in(rows, _COLUMNS | _REGION_COLUMNS | _DECK_COLUMNS, units)
    tables = [
        ["loads", "crane_wait", "net", "orders_met"],
        ["minimums_met", "profit", "loader_wait", "overtime_hours"],
        ["cost", "km", "loaded_share"],
        list(_DECK_COLUMNS),
    ]
    for figures in filter(None, ([a for a in each if a in columns] for each in tables)):
        heading = ["", *(" ".join(columns[figure][:2]).strip() for figure in figures)]
        cells = [
            [name, *(_give_or_take(_shown(row, a, units), columns[a][2]) for a in figures)]
            for name, row in rows.items()
        ]
        lines += table([heading, *cells], right=range(1, 5))
    return lines


def _chart(title: str, rows: _Rows, figure: str, decimals: int) -> list[str]:
    block = "\u2588" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    longest = max(row[figure].mean for row in rows.values())
    bars = [
        (
            name,
            f"{row[figure].mean:,.{decimals}f}",
            block * round(_BAR * row[figure].mean / longest) if longest > 0 else "",
        )
        for name, row in rows.items()
    ]
    return ["", title, *table(bars, right=[1])]


def _found_lines(found: Detection) -> list[str]:
    if not found.loads:
        return ["No truck made a trip, so there was nothing to find."]

    def share(count: int, per_load: int = 1) -> str:
        """Rounded down, so that a miss never reads as 100%."""
        return f"{math.floor(10 * (found.per_cent(count, per_load) or 0)) / 10:.1f}%"

    return [
        f"With nothing typed, {share(found.found, 2)} of departures and arrivals were found "
        f"within {WITHIN_MINUTES} minutes of their true time: {share(found.departures_found)} of "
        f"departures, and {share(found.arrivals_found)} of arrivals. The board heard of "
        f"{share(found.heard_at_once, 2)} that soon.",
        f"Loads: {found.loads:,} hauled, {found.missed} missed, {found.invented} invented, and "
        f"{found.misplaced} put down to the wrong landing or mill.",
    ]


def _gain_line(result: Result, rule: str, words: str) -> str:
    gain, closed = result.less_hourly(rule)["net"], result.gap_closed(rule)
    figure = f"{_give_or_take(gain, 0)} a day in net"
    share = "" if closed is None else f", or {closed:.0f}% of the gap to hindsight"
    if gain.low is None or gain.high is None:
        return f"{words}: {figure}{share}. One day can't tell a gain from luck."
    if gain.low > 0:
        return f"{words} gain {figure}{share}."
    if gain.high < 0:
        return f"{words} gain nothing. They lose: {figure}{share}."
    return f"{words} gain nothing that these days can tell from luck: {figure}{share}."


def _tracking_lines(result: Result) -> list[str]:
    if (found := result.detection) is None:
        return []
    lines = ["", "Trackers: a simulated fix a minute, with noise and gaps in coverage"]
    sentences = _found_lines(found)
    if not is_on_the_map(result.study.yard):
        sentences.insert(0, "Not every place has lat and lon, so all positions are made up.")
    sentences += [
        "The hourly board has every departure, arrival and unloading typed at once.",
        *map(partial(_gain_line, result), TRACKED_RULES, _TRACKED_WORDS),
    ]
    return lines + _wrapped(sentences)


def comparison_lines(result: Result) -> list[str]:
    rows, unit = {rule: result.means(rule) for rule in result.days}, _unit(result)
    gaps = {rule: result.hourly_less(rule) for rule in result.days if rule != "hourly"}
    return [
        *_heading(result),
        "",
        *_means_table("rule", rows, result.study.yard.units),
        *_steadiness(rows["hourly"]),
        *_decks_table("rule", rows, result.study.yard.units),
        *_differences_table(
            "Hourly re-planning less each rule", gaps, unit, result.study.yard.units
        ),
        *_chart(f"Net a {unit}", rows, "net", 0),
        *_chart("Minutes at the crane, a load", rows, "crane_wait", 1),
        *_minutes_over(rows, unit),
        *_tracking_lines(result),
    ]


def sweep_lines(
    values: Sequence[float], results: Sequence[Result], fleet: FleetSweep | None
) -> list[str]:
    """With no `fleet`, it is the crane that was swept."""
    rows = {
        f"{value:g}": result.means("hourly") for value, result in zip(values, results, strict=True)
    }
    gains = {
        f"{values[step - 1]:g} to {values[step]:g}": results[step].gain_over(results[step - 1])
        for step in range(1, len(values))
    }
    units = results[0].study.yard.units
    unit, what = _unit(results[0]), "trucks" if fleet else "crane"
    return [
        *_heading(results[0]),
        *(_fleet_lines(fleet, values) if fleet else []),
        "",
        *_means_table(what, rows, units),
        *_decks_table(what, rows, units),
        *(
            _differences_table(f"What each step is worth a {unit}", gains, unit, units)
            if gains
            else []
        ),
        *_chart(f"Net a {unit}, with hourly re-planning", rows, "net", 0),
        *_minutes_over(rows, unit),
    ]
