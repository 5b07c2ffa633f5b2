"""`haulboard plan` beside a plain MILP: time, memory and quality, each as a whole process."""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import tomli_w

from benchmarks.measure import Run, measure
from benchmarks.yards import SIZES, made_up_yard

_DATE = ("--date", "2027-01-11")
_USUAL = Path(__file__).parent.parent / "examples" / "usual.toml"
_FIGURES = ("shortfall", "profit", "bound", "trucks")
_HEADINGS = ("yard", "method", "seconds", "peak MB", *_FIGURES, "times faster")
_WIDTHS = (16, 10, 8, 7, 9, 10, 10, 6, 12)


def standard_yards(folder: Path) -> list[Path]:
    """The usual example, and made-up yards of the two larger sizes."""
    paths = [folder / "large.toml", folder / "tenfold.toml"]
    for path in paths:
        path.write_text(tomli_w.dumps(made_up_yard(*SIZES[path.stem])))
    return [_USUAL, *paths]


def table(yards: list[Path], limit: float) -> Iterator[str]:
    """Markdown, a line at a time, since the baseline can take minutes."""
    yield _row(*_HEADINGS)
    yield _row(*("-" * width for width in _WIDTHS))
    notes = []
    for yard in yards:
        ours = _run(str(Path(sys.executable).with_name("haulboard")), "plan", str(yard), "--json")
        plain = _run(sys.executable, "-m", "benchmarks.plain_milp", str(yard), limit=limit)
        over = "> " if plain.timed_out else ""
        ratio = f"{over}{plain.seconds / ours.seconds:.1f}"
        goals_reached = plain.stdout.splitlines() or ["{}"]
        yield _row(yard.stem, "haulboard", *_cells(ours, ours.stdout), ratio)
        yield _row(yard.stem, "plain MILP", *_cells(plain, goals_reached[-1]), "")
        if plain.timed_out:
            notes.append(
                f"On {yard.stem} the plain MILP was killed after {limit:g} s. "
                "A dash is a goal that it had not finished."
            )
    if notes:
        yield "\n" + "\n".join(notes)


def _run(*command: str, limit: float | None = None) -> Run:
    run = measure([*command, *_DATE], limit=limit)
    if run.exit_code and not run.timed_out:
        raise SystemExit(f"{' '.join(command)} failed:\n{run.stderr}")
    return run


def _cells(run: Run, printed: str) -> list[str]:
    figures = json.loads(printed)
    return [
        f"> {run.seconds:.0f}" if run.timed_out else f"{run.seconds:.2f}",
        f"{run.peak_megabytes:.0f}",
        *(f"{figures[key] + 0:.10g}" if key in figures else "-" for key in _FIGURES),
    ]


def _row(*cells: str) -> str:
    padded = (cell.ljust(width) for cell, width in zip(cells, _WIDTHS, strict=True))
    return f"| {' | '.join(padded)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "yards", nargs="*", type=Path, metavar="YARD.toml", help="default: usual, large and tenfold"
    )
    parser.add_argument(
        "--baseline-seconds", type=float, default=600, help="when to kill the plain MILP (600)"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        yards = arguments.yards or standard_yards(Path(folder))
        for line in table(yards, arguments.baseline_seconds):
            print(line, flush=True)


if __name__ == "__main__":
    main()
