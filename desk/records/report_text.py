"""Reports in words, for the terminal and the screen alike. Their sentences fit 76 columns."""

from collections.abc import Mapping, Sequence
from datetime import date

from haulboard.desk.records.estimate_text import WIDTH, between, number
from haulboard.engine.day.history import PastTrip
from haulboard.engine.duty.totals import DayWorked, WeekWorked
from haulboard.engine.model.units import Unit
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.performance import Performance
from haulboard.engine.statistics.queues import YardQueue
from haulboard.engine.statistics.tally import Tally
from haulboard.engine.text.columns import aligned
from haulboard.engine.text.words import count_of, natural_order
from haulboard.engine.yard_file.known_names import known_names

_NO_PRICE = "For its cost, set waiting_cost_per_hour or give --cost-per-hour."
_MOST_WARNINGS = 2
# Its rows, and the side that each column is set to.
_Table = tuple[list[list[str]], str]


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}"


def dates_text(first: date, last: date) -> str:
    return " to ".join(dict.fromkeys(f"{day:%a} {day.day} {day:%b %Y}" for day in (first, last)))


def period(report: Performance) -> str:
    return dates_text(report.first, report.last) + (", so far" if report.under_way else "")


def by_product(report: Performance) -> list[tuple[str | None, Tally]]:
    """Loads that name no product come last."""
    return sorted(
        report.products.items(), key=lambda each: (not each[0], natural_order(each[0] or ""))
    )


def warnings_in(report: Performance) -> list[str]:
    return [week.warning for week in report.driver_weeks if week.warning]


def in_order(tallies: Mapping[str, Tally]) -> list[tuple[str, Tally]]:
    return sorted(tallies.items(), key=lambda each: natural_order(each[0]))


