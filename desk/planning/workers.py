"""Worker processes for long runs, which neither hang nor outlive their command."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from typing import Any, TypeVar

from haulboard.engine.refusal import Refusal

_MOST_WORKERS = 8
Done = TypeVar("Done")


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def on_every_core(
    work: Callable[..., Done], jobs: Sequence[tuple[Any, ...]], progress: Callable[[], None]
) -> list[Done]:
    """`work(*job)` for each job, in order. `progress` is called after each."""
    workers = min(len(jobs), os.cpu_count() or 1, _MOST_WORKERS)
    others, done = set(multiprocessing.active_children()), []
    # Spawned, because HiGHS's threads would not survive a fork.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        for future in [pool.submit(work, *job) for job in jobs]:
            done.append(future.result())
            progress()
    except BrokenProcessPool:
        raise Refusal(
            "A simulation's process died, perhaps for lack of memory. There are no results."
        ) from None
    finally:
        # The pool itself would wait for the jobs that are under way.
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown()
    return done
