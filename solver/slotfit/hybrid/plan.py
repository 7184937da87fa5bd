"""The plan: the steps that follow the opening.

A row has a step's name, what makes the step, its thread, its weight, and how well it suits an instance. Steps
on an LP also have the work of setting it up. A step stays at the bound, ascends from it or descends from the
makespan, unless it solves a subproblem.
"""

from functools import partial

from slotfit.hybrid import suitability as suits
from slotfit.hybrid.completion import Completion
from slotfit.hybrid.cover.steps import CoverSearch, FillsFromAbove
from slotfit.hybrid.heuristics.local_search import Balancing
from slotfit.hybrid.heuristics.repacking import Repacking
from slotfit.hybrid.heuristics.resplit import Resplitting
from slotfit.hybrid.horizons import ascend, descend, stay
from slotfit.hybrid.opening import play_opening
from slotfit.hybrid.pattern_lp.bound import LpBound
from slotfit.hybrid.pattern_lp.branch_and_price import BranchAndPrice
from slotfit.hybrid.pattern_lp.dives import DivesFromAbove, FirstDives, LaterDives
from slotfit.hybrid.scheduler import Portfolio, Row
from slotfit.hybrid.smoothed_lp.steps import FirstRounding, RoundingFromAbove, SmoothedBound
from slotfit.hybrid.state import State
from slotfit.hybrid.subproblems.dominant_patterns import DominantPatterns
from slotfit.hybrid.subproblems.longest_jobs import LongestJobs
from slotfit.hybrid.subproblems.rounded_copy import RoundedCopy
from slotfit.hybrid.subproblems.shortest_windows import ShortestWindows


def _start(state: State, without: tuple[str, ...]) -> Portfolio:
    """A subproblem gets the same plan without some steps, so that subproblems do not nest for ever."""
    return Portfolio([row for row in PLAN if row.name not in without], play_opening(state))


_nested = partial(_start, without=("dominant patterns", "shortest windows"))
_flat = partial(_start, without=("dominant patterns", "shortest windows", "longest jobs"))

PLAN = [
    Row("repacking", stay(Repacking), "bound", 4, suits.repacking),
    Row("local search at the bound", stay(Balancing), "bound", 0.5, suits.local_search),
    Row("local search from above", descend(Balancing), "schedule", 0.5, suits.local_search),
    Row("resplitting", descend(Resplitting), "schedule", 4, suits.resplitting),
    Row("bin completion", ascend(Completion), "schedule", 2, suits.completion),
    Row("LP bound", ascend(LpBound), "bound", 48, suits.pattern_lp, suits.lp_set_up),
    Row("first dives", stay(FirstDives), "bound", 48, suits.pattern_lp, suits.lp_set_up),
    Row("later dives", stay(LaterDives), "bound", 6, suits.pattern_lp, suits.lp_set_up),
    Row("dives from above", descend(DivesFromAbove), "schedule", 4, suits.pattern_lp, suits.lp_set_up),
    Row("branch and price", ascend(BranchAndPrice), "bound", 10, suits.pattern_lp, suits.lp_set_up),
    Row("smoothed LP bound", ascend(SmoothedBound), "bound", 512, suits.smoothed_lp),
    Row("first rounding", stay(FirstRounding), "bound", 512, suits.smoothed_lp),
    Row("rounding from above", descend(RoundingFromAbove), "bound", 16, suits.smoothed_lp),
    Row("exact cover", ascend(CoverSearch), "schedule", 64, suits.cover),
    Row("exact fills from above", descend(FillsFromAbove), "schedule", 16, suits.cover),
    Row("rounded copy", partial(RoundedCopy, start=_flat), "schedule", 64, suits.past_64_bits),
    Row("longest jobs", partial(LongestJobs, start=_flat), "bound", 12, suits.always),
    Row("dominant patterns", partial(DominantPatterns, start=_flat), "schedule", 8, suits.always),
    Row("shortest windows", partial(ShortestWindows, start=_nested), "schedule", 3, suits.always),
]
