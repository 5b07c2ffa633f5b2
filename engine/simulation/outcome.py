"""What a simulated day came to."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from haulboard.engine.duty.following import Driven
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import COSTS
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.routes import cost_home, cost_of, km_home, km_of, margin_of
from haulboard.engine.simulation.dispatch import Dispatch, Rule
from haulboard.engine.simulation.setting import Setting

Key = TypeVar("Key")


class Pace(NamedTuple):
    """What multiplies the yard file's way out, loading and way back, and the turn at the loader."""

    out: float = 1
    loading: float = 1
    back: float = 1
    turn: float = 1


_ON_PAPER = Pace()


@dataclass(slots=True)
class Journey:
    """A trip as it really went."""

    truck: str
    lane: Lane
    left: float
    # As the yard file has it.
    trip: Driven
    pace: Pace = _ON_PAPER
    left_landing: float = math.inf
    arrived: float = math.inf
    loader_wait: float = 0
    crane_wait: float = 0
    # By how much its driver would be late home, if it is their last.
    late_home: float = 0
    ends_shift: bool = True

    @property
    def drove_out(self) -> float:
        return self.trip.legs.out * self.pace.out

    @property
    def drove_back(self) -> float:
        return self.trip.legs.back * self.pace.back


@dataclass(frozen=True)
class Outcome:
    """A day's figures. Waits are minutes a load."""

    loads: int
    minimums_met: float
    profit: float
    crane_wait: float
    loader_wait: float
    overtime_hours: float
    net: float
    changes: float | None = None
    moved: float | None = None
    # How often, in per cent, the day's loads fell within the range that the board had given.
    range_held: float | None = None
    # Minutes past the drivers' limits, in a yard that has any.
    minutes_over: float | None = None
    # In a region, and for any week: the per cent of the ordered loads that came.
    orders_met: float | None = None
    # In a region. The last two need roads that have kilometres, and the share is in per cent.
    cost: float | None = None
    km: float | None = None
    loaded_share: float | None = None
    # With decks: the per cent of their days on which they ran low, and what the saws went without.
    deck_low: float | None = None
    unsawn_tonnes: float | None = None


def _mean(values: list[int]) -> float:
    return sum(values) / max(1, len(values))


def _per_cent_met(wanted: Counter[Key], brought: Iterable[Key]) -> float:
    return 100 * (wanted & Counter(brought)).total() / wanted.total() if wanted.total() else 100


def per_cent_of_orders(
    yard: Yard, loads: Iterable[tuple[float, float]], tonnes: Iterable[tuple[float, float]]
) -> float:
    """Each pair is what was ordered and what is short. Tonnes count as usual loads."""
    payload = yard.usual_payload or 1
    pairs = [*loads, *((ordered / payload, short / payload) for ordered, short in tonnes)]
    ordered = sum(max(pair) for pair in pairs)
    return 100 - 100 * sum(max(0, short) for _, short in pairs) / ordered if ordered else 100


def _orders_met(setting: Setting, journeys: list[Journey]) -> float:
    loads, tonnes = Counter[OrderKey](), defaultdict[OrderKey, float](float)
    for each in journeys:
        loads[each.lane[1:]] += 1
        tonnes[each.lane[1:]] += setting.yard.group_of[each.truck].payload_tonnes
    return per_cent_of_orders(
        setting.yard,
        ((least, least - loads[key]) for key, least in setting.ordered.items()),
        ((least, least - tonnes[key]) for key, least in setting.ordered_tonnes.items()),
    )


def _overtime(setting: Setting, journey: Journey) -> float:
    """In minutes. In a region the drive home is long enough to count."""
    late = journey.arrived - setting.must_be_back(journey.truck, journey.lane.mill, journey.left)
    if setting.yard.is_region and journey.ends_shift:
        late = max(late, journey.late_home)
    return max(0, late)


def _with_regions_figures(outcome: Outcome, setting: Setting, journeys: list[Journey]) -> Outcome:
    yard, cost, loaded, km = setting.yard, 0.0, 0.0, 0.0
    for journey in journeys:
        group, route = yard.group_of[journey.truck], journey.trip.route
        distance = km_of(yard, route)
        cost, loaded, km = (
            cost + cost_of(yard, group, route, setting.date),
            loaded + distance.loaded,
            km + sum(distance),
        )
        if journey.ends_shift:
            cost += cost_home(yard, group, route.mill)
            km += km_home(yard, group, route.mill)
    outcome = replace(outcome, cost=cost, orders_met=_orders_met(setting, journeys))
    if not yard.roads.km:
        return outcome
    return replace(outcome, km=km, loaded_share=100 * loaded / (km or 1))


def _minutes_over(dispatch: Dispatch) -> float | None:
    yard = dispatch.setting.yard
    if not any(group.duty or (group.home and not yard.is_region) for group in yard.trucks):
        return None
    return sum(
        rules.minutes_over(follower.limits, dispatch.positions[truck].clock)
        for truck, follower in dispatch.drivers.items()
    )


def outcome_of(journeys: list[Journey], dispatch: Dispatch, rule: Rule) -> Outcome:
    setting, yard = dispatch.setting, dispatch.setting.yard
    profit = sum(
        margin_of(yard, yard.group_of[a.truck], a.trip.route, setting.date) for a in journeys
    )
    last = (each for each in journeys if each.ends_shift)
    profit -= sum(cost_home(yard, yard.group_of[each.truck], each.lane.mill) for each in last)
    crane = sum(each.crane_wait for each in journeys)
    loaders = sum(each.loader_wait for each in journeys)
    waiting = setting.waiting_cost * (crane + loaders) / 60
    overtime = sum(_overtime(setting, each) for each in journeys) / 60
    least = Counter({each.name: setting.wood.least_loads(each) for each in yard.landings})
    changes, ranges = rule.changes, rule.ranges
    held = [100 * (low <= len(journeys) <= high) for low, high in ranges or ()]
    outcome = Outcome(
        loads=len(journeys),
        minimums_met=_per_cent_met(least, (each.lane.landing for each in journeys)),
        profit=profit,
        crane_wait=crane / max(1, len(journeys)),
        loader_wait=loaders / max(1, len(journeys)),
        overtime_hours=overtime,
        net=profit - waiting - COSTS.overtime * overtime,
        changes=None if changes is None else _mean([changed for changed, _ in changes]),
        moved=None if changes is None else _mean([moved for _, moved in changes]),
        range_held=None if ranges is None else _mean(held),
        minutes_over=_minutes_over(dispatch),
    )
    return _with_regions_figures(outcome, setting, journeys) if yard.is_region else outcome
