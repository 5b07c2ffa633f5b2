"""The quotas: what each landing and each order still must take and still may.

Every limit on wood is one of these. The board, the program, the rehearsal and the simulator all
ask `Quotas.of` which of them a load counts against.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum, auto
from typing import NamedTuple

from haulboard.engine.day.hauls import Haul, haul_tonnes
from haulboard.engine.model.calendar import is_hauled_on, is_working_day, unloads_on, week_start
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.wood import Deck, Order, OrderKey, limit
from haulboard.engine.model.yard import Landing
from haulboard.engine.stock.ledger import cut_on, tonnes_by_order
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.wood import Wood

# Sums of tonnes are not exact.
TOLERANCE = 1e-6
# One day, or several in a row that are planned as alike.
Period = tuple[date, ...]


class About(Enum):
    """What a quota limits."""

    # A landing's own minimum and maximum for a period.
    LOADS = auto()
    TONNES = auto()
    # Up to the end of a period: a product that has been cut, and what leaves the crew its room.
    PILE = auto()
    ROOM = auto()
    # An order for a period, and for the week.
    DAILY = auto()
    WEEKLY = auto()
    # The week's order, up to the end of an earlier period. It only says that sooner is better.
    SOONER = auto()
    # What keeps a deck within its limits, up to the end of a period.
    DECK = auto()


@dataclass(slots=True)
class Quota:
    """`place` is a landing or a mill. What has been taken is off both limits already."""

    about: About
    place: str
    product: str | None
    period: int
    least: float = 0
    most: float = math.inf
    by_weight: bool = False

    @property
    def is_at_landing(self) -> bool:
        return self.about in (About.LOADS, About.TONNES, About.PILE, About.ROOM)

    def amount(self, tonnes: float) -> float:
        """How much of it a load of that weight takes."""
        return tonnes if self.by_weight else 1

    def take(self, amount: float) -> None:
        self.least -= amount
        self.most -= amount


class Load(NamedTuple):
    """A load, with the periods in which it leaves and arrives."""

    lane: Lane
    tonnes: float
    leaves: int = 0
    arrives: int = 0


def has_wood(left: float, amount: float) -> bool:
    """Whether a quota can give one more load. numba compiles this as it stands."""
    return amount <= left + TOLERANCE


class Quotas:
    """`hauls` are today's that bring wood, each with the period in which it arrives."""

    def __init__(
        self,
        wood: Wood,
        periods: Sequence[Period],
        hauls: Sequence[tuple[Haul, int]] = (),
        now: datetime | None = None,
    ) -> None:
        self.wood, self.periods, self._hauls, self._now = wood, periods, hauls, now
        self.all: list[Quota] = []
        self._taken: list[tuple[Load, float]] = []
        # By period: wood leaves a pile with its truck, and counts for the rest when it arrives.
        self._leaving: defaultdict[tuple[str, str | None, int], list[int]] = defaultdict(list)
        self._from: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
        self._to: defaultdict[tuple[OrderKey, int], list[int]] = defaultdict(list)
        for landing in wood.yard.landings:
            self._add_landing(landing)
            if landing.name in wood.entered.stock:
                self._add_stock(landing)
        for order in wood.yard.orders.values():
            self._add_order(order, by_weight=False)
            self._add_order(order, by_weight=True)
        for key, deck in wood.yard.decks.items():
            self._add_deck(key, deck)
        for haul, period in hauls:
            for index in self._arriving(Lane(haul.landing, haul.mill, haul.product), period):
                quota = self.all[index]
                is_on_deck = quota.about is About.DECK and haul.arrived
                if quota.about is not About.ROOM and not is_on_deck:
                    quota.take(quota.amount(haul_tonnes(wood.yard, haul)))

    def _add(self, quota: Quota, lists: Iterable[list[int]]) -> None:
        if quota.least > 0 or quota.most < math.inf:
            for each in lists:
                each.append(len(self.all))
            self.all.append(quota)

    def _add_landing(self, landing: Landing) -> None:
        wood, name = self.wood, landing.name
        for number, period in enumerate(self.periods):
            owing = sum(is_hauled_on(wood.yard, landing, day) for day in period)
            least, (loads, tonnes) = wood.least_loads(landing), wood.day.most(landing)
            if number:
                least, loads, tonnes = (
                    owing * landing.min_loads,
                    landing.max_loads,
                    landing.max_tonnes,
                )
            for about, at_least, at_most in (
                (About.LOADS, least, loads),
                (About.TONNES, owing * landing.min_tonnes, tonnes),
            ):
                at_most = len(period) * limit(at_most)
                quota = Quota(about, name, None, number, at_least, at_most, about is About.TONNES)
                self._add(quota, [self._from[name, number]])

    def _add_stock(self, landing: Landing) -> None:
        """What is cut on one day can be hauled from the next."""
        wood, name, day = self.wood, landing.name, self.periods[0][0]
        lying = {each: wood.lying(name, each) for each in wood.products_at(landing)}
        for number, period in enumerate(self.periods):
            for ordinal in range(day.toordinal(), period[-1].toordinal()):
                for product, loads in cut_on(wood.yard, landing, date.fromordinal(ordinal)).items():
                    lying[product] = lying.get(product, 0) + loads
            day, so_far = period[-1], range(number + 1)
            whole = {product: math.floor(loads + TOLERANCE) for product, loads in lying.items()}
            for product, most in whole.items():
                quota = Quota(About.PILE, name, product, number, most=most)
                self._add(quota, (self._leaving[name, product, each] for each in so_far))
            cut = sum(cut_on(wood.yard, landing, day).values())
            if number and cut:
                least = min(sum(whole.values()), sum(lying.values()) + cut - limit(landing.room))
                quota = Quota(About.ROOM, name, None, number, least)
                self._add(quota, (self._from[name, each] for each in so_far))

    def _add_order(self, order: Order, *, by_weight: bool) -> None:
        wood, yard, key = self.wood, self.wood.yard, order.key
        mill, a_day = yard.mill_named[order.mill], order.a_day(by_weight=by_weight)
        visits = [a for a in wood.day.todays_visits() if a.product and (a.mill, a.product) == key]
        visitors = tonnes_by_order(yard, (), visits).get(key, 0) if by_weight else len(visits)
        for number, period in enumerate(self.periods):
            owing = sum(is_working_day(yard, day) and unloads_on(yard, mill, day) for day in period)
            limits = owing * a_day.least, len(period) * a_day.most
            daily = Quota(About.DAILY, *key, number, *limits, by_weight)
            daily.take(0 if number else visitors)
            self._add(daily, [self._to[key, number]])
            self._add_week(key, number, visitors, by_weight=by_weight)

    def _add_week(self, key: OrderKey, number: int, visitors: float, *, by_weight: bool) -> None:
        """Up to the end of a period."""
        wood, monday = self.wood, week_start(self.periods[number][0])
        week = [at for at, period in enumerate(self.periods) if week_start(period[0]) == monday]
        least, most = wood.owed(key, by_weight=by_weight, monday=monday)
        is_last, is_this_week = number == week[-1], monday == wood.monday
        if not (is_this_week or self.periods[number][-1] == week_of(monday)[-1]):
            # An overnight board reaches into the next week, but is not planned to fill it.
            least = 0
        quota = Quota(About.WEEKLY, *key, number, least, most, by_weight)
        if not is_last:
            quota = Quota(About.SOONER, *key, number, least, by_weight=by_weight)
        if is_this_week:
            quota.take(wood.before_today(key, by_weight=by_weight) + visitors)
        self._add(quota, (self._to[key, each] for each in week if each <= number))

    def _add_deck(self, key: OrderKey, deck: Deck) -> None:
        """The saw is taken to go on from now, as it will if the deck keeps to its minimum."""
        wood, now = self.wood, self._now or self.wood.day.today.start
        now = max([now, *(change.at for change in wood.deck_changes[key])])
        left = wood.on_deck(key, now)
        for number, period in enumerate(self.periods):
            left -= sum(wood.sawing(key, day).takes(since=now) for day in period)
            quota = Quota(About.DECK, *key, number, deck.min - left, limit(deck.max) - left, True)
            self._add(quota, (self._to[key, each] for each in range(number + 1)))

    def _arriving(self, lane: Lane, period: int) -> list[int]:
        return self._from[lane.landing, period] + self._to[(lane.mill, lane.product), period]

    def of(self, lane: Lane, leaves: int = 0, arrives: int = 0) -> list[int]:
        """The quotas that a load counts against, by the periods in which it leaves and arrives."""
        return self._leaving[lane.landing, lane.product, leaves] + self._arriving(lane, arrives)

    def amounts(self, load: Load) -> list[tuple[int, float]]:
        indexes = self.of(load.lane, load.leaves, load.arrives)
        return [(index, self.all[index].amount(load.tonnes)) for index in indexes]

    def take(self, load: Load, count: float = 1) -> None:
        """For loads that are not to be planned again."""
        self._taken.append((load, count))
        for index, amount in self.amounts(load):
            self.all[index].take(amount * count)

    def extended(self, later: Sequence[Period]) -> "Quotas":
        """The same with later periods too."""
        quotas = Quotas(self.wood, [*self.periods, *later], self._hauls, self._now)
        for load, count in self._taken:
            quotas.take(load, count)
        return quotas


class Tally:
    """Loads counted against a list of quotas, which stays as it is."""

    def __init__(self, quotas: Quotas, loads: Iterable[Load] = ()) -> None:
        self.quotas, self.used = quotas, [0.0] * len(quotas.all)
        for load in loads:
            self.add(load)

    def add(self, load: Load, count: float = 1) -> None:
        for index, amount in self.quotas.amounts(load):
            self.used[index] += count * amount

    def full(self, load: Load) -> Quota | None:
        """A quota that has no room for this load, if there is one."""
        for index, amount in self.quotas.amounts(load):
            if not has_wood(self.quotas.all[index].most - self.used[index], amount):
                return self.quotas.all[index]
        return None

    def lacks(self, index: int) -> float:
        missing = self.quotas.all[index].least - self.used[index]
        return missing if missing > TOLERANCE else 0

    def is_needed(self, load: Load) -> bool:
        """Whether it would count towards a minimum that has yet to be met."""
        return bool(self.needed_by(load))

    def needed_by(self, load: Load) -> list[int]:
        quotas = self.quotas.all
        theirs = (index for index, amount in self.quotas.amounts(load) if amount)
        return [at for at in theirs if self.lacks(at) and quotas[at].about is not About.SOONER]
