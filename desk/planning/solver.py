"""Running the planner in a process that can be killed, because HiGHS's time limit is not hard."""

import contextlib
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from haulboard.desk.errors_log import start_logging
from haulboard.engine.refusal import Refusal

if TYPE_CHECKING:
    from haulboard.engine.model.plan import Plan
    from haulboard.engine.planning.task import Task

# Default solves stop on work done, long before this. It is for a solver that goes silent.
STALLED_SECONDS = 60.0
# Even when its time is already spent, a yard of ordinary size gets a whole rough plan.
_LEAST_SECONDS = 0.2
# Kept back from a limit, to publish and print the plan.
_SECONDS_A_TRUCK = 0.0004
_PROCESS = "haulboard.desk.planning.solver_process"
# Of what a solver that died wrote to standard error, which go to the error log.
_LAST_LINES = 100
_Messages = queue.SimpleQueue[tuple[str, Any]]


class Solver:
    """Each solve has a process of its own.

    If `eager`, the first starts at once, so that it loads HiGHS while the caller reads the store.
    """

    def __init__(self, *, eager: bool = True) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._started, self._stopped = time.monotonic(), False
        self._is_ready = eager
        if eager:
            self._start()

    def _start(self) -> None:
        self._started = time.monotonic()
        with contextlib.suppress(OSError):
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-X", "faulthandler", "-m", _PROCESS],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"},
            )

    def solve(
        self,
        task: "Task",
        seconds: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "Plan":
        """If the solver did not finish, the best plan so far, marked `interrupted`."""
        limit = seconds if seconds is not None or task.exact else STALLED_SECONDS
        if not (self._is_ready or self._stopped):
            self._start()
        self._is_ready = False
        messages: _Messages = queue.SimpleQueue()
        talk = (self.process, pickle.dumps(task), messages)
        threading.Thread(target=_converse, args=talk, daemon=True).start()
        # With a limit to keep, the fallback is made while the solver works, not after it.
        best, ends = None, None
        if limit is not None:
            kept_back = min(limit / 2, _SECONDS_A_TRUCK * len(task.yard.truck_names))
            ends = self._started + limit - kept_back
        if ends and seconds is not None:
            latest = max(ends, time.monotonic() + _LEAST_SECONDS)
            best = task.rough_plan(lambda: time.monotonic() < latest)
        try:
            while True:
                left = None if ends is None else max(0.0, ends - time.monotonic())
                kind, content = messages.get(timeout=left)
                if kind == "done":
                    done: Plan = content
                    return done
                if kind == "refused":
                    raise Refusal(content)
                if kind == "failed":
                    if not self._stopped:
                        start_logging()
                        logging.getLogger("haulboard").error("The solver failed: %s", content)
                    why = "the solver stopped unexpectedly"
                    break
                if ends and seconds is None:
                    ends = time.monotonic() + STALLED_SECONDS
                if kind == "compiling":
                    continue
                if not isinstance(content, str):
                    best = content
                elif progress:
                    progress(content)
        except queue.Empty:
            why = f"the solver reached its limit of {limit:g} seconds"
        except KeyboardInterrupt:
            if not task.exact:
                raise
            why = "the search was stopped by hand"
        finally:
            self._kill()
        return replace(best or task.rough_plan(), interrupted=why)

    def _kill(self) -> None:
        if process := self.process:
            process.kill()
            process.wait()

    def stop(self) -> None:
        """For good. Another thread may call this to cut a solve short."""
        self._stopped = True
        self._kill()


def _converse(process: subprocess.Popen[bytes] | None, task: bytes, messages: _Messages) -> None:
    if not (process and process.stdin and process.stdout and process.stderr):
        messages.put(("failed", "no process could be started"))
        return
    last_words: deque[bytes] = deque(maxlen=_LAST_LINES)
    listener = threading.Thread(target=last_words.extend, args=[process.stderr], daemon=True)
    listener.start()
    # One that failed before it read its task has still said why.
    with contextlib.suppress(OSError, ValueError):
        process.stdin.write(task)
        process.stdin.flush()
    with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(process.stdout))
    process.kill()
    listener.join()
    said = b"".join(last_words).decode(errors="replace")
    messages.put(("failed", f"its process ended with status {process.wait()}.\n{said}"))
    for pipe in process.stdin, process.stdout, process.stderr:
        with contextlib.suppress(OSError):
            pipe.close()
