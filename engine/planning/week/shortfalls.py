"""Why a product's order will be missed, in the yard's words."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.week_plan import ShortOrder
from haulboard.engine.model.wood import Product
from haulboard.engine.model.yard import CRANE, Landing
from haulboard.engine.planning.week.program import Loads, WeekProgram
from haulboard.engine.stock.ledger import cut_on
from haulboard.engine.stock.wood import limit
from haulboard.engine.text.words import count_of

_FULL = {
    "trucks": "there are too few trucks to fetch it in time",
    "hours": "the drivers' hours run out",
    "crane": "the crane has no room for more",
}


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


class _Inquiry:
    """One product, on the days that could have brought more of it."""

    def __init__(self, program: WeekProgram, loads: Loads, product: Product, last: date) -> None:
        self.program, self.wood, self.product = program, program.wood, product
        self.days = [day for day in program.days if day <= last]
        self.planned: Counter[str] = Counter()
        self.on_day = Counter({program.today: self.wood.taken_today[product.name]})
        for day in self.days:
            for source, count in loads[day].items():
                if source.product == product.name:
                    self.planned[source.landing] += count
                    self.on_day[day] += count

    def _is_open(self, landing: Landing, day: date) -> bool:
        return bool(self.program.capacities[day].places[self._row(landing)].any())

    def _row(self, landing: Landing) -> int:
        return self.wood.yard.landing_names.index(landing.name)

    def _left_at(self, landing: Landing) -> float:
        """What will lie there unfetched, on the last day that a truck could come for it."""
        name, yard = self.product.name, self.wood.yard
        last = max((day for day in self.days if self._is_open(landing, day)), default=date.min)
        cut = sum(cut_on(yard, landing, day).get(name, 0) for day in self.days if day < last)
        return self.wood.lying(landing.name, name) + cut - self.planned[landing.name]

    def reason(self, days: list[date]) -> str:
        yard, product, program = self.wood.yard, self.product, self.program
        if not any(kind.carries(product.name) for kind in program.kinds.values()):
            return "no truck may carry it"
        working = [day for day in days if is_working_day(yard, day)]
        if not any(program.capacities[day].places.any() for day in working):
            return self._why_no_work(working)
        working = [day for day in working if program.capacities[day].places.any()]
        if all(self.on_day[day] >= limit(product.max_per_day) for day in working):
            return f"the mill takes only {count_of(limit(product.max_per_day), 'load')} a day"
        left = [
            landing
            for landing in yard.landings
            if product.name in self.wood.products_at(landing) and self._left_at(landing) >= 1
        ]
        if not left:
            return "the landings will have no more of it in time"
        return self._why_left(left, working)

    def _why_no_work(self, working: list[date]) -> str:
        start = self.program.capacities[working[-1]].grid.days[0].end if working else None
        closures = self.wood.day.closures.get(CRANE, [])
        if start and any(each.end is None or each.end >= start for each in closures):
            return "the crane is closed"
        return "there is no time left to fetch it"

    def _why_left(self, left: list[Landing], days: list[date]) -> str:
        program, name = self.program, self.product.name
        kinds = [kind for kind in program.kinds.values() if kind.carries(name)]
        served = [each for each in left if any(kind.serves(each.name) for kind in kinds)]
        if not served:
            return f"no truck that carries it may go to {_listed(a.name for a in left)}"
        reached = [each for each in served if any(self._is_open(each, day) for day in days)]
        if not reached:
            closed = [each.name for each in served if self.wood.day.closures.get(each.name)]
            if closed:
                return f"the rest is at {_listed(closed)}, which is closed"
            return f"the rest is at {_listed(a.name for a in served)}, not loading in time"
        pressure: Counter[str] = Counter()
        for day in days:
            for each in program.limits[day]:
                pressure[each.kind] += round(program.linear.prices[each.row] * each.most)
        if pressed := (+pressure).most_common(1):
            return _FULL[pressed[0][0]]
        if all(each.max_loads is not None or each.max_tonnes is not None for each in reached):
            return f"the daily maximum is reached at {_listed(a.name for a in reached)}"
        if not any(program.capacities[d].open_to(kind).any() for d in days for kind in kinds):
            return "no truck that carries it is at work in time"
        return f"the trucks and loaders can bring no more from {_listed(a.name for a in reached)}"


def short_orders(program: WeekProgram, loads: Loads) -> tuple[ShortOrder, ...]:
    """For the loads of the program's last solve."""
    wood, found = program.wood, []
    for product in wood.yard.products:
        week = _Inquiry(program, loads, product, program.days[-1])
        coming = wood.taken_this_week[product.name] + week.planned.total()
        missed = [
            day
            for day in program.days
            if is_working_day(wood.yard, day) and week.on_day[day] < product.min_per_day
        ]
        if coming < wood.orders[product.name].least:
            found.append(ShortOrder(product.name, week.reason(program.days)))
        elif missed and coming >= wood.orders[product.name].most:
            found.append(ShortOrder(product.name, "it reaches its maximum for the week"))
        elif missed:
            reason = _Inquiry(program, loads, product, missed[0]).reason(missed[:1])
            found.append(ShortOrder(product.name, reason))
    return tuple(found)
