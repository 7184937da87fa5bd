"""Lower bounds that need no search: by volume, by subset sums and by counting jobs.

For each length, the jobs at least that long must fit the windows that can take one, both by their total
length and by their number. These generalise the bounds of Martello and Toth (1990) for bin packing.
"""

from collections.abc import Callable

import numpy as np

from slotfit.hybrid.state import State
from slotfit.model.proof import Proof
from slotfit.model.statistics import Meter
from slotfit.packing.bounds import Bounds, Integers, integers
from slotfit.packing.params import COST


def raise_by_counting(state: State, meter: Meter) -> None:
    windows = state.problem.cut(state.makespan)
    longest = max(window.end - window.start for window in windows)
    bounds = Bounds(state.problem.lengths, longest, len(windows))
    starts = integers([window.start for window in windows], bounds.greatest_sum + state.makespan)
    ends = integers([window.end for window in windows], bounds.greatest_sum + state.makespan)

    def by_horizon(test: Callable[[Integers], Proof | None]) -> Callable[[int], Proof | None]:
        return lambda horizon: test(np.maximum(np.minimum(ends, horizon) - starts, 0))

    meter.work += COST.counting + COST.moved_item * (len(state.problem.lengths) + len(windows))
    for test in (bounds.by_volume, bounds.by_subset_sums, bounds.by_count):
        state.raise_while(by_horizon(test), state.bound, meter.step)
