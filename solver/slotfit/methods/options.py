"""Reads the options that `solve`, `pack` and the harness share."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real

from slotfit.base.errors import InputError, show
from slotfit.model.run import Budget


class _Default(float):
    """A value that `is` tells from an equal one that the caller gave."""


DEFAULT_TIME_LIMIT: float = _Default(60)
_LARGEST_EXPONENT = 300  # within a float's range, and quick to turn into a fraction


def read_ratio(value: object, name: str, *, zero_allowed: bool = False) -> Fraction:
    """Read ε or a gap exactly.

    >>> read_ratio(0.1, "epsilon")
    Fraction(1, 10)
    """
    ratio = value if isinstance(value, Fraction) else None
    if ratio is None:
        try:
            number = Decimal(str(value))
        except InvalidOperation:
            number = Decimal("NaN")
        if number.is_finite():
            if number and abs(number.adjusted()) > _LARGEST_EXPONENT:
                raise InputError(f"{name}: {show(value)} is out of range; stay between 1e-300 and 1e300")
            ratio = Fraction(number)
    if ratio is None or ratio < 0 or (ratio == 0 and not zero_allowed):
        raise InputError(f"{name}: {show(value)} is not a positive number; give a decimal such as 0.05")
    return ratio


def read_time_limit(value: object) -> float:
    """Seconds. None means no limit."""
    if value is None:
        return float("inf")
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or not float(value) >= 0:
        raise InputError(f"time limit: {show(value)} is not a time; give seconds, such as 10")
    return float(value)


def read_whole(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name}: {show(value)} cannot be used; give a whole number of at least {least}")
    return int(value)


@contextmanager
def ctrl_c_ends(budget: Budget) -> Iterator[None]:
    """Let the first Ctrl-C end the budget, so that work stops at a safe point. A second one raises."""
    ours_to_take = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if not ours_to_take:
        yield
        return

    def interrupt(*_: object) -> None:
        budget.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
