"""What drivers' hours and homes cost, on made-up yards.

python -m benchmarks.drivers plans    `haulboard plan`, beside the same yard with neither
python -m benchmarks.drivers days     minutes over the limits on simulated days, under each rule
"""

import argparse
import json
import random
import sys
import tempfile
from pathlib import Path

import tomli_w

from benchmarks.measure import measure
from benchmarks.yards import SIZES, Document, made_up_yard
from haulboard.desk.planning.simulating import run_studies
from haulboard.engine.simulation.study import RULES, Study
from haulboard.engine.yard_file.file import yard_from_document

_HAULBOARD = str(Path(sys.executable).with_name("haulboard"))
_TRUCKS_A_HOME, _MOST_HOMES = 3, 50


def with_hours(document: Document) -> Document:
    return document | {"trucks": [each | {"duty": "eu"} for each in document["trucks"]]}


def with_homes(document: Document) -> Document:
    """Each home has a shorter road to four of the landings."""
    chance, landings = random.Random(1), document["landings"]
    homes: list[Document] = []
    groups, trucks = [], sum(len(group["names"]) for group in document["trucks"])
    size = max(_TRUCKS_A_HOME, trucks // _MOST_HOMES)
    for group in document["trucks"]:
        for first in range(0, len(group["names"]), size):
            roads = {
                each["name"]: round(each["round_trip_minutes"] * chance.uniform(0.2, 0.5))
                for each in chance.sample(landings, 4)
            }
            name, names = f"H{len(homes) + 1}", group["names"][first : first + size]
            homes.append(
                {"name": name, "minutes_to_yard": chance.randint(15, 40), "minutes_to": roads}
            )
            groups.append(group | {"names": names, "home": name})
    return document | {"homes": homes, "trucks": groups}


def _variants(size: str) -> dict[str, Document]:
    plain = made_up_yard(*SIZES[size])
    hours = with_hours(plain)
    return {"neither": plain, "hours": hours, "hours and homes": with_homes(hours)}


def plans() -> None:
    print("trucks, rules, seconds, times that with neither, peak MB, profit, share of the bound")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "yard.toml"
        command = [_HAULBOARD, "plan", str(path), "--json", "--date", "2027-01-11"]
        # The first run may have to compile.
        path.write_text(tomli_w.dumps(with_hours(made_up_yard(4, 4))))
        measure(command)
        for size in "usual", "tenfold":
            baseline = 0.0
            for name, document in _variants(size).items():
                path.write_text(tomli_w.dumps(document))
                run = measure(command)
                plan, baseline = json.loads(run.stdout), baseline or run.seconds
                print(
                    f"| {SIZES[size][1]} | {name} | {run.seconds:.1f} "
                    f"| {run.seconds / baseline:.1f} | {run.peak_megabytes:.0f} "
                    f"| {plan['profit']:,.0f} | {plan['profit'] / plan['bound']:.1%} |",
                    flush=True,
                )


def days(count: int = 10) -> None:
    print("yard, figure,", ", ".join(RULES))
    for name, document in list(_variants("usual").items())[1:]:
        (result,) = run_studies([Study(yard_from_document(document))], count)
        for figure in "minutes_over", "net":
            means = " | ".join(f"{result.means(rule)[figure].mean:,.0f}" for rule in RULES)
            print(f"| {name} | {figure} | {means} |", flush=True)
        print(f"The range of loads held {result.means('hourly')['range_held'].mean:.0f}%.")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parts = {"plans": plans, "days": days}
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()


if __name__ == "__main__":
    main()
