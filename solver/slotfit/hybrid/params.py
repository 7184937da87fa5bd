"""The values by which the hybrid is tuned. None can make an answer wrong: they only move effort about.

Effort is counted in units of work, of about 5 ns each, and never in seconds, so that a run on one thread
repeats exactly. A `Share` is a multiple of a round's effort. `driver.py` says which step runs when.
A step with its own file or folder keeps its values there. A kernel's head its file, since Numba renews
its cache only when that file changes.
After a change here, run `make bench`.
"""

from fractions import Fraction
from typing import Annotated, Any, NoReturn

Share = Fraction | int
Chance = Annotated[float, "from 0 to 1"]


class Params:
    """Named values that cannot change. None may be negative, and no chance above 1.

    Keywords replace the defaults. As dataclasses, these would add a tenth to the command's start-up.
    """

    def __init__(self, **changes: Any) -> None:
        kinds = type(self).__annotations__
        for name in kinds | changes:
            value = changes[name] if name in changes else getattr(self, name)
            values = value if isinstance(value, tuple) else (value,)
            if name not in kinds or min(values) < 0 or (kinds[name] is Chance and max(values) > 1):
                raise ValueError(f"{type(self).__name__}.{name} cannot be {value}")
        vars(self).update(changes)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__}.{name} cannot change")


class PlanParams(Params):
    """The opening and the rounds."""

    first_sums: int = 2048
    """Subset sums kept for the first bound, where numbers are too wide for a bit set. More take longer."""
    few_jobs: int = 30
    """With so few, a short search often ends the run before anything heavy is loaded."""
    opening_search: int = 100_000
    """The work of that search at each horizon. The interpreter does it in a tenth of a second."""
    first_effort: int = 1 << 19
    """The effort of the first round. Less wastes time on setting up; more overshoots easy instances."""
    solo_effort: int = 1 << 22
    """Up to this effort the dual worker goes on alone while it makes headway, and no thread is started."""
    cover_lead: int = 1 << 21
    """Below this effort a leading cover has only local search and bin completion beside it."""
    rounding_lead: int = 1 << 24
    """Likewise for the rounded copy. The true numbers leave every other step to the interpreter."""
    lead_local_search: Share = 1
    """The local search's share in those rounds, for each horizon. It brings the incumbent close at once."""
    lead_search: Share = 2
    """Bin completion's share beside the cover. Where short jobs swell the lists, it often finishes first."""
    leader_solo_effort: int = 1 << 24
    """`solo_effort` where one of these leads, which would often wait for the interpreter's lock."""
    wide_solo_effort: int = 1 << 20
    """`solo_effort` beside resplitting or a cover that follows. Their kernels need no such lock."""
    reward: int = 4
    """The effort of a subproblem, or of branching on wide bins, is multiplied so while it gives the bound."""
    growth: Share = 2
    """How effort grows from round to round on one thread. Faster growth starves a step for longer."""
    parallel_growth: Share = Fraction(3, 2)
    """The same on two threads, where shorter rounds pick up the other worker's news sooner."""
    publish_seconds: float = 0.05
    """How often the threads' news reaches the caller's callback."""
    closing_seconds_per_job: float = 2.5e-6
    """Kept back from the time limit, for checking the last schedule."""
    bound_stride_growth: int = 4
    """How fast steps lengthen as a test keeps raising the bound. The first are short, as most end there."""


class ShapeParams(Params):
    """How an instance's shape is told. Column generation suits few items a bin, and subset sums many."""

    few_per_bin: int = 6
    """Up to so many items a bin, the LP and the local search get most of the effort."""
    few_wide_per_bin: Share = Fraction(9, 2)
    """The same where lengths are too wide for a bit set. With more, the cover beats the LP."""
    many_per_bin: int = 15
    """Above so many, subset sums rarely fail, and the LP waits."""
    late_effort: int = 1 << 26
    """The effort from which the LP runs even then."""
    small_lp_rows: int = 300
    """An LP of so few rows is quick, unless its bins hold many items that are too wide for a bit set."""
    takeover_effort: int = 1 << 21
    """From this effort on, such an LP gets most of each round."""
    giving_way_effort: int = 1 << 22
    """From this effort on, where the simplex kernel applies and tells ticks apart, the other steps"""
    giving_way: Share = Fraction(1, 5)
    """keep only this part of theirs."""
    most_lp_rows: int = 2500
    """Beyond this, one solution of the LP takes minutes, and it is left out."""
    searchable_items: int = 64
    """Up to so many items, bin completion has a fair chance of finishing."""


