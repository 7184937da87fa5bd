"""Remembers when compiling last held up a kernel, so that a slow first run can say why it was slow.

It is apart from `compiled.py`, so that asking imports neither NumPy nor any kernel.
"""

from time import perf_counter

_last_delay = float("-inf")


def record_delay() -> None:
    global _last_delay
    _last_delay = perf_counter()


def compiling_within(seconds: float) -> bool:
    """Whether, in the last so many seconds, a kernel was wanted while it was still being compiled."""
    return perf_counter() - _last_delay <= seconds
