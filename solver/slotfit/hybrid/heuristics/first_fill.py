"""One try at a schedule that meets the volume bound, by filling each window with a subset sum."""

from random import Random

from slotfit.hybrid.state import State
from slotfit.model.proof import Proof
from slotfit.model.statistics import Meter
from slotfit.packing.fill import WIDEST_BIT_SET
from slotfit.packing.presolve import ReducedProblem
from slotfit.packing.repack import Filled, Repacker


def fill_at_volume_bound(state: State, meter: Meter) -> Filled:
    """Return the windows that it filled, if it fails. Lengths too wide for a bit set get no try."""
    problem = state.problem
    if max(problem.lengths, default=0) > min(state.bound, WIDEST_BIT_SET):
        return {}
    shortest = min(problem.lengths, default=0)
    usable = [window for window in problem.windows if window.end - window.start >= shortest]
    if len(usable) < len(problem.windows):
        state.prove(problem.volume_bound_within(usable), Proof("volume", shortest), meter.step)
    reduced = ReducedProblem(problem, state.bound, state.bound)
    if not reduced.lengths or reduced.capacities(state.bound).sum() < reduced.total:
        return {}
    repacker = Repacker(reduced, Random(state.settings.seed), state)
    contents = repacker.fill(state.bound, or_give_up=True)
    meter.work += repacker.work
    if contents is None:
        return repacker.filled()
    state.offer(reduced.schedule(contents), meter.step)
    return {}
