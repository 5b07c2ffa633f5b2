"""How quick and how quiet the board is at midday, on a real pseudo-terminal, beside baselines."""

import argparse
import asyncio
import gc
import math
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import cycle, islice
from pathlib import Path

import psutil

from benchmarks.measure import measure
from benchmarks.midday import PlayedYard
from benchmarks.pseudo_terminal import HAULBOARD, PseudoTerminal
from benchmarks.yards import SIZES, made_up_yard
from haulboard.cli.output import table
from haulboard.desk.board.read_model import read_board
from haulboard.desk.files import load_yard
from haulboard.desk.planning.replanning import replan
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.file import yard_from_document
from haulboard.tui.app import BoardApp

USUAL = Path(__file__).parent.parent / "examples" / "usual.toml"
BARE_TEXTUAL = """
from textual.app import App
from textual.widgets import Static
class Bare(App):
    def compose(self): yield Static("ready")
    def on_key(self, event): self.query_one(Static).update(f"pressed {event.key}")
Bare().run()
"""
# Each key, and what shows that it has reached the screen. Ctrl+C backs out of a prompt as Esc does.
BOARD_KEYS = (
    *((b"a", "arrive>"), (b"1", "> 1"), (b"2", "> 12"), (b"\x7f", "> 1 "), (b"\x03", "? help")),
    *((b"d", "depart>"), (b"\x03", "? help"), (b"t", "Trucks"), (b"t", "Departures")),
    *(
        (b"/", "find>"),
        (b"1", "> 1"),
        (b"\x03", "? help"),
        (b"h", "Crane"),
        (b"\x1b", "Departures"),
    ),
)
Figures = dict[str, float]
KEY, REPLANNING_KEY = "key to screen, p95 (ms)", "the same during a re-plan (ms)"
ANSWER, COMMAND = "Enter to a saved arrival's answer, p95 (ms)", "haulboard arrive, median (s)"
REPLAN = "haulboard replan, median (s)"
CPU, BYTES = "idle (% of a core)", "idle (bytes a second)"
TARGETS = {
    KEY: 50,
    REPLANNING_KEY: 50,
    ANSWER: None,
    CPU: 1,
    BYTES: 200,
    COMMAND: 0.7,
    REPLAN: None,
}


def p95(seconds: list[float]) -> float:
    return 1000 * statistics.quantiles(seconds, n=20, method="inclusive")[-1]


def time_key(terminal: PseudoTerminal, key: bytes, sign: str) -> float:
    terminal.listen(0.04)
    began = time.perf_counter()
    terminal.type(key)
    terminal.wait_for(sign)
    return time.perf_counter() - began


def idle_figures(terminal: PseudoTerminal, seconds: float) -> Figures:
    process = psutil.Process(terminal.process.pid)
    terminal.listen(1)
    before = sum(process.cpu_times()[:2])
    sent = terminal.listen(seconds)
    return {CPU: 100 * (sum(process.cpu_times()[:2]) - before) / seconds, BYTES: sent / seconds}


def median_seconds(run: Callable[[int], list[str]], count: int, env: dict[str, str]) -> float:
    runs = [measure(run(number), env=os.environ | env) for number in range(count)]
    assert not any(each.exit_code for each in runs), runs
    return statistics.median(each.seconds for each in runs)


def baselines(keys: int, idle: float) -> Figures:
    with closing(PseudoTerminal([sys.executable, "-c", BARE_TEXTUAL])) as terminal:
        terminal.wait_for("ready")
        figures = idle_figures(terminal, idle)
        letters = islice(cycle("ab"), keys)
        key = p95([time_key(terminal, each.encode(), f"pressed {each}") for each in letters])
    python = median_seconds(lambda _: [sys.executable, "-c", "import sqlalchemy"], 7, {})
    return figures | {KEY: key, REPLANNING_KEY: key, ANSWER: key, COMMAND: python, REPLAN: python}


def keys_during_replans(terminal: PseudoTerminal, trucks: Iterator[str], keys: int) -> list[float]:
    """Only keys that begin and end with the solver running count. Each re-plan has a new fact."""
    process, times = psutil.Process(terminal.process.pid), []
    while len(times) < keys:
        if not process.children():
            time_key(terminal, f"e{next(trucks)} +40\r".encode(), "now due")
        for key, sign in BOARD_KEYS:
            was_solving, seconds = process.children(), time_key(terminal, key, sign)
            times += [seconds] if was_solving and process.children() else []
    return times


