"""The features of an instance that decide which steps suit it."""

from fractions import Fraction
from typing import NamedTuple

from slotfit.base.params import Params, Share
from slotfit.hybrid.kernels.resplit import MASK_BITS
from slotfit.packing.fill import WIDEST_BIT_SET
from slotfit.packing.presolve import ReducedProblem
from slotfit.pattern_lp.size import is_buildable, lp_rows


class ShapeParams(Params):
    """Where one kind of instance ends and the next begins. Lengths are means, in units of their divisor."""

    few_per_bin: int = 6
    """Up to so many jobs a bin, the pattern LP is stronger than subset sums."""
    few_wide_per_bin: Share = Fraction(9, 2)
    """The same where lengths are too wide for a bit set."""
    tiny: int = 30
    """Up to so many jobs, a short search often ends the run."""
    few_jobs: int = 64
    """Up to so many jobs, bin completion has a fair chance of finishing."""
    wide_bin: int = 1 << 15
    """Narrower bins are refilled quickly by bit sets."""
    most_resplit_jobs: int = 3000
    """With more jobs, the bins are too many to resplit in pairs, or so long that a fill closes them."""
    long_job: int = 1 << 16
    """With shorter jobs, the patterns that fill a bin tightly are too many to list."""
    many_digit_job: int = 1 << 24
    """With longer jobs, only meeting in the middle finds tight patterns."""
    many_bins: int = 150
    """With fewer bins, patterns drawn from the smoothed LP stray too far from their average."""
    many_lengths: int = 200
    """With fewer distinct lengths, the exact LP is as quick as the smoothed one."""


SHAPE = ShapeParams()


class Shape(NamedTuple):
    """The features, as they are after presolve and at the first bound."""

    tiny: bool
    few_jobs: bool
    few_per_bin: bool
    many_splits: bool  # a typical job shares its bin with more than a few others
    long_jobs: bool  # so that tight patterns can be listed
    many_digits: bool  # so that only listing finds them
    resplits: bool  # the bins are wide, and two of them have many splits
    crowded: bool  # many bins and lengths, and few jobs a bin
    lp_rows: int  # or 0 if there can be no LP
    fits_64_bits: bool

    @classmethod
    def of(cls, reduced: ReducedProblem, horizon: int, params: ShapeParams = SHAPE) -> "Shape":
        jobs, total, fits = reduced.item_count, reduced.total, reduced.fits_64_bits
        bins = max(1, int((reduced.capacities(horizon) >= reduced.lengths[-1]).sum()))
        wide = total > WIDEST_BIT_SET * jobs
        few_per_bin = jobs <= bins * (params.few_wide_per_bin if wide else params.few_per_bin)
        many_splits = reduced.typical_company(horizon) > params.few_wide_per_bin
        return cls(
            tiny=jobs <= params.tiny,
            few_jobs=jobs <= params.few_jobs,
            few_per_bin=few_per_bin,
            many_splits=many_splits,
            long_jobs=fits and total >= params.long_job * jobs,
            many_digits=fits and total >= params.many_digit_job * jobs,
            resplits=many_splits
            and jobs <= params.most_resplit_jobs
            and total >= params.wide_bin * len(reduced.windows)
            and reduced.greatest_sum <= 1 << 60 - MASK_BITS,  # the kernel keeps a mask below each sum
            crowded=fits
            and few_per_bin
            and bins >= params.many_bins
            and len(reduced.lengths) >= params.many_lengths,
            lp_rows=lp_rows(reduced) if is_buildable(reduced) else 0,
            fits_64_bits=fits,
        )
