"""`network export` and `network solve`: the paper's network, in the DIMACS min-cost format."""

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from haulboard.cli.output import FILE, db_option, json_option, say, say_json, table

if TYPE_CHECKING:
    from haulboard.engine.paper.flows import Cut

_NODES_SHOWN = 8


@click.group()
def network() -> None:
    """The 1988 paper's network, in the DIMACS min-cost format."""


@network.command()
@click.argument("file", type=FILE, metavar="YARD.toml")
@click.option("--date", "day", metavar="D", help="The working day, as 2027-01-11. Default: today.")
@db_option
def export(file: Path, day: str | None) -> None:
    """Print one day of a yard as a min-cost flow network."""
    from haulboard.desk.clock import office_clock
    from haulboard.desk.files import load_yard
    from haulboard.desk.week.ahead import read_day
    from haulboard.engine.model.workday import day_of, work_day
    from haulboard.engine.paper.dimacs import write_dimacs
    from haulboard.engine.paper.generator import PaperNetwork
    from haulboard.engine.planning.planner import yard_for_the_paper
    from haulboard.engine.planning.task import Task

    yard = load_yard(file)
    today = day_of(yard, office_clock(yard.zone)())
    today = work_day(yard, read_day(day, today.date)) if day else today
    paper = PaperNetwork(yard_for_the_paper(Task.whole_day(yard, today.date))[0], today)
    click.echo(write_dimacs(paper.network(), paper.legend()), nl=False)


@network.command()
@click.argument("file", type=FILE, metavar="FILE.min")
@json_option
@db_option
def solve(file: Path, as_json: bool) -> None:
    """Find a network's cheapest flow, or prove that it has none."""
    from haulboard.desk.files import read_bytes
    from haulboard.engine.paper import out_of_kilter
    from haulboard.engine.paper.dimacs import MOST_NETWORK_FILE_BYTES, read_dimacs
    from haulboard.engine.paper.flows import Cut
    from haulboard.engine.refusal import Refusal
    from haulboard.engine.yard_file.file import located

    data = read_bytes(file, MOST_NETWORK_FILE_BYTES)
    with located(str(file)):
        problem = read_dimacs(data)
        answer = out_of_kilter.solve(problem)
        if isinstance(answer, Cut):
            if as_json:
                say_json(vars(answer) | {"nodes": [node + 1 for node in answer.nodes]})
            raise Refusal(_why_infeasible(answer))
    cost = _figure(answer.cost)
    if as_json:
        potentials = [_figure(potential) for potential in answer.potentials]
        say_json({"cost": cost, "flows": answer.flows, "potentials": potentials})
        return
    rows = [
        (number, arc.tail + 1, arc.head + 1, flow, _figure(arc.cost * flow))
        for number, (arc, flow) in enumerate(zip(problem.arcs, answer.flows, strict=True), 1)
        if flow
    ]
    if rows:
        say(*table([("Arc", "From", "To", "Flow", "Cost"), *rows], right=range(5)), "")
    say(f"Least cost {cost}. Arcs with flow: {len(rows)} of {len(problem.arcs)}.")


def _figure(amount: int | Fraction) -> int | float:
    return amount.numerator if amount.denominator == 1 else float(amount)


def _why_infeasible(cut: "Cut") -> str:
    names = ", ".join(str(node + 1) for node in cut.nodes[:_NODES_SHOWN])
    if len(cut.nodes) > _NODES_SHOWN:
        names += f" and {len(cut.nodes) - _NODES_SHOWN} more"
    return (
        f"the network is infeasible.\nA flow of {cut.must_leave} must leave "
        f"{'node' if len(cut.nodes) == 1 else 'nodes'} {names}, and the arcs out can carry "
        f"only {cut.can_leave}."
    )
