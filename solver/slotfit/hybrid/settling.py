"""Decides when a run on raw timings ends without a proof, since none is within reach."""

from fractions import Fraction

from slotfit.base.params import Params
from slotfit.hybrid.step import Context


class SettlingParams(Params):
    """The work before a run settles. It takes two or three seconds in all."""

    least_jobs: int = 40
    """With fewer jobs, the run goes on to a proof."""
    proving_work: int = 100_000_000
    """After this work the settling gap will do. With few jobs a proof is likelier, and it gets twice that."""
    closing_work: int = 300_000_000
    """After this work a wider gap will do, since often no schedule is within the settling gap."""
    most_bins: int = 400
    """With few jobs a bin, up to so many bins are left to branch and price, which proves many in a minute."""
    widening: int = 10_000
    """How many times wider that gap is."""


SETTLING = SettlingParams()


def settling_gaps(context: Context, params: SettlingParams = SETTLING) -> list[tuple[int, Fraction]]:
    """Pairs of an amount of work, and the gap that will do from then on."""
    state, reduced, shape = context.state, context.reduced, context.shape
    gap = state.settings.settling_gap
    if not gap or len(state.problem.lengths) < params.least_jobs:
        return []
    wider = params.closing_work, params.widening * gap
    if shape.many_splits:
        return [(params.proving_work * (2 if shape.few_jobs else 1), gap), wider]
    # With few jobs a bin, so small a gap comes only with the optimum, and a proof is then near.
    return [] if shape.fits_64_bits and len(reduced.windows) <= params.most_bins else [wider]
