"""What the board saved, in words and as JSON."""

import textwrap
from collections import defaultdict
from dataclasses import asdict
from typing import Any

from haulboard.desk.records.comparing import FEWEST_FOR_A_RANGE, Comparison, Figures
from haulboard.desk.records.estimate_text import WIDTH
from haulboard.engine.day.reports import mill_name
from haulboard.engine.parameters import COSTS
from haulboard.engine.text.columns import aligned
from haulboard.engine.text.names import listed
from haulboard.engine.text.words import count_of

# Each figure's label and its decimals.
_ROWS = {
    "loads": ("Loads", 0),
    "crane_waiting_hours": ("Hours waiting to unload", 1),
    "loader_waiting_hours": ("Hours waiting to load", 1),
    "overtime_hours": ("Hours of overtime", 1),
    "minutes_over": ("Minutes over drivers' limits", 0),
    "profit": ("Profit", 0),
    "net": ("Net", 0),
}
_MOST_DATES = 3


def _signed(figure: float, decimals: int = 0) -> str:
    return f"{figure:+,.{decimals}f}" if round(figure, decimals) else "0"


def _more_or(less: str, figure: float, decimals: int = 0) -> str:
    return f"{abs(figure):,.{decimals}f} {'more' if figure > 0 else less}"


def _verdict(comparison: Comparison) -> str:
    gain, days = comparison.difference, comparison.days
    who = "the board" if all(day.had_board for day in days) else "your dispatching"
    saved = round(comparison.actual.net) - round(comparison.replayed.net)
    net = f"{'saved' if saved > 0 else 'cost'} about {abs(saved):,}"
    loads = f"{_more_or('fewer', gain.loads)} load{'s' * (abs(gain.loads) != 1)}"
    waiting = f"{_more_or('fewer', gain.waiting_hours, 1)} hours of waiting"
    return (
        f"An estimate: in {count_of(len(days), 'day')}, {who} "
        f"{net if saved else 'made no difference to the net'}, "
        f"with {loads if gain.loads else 'the same loads'} and "
        f"{waiting if round(gain.waiting_hours, 1) else 'the same waiting'}."
    )


def _how_sure(comparison: Comparison) -> str:
    if comparison.range_of_net is None:
        needed = f"{FEWEST_FOR_A_RANGE} {'weeks' if comparison.has_books else 'days'}"
        return f"This is little to go on: it takes {needed} to tell how much of it is luck."
    mean, (low, high) = comparison.difference.net / len(comparison.days), comparison.range_of_net
    doubt = " So it may be luck." if low < 0 < high else ""
    return (
        f"The difference in net is {_signed(mean)} a day, and most likely between "
        f"{_signed(low)} and {_signed(high)}.{doubt}"
    )


def _left_out(comparison: Comparison) -> list[str]:
    days = defaultdict(list)
    for day, gap in comparison.left_out.items():
        days[gap].append(f"{day:%a} {day.day} {day:%b}")
    return [
        f"{listed(theirs, _MOST_DATES)} {'are each' if theirs[1:] else 'is'} left out: {gap.value}."
        for gap, theirs in days.items()
    ]


def notes(comparison: Comparison) -> list[str]:
    """What the reader should know before trusting it."""
    days, found = comparison.days, _left_out(comparison)
    if not days:
        why = found or ["There are no trips in this period."]
        return ["There is too little to go on.", *why]
    if boardless := sum(not day.had_board for day in days):
        found.append(
            f"{count_of(boardless, 'day')} had no board, as in imported history. There the replay "
            "has only the trucks, landings and stock that were really used, and knows of no "
            "breakdown or closure that is not in the log."
        )
    if fixed := sum(day.fixed_trips for day in days):
        found.append(
            f"The replay keeps {count_of(fixed, 'trip')} unchanged, for falling outside the "
            "day or outside the yard's trucks, landings or hours."
        )
    if unseen := sorted(map(mill_name, comparison.unseen_mills)):
        found.append(f"No waiting is counted at {listed(unseen)}, where arrivals were assumed.")
    return [_how_sure(comparison), *found]


def _table(comparison: Comparison) -> list[str]:
    actual, replayed = asdict(comparison.actual), asdict(comparison.replayed)
    rows = [["", "as it was", "replayed", "difference"]]
    for key, (label, decimals) in _ROWS.items():
        if key != "minutes_over" or comparison.has_limits:
            both = [round(each[key], decimals) for each in (actual, replayed)]
            cells = (f"{each:,.{decimals}f}" for each in both)
            rows.append([label, *cells, _signed(both[0] - both[1], decimals)])
    return aligned(rows, "<>>>")


def _method(comparison: Comparison) -> str:
    prices = " or ".join(f"{each:g}" for each in sorted({day.price for day in comparison.days}))
    return (
        "The replay has each day's real trip times and troubles, and sends every truck as soon "
        "as it is free. A careful dispatcher would do better than that. "
        f"Net is profit, less {prices} for each hour of waiting and "
        f"{COSTS.overtime:g} for each hour of overtime."
    )


def _wrapped(*sentences: str) -> list[str]:
    return [line for each in sentences for line in textwrap.wrap(each, WIDTH)]


def comparison_lines(comparison: Comparison) -> list[str]:
    if not comparison.days:
        return _wrapped(*notes(comparison))
    return [
        *_wrapped(_verdict(comparison)),
        "",
        *_table(comparison),
        "",
        *_wrapped(*notes(comparison), _method(comparison)),
    ]


def _sides(actual: Figures, replayed: Figures) -> dict[str, Any]:
    sides = {"actual": actual, "replayed": replayed, "difference": actual - replayed}
    return {
        side: {key: round(figure, 2) + 0 for key, figure in asdict(figures).items()}
        for side, figures in sides.items()
    }


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    """With too little to go on, the figures are null and `notes` says why."""
    totals = _sides(comparison.actual, comparison.replayed)
    return {
        "estimate": True,
        **(totals if comparison.days else dict.fromkeys(totals)),
        "daily_net_interval": comparison.range_of_net,
        "days": [
            {"date": str(day.date), "had_board": day.had_board, **_sides(day.actual, day.replayed)}
            for day in comparison.days
        ],
        "left_out": [
            {"date": str(day), "reason": gap.value} for day, gap in comparison.left_out.items()
        ],
        "notes": notes(comparison),
    }
