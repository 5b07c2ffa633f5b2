"""`simulate`: what each way of dispatching would earn, on the same random days."""

import math
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from haulboard.cli.output import FILE, complain, db_option, json_option, open_desk, say, say_json
from haulboard.engine.model.roads import YARD
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted

if TYPE_CHECKING:
    from haulboard.desk.planning.simulating import Result
    from haulboard.desk.planning.sweeps import FleetSweep
    from haulboard.engine.model.yard import Yard
    from haulboard.engine.simulation.start import Start
    from haulboard.engine.simulation.study import Study

_MOST_STEPS = 30


def _steps(text: str, option: str) -> list[float]:
    """28-32, or 4,6,8."""
    values: list[float] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,4})(?:(?:-|\.\.)(\d{1,4})|(\.\d+))?\s*", part, re.ASCII)
        if (
            not match
            or (match[3] and option == "--trucks")
            or not 0 < float(match[1] + (match[3] or "")) <= float(match[2] or math.inf)
        ):
            raise Refusal(
                f"{option}: {quoted(text)} is not a range such as 28-32 or a list such as 4,8."
            )
        values += [float(part)] if match[3] else range(int(match[1]), int(match[2] or match[1]) + 1)
    if len(values) > _MOST_STEPS:
        raise Refusal(f"{option}: at most {_MOST_STEPS} steps.")
    return values


def _run(studies: Sequence["Study"], count: int, by_week: bool) -> list["Result"]:
    from haulboard.desk.planning.simulating import run_studies

    total = len(studies) * count
    if not sys.stderr.isatty():
        finished = iter(range(1, total + 1))

        def tell() -> None:
            if (done := next(finished)) % math.ceil(total / 5) == 0 or done == total:
                complain(f"Simulated {done} of {total} {'weeks' if by_week else 'days'}.")

        return run_studies(studies, count, tell, by_week=by_week)
    with click.progressbar(length=total, label="Simulating", file=sys.stderr, show_pos=True) as bar:
        return run_studies(studies, count, lambda: bar.update(1), by_week=by_week)


def _swept_mill(yard: "Yard", typed: str | None) -> str:
    from haulboard.engine.yard_file.known_names import known_names

    if typed:
        return known_names(yard).mills.find(typed)
    if YARD not in yard.mill_names and len(yard.mills) > 1:
        raise Refusal(f"Say whose crane to sweep, as in --mill {quoted(yard.mill_names[0])}.")
    return yard.mill_names[0]


def _swept_fleet(yard: "Yard", typed: str | None) -> "FleetSweep":
    from haulboard.desk.planning.sweeps import FleetSweep
    from haulboard.engine.yard_file.known_names import known_names

    return FleetSweep.of(yard, None if typed is None else known_names(yard).trucks.find(typed))


def _yard_and_start(file: Path | None) -> tuple["Yard", "Start | None"]:
    from haulboard.desk.files import load_yard

    if file:
        return load_yard(file), None
    from haulboard.db.schema import NoStore
    from haulboard.desk.planning.starting import store_start

    try:
        return store_start(open_desk())
    except NoStore as refusal:
        missing = str(refusal).splitlines()[0]
        raise Refusal(f"{missing}\nName a yard file: `haulboard simulate YARD.toml`.") from None


def _not_nan(_: click.Context, __: click.Parameter, value: float) -> float:
    if math.isnan(value):
        raise click.BadParameter("must be a number, not NaN.")
    return value


