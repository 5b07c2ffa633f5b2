"""Compiling plain functions with numba, and keeping the result between runs."""

import hashlib
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, cast

import numba
from numba.extending import register_jitable

Function = Callable[..., Any]
_registered: set[Function] = set()


def compiled(
    function: Function, calls: Iterable[Function] = (), folded_in: Iterable[Function] = ()
) -> Function:
    """`calls` and `folded_in` are the plain functions that it calls, however indirectly.

    None of them may make an array: counting references to arrays would take most of the time.
    The machine code is kept beside the source, or in the user's cache folder if the install is
    read-only. With neither to write to, each process compiles it afresh.
    """
    inline = dict.fromkeys(calls, False) | dict.fromkeys((function, *folded_in), True)
    for each in inline.keys() - _registered:
        register_jitable(_nrt=False, forceinline=inline[each], error_model="numpy")(each)
    _registered.update(inline)
    files = sorted({str(sys.modules[each.__module__].__file__) for each in inline})
    sources = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()
    # numba's cache watches only the file that it compiles, and the values that this closes over.
    version = int(sources[:12], 16) + 1

    def entry(*arguments: Any) -> Any:
        assert version
        return function(*arguments)

    entry.__qualname__ = function.__name__
    try:
        machine_code = numba.njit(cache=True)(entry)
    except RuntimeError:
        machine_code = numba.njit(entry)
    return cast(Function, machine_code)
