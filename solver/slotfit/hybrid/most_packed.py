"""Multiple subset sum, solved by the hybrid as a schedule on one machine."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.certify import certify
from slotfit.hybrid.driver import hybrid
from slotfit.hybrid.one_machine import OneMachine
from slotfit.model.packing import Packing
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, BudgetPart, Run, Settings, Stop


class Packed(NamedTuple):
    """The best packing found, and a length that every packing leaves over."""

    packing: Packing
    least_left_over: int
    proof: Proof


def most_packed(
    items: Sequence[int], bins: Sequence[int], settings: Settings, budget: Budget, *, decide: bool = False
) -> Packed:
    """Pack items of positive length. With `decide`, end as soon as they are known not to fit all together.

    When the budget ends, it gives the best so far, which with `decide` may be the empty packing.

    >>> most_packed([5, 4, 3, 9], [7], Settings(), Budget())[:2]
    (Packing(bins=((1, 2),), length=7), 14)
    """
    layout, part = OneMachine(items, bins), BudgetPart(budget)

    def end_if_decided(run: Run) -> None:
        part.interrupted |= decide and layout.left_over(run.bound) > 0

    run = Run(layout.problem, settings, part, end_if_decided)
    run.prove(layout.overflow, Proof("volume"))  # to end any sooner would pack no more
    end_if_decided(run)
    try:
        with suppress(Stop):
            hybrid(layout.problem, run)
        if decide and run.proof.kind == "search":  # the weakest claim is the easiest to certify
            run.bound, run.budget = layout.overflow + 1, budget
            certify(run)
    except KeyboardInterrupt:
        budget.interrupted = True
    if decide and run.schedule is None:
        packing = Packing.of(items, [()] * len(bins))
    else:
        packing = layout.packing(run.schedule or lpt_schedule(layout.problem))
    return Packed(packing, layout.left_over(run.bound), run.proof)


def first_fit(items: Sequence[int], bins: Sequence[int]) -> Packing:
    """First fit decreasing, which is what LPT does on the one machine.

    >>> first_fit([3, 5, 4], [7, 4]).bins
    ((1,), (2,))
    """
    layout = OneMachine(items, bins)
    return layout.packing(lpt_schedule(layout.problem))
