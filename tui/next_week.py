"""Plans next week in the background, while its page is open. Nothing is published."""

import threading
from collections.abc import Callable

from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import in_plain_words
from haulboard.desk.planning.solver import Solver
from haulboard.desk.week.outlook import fresh_outlook
from haulboard.tui.store_reader import NextWeek, StoreReader, read_basis


class NextWeekPlanner:
    """`ended` is called from the plan's own thread."""

    def __init__(self, desk: Desk, reader: StoreReader, ended: Callable[[], object]) -> None:
        self._desk, self._reader, self._ended = desk, reader, ended
        self._thread: threading.Thread | None = None
        self._solver = Solver(eager=False)

    def consider(self) -> None:
        """Start a plan, if the page is open and the store has changed since the last."""
        reader = self._reader
        basis = reader.reading.extras.get(read_basis) if read_basis in reader.wanted else None
        if basis not in (None, reader.next_week.basis) and not self._is_running:
            self._thread = threading.Thread(target=self._plan, args=(basis,), daemon=True)
            self._thread.start()

    @property
    def _is_running(self) -> bool:
        return bool(self._thread and self._thread.is_alive())

    def _plan(self, basis: object) -> None:
        try:
            found = NextWeek(basis, fresh_outlook(self._desk, self._solver, of_next_week=True))
        except Exception as error:
            found = NextWeek(basis, trouble=in_plain_words(error))
        self._reader.next_week = found
        self._ended()

    def stop(self) -> None:
        self._ended = lambda: None
        self._solver.stop()
        if self._thread:
            self._thread.join(timeout=1)
