"""How often a deck runs low on simulated weeks with troubles, beside plain weekly orders.

Each made-up yard is played twice by the hourly board, with the same luck. Once it knows the decks.
Once it has only a weekly order for as many tonnes as each saw takes, and the decks are followed
without its knowledge.
"""

import argparse
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from statistics import fmean

from benchmarks.simulation import gap, heading, row
from benchmarks.week_yards import KINDS, Document, week_yard
from haulboard.engine.model.wood import limit
from haulboard.engine.model.yard import Yard
from haulboard.engine.simulation.decks import deck_day
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import Study, estimate
from haulboard.engine.simulation.week import play_week
from haulboard.engine.stock.foreseeing import next_ledger
from haulboard.engine.stock.ledger import first_ledger
from haulboard.engine.stock.wood import Wood
from haulboard.engine.yard_file.file import yard_from_document

_PAYLOAD = 35
_SAW_HOURS, _SAW_DAYS, _HOURS_A_DAY = "Mon-Fri 06:00-22:00", 5, 16
# In days of the saw's work.
_DECK = {"tonnes": 1.5, "min": 1, "max": 3}


def both_ways(document: Document) -> dict[str, Yard]:
    """The yard's weekly orders become what its saws take."""
    document["yard"]["waiting_cost_per_hour"] = 60
    for group in document["trucks"]:
        group["payload_tonnes"] = _PAYLOAD
    plain, decked = deepcopy(document), deepcopy(document)
    for ordered, sawn in zip(plain["products"], decked["products"], strict=True):
        if "min_per_week" not in ordered:
            continue
        tonnes = _PAYLOAD * ordered["min_per_week"]
        a_day = tonnes / _SAW_DAYS
        for each in ordered, sawn:
            for key in "min_per_week", "max_per_week", "max_per_day":
                each.pop(key, None)
        uses = [{"hours": _SAW_HOURS, "tonnes_per_hour": a_day / _HOURS_A_DAY}]
        sawn["deck"] = {key: days * a_day for key, days in _DECK.items()} | {"uses": uses}
        # The most that the deck could take over the week.
        room = sawn["deck"]["max"] - sawn["deck"]["tonnes"]
        ordered |= {"min_tonnes_per_week": tonnes, "max_tonnes_per_week": tonnes + room}
    return {"weekly orders": yard_from_document(plain), "decks": yard_from_document(decked)}


def _week(study: Study, decked: Yard, number: int) -> dict[str, float]:
    outcomes, evenings = play_week(study, "hourly", number)
    ledger, low, over, unsawn = first_ledger(decked, evenings[0].ledger.day), [], [], 0.0
    for evening in evenings:
        for key, deck in decked.decks.items():
            day = deck_day(Wood(decked, evening.day, ledger), key)
            low.append(day.is_low)
            over.append(day.tonnes > limit(deck.max) + 1e-3)
            unsawn += day.unsawn
        ledger = next_ledger(decked, evening.day, ledger)
    net = sum(outcome.net for outcome in outcomes)
    return {"low": 100 * fmean(low), "over": 100 * fmean(over), "unsawn": unsawn, "net": net}


def _rows(kind: str, arguments: argparse.Namespace) -> Iterator[str]:
    weeks: dict[str, list[dict[str, float]]] = {}
    for number in range(arguments.weeks):
        yards = both_ways(week_yard(8, 11, 1 + number, kind))
        study = Study(yards["decks"], Weather(troubles=True), arguments.seed)
        for name, yard in yards.items():
            weeks.setdefault(name, []).append(_week(replace(study, yard=yard), study.yard, number))
    pairs = zip(weeks["decks"], weeks["weekly orders"], strict=True)
    gain = gap(estimate([own["net"] - plain["net"] for own, plain in pairs]))
    for name, theirs in weeks.items():
        mean = {figure: fmean(week[figure] for week in theirs) for figure in theirs[0]}
        yield row(
            "" if name == "decks" else kind,
            name,
            f"{mean['low']:.1f}",
            f"{sum(week['low'] > 0 for week in theirs)} of {len(theirs)}",
            f"{mean['unsawn']:,.0f}",
            f"{mean['over']:.1f}",
            f"{mean['net']:,.0f}",
            gain if name == "decks" else "",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = ["plain", "crane-bound", "tight-orders"]
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=usual)
    parser.add_argument("--weeks", type=int, default=4, help="for each kind, each at another yard")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    figures = "days low, %", "weeks with a low day", "unsawn, t", "days over max, %", "net", "gain"
    print(heading("kind of yard", "planned by", *figures))
    for kind in arguments.kinds:
        for line in _rows(kind, arguments):
            print(line, flush=True)


if __name__ == "__main__":
    main()
