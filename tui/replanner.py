"""Re-plans in the background, one at a time, so that the keys never wait for the solver."""

import threading
import time
from collections.abc import Callable
from datetime import date

from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import in_plain_words
from haulboard.desk.planning.replanning import replan
from haulboard.desk.planning.solver import Solver

_FIRST_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 15.0, 300.0


class Replanner:
    """`ended` is called from the re-plan's own thread."""

    def __init__(self, desk: Desk, ended: Callable[[], object]) -> None:
        self._desk = desk
        self._ended = ended
        self._thread: threading.Thread | None = None
        self._solver: Solver | None = None
        self._stopped = False
        self._wait = _FIRST_WAIT_SECONDS
        self._not_before = 0.0
        self.asked = False
        self.running = False
        self.trouble: str | None = None

    def consider(self, due: bool, day: date | None = None) -> bool:
        """Start one if it was `asked` for, or is due and the last did not fail just now."""
        if self.running or self._stopped or self._desk.view_only:
            return False
        if not (due or self.asked):
            self.trouble = None if time.monotonic() >= self._not_before else self.trouble
            return False
        if not self.asked and time.monotonic() < self._not_before:
            return False
        if_due, self.asked, self.running = not self.asked, False, True
        self._thread = threading.Thread(target=self._replan, args=(if_due, day), daemon=True)
        self._thread.start()
        return True

    def _replan(self, if_due: bool, day: date | None) -> None:
        try:
            self._solver = Solver()
            if not self._stopped:
                replan(
                    self._desk,
                    date=day,
                    if_due=if_due,
                    solver=self._solver,
                    abandoned=lambda: self._stopped,
                )
            self.trouble, self._wait, self._not_before = None, _FIRST_WAIT_SECONDS, 0
        except Exception as error:
            if not self._stopped:
                self.trouble = f"The re-plan failed: {in_plain_words(error)}"
            self._not_before = time.monotonic() + self._wait
            self._wait = min(2 * self._wait, _LONGEST_WAIT_SECONDS)
        finally:
            if self._solver:
                self._solver.stop()
            if not self._stopped:
                self._ended()

    def stop(self) -> None:
        """Kill the solver. What it had found is not published."""
        self._stopped = True
        if self._solver:
            self._solver.stop()
        if self._thread:
            self._thread.join(timeout=1)
