"""From the week's loads to today's lots."""

import math
from collections import Counter

from haulboard.engine.model.week_plan import LaterLoads, Lot
from haulboard.engine.planning.week.program import Loads, Source, WeekProgram
from haulboard.engine.stock.allotment import stands_for
from haulboard.engine.stock.ledger import Pile, cut_on


def later_loads(loads: Loads) -> tuple[LaterLoads, ...]:
    later = Counter(
        (day, source.landing, source.product)
        for day in list(loads)[1:]
        for source in loads[day].elements()
    )
    return tuple(LaterLoads(*key, count) for key, count in later.items())


def _needed(program: WeekProgram, loads: Loads) -> Counter[Source]:
    """Today's loads that an order can't do without, and those that no price would bring."""
    wood, today = program.wood, loads[program.today]
    needed = Counter({source: n for source, n in today.items() if program.margin(source) <= 0})
    for product in wood.yard.products:
        name = product.name
        later = sum(each.loads for each in later_loads(loads) if each.product == name)
        owed = max(
            wood.orders[name].least - wood.taken_this_week[name] - later,
            product.min_per_day - wood.taken_today[name],
        )
        owed -= sum(n for source, n in needed.items() if source.product == name)
        for source in sorted(today, key=program.margin, reverse=True):
            if source.product == name and source not in needed and owed > 0:
                needed[source] = min(owed, today[source])
                owed -= needed[source]
    return needed


def _unwanted(program: WeekProgram, loads: Loads) -> dict[Pile, float]:
    """What lies at each landing now, and no day of the week is to fetch."""
    wood, yard = program.wood, program.yard
    hauled = Counter((day, a.landing, a.product) for day in loads for a in loads[day].elements())
    unwanted = {}
    for landing in yard.landings:
        for product in wood.products_at(landing):
            least = left = wood.lying(landing.name, product)
            for day in program.days:
                left -= hauled[day, landing.name, product]
                least = min(least, left)
                left += cut_on(yard, landing, day).get(product, 0)
            unwanted[landing.name, product] = least
    return unwanted


def _spare(program: WeekProgram, loads: Loads, needed: Counter[Source]) -> Counter[Source]:
    """Wood that pays and that no day wants, for the planner to fill gaps with.

    A landing has one price, so all the loads that it may or may not give are of one product.
    """
    wood, today, unwanted = program.wood, loads[program.today], _unwanted(program, loads)
    this_week = Counter(source.product for day in loads for source in loads[day].elements())
    planned = Counter(source.product for source in today.elements())
    wanted: dict[str | None, float] = {None: math.inf}
    for name, order in wood.orders.items():
        left = order.most - wood.taken_this_week[name] - this_week[name]
        wanted[name] = min(left, wood.wanted_today(name) - planned[name])
    optional = {source.landing: source.product for source in today - needed}
    places = program.capacities[program.today].places.sum(axis=1).tolist()
    reach = dict(zip(program.yard.landing_names, places, strict=True))
    spare: Counter[Source] = Counter()
    for source in sorted(program.loads[program.today], key=program.margin, reverse=True):
        landing, product, _ = source
        count = int(min(unwanted[landing, product], wanted[product], reach[landing]))
        pays = count > 0 and program.margin(source) > 0
        if pays and optional.setdefault(landing, product) == product:
            spare[source] = count
            unwanted[landing, product] -= count
            wanted[product] -= count
    return spare


def todays_lots(program: WeekProgram, loads: Loads) -> tuple[Lot, ...]:
    """They count the loads that have been sent, so that they hold all day."""
    wood, kind_of = program.wood, stands_for(program.yard)
    sent = Counter(Source(a.landing, each, kind_of.get(a.truck)) for a, each in wood.entered.loads)
    needed = _needed(program, loads)
    in_all = loads[program.today] + _spare(program, loads, needed) + sent
    return tuple(Lot(*source, n, needed[source] + sent[source]) for source, n in in_all.items())
