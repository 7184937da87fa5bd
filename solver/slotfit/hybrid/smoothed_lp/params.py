"""The tuning values of the smoothed LP."""

from slotfit.base.params import Params


class SmoothedParams(Params):
    """The smoothed LP and its rounding."""

    most_work: int = 6_000_000
    """The most that one evaluation may cost. It grows with the item types times the widest bin."""
    widest_exact_bin: int = 1 << 14
    """Only wider bins are rounded to a grid. In others single ticks decide, and a grid would hide them."""
    most_widening: int = 2
    """A later horizon is left alone if its widest bin is more than so many times that at the bound."""
    step_divisor: int = 8
    """The finest grid that is affordable is sought to within one part in so many."""
    coarser: tuple[int, ...] = 4, 2, 1
    """The multiples of its step that are tried in turn."""
    least_cells: int = 200
    """Cells of the coarsest grid in an average item. With fewer, rounding wastes more than local search."""
    first_weight: float = 20.0
    """An average item's weight at the start. The more, the less waste the first patterns have."""
    root_steps: int = 300
    """Steps of descent on the whole problem, in one attempt."""
    root_tolerance: float = 0.01
    """When it ends. Less refutes more horizons before patterns are drawn in vain."""
    stage_steps: int = 30
    """Steps of descent after each stage of fixing."""
    stage_tolerance: float = 0.02
    """When that ends. Later stages mend small errors."""
    fixed_share: float = 0.25
    """The share of the open bins that a stage fixes. More is quicker, and strays further."""
    draws: tuple[int, ...] = 2, 1
    """Patterns drawn for each open bin, by attempts in turn. Many leave only awkward items for the end."""
    least_draws: int = 50
    """Patterns drawn in all, at the least, so that some are in stock when few bins are left."""
    search_work: int = 10_000_000
    """Local search from the last stage, before the dives. After them it gets twice as much."""
    dive_items: tuple[int, ...] = 150, 150, 300
    """The most items left to the dives, by attempts in turn. More give more choice, and take longer."""
    dive_work_per_pair: int = 2000
    """Their work, for the square of that number."""
    tightening: int = 4
    """Each attempt divides the whole problem's tolerance by this."""
    most_tightenings: int = 3
    """That happens at most so many times."""


class DescentParams(Params):
    """L-BFGS on the smoothed LP."""

    memory: int = 50
    """Steps that it remembers. More need fewer evaluations, and make each step slower."""
    reach: float = 0.5
    """No weight moves by more than this part of the greatest, plus `least_reach`."""
    least_reach: float = 5.0
    """Further out than these two allow, the dual is too steep for a trial to say anything."""
    trials: int = 8
    """Step sizes tried before it forgets its steps, or with none to forget gives up."""
    least_shrink: float = 0.1
    """Each is at least this part of the last."""
    least_fall: float = 1e-4
    """The part of what the slope promises that a step must gain."""
    least_curvature: float = 1e-12
    """A step along which the dual bends less is not remembered, since that would divide by noise."""
    steady_steps: int = 5
    """The steps over which the value must be steady."""
    steady_fall: float = 0.1
    """It is steady if it fell by no more than this times the tolerance, for each bin."""
    clearly_negative: float = 0.01
    """A value must be so far below 0 to be more than rounding."""


SMOOTHED = SmoothedParams()
DESCENT = DescentParams()
