"""The day's bottleneck, in the yard's words."""

from haulboard.engine.board.idle import is_out_of_hours
from haulboard.engine.board.reasons import Limit
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.plan import Bottleneck
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.program.limits import OneMore


def _named(yard: Yard, found: OneMore, *, is_for_week: bool) -> Bottleneck:
    name, hourly = found.name, "one more load an hour"
    kind, landing, subject, more = {
        Limit.TRUCKS: ("trucks", None, "the trucks", "one more truck"),
        Limit.CRANE: ("crane", None, yard.crane_name(str(name)), hourly),
        Limit.LOADER: ("loader", name, f"the loader at {name}", hourly),
        Limit.WOOD: ("wood", name, "wood", f"one more load at {name}"),
        Limit.MAXIMUMS: ("wood", name, "wood", f"one more load at {name}"),
        Limit.MILL: ("wood", None, f"the most {name} that the mill takes", "one more load"),
    }[found.limit]
    worth = round(found.worth, 2)
    effect = f"{'earn' if worth >= 0 else 'cost'} about {abs(worth):,.0f}"
    if is_for_week:
        more, effect = f"{more} today", f"{effect} over the week"
    if found.loads_less_short > 0.05:
        effect += f" and cut the shortfall by about {found.loads_less_short:.2g}"
    elif found.less_short_next_week > 0.05:
        effect += f" and cut next week's shortfall by about {found.less_short_next_week:.2g}"
    return Bottleneck(kind, landing, worth, f"The bottleneck is {subject}: {more} would {effect}.")


def bottleneck_of(situation: Situation, runs: list[Run], found: OneMore | None) -> Bottleneck:
    """`found` is None when one more of no limit would earn anything."""
    mills = situation.yard.mill_names
    if all(situation.day.closed(mill, situation.now) for mill in mills) and not found:
        closed = "the cranes: all are closed" if len(mills) > 1 else "the crane: it is closed"
        return Bottleneck("crane", None, 0, f"The bottleneck is {closed}.")
    if not situation.can_send:
        return Bottleneck("trucks", None, 0, "The bottleneck is the trucks: none can be sent.")
    if found:
        return _named(situation.yard, found, is_for_week=situation.wood.keeps_books)
    if is_out_of_hours(situation, runs):
        summary = "The bottleneck is the trucks: no driver has the hours for the wood that is left."
        return Bottleneck("trucks", None, 0, summary)
    summary = "The bottleneck is wood that pays and is in reach: one more truck would earn nothing."
    return Bottleneck("wood", None, 0, summary)