@click.command()
@click.argument("file", type=FILE, metavar="[YARD.toml]", required=False)
@click.option(
    "--days",
    type=click.IntRange(1, 10_000),
    default=20,
    metavar="N",
    help="How many days. Default: 20.",
)
@click.option("--week", "by_week", is_flag=True, help="Play whole weeks, with stock and orders.")
@click.option(
    "--weeks",
    type=click.IntRange(1, 1_000),
    metavar="N",
    help="How many weeks. Default: enough to hold --days.",
)
@click.option("--seed", type=int, default=0, metavar="S", help="Another seed gives other days.")
@click.option(
    "--spread",
    type=click.FloatRange(0, 1),
    default=0.2,
    callback=_not_nan,
    metavar="X",
    help="How much each leg varies. Default: 0.2.",
)
@click.option("--rough", is_flag=True, help="A landing closes, trucks break down, the crane stops.")
@click.option("--troubles", is_flag=True, help="Closures, breakdowns and crane stops, at random.")
@click.option(
    "--slower",
    type=click.FloatRange(-0.5, 2),
    default=0.0,
    callback=_not_nan,
    metavar="X",
    help="Real trips take longer than the file says: 0.2 is 20%.",
)
@click.option("--tracked", is_flag=True, help="What if: every truck has a tracker.")
@click.option("--trucks", metavar="28-32", help="What if: sweep the size of the fleet.")
@click.option("--like", metavar="TRUCK", help="With --trucks: the kind to add or take away.")
@click.option("--crane", metavar="8,12,16", help="What if: sweep the crane's loads an hour.")
@click.option("--mill", metavar="NAME", help="Whose crane to sweep. Default: the yard's own.")
@json_option
@db_option
def simulate(
    file: Path | None,
    days: int,
    by_week: bool,
    weeks: int | None,
    seed: int,
    spread: float,
    rough: bool,
    troubles: bool,
    slower: float,
    tracked: bool,
    trucks: str | None,
    like: str | None,
    crane: str | None,
    mill: str | None,
    as_json: bool,
) -> None:
    """Compare ways of dispatching on random days, or try a what-if.

    With no file, it starts from the store as it stands: its stock, decks, orders and outages.
    """
    from haulboard.cli import simulation_text
    from haulboard.desk.planning import simulating, sweeps
    from haulboard.engine.simulation.luck import Weather
    from haulboard.engine.simulation.study import RULES, TRACKED_RULES, Study, ready_to_simulate
    from haulboard.engine.simulation.week import WEEK_RULES

    if trucks and crane:
        raise Refusal("Sweep one thing at a time: --trucks or --crane.")
    if rough and troubles:
        raise Refusal("Choose one kind of day: --rough or --troubles.")
    if tracked and (trucks or crane or by_week or weeks):
        raise Refusal("--tracked plays single days, with no sweep and no --week.")
    if mill and not crane:
        raise Refusal("--mill says whose crane to sweep, so it needs --crane.")
    if like is not None and not trucks:
        raise Refusal("--like says which kind of truck to sweep, so it needs --trucks.")
    what = "trucks" if trucks else "crane"
    values = _steps(text, f"--{what}") if (text := trucks or crane) else []
    yard, start = _yard_and_start(file)
    mill = _swept_mill(yard, mill) if crane else YARD
    if yard.overnight:
        complain("Each simulated day stands alone, so no trip runs overnight.")
    study = Study(
        ready_to_simulate(yard), Weather(spread, rough, slower, troubles), seed, start=start
    )
    count = days
    if tracked:
        study = replace(study, rules=(*RULES[:-1], *TRACKED_RULES, RULES[-1]))
    if by_week := by_week or weeks is not None:
        study, count = replace(study, rules=WEEK_RULES), weeks or math.ceil(days / 7)
    if not values:
        (result,) = _run([study], count, by_week)
        if as_json:
            say_json(simulating.comparison_json(result))
        else:
            say(*simulation_text.comparison_lines(result))
        return
    if len(values) == 1:
        # One figure is compared with the yard as it is.
        own = len(study.yard.truck_names) if trucks else sweeps.crane_rate(yard, mill)
        values = sorted({own, *values})
    fleet = _swept_fleet(study.yard, like) if trucks else None
    yards = [
        fleet.with_size(int(each)) if fleet else sweeps.with_crane(study.yard, each, mill)
        for each in values
    ]
    results = _run([replace(study, yard=each, rules=("hourly",)) for each in yards], count, by_week)
    if as_json:
        say_json(simulating.sweep_json(values, results, fleet))
    else:
        say(*simulation_text.sweep_lines(values, results, fleet))
