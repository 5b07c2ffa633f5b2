"""Compiling plain functions with numba, and keeping the result between runs."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, ParamSpec, TypeVar

import numba
from numba.extending import register_jitable

from haulboard.engine.planning.busy import COMPILING

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_registered: set[FunctionType] = set()


def _package_of(thing: object) -> str:
    name = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")
    return str(name).partition(".")[0]


def _named_in(function: FunctionType) -> Iterator[object]:
    """The globals that a function uses, those of our modules among them, and its types."""
    names = function.__code__.co_names
    for thing in (function.__globals__[name] for name in names if name in function.__globals__):
        if not isinstance(thing, ModuleType):
            yield thing
        elif _package_of(thing) == _package_of(function):
            yield from (vars(thing)[name] for name in names if name in vars(thing))
    yield from function.__annotations__.values()


def _reached_from(function: FunctionType) -> tuple[list[FunctionType], str]:
    """Every function of ours that it calls, and a hash of all that goes into their machine code."""
    functions, files, constants = [function], set[str](), [numba.__version__]
    for each in functions:
        for thing in (each, *_named_in(each)):
            if isinstance(thing, int | float | tuple):
                constants.append(repr(thing))
            elif isinstance(thing, FunctionType | type) and _package_of(thing) == _package_of(
                function
            ):
                files.add(str(sys.modules[thing.__module__].__file__))
                if isinstance(thing, FunctionType) and thing not in functions:
                    functions.append(thing)
    sources = b"".join(Path(file).read_bytes() for file in sorted(files))
    return functions, hashlib.sha256(sources + repr(constants).encode()).hexdigest()[:16]


def compiled(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Neither it nor what it calls may make an array: counting references would take most time.

    The machine code is kept beside the source, or in the user's cache folder if the install is
    read-only. With neither to write to, each process compiles it afresh.
    """
    assert isinstance(function, FunctionType)
    functions, version = _reached_from(function)
    called_directly = [each for each in _named_in(function) if isinstance(each, FunctionType)]
    for each in {*functions[1:]} - _registered:
        # The planner's own functions take dozens of arrays, which only inlining passes cheaply.
        # The outermost are left alone, since each level of inlining compiles all below it again.
        is_inner = each.__module__.startswith(__package__) and each not in called_directly
        register_jitable(forceinline=is_inner, **_OPTIONS)(each)
    _registered.update(functions[1:])
    # numba watches only the file that it compiles, so the name tells one version from another.
    entry = FunctionType(function.__code__, function.__globals__)
    entry.__qualname__ = f"{function.__name__}_{version}"
    try:
        machine_code: Any = numba.njit(cache=True, **_OPTIONS)(entry)
    except RuntimeError:
        machine_code = numba.njit(**_OPTIONS)(entry)

    def call(*arguments: _Arguments.args, **_: _Arguments.kwargs) -> _Result:
        nonlocal machine_code
        if machine_code.signatures:
            result: _Result = machine_code(*arguments)
        else:
            COMPILING.set()
            try:
                machine_code, result = _first_call(machine_code, function.__name__, arguments)
            finally:
                COMPILING.clear()
        return result

    return call


def _first_call(machine_code: Any, name: str, arguments: tuple[Any, ...]) -> tuple[Any, Any]:
    """A cache that is damaged or outdated is cleared, and one that can't be is done without."""
    folder, version = machine_code.stats.cache_path, machine_code.py_func.__qualname__
    files = list(Path(folder).glob(f"*.{name}_*.nb[ic]")) if folder else []
    for gone in ([each for each in files if version not in each.name], files):
        for path in gone:
            _remove(path)
        # A damaged file can fail in any way. A fault in the code itself fails again below.
        with suppress(Exception):
            return machine_code, machine_code(*arguments)
    uncached = numba.njit(**_OPTIONS)(machine_code.py_func)
    return uncached, uncached(*arguments)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
