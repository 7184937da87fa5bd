"""The values by which repacking and bin completion are tuned, and what work outside the kernels costs."""

from slotfit.base.params import Chance, Params


class RepackParams(Params):
    """Refilling bins by subset sums."""

    fill_work: int = 1 << 26
    """The most work on subset sums in one fill, so that it cannot starve the other steps."""
    fill_work_per_item: int = 1500
    """A fill may take so much more for each item."""
    crowded_fill_work: int = 1 << 22
    """The whole limit where bins hold few items. A fill is then mostly just a start for other steps."""
    few_per_bin: int = 5
    """Up to so many items a bin are few."""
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


class CostParams(Params):
    """What steps outside the kernels count as, in units of work. They follow profiles, roughly."""

    interpreter: int = 100
    """How many times slower a kernel is when interpreted."""
    moved_item: int = 100
    """Handling one item in Python."""
    set_up_job: int = 300
    """Setting a step up, for each job."""
    trial: int = 5000
    """Choosing a horizon, and reporting the outcome there."""
    listing: int = 100_000
    """Setting up one listing of subsets."""
    counting: int = 100_000
    """The bounds that need no search."""
    sorted_bin: int = 20
    """Ranking one bin by its waste."""
    fill: int = 2000
    """Filling one bin, before its subset sum."""
    fill_length: int = 70
    """Trying one length in a subset sum,"""
    fill_bits: int = 150
    """and one more unit for so many bits of room."""
    lp_solve: int = 80_000
    """One call of the LP engine."""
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


REPACK = RepackParams()
COMPLETION = CompletionParams()
COST = CostParams()
