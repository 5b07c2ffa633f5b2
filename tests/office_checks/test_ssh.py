"""The board through a real sshd, with the logins that docs/reference/office.md describes."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from haulboard.desk.upkeep import check_store
from tests.office_checks.sshd import running_sshd
from tests.office_checks.terminal import eventually, terminal

pytestmark = pytest.mark.office
HAULBOARD = Path(sys.executable).with_name("haulboard")
SLOW_LINE = f"ProxyCommand={sys.executable} {Path(__file__).with_name('slow_line.py')} %p"


@pytest.fixture
def sshd(office, tmp_path):
    errors = Path(os.environ["HAULBOARD_LOG"])
    settings = f"HAULBOARD_NOW=2027-01-11T05:00 HAULBOARD_LOG={errors} HAULBOARD_USER=desk"
    board = f"{settings} {HAULBOARD} --db {office.path}"
    with running_sshd(tmp_path / "ssh") as server:
        server.allow("desk", board)
        server.allow("wall", f"{board} --view")
        server.allow("deaf", f"trap '' HUP; {board}")
        yield server
    assert eventually(lambda: not boards_and_solvers())
    assert not errors.exists(), errors.read_text()


def boards_and_solvers():
    """Every process that a login to this test's server has started, orphans too."""
    return [
        process
        for process in psutil.process_iter(["environ"])
        if (environment := process.info["environ"] or {}).get("HAULBOARD_USER") == "desk"
        and environment.get("HAULBOARD_LOG") == os.environ["HAULBOARD_LOG"]
    ]


def log_of(office):
    entries = office.desk.snapshot().entries
    return [(entry.report.event, entry.report.truck, entry.recorded_by) for entry in entries]


@pytest.mark.parametrize(
    ("term", "lang", "plain"),
    [
        ("xterm-256color", "C.UTF-8", False),
        ("xterm", "C", True),
        ("linux", "C.UTF-8", True),
        ("vt100", "C", True),
    ],
)
def test_keys_work_on_every_terminal(sshd, office, term, lang, plain):
    with terminal("env", f"TERM={term}", f"LANG={lang}", *sshd.login("desk")) as desk:
        desk.expect("Departures")
        # An é from a Latin-1 terminal, which is not UTF-8.
        desk.type("-H", "e9")
        desk.type("d12 L4", "Enter")
        desk.expect("T12 left")
        assert desk.screen().isascii() == plain
        desk.type("a12", "Enter")
        desk.expect("T12 arrived")
        desk.type("q")
        desk.expect("exit 0")
    assert log_of(office) == [("depart", "T12", "desk"), ("arrive", "T12", "desk")]


def test_the_board_follows_the_windows_size(sshd):
    with terminal(*sshd.login("desk")) as desk:
        desk.expect("Departures")
        for width, height in ((132, 43), (80, 24)):
            desk.tmux("resize-window", "-x", width, "-y", height)

            def fits(width=width, height=height):
                lines = desk.screen().splitlines()
                corners = [line for line in lines if len(line) == width and line[-1] in "┐╮+"]
                return corners and "quit" in lines[height - 1]

            assert eventually(fits), desk.screen()


def test_no_key_is_lost_on_a_slow_line(sshd, office):
    with terminal(*sshd.login("desk", SLOW_LINE)) as desk:
        desk.expect("Departures")
        for keys in ("d1 L1", "d2 L2", "d12 L4", "a1", "a2", "a12"):
            desk.type(keys, "Enter")
        desk.expect("T12 arrived")
    trucks = ("T1", "T2", "T12")
    assert log_of(office) == [
        (event, each, "desk") for event in ("depart", "arrive") for each in trucks
    ]


@pytest.mark.parametrize(
    ("login", "drop"), [("desk", "kill"), ("deaf", "kill"), ("desk", "suspend")]
)
def test_a_dropped_line_leaves_no_process_and_loses_nothing(sshd, office, login, drop):
    """`suspend` is a line that goes silent. `deaf` ignores the hang-up signal, as nohup does."""
    with terminal(*sshd.login(login)) as desk:
        desk.expect("Departures")
        desk.type("d12 L4", "Enter")
        desk.expect("T12 left")
        desk.type("r", "a1")
        assert eventually(lambda: len(boards_and_solvers()) > 1)
        shell = psutil.Process(int(desk.tmux("display-message", "-p", "#{pane_pid}")))
        (client,) = shell.children()
        getattr(client, drop)()
        try:
            assert eventually(lambda: not boards_and_solvers())
        finally:
            if drop == "suspend":
                client.kill()
    assert log_of(office) == [("depart", "T12", "desk")]
    assert check_store(office.path).faults == []


def test_the_wall_screen_follows_the_desk_and_changes_nothing(sshd, office):
    with terminal(*sshd.login("wall")) as wall, terminal(*sshd.login("desk")) as desk:
        wall.expect("Out 0")
        wall.type("d")
        wall.expect("view-only")
        wall.type("1 L1", "Enter")
        desk.expect("Departures")
        desk.type("d12 L4", "Enter")
        wall.expect("Out 1")
    assert log_of(office) == [("depart", "T12", "desk")]


def test_a_login_with_no_terminal_is_told_what_to_do(sshd):
    done = subprocess.run(
        sshd.login("desk", "RequestTTY=no"), input="", capture_output=True, text=True
    )
    assert done.returncode == 1 and "ssh -t" in done.stderr
