"""The board or the slips on paper or in a file, asked for in a few words."""

import os
import shutil
import subprocess
from datetime import date
from pathlib import Path

from haulboard.desk.desk import Desk
from haulboard.desk.records import exporting
from haulboard.desk.records.saving import FORMATS, write_file
from haulboard.desk.reports.answers import Answer
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import count_of, quoted

WORDS = "board|slips [truck] [save|file.txt|.csv|.xlsx]"
_PRINTER_SECONDS = 20


def _print(data: bytes) -> None:
    """To this account's usual printer, which LPDEST or PRINTER can name."""
    program = shutil.which("lp") or shutil.which("lpr")
    if program is None:
        raise Refusal("This computer has no printer set up. Add the word save, or a file's name.")
    try:
        done = subprocess.run(
            [program], input=data, capture_output=True, timeout=_PRINTER_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise Refusal("The printer did not answer. Add the word save, or a file's name.") from None
    if done.returncode:
        cause = quoted(done.stderr.decode(errors="replace").strip())
        raise Refusal(f"Not printed: {cause}. Add the word save, or a file's name.")


def _free_name(stem: str) -> Path:
    names = (Path(f"{stem}{f'-{number}' if number > 1 else ''}.txt") for number in range(1, 10_000))
    return next(name for name in names if not os.path.lexists(name))


def print_or_save(desk: Desk, line: str, day: date | None = None) -> Answer:
    """No file is ever written over."""
    words = line.split()
    what = "board"
    if words and words[0].lower() in ("board", "slip", "slips"):
        what = "board" if words.pop(0).lower() == "board" else "slips"
    target = None
    if words and (words[-1].lower() == "save" or Path(words[-1]).suffix.lower() in FORMATS):
        target = words.pop()
    export = exporting.export_board if what == "board" else exporting.export_slips
    found = export(desk, " ".join(words) or None, day)
    done = f"the {what}, {count_of(len(found.whole.rows), 'trip')}"
    if target is None:
        _print(found.as_bytes("text"))
        return Answer(f"Sent to the printer: {done}.")
    path = Path(target).expanduser()
    if target.lower() == "save":
        path = _free_name(f"{what}-{found.snapshot.day.today.date}")
    if os.path.lexists(path):
        raise Refusal(f"{path} already exists. Choose another name.")
    write_file(path, found.as_bytes(FORMATS[path.suffix.lower()]))
    return Answer(f"Saved {done}, as {path.resolve()}")
