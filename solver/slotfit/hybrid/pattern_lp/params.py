"""The tuning values of branch and price."""

from slotfit.base.params import Params


class BranchParams(Params):
    """Where it applies, how much it lists, and how its LP grows."""

    most_items: int = 1000
    """With more items, the trees are too large."""
    most_rows: int = 300
    """They are also too large with more item types and bins together."""
    most_patterns: int = 1 << 18
    """The most patterns in all lists together. A node with twice as many copies of them is given up."""
    most_members: int = 24
    """A bin is not listed if one of its patterns has more items."""
    least_listing: int = 20_000_000
    """The least work on the lists at one horizon."""
    most_listing: int = 1 << 32
    """The most work on them."""
    listing_growth: int = 3
    """Lists that were cut short are made again with so many times the work."""
    failures: int = 2
    """Once so many capacities have had too many patterns, no greater one is tried."""
    leaf_work: int = 20_000_000
    """The work of a dive that fills the bins without lists."""
    new_columns: int = 100
    """The most listed patterns that enter the LP after one pricing."""
    columns_before_knapsacks: int = 25
    """While more of those enter, the bins without lists are not priced."""
    kept_columns: int = 500
    """The patterns that are kept when old ones retire."""


BRANCH = BranchParams()
