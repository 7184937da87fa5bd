"""The opening: the cheap steps, once each. It settles most instances before anything heavy is loaded."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.completion import Completion
from slotfit.hybrid.counting import raise_by_counting
from slotfit.hybrid.heuristics.first_fill import fill_at_volume_bound
from slotfit.hybrid.heuristics.local_search import Balancing
from slotfit.hybrid.heuristics.repacking import Repacking, VariedFill
from slotfit.hybrid.horizons import ascend, descend, stay
from slotfit.hybrid.shape import Shape
from slotfit.hybrid.state import State
from slotfit.hybrid.step import Context, HorizonStep
from slotfit.model.run import Stop
from slotfit.packing.params import COST
from slotfit.packing.presolve import ReducedProblem
from slotfit.packing.repack import Filled


class Sweep(NamedTuple):
    """A step that runs until it pauses or has no more horizons. A horizon gets `work` + `per_job` × n."""

    name: str
    make: Callable[[Context], HorizonStep]
    applies: Callable[[Shape], bool]
    work: int = 0
    per_job: int = 0


def _may_fit_exactly(shape: Shape) -> bool:
    """With many digits, fills hardly ever close a gap."""
    return shape.tiny or (shape.fits_64_bits and not (shape.many_digits and shape.many_splits))


def _has_long_bins(shape: Shape) -> bool:
    return _may_fit_exactly(shape) and not shape.few_per_bin


def _has_short_bins(shape: Shape) -> bool:
    return _may_fit_exactly(shape) and shape.few_per_bin and shape.fits_64_bits


# Bin completion's work at a horizon is little enough for the interpreter, so Numba need not be loaded.
# Local search brings the makespan near the bound, so that the LP starts near the horizon that matters.
SWEEPS = [
    Sweep("repacking", stay(Repacking), _may_fit_exactly, work=30_000),
    Sweep("varied fill", stay(VariedFill), _has_long_bins),
    Sweep("bin completion", ascend(Completion), lambda shape: shape.tiny, work=100_000),
    Sweep("local search at the bound", stay(Balancing), _has_short_bins, per_job=500),
    Sweep("local search from above", descend(Balancing), _has_short_bins, per_job=250),
]


def find_first_schedule(state: State) -> Filled:
    """The volume bound is so often the optimum that one try at it comes even before LPT."""
    with state.turn("first fill") as meter:
        filled = fill_at_volume_bound(state, meter)
    with state.turn("LPT") as meter:
        meter.work += COST.moved_item * len(state.problem.lengths)
        state.offer(lpt_schedule(state.problem), meter.step)
    return filled


def play_opening(state: State, filled: Filled | None = None) -> Context:
    """Return the context in which the other steps go on, or raise Stop if none is needed."""
    with state.turn("counting") as meter:
        raise_by_counting(state, meter)
    with state.turn("presolve") as meter:
        meter.work += COST.moved_item * len(state.problem.lengths)
        reduced = ReducedProblem(state.problem, state.bound, state.makespan)
        if not reduced.lengths:
            state.offer(reduced.schedule([[] for _ in reduced.windows]), meter.step)
            raise Stop
    context = Context(state, reduced, Shape.of(reduced, state.bound), Random(2 * state.settings.seed))
    context.filled = filled or {}
    for sweep in SWEEPS:
        if sweep.applies(context.shape):
            with state.turn(sweep.name, sweep.work + sweep.per_job * reduced.item_count) as meter:
                step = sweep.make(context)
                while step.trial(meter):
                    pass
    state.check()
    return context
