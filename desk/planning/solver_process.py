"""The solver's own process: one task in on standard input, plans out as they improve."""

import contextlib
import gc
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable

from haulboard.engine.planning.busy import COMPILING
from haulboard.engine.refusal import Refusal

_SECONDS_BETWEEN_SIGNS = 1


def _show_life_while_compiling(send: Callable[[str, object], None]) -> None:
    """So that a long compile is not taken for a stall."""
    with contextlib.suppress(BrokenPipeError):
        while COMPILING.wait():
            send("compiling", None)
            time.sleep(_SECONDS_BETWEEN_SIGNS)


def _die_with_parent() -> None:
    # A raw read, since a buffered one would hold a lock that Python needs to exit.
    while os.read(0, 1):
        pass
    os._exit(1)


def main() -> None:
    gc.set_threshold(200_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(OSError):
        os.nice(5)
    # Anything that a library prints must not land among the messages.
    messages = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sending = threading.Lock()

    def send(kind: str, content: object) -> None:
        with sending:
            pickle.dump((kind, content), messages)
            messages.flush()

    # numba would take a third of a second to load SciPy's linear algebra, which it has no use for.
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]
    try:
        from haulboard.engine.planning.planner import plan_day

        task = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_die_with_parent, daemon=True).start()
        threading.Thread(target=_show_life_while_compiling, args=[send], daemon=True).start()
        send("done", plan_day(task, lambda news: send("news", news)))
    except (EOFError, BrokenPipeError):
        pass
    except Refusal as refusal:
        send("refused", str(refusal))
    except Exception:
        send("failed", traceback.format_exc())
    os._exit(0)


if __name__ == "__main__":
    main()
