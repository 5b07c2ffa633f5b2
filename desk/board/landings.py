"""Each landing as the board shows it."""

from collections import Counter
from dataclasses import dataclass

from haulboard.desk.desk import Snapshot
from haulboard.engine.board.figures import hauls_for_today
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.so_far import Outage, haul_tonnes
from haulboard.engine.model.plan import Expected
from haulboard.engine.model.units import TONNE, Unit
from haulboard.engine.model.yard import Landing
from haulboard.engine.stock.outlook import days_of_wood


@dataclass(frozen=True)
class LandingRow:
    """Loads for today. `most_loads` and `most_tonnes` follow any report of its wood."""

    landing: Landing
    delivered: int
    on_the_road: int
    planned: int
    tonnes_delivered: float
    least_loads: int
    most_loads: int | None
    most_tonnes: float | None
    short: int
    short_reason: str | None
    closed: Outage | None
    # From 0 to 1, while the last plan's odds hold.
    chance_of_minimum: float | None = None
    # Loads at the roadside that no truck has been sent for, where the yard counts them.
    stock: int | None = None
    stock_by_product: dict[str, int] | None = None
    days_left: float | None = None
    # What its tonnes are shown in.
    weight: Unit = TONNE

    @property
    def goes_by_tonnes(self) -> bool:
        return self.most_loads is None and self.most_tonnes is not None


def landing_rows(snapshot: Snapshot, standing: Standing, odds: Expected | None) -> list[LandingRow]:
    situation, yard, day = standing.situation, snapshot.yard, snapshot.day
    hauls = [haul for haul in hauls_for_today(situation) if not haul.empty]
    delivered = Counter(haul.landing for haul in hauls if haul.arrived)
    on_the_road = Counter(haul.landing for haul in hauls if not haul.arrived)
    tonnes = dict.fromkeys(yard.landing_named, 0.0)
    for haul in hauls:
        tonnes[haul.landing] += haul_tonnes(yard, haul) if haul.arrived else 0
    runs = standing.runs + situation.pinned
    planned = Counter(run.landing for run in runs if situation.arrives_today(run))
    revision = snapshot.todays_revision
    reasons = {short.place: short.reason for short in revision.plan.short} if revision else {}
    wood, present = snapshot.wood, set(yard.landing_names)
    lasts = days_of_wood(wood, standing.trips(), snapshot.week) if wood else {}
    rows = []
    former = (
        each for each in yard.former_landings if delivered[each.name] + on_the_road[each.name]
    )
    for landing in (*yard.landings, *former):
        name = landing.name
        counts = delivered[name], on_the_road[name], planned[name]
        least = snapshot.least_loads(landing) if name in present else landing.min_loads
        short = max(0, least - sum(counts)) if name in present and revision else 0
        reason = reasons.get(name, "the day has changed since the last re-plan") if short else None
        rows.append(
            LandingRow(
                landing,
                *counts,
                tonnes[name],
                least,
                *day.most(landing),
                short,
                reason,
                closed=day.closed(name, snapshot.now),
                weight=yard.units.weight,
                chance_of_minimum=odds.chance_of_minimum.get(name) if odds else None,
                stock=wood.stock_at(name) if wood else None,
                stock_by_product=wood.stock_by_product(name) if wood else None,
                days_left=round(lasts[name], 1) if name in lasts else None,
            )
        )
    return rows
