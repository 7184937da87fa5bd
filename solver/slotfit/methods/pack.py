"""Multiple subset sum on its own: runs one packing method, and turns what it found into a checked result."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import Any, cast, overload

from slotfit.approximation.mssp.greedy import pack_greedily
from slotfit.approximation.mssp.ptas import longest, quick_packings, scheme_packings
from slotfit.approximation.mssp.subset_sum import pack_one_bin
from slotfit.base.cores import usable_cores
from slotfit.base.errors import InputError, NotApplicableError, show, suggest
from slotfit.instance.pack_instance import PackInstance
from slotfit.methods.options import DEFAULT_TIME_LIMIT, ctrl_c_ends, read_ratio, read_time_limit
from slotfit.model.packing import Packing
from slotfit.model.run import Budget, Settings, Stop
from slotfit.packing.deadline import leave_time_to_finish
from slotfit.results.pack_result import PackMethod, PackResult
from slotfit.timebase.types import Bare, Listed, Size, Sizes


@dataclass
class _Attempt:
    """What a packing method is given, and what it has found and proved so far. Sizes are positive."""

    items: Sequence[int]
    bins: Sequence[int]
    accuracy: Fraction
    shortcuts: bool
    budget: Budget
    best: Packing
    bound: int

    def offer(self, packing: Packing, bound: int | None = None) -> None:
        self.best = longest([self.best, packing])
        self.bound = self.bound if bound is None else min(self.bound, bound)


@overload
def pack(
    items: Listed[Bare],
    bins: Listed[Bare | int],
    method: PackMethod = "ptas",
    *,
    epsilon: Size = "0.1",
    shortcuts: bool = True,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> PackResult[Bare]: ...


@overload
def pack(
    items: Sizes,
    bins: Sizes,
    method: PackMethod = "ptas",
    *,
    epsilon: Size = "0.1",
    shortcuts: bool = True,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> PackResult[Any]: ...


def pack(
    items: Sizes,
    bins: Sizes,
    method: PackMethod = "ptas",
    *,
    epsilon: Size = "0.1",
    shortcuts: bool = True,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> PackResult[Any]:
    """Pack as much length as possible into the bins: the multiple subset sum problem.

    Args:
        items: The sizes of the items, in a list or by name. They are bare numbers, with no unit.
        bins: The capacities of the bins, in the same forms.
        method: The method to run. "greedy" packs at least half of the most that fits. "ptas", and "fptas" for
            one bin, pack at least 1 − epsilon of it. "hybrid" packs the most, and so does "milp" unless the
            numbers are too large for its engine.
        epsilon: The share that `ptas` and `fptas` may lose. A float counts as the decimal that it prints as.
        shortcuts: If false, `ptas` and `fptas` skip the quick packings that often settle the question.
        time_limit: How many seconds the run may take. The default is 60, and None means no limit.

    Returns:
        A checked packing, with an upper bound. At the time limit or on Ctrl-C it is the best so far.

    Raises:
        InputError: An argument cannot be used.
        NotApplicableError: `fptas` is not given exactly one bin, or a table or a model would be too large.
        FaultyAnswerError: The method's packing failed its check, which is a bug in slotfit.

    Examples:
        >>> pack([5, 4, 3], [7]).bins
        (Bin(bin='1', capacity=7, load=7, items=['2', '3']),)
    """
    return pack_task(PackInstance.of(items, bins), method, epsilon, shortcuts, time_limit)


def pack_task(
    task: PackInstance, method: str, epsilon: Size, shortcuts: bool, time_limit: float | None
) -> PackResult:
    """`pack`, for items and bins that have been read."""
    budget = Budget(read_time_limit(time_limit))
    if not isinstance(method, str) or method not in PACK_METHODS:
        raise InputError(f"method: {show(method)} is unknown; {suggest(method, PACK_METHODS)}")
    accuracy = min(read_ratio(epsilon, "epsilon"), Fraction(1))
    numbers = [item for item, size in enumerate(task.items) if size]
    items = [task.items[item] for item in numbers]
    leave_time_to_finish(budget, len(items))
    with ctrl_c_ends(budget):
        from slotfit.packing.bounds import packable_bound  # which imports NumPy

        greedy, nothing = pack_greedily(items, task.bins), Packing.of(items, [()] * len(task.bins))
        bound = min(packable_bound(items, task.bins), 2 * greedy.length)
        attempt = _Attempt(items, task.bins, accuracy, shortcuts, budget, nothing, bound)
        guarantee, stopped = None, False
        try:
            guarantee = PACK_METHODS[method](attempt)
        except (Stop, KeyboardInterrupt) as stop:
            stopped = True
            budget.interrupted |= isinstance(stop, KeyboardInterrupt)
        if guarantee is None:
            attempt.offer(greedy)
        elif guarantee:
            attempt.bound = min(attempt.bound, attempt.best.length // guarantee)

    contents = [[numbers[item] for item in content] for content in attempt.best.bins]
    if contents:
        contents[0] += [item for item, size in enumerate(task.items) if not size]
    packing = Packing.of(task.items, contents)
    result: PackResult[Any] = PackResult(
        task,
        cast(PackMethod, method),
        packing,
        attempt.bound,
        guarantee,
        budget.elapsed,
        stopped,
        budget.interrupted,
    )
    vars(result)["seconds"] = budget.elapsed  # the check is part of the run
    return result


def _greedy(attempt: _Attempt) -> Fraction:
    attempt.offer(pack_greedily(attempt.items, attempt.bins))
    return Fraction(1, 2)


def _ptas(attempt: _Attempt) -> Fraction:
    if len(attempt.bins) == 1:
        with suppress(NotApplicableError):  # its table is too large, and the search below needs none
            return _fptas(attempt)
    if not _settled_quickly(attempt):
        for packing in scheme_packings(attempt.items, attempt.bins, attempt.accuracy, attempt.budget):
            attempt.offer(packing)
    return 1 - attempt.accuracy


def _fptas(attempt: _Attempt) -> Fraction:
    if len(attempt.bins) != 1:
        raise NotApplicableError(
            f"method fptas does not apply: it needs one bin, and there are {len(attempt.bins)}; "
            "use one of greedy, ptas, hybrid, milp"
        )
    if not _settled_quickly(attempt):
        (capacity,) = attempt.bins
        try:
            attempt.offer(
                *pack_one_bin(attempt.items, capacity, floor(attempt.accuracy * capacity), attempt.budget)
            )
        except NotApplicableError as error:
            raise NotApplicableError(f"method fptas: {error}; raise epsilon, or use ptas") from None
    return 1 - attempt.accuracy


def _milp(attempt: _Attempt) -> Fraction | None:
    from slotfit.exact.mssp import pack_by_milp

    attempt.offer(*pack_by_milp(attempt.items, attempt.bins, attempt.budget))
    if attempt.best.length == attempt.bound:
        return Fraction(1)
    attempt.budget.check()
    return None  # the numbers are too large to trust the engine


def _hybrid(attempt: _Attempt) -> Fraction:
    from slotfit.hybrid.most_packed import most_packed

    packed = most_packed(attempt.items, attempt.bins, Settings(threads=usable_cores()), attempt.budget)
    attempt.offer(packed.packing, sum(attempt.items) - packed.least_left_over)
    if attempt.best.length < attempt.bound:
        raise Stop
    return Fraction(1)


def _settled_quickly(attempt: _Attempt) -> bool:
    for packing in quick_packings(attempt.items, attempt.bins, attempt.budget) if attempt.shortcuts else ():
        attempt.offer(packing)
        if packing.length >= (1 - attempt.accuracy) * attempt.bound:
            return True
    return False


PACK_METHODS: dict[str, Callable[[_Attempt], Fraction | None]] = {
    "ptas": _ptas,
    "fptas": _fptas,
    "greedy": _greedy,
    "hybrid": _hybrid,
    "milp": _milp,
}
