"""Draw docs/board.svg: the real board, on the starter yard with a made-up morning behind it."""

import argparse
import asyncio
import re
import tempfile
from contextlib import closing
from pathlib import Path

from benchmarks.midday import PlayedYard
from haulboard.desk.files import starter_toml
from haulboard.desk.planning.replanning import replan
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.file import parse_yard
from haulboard.tui.app import BoardApp

TARGET = Path(__file__).parent.parent / "docs" / "board.svg"


def morning(folder: Path) -> PlayedYard:
    """09:42, with one truck that has not been heard from."""
    yard = parse_yard(starter_toml().encode())
    played = PlayedYard(folder / "yard.db", yard, parse_iso("2027-01-11T04:00", yard.zone))
    for _ in range(5):
        played.play_until(played.now + HOUR)
        replan(played.desk)
    played.hold_up_next_truck(HOUR)
    played.play_until(played.now + 42 * MINUTE)
    replan(played.desk, if_due=True)
    return played


async def photograph(played: PlayedYard, size: tuple[int, int], keys: str) -> str:
    app = BoardApp(played.desk)
    async with app.run_test(size=size) as pilot:
        assert app.controller
        truck = app.controller.reader.board.due_in[0].name
        await pilot.press("a", *truck, "enter")
        await app.controller.queue.caught_up()
        await pilot.press(*keys)
        await pilot.pause()
        picture = app.export_screenshot(title="haulboard", simplify=True)
    # The picture stands alone, in the reader's own fixed-width font.
    picture = re.sub(r"@font-face \{.*?\}\s*", "", picture, flags=re.DOTALL)
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
    picture = picture.replace("font-size: 20px", "font-size: 20.26px")
    return picture.replace("Fira Code,", '"DejaVu Sans Mono", Menlo, Consolas,')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=TARGET)
    parser.add_argument("--size", nargs=2, type=int, default=(80, 24), metavar=("WIDTH", "HEIGHT"))
    parser.add_argument("--keys", default="", help="pressed before the picture is taken")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        played = morning(Path(folder))
        with closing(played.desk):
            picture = asyncio.run(photograph(played, tuple(options.size), options.keys))
    options.file.write_text(picture, "utf-8")


if __name__ == "__main__":
    main()