def board_figures(yard: Yard, folder: Path, keys: int, idle: float) -> Figures:
    played = PlayedYard(folder / "yard.db", yard, parse_iso("2027-01-11T03:30", yard.zone))
    with closing(played.desk):
        played.play_until(played.now + 8.5 * HOUR)
        replan(played.desk)
        out = [truck.name for truck in read_board(played.desk.snapshot()).due_in]

    def at(minutes: int) -> dict[str, str]:
        now = played.now + minutes * MINUTE
        return {"HAULBOARD_DB": str(folder / "yard.db"), "HAULBOARD_NOW": now.isoformat()}

    with closing(PseudoTerminal(HAULBOARD, at(1))) as terminal:
        terminal.wait_for("Departures")
        figures = idle_figures(terminal, idle)
        whole_rounds = BOARD_KEYS * math.ceil(keys / len(BOARD_KEYS))
        figures[KEY] = p95([time_key(terminal, *each) for each in whole_rounds])
        answers = []
        for truck in islice(cycle(out), max(2, keys // 10)):
            time_key(terminal, f"a{truck}".encode(), f"> {truck}")
            answers.append(time_key(terminal, b"\r", f"{truck} arrived"))
            time_key(terminal, b"z", f"Undone: {truck}")
            terminal.listen(0.3)
        figures[ANSWER] = p95(answers)
        figures[REPLANNING_KEY] = p95(keys_during_replans(terminal, cycle(out), keys))
        terminal.type(b"q")
        terminal.wait_for_exit()
    figures[COMMAND] = median_seconds(lambda n: [*HAULBOARD, "arrive", out[n]], 7, at(30))

    def replan_after_a_delay(number: int) -> list[str]:
        measure([*HAULBOARD, "eta", out[7 + number], "+60"], env=os.environ | at(36))
        return [*HAULBOARD, "replan"]

    figures[REPLAN] = median_seconds(replan_after_a_delay, 5, at(36))
    return figures


async def megabytes_by_day(folder: Path, days: int) -> list[float]:
    """One open board through whole days of reports, with its own re-plan every hour."""
    yard = load_yard(USUAL)
    played = PlayedYard(folder / "week.db", yard, parse_iso("2027-01-11T00:00", yard.zone))
    app, sizes = BoardApp(played.desk), []
    with closing(played.desk):
        async with app.run_test(size=(140, 45)) as pilot:
            assert app.controller
            for _ in range(days):
                for _ in range(24):
                    await asyncio.to_thread(played.play_until, played.now + HOUR)
                    await app.controller.refresher.look_now()
                    while app.controller.reader.board.replan_due:
                        await asyncio.sleep(0.05)
                    await pilot.press("g", "L", "escape")
                gc.collect()
                sizes.append(psutil.Process().memory_info().rss / 1e6)
    return sizes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--yards", nargs="*", choices=SIZES, default=["usual", "tenfold"])
    parser.add_argument("--keys", type=int, default=200)
    parser.add_argument("--idle", type=float, default=60, help="seconds")
    parser.add_argument("--days", type=int, default=7, help="for the memory; 0 leaves it out")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        # First, before the larger yards have left room in this process for a leak to hide in.
        sizes = asyncio.run(megabytes_by_day(Path(folder), options.days)) if options.days else []
        base, columns = baselines(options.keys, options.idle), {}
        for name in options.yards:
            made_up = yard_from_document(made_up_yard(*SIZES[name]))
            yard = load_yard(USUAL) if name == "usual" else made_up
            columns[name] = board_figures(yard, Path(folder, name), options.keys, options.idle)
    rows = [["", "target", "baseline", *columns]]
    for label, target in TARGETS.items():
        rows.append([label, str(target or ""), f"{base[label]:.3g}"])
        for figures in columns.values():
            ratio = f" ({figures[label] / base[label]:.1f}x)" if base[label] else ""
            missed = " MISSED" if target and figures[label] > target else ""
            rows[-1].append(f"{figures[label]:.3g}{ratio}{missed}")
    print(*table(rows), sep="\n")
    print("Baselines: a bare Textual app; for the commands, Python importing SQLAlchemy.")
    if sizes:
        print("One open board on usual, MB after each day:", *(f"{size:.1f}" for size in sizes))
        print(f"The last day is {sizes[-1] / sizes[0]:.2f} times the first.")


if __name__ == "__main__":
    main()
