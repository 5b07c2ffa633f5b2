"""The board as a process, on a real pseudo-terminal."""

import re
import signal
from contextlib import ExitStack, closing

import psutil
import pytest

from benchmarks.pseudo_terminal import HAULBOARD, PseudoTerminal
from haulboard.desk.errors_log import log_path
from tests.tui.dispatcher import logged


@pytest.fixture
def start(office):
    """Call it for a board on the office's store, at 06:50 with T12 and T1 out."""
    office.radio("depart 12 L1")
    office.radio("depart 1 L2")
    office.at("06:50").replan()

    def start_one(*arguments, **environment):
        environment = {"HAULBOARD_NOW": "2027-01-11T06:50", **environment}
        return stack.enter_context(closing(PseudoTerminal([*HAULBOARD, *arguments], environment)))

    with ExitStack() as stack:
        yield start_one
    assert not log_path().exists(), log_path().read_text()


def test_with_no_terminal_the_board_says_so(haulboard):
    code, output, errors = haulboard()
    assert (code, output) == (1, "") and "needs a terminal" in errors


def test_with_no_terminal_the_demo_prints_the_board(haulboard, tmp_path):
    code, output, _ = haulboard("demo")
    assert code == 0 and "Departures" in output and "Inventory" in output
    assert not (tmp_path / "yard.db").exists()


def test_keys_typed_before_it_starts_all_count(start, office):
    terminal = start()
    terminal.type(b"a12\rd2 L4\ra9\x1bnCaf\xe9 \xc3\xa9t\xc3\xa9\ra77\rq")
    assert terminal.wait_for_exit() == 0
    assert logged(office.desk)[2:] == [
        "T12 arrived 06:50",
        "T2 left 06:50 for L4 Cedar",
        "Note: Café été",
    ]
    assert b"no truck" in terminal.output.rpartition(b"\x1b[?1049l")[2]


@pytest.mark.parametrize("how", ["input ends", "SIGHUP"])
@pytest.mark.quick_cases(1)
def test_losing_the_terminal_leaves_no_process_and_loses_nothing(start, office, how):
    terminal = start()
    terminal.wait_for("Departures")
    terminal.type(b"x3\na12\n")
    terminal.wait_for("re-planning")
    solvers = psutil.Process(terminal.process.pid).children()
    terminal.hang_up()
    if how == "SIGHUP":
        terminal.process.send_signal(signal.SIGHUP)
    terminal.process.wait(10)
    assert not psutil.wait_procs(solvers, timeout=5)[1]
    assert logged(office.desk)[2:] == ["T3 down 06:50", "T12 arrived 06:50"]


@pytest.mark.parametrize(
    ("environment", "is_ascii", "has_colour"),
    [
        ({"LANG": "C"}, True, True),
        ({"TERM": "vt100"}, True, False),
        ({"NO_COLOR": "1"}, False, False),
    ],
)
@pytest.mark.quick_cases(2)
def test_old_terminals_get_plain_bytes_and_an_idle_board_none(
    start, environment, is_ascii, has_colour
):
    terminal = start(**environment)
    terminal.wait_for("q quit")
    terminal.listen(0.3)
    assert terminal.listen(0.8) == 0
    assert terminal.output.isascii() == is_ascii
    styles = b";".join(re.findall(rb"\x1b\[([\d;]*)m", terminal.output))
    codes = {int(code or 0) for code in styles.split(b";")}
    assert not codes & {5, 38, 48}, "no blinking, and only the 16 colours"
    assert bool(codes & set(range(30, 38))) == has_colour
