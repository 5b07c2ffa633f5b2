"""Reports in words, for the terminal and the screen alike. They fit 78 columns."""

from collections.abc import Mapping, Sequence

from haulboard.desk.records.estimate_text import WIDTH, between, number
from haulboard.engine.statistics.performance import Performance, Tally
from haulboard.engine.statistics.queues import YardQueue
from haulboard.engine.text.columns import aligned
from haulboard.engine.text.words import count_of, natural_order

_NO_PRICE = "For its cost, set waiting_cost_per_hour or give --cost-per-hour."


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}"


def period(report: Performance) -> str:
    ends = dict.fromkeys(f"{day:%a} {day.day} {day:%b %Y}" for day in (report.first, report.last))
    return " to ".join(ends) + (", so far" if report.under_way else "")


def in_order(tallies: Mapping[str, Tally]) -> list[tuple[str, Tally]]:
    return sorted(tallies.items(), key=lambda each: natural_order(each[0]))


def _against_plan(report: Performance) -> str:
    total, days = report.total, len(report.planned_days)
    if not days:
        return "no board was published"
    which = (
        "the first board"
        if len(report.days) == 1
        else f"the first boards of {count_of(days, 'day')}"
    )
    return f"{total.planned_loads:,} loads on {which}; {total.loads_on_planned_days:,} delivered"


def summary_lines(report: Performance) -> list[str]:
    total = report.total
    if not report.days:
        return ["No trips, and no board."]
    empty = f", and {count_of(total.empty, 'trip')} with no load" if total.empty else ""
    punctual = [
        f"{_percent(share)} of {what}"
        for share, what in (
            (total.departures_on_time, "departures"),
            (total.arrivals_on_time, "arrivals"),
        )
        if share is not None
    ]
    used = sum(tally.trips > 0 for tally in report.trucks.values())
    use = _percent(total.use)
    cost = f", costing {total.waiting_cost:,.0f}" if report.priced else ""
    each = f" ({total.waiting_minutes / total.loads:.0f} min a load)" if total.loads else ""
    lines = [
        f"Loads      {total.loads:,}"
        + (f", {total.tonnes:,.1f} tonnes" if total.tonnes else "")
        + empty,
        f"Planned    {_against_plan(report)}",
        f"On time    {', '.join(punctual) or '-'}",
        f"Trucks     {used} of {len(report.trucks)} used; trips filled {use} of the fleet's shifts",
        f"Waiting    {total.waiting_minutes / 60:,.1f} hours at the crane{each}{cost}",
    ]
    if unmeasured := total.loads - total.waits_measured:
        lines.append(
            f"           Estimated for {count_of(unmeasured, 'load')} with no unloaded time."
        )
    if not report.priced:
        lines.append(f"           {_NO_PRICE}")
    net = f", {total.profit - total.waiting_cost:,.0f} after waiting" if report.priced else ""
    return [*lines, f"Profit     {total.profit:,.0f}{net}"]


def _table(
    report: Performance, heading: str, tallies: Sequence[tuple[str, Tally]], trip_times: bool
) -> list[str]:
    middle = ["trip min", "plan min"] if trip_times else ["hours out", "use"]
    decimals = 1 if report.total.tonnes < 100_000 else 0
    table = [[heading, "loads", "plan", "tonnes", *middle, "on time", "wait h", "cost"]]
    for name, tally in [*tallies, ("total", report.total)]:
        times = [number(tally.round_trip), number(tally.planned_round_trip)]
        use = [number(tally.minutes_out / 60, 1), _percent(tally.use)]
        planned = report.planned_days and (heading != "day" or tally.planned_loads)
        table.append(
            [
                name,
                number(tally.loads),
                number(tally.planned_loads if planned else None),
                number(tally.tonnes if report.total.tonnes else None, decimals),
                *(times if trip_times else use),
                _percent(tally.arrivals_on_time),
                number(tally.waiting_minutes / 60, 1),
                number(tally.waiting_cost if report.priced else None),
            ]
        )
    return aligned(table, "<>>>>>>>>", WIDTH) if report.days else []


def landing_lines(report: Performance) -> list[str]:
    return _table(report, "landing", in_order(report.landings), trip_times=True)


def truck_lines(report: Performance) -> list[str]:
    return _table(report, "truck", in_order(report.trucks), trip_times=False)


def day_lines(report: Performance) -> list[str]:
    days = [(str(day), tally) for day, tally in sorted(report.days.items())]
    return _table(report, "day", days, trip_times=False)


def queue_lines(queues: Sequence[YardQueue], cost_per_hour: float | None) -> list[str]:
    lines = []
    price = cost_per_hour or 0
    for queue in queues:
        table = [["day", "arrivals", "rate", "longest queue", "waiting hours", "cost"]]
        table += [
            [
                day.day,
                number(sum(day.arrivals)),
                f"{day.unloads_per_hour:g}",
                f"{max(day.queue):.4g}",
                f"{day.waiting_hours:.6g}",
                number(day.waiting_hours * price),
            ]
            for day in queue.days
        ]
        shown = 6 if cost_per_hour is not None else 5
        lines += [queue.name, *aligned([row[:shown] for row in table], "<>>>>>"[:shown], WIDTH)]
        mean = f"Mean {queue.mean:.2f} hours of waiting a day"
        if queue.interval:
            lines.append(f"{mean}; 95% confidence interval {between(queue.interval, 2)}.")
        else:
            lines.append(f"{mean}. One day gives no confidence interval.")
        if cost_per_hour is not None:
            ends = " to ".join(number(max(0, end) * price) for end in queue.interval or ())
            cost = f"{number(queue.mean * price)} a day" + (f" ({ends})" if ends else "")
            lines.append(f"At {price:g} an hour, that costs {cost}.")
        lines.append("")
    return (
        lines[:-1] if cost_per_hour is not None else [*lines, "For the cost, give --cost-per-hour."]
    )