def _against_plan(report: Performance) -> str:
    total, days = report.total, len(report.planned_days)
    if not days:
        return "no board was published"
    which = (
        "the opening board"
        if len(report.days) == 1
        else f"the opening boards of {count_of(days, 'day')}"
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
    seen, cranes = total.loads_seen, "cranes" if report.has_mills else "crane"
    each = f" ({total.waiting_minutes / seen:.0f} min a load)" if seen else ""
    lines = [
        f"Loads      {total.loads:,}"
        + (f", {report.units.weight.in_full(total.tonnes, ',.1f')}" if total.tonnes else "")
        + empty,
        f"Planned    {_against_plan(report)}",
        f"On time    {', '.join(punctual) or '-'}",
        f"Trucks     {used} of {len(report.trucks)} used; trips filled {use} of the fleet's shifts",
        f"Waiting    {total.waiting_minutes / 60:,.1f} hours at the {cranes}{each}{cost}",
    ]
    if unmeasured := total.waits_estimated:
        lines.append(
            f"           Estimated for {count_of(unmeasured, 'load')} with no unloaded time."
        )
    if not report.priced:
        lines.append(f"           {_NO_PRICE}")
    net = f", {total.profit - total.waiting_cost:,.0f} after waiting" if report.priced else ""
    lines += _driving(total, report.units.distance)
    if report.has_mills:
        net += f" (revenue {total.revenue:,.0f}, cost {total.cost:,.0f})"
    return [*lines, f"Profit     {total.profit:,.0f}{net}", *_other_lines(report)]


def _driving(total: Tally, distance: Unit) -> list[str]:
    if not total.km:
        return []
    share = "" if total.loaded_share is None else f", {total.loaded_share:.0%} of them loaded"
    lines = [f"Driving    {distance.in_full(total.km, ',.0f')} with the drives home{share}"]
    if unmeasured := total.trips - total.measured:
        trips = count_of(unmeasured, "trip")
        lines.append(f"           The share leaves out {trips} on roads with no km_to.")
    return lines


def _other_lines(report: Performance) -> list[str]:
    """Each is there only for a yard that has such a thing."""
    lines, visitors = [], report.visitors
    if assumed := report.total.assumed:
        loads = count_of(assumed, "load")
        lines.append(f"Assumed    {loads} that nobody saw arrive, counted in no wait or trip time")
    if visitors.loads:
        weight = report.units.weight.in_full(visitors.tonnes, ",.1f")
        tonnes = f", {weight}" if visitors.tonnes else ""
        waited = f"they waited {visitors.waiting_minutes / 60:,.1f} hours"
        lines.append(f"Visitors   {count_of(visitors.loads, 'more load')}{tonnes}; {waited}")
    if report.no_ticket:
        lines.append(f"Tickets    {count_of(len(report.no_ticket), 'load')} with no ticket")
    if over := sum(day.minutes_over > 0 for day in report.driver_days):
        lines.append(f"Hours      {count_of(over, 'shift')} went over a driver's limits")
    warnings = warnings_in(report)
    lines += [f"Warning    {warning}" for warning in warnings[:_MOST_WARNINGS]]
    if more := len(warnings[_MOST_WARNINGS:]):
        lines.append(f"           So did {more} more: see the drivers' weeks.")
    return lines


def _table(
    report: Performance, heading: str, tallies: Sequence[tuple[str, Tally]], trip_times: bool
) -> _Table:
    middle = ["took min", "plan min"] if trip_times else ["h out", "of shift"]
    weight = report.units.weight
    decimals = 1 if weight.shown(report.total.tonnes) < 100_000 else 0
    table = [[heading, "loads", "plan", weight.plural, *middle, "on time", "wait h", "its cost"]]
    for name, tally in [*tallies, ("total", report.total)]:
        times = [number(tally.round_trip), number(tally.planned_round_trip)]
        use = [number(tally.minutes_out / 60, 1), _percent(tally.use)]
        planned = report.planned_days and (heading != "day" or tally.planned_loads)
        table.append(
            [
                name,
                number(tally.loads),
                number(tally.planned_loads if planned else None),
                number(weight.shown(tally.tonnes) if report.total.tonnes else None, decimals),
                *(times if trip_times else use),
                _percent(tally.arrivals_on_time),
                number(tally.waiting_minutes / 60, 1),
                number(tally.waiting_cost),
            ]
        )
    shown = 9 if report.priced else 8
    return [row[:shown] for row in table], "<>>>>>>>>"[:shown]


def _mills(report: Performance) -> _Table:
    headings = ["mill", "loads", "assumed", "plan", "tonnes", "cost", "km", "loaded", "wait h"]
    units, total = report.units, report.total
    table = [list(map(units.worded, headings))]
    for name, tally in [*in_order(report.mills), ("total", total)]:
        planned = tally.planned_loads if report.planned_days else None
        weight, distance = units.weight.shown(tally.tonnes), units.distance.shown(tally.km)
        figures = tally.loads, tally.assumed, planned, weight, tally.cost, distance
        waited = tally.waiting_minutes / 60 if tally.loads_seen or not tally.loads else None
        table.append([name, *map(number, figures), _percent(tally.loaded_share), number(waited, 1)])
    said = {"assumed": total.assumed, "tonnes": total.tonnes, "km": total.km, "loaded": total.km}
    shown = [at for at, heading in enumerate(headings) if said.get(heading, True)]
    return [[row[at] for at in shown] for row in table], "<".ljust(len(shown), ">")


def _drivers(report: Performance) -> _Table:
    tallies = {f"{truck} {name}": tally for (truck, name), tally in report.drivers.items()}
    table, sides = _table(report, "driver", in_order(tallies), trip_times=False)
    # The total is of all trucks, and not only of these.
    return table[:-1], sides


def _products(report: Performance) -> _Table:
    visitors, weight = report.visitors, report.units.weight
    table = [
        ["product", "loads", "plan", weight.plural, "revenue", "trip costs", "profit", "visitors"]
    ]
    for name, tally in [*by_product(report), ("total", report.total)]:
        theirs = visitors.loads if tally is report.total else visitors.by_product[name or ""]
        planned = tally.planned_loads if report.planned_days else None
        tonnes = number(weight.shown(tally.tonnes) if report.total.tonnes else None, 1)
        money = map(number, (tally.revenue, tally.cost, tally.profit))
        table.append(
            [
                name or "not named",
                number(tally.loads),
                number(planned),
                tonnes,
                *money,
                number(theirs),
            ]
        )
    shown = 8 if visitors.loads else 7
    return [row[:shown] for row in table], "<>>>>>>>"[:shown]


def _driver(report: Performance, worked: DayWorked | WeekWorked) -> str:
    return f"{worked.truck} {worked.driver or report.driver_names.get(worked.truck, '')}".strip()


def _driver_days(report: Performance) -> _Table:
    table = [["driver", "day", "from", "to", "driving h", "work h", "span h", "min over"]]
    for day in report.driver_days:
        ends = (f"{end.astimezone(report.zone):%H:%M}" for end in (day.start, day.end))
        hours = (number(each, 1) for each in (day.driving_hours, day.work_hours, day.span_hours))
        over = str(day.minutes_over or "")
        table.append([_driver(report, day), str(day.date), *ends, *hours, over])
    return table, "<<<<>>>>"


def _driver_weeks(report: Performance) -> _Table:
    table = [["driver", "week from", "days", "driving h", "work h", "min over", ""]]
    for week in report.driver_weeks:
        hours = (number(each, 1) for each in (week.driving_hours, week.work_hours))
        over = [str(week.minutes_over or ""), "too long" if week.warning else ""]
        table.append([_driver(report, week), str(week.monday), str(week.days), *hours, *over])
    return table, "<<>>>><"


def _loads(report: Performance, heading: str, trips: Sequence[PastTrip]) -> _Table:
    table = [[heading, "landing", "mill", "arrived"]]
    for trip in trips:
        arrived = f"{trip.arrived.astimezone(report.zone):%Y-%m-%d %H:%M}"
        table.append([trip.truck, trip.landing, trip.mill, arrived])
    if not report.has_mills:
        table = [[truck, landing, arrived] for truck, landing, _, arrived in table]
    return table, "<" * len(table[0])


def tables(report: Performance, yard: Yard, width: int = WIDTH) -> dict[str, list[str]]:
    """By title, those that have anything to show. The first line of each is its headings."""
    found: dict[str, _Table] = {}
    if report.has_mills:
        found["By mill"] = _mills(report)
    if report.days:
        found["By landing"] = _table(report, "landing", in_order(report.landings), trip_times=True)
        found["By truck"] = _table(report, "truck", in_order(report.trucks), trip_times=False)
    if len(report.days) > 1:
        days = [(str(day), tally) for day, tally in sorted(report.days.items())]
        found["By day"] = _table(report, "day", days, trip_times=False)
    for title, rows, table in (
        ("By product", report.products, _products),
        ("By driver", report.drivers, _drivers),
        ("Drivers' days", report.driver_days, _driver_days),
        ("Drivers' weeks", report.driver_weeks, _driver_weeks),
    ):
        if rows:
            found[title] = table(report)
    if report.no_ticket:
        found["Loads with no ticket"] = _loads(report, "no ticket", report.no_ticket)
    if report.assumed:
        found["Assumed loads"] = _loads(report, "assumed", report.assumed)
    names = known_names(yard)
    return {
        title: aligned(cells, sides, width, names.in_columns(cells[0]))
        for title, (cells, sides) in found.items()
    }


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