class ShareParams(Params):
    """Each step's share of a round where the instance's shape suits it, and where it does not."""

    lp: tuple[Share, Share] = 4, Fraction(1, 2)
    """Column generation, with its dives and branching. Few items a bin suit it."""
    local_search: tuple[Share, Share] = 1, Fraction(1, 8)
    """Few items a bin suit it, until the LP takes over."""
    repack: tuple[Share, Share] = 4, Fraction(1, 16)
    """More than a few items a bin suit it."""
    bin_completion: tuple[Share, Share] = 2, Fraction(1, 16)
    """Few items in all suit it."""
    takeover_lp: Share = 8
    """The share of a small LP once it has taken over."""


class DualParams(Params):
    """How the dual worker, at the bound, spends its shares."""

    opening_repack: int = 30_000
    """Work on repacking before the rounds. It settles most instances that the first fill misses."""
    approach_per_item: int = 250
    """Local search at each horizon before the LP starts. The try at the bound itself gets twice that."""
    lp_favour: int = 8
    """Until a dive or a search has failed, the LP's share is multiplied by this, and repacking's divided."""
    while_climbing: Share = Fraction(1, 8)
    """The part of their effort that other steps keep while the LP climbs, or branching gives the bound."""
    local_search: Share = Fraction(1, 4)
    """Its part of the local search's share, once it is stuck."""
    bin_completion: Share = Fraction(1, 64)
    """The part of the LP's work that bin completion's share is taken from, after a failed dive."""
    hopeful_entropy: Share = 512
    """The soft LP's share, where it suits, until it has failed once. The other steps wait for that."""
    entropy: Share = 24
    """Its share afterwards."""
    effort_per_sum: int = 256
    """Effort for each subset sum that a renewed bound keeps."""
    most_sums: int = 1 << 21
    """The most that it ever keeps, which holds memory down."""
    sums_growth: int = 4
    """The bound is renewed only when it can keep so many times more."""
    dives: tuple[Share, Share] = 1, Fraction(1, 3)
    """The part of the LP's work that dives get, and beside branching that leads or promises to."""
    dead_ends_before_branching: int = 3
    """Dives that fail before branch and price starts. Fewer favours proofs; more favours schedules."""
    dead_ends_before_refining: int = 1
    """Dives that fail before the LP is built again with at most one fluid bin: slower, and stronger."""
    refutations_before_striding: int = 2
    """Horizons that the LP refutes one by one before it takes longer strides."""
    stride_divisor: int = 64
    """Those strides are at least this part of the horizons that are left."""
    idle_branching: Share = Fraction(1, 8)
    """Where it promises little, branching keeps just this part of its work, until it has given the bound."""
    close_gap: int = 64
    """In a gap of so few ticks the LP starts high, since the makespan is probably near the optimum."""
    high_start: Share = Fraction(1, 3)
    """How far down that gap it starts."""


class PrimalParams(Params):
    """How the primal worker, below the incumbent, spends its shares."""

    local_search: Share = Fraction(1, 2)
    """Its part of the local search's share, for each horizon of a descent."""
    repack: Share = Fraction(1, 4)
    """Likewise for repacking."""
    early_wide_lp: Share = Fraction(1, 4)
    """Its part of the LP's share beside resplitting, until the LP would take over."""
    wide_lp: tuple[Share, Share] = 12, 1
    """Its share for dives from then on, for the whole problem and for a subproblem."""
    wide_gain: int = 6
    """Such a dive takes seconds, so it aims to narrow the gap at most so many times."""
    fine_gap: int = 64
    """Within so many ticks of the bound, a descent tries every horizon that is left."""
    most_gain: int = 32
    """No try aims to narrow the gap more times than this. With many digits, it would nearly always fail."""
    least_gain: Share = Fraction(5, 4)
    """Further out, it ends unless the incumbent is this many times as far from the bound as a failure."""
    searches_a_round: int = 200
    """Horizons that bin completion may settle in one round, if the items are few."""
    few_items: int = 100
    """With more items it tries one horizon a round."""
    wide_gap: int = 32
    """In a gap of more ticks, dives start over from below once they have failed just below the makespan."""
    latest_dive: Share = Fraction(2, 3)
    """They skip the horizons beyond this part of such a gap."""
    dead_ends_before_moving: int = 3
    """Dives that fail at a horizon before a later one is tried."""
    dead_ends_before_branching: int = 9
    """Dives that fail just below the incumbent before branch and price starts there."""


