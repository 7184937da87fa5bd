"""Compiles one kernel with Numba, or loads it from a cache. Importing this module imports Numba.

Numba by itself reads only a cache that it can write to, and fails on one that is damaged. Here every folder
that may hold the kernel is read, and a damaged file is a miss.

Run as a module, with a kernel's module, name and folder, it fills that folder.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from inspect import getfile, getmembers, isfunction, signature
from pathlib import Path
from typing import Any, TypeAlias, get_args

import numba
from numba.core import caching, event
from numba.core.registry import cpu_target
from numba.extending import register_jitable

Function: TypeAlias = Callable[..., Any]

_USUAL_LOCATORS = "UserProvidedCacheLocator", "InTreeCacheLocator", "UserWideCacheLocator"  # in Numba's order
_decorating = threading.Lock()


class FolderLocator(caching.InTreeCacheLocator):  # type: ignore[misc]
    """Tells Numba to cache the `wanted` function in the folder beside it, whether or not that is writable."""

    wanted: tuple[Function, Path] | None = None

    def __init__(self, function: Function, source: str, folder: Path) -> None:
        super().__init__(function, source)
        self._folder = folder

    def get_cache_path(self) -> str:
        return str(self._folder)

    @classmethod
    def from_function(cls, function: Function, source: str) -> "FolderLocator | None":
        return cls(function, source, cls.wanted[1]) if cls.wanted and cls.wanted[0] is function else None


class _Refusal(event.Listener):  # type: ignore[misc]
    """Stops this thread when Numba, having found nothing in the cache, is about to compile."""

    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, _: object) -> None:
        if threading.current_thread() is self._thread:
            raise LookupError("the kernel is not in this cache")

    def on_end(self, _: object) -> None:
        pass


def is_disabled() -> bool:
    return bool(numba.config.DISABLE_JIT)


def cache_folders(function: Function) -> list[Path]:
    """Where Numba would cache the function: in NUMBA_CACHE_DIR, or else beside it or in the user's home."""
    return [Path(locator.get_cache_path()) for locator in _locators(function)]


def writable_folder(function: Function) -> Path | None:
    for locator in _locators(function):
        with suppress(OSError):
            locator.ensure_cache_path()
            return Path(locator.get_cache_path())
    return None


def _locators(function: Function) -> list[caching.InTreeCacheLocator]:
    names = _USUAL_LOCATORS[:1] if numba.config.CACHE_DIR else _USUAL_LOCATORS[1:]
    return [getattr(caching, name)(function, getfile(function)) for name in names]


def load(function: Function, folder: Path) -> Function | None:
    """The kernel, if the folder holds it whole. This never compiles."""
    # Unpickling a damaged file can raise any error.
    with suppress(Exception), event.install_listener("numba:compile", _Refusal()):
        return _build(function, folder)
    return None


def compile_into(function: Function, folder: Path | None) -> Function:
    """Compile the kernel, which takes seconds, and cache it in the folder if that can be done."""
    if folder is not None:
        with suppress(Exception):
            return _build(function, folder)
        with suppress(OSError):
            for damaged in folder.glob(f"{Path(getfile(function)).stem}.{function.__name__}-*.nb[ic]"):
                damaged.unlink(missing_ok=True)
            return _build(function, folder)
    return _build(function, None)


def _build(function: Function, folder: Path | None) -> Function:
    # Kernels allocate nothing, so they need not count references. The switch is private, and may go.
    options = {"nogil": True} | ({"_nrt": False} if hasattr(cpu_target.options, "_nrt") else {})
    with _decorating:
        for _, helper in getmembers(sys.modules[function.__module__], isfunction):
            if helper is not function and not hasattr(helper, "registered"):
                vars(register_jitable(**options)(helper))["registered"] = True
        dispatcher = numba.njit(**options)(function)
        if folder is not None:
            with _cached_in(function, folder):
                dispatcher.enable_caching()
    dispatcher.compile(_signature(function))
    dispatcher.disable_compile()
    return dispatcher  # type: ignore[no-any-return]


def _signature(function: Function) -> tuple[object, ...]:
    return tuple(_numba_type(parameter.annotation) for parameter in signature(function).parameters.values())


def _numba_type(annotation: object) -> object:
    """Of `int`, `float`, or a type from `arrays.py`.

    >>> from slotfit.kernels.arrays import Int16Table
    >>> print(_numba_type(int), _numba_type(Int16Table))
    int64 array(int16, 2d, C)
    """
    if annotation in (int, float):
        return numba.int64 if annotation is int else numba.float64
    axes, (element,) = map(get_args, get_args(annotation))
    return numba.types.Array(numba.from_dtype(element), len(axes), "C")


@contextmanager
def _cached_in(function: Function, folder: Path) -> Iterator[None]:
    """The usual locators stay, for what the caller's other threads decorate meanwhile."""
    before = numba.config.CACHE_LOCATOR_CLASSES
    FolderLocator.wanted = function, folder
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.FolderLocator,{before or ','.join(_USUAL_LOCATORS)}"
    try:
        yield
    finally:
        numba.config.CACHE_LOCATOR_CLASSES, FolderLocator.wanted = before, None


if __name__ == "__main__":
    module, name, cache = sys.argv[1:]
    compile_into(getattr(import_module(module), name), Path(cache))
