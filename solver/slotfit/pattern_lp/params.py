"""The values by which column generation and diving are tuned. After a change here, run `make bench`."""

from fractions import Fraction

from slotfit.base.params import Chance, Params, Share


class LpParams(Params):
    """Column generation."""

    most_rows: int = 2500
    """With more rows, one solution of the LP takes minutes, and it is left out."""
    relax_above_median: int = 3
    """A bin is judged by volume alone if it is so many times the median bin, and also"""
    relax_above_items: int = 6
    """holds more than so many average items. Its knapsack would be slow, and add little."""
    relax_above_second: int = 2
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
    expensive_pricing: int = 1 << 22
    """Whole lists are expensive if they take so much work."""
    listed_patterns: int = 80
    """The patterns that are read from those lists, for all capacities together."""
    longest_list: int = 1 << 21
    """The most entries in one list. Each takes 48 bytes,"""
    list_entries: int = 3 << 22
    """and in all the lists that lead up to it, 4 bytes. Each thread thus needs 144 MB at most."""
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

    fresh_start_every: int = 6
    """Dead ends between starts from the root. In between, a dive reopens only some bins."""
    least_reopened: int = 4
    """A dead end may reopen this many bins, or as many as were still open."""
    fresh_reach: int = 4
    """A fresh start may reopen so many times the filled bins, so it mostly reopens all."""
    first_penalty: float = 0.15
    """The first dive's cardinality penalty. It saves short items, which the last bins will need."""
    penalties: tuple[float, ...] = 0, 0.15, 0.3, 0.6
    """The choices for later dives,"""
    wide_penalties: tuple[float, ...] = 0, 0, 0.15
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
    """Work on repacking what the LP left to its volume-relaxed bins."""


LP = LpParams()
DIVE = DiveParams()