class RepackParams(Params):
    """Refilling bins by subset sums."""

    crowd: int = 150
    """With so many bins of few items each, a fill is mostly just a start for other steps."""
    crowd_work: int = 10_000_000
    """It then turns greedy after so much work on long subset sums."""
    worst_half: Chance = 0.7
    """The chance that a sweep visits only the more wasteful half of the bins."""
    companions: tuple[int, ...] = 0, 1, 1, 2, 3, 5
    """How many random bins are emptied with a wasteful one. More give more choice, and more to undo."""
    smallest_first: Chance = 0.5
    """The chance that they are refilled smallest first, rather than the wasteful one first."""
    shuffled: Chance = 0.7
    """The chance that a refill prefers random items to long ones."""


class CompletionParams(Params):
    """Bin completion."""

    work_per_word: int = 16
    """Work for each word of the table of failed states. A larger table prunes more, and is slow to clear."""
    most_words: int = 1 << 23
    """The largest table."""
    restart_growth: int = 16
    """A search starts anew when it could have a table so many times as large."""
    finish_items: int = 40
    """With so few items left, a dive or a branch hands its node to bin completion."""
    finish_work: int = 60_000
    """The work that it then gets."""


class LpParams(Params):
    """Column generation."""

    fluid_above_median: int = 3
    """A bin is judged by volume alone if it is so many times the median bin, and also"""
    fluid_above_items: int = 6
    """holds more than so many average items. Its knapsack would be slow, and add little."""
    fluid_above_second: int = 2
    """In the fine LP it must also be so many times the second largest bin,"""
    finely_above_items: int = 40
    """and hold more than so many."""
    most_dense_rows: int = 400
    """An LP of up to so many rows is solved by the simplex kernel. HiGHS gets the others,"""
    least_dense_rows: int = 40
    """and on narrow bins those with fewer than so many, which mostly end before Numba would have loaded."""
    new_columns: int = 80
    """Patterns added after one pricing. More save rounds, and slow each solution."""
    seeds_per_row: int = 2
    """Patterns taken over from the heuristics' packings."""
    kept_columns: int = 200
    """Patterns kept when old ones retire, beside those for each row."""
    kept_columns_per_row: int = 4
    """Fewer make the LP quicker, and make pricing find some again."""
    retire_above: Share = Fraction(3, 2)
    """Patterns retire when there are so many times more than that."""
    extra_cost: int = 10_000
    """The price of a bin or item from nowhere: far above any pattern, and still kind to floats."""
    raised_extra_cost: int = 1_000_000
    """Its price once the LP has ended without a verdict, as it does if a few ticks cost less than a bin."""
    least_bin_cost: float = 0.01
    """No bin is free, or the LP would have no reason to leave it unused."""
    weight_scale: int = 1 << 30
    """The greatest integer weight. A greater one loses less of the duals, and overflows sooner."""
    table_cells: int = 1 << 22
    """The size of the knapsack table. A larger one is exact for wider bins, and falls out of the cache."""
    widest_table: int = 1 << 14
    """Its greatest width."""
    list_digits: tuple[int, ...] = 11, 14
    """The binary digits to which Pareto lists are thinned, in turn, before whole ones are made."""
    too_long_pause: int = 6
    """After whole lists were too long, pricing does so many times without them."""
    rough_table: int = 256
    """A dive makes no whole lists. Beside thinned ones, a table so narrow shows the plain dead ends."""
    dear_pricing: int = 1 << 22
    """Whole lists are dear if they take so much work."""
    guessed_rises: tuple[Share, ...] = Fraction(3, 4), Fraction(1, 4)
    """Weights that refute a horizon are then tried on later ones only at these parts of a linear guess."""
    listed_patterns: int = 80
    """The patterns that are read from those lists, for all capacities together."""
    longest_list: int = 1 << 21
    """The most entries in one list. Each takes 48 bytes,"""
    list_entries: int = 1 << 24
    """and in all the lists that lead up to it, 4 bytes. So many take a fifth of a second."""
    widest_row: int = 1 << 22
    """Where lists are too long, one row of an unrounded table gives the bound, if it is at most so wide"""
    row_cells: int = 1 << 29
    """and passes over at most so many cells, which takes a third of a second."""
    precision_bits: int = 24
    """The first horizon at which the LP fits is sought to so many binary digits of the largest bin."""
    tick_tolerance: float = 0.02
    """Where that reaches a single tick, the LP fits there only if it lacks less than this part of one."""
    knapsack_nodes: int = 4000
    """Nodes of the branch and bound that a rounded table guides. With too few, the bound stays rounded."""


