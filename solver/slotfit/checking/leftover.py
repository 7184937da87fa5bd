"""Confirms that some work cannot end by a deadline, with no method's code.

The certificate's bound is a length that every packing of the windows leaves over. Jobs that are longer than
every window count towards it at once. For the others it is a bound on a makespan: lay the windows end to end
on one machine, and after them one that never closes.
"""

from collections.abc import Mapping
from typing import Any

from slotfit.base.errors import InputError
from slotfit.checking.certificate import confirm_certificate
from slotfit.checking.downtime import Downtime
from slotfit.checking.outcomes import TooMuchWorkError
from slotfit.checking.reduction import Reduction
from slotfit.instance.discrete import DiscreteInstance


def confirm_leftover(certificate: Any, instance: DiscreteInstance, deadline: int, machine_count: int) -> int:
    """Return how many ticks of work the first so many machines cannot end by the deadline.

    Raise InputError if the certificate does not prove its bound.

    >>> confirm_leftover({"kind": "count", "bound": 4, "min_length": 4}, DiscreteInstance(2, [4, 4]), 7, 1)
    4
    """
    bound = certificate.get("bound") if isinstance(certificate, Mapping) else None
    if type(bound) is not int or bound <= 0:  # it claims nothing, or the checker says what is wrong with it
        return confirm_certificate(certificate, 1, (), ())
    if machine_count:
        _require_few_repeats(instance, deadline)
    reduction = Reduction(instance, Downtime(instance, deadline if machine_count else 0))
    windows = reduction.capacities(deadline, machine_count)
    widest = max(windows, default=0)
    lengths = [length for length in reduction.lengths if length <= widest]
    to_prove = bound - (sum(reduction.lengths) - sum(lengths))
    walls, now = [], 0
    for window in windows:
        walls.append((0, now + window, now + window + 1))
        now += window + 1
    confirm_certificate({**certificate, "bound": now + to_prove if to_prove > 0 else 0}, 1, lengths, walls)
    return bound


def _require_few_repeats(instance: DiscreteInstance, deadline: int) -> None:
    try:
        instance.unrolled_to(deadline)
    except InputError as error:
        raise TooMuchWorkError(f"the certificate is too much to check: {error}") from None
