"""Unexpected errors go to a file, not to the dispatcher's screen."""

import logging
import os
from pathlib import Path

from haulboard.engine.refusal import Refusal


def log_path() -> Path:
    if setting := os.environ.get("HAULBOARD_LOG"):
        return Path(setting)
    from platformdirs import user_log_path

    return user_log_path("haulboard") / "errors.log"


class _ErrorFile(logging.Handler):
    """Opens the file only when there is something to write, and keeps it small."""

    def emit(self, record: logging.LogRecord) -> None:
        from logging.handlers import RotatingFileHandler

        try:
            path = log_path()
            path.parent.mkdir(parents=True, exist_ok=True)
            file = RotatingFileHandler(path, "a", 1_000_000, 1, "utf-8", errors="backslashreplace")
            file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            file.emit(record)
            file.close()
        except OSError:
            # With a full disk there is nowhere left to say so.
            pass


def start_logging() -> None:
    logger = logging.getLogger("haulboard")
    if not logger.handlers:
        logging.raiseExceptions = False
        logger.addHandler(_ErrorFile())
        logger.propagate = False


def log_unexpected(error: BaseException) -> str:
    """Write the traceback to the log file, and return a line for the user."""
    start_logging()
    logging.getLogger("haulboard").error("Unexpected error", exc_info=error)
    return f"Something went wrong ({type(error).__name__}). The details are in {log_path()}."


def in_plain_words(error: Exception) -> str:
    """A refusal as it is. Anything else goes to the log file, and the user is told where."""
    return str(error) if isinstance(error, Refusal) else log_unexpected(error)