class DiveParams(Params):
    """Diving. No style wins everywhere, so each fresh start draws another."""

    first_dead_ends: int = 3
    """Dead ends allowed in the first round at a horizon."""
    dead_end_growth: int = 2
    """Later rounds add so many for each one met so far."""
    fresh_start_every: int = 6
    """Dead ends between starts from the root. In between, a dive reopens only some bins."""
    least_reopened: int = 4
    """A dead end may reopen this many bins, or as many as were still open."""
    fresh_reach: int = 4
    """A fresh start may reopen so many times the filled bins, so it mostly reopens all."""
    first_thrift: float = 0.15
    """The first dive's dislike of patterns with many items, which the last bins will need."""
    thrifts: tuple[float, ...] = 0, 0.15, 0.3, 0.6
    """The choices for later dives,"""
    wide_thrifts: tuple[float, ...] = 0, 0, 0.15
    """and for those on bins too wide for an exact knapsack table."""
    trusts: tuple[float, ...] = 0, 0.75, 0.75
    """The choices for the chance that a pattern used a whole time is fixed at once."""
    wear: float = 0.3
    """A dead end lowers the scores of all its patterns by this. The LP would else lead there again,"""
    last_wear: float = 1
    """and that of its last pattern by this as well."""
    noise: float = 0.25
    """How much chance moves a pattern's score, which is about 1 at best."""
    first_wide_noise: float = 0.05
    """The same in the first dive on such bins."""
    solve_fully: Chance = 0.35
    """The chance that a style solves each LP to its optimum, which is slower and fills bins tighter."""
    pour_work: int = 600_000
    """Work on repacking what the LP left to its fluid bins."""
    first_milp: int = 64
    """Dead ends before a MILP chooses among the known patterns. The wait then doubles."""
    milp_bins: int = 20
    """It runs only with at most so many bins open."""
    milp_nodes: int = 20
    """And for so many nodes."""


class BranchParams(Params):
    """Branch and price."""

    share: Share = Fraction(1, 2)
    """Its work, beside that of the dives in the same round."""
    most_bins: int = 400
    """It recurses once for each bin, and is left out with more."""
    candidates: int = 12
    """Item types tried as the one to branch on. More give narrower trees, and slower nodes."""
    least_steps: int = 1000
    """Steps for listing one candidate's patterns, at the least."""
    listings_a_round: int = 100
    """With more work, a listing may take this part of a round."""
    rival_divisor: int = 4
    """Once one candidate is listed, the others get that many times fewer steps."""


class KernelParams(Params):
    """When a kernel is compiled, and how often it looks at the clock."""

    interpreted_seconds: tuple[float, float] = 0.1, 0.005
    """A kernel is interpreted for about a third of what loading it takes: with Numba itself, and without."""
    interpreted_work: int = 20_000
    """A single call with more work waits for the compiled kernel."""
    interpreted_slice: int = 1000
    """Work between two looks at the clock, when interpreted."""
    compiled_slice: int = 1_000_000
    """And when compiled."""
    poll_seconds: float = 0.02
    """How often a waiting call asks whether the compiler has finished."""


class CostParams(Params):
    """What steps outside the kernels count as, in units of work. They follow profiles, roughly."""

    interpreter: int = 100
    """How many times slower a kernel is when interpreted."""
    moved_item: int = 100
    """Handling one item in Python."""
    sorted_bin: int = 20
    """Ranking one bin by its waste."""
    fill: int = 3000
    """Filling one bin, before its subset sum."""
    fill_lengths: int = 100
    """The most lengths that such a subset sum is taken to try."""
    fill_length: int = 50
    """Trying one of them,"""
    fill_bits: int = 200
    """and one more unit for so many bits of room."""
    wide_bit_set: int = 6
    """How many times more a shuffled fill counts where a wide bit set has to take all the lengths."""
    lp_solve: int = 80_000
    """One call of the LP engine, or one column of a MILP."""
    pivot: int = 1000
    """One pivot,"""
    pivot_row: int = 20
    """and for each row of the LP so much more."""
    cells_per_unit: int = 8
    """Cells of the knapsack table that make one unit."""
    exact_pattern_cells: int = 2
    """Reading a pattern from an exact table, in cells for each bundle."""
    rounded_pattern_cells: int = 50
    """Searching for one under a rounded table, at the least."""
    knapsack_node: int = 2
    """One node of that search."""
    list_entry: int = 2
    """One entry of a Pareto list."""
    soft_call: int = 20_000
    """What surrounds one call of a soft knapsack's kernel, mostly a step of L-BFGS."""
    enumeration_step: int = 400
    """One step of listing patterns for branching."""


PLAN = PlanParams()
SHAPE = ShapeParams()
SHARES = ShareParams()
DUAL = DualParams()
PRIMAL = PrimalParams()
REPACK = RepackParams()
COMPLETION = CompletionParams()
LP = LpParams()
DIVE = DiveParams()
BRANCH = BranchParams()
KERNEL = KernelParams()
COST = CostParams()
