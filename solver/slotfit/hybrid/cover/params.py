"""The tuning values of listing, covering and exact filling."""

from fractions import Fraction

from slotfit.base.params import Params, Share


class CoverParams(Params):
    """Listing the tight patterns of the smallest bins, and choosing among them."""

    least_listing: int = 1 << 25
    """The work that one listing may take from the start."""
    listing_turns: int = 8
    """Later it may take as much as so many turns."""
    most_sums: int = 1 << 17
    """The longest of the four lists of a listing. It is reached with 68 items."""
    pairs_per_sum: int = 8
    """A slice has so many pairs for each sum of a list. More save sweeps, and fall out of the cache."""
    least_pairs: int = 1 << 10
    """The fewest pairs in a slice."""
    work_per_sum: int = 200
    """What one sum of such a list counts as."""
    work_per_entry: int = 30
    """What one item of one pattern counts as, when a cover is set up."""
    margin_divisor: int = 64
    """A listing reaches ahead by at most this part of the capacity, which keeps its four lists short."""
    interim_search: int = 1 << 20
    """Work on the least waste of the first few bins. It narrows the ranges of the next."""
    pairs_per_spare_pattern: int = 256
    """A listing keeps a pattern for later horizons for so many pairs, since it is slow to repeat."""
    least_spare_patterns: int = 1 << 10
    """It keeps at least so many."""
    most_patterns: int = 1 << 18
    """A bin with more tight patterns is easier to fill by trial than to list."""
    most_entries: int = 1 << 22
    """The most items in the patterns of all listed bins. A million take a fifth of a second to set up."""
    narrowing: int = 4
    """A listing that has too many divides its margin by this."""
    scaling_rounds: int = 6
    """Rounds that improve the scores before each search. More shorten the search, and take as long."""
    scoring_work: int = 20
    """What they count as, for one item of one pattern."""
    widest_rescaling: int = 20
    """One round answers an item's demand as if it were at most so many times too great, or too small."""
    waste_rescaling: float = 0.5
    """The power of the waste's excess by which one round multiplies its weight."""
    most_weight: int = 100
    """Weights stay below this where no distribution exists, and they would grow for ever."""
    score_scale: int = 1000
    """Integer points for a unit of weight."""
    live_depths: int = 8
    """The cover's memory holds all patterns so many times over, and grows if it must."""
    cheap_search: int = 1 << 22
    """After a refutation whose search took less work, the slack doubles."""
    search_growth: int = 4
    """After a costlier one, it grows by as much as makes covers so many times more frequent."""


class FitParams(Params):
    """Filling the other bins without waste."""

    surplus: int = 30
    """A try draws enough items to expect so many fits. Fewer fail more often; more use up short items."""
    least_odds: Share = Fraction(1, 1000)
    """A try with a lower chance is not made."""
    most_sums: int = 1 << 12
    """The longest of a try's four lists."""
    most_items: int = 24
    """The most items that a try matches."""
    narrowing: Share = Fraction(3, 4)
    """Pools are tried out in these steps. A narrower one has shorter lists."""
    most_work: int = 1 << 21
    """The work after which a try gives up."""
    choices: int = 8
    """The fits among which a try takes the one with the fewest items."""
    reopened: int = 4
    """After a failure, up to so many of the bins before it are filled again."""
    failures: int = 8
    """Failures without getting further, before the bin is listed or another horizon is tried."""
    choice_work: int = 250_000
    """The work of choosing a try's pool."""
    work_per_sum: int = 30
    """The work of each sum in its lists."""


COVER = CoverParams()
# With fewer digits the pattern LP does most of the work, and its knapsacks need the memory.
COVER_BESIDE_LP = CoverParams(least_listing=0, most_entries=1 << 20)
FIT = FitParams()
