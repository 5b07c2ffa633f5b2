"""Types of array, and small tools for them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def record_type(fields: type) -> np.dtype[Any]:
    """A class's annotations as a record that numba can read by name.

    A field that is itself an array has its length as its value.
    """
    return np.dtype(
        [
            (name, np.intp if kind is int else float, getattr(fields, name, ()))
            for name, kind in fields.__annotations__.items()
        ],
        align=True,
    )


def records(fields: type, *shape: int) -> Any:
    """An array of such records, all zero."""
    return np.zeros(shape, record_type(fields)).view(np.recarray)


def padded(lists: Iterable[list[int]], blank: int) -> Ints:
    """Lists of unlike lengths as the rows of one array."""
    rows = list(lists)
    width = max(map(len, rows), default=0) or 1
    return np.array([row + [blank] * (width - len(row)) for row in rows], np.intp).reshape(
        -1, width
    )


def spread_out(first: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """For runs of numbers: each number's run, and the number."""
    run = np.repeat(np.arange(len(first)), counts)
    return run, np.arange(len(run)) + (first - (np.cumsum(counts) - counts))[run]
